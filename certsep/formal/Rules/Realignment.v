(** Lemma 14, and its extension in Lemma 21: if the realigned A + mu I has an operator norm of at most (b + mu) / k,
    then b bounds A on the sums of k products. *)

From Certsep Require Export Context.
From Certsep Require Import Orthonormal Partitions RowProducts.

(** R[(i, j), (k, l)] = X[(i, k), (j, l)] *)
Definition realigned {T} (X : label -> label -> T) (row column : label) : T :=
  X [nth 0 row 0; nth 0 column 0]%nat [nth 1 row 0; nth 1 column 0]%nat.

(** The sum of |f><f| over the vectors f that the keys name. *)
Definition sum_of_outers {K} (dims : list nat) (keys : list K) (f : label -> K -> exact) : xmatrix :=
  multiplied dims dims keys f f.

(** The complex conjugate of limit^2 I - R* R - F* F. Conjugation keeps diagonal dominance. *)
Definition realignment_residual (m n : nat) (limit : Q) (X : xmatrix) (F : table) : xmatrix :=
  let of_R := sum_of_outers [n; n] (basis [m; m]) (fun column row => realigned X row column) in
  let of_F := sum_of_outers [n; n] (map (fun f => by_label [n; n] f xzero) F) (fun column f => f column) in
  xgap (limit * limit) (xblend 1 of_R 1 of_F).

(** The groups in `side`, and the others. *)
Definition read_sides (j : json) (dims : list nat) : result (group * group) :=
  l <- items j "side" ;;
  side <- traverse l (fun v => index v "a group" 0 (length dims)) ;;
  let '(inside, others) := List.partition (fun p => existsb (Nat.eqb p) side) (seq 0 (length dims)) in
  if list_eq_dec Nat.eq_dec side inside then Ok (side, others) else Refused "side must be strictly ascending".

Definition check_realignment : bound_rule := fun k dims A b j =>
  fields j "a realignment proof" ["kind"; "side"; "shift"; "factor"] [] ;;
  '(side, others) <- read_sides (field j "side") dims ;;
  require (is_partition dims [side; others]) "side must have some of the groups, and not all" ;;
  let m := size (levels side dims) in
  let n := size (levels others dims) in
  shift <- number (field j "shift") "the shift" ;;
  F <- read_rows (field j "factor") "a factor" (n * n) ;;
  require (qle 0 (b + shift)) "realignment needs bound + shift >= 0" ;;
  let shifted := xblend 1 (regrouped dims [side; others] A) shift xidentity in
  require (dominant [n; n] (realignment_residual m n (reduced ((b + shift) / of_nat k)) shifted F))
    "the residual of a realignment proof is not diagonally dominant".

Local Open Scope C_scope.

