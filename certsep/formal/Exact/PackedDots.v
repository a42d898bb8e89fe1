(** The dot products of each of some integer vectors with each of some others.

    Two vectors v and v' are packed into the one vector v + 2^w v'. If w is large enough, its dot product with u holds
    both u.v and u.v', which a shift separates. After a few packings, one long multiplication does the work of many. *)

From Certsep Require Export Numbers.
Local Open Scope Z_scope.

Fixpoint dot_onto (total : Z) (u v : list Z) : Z :=
  match u, v with
  | a :: u, b :: v => dot_onto (if a =? 0 then total else total + a * b) u v
  | _, _ => total
  end.

Definition zdot (u v : list Z) : Z := dot_onto 0 u v.

(** v + 2^width v', where the shorter is filled with zeros. *)
Fixpoint packed (width : Z) (v v' : list Z) {struct v'} : list Z :=
  match v' with [] => v | b :: rest => hd 0 v + Z.shiftl b width :: packed width (tl v) rest end.

Fixpoint packed_in_pairs (width : Z) (vs : list (list Z)) : list (list Z) :=
  match vs with v :: v' :: rest => packed width v v' :: packed_in_pairs width rest | _ => vs end.

(** From the dot products with the packed pairs of [vs], those with [vs]. [half] is 2^(width - 1). *)
Fixpoint unpacked (width half : Z) (vs : list (list Z)) (dots : list Z) : list Z :=
  match vs, dots with
  | _ :: _ :: rest, both :: later =>
      let high := Z.shiftr (both + half) width in both - Z.shiftl high width :: high :: unpacked width half rest later
  | _, _ => dots
  end.

(** The dot products with [vs], as a function of u. Each must be below 2^(width - 1) in absolute value. *)
Fixpoint dots_with (packings : nat) (width : Z) (vs : list (list Z)) : list Z -> list Z :=
  match packings, vs with
  | S packings, _ :: _ :: _ =>
      let half := Z.shiftl 1 (width - 1) in
      let with_pairs := dots_with packings (width + width) (packed_in_pairs width vs) in
      fun u => unpacked width half vs (with_pairs u)
  | _, _ => fun u => map (zdot u) vs
  end.

Definition weight (v : list Z) : Z := fold_left (fun total a => total + Z.abs a) v 0.
Definition heaviest (vs : list (list Z)) : Z := fold_right (fun v most => Z.max (weight v) most) 1 vs.

(** Six packings put 64 vectors in one. More would gain little, and short vectors are not worth packing. *)
Definition all_dots (us vs : list (list Z)) : list (list Z) :=
  let packings := if (length (hd [] us) <=? 4)%nat then 0%nat else 6%nat in
  map (dots_with packings (Z.log2 (heaviest us * heaviest vs) + 2) vs) us.

Lemma dot_onto_total u : forall v total, dot_onto total u v = total + zdot u v.
Proof.
  unfold zdot. induction u as [|a u IH]; intros [|b v] total; cbn [dot_onto]; try ring.
  rewrite IH, (IH v (if a =? 0 then 0 else _)). destruct (a =? 0); ring.
Qed.

Lemma zdot_nil u : zdot u [] = 0.
Proof. now destruct u. Qed.

Lemma zdot_cons a u v : zdot (a :: u) v = a * hd 0 v + zdot u (tl v).
Proof.
  destruct v as [|b v]; cbn [hd tl]; [rewrite !zdot_nil; ring|].
  unfold zdot at 1. cbn [dot_onto]. rewrite dot_onto_total. destruct (Z.eqb_spec a 0) as [->|]; ring.
Qed.

Lemma zdot_packed width u : 0 <= width -> forall v v', zdot u (packed width v v') = zdot u v + zdot u v' * 2 ^ width.
Proof.
  intros width_pos. induction u as [|a u IH]; intros v v'; [reflexivity|].
  destruct v' as [|b v']; cbn [packed]; [rewrite zdot_nil; ring|].
  rewrite !zdot_cons. cbn [hd tl]. rewrite IH, Z.shiftl_mul_pow2 by assumption. ring.
Qed.

Lemma pairs_induction {T} (P : list T -> Prop) :
  P [] -> (forall a, P [a]) -> (forall a b l, P l -> P (a :: b :: l)) -> forall l, P l.
Proof. intros none one two. fix IH 1. intros [|a [|b l]]; [apply none|apply one|apply two, IH]. Qed.

