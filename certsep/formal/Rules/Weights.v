(** Lemma 17: a witness made from weights bounds the mean weight of every separable source. *)

From Certsep Require Export Fits Witnesses.

Definition largest (rs : list Q) : Q := fold_right qmax (hd 0%Q rs) rs.
Definition smallest (rs : list Q) : Q := fold_right qmin (hd 0%Q rs) rs.

(** The n_s/N of each sample, from the totals n_s; or its chance. *)
Definition shares_of (d : design) (totals : list Z) : list Q :=
  match chances d with
  | Some cs => cs
  | None => let shots := inject_Z (shots_of totals) in map (fun n => inject_Z n / shots)%Q totals
  end.

(** share (r + epsilon w_s - c), for each weight r of a sample. *)
Definition sample_coefficients (epsilon divisor share : Q) (rs : list Q) : list Q :=
  let shift := reduced (epsilon * (largest rs - smallest rs) - divisor) in
  map (fun r => share * qadd r shift)%Q rs.

Definition all_coefficients (epsilon divisor : Q) (shares : list Q) (weights : list (list Q)) : list (list Q) :=
  map (fun '(share, rs) => sample_coefficients epsilon divisor share rs) (combine shares weights).

Definition evidence_below (counts : list (list Z)) (weights : list (list Q)) (divisor : Q) : Q :=
  qsum (combine counts weights) (fun '(ns, rs) => sum_over_seen ns rs (fun _ r => log_below (r / divisor))).

(** The weights, which are by sample, are fair to every separable source, and their evidence is at least [low]. *)
Definition check_weights (c : context) (d : design) (epsilon : Q) (counts : list (list Z)) (weights : list (list Q))
    (witness : json) (low : Q) : result unit :=
  let dims := dims_of c in
  '(_, A) <- read_hermitian (field witness "operator") "the witness" dims ;;
  divisor <- number (field witness "divisor") "the divisor" ;;
  require (qlt 0 divisor) "the divisor must be positive" ;;
  require (0 <? shots_of (map shots_of counts))%Z "there are no counts" ;;
  require (pairwise (fun rs n => length rs =? n)%nat weights (widths d)) "there must be a weight for each outcome" ;;
  let as_counted := joined d weights in
  require (forallb (forallb (qle 0)) as_counted) "a weight is negative" ;;
  require (positive_where_seen counts as_counted) "an outcome that was seen has weight 0" ;;
  let shares := shares_of d (map shots_of counts) in
  let derived := sum_of_effects dims d (all_coefficients epsilon divisor shares weights) in
  require (equal dims A (sparse_entry derived)) "the witness is not the stated sum of the effects" ;;
  b <- proved_bound c A witness ;;
  require (qle b 0) "the witness's bound exceeds 0" ;;
  require (qle low (evidence_below counts as_counted divisor)) "lower exceeds the evidence".

Lemma between_extremes rs r : In r rs -> smallest rs <= r <= largest rs.
Proof.
  unfold smallest, largest. generalize (hd 0%Q rs) as start. intros start.
  induction rs as [|first rs IH]; [easy|]. cbn [fold_right]. rewrite Q2R_qmin, Q2R_qmax.
  unfold Rmin, Rmax. intros [->|later%IH]; do 2 destruct (Rle_dec _ _); lra.
Qed.

Lemma evidence_below_sound counts weights (divisor : Q) :
  proper_counts counts -> can_give counts (reals weights) -> 0 < divisor ->
  evidence_below counts weights divisor <= evidence counts (reals weights) divisor.
Proof.
  intros signs possible divisor_pos. unfold evidence, evidence_below, sum_over_seen, reals.
  rewrite Q2R_qsum, combine_map_r, rsum_map. apply rsum_le. intros [ns rs] sample.
  rewrite Q2R_qsum, combine_map_r, rsum_map. apply rsum_le. intros [n r] outcome.
  destruct (Z.eqb_spec n 0) as [->|seen]; [rewrite Q2R_0; lra|].
  destruct (seen_outcome _ _ _ _ _ _ signs possible sample outcome seen) as [n_pos r_pos].
  rewrite Q2R_mult, Q2R_Z, <- Q2R_divide. apply Rmult_le_compat_l; [lra|].
  apply log_below_sound. rewrite Q2R_divide. now apply Rdiv_lt_0_compat.
Qed.

(** Moving from the distribution p to xs adds to the mean weight at most the spread times the variation. *)
Lemma mean_weight_moves {T} (p : T -> R) low high sample rs xs :
  length rs = length sample -> length xs = length sample -> (forall r : Q, In r rs -> low <= r <= high) ->
  forall shift,
  rsum (combine (map Q2R rs) xs) (fun '(r, x) => r * x) + shift * rsum sample p <=
  rsum (combine sample rs) (fun '(E, r) => (Q2R r + shift) * p E) + (high + low) / 2 * (rsum xs id - rsum sample p) +
  (high - low) / 2 * rsum (combine sample xs) (fun '(E, x) => Rabs (x - p E)).
Proof.
  intros weighted likely between shift. revert rs xs weighted likely between.
  induction sample as [|E sample IH]; intros [|r rs] [|x xs] weighted likely between; try discriminate.
  { cbn [map combine rsum]. lra. }
  assert (first : (r - (high + low) / 2) * (x - p E) <= (high - low) / 2 * Rabs (x - p E)).
  { specialize (between r (or_introl eq_refl)). clear - between. split_Rabs; nra. }
  injection weighted as weighted. injection likely as likely.
  specialize (IH rs xs weighted likely (fun r later => between r (or_intror later))).
  cbn [map combine rsum]. change (id x) with x. lra.
Qed.

(** The mean weight of a shot, if the samples have these shares of the shots. *)
Definition shared_mean (shares : list Q) (weights own : list (list R)) : R :=
  rsum (combine shares (combine weights own)) (fun '(share, (rs, xs)) => Q2R share * dot rs xs).

Section Lemma17.
  Variables (s : system) (epsilon divisor : Q) (X : matrix) (rate : R).
  Notation weighted_mean sample ks :=
    (rsum (combine sample ks) (fun '(E, k) => Q2R k * mean (dimensions s) E X)) (only parsing).

  Lemma sample_inequality sample (share : Q) rs xs :
    may_give s epsilon X sample xs -> rsum sample (fun E => mean (dimensions s) E X) = rate ->
    0 <= share -> length rs = length xs ->
    share * (dot (map Q2R rs) xs - divisor) <=
    weighted_mean sample (sample_coefficients epsilon divisor share rs) / rate.
  Proof.
    intros (rate_pos & likely & _ & total & near) common share_pos weighted. unfold dot.
    rewrite common in *. rewrite likely in weighted.
    set (p E := mean (dimensions s) E X / rate). set (shift := epsilon * (largest rs - smallest rs) - divisor).
    assert (normal : rsum sample p = 1) by (unfold p, Rdiv; rewrite <- rsum_mul_r, common; field; lra).
    assert (spread : smallest rs <= largest rs).
    { destruct rs as [|r rest]; [apply Rle_refl|].
      pose proof (between_extremes (r :: rest) r (or_introl eq_refl)). lra. }
    pose proof (mean_weight_moves p _ _ sample rs xs weighted likely (between_extremes rs) shift) as moves.
    rewrite normal, total in moves.
    apply Rle_trans with (share * rsum (combine sample rs) (fun '(E, r) => (Q2R r + shift) * p E)).
    - apply Rmult_le_compat_l; [assumption|]. unfold shift at 1 in moves. unfold p at 2 in moves. nra.
    - unfold sample_coefficients, Rdiv. rewrite combine_map_r, rsum_map, rsum_mul_l, rsum_mul_r.
      apply rsum_le. intros [E r] _. autorewrite with exact. unfold shift, p. lra.
  Qed.

  Lemma samples_inequality all own : Forall2 (may_give s epsilon X) all own ->
    (forall sample, In sample all -> rsum sample (fun E => mean (dimensions s) E X) = rate) ->
    forall shares weights, Forall (fun share : Q => 0 <= share) shares -> length shares = length own ->
    map (@length _) (reals weights) = map (@length _) own ->
    shared_mean shares (reals weights) own - rsum shares Q2R * divisor <=
    rsum (combine all (all_coefficients epsilon divisor shares weights)) (fun '(sample, ks) => weighted_mean sample ks)
    / rate.
  Proof.
    unfold shared_mean, all_coefficients, reals.
    induction 1 as [|sample xs all own allowed _ IH]; intros common [|share shares] [|rs weights] signs; try easy.
    { intros _ _. cbn. lra. }
    intros [= number] [= lengths later_lengths]. rewrite map_length in lengths.
    apply Forall_cons_iff in signs as [sign later_signs].
    pose proof (sample_inequality sample share rs xs allowed (common _ (or_introl eq_refl)) sign lengths) as first.
    specialize (IH (fun x later => common x (or_intror later)) _ _ later_signs number later_lengths).
    cbn [map combine rsum]. lra.
  Qed.
End Lemma17.

(** ** The shares *)

Lemma total_shots_eq counts : IZR (shots_of (map shots_of counts)) = total_shots counts.
Proof. rewrite IZR_shots, rsum_map. apply rsum_ext. intros. apply IZR_shots. Qed.

Lemma shares_proper s d counts (weights : list (list Q)) :
  proper_design (dimensions s) d -> proper_counts counts -> 0 < total_shots counts ->
  length weights = length (samples s d) -> length counts = length (joined d weights) ->
  let shares := shares_of d (map shots_of counts) in
  length shares = length (samples s d) /\ Forall (fun share : Q => 0 <= share) shares /\ rsum shares Q2R = 1.
Proof.
  unfold shares_of, joined. intros proper signs some number lengths. destruct (chances d) as [cs|] eqn:given.
  { split; [now apply chances_length|now apply (proper_chances _ _ proper)]. }
  repeat split.
  - rewrite !map_length. congruence.
  - do 2 apply Forall_map. revert signs. apply Forall_impl. intros ns above%shots_pos.
    autorewrite with exact. rewrite total_shots_eq, IZR_shots. now apply Rle_mult_inv_pos.
  - rewrite !rsum_map. erewrite rsum_ext by (intros; autorewrite with exact; now rewrite total_shots_eq, IZR_shots).
    unfold Rdiv. rewrite <- rsum_mul_r. now apply Rinv_r, Rgt_not_eq.
Qed.

Lemma expected_by_shares d counts weights own : 0 < total_shots counts ->
  map (@length _) (reals weights) = map (@length _) own -> length counts = length (joined d weights) ->
  expected counts (reals (joined d weights)) (joint d own) =
  total_shots counts * shared_mean (shares_of d (map shots_of counts)) (reals weights) own.
Proof.
  unfold shares_of, joined, joint, shared_mean. intros some lengths number. destruct (chances d) as [cs|].
  - destruct counts as [|ns []]; try discriminate. rewrite <- joint_mean by assumption.
    unfold expected, total_shots, reals, dot. cbn [map combine rsum]. rewrite concat_map. ring.
  - rewrite !combine_map_l, !rsum_map, rsum_mul_l. apply rsum_ext. intros [ns [rs xs]] _.
    autorewrite with exact. rewrite total_shots_eq, IZR_shots. unfold dot. field. lra.
Qed.

(** ** The theorem *)

Lemma pairwise_widths weights : forall lengths,
  pairwise (fun rs n => length rs =? n)%nat weights lengths = true -> map (@length _) (reals weights) = lengths.
Proof.
  induction weights as [|rs weights IH]; intros [|n lengths]; try easy.
  intros [<-%Nat.eqb_eq <-%IH]%andb_prop. cbn [reals map]. now rewrite map_length.
Qed.

Lemma witness_bounds_mean s d (epsilon divisor : Q) shares weights X own :
  proper_design (dimensions s) d -> trace (dimensions s) X = 1 -> Forall2 (may_give s epsilon X) (samples s d) own ->
  length shares = length (samples s d) /\ Forall (fun share : Q => 0 <= share) shares /\ rsum shares Q2R = 1 ->
  map (@length _) (reals weights) = map (@length _) own ->
  let A := sum_of_effects (dimensions s) d (all_coefficients epsilon divisor shares weights) in
  mean (dimensions s) (sparse_values A) X <= 0 -> shared_mean shares (reals weights) own <= divisor.
Proof.
  intros proper normal allowed (number & signs & total) lengths A bounded.
  destruct (common_rate _ _ proper X normal) as [rate common]. rewrite (Forall2_length _ _ _ allowed) in number.
  pose proof (samples_inequality _ _ divisor _ rate _ _ allowed common _ _ signs number lengths) as bound.
  rewrite <- mean_sum_of_effects, total in bound by assumption. fold A in bound.
  enough (0 < / rate) by nra. destruct allowed as [|sample xs ? ? [positive _] _].
  - destruct shares; [cbn in total; lra|discriminate].
  - rewrite common in positive by now left. now apply Rinv_0_lt_compat.
Qed.

(** One divisor serves all the separable sources. *)
Theorem weights_sound c d (epsilon : Q) counts weights witness low u :
  well_formed c -> proper_design (dims_of c) d -> proper_counts counts ->
  check_weights c d epsilon counts weights witness low = Ok u ->
  exists divisor, low <= evidence counts (reals (joined d weights)) divisor /\
    forall q, source (parties c) d epsilon (separable (parties c)) q ->
      fair counts (reals (joined d weights)) q divisor.
Proof.
  intros formed proper signs H.
  step H as [t A] [_ HA]%read_hermitian_ok. step H as divisor _. required H as divisor_pos. compared divisor_pos.
  required H as some%Z.ltb_lt%IZR_lt. rewrite total_shots_eq in some.
  required H as lengths%pairwise_widths. required H as weights_pos. required H as weighted%positive_where_seen_sound.
  required H as same%equal_sound. step H as b proved. required H as b_neg. compared b_neg.
  apply require_ok in H. compared H.
  exists divisor. split; [eapply Rle_trans; [exact H|now apply evidence_below_sound]|].
  intros q (X & own & inside & allowed & ->). repeat split; try assumption.
  { apply Forall_map. revert weights_pos. apply forallb_Forall. intros rs each. apply Forall_map. revert each.
    apply forallb_Forall. intros r sign. now compared sign. }
  rewrite (widths_correct (parties c)) in lengths. pose proof (f_equal (@length _) lengths) as samples_number.
  apply Forall2_length in weighted. unfold reals in weighted, samples_number. rewrite !map_length in *.
  rewrite <- (own_widths _ _ _ _ _ allowed) in lengths. rewrite expected_by_shares by assumption.
  apply Rmult_le_compat_l; [lra|].
  apply (witness_bounds_mean (parties c) d epsilon _ _ _ X); try assumption;
    [apply inside|now eapply shares_proper; eauto|].
  eapply Rle_trans, b_neg. eapply Rle_trans, (proved_bound_sound c A witness b formed HA proved X inside).
  right. symmetry. now apply mean_ext.
Qed.
