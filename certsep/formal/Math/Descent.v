(** The step of Lemmas 3 and 23 that takes a minimiser, done without compactness.

    Let m be the least number for which W + m I is not negative on a set of vectors. If m were positive, a short step
    from any vector towards the centre of its leaf would show that a smaller number serves too. *)

From Certsep Require Export Matrices.

Lemma least_shift {T} (ok : T -> Prop) (n w : T -> R) K : (forall t, 0 <= n t /\ - K * n t <= w t) ->
  let serves m := forall t, ok t -> 0 <= w t + m * n t in
  (forall m, 0 < m -> serves m -> exists smaller, smaller < m /\ serves smaller) -> serves 0.
Proof.
  intros bounded serves improve t0 t0_ok. apply Rnot_lt_le. intros negative.
  set (fails r := exists t, ok t /\ w t + r * n t < 0).
  assert (beyond : forall m, serves m -> is_upper_bound fails m).
  { intros m above r (t & fine%above & below). destruct (bounded t). nra. }
  assert (open : forall r, fails r -> exists larger, r < larger /\ fails larger).
  { intros r (t & fine & below). destruct (bounded t) as [n_pos _]. set (step := - (w t + r * n t) / (n t + 1)).
    assert (step * (n t + 1) = - (w t + r * n t)) by (unfold step; field; lra). assert (0 < step) by nra.
    exists (r + step). split; [lra|]. exists t. split; [assumption|lra]. }
  destruct (completeness fails) as (m & upper & least).
  - exists K. apply beyond. intros t _. destruct (bounded t). lra.
  - now exists 0, t0.
  - destruct (improve m) as (smaller & less & too%beyond%least); [..|lra].
    + destruct (open 0) as (r & r_pos & below%upper); [now exists t0|lra].
    + intros t fine. apply Rnot_lt_le. intros below. destruct (open m) as (r & more & less%upper); [now exists t|lra].
Qed.

Section Descent.
  Variable dims : list nat.

  (** psi - t phi *)
  Definition stepped (psi : vector) (t : R) (phi : vector) : vector := fun i => (psi i - t * phi i)%C.

  Lemma form_stepped X psi t phi : hermitian dims X ->
    form dims X (stepped psi t phi) = form dims X psi - 2 * t * Re (braket dims phi X psi) + t * t * form dims X phi.
  Proof.
    intros HX. assert (swapped : Re (braket dims phi X psi) = Re (braket dims psi X phi)).
    { unfold braket. rewrite sum_swap, !Re_sum. apply rsum_ext. intros i i_in. rewrite !Re_sum. apply rsum_ext.
      intros j j_in. rewrite (HX i j) by assumption. parts. ring. }
    transitivity ((1 * form dims X psi + - t * Re (braket dims phi X psi)) * 1
                  + - t * (1 * Re (braket dims psi X phi) + - t * form dims X phi)); [|rewrite swapped; ring].
    rewrite (Rmult_comm _ 1). unfold form, braket. repeat rewrite <- ?Re_scale, <- ?Re_add, <- ?sum2_blend.
    apply (f_equal Re), sum2_ext. intros i j _ _. unfold stepped. complex_ring.
  Qed.

  Lemma form_bounded X v : hermitian dims X -> Rabs (form dims X v) <= norm dims X * norm2 dims v.
  Proof.
    intros HX. rewrite <- mean_outer, mean_sym, mean_inner, <- norm_outer, Rmult_comm by assumption. apply inner_le.
  Qed.

  (** From every vector psi of the set, a line within the set leads towards some phi with Re <phi|W|psi> >= 0. The
      constants say that phi overlaps psi, and is not much longer. *)
  Theorem descent W (ok : vector -> Prop) (overlap stretch : R) : hermitian dims W -> 0 < overlap -> 0 < stretch ->
    (forall psi, ok psi -> exists phi,
       (forall t, ok (stepped psi t phi)) /\ 0 <= Re (braket dims phi W psi) /\
       overlap * norm2 dims psi <= Re (braket dims phi identity psi) /\ norm2 dims phi <= stretch * norm2 dims psi) ->
    forall psi, ok psi -> 0 <= form dims W psi.
  Proof.
    intros HW overlap_pos stretch_pos lines psi0 psi0_ok. pose proof (norm_pos dims W) as K_pos.
    enough (0 <= form dims W psi0 + 0 * norm2 dims psi0) by lra. revert psi0 psi0_ok.
    apply (least_shift ok _ _ (norm dims W)).
    { intros v. split; [apply norm2_pos|]. pose proof (form_bounded W v HW). split_Rabs; lra. }
    intros m m_pos serves.
    assert (exists t, 0 < t /\ t * ((norm dims W + m) * stretch) = m * overlap) as (t & t_pos & t_best).
    { exists (m * overlap / ((norm dims W + m) * stretch)). split; [apply Rdiv_lt_0_compat; nra|field; lra]. }
    assert (tm_pos : 0 < t * m) by nra. exists (m - t * m * overlap). split; [nra|].
    intros psi (phi & line & positive & overlaps & short)%lines. specialize (serves _ (line t)).
    rewrite <- form_identity, !form_stepped, !form_identity in serves by auto using hermitian_identity.
    assert (curvature : t * (form dims W phi + m * norm2 dims phi) <= m * overlap * norm2 dims psi).
    { rewrite <- t_best, Rmult_assoc. apply Rmult_le_compat_l; [lra|].
      pose proof (form_bounded W phi HW). pose proof (Rle_abs (form dims W phi)). nra. }
    apply (Rmult_le_compat_l t) in curvature, positive; try lra.
    apply (Rmult_le_compat_l (t * m)) in overlaps; lra.
  Qed.
End Descent.
