(** Lemma 18: P(G >= g) <= T(g). So T(G) is a p-value, however the weights were fitted to the counts. *)

From Certsep Require Export Runs.
From Certsep Require Import Agrawal.

(** ** The function T *)

Lemma tail_curve_decreasing K g g' : 0 < INR K <= g -> g <= g' ->
  exp (INR K - g') * (g' / INR K) ^ K <= exp (INR K - g) * (g / INR K) ^ K.
Proof.
  intros [K_pos beyond] further. set (step := (g' - g) / INR K).
  replace (INR K - g) with (INR K - g' + INR K * step) by (unfold step; field; lra).
  rewrite exp_plus, <- exp_pow, Rmult_assoc, <- Rpow_mult_distr. apply Rmult_le_compat_l; [left; apply exp_pos|].
  apply pow_incr. split; [apply Rle_mult_inv_pos; lra|].
  assert (step_pos : 0 <= step) by (apply Rle_mult_inv_pos; lra).
  assert (above_one : 1 <= g / INR K) by (apply Rcomplements.Rle_div_r; lra).
  replace (g' / INR K) with (g / INR K + step) by (unfold step; field; lra).
  pose proof (exp_ineq1_le step) as tangent. nra.
Qed.

Lemma tail_decreasing K g g' : g <= g' -> tail K g' <= tail K g.
Proof.
  intros further. unfold tail. destruct (Nat.eq_dec K 0) as [->|K_pos%Nat.neq_0_lt_0%lt_0_INR].
  - cbn [INR pow]. rewrite !Rmult_1_r, <- exp_0. destruct (Rle_dec g' 0), (Rle_dec g 0); apply exp_monotone; lra.
  - destruct (Rle_dec g' _), (Rle_dec g _); try lra; [|apply tail_curve_decreasing; lra].
    eapply Rle_trans; [apply (tail_curve_decreasing K (INR K)); lra|].
    unfold Rminus, Rdiv. rewrite Rplus_opp_r, Rinv_r, exp_0, pow1; lra.
Qed.

(** ** The bound *)

(** Markov's inequality for exp(lambda G), at lambda = 1 - K/g. *)
Lemma tail_bound q shots g (lucky : run -> bool) : Forall distribution q -> length shots = length q ->
  (forall r, In r (runs q shots) -> lucky r = true -> chance q r <> 0 -> g <= log_ratio (tally q r) q) ->
  rsum (filter lucky (runs q shots)) (chance q) <= tail (length (concat q) - length q) g.
Proof.
  intros each sizes large. set (K := (length (concat q) - length q)%nat). unfold tail.
  destruct (Rle_dec g (INR K)) as [_|beyond%Rnot_le_lt]; [now apply chance_total|].
  pose proof (pos_INR K) as K_pos. set (lambda := 1 - INR K / g).
  assert (lambda_g : lambda * g = g - INR K) by (unfold lambda; field; lra).
  assert (lambda_range : 0 <= lambda <= 1) by nra.
  eapply Rle_trans; [apply (markov _ _ _ (fun r => exp (INR K - g) * exp (lambda * log_ratio (tally q r) q)) each)|].
  - intros r. rewrite <- exp_plus. left. apply exp_pos.
  - intros r listed is_lucky possible. specialize (large r listed is_lucky possible).
    rewrite <- exp_plus, <- exp_0. apply exp_monotone. nra.
  - rewrite run_mean_scale. apply Rmult_le_compat_l; [left; apply exp_pos|].
    assert (inverse : 0 <= (g / INR K) ^ K /\ (g / INR K) ^ K * (1 - lambda) ^ K = 1).
    { destruct (Nat.eq_dec K 0) as [->|some%Nat.neq_0_lt_0%lt_0_INR]; [simpl; lra|].
      split; [apply pow_le, Rle_mult_inv_pos; lra|].
      rewrite <- Rpow_mult_distr. etransitivity; [|apply (pow1 K)]. f_equal. unfold lambda. field. lra. }
    pose proof (Rmult_le_compat_l _ _ _ (proj1 inverse) (agrawal lambda lambda_range q shots each sizes)) as moment.
    fold K in moment. rewrite <- Rmult_assoc, (proj2 inverse) in moment. lra.
Qed.

(** Of finitely many things, either none is chosen, or a chosen one has the least value. *)
Lemma least_chosen {T} (l : list T) (chosen : T -> Prop) (f : T -> R) : (forall t, chosen t \/ ~ chosen t) ->
  (forall t, In t l -> ~ chosen t) \/
  exists least, In least l /\ chosen least /\ forall t, In t l -> chosen t -> f least <= f t.
Proof.
  intros decided. induction l as [|first l [none|(least & listed & is_chosen & below)]]; [now left|..].
  - destruct (decided first) as [yes|no]; [right; exists first|left; intros t [<-|later]; auto].
    repeat split; [now left|assumption|]. intros t [<-|later%none] t_chosen; [lra|contradiction].
  - right. destruct (decided first) as [yes|no]; [destruct (Rle_dec (f first) (f least))|];
      [exists first|exists least..]; (repeat split; [auto with datatypes..|]).
    all: intros t [<-|later] t_chosen; [|specialize (below t later t_chosen)]; (contradiction || lra).
Qed.

(** Apply the bound at the least G of a lucky run. *)
Theorem fitted_weights q shots (alpha : R) (lucky : run -> bool) :
  Forall distribution q -> length shots = length q -> 0 <= alpha ->
  (forall r, In r (runs q shots) -> lucky r = true -> can_give (tally q r) q ->
     tail (length (concat q) - length q) (log_ratio (tally q r) q) <= alpha) ->
  rsum (filter lucky (runs q shots)) (chance q) <= alpha.
Proof.
  intros each sizes alpha_pos small.
  destruct (least_chosen (runs q shots) (fun r => lucky r = true /\ chance q r <> 0) (fun r => log_ratio (tally q r) q))
    as [none|(least & listed & [is_lucky possible] & below)].
  - intros r. destruct (lucky r), (Req_dec (chance q r) 0); (now left) || (now right).
  - eapply Rle_trans; [apply (markov _ _ _ (fun _ => 0 * 1) each)|rewrite run_mean_scale; lra]; [intros; lra|].
    intros r listed%none. tauto.
  - eapply Rle_trans; [|apply (small least listed is_lucky); now apply (possible_can_give q shots)].
    apply tail_bound; auto.
Qed.
