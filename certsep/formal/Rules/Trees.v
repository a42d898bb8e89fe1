(** The trees of boxes and of planes ("Boxes"): every point of a chart lies in a leaf that passed the test. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export Fields.

(** ** Intervals and boxes *)

(** The interval [middle - 1, middle + 1] / 2^halvings. *)
Record side := { middle : Z; halvings : Z }.
Notation box := (list side) (only parsing).

Definition two_to (k : Z) : Z := Z.shiftl 1 k.
Definition whole : side := {| middle := 0; halvings := 0 |}.
Definition max_halvings : Z := 60.

Definition centre_of (i : side) : R := IZR (middle i) / IZR (two_to (halvings i)).

(** Where x lies, from -1 at the lower end to 1 at the upper end. *)
Definition offset (i : side) (x : R) : R := x * IZR (two_to (halvings i)) - IZR (middle i).
Definition contains (i : side) (x : R) : Prop := -1 <= offset i x <= 1.

(** The interval lies within [-1, 1]. *)
Definition proper (i : side) : Prop := (0 <= halvings i /\ Z.abs (middle i) < two_to (halvings i))%Z.

(** Each coordinate gives two axes. *)
Definition axes_of (coordinates : list C) : list R := flat_map (fun z => [Re z; Im z]) coordinates.
Definition in_discs (coordinates : list C) : Prop := Forall (fun z => abs2 z <= 1) coordinates.

Lemma two_to_pos k : (0 <= k)%Z -> 0 < IZR (two_to k).
Proof. intros k_pos. apply IZR_lt. unfold two_to. rewrite Z.shiftl_1_l. now apply Z.pow_pos_nonneg. Qed.

Lemma two_to_add k l : (0 <= k -> 0 <= l -> two_to (k + l) = two_to k * two_to l)%Z.
Proof. unfold two_to. rewrite !Z.shiftl_1_l. apply Z.pow_add_r. Qed.

Lemma length_axes coordinates : length (axes_of coordinates) = (2 * length coordinates)%nat.
Proof. unfold axes_of. induction coordinates; simpl; lia. Qed.

Lemma centre_bounded i : proper i -> -1 <= centre_of i <= 1.
Proof.
  intros [scale%two_to_pos inside%IZR_lt]. rewrite abs_IZR in inside.
  assert (centre_of i * IZR (two_to (halvings i)) = IZR (middle i)) by (unfold centre_of; field; lra).
  split_Rabs; nra.
Qed.

(** An interval is centred on 0, or lies on one side of it. *)
Lemma centre_agrees i x : proper i -> contains i x -> 0 <= centre_of i * x.
Proof.
  intros [scale%two_to_pos _] inside. unfold contains, offset in inside.
  assert (centre : centre_of i * IZR (two_to (halvings i)) = IZR (middle i)) by (unfold centre_of; field; lra).
  assert (middle i <= -1 \/ middle i = 0 \/ 1 <= middle i)%Z as [low%IZR_le|[zero|high%IZR_le]] by lia.
  - assert (centre_of i <= 0) by nra. assert (x <= 0) by nra. nra.
  - unfold centre_of. rewrite zero. lra.
  - assert (0 <= centre_of i) by nra. assert (0 <= x) by nra. nra.
Qed.

(** ** A box in integers, in units of 2^-depth *)

Definition depth_of (b : box) : Z := fold_right (fun i => Z.max (halvings i)) 0%Z b.
Definition half_width (depth : Z) (i : side) : Z := two_to (depth - halvings i).
Definition midpoint (depth : Z) (i : side) : Z := middle i * half_width depth i.

Lemma depth_pos b : (0 <= depth_of b)%Z.
Proof. induction b; simpl; lia. Qed.

Lemma depth_largest b i : In i b -> (halvings i <= depth_of b)%Z.
Proof. induction b as [|first b IH]; [easy|]. intros [->|later%IH]; simpl; lia. Qed.

Section Units.
  Variables (depth : Z) (i : side).
  Hypotheses (i_proper : proper i) (deep : (halvings i <= depth)%Z).

  Lemma unit_split : IZR (two_to depth) = IZR (two_to (halvings i)) * IZR (half_width depth i).
  Proof. destruct i_proper. unfold half_width. rewrite <- mult_IZR, <- two_to_add by lia. do 2 f_equal. lia. Qed.

  Lemma midpoint_value : IZR (midpoint depth i) = IZR (two_to depth) * centre_of i.
  Proof. unfold midpoint, centre_of. rewrite unit_split, mult_IZR. field. apply Rgt_not_eq, two_to_pos, i_proper. Qed.

  Lemma point_value x : IZR (midpoint depth i) + offset i x * IZR (half_width depth i) = IZR (two_to depth) * x.
  Proof. unfold midpoint, offset. rewrite unit_split, mult_IZR. ring. Qed.
End Units.

(** ** Boxes outside the unit discs *)

(** The least absolute value on the interval, in units of its half-width. *)
Definition nearest (i : side) : Z := Z.max 0 (Z.pred (Z.abs (middle i))).

Definition beyond_disc (real imag : side) : bool :=
  let u := two_to (halvings real) in let v := two_to (halvings imag) in
  let x := (nearest real * v)%Z in let y := (nearest imag * u)%Z in let one := (u * v)%Z in
  (one * one <? x * x + y * y)%Z.

Fixpoint outside (b : box) : bool :=
  match b with real :: imag :: later => beyond_disc real imag || outside later | _ => false end.

Lemma nearest_le i x : contains i x -> IZR (nearest i) ^ 2 <= (x * IZR (two_to (halvings i))) ^ 2.
Proof.
  unfold contains, offset, nearest. generalize (x * IZR (two_to (halvings i))). intros y inside.
  apply Z.max_case_strong; intros order%IZR_le; [nra|]. rewrite <- Z.sub_1_r, minus_IZR, abs_IZR in *. split_Rabs; nra.
Qed.

Lemma not_outside b coordinates : in_discs coordinates -> Forall2 contains b (axes_of coordinates) -> outside b = false.
Proof.
  intros discs. revert b. induction discs as [|z coordinates small _ IH]; intros b inside; [now inversion inside|].
  inversion_clear inside as [|real ? ? ? has_real rest]. inversion_clear rest as [|imag ? later ? has_imag has_later].
  cbn [outside]. rewrite (IH _ has_later), orb_false_r. apply Z.ltb_ge, le_IZR. rewrite plus_IZR, !mult_IZR.
  apply nearest_le in has_real, has_imag. set (u := IZR (two_to (halvings real))) in *.
  set (v := IZR (two_to (halvings imag))) in *. unfold abs2 in small.
  apply (Rmult_le_compat_r _ _ _ (pow2_ge_0 v)) in has_real. apply (Rmult_le_compat_r _ _ _ (pow2_ge_0 u)) in has_imag.
  apply (Rmult_le_compat_r _ _ _ (pow2_ge_0 (u * v))) in small. lra.
Qed.

(** ** Halving *)

Definition lower_half (i : side) := {| middle := Z.pred (middle i + middle i); halvings := Z.succ (halvings i) |}.
Definition upper_half (i : side) := {| middle := Z.succ (middle i + middle i); halvings := Z.succ (halvings i) |}.

Definition axis_names : list byte := list_byte_of_string "abcdefghijklmnopqrst".

(** The two halves of a box, whose axes have these names. *)
Fixpoint halves (symbol : byte) (names : list byte) (b : box) : result (box * box) :=
  match names, b with
  | name :: names, i :: later =>
      if Byte.eqb symbol name then
        require (halvings i <? max_halvings)%Z "a tree halves one axis more than 60 times" ;;
        Ok (lower_half i :: later, upper_half i :: later)
      else '(low, high) <- halves symbol names later ;; Ok (i :: low, i :: high)
  | _, _ => Refused "a tree names an unknown axis"
  end.

Lemma side_halves i : proper i -> proper (lower_half i) /\ proper (upper_half i) /\
  forall x, contains i x -> contains (lower_half i) x \/ contains (upper_half i) x.
Proof.
  unfold proper, contains, offset. cbn [lower_half upper_half middle halvings]. intros [k_pos inside].
  rewrite <- !Z.add_1_r, <- Z.sub_1_r, two_to_add by lia. change (two_to 1) with 2%Z. split; [lia|]. split; [lia|].
  intros x. rewrite minus_IZR, !plus_IZR, mult_IZR. lra.
Qed.

Lemma halves_ok symbol names b low high : halves symbol names b = Ok (low, high) -> Forall proper b ->
  Forall proper low /\ Forall proper high /\
  forall point, Forall2 contains b point -> Forall2 contains low point \/ Forall2 contains high point.
Proof.
  revert b low high. induction names as [|name names IH]; intros [|i b] low high H; try discriminate.
  intros [first later]%Forall_cons_iff. cbn [halves] in H. destruct (Byte.eqb symbol name).
  - required H as _. injection H as <- <-. destruct (side_halves i first) as (low_proper & high_proper & covered).
    repeat split; auto. intros point inside. inversion_clear inside as [|? x ? ? here elsewhere].
    destruct (covered x here); auto.
  - step H as [low' high'] split. injection H as <- <-.
    destruct (IH _ _ _ split later) as (low_proper & high_proper & covered).
    repeat split; auto. intros point inside. inversion_clear inside as [|? x ? ? here elsewhere].
    destruct (covered _ elsewhere); auto.
Qed.

(** ** Walking a tree *)

(** [pending] holds the boxes whose trees are still to come, so no more boxes than the tree is deep. *)
Fixpoint walk (test : box -> bool) (symbols : list byte) (pending : list box) : result unit :=
  match symbols, pending with
  | [], [] => Ok tt
  | [], _ => Refused "a tree is truncated"
  | _, [] => Refused "a tree goes on after its end"
  | symbol :: symbols, b :: pending =>
      if Byte.eqb symbol "." then
        if outside b || test b then walk test symbols pending else Refused "a leaf is neither outside nor positive"
      else '(low, high) <- halves symbol axis_names b ;; walk test symbols (low :: high :: pending)
  end.

(** [j] lists one tree for each chart. A chart has so many complex coordinates. [test chart] is worked out once. *)
Definition check_trees {T} (charts : list T) (coordinates : nat) (test : T -> box -> bool) (j : json) : result unit :=
  trees <- one_each j "trees (one a chart)" charts ;;
  each trees (fun '(chart, tree) =>
    symbols <- text tree "a tree" ;; walk (test chart) (list_byte_of_string symbols) [repeat whole (2 * coordinates)]).

Lemma walk_ok test symbols pending : walk test symbols pending = Ok tt -> Forall (Forall proper) pending ->
  exists leaves, (forall leaf, In leaf leaves -> Forall proper leaf /\ test leaf = true) /\
    forall b zs, In b pending -> in_discs zs -> Forall2 contains b (axes_of zs) ->
      exists leaf, In leaf leaves /\ Forall2 contains leaf (axes_of zs).
Proof.
  revert pending. induction symbols as [|symbol symbols IH]; intros [|b pending] H; try discriminate; [now exists []|].
  intros [b_proper all_proper]%Forall_cons_iff. cbn [walk] in H. destruct (Byte.eqb symbol ".").
  - destruct (outside b || test b) eqn:passed; [|discriminate].
    destruct (IH _ H all_proper) as (leaves & good & covered). apply orb_prop in passed as [out|positive].
    + exists leaves. split; [assumption|]. intros b' zs [<-|later] discs inside; [|eauto].
      now rewrite (not_outside b zs) in out.
    + exists (b :: leaves). split; [intros leaf [<-|later]; auto|]. intros b' zs [<-|later] discs inside.
      * exists b. auto with datatypes.
      * destruct (covered b' zs) as (leaf & listed & found); eauto with datatypes.
  - step H as [low high] split. apply halves_ok in split as (low_proper & high_proper & halved); [|assumption].
    destruct (IH _ H) as (leaves & good & covered); [auto|]. exists leaves. split; [assumption|].
    intros b' zs [<-|later] discs inside.
    + destruct (halved _ inside); [apply (covered low)|apply (covered high)]; auto with datatypes.
    + apply (covered b'); auto with datatypes.
Qed.

Lemma root_contains zs : in_discs zs -> Forall2 contains (repeat whole (2 * length zs)) (axes_of zs).
Proof.
  rewrite <- length_axes. induction 1 as [|z zs small _ IH]; [constructor|]. unfold abs2 in small.
  do 2 (constructor; [unfold contains, offset; cbn [whole middle halvings]; change (two_to 0) with 1%Z; nra|]).
  exact IH.
Qed.

(** The leaves are finitely many, so a constant that each of them has can be chosen for them all. *)
Theorem check_trees_sound {T} (charts : list T) coordinates test j : check_trees charts coordinates test j = Ok tt ->
  forall chart, In chart charts ->
  exists leaves, (forall leaf, In leaf leaves -> Forall proper leaf /\ test chart leaf = true) /\
    forall zs, length zs = coordinates -> in_discs zs ->
      exists leaf, In leaf leaves /\ Forall2 contains leaf (axes_of zs).
Proof.
  intros H chart. step H as trees <-%one_each_ok. intros ([chart' tree] & <- & listed)%in_map_iff.
  apply (each_ok _ _ _ H) in listed. step listed as symbols _. apply walk_ok in listed as (leaves & good & covered).
  - exists leaves. split; [assumption|]. intros zs <- discs.
    eapply covered; [now left|assumption|now apply root_contains].
  - repeat constructor. apply Forall_forall. now intros i ->%repeat_spec.
Qed.

(** If each of finitely many things has a property for every small enough constant, then one constant serves all. *)
Lemma one_constant {T} (l : list T) (P : T -> R -> Prop) :
  (forall t c c', 0 < c' <= c -> P t c -> P t c') -> (forall t, In t l -> exists c, 0 < c /\ P t c) ->
  exists c, 0 < c /\ forall t, In t l -> P t c.
Proof.
  intros smaller. induction l as [|t l IH]; intros own; [exists 1; split; [lra|easy]|].
  destruct (own t) as (a & a_pos & first), IH as (b & b_pos & later); auto with datatypes.
  assert (min_pos : 0 < Rmin a b) by now apply Rmin_glb_lt.
  exists (Rmin a b). split; [assumption|]. intros u [<-|listed%later].
  - apply (smaller _ a); auto using Rmin_l.
  - apply (smaller _ b); auto using Rmin_r.
Qed.
