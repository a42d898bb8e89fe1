(** Product vectors with every party apart, and the cone of their projectors. *)

From Certsep Require Export Matrices.
Local Open Scope C_scope.

(** A multiple of a tensor product of kets. *)
Definition factored (dims : list nat) (psi : vector) : Prop :=
  exists c ket, forall i, In i (basis dims) -> psi i = c * tensor dims ket i.

(** Block-positive, for single products. *)
Definition positive_on_products (dims : list nat) (W : matrix) : Prop :=
  forall psi, factored dims psi -> 0 <= form dims W psi.

Lemma cons_in_basis d dims a i : In a (seq 0 d) -> In i (basis dims) -> In (a :: i) (basis (d :: dims)).
Proof. intros level%in_seq rest. apply in_basis_cons. exists a, i. repeat split; [lia|assumption]. Qed.

Lemma factored_ext dims psi phi :
  factored dims psi -> (forall i, In i (basis dims) -> psi i = phi i) -> factored dims phi.
Proof. intros (c & ket & equal) same. exists c, ket. intros i listed. rewrite <- same; auto. Qed.

Lemma factored_zero dims : factored dims (fun _ => 0).
Proof. exists 0, (fun _ _ => 0). intros. ring. Qed.

Lemma factored_scale dims z psi : factored dims psi -> factored dims (fun i => z * psi i).
Proof. intros (c & ket & equal). exists (z * c), ket. intros i listed. rewrite equal by assumption. ring. Qed.

Lemma factored_nil psi : factored [] psi.
Proof. exists (psi []), (fun _ _ => 0). intros i [<-|[]]. symmetry. apply Cmult_1_r. Qed.

Lemma factored_cons d dims (u : nat -> C) phi :
  factored dims phi -> factored (d :: dims) (fun i => u (hd 0%nat i) * phi (tl i)).
Proof.
  intros (c & ket & equal). exists c, (fun p => match p with O => u | S p => ket p end).
  intros ? (a & i & -> & _ & listed)%in_basis_cons. cbn [hd tl]. rewrite tensor_cons, equal by assumption.
  change (fun p => ket p) with ket. ring.
Qed.

Lemma factored_split d dims psi : factored (d :: dims) psi -> exists (u : nat -> C) phi,
  factored dims phi /\ forall a i, In a (seq 0 d) -> In i (basis dims) -> psi (a :: i) = u a * phi i.
Proof.
  intros (c & ket & equal). exists (ket 0%nat), (fun i => c * tensor dims (fun p => ket (S p)) i). split.
  - now exists c, (fun p => ket (S p)).
  - intros a i level listed. rewrite equal, tensor_cons by now apply cons_in_basis. ring.
Qed.

Lemma factored_one_party d psi : factored [d] psi.
Proof.
  eapply factored_ext; [apply (factored_cons d [] (fun a => psi [a]) (fun _ => 1)), factored_nil|].
  intros ? (a & i & -> & _ & [<-|[]])%in_basis_cons. apply Cmult_1_r.
Qed.

(** [identity k] is the basis vector k. *)
Lemma factored_basis_vector dims k : In k (basis dims) -> factored dims (identity k).
Proof.
  revert k. induction dims as [|d dims IH]; [intros; apply factored_nil|].
  intros ? (b & k & -> & _ & listed%IH)%in_basis_cons.
  eapply factored_ext; [apply (factored_cons d dims (fun a => if Nat.eq_dec b a then 1 else 0) _ listed)|].
  intros ? (a & i & -> & _)%in_basis_cons. cbn [hd tl]. unfold identity.
  destruct (Nat.eq_dec b a), (list_eq_dec _ k i), (list_eq_dec _ (b :: k) (a :: i)); (congruence || ring).
Qed.

Lemma identity_cone dims : cone dims (factored dims) identity.
Proof.
  apply (cone_ext _ _ (fun i j => sum (basis dims) (fun k => outer (identity k) (identity k) i j))).
  - apply cone_sum. intros k listed. now apply cone_outer, factored_basis_vector.
  - intros i j i_in _. rewrite <- (sum_identity dims i (fun k => identity k j)) by assumption.
    apply sum_ext. intros k _. unfold outer. now rewrite <- identity_conj, (identity_sym k i), (identity_sym k j).
Qed.

Lemma positive_trace dims W : positive_on_products dims W -> 0 <= Re (trace dims W).
Proof. intros above. rewrite <- mean_identity, mean_sym. exact (cone_mean _ _ _ _ above (identity_cone dims)). Qed.

(** A map that acts on the labels takes one cone into another, if it takes each projector there. *)
Lemma cone_relabel dims dims' (allowed allowed' : vector -> Prop) (f : label -> label) X :
  (forall i, In i (basis dims') -> In (f i) (basis dims)) ->
  (forall psi, allowed psi -> cone dims' allowed' (fun i j => outer psi psi (f i) (f j))) ->
  cone dims allowed X -> cone dims' allowed' (fun i j => X (f i) (f j)).
Proof.
  intros into projectors. revert X. apply cone_induction.
  - intros X Y known same. apply (cone_ext _ _ _ _ known). intros i j i_in j_in. auto.
  - apply cone_zero.
  - intros w psi X w_pos fits%projectors rest. exact (cone_blend _ _ w _ 1 _ w_pos Rle_0_1 fits rest).
Qed.

(** A multiple of an allowed vector adds nothing to the cone. *)
Lemma cone_multiple dims (allowed : vector -> Prop) c psi phi :
  allowed phi -> (forall i, In i (basis dims) -> psi i = c * phi i) -> cone dims allowed (outer psi psi).
Proof.
  intros fits equal. eapply cone_ext; [apply (cone_scale _ _ (abs2 c)), (cone_outer _ _ phi fits); apply abs2_pos|].
  intros i j i_in j_in. unfold outer. rewrite !equal, abs2_conj, conj_mul by assumption. ring.
Qed.
