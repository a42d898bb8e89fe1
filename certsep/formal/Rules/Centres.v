(** The lead's ket at the centre of a leaf (Lemma 3): it overlaps each ket of the leaf, and is not much longer. *)

From Certsep Require Export Charts.

(** The ket with the real coordinates xs along these directions. *)
Definition spanned (xs : list R) (along : list direction) (level : nat) : C :=
  sum (combine xs along) (fun '(x, a) => if (fst a =? level)%nat then RtoC x * gvalue (snd a) else 0)%C.

Definition centre_ket (d pick : nat) (lead : box) : nat -> C := spanned (1 :: map centre_of lead) (directions d pick).

(** No centre has a greater squared length. *)
Definition longest_centre (d : nat) : R := INR d * INR (2 * d) ^ 2.

Lemma in_directions d pick a : (pick < d)%nat -> In a (directions d pick) ->
  (fst a < d)%nat /\ (snd a = gone \/ snd a = gi).
Proof. intros inside [<-|(level & listed%other_levels_lt & [<-|[<-|[]]])%in_flat_map]; auto. Qed.

Lemma centre_expands d pick lead : (pick < d)%nat ->
  expands d (centre_ket d pick lead) (1 :: map centre_of lead) (directions d pick).
Proof.
  intros inside g. unfold centre_ket, spanned. rewrite (sum_ext _ _ _ (fun level _ => sum_mul_r _ _ _)), sum_swap.
  apply sum_ext. intros [x a] [listed _]%in_combine_r%in_directions; [|assumption].
  rewrite (sum_single _ _ (fst a)), Nat.eqb_refl; [ring|apply seq_NoDup|apply in_seq; lia|].
  intros level _ other. destruct (Nat.eqb_spec (fst a) level); [congruence|ring].
Qed.

(** The fixed coordinate gives 1, and no axis takes anything away. *)
Lemma centre_overlaps d pick lead z : in_chart d pick z -> Forall proper lead ->
  Forall2 contains lead (axes_of (coordinates d pick z)) ->
  1 <= Re (sum (seq 0 d) (fun level => Cconj (centre_ket d pick lead level) * z level)%C).
Proof.
  intros (inside & one & _) lead_proper in_lead.
  rewrite (expands_conjugate _ _ _ _ _ (centre_expands d pick lead inside)).
  set (along (a : nat * gaussian) := Re (Cconj (gvalue (snd a)) * z (fst a))%C).
  assert (axes : axes_of (coordinates d pick z) = map along (axis_directions d pick)).
  { clear. unfold axes_of, coordinates, axis_directions. induction (other_levels d pick) as [|level levels IH]; [easy|].
    cbn [map flat_map app]. rewrite IH. unfold along. gaussian_parts. f_equal; [ring|f_equal; ring]. }
  unfold directions. rewrite weighted_cons.
  enough (rest : 0 <= weighted (map centre_of lead) (map along (axis_directions d pick)) (fun x => x)).
  { rewrite weighted_map in rest. revert rest. unfold along, direction. cbn [fst snd].
    rewrite one. gaussian_parts. lra. }
  rewrite <- axes. clear axes. induction in_lead as [|i x lead xs here _ IH]; [now right|].
  apply Forall_cons_iff in lead_proper as [i_proper later%IH]. cbn [map]. rewrite weighted_cons.
  pose proof (centre_agrees i x i_proper here). lra.
Qed.

Lemma spanned_bounded xs along level : in_cube xs -> (forall a, In a along -> snd a = gone \/ snd a = gi) ->
  abs1 (spanned xs along level) <= INR (length xs).
Proof.
  unfold spanned, abs1. intros cube. revert along. induction cube as [|x xs small _ IH]; intros along phases.
  - simpl. split_Rabs; lra.
  - cbn [length]. rewrite S_INR.
    destruct along as [|a along]; [pose proof (pos_INR (length xs)); simpl; split_Rabs; lra|].
    specialize (IH along (fun b later => phases b (or_intror later))). cbn [combine sum].
    set (rest := sum _ _) in *. clearbody rest.
    destruct (fst a =? level)%nat, (phases a (or_introl eq_refl)) as [phase|phase];
      rewrite ?phase; gaussian_parts; split_Rabs; lra.
Qed.

Lemma centre_short d pick lead : (pick < d)%nat -> Forall proper lead -> (length lead < 2 * d)%nat ->
  rsum (seq 0 d) (fun level => abs2 (centre_ket d pick lead level)) <= longest_centre d.
Proof.
  intros inside lead_proper few. unfold longest_centre. rewrite <- (seq_length d 0) at 2. rewrite <- rsum_const.
  apply rsum_le. intros level _. assert (small : abs1 (centre_ket d pick lead level) <= INR (2 * d)).
  { eapply Rle_trans; [apply spanned_bounded|apply le_INR].
    - constructor; [lra|]. apply Forall_map. revert lead_proper. apply Forall_impl, centre_bounded.
    - now intros a [_ phase]%in_directions.
    - cbn [length]. now rewrite map_length. }
  revert small. generalize (INR (2 * d)), (centre_ket d pick lead level). clear.
  unfold abs1, abs2. intros. split_Rabs; nra.
Qed.

Lemma chart_length d pick z : in_chart d pick z -> 1 <= rsum (seq 0 d) (fun level => abs2 (z level)) <= INR d.
Proof.
  intros (inside & one & small). split.
  - eapply Rle_trans; [|apply (term_le_rsum _ _ pick); [intros; apply abs2_pos|apply in_seq; lia]].
    cbv beta. rewrite one. unfold abs2. parts. lra.
  - eapply Rle_trans; [apply (rsum_le _ _ (fun _ => 1))|rewrite rsum_const, seq_length; lra].
    intros level listed%in_seq. apply small. lia.
Qed.

(** ** With the same vector on the other parties *)

Lemma overlap_joined d dims c z v : Re (braket (d :: dims) (joined c v) identity (joined z v)) =
  Re (sum (seq 0 d) (fun level => Cconj (c level) * z level)%C) * norm2 dims v.
Proof.
  rewrite braket_identity, sum_basis_cons, !Re_sum, rsum_mul_r. apply rsum_ext. intros level _.
  unfold norm2. rewrite Re_sum, rsum_mul_l. apply rsum_ext. intros i _. unfold joined, abs2. cbn [hd tl]. parts. ring.
Qed.

Lemma norm2_joined d dims z v :
  norm2 (d :: dims) (joined z v) = rsum (seq 0 d) (fun level => abs2 (z level)) * norm2 dims v.
Proof.
  rewrite <- form_identity. unfold form. rewrite overlap_joined, Re_sum. f_equal.
  apply rsum_ext. intros. unfold abs2. parts. ring.
Qed.

Theorem centre_near d dims pick lead z v : in_chart d pick z -> Forall proper lead ->
  Forall2 contains lead (axes_of (coordinates d pick z)) ->
  let psi := joined z v in let phi := joined (centre_ket d pick lead) v in
  / INR d * norm2 (d :: dims) psi <= Re (braket (d :: dims) phi identity psi) /\
  norm2 (d :: dims) phi <= longest_centre d * norm2 (d :: dims) psi.
Proof.
  intros normal lead_proper in_lead. cbv zeta. rewrite overlap_joined, !norm2_joined, <- !Rmult_assoc.
  destruct (chart_length _ _ _ normal) as [long short]. pose proof (proj1 normal) as inside.
  split; (apply Rmult_le_compat_r; [apply norm2_pos|]).
  - eapply Rle_trans; [|now apply centre_overlaps]. rewrite <- (Rinv_l (INR d)) by lra.
    apply Rmult_le_compat_l; [apply Rlt_le, Rinv_0_lt_compat; lra|assumption].
  - apply Forall2_length in in_lead. rewrite length_axes, length_coordinates in in_lead by assumption.
    eapply Rle_trans; [apply centre_short; assumption || lia|]. rewrite <- (Rmult_1_r (longest_centre d)) at 1.
    apply Rmult_le_compat_l; [apply Rmult_le_pos; auto using pos_INR, pow2_ge_0|assumption].
Qed.
