(** Lemma 24: squares with a projector. *)

From Certsep Require Export Rank Copies.

(** The one relation: x is orthogonal, on the first group, to the conjugate of w. *)
Definition orthogonality (m : nat) : linear_relation := map (fun a => (1%Q, a, a)) (seq 0 m).

(** The matrix Z of the format. *)
Definition complement_squares (m n : nat) (F2 F3 multiplier : table) : xmatrix :=
  let dims := [m; n; m] in
  let L := null_terms m n m [orthogonality m] multiplier in
  tabulated dims (xblend 1 (squared dims F2) 1 (copy_transposed (xblend 1 (squared dims F3) 1 (with_adjoint L)))).

Definition projector_residual (k m n : nat) (W Z : xmatrix) (F0 F1 : table) : xmatrix :=
  let dims := [m; n; m] in
  xblend 1 (xblend 1 (widened (xblend 1 W (-1) (copy_traced m Z))) (of_nat k) Z)
      (-1) (xblend 1 (squared dims F0) 1 (copy_transposed (squared dims F1))).

Definition projector_rule : rank_rule := fun k m n W j =>
  fields j "a projector proof" ["kind"; "order"; "factors"; "multiplier"] [] ;;
  let columns := (m * n * m)%nat in
  require (Z.of_nat columns <=? 1024)%Z "a projector proof is too large" ;;
  listed <- exactly (field j "factors") "factors" 4 ;;
  factors <- traverse listed (fun factor => read_rows factor "a factor" columns) ;;
  multiplier <- read_table (field j "multiplier") "the multiplier" n columns ;;
  let F number := nth number factors [] in
  let Z := complement_squares m n (F 2%nat) (F 3%nat) multiplier in
  require (dominant [m; n; m] (projector_residual k m n W Z (F 0%nat) (F 1%nat)))
    "the residual of a projector proof is not diagonally dominant".

Definition check_projector : bound_rule := for_schmidt (in_order projector_rule).

Local Open Scope C_scope.

Section Soundness.
  Variables (k m n : nat) (e y : nat -> nat -> C).
  Hypothesis normal : orthonormal m k e.
  Let x := products k e y.
  Notation dims := [m; n; m].

  (** Column a of Q = I - P. *)
  Let q (a : nat) : nat -> C := remainder m k e (delta a).

  Lemma complement_entries a b : (a < m)%nat -> (b < m)%nat -> Cconj (q a b) = q b a.
  Proof.
    intros a_in b_in. unfold q. rewrite !remainder_delta, (delta_sym b a) by assumption.
    rewrite (sum_ext _ (fun r => e r a * _) (fun r => Cconj (e r b * Cconj (e r a)))), <- sum_conj
      by (intros; complex_ring).
    rewrite <- (conj_delta a b) at 2. complex_ring.
  Qed.

  (** P + Q Q† = I *)
  Lemma resolution s t : (s < m)%nat -> (t < m)%nat ->
    sum (seq 0 k) (fun r => Cconj (e r s) * e r t) + sum (seq 0 m) (fun a => Cconj (q a s) * q a t) = delta s t.
  Proof.
    intros s_in t_in. rewrite <- conj_delta, delta_sym, <- (overlap_delta m) by assumption.
    rewrite (overlap_splits m k e normal). f_equal; apply sum_below.
    - intros r _. rewrite (overlap_conj m (e r)), !overlap_delta, conj_conj by assumption. ring.
    - intros a a_in. fold (q s) (q t). rewrite !complement_entries by assumption. ring.
  Qed.

  Lemma traced_splits Z : form [m; n] (values (copy_traced m Z)) x =
    (rsum (seq 0 k) (fun r => form dims (values Z) (beside x (e r))) +
     rsum (seq 0 m) (fun a => form dims (values Z) (beside x (q a))))%R.
  Proof.
    rewrite form_copy_traced, !forms_of_family, <- Re_add, <- sum_add. apply (f_equal Re), sum_below. intros s s_in.
    rewrite <- sum_add, <- (sum_delta m s (slice m n Z x s)) by assumption. apply sum_below. intros t t_in.
    rewrite <- resolution by assumption. ring.
  Qed.

  (** (Q (x) I) x = 0 *)
  Lemma complement_orthogonal a : satisfies m m x (fun t => Cconj (q a t)) (orthogonality m).
  Proof.
    split; [intros s b t (level & [= <- <- <-] & inside%in_seq)%in_map_iff; lia|]. intros p.
    transitivity (overlap m (q a) (combination k e (fun r => y r p))).
    - unfold orthogonality. rewrite sum_map. apply sum_ext. intros. rewrite Q2R_1, Cmult_1_l. apply Cmult_comm.
    - rewrite overlap_combination. apply sum_zero. intros r inside%in_seq.
      unfold q. rewrite overlap_conj, remainder_orthogonal by (assumption || lia). complex_ring.
  Qed.

  (** tr(YZ) >= 0, column by column. *)
  Lemma complement_positive F2 F3 multiplier a :
    0 <= form dims (values (complement_squares m n F2 F3 multiplier)) (beside x (q a)).
  Proof.
    unfold complement_squares. rewrite tabulated_eq, values_blend, form_blend, form_copy_transposed.
    rewrite values_blend, form_blend, form_with_adjoint, form_null_terms, Q2R_1 by auto using complement_orthogonal.
    pose proof (squared_semidefinite dims F2 (beside x (q a))).
    pose proof (squared_semidefinite dims F3 (beside x (fun t => Cconj (q a t)))). lra.
  Qed.

  Lemma projector_bound W Z F0 F1 : (0 < k)%nat ->
    positive_semidefinite dims (values (projector_residual k m n W Z F0 F1)) ->
    rsum (seq 0 m) (fun a => form dims (values Z) (beside x (q a))) <= form [m; n] (values W) x.
  Proof.
    intros k_pos%lt_0_INR residual.
    assert (summed : 0 <= rsum (seq 0 k) (fun r => form [m; n] (values W) x - form [m; n] (values (copy_traced m Z)) x
                                                   + INR k * form dims (values Z) (beside x (e r)))%R).
    { apply rsum_pos. intros r inside%in_seq. specialize (residual (beside x (e r))).
      unfold projector_residual in residual.
      rewrite !values_blend, !form_blend, form_widened, form_copy_transposed, values_blend, form_blend in residual.
      rewrite (length2_member m k), Q2R_1, Q2R_minus_one, Q2R_nat in residual by (assumption || lia).
      pose proof (squared_semidefinite dims F0 (beside x (e r))).
      pose proof (squared_semidefinite dims F1 (beside x (fun t => Cconj (e r t)))). lra. }
    rewrite rsum_add, rsum_const, seq_length, <- rsum_mul_l, traced_splits in summed.
    apply (Rmult_le_reg_l (INR k)); lra.
  Qed.
End Soundness.

Lemma projector_rule_sound : sound_rank_rule projector_rule.
Proof.
  intros k m n W j [k_pos room] _ _ H. unfold projector_rule in H. do 5 skip H. apply require_ok, dominant_sound in H.
  apply block_positive_orthonormal. intros l e y _ full normal. rewrite full in * by lia.
  eapply Rle_trans; [|eapply projector_bound; eassumption]. apply rsum_pos. intros. now apply complement_positive.
Qed.

Theorem projector_sound : sound_rule check_projector.
Proof. apply for_schmidt_sound, in_order_sound, projector_rule_sound. Qed.
