(** Lemma 17: a witness made from weights bounds the mean weight of every separable source. *)

From Certsep Require Export Fits Witnesses.

Definition largest (rs : list Q) : Q := fold_right qmax (hd 0%Q rs) rs.
Definition smallest (rs : list Q) : Q := fold_right qmin (hd 0%Q rs) rs.

(** n_s (r + epsilon w_s - c), for each weight r of a sample. *)
Definition sample_coefficients (epsilon divisor : Q) (ns : list Z) (rs : list Q) : list Q :=
  let shots := inject_Z (shots_of ns) in
  let shift := reduced (epsilon * (largest rs - smallest rs) - divisor) in
  map (fun r => shots * qadd r shift)%Q rs.

Definition all_coefficients (epsilon divisor : Q) (counts : list (list Z)) (weights : list (list Q)) : list (list Q) :=
  map (fun '(ns, rs) => sample_coefficients epsilon divisor ns rs) (combine counts weights).

Definition evidence_below (counts : list (list Z)) (weights : list (list Q)) (divisor : Q) : Q :=
  qsum (combine counts weights) (fun '(ns, rs) => sum_over_seen ns rs (fun _ r => log_below (r / divisor))).

(** The weights are fair to every separable source, and their evidence is at least [low].
    The operator is compared after both sides are multiplied by the number of shots. *)
Definition check_weights (c : context) (d : design) (counts : list (list Z)) (weights : list (list Q))
    (witness : json) (low : Q) : result unit :=
  let dims := dims_of c in
  '(_, A) <- read_hermitian (field witness "operator") "the witness" dims ;;
  divisor <- number (field witness "divisor") "the divisor" ;;
  require (qlt 0 divisor) "the divisor must be positive" ;;
  require (forallb (forallb (qle 0)) weights) "a weight is negative" ;;
  require (positive_where_seen counts weights) "an outcome that was seen has weight 0" ;;
  let shots := inject_Z (shots_of (map shots_of counts)) in
  let derived := sum_of_effects dims d (all_coefficients (imprecision d) divisor counts weights) in
  require (equal dims (fun i j => xscale shots (A i j)) (sparse_entry derived))
    "the witness is not the stated sum of the effects" ;;
  b <- proved_bound c A witness ;;
  require (qle b 0) "the witness's bound exceeds 0" ;;
  require (qle low (evidence_below counts weights divisor)) "lower exceeds the evidence".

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

Section Lemma17.
  Variables (s : system) (epsilon divisor : Q) (X : matrix) (rate : R).
  Notation weighted_mean sample ks :=
    (rsum (combine sample ks) (fun '(E, k) => Q2R k * mean (dimensions s) E X)) (only parsing).

  Lemma sample_inequality sample ns rs xs :
    may_give s epsilon X sample xs -> rsum sample (fun E => mean (dimensions s) E X) = rate ->
    Forall (Z.le 0) ns -> length rs = length xs ->
    rsum ns IZR * (rsum (combine (map Q2R rs) xs) (fun '(r, x) => r * x) - divisor) <=
    weighted_mean sample (sample_coefficients epsilon divisor ns rs) / rate.
  Proof.
    intros (rate_pos & likely & _ & total & near) common shots%shots_pos weighted.
    rewrite common in *. rewrite likely in weighted.
    set (p E := mean (dimensions s) E X / rate). set (shift := epsilon * (largest rs - smallest rs) - divisor).
    assert (normal : rsum sample p = 1) by (unfold p, Rdiv; rewrite <- rsum_mul_r, common; field; lra).
    assert (spread : smallest rs <= largest rs).
    { destruct rs as [|r rest]; [apply Rle_refl|].
      pose proof (between_extremes (r :: rest) r (or_introl eq_refl)). lra. }
    pose proof (mean_weight_moves p _ _ sample rs xs weighted likely (between_extremes rs) shift) as moves.
    rewrite normal, total in moves.
    apply Rle_trans with (rsum ns IZR * rsum (combine sample rs) (fun '(E, r) => (Q2R r + shift) * p E)).
    - apply Rmult_le_compat_l; [assumption|]. unfold shift at 1 in moves. unfold p at 2 in moves. nra.
    - unfold sample_coefficients, Rdiv. rewrite combine_map_r, rsum_map, rsum_mul_l, rsum_mul_r.
      apply rsum_le. intros [E r] _. autorewrite with exact. rewrite IZR_shots. unfold shift, p. lra.
  Qed.

  Lemma samples_inequality all q : Forall2 (may_give s epsilon X) all q ->
    (forall sample, In sample all -> rsum sample (fun E => mean (dimensions s) E X) = rate) ->
    forall counts weights, proper_counts counts -> can_give counts q -> can_give counts (reals weights) ->
    expected counts (reals weights) q - total_shots counts * divisor <=
    rsum (combine all (all_coefficients epsilon divisor counts weights)) (fun '(sample, ks) => weighted_mean sample ks)
    / rate.
  Proof.
    unfold expected, total_shots, all_coefficients, reals.
    induction 1 as [|sample xs all q allowed _ IH]; intros common counts weights signs possible weighted.
    - inversion_clear possible. cbn. lra.
    - destruct counts as [|ns counts], weights as [|rs weights]; try easy.
      inversion_clear possible as [|? ? ? ? likely%Forall2_length later_possible].
      inversion_clear weighted as [|? ? ? ? lengths%Forall2_length later_weighted].
      inversion_clear signs as [|? ? sign later_signs]. rewrite map_length, likely in lengths.
      pose proof (sample_inequality sample ns rs xs allowed (common _ (or_introl eq_refl)) sign (eq_sym lengths)).
      specialize (IH (fun x later => common x (or_intror later)) _ _ later_signs later_possible later_weighted).
      cbn [map combine rsum]. lra.
  Qed.
End Lemma17.

Theorem weights_sound c d counts weights witness low u q :
  well_formed c -> proper_design (dims_of c) d -> proper_counts counts ->
  check_weights c d counts weights witness low = Ok u ->
  source (parties c) d (separable (parties c)) q -> can_give counts q ->
  exists divisor, fair counts (reals weights) q divisor /\ low <= evidence counts (reals weights) divisor.
Proof.
  intros formed proper signs H (X & inside & allowed) possible.
  step H as [t A] [_ HA]%read_hermitian_ok. step H as divisor _. required H as divisor_pos. compared divisor_pos.
  required H as weights_pos. required H as weighted%positive_where_seen_sound. required H as same%equal_sound.
  step H as b proved. required H as b_neg. compared b_neg. apply require_ok in H. compared H.
  exists divisor. split; [|eapply Rle_trans; [exact H|now apply evidence_below_sound]].
  repeat split; try assumption.
  { apply Forall_map. revert weights_pos. apply forallb_Forall. intros rs each. apply Forall_map. revert each.
    apply forallb_Forall. intros r sign. now compared sign. }
  destruct (common_rate _ _ proper X (proj1 inside)) as [rate common].
  pose proof (samples_inequality _ _ divisor _ rate _ _ allowed common _ _ signs possible weighted) as bound.
  rewrite <- mean_sum_of_effects in bound by assumption.
  (* The sum of the effects is the witness times the number of shots, so its mean is not positive. *)
  rewrite (mean_ext _ _ (fun i j => total_shots counts * values A i j)%C X X), mean_effect in bound; [| |easy].
  2: { intros i j i_in j_in. unfold sparse_values. rewrite <- same by assumption. unfold values.
       now rewrite value_scale, Q2R_Z, IZR_shots, rsum_map, (rsum_ext _ _ _ (fun ns _ => IZR_shots ns)). }
  assert (shots : 0 <= total_shots counts).
  { apply rsum_pos. apply Forall_forall. revert signs. apply Forall_impl, shots_pos. }
  assert (rate_pos : 0 <= / rate \/ counts = []).
  { destruct allowed as [|sample xs ? ? [positive _] _]; [right; now inversion possible|left].
    rewrite common in positive by now left. now apply Rlt_le, Rinv_0_lt_compat. }
  destruct rate_pos as [rate_pos| ->]; [|cbn; lra].
  pose proof (proved_bound_sound c A witness b formed HA proved X inside) as bounded. unfold dims_of in bounded.
  assert (total_shots counts * mean (dimensions (parties c)) (values A) X <= 0) by nra. nra.
Qed.
