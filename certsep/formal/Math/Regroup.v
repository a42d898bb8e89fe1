(** Each group of a partition becomes one party ("Parties and partitions"). A product across the partition is then
    a [tensor], so a bound proof need only know of parties that are all apart. *)

From Certsep Require Export Tables Groups.

Definition group_dims (dims : list nat) (P : list group) : list nat := map (fun g => size (levels g dims)) P.

(** The level of a group is the position of its parties' levels in their Kronecker basis. *)
Definition merged (dims : list nat) (P : list group) (i : label) : label :=
  map (fun g => position (levels g dims) (levels g i)) P.

(** The inverse of [merged]. *)
Definition unmerged (dims : list nat) (P : list group) : label -> label :=
  let bases := map (fun g => basis (levels g dims)) P in
  fun k => map (level_of (concat P) (flat_map (fun '(a, B) => nth a B []) (combine k bases))) (seq 0 (length dims)).

(** The same operator on the basis of [group_dims dims P], tabulated. *)
Definition regrouped (dims : list nat) (P : list group) (A : xmatrix) : xmatrix :=
  let grouped := group_dims dims P in
  let back := remember grouped (unmerged dims P) in
  tabulated grouped (fun k => let row := A (back k) in fun l => row (back l)).

(** ** Labels *)

Lemma length_group_dims dims P : length (group_dims dims P) = length P.
Proof. apply map_length. Qed.

Lemma size_app l m : size (l ++ m) = (size l * size m)%nat.
Proof. unfold size. induction l as [|d l IH]; cbn [app fold_right]; [|rewrite IH]; lia. Qed.

Lemma size_permutation l m : Permutation l m -> size l = size m.
Proof. unfold size. induction 1; cbn [fold_right]; (congruence || lia). Qed.

Lemma size_group_dims dims P : partition dims P -> size (group_dims dims P) = size dims.
Proof.
  intros [covers _]. transitivity (size (levels (concat P) dims)).
  - clear covers. induction P as [|g P IH]; [reflexivity|].
    unfold levels in *. cbn [concat]. now rewrite map_app, size_app, <- IH.
  - apply size_permutation. unfold levels. now rewrite covers, map_nth_seq.
Qed.

Lemma group_levels_in_basis dims P g i :
  partition dims P -> In g P -> In i (basis dims) -> In (levels g i) (basis (levels g dims)).
Proof. intros P_partition listed. apply levels_in_basis. intros p. now apply (partition_party P_partition). Qed.

Lemma merged_in_basis dims P i :
  partition dims P -> In i (basis dims) -> In (merged dims P i) (basis (group_dims dims P)).
Proof.
  intros P_partition listed. apply in_basis. generalize (fun g => group_levels_in_basis dims P g i P_partition).
  clear P_partition. induction P as [|g P IH]; intros inside; constructor; auto using position_lt with datatypes.
Qed.

Lemma unmerged_merged dims P i : partition dims P -> In i (basis dims) -> unmerged dims P (merged dims P i) = i.
Proof.
  intros P_partition listed. unfold unmerged. replace (flat_map _ _) with (levels (concat P) i).
  - rewrite <- (map_nth_seq i 0%nat) at 2. rewrite (length_label dims i listed). apply map_ext_in.
    intros p inside%in_seq. apply level_of_levels, (partition_parties P_partition). lia.
  - generalize (fun g => group_levels_in_basis dims P g i P_partition). clear P_partition.
    induction P as [|g P IH]; intros inside; [reflexivity|]. cbn [merged map combine flat_map concat].
    fold (merged dims P i). rewrite nth_position, <- IH by auto with datatypes. apply map_app.
Qed.

Lemma merged_permutation dims P :
  partition dims P -> Permutation (map (merged dims P) (basis dims)) (basis (group_dims dims P)).
Proof.
  intros P_partition. apply NoDup_Permutation_bis.
  - apply (NoDup_map_inv (unmerged dims P)). rewrite map_map, (map_ext_in _ (fun i => i)), map_id; [apply NoDup_basis|].
    intros i. now apply unmerged_merged.
  - now rewrite map_length, !length_basis, size_group_dims.
  - intros k (i & <- & listed)%in_map_iff. now apply merged_in_basis.
Qed.

Lemma merged_onto dims P k :
  partition dims P -> In k (basis (group_dims dims P)) -> exists i, merged dims P i = k /\ In i (basis dims).
Proof. intros P_partition listed. apply in_map_iff. now rewrite merged_permutation. Qed.

Lemma sum_merged dims P f :
  partition dims P -> sum (basis (group_dims dims P)) f = sum (basis dims) (fun i => f (merged dims P i)).
Proof. intros same%merged_permutation. now rewrite <- (sum_permutation _ _ f same), sum_map. Qed.

(** ** Operators *)

Lemma regrouped_merged dims P A i j : partition dims P -> In i (basis dims) -> In j (basis dims) ->
  regrouped dims P A (merged dims P i) (merged dims P j) = A i j.
Proof. intros. unfold regrouped. now rewrite tabulated_eq, remember_eq, !unmerged_merged. Qed.

Lemma identity_merged dims P i j : partition dims P -> In i (basis dims) -> In j (basis dims) ->
  identity (merged dims P i) (merged dims P j) = identity i j.
Proof.
  intros P_partition i_in j_in. destruct (list_eq_dec Nat.eq_dec i j) as [->|different].
  - now rewrite !identity_same.
  - rewrite !identity_other; [easy..|]. intros same%(f_equal (unmerged dims P)). now rewrite !unmerged_merged in same.
Qed.

Lemma regrouped_hermitian dims P A : partition dims P -> hermitian dims (values A) ->
  hermitian (group_dims dims P) (values (regrouped dims P A)).
Proof.
  intros P_partition HA k l (i & <- & i_in)%merged_onto (j & <- & j_in)%merged_onto; try assumption.
  unfold values. rewrite !regrouped_merged by assumption. now apply HA.
Qed.

Lemma regrouped_form dims P A b v : partition dims P ->
  form (group_dims dims P) (gap b (values (regrouped dims P A))) v
  = form dims (gap b (values A)) (fun i => v (merged dims P i)).
Proof.
  intros P_partition. apply (f_equal Re). unfold braket. rewrite sum_merged by assumption.
  apply sum_ext. intros i i_in. rewrite sum_merged by assumption. apply sum_ext. intros j j_in.
  unfold gap, blend, values. now rewrite identity_merged, regrouped_merged.
Qed.

(** ** Product vectors *)

Lemma tensor_merged dims P ket i : tensor (group_dims dims P) ket (merged dims P i) =
  prod (seq 0 (length P)) (fun n => ket n (position (levels (nth n P []) dims) (levels (nth n P []) i))).
Proof.
  unfold tensor. rewrite length_group_dims. apply prod_ext. intros n _. f_equal.
  exact (map_nth (fun g => position (levels g dims) (levels g i)) P [] n).
Qed.

Lemma product_merged dims P psi : partition dims P -> product dims P psi <->
  exists ket, forall i, In i (basis dims) -> psi i = tensor (group_dims dims P) ket (merged dims P i).
Proof.
  intros P_partition. split; intros [ket equal].
  - exists (fun n a => ket (nth n P []) (nth a (basis (levels (nth n P []) dims)) [])). intros i listed.
    rewrite tensor_merged, equal by assumption. rewrite <- (map_nth_seq P []) at 1. rewrite prod_map.
    apply prod_ext. intros n inside%in_seq. rewrite nth_position; [reflexivity|].
    apply (group_levels_in_basis dims P); [assumption|apply nth_In; lia|assumption].
  - eapply product_ext; [|intros i listed; symmetry; rewrite (equal i listed); apply tensor_merged].
    apply product_of_factors. intros n inside%in_seq. set (g := nth n P []).
    apply (product_local dims P g g (fun l => ket n (position (levels g dims) l)));
      [assumption|apply nth_In; lia|apply incl_refl].
Qed.

Lemma products_merged dims P parts : partition dims P -> Forall (product dims P) parts ->
  exists kets, forall i, In i (basis dims) -> sum parts (fun part => part i)
    = sum (seq 0 (length parts)) (fun r => tensor (group_dims dims P) (kets r) (merged dims P i)).
Proof.
  intros P_partition. induction 1 as [|part parts first _ [kets later]]; [now exists (fun _ _ _ => 0)|].
  apply product_merged in first as [ket first]; [|assumption].
  exists (fun r => match r with O => ket | S r => kets r end). intros i listed.
  cbn [length seq sum]. now rewrite <- seq_shift, sum_map, first, later.
Qed.

(** ** Bounds *)

Lemma block_positive_pred k dims W : block_positive (S k) dims W -> block_positive k dims W.
Proof.
  intros above kets. destruct dims as [|d dims].
  - (* With no parties, every tensor is the number 1. *)
    specialize (above kets). unfold form, braket, tensor in *. rewrite !sum_basis_nil in *.
    cbn [length seq prod] in above |- *. change (0%nat :: seq 1 k) with (seq 0 (S k)) in above.
    rewrite sum_real, rsum_const, seq_length in *. rewrite S_INR in above. pose proof (pos_INR k) as k_pos. parts.
    assert (entry_pos : 0 <= fst (W [] [])) by nra. nra.
  - (* One more term, which is zero. *)
    specialize (above (fun r => match r with O => fun _ _ => 0 | S r => kets r end)).
    erewrite form_ext; [exact above|easy|]. intros i _. cbn [seq sum]. rewrite <- seq_shift, sum_map.
    unfold tensor at 2. cbn [length seq prod]. ring.
Qed.

Lemma block_positive_fewer k n dims W : (n <= k)%nat -> block_positive k dims W -> block_positive n dims W.
Proof. induction 1; auto using block_positive_pred. Qed.

Theorem regrouped_bound k dims P A b : partition dims P ->
  block_positive k (group_dims dims P) (gap b (values (regrouped dims P A))) ->
  forall psi, sum_of_products dims P k psi -> 0 <= form dims (gap b (values A)) psi.
Proof.
  intros P_partition above psi (parts & few & products & equal).
  destruct (products_merged dims P parts P_partition products) as [kets tensors].
  pose proof (block_positive_fewer _ _ _ _ few above kets) as bound. rewrite regrouped_form in bound by assumption.
  erewrite form_ext; [exact bound|easy|]. intros i listed. now rewrite equal, tensors.
Qed.

Theorem regrouped_block_positive k dims P A b : partition dims P ->
  block_positive k (group_dims dims P) (gap b (values (regrouped dims P A))) ->
  block_positive k dims (gap b (values A)).
Proof.
  intros P_partition above kets. apply (regrouped_bound k dims P A b P_partition above).
  exists (map (fun r => tensor dims (kets r)) (seq 0 k)). repeat split.
  - now rewrite map_length, seq_length.
  - apply Forall_map, Forall_forall. intros r _. now apply tensor_product.
  - intros. now rewrite sum_map.
Qed.
