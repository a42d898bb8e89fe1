(** Lemma 2: the closed ball around the identity. [TraceBound.v] has the inequality that it rests on, and
    [Duality.v] the separation from the cone. *)

From Certsep Require Export Context.
From Certsep Require Import Regroup Tensors TraceBound Duality.

(** The least number of groups in a partition of the list. *)
Definition fewest_groups (Ps : list (list group)) : nat :=
  fold_right (fun P => Nat.min (length P)) (length (hd [] Ps)) Ps.

(** Decide sqrt n + r <= t 2^(1 - g/2), by squaring twice. *)
Definition in_ball (g : nat) (t n r : Q) : bool :=
  let s := (t * t * 4 / inject_Z (2 ^ Z.of_nat g) - n - r * r)%Q in
  qle 0 s && qle (4 * n * (r * r)) (s * s).

(** ** Soundness *)

(** With every party apart. No block-positive W separates tI + Delta from the cone, by the bound on |W|. *)
Theorem ball_apart dims t Delta : (2 <= length dims)%nat -> hermitian dims Delta -> 0 <= t ->
  2 ^ length dims / 4 * inner dims Delta Delta <= t * t -> cone dims (factored dims) (blend t identity 1 Delta).
Proof.
  intros several HD t_pos small. apply product_duality; [auto using hermitian_blend, hermitian_identity|].
  intros W HW above. pose proof (positive_trace _ _ above) as trace_pos.
  pose proof (trace_bound dims W several HW above) as bound. unfold norm_within in bound.
  rewrite inner_blend_r, <- (mean_inner _ W identity), mean_sym, mean_identity by apply hermitian_identity.
  rewrite (trace_real _ _ HW) in bound. set (tau := Re (trace dims W)) in *.
  replace (abs2 tau) with (tau * tau) in bound by (unfold abs2; simpl; ring).
  assert (lengths : norm dims W * norm dims Delta <= t * tau).
  { unfold norm. rewrite <- sqrt_mult by apply inner_pos. apply sqrt_le_square; [nra|].
    apply (Rmult_le_compat_r _ _ _ (inner_pos dims Delta)) in bound.
    apply (Rmult_le_compat_r (tau * tau)) in small; [lra|nra]. }
  pose proof (inner_le dims W Delta) as schwarz. revert schwarz. split_Rabs; lra.
Qed.

Lemma merged_cone dims P X : partition dims P -> cone (group_dims dims P) (factored (group_dims dims P)) X ->
  cone dims (product dims P) (fun i j => X (merged dims P i) (merged dims P j)).
Proof.
  intros P_partition. apply cone_relabel; [intros; now apply merged_in_basis|]. intros psi (z & ket & equal).
  apply (cone_multiple _ _ z (fun i => psi (merged dims P i))
                         (fun i => tensor (group_dims dims P) ket (merged dims P i))).
  - apply product_merged; eauto.
  - intros i listed. now apply equal, merged_in_basis.
Qed.

(** For any partition, by making each of its groups one party. *)
Theorem ball_grouped dims P t Delta : partition dims P -> (2 <= length P)%nat -> hermitian dims Delta -> 0 <= t ->
  2 ^ length P / 4 * inner dims Delta Delta <= t * t -> cone dims (product dims P) (blend t identity 1 Delta).
Proof.
  intros P_partition several HD t_pos small. set (grouped k l := Delta (unmerged dims P k) (unmerged dims P l)).
  assert (same : agree dims (fun i j => grouped (merged dims P i) (merged dims P j)) Delta).
  { intros i j i_in j_in. unfold grouped. now rewrite !unmerged_merged. }
  assert (same_norm : inner (group_dims dims P) grouped grouped = inner dims Delta Delta).
  { apply (f_equal Re). rewrite sum_merged by assumption. apply sum_ext. intros i i_in.
    rewrite sum_merged by assumption. apply sum_ext. intros j j_in. now rewrite same. }
  eapply cone_ext.
  - apply (merged_cone _ _ (blend t identity 1 grouped) P_partition), ball_apart;
      rewrite ?length_group_dims, ?same_norm; auto.
    intros ? ? (i & <- & i_in)%merged_onto (j & <- & j_in)%merged_onto; try assumption. rewrite !same; auto.
  - intros i j i_in j_in. unfold blend. now rewrite identity_merged, same.
