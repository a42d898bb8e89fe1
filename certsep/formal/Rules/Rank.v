(** What the four proofs for a Schmidt number share: two groups, a rank below both dimensions, and an `order`. *)

From Certsep Require Export Context Orthonormal.
From Certsep Require Import RowProducts.

(** The arguments are k, the dimensions m and n, the matrix W and the proof's JSON. *)
Definition rank_rule : Type := nat -> nat -> nat -> xmatrix -> json -> result unit.

Definition sound_rank_rule (rule : rank_rule) : Prop :=
  forall k m n W j, (0 < k < m)%nat -> (k < n)%nat -> hermitian [m; n] (values W) -> rule k m n W j = Ok tt ->
    block_positive k [m; n] (values W).

Definition for_schmidt (rule : rank_rule) : bound_rule := fun k dims A b j =>
  match dims with
  | [m; n] =>
      require ((2 <=? k) && (k <? m) && (k <? n))%nat "this kind of proof does not apply to this Schmidt rank" ;;
      rule k m n (tabulated dims (xgap b A)) j
  | _ => Refused "this kind of proof needs two groups"
  end.

(** W, with the second group first. *)
Definition exchanged (W : xmatrix) : xmatrix := fun i j => W (rev i) (rev j).

(** Take the groups as the key `order` says. *)
Definition in_order (rule : rank_rule) : rank_rule := fun k m n W j =>
  listed <- exactly (field j "order") "order" 2 ;;
  order <- traverse listed (fun group => index group "a group" 0 2) ;;
  match order with
  | [0; 1] => rule k m n W j
  | [1; 0] => rule k n m (exchanged W) j
  | _ => Refused "order must be a permutation of the groups"
  end%nat.

(** The sum of |f><f| over the rows f of a factor: the same as [gram], and quicker when the factor is large. *)
Definition squared (dims : list nat) (factor : table) : xmatrix :=
  let amplitude := remember dims (fun i => let n := position dims i in fun f => nth n f xzero) in
  multiplied dims dims factor amplitude amplitude.

Lemma squared_semidefinite dims factor : positive_semidefinite dims (values (squared dims factor)).
Proof.
  intros v. erewrite form_ext; [apply (gram_semidefinite dims factor v)| |reflexivity].
  intros i j i_in j_in. rewrite values_gram. unfold values, squared. now rewrite value_multiplied, remember_eq.
Qed.

Theorem for_schmidt_sound rule : sound_rank_rule rule -> sound_rule (for_schmidt rule).
Proof.
  intros sound k [|m [|n [|]]] A b j HA H; try discriminate. unfold for_schmidt in H.
  required H as [[several%Nat.leb_le below_m%Nat.ltb_lt]%andb_prop below_n%Nat.ltb_lt]%andb_prop.
  rewrite tabulated_eq in H. rewrite <- values_gap. apply (sound k m n _ j); try (assumption || lia).
  rewrite values_gap. now apply hermitian_gap.
Qed.

Lemma exchanged_hermitian m n W : hermitian [m; n] (values W) -> hermitian [n; m] (values (exchanged W)).
Proof.
  intros HW i j (p & a & -> & p_in & a_in)%in_basis_two (q & b & -> & q_in & b_in)%in_basis_two.
  apply HW; apply in_basis; simpl; auto.
Qed.

Lemma sum_exchanged m n f : sum (basis [n; m]) (fun i => f (rev i)) = sum (basis [m; n]) f.
Proof. rewrite !sum_basis_two. apply sum_swap. Qed.

Lemma form_exchanged m n W x : form [n; m] (values (exchanged W)) (fun i => x (rev i)) = form [m; n] (values W) x.
Proof.
  unfold form, braket. rewrite <- (sum_exchanged m n). apply (f_equal Re), sum_ext. intros i _.
  now rewrite <- (sum_exchanged m n).
Qed.

Lemma exchanged_block_positive k m n W :
  block_positive k [n; m] (values (exchanged W)) -> block_positive k [m; n] (values W).
Proof.
  rewrite !block_positive_products. intros above u y. rewrite <- form_exchanged.
  erewrite form_ext; [apply (above y u)|easy|]. intros i (p & a & -> & _)%in_basis_two.
  apply sum_ext. intros. apply Cmult_comm.
Qed.

Theorem in_order_sound rule : sound_rank_rule rule -> sound_rank_rule (in_order rule).
Proof.
  intros sound k m n W j below_m below_n HW H. unfold in_order in H. skip H. step H as order _.
  destruct order as [|[|[|]] [|[|[|]] [|]]]; try discriminate.
  - now apply (sound k m n W j).
  - apply exchanged_block_positive, (sound k n m _ j); try (assumption || lia). now apply exchanged_hermitian.
Qed.
