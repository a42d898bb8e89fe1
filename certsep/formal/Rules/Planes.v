(** Lemma 23: planes. A chart J lists the k rows of an m x k frame that are fixed to the identity. *)

From Certsep Require Export Rank CentredFrames Trees Definite.

(** ** The frames of a box *)

(** A frame in integers. As in [Frames.v], the column comes first. *)
Definition gframe : Type := nat -> nat -> gaussian.
Definition frame_values (X : gframe) : nat -> nat -> C := fun s a => gvalue (X s a).

Definition gsum {T} (l : list T) (f : T -> gaussian) : gaussian := fold_right (fun t => gadd (f t)) gzero l.

Definition free_rows (m : nat) (J : list nat) : list nat :=
  filter (fun a => if in_dec Nat.eq_dec a J then false else true) (seq 0 m).

(** The row and the column of each coordinate. *)
Definition free_entries (m k : nat) (J : list nat) : list (nat * nat) := list_prod (free_rows m J) (seq 0 k).

(** An axis is a row, a column, and the direction 1 or i. *)
Definition axis : Type := nat * nat * gaussian.
Definition chart_axes (m k : nat) (J : list nat) : list axis :=
  flat_map (fun cell => [(cell, gone); (cell, gi)]) (free_entries m k J).

(** A step of length c along an axis. *)
Definition along (x : axis) (c : Z) : gframe := fun s a =>
  let '(row, column, direction) := x in
  if ((row =? a) && (column =? s))%nat then gscale c direction else gzero.