Section Norm.
  Variables (m n : nat) (X : matrix) (limit : R).

  (** R applied to the conjugate of y. *)
  Definition realigned_on (y : vector) : vector :=
    fun row => sum (basis [n; n]) (fun column => Cconj (y column) * realigned X row column).

  Definition norm_at_most : Prop := forall y, norm2 [m; m] (realigned_on y) <= limit * limit * norm2 [n; n] y.

  Hypothesis limit_pos : 0 <= limit.
  Hypothesis bounded : norm_at_most.

  (** u (x) conj(v) *)
  Definition paired (u v : nat -> C) : vector := fun i => u (nth 0 i 0%nat) * Cconj (v (nth 1 i 0%nat)).

  Lemma norm2_paired d u v : norm2 [d; d] (paired u v) = (length2 d u * length2 d v)%R.
  Proof.
    apply RtoC_inj. unfold norm2, length2. rewrite RtoC_mult, <- !sum_real, sum_basis_two, sum_times_sum.
    do 2 (apply sum_ext; intros). unfold paired, abs2. cbn [nth]. complex_ring.
  Qed.

  Definition one_product (u y : nat -> C) : vector := fun i => u (nth 0 i 0%nat) * y (nth 1 i 0%nat).

  Lemma braket_realigned u y u' y' : braket [m; n] (one_product u y) X (one_product u' y') =
    sum (basis [m; m]) (fun row => realigned_on (paired y y') row * Cconj (paired u u' row)).
  Proof.
    unfold braket, realigned_on. rewrite !sum_basis_two. apply sum_ext. intros i _.
    erewrite sum_ext by (intros; apply sum_basis_two). rewrite sum_swap. apply sum_ext. intros j _.
    rewrite sum_mul_r, sum_basis_two. do 2 (apply sum_ext; intros).
    unfold one_product, paired, realigned. cbn [nth]. rewrite !conj_mul, !conj_conj. ring.
  Qed.

  (** The Cauchy-Schwarz inequality, and then 2 |y| |y'| <= |y|^2 + |y'|^2. *)
  Lemma braket_bound u y u' y' : length2 m u = 1%R -> length2 m u' = 1%R ->
    Re (braket [m; n] (one_product u y) X (one_product u' y')) <= limit / 2 * (length2 n y + length2 n y').
  Proof.
    intros normal normal'. rewrite braket_realigned.
    pose proof (cauchy_schwarz (basis [m; m]) (realigned_on (paired y y')) (paired u u')) as squared.
    fold (norm2 [m; m] (realigned_on (paired y y'))) (norm2 [m; m] (paired u u')) in squared.
    pose proof (bounded (paired y y')) as image. rewrite norm2_paired in *. rewrite normal, normal' in squared.
    pose proof (length2_pos n y). pose proof (length2_pos n y').
    pose proof (pow2_ge_0 (limit * (length2 n y - length2 n y'))).
    apply Rsqr_incr_0_var; [unfold Rsqr; lra|apply Rmult_le_pos; lra].
  Qed.

  Lemma form_products l e y : form [m; n] X (products l e y) =
    rsum (seq 0 l) (fun r => rsum (seq 0 l) (fun s =>
      Re (braket [m; n] (one_product (e r) (y r)) X (one_product (e s) (y s))))).
  Proof.
    erewrite rsum_ext by (intros; symmetry; apply Re_sum). rewrite <- Re_sum, <- (sum_pairs _ _ (fun rs =>
      braket [m; n] (one_product (e (fst rs)) (y (fst rs))) X (one_product (e (snd rs)) (y (snd rs))))).
    unfold form, braket. rewrite (sum_swap (list_prod _ _)). apply (f_equal Re), sum_ext. intros i _.
    rewrite (sum_swap (list_prod _ _)). apply sum_ext. intros j _. unfold products.
    rewrite sum_pairs, sum_conj, sum_mul_r, sum_times_sum. reflexivity.
  Qed.

  (** X is at most l times the norm of R, on a sum of l products with orthonormal first kets. *)
  Lemma products_bound l e y : orthonormal m l e ->
    form [m; n] X (products l e y) <= INR l * limit * norm2 [m; n] (products l e y).
  Proof.
    intros normal. rewrite form_products, norm2_products by assumption. eapply Rle_trans.
    - apply rsum_le. intros r r_in%in_seq. apply rsum_le. intros s s_in%in_seq.
      apply braket_bound; apply (length2_member m l e normal); lia.
    - erewrite rsum_ext by (intros; now rewrite <- rsum_mul_l, rsum_add, rsum_const).
      rewrite <- rsum_mul_l, rsum_add, rsum_const, <- rsum_mul_l, seq_length. lra.
  Qed.
End Norm.

Lemma form_sum_of_outers {K} dims (keys : list K) f y :
  form dims (values (sum_of_outers dims keys f)) y =
  rsum keys (fun k => abs2 (sum (basis dims) (fun i => Cconj (y i) * value (f i k)))).
Proof.
  erewrite rsum_ext by (intros; symmetry; apply form_outer). rewrite <- form_sum.
  apply form_ext; [|reflexivity]. intros i j i_in j_in. now apply value_multiplied.
Qed.

Lemma residual_bounds_norm m n (limit : Q) X F :
  dominant [n; n] (realignment_residual m n limit X F) = true -> norm_at_most m n (values X) limit.
Proof.
  intros above%dominant_sound y. specialize (above y). unfold realignment_residual in above.
  rewrite values_gap, form_gap, values_blend, form_blend, !form_sum_of_outers, Q2R_mult, Q2R_1 in above.
  set (of_R := rsum (basis [m; m]) _) in above. set (of_F := rsum (map _ F) _) in above.
  assert (0 <= of_F) by (apply rsum_pos; intros; apply abs2_pos).
  change (norm2 [m; m] _) with of_R. lra.
Qed.

Theorem realignment_sound : sound_rule check_realignment.
Proof.
  intros k dims A b j _ H. unfold check_realignment in H. skip H. step H as [side others] _.
  required H as cut%is_partition_sound. step H as shift _. step H as F _. required H as sign. compared sign.
  apply require_ok, residual_bounds_norm in H. autorewrite with exact in H.
  apply (regrouped_block_positive _ _ _ _ _ cut), block_positive_orthonormal. intros l e y few%le_INR _ normal.
  (* With k = 0 the limit is 0, as the inverse of 0 is. *)
  assert (0 <= (b + shift) / INR k /\ INR l * ((b + shift) / INR k) <= b + shift) as [limit_pos total].
  { destruct (pos_INR k) as [k_pos| <-]; [|unfold Rdiv; rewrite Rinv_0; lra].
    assert (0 <= (b + shift) / INR k) by now apply Rle_mult_inv_pos.
    assert (INR k * ((b + shift) / INR k) = b + shift)%R by (field; lra). nra. }
  pose proof (products_bound _ _ _ _ limit_pos H l e y normal) as bound.
  rewrite form_blend, form_identity in bound. rewrite form_gap.
  apply (Rmult_le_compat_r _ _ _ (norm2_pos [size (levels side dims); size (levels others dims)] (products l e y)))
    in total.
  lra.
Qed.