Section Unpacking.
  Variable u : list Z.

  Definition fits_in (width : Z) (v : list Z) : Prop := Z.abs (zdot u v) < 2 ^ (width - 1).

  Lemma twice_half width : 0 < width -> 2 ^ width = 2 * 2 ^ (width - 1).
  Proof. intros width_pos. rewrite <- Z.pow_succ_r by lia. f_equal. lia. Qed.

  Lemma pairs_fit width vs :
    0 < width -> Forall (fits_in width) vs -> Forall (fits_in (width + width)) (packed_in_pairs width vs).
  Proof.
    intros width_pos. pose proof (twice_half width width_pos) as twice. unfold fits_in.
    replace (width + width - 1) with (width - 1 + width) by ring. rewrite Z.pow_add_r, twice by lia.
    induction vs as [|v|v v' vs IH] using pairs_induction; cbn [packed_in_pairs]; rewrite ?Forall_cons_iff.
    - constructor.
    - intros [small _]. split; [nia|constructor].
    - intros (small & small' & rest%IH). split; [|assumption]. rewrite zdot_packed, twice by lia. nia.
  Qed.

  Lemma unpacked_pairs width vs : 0 < width -> Forall (fits_in width) vs ->
    unpacked width (2 ^ (width - 1)) vs (map (zdot u) (packed_in_pairs width vs)) = map (zdot u) vs.
  Proof.
    intros width_pos. induction vs as [|v|v v' vs IH] using pairs_induction; try reflexivity.
    rewrite !Forall_cons_iff. intros (small & _ & rest%IH). cbn [packed_in_pairs map unpacked].
    rewrite rest, Z.shiftl_mul_pow2, Z.shiftr_div_pow2, zdot_packed by lia.
    rewrite <- (Z.div_unique_pos _ _ (zdot u v') (zdot u v + 2 ^ (width - 1))); [f_equal; ring| |ring].
    rewrite (twice_half width) by assumption. unfold fits_in in small. lia.
  Qed.

  Lemma dots_with_eq packings : forall width vs,
    0 < width -> Forall (fits_in width) vs -> dots_with packings width vs u = map (zdot u) vs.
  Proof.
    induction packings as [|packings IH]; intros width [|v [|v' vs]] width_pos small; try reflexivity.
    cbn [dots_with]. rewrite Z.shiftl_1_l, IH; [now apply unpacked_pairs|lia|now apply pairs_fit].
  Qed.
End Unpacking.

Lemma weight_cons a v : weight (a :: v) = Z.abs a + weight v.
Proof.
  unfold weight. cbn [fold_left]. rewrite (Z.add_comm 0). generalize 0.
  induction v as [|b v IH]; intros start; cbn [fold_left]; [reflexivity|]. now rewrite <- IH, Z.add_assoc.
Qed.

Lemma weight_pos v : 0 <= weight v.
Proof. induction v as [|a v IH]; [reflexivity|]. rewrite weight_cons. lia. Qed.

Lemma zdot_le_weights u : forall v, Z.abs (zdot u v) <= weight u * weight v.
Proof.
  induction u as [|a u IH]; [reflexivity|]. intros [|b v]; [now rewrite zdot_nil, Z.mul_0_r|].
  rewrite zdot_cons, !weight_cons, Z.abs_triangle, Z.abs_mul. cbn [hd tl]. specialize (IH v).
  pose proof (Z.mul_nonneg_nonneg _ _ (Z.abs_nonneg a) (weight_pos v)).
  pose proof (Z.mul_nonneg_nonneg _ _ (weight_pos u) (Z.abs_nonneg b)). lia.
Qed.

Lemma heaviest_bounds vs v : In v vs -> 0 <= weight v <= heaviest vs /\ 0 < heaviest vs.
Proof.
  assert (at_least_one : forall l, 0 < heaviest l) by (unfold heaviest; induction l; cbn [fold_right]; lia).
  intros listed. repeat split; [apply weight_pos| |apply at_least_one]. unfold heaviest.
  induction vs as [|first vs IH]; [easy|]. destruct listed as [->|later%IH]; cbn [fold_right]; lia.
Qed.

Theorem all_dots_eq us vs : all_dots us vs = map (fun u => map (zdot u) vs) us.
Proof.
  apply map_ext_in. intros u [u_light u_pos]%heaviest_bounds. set (most := heaviest us * heaviest vs).
  pose proof (Z.log2_nonneg most). apply dots_with_eq; [lia|].
  apply Forall_forall. intros v [v_light v_pos]%heaviest_bounds. unfold fits_in.
  replace (Z.log2 most + 2 - 1) with (Z.succ (Z.log2 most)) by ring.
  apply Z.le_lt_trans with most; [|now apply Z.log2_spec, Z.mul_pos_pos].
  rewrite zdot_le_weights. apply Z.mul_le_mono_nonneg; lia.
Qed.
