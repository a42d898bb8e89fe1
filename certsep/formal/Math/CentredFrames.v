(** The argument of Lemma 23, for any finite family of centres that serves every frame of every chart. *)

From Certsep Require Export Frames Descent.

(** The coefficients beta, as a vector on the plane and the second group. *)
Definition flat (beta : nat -> nat -> C) : vector := fun i => beta (nth 0 i 0%nat) (nth 1 i 0%nat).

Lemma rsum_basis_two m n f : rsum (basis [m; n]) f = rsum (seq 0 m) (fun a => rsum (seq 0 n) (fun p => f [a; p])).
Proof. apply RtoC_inj. rewrite <- !sum_real, sum_basis_two. apply sum_ext. intros. apply sum_real. Qed.

Lemma norm2_products_le m n k V beta :
  norm2 [m; n] (products k V beta) <= norm2 [k; m] (flat V) * norm2 [k; n] (flat beta).
Proof.
  unfold norm2. rewrite !rsum_basis_two, !(rsum_swap (seq 0 k)), rsum_mul_r. apply rsum_le. intros a _.
  rewrite rsum_mul_l. apply rsum_le. intros p _. unfold products, flat. cbn [nth].
  pose proof (complex_cauchy_schwarz (seq 0 k) (fun s => Cconj (V s a)) (fun s => beta s p)) as bound.
  erewrite sum_ext, (rsum_ext _ _ (fun s => abs2 (V s a))) in bound; [exact bound|..]; intros; cbv beta.
  - unfold abs2. parts. ring.
  - now rewrite conj_conj.
Qed.

Lemma norm2_in_chart m k J V : in_chart m k J V -> norm2 [k; m] (flat V) <= INR (size [k; m]).
Proof.
  intros charted. rewrite <- length_basis, <- (Rmult_1_r (INR _)), <- rsum_const. apply rsum_le.
  intros i (s & a & -> & s_in & a_in)%in_basis_two. unfold flat. cbn [nth].
  destruct (charted s a s_in a_in) as [fixed free]. destruct (in_dec Nat.eq_dec a J); [|auto].
  rewrite fixed by assumption. unfold delta, abs2. destruct (_ =? _)%nat; parts; lra.
Qed.

