(** Lemma 3: if every chart has a complete tree whose leaves all pass, W is block-positive. *)

From Certsep Require Export Context.
From Certsep Require Import Regroup Partitions Descent Leaves Centres.

Definition max_test_matrices : Z := 2 ^ 20.

(** The lead has two controls an axis, and the other branched groups have three. *)
Definition test_matrices (lead : nat) (others : list nat) : Z :=
  4 ^ Z.of_nat (lead - 1) * 9 ^ Z.of_nat (coordinate_count others).

(** W in a chart. The lead has dimension d, and the later groups have dimensions [rest]. *)
Definition in_coordinates (d : nat) (rest : list nat) (W : gmatrix) (chart : label) : bilinear :=
  let along := directions d (hd 0%nat chart) in
  map (fun b => map (fun a => pruned (charted rest (tl chart) (between a b W))) along) along.

Definition check_charts (d : nat) (others : list nat) (free : nat) (W : gmatrix) (trees : json) : result unit :=
  check_trees (basis (d :: others)) (coordinate_count (d :: others))
    (fun chart => positive_leaf (2 * (d - 1)) (size [free]) (in_coordinates d (others ++ [free]) W chart)) trees.

(** With the groups in the proof's order. *)
Definition check_ordered (dims : list nat) (W : gmatrix) (trees : json) : result unit :=
  match dims with
  | d :: (_ :: _) as rest =>
      let others := removelast rest in
      require (forallb (Nat.ltb 0) (d :: others)) "a group has no levels" ;;
      require (test_matrices d others <=? max_test_matrices)%Z "a leaf has more than 2^20 test matrices" ;;
      check_charts d others (last rest 0%nat) W trees
  | _ => Refused "boxes need two groups or more"
  end.

Definition check_boxes : bound_rule := fun k dims A b j =>
  require (k =? 1)%nat "a proof of kind boxes does not apply to a Schmidt number" ;;
  fields j "a boxes proof" ["kind"; "order"; "trees"] [] ;;
  order <- read_order (field j "order") dims ;;
  let ordered := group_dims dims order in
  check_ordered ordered (cleared ordered (xgap b (regrouped dims order A))) (field j "trees").

Section Sound.
  Variables (d : nat) (others : list nat) (free : nat) (W : gmatrix) (trees : json).
  Let rest := others ++ [free].
  Hypotheses (d_pos : (0 < d)%nat) (others_pos : Forall (lt 0) others).
  Hypothesis passed : check_charts d others free W trees = Ok tt.

  (** A product vector lies in a leaf. With the lead's ket on one side replaced by the centre, W is not negative. *)
  Lemma in_some_leaf pick z ket (factor : C) : in_chart d pick z ->
    let v := (fun i => factor * tensor rest ket i)%C in
    exists lead, Forall proper lead /\ Forall2 contains lead (axes_of (coordinates d pick z)) /\
      0 <= Re (braket (d :: rest) (joined (centre_ket d pick lead) v) (gvalues W) (joined z v)).
  Proof.
    intros normal v. pose proof (proj1 normal) as inside.
    destruct (charted_product others free ket factor others_pos)
      as (chart & zs & beta & listed & count & discs & free_size & same).
    destruct (check_trees_sound _ _ _ _ passed (pick :: chart)) as (leaves & good & covered).
    { apply in_basis_cons. now exists pick, chart. }
    destruct (covered (coordinates d pick z ++ zs)) as (leaf & [leaf_proper positive]%good & found).
    { now rewrite app_length, length_coordinates, count. }
    { apply Forall_app. split; [now apply coordinates_in_discs|assumption]. }
    rewrite axes_of_app in found. apply Forall2_app_inv_r in found as (lead & later & in_lead & in_later & ->).
    exists lead. split; [now apply Forall_app in leaf_proper|]. split; [assumption|].
    rewrite <- (length_coordinates d pick z inside), <- length_axes, <- (Forall2_length _ _ _ in_lead) in positive.
    pose proof (positive_leaf_sound _ _ _ _ _ _ beta positive leaf_proper in_lead in_later free_size) as above.
    rewrite (braket_expands _ _ _ _ _ _ _ _ _ (centre_expands d pick lead inside) (chart_expands d pick z normal)).
    apply (Rmult_le_reg_l 2); [lra|]. rewrite Rmult_0_r. eapply Rle_trans; [exact above|right].
    unfold in_coordinates. rewrite weighted_map, <- weighted_scale. apply weighted_ext. intros b.
    rewrite weighted_map, <- weighted_scale. apply weighted_ext. intros a. rewrite pform_pruned. apply same.
  Qed.

  (** A ket of the lead, beside a multiple of a product vector. *)
  Let separated (psi : vector) : Prop := exists pick z ket (factor : C), in_chart d pick z /\
    forall i, In i (basis (d :: rest)) -> psi i = joined z (fun r => factor * tensor rest ket r)%C i.

  Lemma joined_separated y ket (factor : C) psi :
    (forall i, In i (basis (d :: rest)) -> psi i = joined y (fun r => factor * tensor rest ket r)%C i) -> separated psi.
  Proof.
    intros equal. destruct (some_chart d y d_pos) as (pick & z & normal & multiple).
    exists pick, z, ket, (y pick * factor)%C. split; [assumption|]. intros i listed. rewrite (equal i listed).
    apply in_basis_cons in listed as (level & r & -> & inside & _). unfold joined. cbn [hd tl].
    rewrite (multiple level inside). ring.
  Qed.

  Theorem check_charts_sound : hermitian (d :: rest) (gvalues W) -> block_positive 1 (d :: rest) (gvalues W).
  Proof.
    intros HW. apply block_positive_one. intros ket0. pose proof (lt_0_INR _ d_pos) as d_real.
    apply (descent _ _ separated (/ INR d) (longest_centre d) HW).
    - now apply Rinv_0_lt_compat.
    - apply Rmult_lt_0_compat, pow_lt, lt_0_INR; [assumption|lia].
    - intros psi (pick & z & ket & factor & normal & equal).
      destruct (in_some_leaf pick z ket factor normal) as (lead & lead_proper & in_lead & above).
      set (v := (fun i => factor * tensor rest ket i)%C) in *. exists (joined (centre_ket d pick lead) v). split.
      + intros t. apply (joined_separated (fun level => z level - t * centre_ket d pick lead level)%C ket factor).
        intros i listed. unfold stepped. rewrite (equal i listed). unfold joined, v. ring.
      + assert (same : forall u X, braket (d :: rest) u X psi = braket (d :: rest) u X (joined z v)).
        { intros u X. apply sum2_ext. intros i j _ listed. now rewrite (equal j listed). }
        replace (norm2 _ psi) with (norm2 (d :: rest) (joined z v)) by (apply rsum_ext; intros; now rewrite equal).
        rewrite !same. split; [assumption|now apply centre_near].
    - apply (joined_separated (ket0 0%nat) (fun p => ket0 (S p)) 1). intros i (level & r & -> & _)%in_basis_cons.
      rewrite tensor_cons. unfold joined. cbn [hd tl]. ring.
  Qed.
End Sound.

Lemma check_ordered_sound dims W trees :
  hermitian dims (gvalues W) -> check_ordered dims W trees = Ok tt -> block_positive 1 dims (gvalues W).
Proof.
  intros HW H. destruct dims as [|d [|next later]]; try discriminate. unfold check_ordered in H.
  required H as [d_pos%Nat.ltb_lt others_pos]%andb_prop. skip H.
  rewrite (app_removelast_last (l := next :: later) 0%nat) in HW |- * by discriminate.
  apply check_charts_sound with (trees := trees); try assumption.
  apply Forall_forall. intros level listed. now apply Nat.ltb_lt, (proj1 (forallb_forall _ _) others_pos).
Qed.

Theorem boxes_sound : sound_rule check_boxes.
Proof.
  intros k dims A b j HA H. required H as ->%Nat.eqb_eq. skip H. step H as order [permutes _]%read_order_ok.
  apply (regrouped_block_positive _ _ order); [assumption|]. rewrite <- values_gap. apply cleared_block_positive.
  revert H. apply check_ordered_sound, cleared_hermitian. rewrite values_gap.
  now apply hermitian_gap, regrouped_hermitian.
Qed.
