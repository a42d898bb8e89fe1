(** Lemma 17, the step by Jensen's inequality: the evidence of fair weights is at most the log-likelihood ratio.
    Jensen's inequality enters through the tangent, log t <= t - 1. *)

From Certsep Require Export Runs.

(** The sum of n log(r/c). *)
Definition evidence (counts : list (list Z)) (weights : list (list R)) (c : R) : R :=
  rsum (combine counts weights) (fun '(ns, rs) => rsum (combine ns rs) (fun '(n, r) => IZR n * ln (r / c))).

(** The sum over the samples of n_s times the mean weight under q. *)
Definition expected (counts : list (list Z)) (weights q : list (list R)) : R :=
  rsum (combine counts (combine weights q)) (fun '(ns, (rs, xs)) =>
    rsum ns IZR * rsum (combine rs xs) (fun '(r, x) => r * x)).

Definition total_shots (counts : list (list Z)) : R := rsum counts (fun ns => rsum ns IZR).

(** Weights that are not negative, are positive where seen, and have a mean of at most c under q. *)
Definition fair (counts : list (list Z)) (weights q : list (list R)) (c : R) : Prop :=
  0 < c /\ Forall (Forall (Rle 0)) weights /\ can_give counts weights /\
  expected counts weights q <= total_shots counts * c.

Lemma fair_mean counts weights q c : fair counts weights q c -> expected counts weights q / c <= total_shots counts.
Proof. intros (c_pos & _ & _ & mean_small). now apply Rcomplements.Rle_div_l. Qed.

(** One outcome, seen n times of N, with probability x and weight t. *)
Lemma outcome_evidence (n : Z) (N x t : R) : 0 <= IZR n <= N -> 0 <= x -> 0 <= t -> ((0 < n)%Z -> 0 < x /\ 0 < t) ->
  IZR n * ln t + IZR n - N * (t * x) <= IZR n * ln (IZR n / N / x).
Proof.
  intros [[n_pos| <-] below] x_pos t_pos where_seen.
  - destruct where_seen as [x_seen t_seen]; [now apply lt_IZR|].
    assert (ratio_pos : 0 < IZR n / N / x) by (repeat apply Rdiv_lt_0_compat; lra).
    pose proof (ln_tangent _ (Rdiv_lt_0_compat _ _ t_seen ratio_pos)) as tangent.
    rewrite ln_quotient in tangent by assumption. apply (Rmult_le_compat_l (IZR n)) in tangent; [|lra].
    replace (IZR n * (_ - 1)) with (N * (t * x) - IZR n) in tangent by (field; lra). lra.
  - assert (0 <= N * (t * x)) by auto using Rmult_le_pos. lra.
Qed.

Lemma counts_within_total ns : Forall (Z.le 0) ns -> Forall (fun n => 0 <= IZR n <= rsum ns IZR) ns.
Proof. rewrite !Forall_forall. intros above n listed. split; [|apply term_le_rsum]; auto using IZR_le. Qed.

Section Sample.
  Variables (N : R) (ns : list Z) (xs : list R).
  Hypothesis within_total : Forall (fun n => 0 <= IZR n <= N) ns.
  Hypothesis xs_pos : Forall (Rle 0) xs.
  Hypothesis possible : Forall2 (fun n x => (0 < n)%Z -> 0 < x) ns xs.

  Lemma sample_evidence rs c : 0 < c -> Forall (Rle 0) rs -> Forall2 (fun n r => (0 < n)%Z -> 0 < r) ns rs ->
    rsum (combine ns rs) (fun '(n, r) => IZR n * ln (r / c)) + rsum ns IZR
    - N * rsum (combine rs xs) (fun '(r, x) => r * x) / c
    <= rsum (combine ns xs) (fun '(n, x) => IZR n * ln (IZR n / N / x)).
  Proof.
    intros c_pos. revert rs within_total xs_pos.
    induction possible as [|n x ns' xs' x_seen later_possible IH]; intros rs within above rs_pos weighted.
    { destruct rs; simpl; lra. }
    inversion weighted as [|? r ? rs' r_seen later_weighted]. subst. rewrite Forall_cons_iff in within, above, rs_pos.
    specialize (IH later_possible rs' (proj2 within) (proj2 above) (proj2 rs_pos) later_weighted).
    assert (first : IZR n * ln (r / c) + IZR n - N * (r / c * x) <= IZR n * ln (IZR n / N / x)).
    { apply outcome_evidence; [tauto|tauto|now apply Rle_mult_inv_pos|auto using Rdiv_lt_0_compat]. }
    cbn [combine rsum]. lra.
  Qed.

  Lemma sample_ratio_pos :
    rsum ns IZR - N * rsum xs id <= rsum (combine ns xs) (fun '(n, x) => IZR n * ln (IZR n / N / x)).
  Proof.
    revert within_total xs_pos. induction possible as [|n x ns' xs' x_seen later_possible IH]; [simpl; lra|].
    intros [n_within within]%Forall_cons_iff [x_pos above]%Forall_cons_iff. specialize (IH later_possible within above).
    pose proof (outcome_evidence n N x 1 n_within x_pos Rle_0_1 (fun seen => conj (x_seen seen) Rlt_0_1)) as first.
    rewrite ln_1 in first. cbn [combine rsum]. unfold id at 1. lra.
  Qed.
End Sample.

Theorem evidence_le_log_ratio counts weights q c :
  Forall (Forall (Z.le 0)) counts -> Forall distribution q -> can_give counts q ->
  fair counts weights q c -> evidence counts weights c <= log_ratio counts q.
Proof.
  intros counts_pos each possible is_fair. pose proof (fair_mean _ _ _ _ is_fair) as mean_small.
  destruct is_fair as (c_pos & weights_pos & weighted & _).
  enough (evidence counts weights c + total_shots counts - expected counts weights q / c <= log_ratio counts q) by lra.
  clear mean_small. unfold evidence, total_shots, expected, log_ratio. revert weights weights_pos weighted.
  induction possible as [|ns xs counts q first_possible _ IH]; intros weights weights_pos weighted; [simpl; lra|].
  inversion weighted as [|? rs ? weights' first_weighted later_weighted]. subst.
  apply Forall_cons_iff in counts_pos as [within%counts_within_total counts_pos].
  apply Forall_cons_iff in each as [[xs_pos _] each]. apply Forall_cons_iff in weights_pos as [rs_pos weights_pos].
  pose proof (sample_evidence _ ns xs within xs_pos first_possible rs c c_pos rs_pos first_weighted) as first.
  specialize (IH counts_pos each weights' weights_pos later_weighted). cbn [combine rsum]. lra.
Qed.

Theorem log_ratio_pos counts q :
  Forall (Forall (Z.le 0)) counts -> Forall distribution q -> can_give counts q -> 0 <= log_ratio counts q.
Proof.
  intros counts_pos each possible. unfold log_ratio.
  induction possible as [|ns xs counts q first_possible _ IH]; [simpl; lra|].
  apply Forall_cons_iff in counts_pos as [within%counts_within_total counts_pos].
  apply Forall_cons_iff in each as [[xs_pos total] each].
  pose proof (sample_ratio_pos _ ns xs within xs_pos first_possible) as first. rewrite total in first.
  specialize (IH counts_pos each). cbn [combine rsum]. lra.
Qed.
