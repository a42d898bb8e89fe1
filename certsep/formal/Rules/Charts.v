(** The charts of Lemma 3: a ket in real coordinates, and an operator's form as a polynomial in them. *)

From Certsep Require Export Polynomials Trees.

(** ** Real coordinates *)

(** A basis ket times 1 or i. *)
Definition direction : Type := nat * gaussian.

Definition other_levels (d pick : nat) : list nat := seq 0 pick ++ seq (S pick) (d - S pick).

Definition axis_directions (d pick : nat) : list direction :=
  flat_map (fun level => [(level, gone); (level, gi)]) (other_levels d pick).

Definition directions (d pick : nat) : list direction := (pick, gone) :: axis_directions d pick.

(** The ket z has the real coordinates xs along these directions. *)
Definition expands (d : nat) (z : nat -> C) (xs : list R) (along : list direction) : Prop :=
  forall g, sum (seq 0 d) (fun level => z level * g level)%C =
            sum (combine xs along) (fun '(x, a) => RtoC x * (gvalue (snd a) * g (fst a)))%C.

(** The ket is 1 at the pick, and lies in the unit disc at every level. *)
Definition in_chart (d pick : nat) (z : nat -> C) : Prop :=
  (pick < d)%nat /\ z pick = 1 /\ forall level, (level < d)%nat -> abs2 (z level) <= 1.

Definition coordinates (d pick : nat) (z : nat -> C) : list C := map z (other_levels d pick).

Lemma other_levels_lt d pick level : (pick < d -> In level (other_levels d pick) -> level < d)%nat.
Proof. intros inside [listed%in_seq|listed%in_seq]%in_app_or; lia. Qed.

Lemma length_coordinates d pick z : (pick < d -> length (coordinates d pick z) = d - 1)%nat.
Proof. unfold coordinates, other_levels. rewrite map_length, app_length, !seq_length. lia. Qed.

Lemma length_directions d pick z : length (axes_of (coordinates d pick z)) = length (axis_directions d pick).
Proof. unfold axes_of, coordinates, axis_directions. induction (other_levels d pick); simpl; congruence. Qed.

Lemma coordinates_in_discs d pick z : in_chart d pick z -> in_discs (coordinates d pick z).
Proof. intros (inside & _ & small). apply Forall_map, Forall_forall. eauto using other_levels_lt. Qed.

Lemma chart_expands d pick z :
  in_chart d pick z -> expands d z (1 :: axes_of (coordinates d pick z)) (directions d pick).
Proof.
  intros (inside & one & _) g. rewrite (sum_permutation _ (pick :: other_levels d pick)).
  - unfold directions, coordinates, axis_directions, axes_of. cbn [combine sum fst snd]. rewrite one, gvalue_one.
    f_equal; [ring|]. induction (other_levels d pick) as [|level levels IH]; [reflexivity|].
    cbn [map flat_map app combine sum fst snd]. rewrite IH, Cplus_assoc. f_equal. gaussian_parts. complex_ring.
  - replace d with (pick + S (d - S pick))%nat at 1 by lia. rewrite seq_app. symmetry. apply Permutation_middle.
Qed.

Lemma largest_level d (f : nat -> R) :
  exists pick, (pick <= d)%nat /\ forall level, (level <= d)%nat -> f level <= f pick.
Proof.
  induction d as [|d (pick & inside & largest)].
  - exists 0%nat. split; [lia|]. intros level ->%Nat.le_0_r. lra.
  - destruct (Rle_dec (f (S d)) (f pick)); [exists pick|exists (S d)]; (split; [lia|]).
    all: intros level [earlier%largest| ->]%Nat.le_succ_r; lra.
Qed.

(** Every ket is a multiple of one in a chart. *)
Lemma some_chart d (y : nat -> C) : (0 < d)%nat ->
  exists pick z, in_chart d pick z /\ forall level, (level < d)%nat -> y level = (y pick * z level)%C.
Proof.
  intros d_pos. destruct (largest_level (d - 1) (fun level => abs2 (y level))) as (pick & inside & largest).
  exists pick. destruct (Rle_lt_dec (abs2 (y pick)) 0) as [zero|positive].
  - exists (fun _ => 1). split; [repeat split; [lia|]; intros; unfold abs2; parts; lra|]. intros level listed.
    rewrite (abs2_zero _ zero), (abs2_zero (y level)); [ring|]. apply (Rle_trans _ (abs2 (y pick))); auto with zarith.
  - assert (non_zero : y pick <> 0) by (intros zero; rewrite zero in positive; unfold abs2 in positive; parts; lra).
    exists (fun level => y level / y pick)%C. split; [|intros; now field]. repeat split; [lia|now field|].
    intros level listed. apply (Rmult_le_reg_r _ _ _ positive). rewrite <- abs2_times, Rmult_1_l.
    replace (y level / y pick * y pick)%C with (y level) by now field. apply largest. lia.
Qed.

(** ** The first party's ket, beside a vector of the others *)

Definition joined (z : nat -> C) (v : vector) : vector := fun i => (z (hd 0%nat i) * v (tl i))%C.

(** <a|F|b>, an operator on the other parties. *)
Definition between (a b : direction) (F : gmatrix) : gmatrix :=
  let phase := gmul (gconj (snd a)) (snd b) in fun i j => gmul phase (F (fst a :: i) (fst b :: j)).

Lemma tensor_joined d dims ket (factor : C) pick z :
  (forall level, (level < d)%nat -> ket 0%nat level = (ket 0%nat pick * z level)%C) ->
  forall i, In i (basis (d :: dims)) ->
    (factor * tensor (d :: dims) ket i)%C =
    joined z (fun r => factor * ket 0%nat pick * tensor dims (fun p => ket (S p)) r)%C i.
Proof.
  intros multiple i (level & r & -> & listed & _)%in_basis_cons. unfold joined. cbn [hd tl].
  rewrite tensor_cons, (multiple level listed). ring.
Qed.

Lemma braket_joined d dims c z X v :
  braket (d :: dims) (joined c v) X (joined z v) =
  sum (seq 0 d) (fun m => z m * sum (seq 0 d) (fun l =>
    Cconj (c l) * braket dims v (fun i j => X (l :: i) (m :: j)) v))%C.
Proof.
  unfold braket. rewrite sum_swap, sum_basis_cons. apply sum_ext. intros m _.
  rewrite sum_swap, sum_basis_cons, sum_mul_l. apply sum_ext. intros l _. rewrite Cmult_assoc, sum_mul_l.
  apply sum_ext. intros i _. rewrite sum_mul_l. apply sum_ext. intros j _.
  unfold joined. cbn [hd tl]. rewrite conj_mul. ring.
Qed.

Lemma expands_real d z xs along g : expands d z xs along ->
  Re (sum (seq 0 d) (fun level => z level * g level)%C) =
  weighted xs along (fun a => Re (gvalue (snd a) * g (fst a))%C).
Proof. intros ->. rewrite Re_sum. apply rsum_ext. intros [x a] _. apply Re_scale. Qed.

Lemma expands_conjugate d z xs along g : expands d z xs along ->
  Re (sum (seq 0 d) (fun level => Cconj (z level) * g level)%C) =
  weighted xs along (fun a => Re (Cconj (gvalue (snd a)) * g (fst a))%C).
Proof.
  intros expansion%(expands_real _ _ _ _ (fun level => Cconj (g level))). rewrite Re_sum in *.
  etransitivity; [etransitivity; [apply rsum_ext|exact expansion]|apply weighted_ext]; intros; parts; ring.
Qed.

Lemma braket_expands d dims c z cs xs along F v : expands d c cs along -> expands d z xs along ->
  Re (braket (d :: dims) (joined c v) (gvalues F) (joined z v)) =
  weighted xs along (fun b => weighted cs along (fun a => form dims (gvalues (between a b F)) v)).
Proof.
  intros left right. rewrite braket_joined, (expands_real _ _ _ _ _ right). apply weighted_ext. intros b.
  rewrite sum_mul_l, (sum_ext _ _ (fun l =>
    Cconj (c l) * (gvalue (snd b) * braket dims v (fun i j => gvalues F (l :: i) (fst b :: j)) v))%C) by (intros; ring).
  rewrite (expands_conjugate _ _ _ _ _ left). apply weighted_ext. intros a. apply (f_equal Re).
  unfold braket. rewrite Cmult_assoc, sum_mul_l. apply sum_ext. intros i _.
  rewrite sum_mul_l. apply sum_ext. intros j _. unfold gvalues, between. autorewrite with exact. ring.
Qed.

(** ** An operator in a chart *)

(** F + F*, between equal kets on the parties that the chart has picks for. It acts on the rest. *)
Fixpoint charted (dims : list nat) (chart : label) (F : gmatrix) : polynomial :=
  match chart, dims with
  | pick :: chart, d :: dims =>
      affine_quadratic (pick, gone) (axis_directions d pick) (fun b a => charted dims chart (between a b F))
  | _, _ => Fixed (symmetrised (basis dims) F)
  end.

Definition coordinate_count (branched : list nat) : nat := list_sum (map (fun d => d - 1)%nat branched).

Lemma axes_of_app zs ws : axes_of (zs ++ ws) = axes_of zs ++ axes_of ws.
Proof. apply flat_map_app. Qed.

(** Every product vector is a point of some chart, with a ket of the free group. *)
Theorem charted_product branched free ket (factor : C) : Forall (lt 0) branched ->
  exists chart zs beta,
    In chart (basis branched) /\ length zs = coordinate_count branched /\ in_discs zs /\ length beta = size [free] /\
    let dims := branched ++ [free] in
    forall F, pform (axes_of zs) beta (charted dims chart F) =
              2 * form dims (gvalues F) (fun i => factor * tensor dims ket i)%C.
Proof.
  intros levels. revert ket factor. induction levels as [|d branched d_pos _ IH]; intros ket factor.
  - exists [], [], (map (fun i => factor * tensor [free] ket i)%C (basis [free])).
    repeat split; [now left|constructor|now rewrite map_length, length_basis|]. intros dims F. apply hform_basis.
  - destruct (some_chart d (ket 0%nat) d_pos) as (pick & z & normal & multiple).
    destruct (IH (fun p => ket (S p)) (factor * ket 0%nat pick)%C)
      as (chart & zs & beta & listed & count & discs & free_size & same).
    exists (pick :: chart), (coordinates d pick z ++ zs), beta. repeat split.
    + apply in_basis_cons. exists pick, chart. repeat split; [apply normal|assumption].
    + rewrite app_length, length_coordinates, count by apply normal. reflexivity.
    + apply Forall_app. split; [now apply coordinates_in_discs|assumption].
    + assumption.
    + cbn [app charted]. intros F. rewrite axes_of_app, pform_affine_quadratic by apply length_directions.
      rewrite (form_ext _ _ (gvalues F) _ _ (fun _ _ _ _ => eq_refl) (tensor_joined _ _ _ _ _ _ multiple)).
      apply chart_expands in normal. unfold form at 1. rewrite (braket_expands _ _ _ _ _ _ _ _ _ normal normal).
      rewrite <- weighted_scale. apply weighted_ext. intros b. rewrite <- weighted_scale. apply weighted_ext.
      intros a. apply same.
Qed.
