(** Lemma 1, for bounds: a proof for each partition bounds the mean value on every separable state. *)

From Certsep Require Export Context.
From Certsep Require Import Regroup Squares Boxes Realignment Filters Fidelity Planes Projector Wedge.

(** Each kind of proof, with the first version of the format that has it. *)
Definition rules : Type := list (string * nat * bound_rule).

Definition by_kind (version : nat) (known : rules) : bound_rule := fun k dims A b j =>
  match find (fun '(kind, _, _) => is (field j "kind") kind) known with
  | Some (_, since, rule) =>
      require (since <=? version)%nat "this kind of proof needs a later version" ;; rule k dims A b j
  | None => Refused "a proof has an unknown kind"
  end.

Definition unfiltered : rules :=
  [("boxes", 1, check_boxes); ("squares", 1, check_squares); ("realignment", 2, check_realignment);
   ("fidelity", 2, check_fidelity); ("planes", 2, check_planes); ("projector", 2, check_projector);
   ("wedge", 2, check_wedge)]%string%nat.

Definition any_rule (version : nat) : bound_rule :=
  by_kind version (("filtered"%string, 2%nat, check_filters (by_kind version unfiltered)) :: unfiltered).

Lemma by_kind_sound version known : Forall (fun listed => sound_rule (snd listed)) known ->
  sound_rule (by_kind version known).
Proof.
  intros all k dims A b j HA H. unfold by_kind in H.
  destruct (find _ known) as [[[kind since] rule]|] eqn:chosen; [|discriminate]. skip H.
  apply find_some in chosen as [listed _]. rewrite Forall_forall in all. exact (all _ listed k dims A b j HA H).
Qed.

Lemma unfiltered_sound : Forall (fun listed => sound_rule (snd listed)) unfiltered.
Proof.
  repeat apply Forall_cons; [..|apply Forall_nil]; cbn [snd].
  - exact boxes_sound.
  - exact squares_sound.
  - exact realignment_sound.
  - exact fidelity_sound.
  - exact planes_sound.
  - exact projector_sound.
  - exact wedge_sound.
Qed.

Lemma any_rule_sound version : sound_rule (any_rule version).
Proof.
  apply by_kind_sound, Forall_cons, unfiltered_sound. apply filters_sound, by_kind_sound, unfiltered_sound.
Qed.

(** Read the keys `bound` and `proofs` of a witness. The question says what A is, and what other keys there are. *)
Definition proved_bound (c : context) (A : xmatrix) (witness : json) : result Q :=
  b <- number (field witness "bound") "the witness's bound" ;;
  proofs <- one_each (field witness "proofs") "proofs (one a partition)" (partitions c) ;;
  each proofs (fun '(P, proof) =>
    any_rule (version c) (rank c) (group_dims (dims_of c) P) (regrouped (dims_of c) P A) b proof) ;;
  Ok b.

Theorem proved_bound_sound c A witness b : well_formed c -> hermitian (dims_of c) (values A) ->
  proved_bound c A witness = Ok b -> forall sigma, separable (parties c) sigma -> mean (dims_of c) (values A) sigma <= b.
Proof.
  intros formed HA H sigma [normal inside].
  step H as bound _. step H as proofs listed%one_each_ok. step H as [] passed. injection H as ->.
  apply (cone_mean _ _ (gap b (values A))) in inside.
  - unfold gap in inside. rewrite mean_blend_l, mean_identity, normal in inside. unfold dims_of. simpl in inside. lra.
  - intros psi (P & P_in & psi_sum)%(allowed_listed c formed).
    destruct (true_partitions c formed P P_in) as [P_partition _].
    rewrite <- listed in P_in. apply in_map_iff in P_in as ([P' proof] & same & paired). cbn [fst] in same. subst P'.
    apply (regrouped_bound (rank c) _ P); try assumption.
    apply (any_rule_sound (version c) _ _ _ _ proof); [now apply regrouped_hermitian|].
    exact (each_ok _ _ _ passed _ paired).
Qed.
