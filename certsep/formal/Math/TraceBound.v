(** For Lemma 2: |W|^2 <= 2^(g - 2) (tr W)^2 for a block-positive W on g parties. *)

From Certsep Require Export Tensors.
From Certsep Require Import Averaging.

(** <u|W|u>, for a ket u of the first party. It acts on the other parties. *)
Definition conditioned (d : nat) (W : matrix) (u : nat -> C) : matrix :=
  fun i j => quadratic d (fun a b => W (a :: i) (b :: j)) u.

(** The two partial traces: over the first party, and over all the others. *)
Definition without_first (d : nat) (W : matrix) : matrix := fun i j => sum (seq 0 d) (fun a => W (a :: i) (a :: j)).
Definition only_first (dims : list nat) (W : matrix) : matrix :=
  fun a b => sum (basis dims) (fun i => W (a ++ i) (b ++ i)).

(** |W|^2 <= c |tr W|^2 *)
Definition norm_within (dims : list nat) (c : R) (W : matrix) : Prop := inner dims W W <= c * abs2 (trace dims W).

(** ** Sums over the first party and the rest *)

Lemma sum2_basis_cons d dims (f : label -> label -> C) :
  sum (basis (d :: dims)) (fun i => sum (basis (d :: dims)) (f i)) =
  sum (basis dims) (fun i => sum (basis dims) (fun j =>
    sum (seq 0 d) (fun a => sum (seq 0 d) (fun b => f (a :: i) (b :: j))))).
Proof.
  rewrite sum_basis_cons, sum_swap. apply sum_ext. intros i _. rewrite (sum_swap (basis dims)).
  apply sum_ext. intros a _. now rewrite sum_basis_cons, sum_swap.
Qed.

Lemma sum2_basis_one d (f : label -> label -> C) :
  sum (basis [d]) (fun i => sum (basis [d]) (f i)) = sum (seq 0 d) (fun a => sum (seq 0 d) (fun b => f [a] [b])).
Proof. now rewrite sum2_basis_cons, !sum_basis_nil. Qed.

Lemma inner_cons d dims W : inner (d :: dims) W W =
  rsum (basis dims) (fun i => rsum (basis dims) (fun j =>
    rsum (seq 0 d) (fun a => rsum (seq 0 d) (fun b => abs2 (W (a :: i) (b :: j)))))).
Proof.
  unfold inner. rewrite sum2_basis_cons. do 4 (rewrite Re_sum; apply rsum_ext; intros). now rewrite <- abs2_conj.
Qed.

Lemma trace_only_first d dims W : trace [d] (only_first dims W) = trace (d :: dims) W.
Proof. unfold trace. now rewrite sum_basis_one, sum_basis_cons. Qed.

Lemma trace_conditioned d dims W u :
  trace dims (conditioned d W u) = quadratic d (fun a b => only_first dims W [a] [b]) u.
Proof.
  unfold trace, conditioned, quadratic, only_first. rewrite sum_swap. apply sum_ext. intros a _.
  rewrite sum_swap. apply sum_ext. intros b _. now rewrite sum_mul_l, sum_mul_r.
Qed.

(** ** Conditioning and partial traces stay Hermitian and block-positive *)

Lemma conditioned_hermitian d dims W u : hermitian (d :: dims) W -> hermitian dims (conditioned d W u).
Proof.
  intros HW i j i_in j_in. unfold conditioned, quadratic. rewrite sum_swap, sum_conj. apply sum_ext. intros a a_in.
  rewrite sum_conj. apply sum_ext. intros b b_in.
  rewrite (HW (a :: i) (b :: j)) by now apply cons_in_basis. complex_ring.
Qed.

Lemma conditioned_positive d dims W u :
  positive_on_products (d :: dims) W -> positive_on_products dims (conditioned d W u).
Proof.
  intros above phi fits%(factored_cons d dims u)%above. eapply Rle_trans; [exact fits|]. right.
  unfold form, braket. rewrite sum2_basis_cons. apply (f_equal Re), sum2_ext. intros i j _ _.
  unfold conditioned, quadratic. do 2 (rewrite sum_mul_l, sum_mul_r; apply sum_ext; intros).
  cbn [hd tl]. rewrite conj_mul. ring.
Qed.

Lemma only_first_hermitian d dims W : hermitian (d :: dims) W -> hermitian [d] (only_first dims W).
Proof.
  intros HW ? ? (a & ? & -> & a_level & [<-|[]])%in_basis_cons (b & ? & -> & b_level & [<-|[]])%in_basis_cons.
  unfold only_first. rewrite sum_conj. apply sum_ext. intros i listed. apply HW; apply in_basis_cons; simpl; eauto.
Qed.

