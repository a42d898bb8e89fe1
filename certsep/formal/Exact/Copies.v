(** Matrices on two groups and a third factor, the copy, for Lemmas 24 and 29. Their forms are taken on x (x) w. *)

From Certsep Require Export Tables Orthonormal.

(** A label is the levels of the two groups, and then that of the copy. *)
Definition front (i : label) : label := removelast i.
Definition copy (i : label) : nat := last i 0%nat.

(** x (x) w *)
Definition beside (x : vector) (w : nat -> C) : vector := fun i => (x (front i) * w (copy i))%C.

(** X (x) I *)
Definition widened (X : xmatrix) : xmatrix :=
  fun i j => if (copy i =? copy j)%nat then X (front i) (front j) else xzero.

Definition copy_transposed (X : xmatrix) : xmatrix := fun i j => X (front i ++ [copy j]) (front j ++ [copy i]).

Definition copy_traced (c : nat) (X : xmatrix) : xmatrix :=
  fun i j => xsum (seq 0 c) (fun t => X (i ++ [t]) (j ++ [t])).

(** A relation lists terms (s, a, t). It says that the sum of s x[a, p] w[t] is zero, for each level p. *)
Definition linear_relation : Type := list (Q * nat * nat).

(** The relations, by number, that have a term in x[a, p] w[t], each with that term's coefficient. *)
Definition mentions (relations : list linear_relation) (a t : nat) : list (nat * Q) :=
  flat_map (fun '(h, terms) => flat_map (fun '(s, b, u) => if ((b =? a) && (u =? t))%nat then [(h, s)] else []) terms)
    (combine (seq 0 (length relations)) relations).