Section Pairing.
  Variables m k : nat.

  (** Re <beta|T|beta>, where T = (U† (x) I) W (V (x) I). *)
  Definition pairing (n : nat) (W : matrix) (U V beta : nat -> nat -> C) : R :=
    Re (braket [m; n] (products k U beta) W (products k V beta)).

  (** T + T† is positive definite, by a margin. *)
  Definition definite_by (margin : R) (n : nat) (W : matrix) (U V : nat -> nat -> C) : Prop :=
    forall beta, margin * norm2 [k; n] (flat beta) <= pairing n W U V beta.

  Lemma pairing_linear n W U beta V (c : R) X (d : R) Y :
    (forall s a, (s < k)%nat -> (a < m)%nat -> V s a = (c * X s a + d * Y s a)%C) ->
    pairing n W U V beta = c * pairing n W U X beta + d * pairing n W U Y beta.
  Proof.
    intros equal. unfold pairing, braket. rewrite <- !Re_scale, <- Re_add, <- sum2_blend.
    apply (f_equal Re), sum2_ext. intros i j _ (a & p & -> & a_in & _)%in_basis_two.
    replace (products k V beta [a; p]) with (c * products k X beta [a; p] + d * products k Y beta [a; p])%C; [ring|].
    unfold products. rewrite !sum_mul_l, <- sum_add. apply sum_below. intros. cbn [nth]. rewrite equal by easy. ring.
  Qed.

  Lemma pairing_affine {T} n W U beta (l : list T) (weight : T -> R) edge X : forall (c : R) V,
    (forall s a, (s < k)%nat -> (a < m)%nat -> c * V s a = X s a + sum l (fun t => weight t * edge t s a))%C ->
    c * pairing n W U V beta = pairing n W U X beta + rsum l (fun t => weight t * pairing n W U (edge t) beta).
  Proof.
    revert X. induction l as [|t l IH]; intros X c V equal; cbn [sum rsum] in *.
    - rewrite (pairing_linear n W U beta X c V 0 V); [ring|]. intros. rewrite equal by assumption. ring.
    - rewrite (IH (fun s a => X s a + weight t * edge t s a)%C) by (intros; rewrite equal by assumption; ring).
      rewrite (pairing_linear n W U beta (fun s a => _) 1 X (weight t) (edge t)); intros; ring.
  Qed.

  (** The test on U†V + V†U needs no second group. *)
  Lemma definite_identity margin n U V : definite_by margin 1 identity U V -> definite_by margin n identity U V.
  Proof.
    intros above beta. unfold pairing, norm2.
    rewrite braket_identity, sum_basis_two, sum_swap, Re_sum, rsum_basis_two, rsum_swap, rsum_mul_l.
    apply rsum_le. intros p _. specialize (above (fun s _ => beta s p)). unfold pairing, norm2 in above.
    rewrite braket_identity, sum_basis_two, sum_swap, rsum_basis_two, rsum_swap in above.
    cbn [seq sum rsum] in above. now rewrite Rplus_0_r, Cplus_0_r in above.
  Qed.

  Variables (n : nat) (W : matrix).

  (** The centre U gives a direction of descent from the frame V, with the constant c. *)
  Definition serves (c : R) (U V : nat -> nat -> C) : Prop := forall beta,
    0 <= pairing n W U V beta /\ c * norm2 [m; n] (products k V beta) <= pairing n identity U V beta /\
    c * norm2 [m; n] (products k U beta) <= norm2 [m; n] (products k V beta).

  Lemma serves_smaller c c' U V : c' <= c -> serves c U V -> serves c' U V.
  Proof.
    intros smaller known beta. destruct (known beta) as (positive & overlaps & short).
    pose proof (norm2_pos [m; n] (products k U beta)). pose proof (norm2_pos [m; n] (products k V beta)).
    repeat split; nra.
  Qed.

  Lemma centre_serves margin U : 0 < margin -> exists c, 0 < c /\ forall J V,
    in_chart m k J V -> definite_by margin 1 identity U V -> (forall beta, 0 <= pairing n W U V beta) -> serves c U V.
  Proof.
    intros margin_pos. pose proof (norm2_pos [k; m] (flat U)) as U_pos. pose proof (pos_INR (size [k; m])) as size_pos.
    set (K := norm2 [k; m] (flat U) + INR (size [k; m]) + 1).
    assert (exists t, 0 < t /\ t * K = margin) as (t & t_pos & t_margin).
    { exists (margin / K). unfold K. split; [apply Rdiv_lt_0_compat|field]; lra. }
    exists (Rmin t (t * t)). split; [apply Rmin_glb_lt; nra|].
    intros J V V_small%norm2_in_chart tested%(definite_identity _ n) positive beta. specialize (tested beta).
    assert (below : forall X, norm2 [k; m] (flat X) <= K ->
                      t * norm2 [m; n] (products k X beta) <= pairing n identity U V beta).
    { intros X small. eapply Rle_trans; [|exact tested]. rewrite <- t_margin, Rmult_assoc.
      apply Rmult_le_compat_l; [lra|]. eapply Rle_trans; [apply norm2_products_le|].
      apply Rmult_le_compat_r; [apply norm2_pos|assumption]. }
    split; [apply positive|split].
    - eapply Rle_trans; [apply Rmult_le_compat_r, Rmin_l; apply norm2_pos|]. apply below. unfold K. lra.
    - eapply Rle_trans; [apply Rmult_le_compat_r, Rmin_r; apply norm2_pos|].
      pose proof (norm2_pos [m; n] (stepped (products k V beta) t (products k U beta))) as square.
      rewrite <- form_identity, form_stepped, !form_identity in square by apply hermitian_identity.
      fold (pairing n identity U V beta) in square.
      assert (t * norm2 [m; n] (products k U beta) <= pairing n identity U V beta) by (apply below; unfold K; lra). nra.
  Qed.

  Theorem centres_suffice c : (k <= m)%nat -> hermitian [m; n] W -> 0 < c ->
    (forall J, In J (subsets k (seq 0 m)) -> forall V, in_chart m k J V -> exists U, serves c U V) ->
    block_positive k [m; n] W.
  Proof.
    intros room HW c_pos served. apply block_positive_products. intros u0 y0.
    apply (descent _ W (fun psi => exists u y, forall i, In i (basis [m; n]) -> psi i = products k u y i) c (/ c));
      eauto using Rinv_0_lt_compat.
    intros psi (u & y & equal). destruct (some_chart m n k u y room) as (J & V & beta & listed & charted & same).
    destruct (served J listed V charted) as [U good]. destruct (good beta) as (positive & overlaps & short).
    assert (paired : forall X, Re (braket [m; n] (products k U beta) X psi) = pairing n X U V beta).
    { intros X. apply (f_equal Re), sum2_ext. intros i j _ j_in. now rewrite equal, same. }
    assert (norm2 [m; n] psi = norm2 [m; n] (products k V beta)) as ->.
    { apply rsum_ext. intros i i_in. now rewrite equal, same. }
    exists (products k U beta). rewrite !paired. repeat split; try assumption.
    - intros t. exists (fun s a => V s a - t * U s a)%C, beta. intros i i_in. unfold stepped.
      rewrite equal, same by assumption. unfold products. rewrite sum_mul_l, <- sum_sub. apply sum_ext. intros. ring.
    - apply (Rmult_le_reg_l c); [assumption|]. now rewrite <- Rmult_assoc, Rinv_r, Rmult_1_l by lra.
  Qed.
End Pairing.