Lemma only_first_semidefinite d dims W :
  positive_on_products (d :: dims) W -> positive_semidefinite [d] (only_first dims W).
Proof.
  intros above v. apply (conditioned_positive _ _ _ (fun a => v [a])), positive_trace in above.
  unfold form, braket. now rewrite sum2_basis_one; rewrite trace_conditioned in above.
Qed.

(** ** A positive semidefinite matrix has |W| <= tr W *)

Lemma form_on_pair dims W i j (x y : C) : In i (basis dims) -> In j (basis dims) ->
  form dims W (fun k => x * identity i k + y * identity j k)%C =
  Re (Cconj x * (x * W i i + y * W i j) + Cconj y * (x * W j i + y * W j j))%C.
Proof.
  intros i_in j_in.
  assert (pick : forall p q f, sum (basis dims) (fun k => (p * identity i k + q * identity j k) * f k)%C
                               = (p * f i + q * f j)%C).
  { intros p q f. rewrite <- (sum_identity dims i f), <- (sum_identity dims j f), !sum_mul_l, <- sum_add by assumption.
    apply sum_ext. intros. ring. }
  rewrite <- (pick _ _ (fun k => x * W k i + y * W k j)%C). apply (f_equal Re), sum_ext. intros k _.
  rewrite <- (pick x y (W k)), sum_mul_l. apply sum_ext. intros l _.
  rewrite conj_add, !conj_mul, <- !identity_conj, !(identity_sym k). ring.
Qed.

Lemma entry_within_diagonal dims W i j : hermitian dims W -> positive_semidefinite dims W ->
  In i (basis dims) -> In j (basis dims) -> abs2 (W i j) <= Re (W i i * Cconj (W j j))%C.
Proof.
  intros HW above i_in j_in.
  assert (pair : forall x y,
            0 <= Re (Cconj x * (x * W i i + y * W i j) + Cconj y * (x * Cconj (W i j) + y * W j j))%C).
  { intros x y. rewrite <- (HW i j), <- (form_on_pair dims) by assumption. apply above. }
  assert (real : Im (W i i) = 0) by (pose proof (f_equal Im (HW i i i_in i_in)); parts; lra).
  assert (diagonal : 0 <= Re (W i i) * Re (W j j)).
  { pose proof (pair 1 0). pose proof (pair 0 1). apply Rmult_le_pos; parts; lra. }
  assert (minor : abs2 (W i j) ^ 2 <= abs2 (W i j) * Re (W i i) * Re (W j j)).
  { apply discriminant. intros s t. specialize (pair (s * W i j)%C (- t)%C). unfold abs2. parts. lra. }
  clear pair. parts. rewrite real. nra.
Qed.

Lemma semidefinite_norm dims W : hermitian dims W -> positive_semidefinite dims W -> norm_within dims 1 W.
Proof.
  intros HW above. unfold norm_within, trace. change (1 * abs2 ?z) with (1 * Re (abs2 z)).
  rewrite inner_squares, Rmult_1_l, abs2_conj, sum_conj, sum_times_sum, Re_sum. apply rsum_le. intros i i_in.
  rewrite Re_sum. apply rsum_le. intros j j_in. now apply (entry_within_diagonal dims).
Qed.

(** ** The induction *)

(** Average a bound on each <u|W|u>. In the prose, this is q(R) + q(AR) <= c (q({}) + q(A)). *)
Lemma averaged_bound d dims c W : (forall u, norm_within dims c (conditioned d W u)) ->
  inner dims (without_first d W) (without_first d W) + inner (d :: dims) W W <=
  c * (abs2 (trace (d :: dims) W) + inner [d] (only_first dims W) (only_first dims W)).
Proof.
  intros each%(average_le d). rewrite average_scale in each. refine (Rle_trans _ _ _ _ (Rle_trans _ _ _ each _)); right.
  - rewrite (average_ext _ _ _ (fun u => inner_squares dims _)), average_rsum, inner_cons, inner_squares, <- rsum_add.
    apply rsum_ext. intros i _. rewrite average_rsum, <- rsum_add. apply rsum_ext. intros j _.
    symmetry. apply (average_quadratic d (fun a b => W (a :: i) (b :: j))).
  - rewrite (average_ext _ _ _ (fun u => f_equal abs2 (trace_conditioned d dims W u))), average_quadratic.
    rewrite inner_cons. unfold trace. rewrite sum_basis_cons. cbn [basis choices map rsum]. now rewrite !Rplus_0_r.
Qed.