(** The frame at the centre of a box, in units of 2^-depth. *)
Definition centre_frame (m k : nat) (J : list nat) (depth : Z) (placed : list (axis * side)) : gframe :=
  remember_levels k (fun s => remember_levels m (fun a =>
    gadd (if (a =? nth s J 0)%nat then gscale (two_to depth) gone else gzero)
         (gsum placed (fun '(x, i) => along x (midpoint depth i) s a)))).

Definition edge_frame (depth : Z) (placed : axis * side) : gframe := along (fst placed) (half_width depth (snd placed)).

(** ** The test of a leaf *)

(** (U† (x) I) F *)
Definition half_product (m n k : nat) (F : gmatrix) (U : gframe) : gmatrix :=
  let rows := seq 0 m in
  remember [k; n] (fun i => remember [m; n] (fun j =>
    gsum rows (fun a => gmul (gconj (U (nth 0 i 0%nat) a)) (F [a; nth 1 i 0%nat] j)))).

(** T + T†, where T is that half times X (x) I. *)
Definition test_matrix (m n k : nat) (half : gmatrix) (X : gframe) : hmatrix :=
  let rows := seq 0 m in
  symmetrised (basis [k; n]) (fun i j => gsum rows (fun b => gmul (half i [b; nth 1 j 0%nat]) (X (nth 0 j 0%nat) b))).

Definition definite_on (m n k : nat) (F : gmatrix) (centre : gframe) (edges : list gframe) : bool :=
  let tested := test_matrix m n k (half_product m n k F centre) in
  all_definite (size [k; n]) (tested centre) (map tested edges).

Definition gidentity : gmatrix := fun i j => if list_eq_dec Nat.eq_dec i j then gone else gzero.

Definition plane_positive (m n k : nat) (F : gmatrix) (J : list nat) (leaf : box) : bool :=
  let depth := depth_of leaf in
  let placed := combine (chart_axes m k J) leaf in
  let centre := centre_frame m k J depth placed in
  let edges := map (edge_frame depth) placed in
  definite_on m 1 k gidentity centre edges && definite_on m n k F centre edges.

Definition planes_rule : rank_rule := fun k m n W j =>
  fields j "a planes proof" ["kind"; "order"; "trees"] [] ;;
  require (2 * k * (m - k) <=? 20)%nat "a plane has more than 20 axes" ;;
  check_trees (subsets k (seq 0 m)) ((m - k) * k) (plane_positive m n k (cleared [m; n] W)) (field j "trees").

Definition check_planes : bound_rule := for_schmidt (in_order planes_rule).

(** ** The test matrices *)

Local Open Scope C_scope.

Lemma gvalue_sum {T} (l : list T) f : gvalue (gsum l f) = sum l (fun t => gvalue (f t)).
Proof. induction l as [|t l IH]; [reflexivity|]. cbn [sum]. rewrite <- IH. apply gvalue_add. Qed.

Lemma gvalues_identity : gvalues gidentity = identity.
Proof. extensionality i. extensionality j. unfold gvalues, gidentity, identity. now destruct (list_eq_dec _ i j). Qed.

(** A sum against (X (x) I) beta is a sum against beta. *)
Lemma sum_through m n k X beta f :
  sum (basis [m; n]) (fun j => f j * products k X beta j) =
  sum (basis [k; n]) (fun j => sum (seq 0 m) (fun b => f [b; nth 1 j 0%nat] * X (nth 0 j 0%nat) b) * flat beta j).
Proof.
  rewrite !sum_basis_two, sum_swap, (sum_swap (seq 0 k)). apply sum_ext. intros p _. unfold products, flat. cbn [nth].
  erewrite sum_ext by (intros; apply sum_mul_l). rewrite sum_swap. apply sum_ext. intros s _.
  rewrite sum_mul_r. apply sum_ext. intros. ring.
Qed.

Lemma half_product_value m n k F U beta j :
  sum (basis [k; n]) (fun i => Cconj (flat beta i) * gvalue (half_product m n k F U i j)) =
  sum (basis [m; n]) (fun i => Cconj (products k (frame_values U) beta i) * gvalues F i j).
Proof.
  rewrite <- (conj_conj (sum (basis [m; n]) _)), (sum_conj (basis [m; n])).
  rewrite (sum_ext (basis [m; n]) _ (fun i => Cconj (gvalues F i j) * products k (frame_values U) beta i))
    by (intros; complex_ring).
  rewrite sum_through, sum_conj. apply sum_ext. intros i _. unfold half_product.
  rewrite !remember_eq, gvalue_sum, conj_mul, sum_conj, Cmult_comm. f_equal. apply sum_ext. intros a _.
  rewrite gvalue_mul, gvalue_conj. unfold gvalues, frame_values. complex_ring.
Qed.

Lemma hform_test_matrix m n k F U X beta :
  hform (test_matrix m n k (half_product m n k F U) X) (map (flat beta) (basis [k; n])) =
  (2 * pairing m k n (gvalues F) (frame_values U) (frame_values X) beta)%R.
Proof.
  unfold test_matrix, pairing, braket. rewrite hform_symmetrised. apply (f_equal (fun z => 2 * Re z)%R).
  rewrite (sum_swap (basis [m; n])).
  erewrite (sum_ext (basis [m; n])) by (intros; now rewrite <- sum_mul_r, <- half_product_value, sum_mul_r).
  rewrite (sum_swap (basis [m; n])). apply sum_ext. intros i _. rewrite sum_through. apply sum_ext. intros j _.
  rewrite gvalue_sum, sum_mul_l. f_equal. apply sum_ext. intros b _. rewrite gvalue_mul. unfold frame_values. ring.
Qed.

Section Box.
  Context {T : Type}.
  Variables (m k : nat) (scale : R) (centre : gframe) (edge : T -> gframe) (placed : list T).

  (** V, times the scale, is the centre plus a part of each edge. *)
  Definition in_box (V : nat -> nat -> C) : Prop := exists weight : T -> R,
    in_cube (map weight placed) /\ forall s a, (s < k)%nat -> (a < m)%nat ->
      scale * V s a = frame_values centre s a + sum placed (fun t => weight t * frame_values (edge t) s a).

  Lemma weighted_same (weight f : T -> R) :
    weighted (map weight placed) placed f = rsum placed (fun t => weight t * f t)%R.
  Proof. induction placed as [|t l IH]; [reflexivity|]. cbn [map]. now rewrite weighted_cons, IH. Qed.

  Lemma definite_on_sound n F : 0 < scale -> definite_on m n k F centre (map edge placed) = true ->
    exists margin, 0 < margin /\ forall V, in_box V -> definite_by m k margin n (gvalues F) (frame_values centre) V.
  Proof.
    intros scale_pos (least & least_pos & above)%all_definite_sound.
    exists (least / (2 * scale))%R. split; [apply Rdiv_lt_0_compat; lra|]. intros V (weight & cube & equal) beta.
    specialize (above _ (map (flat beta) (basis [k; n])) cube). rewrite map_length, length_basis in above.
    specialize (above eq_refl). unfold pencil_form, Triangles.length2 in above.
    rewrite rsum_map, !weighted_map, weighted_same, hform_test_matrix in above.
    fold (norm2 [k; n] (flat beta)) in above.
    erewrite (rsum_ext placed) in above
      by (intros; now rewrite hform_test_matrix, Rmult_comm, Rmult_assoc, (Rmult_comm _ (weight _))).
    rewrite <- rsum_mul_l, <- Rmult_plus_distr_l, <- (pairing_affine _ _ _ _ _ _ _ _ _ _ _ _ equal) in above.
    apply (Rmult_le_reg_l (2 * scale)); [lra|]. field_simplify; lra.
  Qed.
End Box.

(** ** A frame of a chart is a point of a box *)

Definition coordinate (V : nat -> nat -> C) (cell : nat * nat) : C := V (snd cell) (fst cell).
Definition on_axis (V : nat -> nat -> C) (x : axis) : R := Re (Cconj (gvalue (snd x)) * coordinate V (fst x)).

Lemma in_free_rows m J a : In a (free_rows m J) <-> (a < m)%nat /\ ~ In a J.
Proof. unfold free_rows. rewrite filter_In, in_seq. destruct (in_dec _ a J); intuition (easy || lia). Qed.

Lemma length_free_rows m k J : In J (subsets k (seq 0 m)) -> length (free_rows m J) = (m - k)%nat.
Proof.
  intros listed. destruct (subsets_spec _ _ _ listed) as [counted inside].
  set (fixed := filter (fun a => if in_dec Nat.eq_dec a J then true else false)).
  set (free := filter (fun a => if in_dec Nat.eq_dec a J then false else true)).
  assert (split : forall l, (length (fixed l) + length (free l) = length l)%nat).
  { unfold fixed, free. induction l as [|a l IH]; [reflexivity|]. cbn [filter]. destruct (in_dec _ a J); simpl; lia. }
  assert (same : Permutation (fixed (seq 0 m)) J).
  { apply NoDup_Permutation; [apply NoDup_filter, seq_NoDup|exact (subsets_distinct _ (seq_NoDup m 0) _ _ listed)|].
    intros a. unfold fixed. rewrite filter_In. specialize (inside a). destruct (in_dec _ a J); intuition easy. }
  specialize (split (seq 0 m)). rewrite same, seq_length in split. unfold free_rows. fold free. lia.
Qed.

Lemma axes_of_frame m k J V : axes_of (map (coordinate V) (free_entries m k J)) = map (on_axis V) (chart_axes m k J).
Proof.
  unfold axes_of, chart_axes. induction (free_entries m k J) as [|cell l IH]; [reflexivity|].
  cbn [map flat_map app]. rewrite IH. unfold on_axis. repeat apply f_equal2; try reflexivity; gaussian_parts; ring.
Qed.

Lemma along_value x c s a : gvalue (along x c s a) = IZR c * gvalue (along x 1 s a).
Proof. destruct x as [[row column] direction]. unfold along. destruct (_ && _); gaussian_parts; complex_ring. Qed.

(** The axes give each free entry of a frame. *)
Lemma sum_axes m k J V s a : (s < k)%nat ->
  sum (chart_axes m k J) (fun x => on_axis V x * gvalue (along x 1 s a)) =
  sum (free_rows m J) (fun b => delta b a * V s b).
Proof.
  intros s_in. unfold chart_axes, free_entries. rewrite sum_flat_map, sum_pairs. apply sum_ext. intros b _.
  rewrite <- (sum_delta k s (fun r => delta b a * V r b)) by assumption. apply sum_ext. intros r _.
  rewrite (delta_sym s r). unfold along, on_axis, coordinate, delta. cbn [sum fst snd].
  destruct (b =? a)%nat, (r =? s)%nat; cbn [andb]; gaussian_parts; complex_ring.
Qed.

Lemma frame_from_axes m k J V s a : length J = k -> in_chart m k J V -> (s < k)%nat -> (a < m)%nat ->
  V s a = delta a (nth s J 0%nat) + sum (chart_axes m k J) (fun x => on_axis V x * gvalue (along x 1 s a)).
Proof.
  intros counted charted s_in a_in. rewrite sum_axes by assumption. destruct (in_dec Nat.eq_dec a J) as [fixed|free].
  - rewrite sum_zero, Cplus_0_r; [now apply charted|]. intros b [_ free]%in_free_rows.
    rewrite delta_other by congruence. ring.
  - rewrite (sum_single _ _ a), delta_same, delta_other; [ring| |apply NoDup_filter, seq_NoDup|now apply in_free_rows|].
    + intros ->. apply free, nth_In. lia.
    + intros b _ other. rewrite delta_other by assumption. ring.
Qed.

Lemma placed_axes {X I} (P : I -> R -> Prop) (f : X -> R) axes leaf : Forall2 P leaf (map f axes) ->
  map fst (combine axes leaf) = axes /\ forall x i, In (x, i) (combine axes leaf) -> P i (f x).
Proof.
  revert leaf. induction axes as [|x axes IH]; intros leaf all; [easy|].
  inversion_clear all as [|i ? rest ? here others]. destruct (IH _ others) as [same later].
  cbn [combine map fst]. rewrite same.
  split; [reflexivity|]. intros x' i' [[= <- <-]|listed]; auto.
Qed.

Lemma leaf_in_box m k J V leaf : length J = k -> in_chart m k J V -> Forall proper leaf ->
  Forall2 contains leaf (map (on_axis V) (chart_axes m k J)) ->
  let depth := depth_of leaf in let placed := combine (chart_axes m k J) leaf in
  in_box m k (IZR (two_to depth)) (centre_frame m k J depth placed) (edge_frame depth) placed V.
Proof.
  rewrite Forall_forall. intros counted charted all_proper [firsts inside]%placed_axes depth placed.
  fold placed in firsts, inside. exists (fun '(x, i) => offset i (on_axis V x)). split.
  { apply Forall_map, Forall_forall. intros [x i]. apply inside. }
  intros s a s_in a_in. unfold frame_values at 1, centre_frame.
  rewrite !remember_levels_eq, gvalue_add, gvalue_sum, <- Cplus_assoc, <- sum_add.
  rewrite (frame_from_axes m k J V s a), <- firsts, sum_map, Cmult_plus_distr_l, sum_mul_l by assumption. f_equal.
  - unfold delta. destruct (_ =? _)%nat; gaussian_parts; complex_ring.
  - apply sum_ext. intros [x i] listed%in_combine_r. unfold frame_values, edge_frame. cbn [fst snd].
    rewrite (along_value x (midpoint _ _)), (along_value x (half_width _ _)), Cmult_assoc, <- RtoC_mult.
    rewrite <- (point_value depth i) by (unfold depth; auto using depth_largest). complex_ring.
Qed.

(** ** Soundness *)

Lemma leaf_serves m n k F J leaf : length J = k -> Forall proper leaf -> plane_positive m n k F J leaf = true ->
  exists c, 0 < c /\ forall V, in_chart m k J V -> Forall2 contains leaf (map (on_axis V) (chart_axes m k J)) ->
    exists U, serves m k n (gvalues F) c U V.
Proof.
  intros counted all_proper [first second]%andb_prop. pose proof (two_to_pos _ (depth_pos leaf)) as scale_pos.
  apply (definite_on_sound _ _ _ _ _ _ _ _ scale_pos) in first as (margin & margin_pos & first).
  apply (definite_on_sound _ _ _ _ _ _ _ _ scale_pos) in second as (other & other_pos & second).
  rewrite gvalues_identity in first. set (U := frame_values _) in first, second.
  destruct (centre_serves m k n (gvalues F) margin U margin_pos) as (c & c_pos & good).
  exists c. split; [assumption|]. intros V charted inside%leaf_in_box; try assumption.
  exists U. apply (good J); auto. intros beta. eapply Rle_trans; [|now apply second].
  apply Rmult_le_pos; [lra|apply norm2_pos].
Qed.

Lemma chart_serves m n k F trees J : In J (subsets k (seq 0 m)) ->
  check_trees (subsets k (seq 0 m)) ((m - k) * k) (plane_positive m n k F) trees = Ok tt ->
  exists c, 0 < c /\ forall V, in_chart m k J V -> exists U, serves m k n (gvalues F) c U V.
Proof.
  intros listed H. destruct (check_trees_sound _ _ _ _ H J listed) as (leaves & passed & covered).
  destruct (one_constant leaves (fun leaf c => forall V, in_chart m k J V ->
              Forall2 contains leaf (map (on_axis V) (chart_axes m k J)) -> exists U, serves m k n (gvalues F) c U V))
    as (c & c_pos & each_leaf).
  - intros leaf c c' [_ smaller] known V charted inside. destruct (known V charted inside) as [U good].
    eauto using serves_smaller.
  - intros leaf [all_proper positive]%passed. apply leaf_serves; try assumption. apply (subsets_spec _ _ _ listed).
  - exists c. split; [assumption|]. intros V charted.
    destruct (covered (map (coordinate V) (free_entries m k J))) as (leaf & leaf_in & inside).
    + unfold free_entries. now rewrite map_length, prod_length, (length_free_rows m k), seq_length.
    + apply Forall_map, Forall_forall. intros [a s] [[a_in free]%in_free_rows s_in%in_seq]%in_prod_iff.
      now apply charted.
    + rewrite axes_of_frame in inside. eauto.
Qed.

Lemma planes_rule_sound : sound_rank_rule planes_rule.
Proof.
  intros k m n W j room _ HW%cleared_hermitian H. unfold planes_rule in H. do 2 skip H.
  apply cleared_block_positive. set (F := cleared [m; n] W) in *.
  destruct (one_constant (subsets k (seq 0 m))
              (fun J c => forall V, in_chart m k J V -> exists U, serves m k n (gvalues F) c U V))
    as (c & c_pos & each_chart).
  - intros J c c' [_ smaller] known V [U good]%known. eauto using serves_smaller.
  - intros J listed. eapply chart_serves; eassumption.
  - apply (centres_suffice m k n _ c); (assumption || lia).
Qed.

Theorem planes_sound : sound_rule check_planes.
Proof. apply for_schmidt_sound, in_order_sound, planes_rule_sound. Qed.
