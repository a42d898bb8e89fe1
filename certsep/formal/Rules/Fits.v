(** How well a state fits the counts: one source that it allows, and a bound on that source's G. *)

From Certsep Require Export Sources Logarithms PValues.

(** Divided by their sum. *)
Definition proportions (xs : list Q) : list Q := let total := qtotal xs in map (fun x => x / total)%Q xs.

(** The test of [may_give], from the mean values of a sample's effects. *)
Definition is_allowed (epsilon : Q) (means q : list Q) : bool :=
  let rate := qtotal means in
  qlt 0 rate && (length q =? length means)%nat && forallb (qle 0) q && qeq (qtotal q) 1 &&
  qle (qsum (combine means q) (fun '(m, x) => Qabs (x - m / rate))) (epsilon + epsilon).

Definition positive_where_seen (counts : list (list Z)) (xs : list (list Q)) : bool :=
  pairwise (pairwise (fun n x => (n <=? 0)%Z || qlt 0 x)) counts xs.

(** The sum of n f(n, x) over the outcomes of a sample that were seen. *)
Definition sum_over_seen (ns : list Z) (xs : list Q) (f : Q -> Q -> Q) : Q :=
  qsum (combine ns xs) (fun '(n, x) => if (n =? 0)%Z then 0 else inject_Z n * f (inject_Z n) x)%Q.

Definition log_ratio_above (counts : list (list Z)) (q : list (list Q)) : Q :=
  qsum (combine counts q) (fun '(ns, xs) =>
    let shots := inject_Z (shots_of ns) in sum_over_seen ns xs (fun n x => log_above (n / shots / x))).

Definition exact_joint (d : design) (q : list (list Q)) : list (list Q) :=
  match chances d with None => q | Some cs => [flat_map (fun '(c, xs) => map (Qmult c) xs) (combine cs q)] end.

(** Bound the G of X from above. The proof may list, under this key, the distributions to take. *)
Definition check_fit (dims : list nat) (d : design) (epsilon : Q) (counts : list (list Z)) (X : xmatrix)
    (proof : json) (key : string) : result Q :=
  let means := effect_means dims d X in
  listed <- (if has proof key then read_over_outcomes d (field proof key) key else Ok means) ;;
  let own := map proportions listed in
  require (pairwise (is_allowed epsilon) means own)
    "a distribution is zero on a whole sample, or is shifted by more than the imprecision" ;;
  let q := exact_joint d own in
  require (positive_where_seen counts q) "a state gives probability 0 to an outcome that was seen" ;;
  Ok (log_ratio_above counts q).

Lemma Q2R_qtotal xs : Q2R (qtotal xs) = rsum (map Q2R xs) id.
Proof. rewrite rsum_map. apply Q2R_qsum. Qed.

Lemma positive_where_seen_sound counts xs : positive_where_seen counts xs = true -> can_give counts (reals xs).
Proof.
  apply pairwise_sound. intros ns. apply pairwise_sound. intros n x [unseen|positive]%orb_prop seen; [lia|].
  now compared positive.
Qed.

(** The logarithms at an outcome that was seen have positive arguments. *)
Lemma seen_outcome counts xs ns ys n y : proper_counts counts -> can_give counts (reals xs) ->
  In (ns, ys) (combine counts xs) -> In (n, y) (combine ns ys) -> n <> 0%Z -> 0 < IZR n <= rsum ns IZR /\ 0 < Q2R y.
Proof.
  intros signs possible sample outcome seen. unfold proper_counts in signs. rewrite Forall_forall in signs.
  specialize (signs ns (in_combine_l _ _ _ _ sample)). rewrite Forall_forall in signs.
  pose proof (in_combine_l _ _ _ _ outcome) as listed. assert (n_pos : (0 < n)%Z) by (apply signs in listed; lia).
  repeat split; [now apply IZR_lt|apply term_le_rsum; auto using IZR_le|].
  apply (Forall2_combine_map _ _ _ _ _ _ possible) in sample.
  exact (Forall2_combine_map _ _ _ _ _ _ sample outcome n_pos).
Qed.

Lemma log_ratio_above_sound counts q :
  proper_counts counts -> can_give counts (reals q) -> log_ratio counts (reals q) <= log_ratio_above counts q.
Proof.
  intros signs possible. unfold log_ratio, log_ratio_above, sum_over_seen, reals.
  rewrite Q2R_qsum, combine_map_r, rsum_map. apply rsum_le. intros [ns xs] sample.
  rewrite Q2R_qsum, combine_map_r, rsum_map. apply rsum_le. intros [n x] outcome.
  destruct (Z.eqb_spec n 0) as [->|seen]; [rewrite Q2R_0; lra|].
  destruct (seen_outcome _ _ _ _ _ _ signs possible sample outcome seen) as [n_pos x_pos].
  rewrite Q2R_mult, Q2R_Z. apply Rmult_le_compat_l; [lra|].
  eapply Rle_trans, log_above_sound; autorewrite with exact; rewrite IZR_shots; [lra|].
  apply Rdiv_lt_0_compat; [apply Rdiv_lt_0_compat|]; lra.
Qed.

Lemma is_allowed_sound s epsilon X sample means q :
  map Q2R means = map (fun E => mean (dimensions s) E X) sample ->
  is_allowed epsilon means q = true -> may_give s epsilon X sample (map Q2R q).
Proof.
  intros correct [[[[rate_pos lengths]%andb_prop signs]%andb_prop total]%andb_prop near]%andb_prop.
  assert (rate : Q2R (qtotal means) = rsum sample (fun E => mean (dimensions s) E X)).
  { now rewrite Q2R_qtotal, correct, rsum_map. }
  compared rate_pos. compared total. compared near.
  unfold may_give. rewrite <- rate. repeat split.
  - assumption.
  - apply Nat.eqb_eq in lengths. now rewrite map_length, lengths, <- (map_length Q2R), correct, map_length.
  - apply Forall_map. revert signs. apply forallb_Forall. intros x sign. now compared sign.
  - now rewrite <- Q2R_qtotal.
  - apply Rle_trans with (rsum (combine (map Q2R means) (map Q2R q)) (fun '(m, x) => Rabs (x - m / qtotal means))).
    + rewrite correct, combine_map_l, rsum_map. apply rsum_le. intros [E x] _. lra.
    + rewrite combine_map_l, combine_map_r, !rsum_map, double. eapply Rle_trans, near. apply rsum_le. intros [m x] _.
      rewrite Q2R_abs, Q2R_minus, Q2R_divide. lra.
Qed.

Lemma reals_joint d q : reals (exact_joint d q) = joint d (reals q).
Proof.
  unfold exact_joint, joint, reals. destruct (chances d) as [cs|]; [|reflexivity]. cbn [map]. f_equal.
  rewrite map_flat_map, combine_map_r, !flat_map_concat_map, map_map. f_equal. apply map_ext. intros [c xs].
  rewrite !map_map. apply map_ext, Q2R_mult.
Qed.

Theorem fit_sound s d (epsilon : Q) counts X proof key g (states : matrix -> Prop) :
  proper_design (dimensions s) d -> proper_counts counts -> states (values X) ->
  check_fit (dimensions s) d epsilon counts X proof key = Ok g ->
  exists q, (source s d epsilon states q /\ can_give counts q) /\ log_ratio counts q <= g.
Proof.
  intros proper signs inside H. step H as listed _. required H as near.
  required H as possible%positive_where_seen_sound.
  injection H as <-. exists (reals (exact_joint d (map proportions listed))).
  repeat split; auto using log_ratio_above_sound. exists (values X), (reals (map proportions listed)).
  repeat split; [assumption| |apply reals_joint]. revert near. generalize (effect_means_correct s d proper X).
  generalize (effect_means (dimensions s) d X) as all_means, (map proportions listed) as q.
  induction (samples s d) as [|sample later IH]; intros [|means all_means] [|xs q]; try easy; [constructor|].
  intros [= correct rest] [first others]%andb_prop. constructor; [eapply is_allowed_sound|eapply IH]; eassumption.
Qed.