Section TwoParties.
  (** The same operator, with its two parties exchanged. *)
  Definition exchanged (W : matrix) : matrix := fun i j => W (rev i) (rev j).

  Lemma sum_exchanged d e f : sum (basis [e; d]) (fun i => f (rev i)) = sum (basis [d; e]) f.
  Proof. rewrite !sum_basis_two. apply sum_swap. Qed.

  Lemma sum2_exchanged d e (f : label -> label -> C) :
    sum (basis [e; d]) (fun i => sum (basis [e; d]) (fun j => f (rev i) (rev j))) =
    sum (basis [d; e]) (fun i => sum (basis [d; e]) (f i)).
  Proof. rewrite <- (sum_exchanged d e). apply sum_ext. intros. apply sum_exchanged. Qed.

  Lemma rev_in_basis d e i : In i (basis [d; e]) -> In (rev i) (basis [e; d]).
  Proof.
    intros (a & ? & -> & a_level & (b & ? & -> & b_level & [<-|[]])%in_basis_cons)%in_basis_cons.
    apply in_basis. repeat constructor; assumption.
  Qed.

  Lemma exchanged_positive d e W : positive_on_products [d; e] W -> positive_on_products [e; d] (exchanged W).
  Proof.
    intros above psi (c & ket & equal).
    replace (form _ _ psi) with (form [d; e] W (fun i => psi (rev i))).
    - apply above. exists c, (fun p => ket (1 - p)%nat). intros i listed. rewrite equal by now apply rev_in_basis.
      apply length_label in listed. destruct i as [|a [|b [|]]]; try discriminate. unfold tensor. simpl. ring.
    - unfold form, braket. rewrite <- sum2_exchanged. apply (f_equal Re), sum2_ext. intros i j _ _.
      now rewrite !rev_involutive.
  Qed.

  Lemma partial_traces_exchanged d e (V W : matrix) : (forall a b k l, V [k; a] [l; b] = W [a; k] [b; l]) ->
    inner [d] (only_first [e] W) (only_first [e] W) = inner [d] (without_first e V) (without_first e V).
  Proof.
    intros same. unfold inner. rewrite !sum2_basis_one. f_equal. do 2 (apply sum_ext; intros).
    unfold only_first, without_first. rewrite sum_basis_one. now rewrite (sum_ext _ _ _ (fun k _ => same _ _ k k)).
  Qed.

  Lemma two_party_average d e W : hermitian [d; e] W -> positive_on_products [d; e] W ->
    forall u, norm_within [e] 1 (conditioned d W u).
  Proof.
    intros HW above u. apply semidefinite_norm; [now apply conditioned_hermitian|].
    intros v. now apply conditioned_positive, factored_one_party.
  Qed.

  (** Add the averaged bound to the same with the parties exchanged. The partial traces cancel. *)
  Lemma two_party_bound d e W : hermitian [d; e] W -> positive_on_products [d; e] W -> norm_within [d; e] 1 W.
  Proof.
    intros HW above. set (V := exchanged W).
    assert (HV : hermitian [e; d] V) by (intros i j i_in j_in; apply HW; now apply rev_in_basis).
    pose proof (averaged_bound _ _ _ _ (two_party_average d e W HW above)) as first.
    pose proof (averaged_bound _ _ _ _ (two_party_average e d V HV (exchanged_positive d e W above))) as second.
    rewrite (partial_traces_exchanged d e V W) in first by reflexivity.
    rewrite (partial_traces_exchanged e d W V) in second by reflexivity.
    assert (same_trace : trace [e; d] V = trace [d; e] W) by apply (sum_exchanged d e (fun i => W i i)).
    assert (same_norm : inner [e; d] V V = inner [d; e] W W).
    { apply (f_equal Re), (sum2_exchanged d e (fun i j => W i j * Cconj (W i j))%C). }
    rewrite same_trace, same_norm in second. unfold norm_within. lra.
  Qed.
End TwoParties.

Theorem trace_bound dims W : (2 <= length dims)%nat -> hermitian dims W -> positive_on_products dims W ->
  norm_within dims (2 ^ length dims / 4) W.
Proof.
  revert W. induction dims as [|d dims IH]; intros W several HW above; [easy|].
  destruct (le_lt_dec 2 (length dims)) as [more|two].
  - pose proof (averaged_bound d dims _ W (fun u =>
      IH _ more (conditioned_hermitian _ _ _ u HW) (conditioned_positive _ _ _ u above))) as averaged.
    pose proof (semidefinite_norm _ _ (only_first_hermitian _ _ _ HW) (only_first_semidefinite _ _ _ above)) as first.
    pose proof (inner_pos dims (without_first d W)) as rest. pose proof (pow_lt 2 (length dims) Rlt_0_2) as factor.
    unfold norm_within in *. rewrite trace_only_first in first. cbn [length pow]. nra.
  - destruct dims as [|e [|]]; simpl in several, two; try lia.
    replace (2 ^ length [d; e] / 4) with 1 by (simpl; lra). now apply two_party_bound.
Qed.
