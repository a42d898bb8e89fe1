(** The tree of a sweep ("Cells"): its leaves lie within the ranges and do not overlap. Also their shares. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export Fields.

(** A region has an interval for each parameter, in the parameter's own values. *)
Definition region : Type := list (Q * Q).

Definition max_axis_halvings : nat := 60.

Fixpoint halves (axis : nat) (box : region) : result (region * region) :=
  match box, axis with
  | [], _ => Refused "a tree names an unknown axis"
  | (a, b) :: rest, O => let middle := reduced ((a + b) * (1 # 2)) in Ok ((a, middle) :: rest, (middle, b) :: rest)
  | side :: rest, S later => '(low, high) <- halves later rest ;; Ok (side :: low, side :: high)
  end.

Definition axis_named (symbol : byte) : result nat :=
  match symbol with "a"%byte => Ok 0%nat | "b"%byte => Ok 1%nat | _ => Refused "a tree names an unknown axis" end.

Definition is_leaf (symbol : byte) : bool := match symbol with "."%byte => true | _ => false end.

(** Walk the tree in preorder. Each pending region comes with the axes that were halved to reach it. *)
Fixpoint walk (tree : list byte) (pending : list (region * list nat)) : result (list region) :=
  match tree, pending with
  | [], [] => Ok []
  | [], _ => Refused "a tree is truncated"
  | _, [] => Refused "a tree goes on after its end"
  | symbol :: rest, (box, path) :: later =>
      if is_leaf symbol then leaves <- walk rest later ;; Ok (box :: leaves)
      else
        axis <- axis_named symbol ;;
        require (count_occ Nat.eq_dec path axis <? max_axis_halvings)%nat "a tree halves one axis more than 60 times" ;;
        '(low, high) <- halves axis box ;;
        walk rest ((low, axis :: path) :: (high, axis :: path) :: later)
  end.

(** The leaves are counted first, so that the limit on the cells is a limit on the work. *)
Definition read_tiling (j : json) (whole : region) (cells : Z) : result (list region) :=
  tree <- text j "the tree" ;;
  let tree := list_byte_of_string tree in
  require (fold_left (fun n symbol => if is_leaf symbol then Z.succ n else n) tree 0 =? cells)%Z
    "there must be one cell for each leaf" ;;
  walk tree [(whole, [])].

Definition share_of (f : family) (box : region) : Q :=
  let beyond (u v : Q) := let h := qmax (1 - u - v) 0 in (h * h)%Q in
  reduced match triangle f, box with
  | true, [(u, u'); (v, v')] => beyond u v - beyond u v' - beyond u' v + beyond u' v'
  | _, _ => fold_right (fun '((a, b), (from, to)) rest => (b - a) / (to - from) * rest) 1 (combine box (ranges f))
  end%Q.

Lemma Q2R_share f c : Q2R (share_of f (sides c)) = share f c.
Proof.
  assert (by_lengths : forall l,
    Q2R (fold_right (fun '((a, b), (from, to)) rest => (b - a) / (to - from) * rest) 1 l)%Q =
    rprod l (fun '((a, b), (from, to)) => (Q2R b - Q2R a) / (Q2R to - Q2R from))).
  { induction l as [|[[a b] [from to]] l IH]; cbn [fold_right rprod]; autorewrite with exact; congruence. }
  unfold share_of, share. rewrite Q2R_reduced.
  destruct (triangle f), (sides c) as [|[u u'] [|[v v'] [|]]]; try apply by_lengths. autorewrite with exact. ring.
Qed.

(** ** The leaves tile the ranges

    These are the two relations of [sweep_holds]. A region is [part_of] itself when no side of it is empty. *)

Definition part_of : region -> region -> Prop :=
  Forall2 (fun '(a, b) '(from, to) => Q2R from <= Q2R a /\ Q2R a < Q2R b /\ Q2R b <= Q2R to).

Definition apart (x y : region) : Prop :=
  Exists (fun '((a, b), (a', b')) => Q2R b <= Q2R a' \/ Q2R b' <= Q2R a) (combine x y).

Lemma part_of_itself x y : part_of x y -> part_of x x.
Proof. induction 1 as [|[a b] [from to] x y side _ IH]; constructor; [lra|assumption]. Qed.

Lemma part_of_trans x y z : part_of x y -> part_of y z -> part_of x z.
Proof.
  intros first. revert z. induction first as [|[a b] [a' b'] x y side _ IH]; intros z second.
  - assumption.
  - inversion_clear second as [|? [from to] ? ? side' rest]. constructor; [lra|now apply IH].
Qed.

Lemma apart_parts x y x' y' : apart x y -> part_of x' x -> part_of y' y -> apart x' y'.
Proof.
  intros gap left. revert y y' gap. induction left as [|[a' b'] [a b] x' x side _ IH]; intros y y' gap right.
  - inversion gap.
  - destruct right as [|[c' d'] [c d] y' y side' rest]; [inversion gap|].
    apply Exists_cons in gap as [here|later]; apply Exists_cons; [left; lra|right; now apply (IH y)].
Qed.

Lemma halves_sound axis box low high : halves axis box = Ok (low, high) -> part_of box box ->
  part_of low box /\ part_of high box /\ apart low high.
Proof.
  revert axis low high. induction box as [|[a b] box IH]; intros [|axis] low high H proper; try discriminate.
  all: inversion_clear proper as [|? ? ? ? side rest]; cbn [halves] in H.
  - assert (middle : Q2R (reduced ((a + b) * (1 # 2))) = (a + b) / 2)
      by (autorewrite with exact; rewrite Q2R_make; lra).
    revert H middle. generalize (reduced ((a + b) * (1 # 2))). intros m [= <- <-] middle.
    repeat split; constructor; (assumption || lra).
  - step H as [low' high'] halved. injection H as <- <-. destruct (IH _ _ _ halved rest) as (low_in & high_in & gap).
    repeat split; now constructor.
Qed.

Lemma walk_sound tree pending leaves : walk tree pending = Ok leaves ->
  Forall (fun box => part_of box box) (map fst pending) -> ForallOrdPairs apart (map fst pending) ->
  ForallOrdPairs apart leaves /\
  forall leaf, In leaf leaves -> exists box, In box (map fst pending) /\ part_of leaf box.
Proof.
  revert pending leaves.
  induction tree as [|symbol tree IH]; intros [|[box path] later] leaves H proper disjoint; try discriminate.
  { now injection H as <-. }
  cbn [walk map fst] in *. apply Forall_cons_iff in proper as [box_proper proper].
  inversion_clear disjoint as [|? ? box_apart later_apart]. rewrite Forall_forall in box_apart.
  destruct (is_leaf symbol).
  - step H as rest walked. injection H as <-.
    destruct (IH _ _ walked proper later_apart) as [rest_apart rest_in]. split.
    + constructor; [|assumption]. apply Forall_forall. intros leaf (other & listed & part)%rest_in.
      apply (apart_parts box other); auto.
    + intros leaf [<-|(other & listed & part)%rest_in]; eauto with datatypes.
  - step H as axis _. skip H. step H as [low high] halved.
    destruct (halves_sound _ _ _ _ halved box_proper) as (low_in & high_in & gap).
    assert (part_apart : forall part, part_of part box -> Forall (apart part) (map fst later)).
    { intros part inside. rewrite Forall_forall in *. intros other listed. apply (apart_parts box other); auto. }
    apply IH in H as [leaves_apart leaves_in]; cbn [map fst] in *.
    + split; [assumption|]. intros leaf (other & [<-|[<-|listed]] & part)%leaves_in.
      all: eauto using part_of_trans with datatypes.
    + eauto using part_of_itself.
    + constructor; constructor; auto.
Qed.

Theorem tiling_sound j whole cells leaves : part_of whole whole -> read_tiling j whole cells = Ok leaves ->
  ForallOrdPairs apart leaves /\ forall leaf, In leaf leaves -> part_of leaf whole.
Proof.
  intros proper H. step H as tree _. skip H. apply walk_sound in H as [disjoint inside]; [|now repeat constructor..].
  split; [assumption|]. now intros leaf (box & [<-|[]] & part)%inside.
Qed.