(** The matrix L. For each term (s, a, t) of relation h, row (a, p, t) gains s times row (h, p) of the multiplier. *)
Definition null_terms (m n c : nat) (relations : list linear_relation) (multiplier : table) : xmatrix :=
  let dims := [m; n; c] in
  let place := remember dims (position dims) in
  remember dims (fun i =>
    let rows := map (fun '(h, s) => (s, nth (h * n + nth 1 i 0) multiplier [])%nat)
                    (mentions relations (nth 0 i 0%nat) (copy i)) in
    remember dims (fun j => xsum rows (fun '(s, row) => xscale s (nth (place j) row xzero)))).

(** L + L† *)
Definition with_adjoint (L : xmatrix) : xmatrix := fun i j => xadd (L i j) (xconj (L j i)).

Local Open Scope C_scope.

Lemma front_app i t : front (i ++ [t]) = i.
Proof. apply removelast_last. Qed.

Lemma copy_app i t : copy (i ++ [t]) = t.
Proof. apply last_last. Qed.

Lemma form_with_adjoint dims L v : form dims (values (with_adjoint L)) v = (2 * form dims (values L) v)%R.
Proof.
  assert (braket dims v (values (with_adjoint L)) v = braket dims v (values L) v + Cconj (braket dims v (values L) v))
    as both; [|unfold form; rewrite both; parts; ring].
  unfold braket at 3. rewrite sum_swap, sum_conj. unfold braket. rewrite <- sum_add. apply sum_ext. intros i _.
  rewrite sum_conj, <- sum_add. apply sum_ext. intros j _. unfold values, with_adjoint.
  rewrite value_add, value_conj. complex_ring.
Qed.

Section Forms.
  Variables m n c : nat.
  Notation pair := [m; n].
  Notation triple := [m; n; c].

  Lemma sum_triple f : sum (basis triple) f = sum (seq 0 c) (fun t => sum (basis pair) (fun i => f (i ++ [t]))).
  Proof.
    rewrite sum_swap, sum_basis_two, sum_basis_cons. apply sum_ext. intros. now rewrite sum_basis_two.
  Qed.

  (** The entry (s, t) of <x|X|x>, which is a matrix on the copy. *)
  Definition slice (X : xmatrix) (x : vector) (s t : nat) : C :=
    braket pair x (fun i j => value (X (i ++ [s]) (j ++ [t]))) x.

  Lemma form_beside X x w : form triple (values X) (beside x w) =
    Re (sum (seq 0 c) (fun s => sum (seq 0 c) (fun t => Cconj (w s) * w t * slice X x s t))).
  Proof.
    unfold form, slice, braket. rewrite sum_triple. apply (f_equal Re), sum_ext. intros s _.
    erewrite sum_ext by (intros; apply sum_triple). rewrite sum_swap. apply sum_ext. intros t _.
    rewrite sum_mul_l. apply sum_ext. intros i _. rewrite sum_mul_l. apply sum_ext. intros j _.
    unfold beside, values. rewrite !front_app, !copy_app, conj_mul. ring.
  Qed.

  Lemma form_widened X x w : form triple (values (widened X)) (beside x w) = (length2 c w * form pair (values X) x)%R.
  Proof.
    rewrite form_beside. unfold form. rewrite <- Re_scale, <- overlap_self. unfold overlap. rewrite sum_mul_r.
    apply (f_equal Re), sum_below. intros s inside.
    rewrite <- (sum_delta c s (fun t => Cconj (w s) * w t * braket pair x (values X) x)) by assumption.
    apply sum_ext. intros t _. replace (slice _ x s t) with (delta s t * braket pair x (values X) x); [ring|].
    unfold slice, braket. rewrite sum_mul_l. apply sum_ext. intros i _. rewrite sum_mul_l. apply sum_ext. intros j _.
    unfold widened, delta, values. rewrite !front_app, !copy_app. destruct (s =? t)%nat; rewrite ?value_zero; ring.
  Qed.

  Lemma form_copy_transposed X x w :
    form triple (values (copy_transposed X)) (beside x w) = form triple (values X) (beside x (fun t => Cconj (w t))).
  Proof.
    rewrite !form_beside, sum_swap. apply (f_equal Re), sum_ext. intros s _. apply sum_ext. intros t _.
    rewrite conj_conj. f_equal; [ring|]. apply sum2_ext. intros i j _ _.
    unfold copy_transposed. now rewrite !front_app, !copy_app.
  Qed.

  Lemma form_copy_traced X x : form pair (values (copy_traced c X)) x = Re (sum (seq 0 c) (fun t => slice X x t t)).
  Proof.
    rewrite Re_sum. etransitivity; [|apply (form_sum pair _ (fun t i j => value (X (i ++ [t]) (j ++ [t]))))].
    apply form_ext; [|reflexivity]. intros i j _ _. apply value_sum.
  Qed.

  (** The forms of a family sum to a pairing with the sum of |w><w| over the family. *)
  Lemma forms_of_family X x (l : list nat) (w : nat -> nat -> C) :
    rsum l (fun r => form triple (values X) (beside x (w r))) =
    Re (sum (seq 0 c) (fun s => sum (seq 0 c) (fun t => sum l (fun r => Cconj (w r s) * w r t) * slice X x s t))).
  Proof.
    erewrite rsum_ext by (intros; apply form_beside). rewrite <- Re_sum, sum_swap.
    apply (f_equal Re), sum_ext. intros s _. rewrite sum_swap. apply sum_ext. intros t _. now rewrite sum_mul_r.
  Qed.

  (** ** Relations *)

  Definition satisfies (x : vector) (w : nat -> C) (terms : linear_relation) : Prop :=
    (forall s a t, In (s, a, t) terms -> a < m /\ t < c)%nat /\
    forall p, sum terms (fun '(s, a, t) => Q2R s * x [a; p] * w t) = 0.

  Lemma sum_mentions relations a t f : sum (mentions relations a t) f =
    sum (combine (seq 0 (length relations)) relations) (fun numbered =>
      sum (snd numbered) (fun '(s, b, u) => delta u t * (delta b a * f (fst numbered, s)))).
  Proof.
    unfold mentions. rewrite sum_flat_map. apply sum_ext. intros [h terms] _.
    rewrite sum_flat_map. apply sum_ext. intros [[s b] u] _. unfold delta.
    destruct (b =? a)%nat, (u =? t)%nat; simpl; ring.
  Qed.

  (** Any combination g of relations that hold is zero. *)
  Lemma combined_relations relations x w p (g : nat -> C) : Forall (satisfies x w) relations ->
    sum (seq 0 c) (fun t => sum (seq 0 m) (fun a =>
      sum (mentions relations a t) (fun '(h, s) => Cconj (Q2R s * x [a; p] * w t) * g h))) = 0.
  Proof.
    rewrite Forall_forall. intros all.
    erewrite sum_ext by (intros; erewrite sum_ext by (intros; apply sum_mentions); apply sum_swap).
    rewrite sum_swap. apply sum_zero. intros [h terms] [inside zero]%in_combine_r%all. cbn [fst snd].
    erewrite sum_ext by (intros; apply sum_swap). rewrite sum_swap.
    transitivity (Cconj (sum terms (fun '(s, a, t) => Q2R s * x [a; p] * w t)) * g h); [|rewrite zero; complex_ring].
    rewrite sum_conj, sum_mul_r. apply sum_ext. intros [[s a] t] [a_in t_in]%inside.
    erewrite sum_ext by (intros; now rewrite <- sum_mul_l, sum_delta). now rewrite sum_delta.
  Qed.

  (** L†(x (x) w) = 0 *)
  Theorem form_null_terms relations multiplier x w : Forall (satisfies x w) relations ->
    form triple (values (null_terms m n c relations multiplier)) (beside x w) = 0%R.
  Proof.
    intros all. unfold form, braket. rewrite sum_swap, sum_zero; [reflexivity|]. intros j _.
    rewrite <- sum_mul_r, sum_triple. erewrite sum_ext by (intros; now rewrite sum_basis_two, sum_swap).
    rewrite sum_swap, sum_zero; [ring|]. intros p _.
    rewrite <- (combined_relations relations x w p (fun h => value (entry multiplier (h * n + p) (position triple j))))
      by assumption.
    apply sum_ext. intros t _. apply sum_ext. intros a _. unfold values, null_terms.
    rewrite !remember_eq, value_sum, sum_map, sum_mul_l. apply sum_ext. intros [h s] _.
    rewrite value_scale. unfold beside, entry. rewrite front_app, copy_app. cbn [app nth]. fold xzero.
    rewrite !conj_mul, conj_real. ring.
  Qed.
End Forms.