Qed.

Lemma fewest_groups_attained Ps : Ps <> [] -> exists P, In P Ps /\ length P = fewest_groups Ps.
Proof.
  destruct Ps as [|first others]; [easy|]. intros _. unfold fewest_groups. cbn [hd].
  enough (general : forall l, exists P, In P (first :: l) /\
                      length P = fold_right (fun P => Nat.min (length P)) (length first) l).
  { destruct (general (first :: others)) as (P & [<-|listed] & least); eauto with datatypes. }
  induction l as [|next l (P & listed & least)]; cbn [fold_right]; [eauto with datatypes|].
  rewrite <- least. apply Nat.min_case; [exists next|exists P]; simpl in *; tauto.
Qed.

Lemma in_ball_sound g t (n r : Q) root x : in_ball g t n r = true -> Q2R n = root * root -> 0 <= x <= root + r ->
  2 ^ g / 4 * (x * x) <= t * t.
Proof.
  intros [s_pos cross]%andb_prop squared near. compared s_pos. compared cross.
  rewrite <- pow_IZR, squared, (Q2R_Z 4 : Q2R 4 = 4) in *. pose proof (pow_lt 2 g Rlt_0_2) as power_pos.
  set (limit := t * t * 4 / 2 ^ g) in *. replace (t * t) with (2 ^ g / 4 * limit) by (unfold limit; field; lra).
  apply Rmult_le_compat_l; [lra|].
  assert (2 * root * r <= limit - root * root - r * r) by (apply Rsqr_incr_0_var; unfold Rsqr; lra). nra.
Qed.

Lemma product_allowed c P psi : well_formed c -> In P (partitions c) -> product (dims_of c) P psi ->
  allowed (parties c) psi.
Proof.
  intros formed listed is_product. apply (allowed_listed c formed). exists P. split; [assumption|].
  exists [psi]. split; [exact (rank_pos c formed)|]. split; [auto|]. intros. symmetry. apply Cplus_0_r.
Qed.

(** The ball rule, for M = t I + the terms. *)
Theorem ball_sound c (t : Q) terms M X r : well_formed c -> 0 <= t -> cone (dims_of c) (allowed (parties c)) terms ->
  values M = blend t identity 1 terms ->
  in_ball (fewest_groups (partitions c)) t (squared_distance (dims_of c) X M) r = true ->
  forall Y, hermitian (dims_of c) Y -> distance (dims_of c) (values X) Y <= r ->
    cone (dims_of c) (allowed (parties c)) Y.
Proof.
  intros formed t_pos inside mixed_from covered Y HY near.
  destruct (fewest_groups_attained _ (some_partition c formed)) as (P & listed & fewest).
  destruct (true_partitions c formed P listed) as [P_partition several].
  assert (rest : cone (dims_of c) (product (dims_of c) P) (blend t identity 1 (blend 1 Y (-1) (values M)))).
  { apply ball_grouped; try assumption.
    - rewrite mixed_from. eauto using hermitian_blend, hermitian_identity, cone_hermitian.
    - rewrite fewest, <- norm_squared, <- distance_norm.
      apply (in_ball_sound _ _ _ _ _ _ covered (Q2R_squared_distance _ _ _)). split; [apply distance_pos|].
      pose proof (distance_triangle (dims_of c) Y (values X) (values M)). rewrite distance_sym in near. lra. }
  apply (cone_weaken _ _ _ _ (fun psi => product_allowed c P psi formed listed)) in rest.
  apply (cone_ext _ _ _ _ (cone_add _ _ _ _ inside rest)).
  intros i j _ _. rewrite mixed_from. unfold blend. complex_ring.
Qed.

Lemma identity_product_cone dims P : partition dims P -> cone dims (product dims P) identity.
Proof.
  intros P_partition. apply (cone_ext _ _ _ _ (merged_cone _ _ _ P_partition (identity_cone _))).
  intros i j i_in j_in. now apply identity_merged.
Qed.
