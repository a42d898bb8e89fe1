(** Lemma 26, for one real function: on a cell it is near an average of its values at the corners.
    The average depends on the point alone, so one serves for all the functions of a family. *)

From Certsep Require Export Formulas.

(** ** The corners of a cell, in lexicographic order *)

Fixpoint insert_point (p : Q * Q) (sorted : list (Q * Q)) : list (Q * Q) :=
  match sorted with
  | [] => [p]
  | q :: rest =>
      if qeq (fst p) (fst q) && qeq (snd p) (snd q) then sorted
      else if qlt (fst p) (fst q) || qeq (fst p) (fst q) && qlt (snd p) (snd q) then p :: sorted
      else q :: insert_point p rest
  end.

(** In a triangle, they include the points at which the box's sides meet the edge u + v = 1. *)
Definition triangle_corners (u u' v v' : Q) : list (Q * Q) :=
  let across t := reduced (1 - t) in
  let in_cell '(x, y) := qle (x + y) 1 && qle u x && qle x u' && qle v y && qle y v' in
  fold_right insert_point [] (filter in_cell
    [(u, v); (u, v'); (u', v); (u', v'); (u, across u); (u', across u'); (across v, v); (across v', v')]).

Definition corners_of (is_triangle : bool) (box : list (Q * Q)) : list (list Q) :=
  match is_triangle, box with
  | true, [(u, u'); (v, v')] => map (fun '(x, y) => [x; y]) (triangle_corners u u' v v')
  | _, _ => choices (map (fun '(a, b) => [a; b]) box)
  end.

Definition is_corner (is_triangle : bool) (box : list (Q * Q)) (x : list R) : Prop :=
  in_box box x /\ In x (map (map Q2R) (corners_of is_triangle box)).

(** ** Averages *)

(** A convex combination of points, made two at a time. *)
Inductive weighting := At (x : list R) | Between (t : R) (first second : weighting).

Fixpoint average (w : weighting) (g : list R -> R) : R :=
  match w with At x => g x | Between t first second => (1 - t) * average first g + t * average second g end.

Fixpoint among (points : list R -> Prop) (w : weighting) : Prop :=
  match w with
  | At x => points x
  | Between t first second => 0 <= t <= 1 /\ among points first /\ among points second
  end.

(** On a segment of length h along the direction, g is within B h^2 / 8 of its chord. *)
Definition bends_within (box : list (Q * Q)) (direction : list Q) (g : list R -> R) (B : R) : Prop :=
  forall x h t, in_box box x -> in_box box (moved x direction h) -> 0 <= t <= 1 ->
    Rabs (g (moved x direction (t * h)) - ((1 - t) * g x + t * g (moved x direction h))) <= h ^ 2 / 8 * B.

Lemma average_between points w g low high :
  among points w -> (forall x, points x -> low <= g x <= high) -> low <= average w g <= high.
Proof.
  intros listed bounded. induction w as [x|t first IH second IH']; cbn [average]; [auto|].
  destruct listed as (share & first_in%IH & second_in%IH'). nra.
Qed.

Lemma share_of_the_way a b x : a <= x <= b -> exists t, 0 <= t <= 1 /\ x = a + t * (b - a).
Proof.
  intros inside. destruct (Req_dec a b) as [same|differ]; [exists 0; lra|]. exists ((x - a) / (b - a)).
  assert ((x - a) / (b - a) * (b - a) = x - a) by (field; lra). assert (0 < b - a) by lra. nra.
Qed.

Lemma in_box_one (u u' : Q) x : in_box [(u, u')] x <-> exists a, x = [a] /\ u <= a <= u'.
Proof.
  split.
  - inversion_clear 1 as [|a ? rest ? side none]. inversion none. eauto.
  - intros (a & -> & side). now apply Forall2_cons.
Qed.

Lemma in_box_two (u u' v v' : Q) x :
  in_box [(u, u'); (v, v')] x <-> exists a b, x = [a; b] /\ u <= a <= u' /\ v <= b <= v'.
Proof.
  split.
  - inversion_clear 1 as [|a ? rest ? side later]. apply (in_box_one v v') in later as (b & -> & side'). eauto.
  - intros (a & b & -> & side & side'). now repeat apply Forall2_cons.
Qed.

(** ** One parameter *)

Theorem line_weighting (u u' : Q) x : let box := [(u, u')] in in_box box x ->
  exists w, among (is_corner false box) w /\
    forall g B, bends_within box [1%Q] g B -> Rabs (g x - average w g) <= (u' - u) ^ 2 / 8 * B.
Proof.
  intros box (a & -> & side)%in_box_one. destruct (share_of_the_way _ _ _ side) as (t & share & ->).
  assert (in_box box [Q2R u] /\ in_box box [Q2R u']) as [first last] by (split; (constructor; [lra|constructor])).
  exists (Between t (At [Q2R u]) (At [Q2R u'])). split; [unfold is_corner; cbn; tauto|].
  intros g B bent. specialize (bent [Q2R u] (u' - u) t). cbn [moved combine map] in bent.
  rewrite Q2R_1, !Rmult_1_r, Rplus_minus in bent. now apply bent.
Qed.

(** ** Two parameters *)

Section Plane.
  Variables u u' v v' : Q.
  Notation box := [(u, u'); (v, v')].

  (** The bound of [bends_within], for the point (a, b) of the segment from (a0, b0) to (a1, b1). *)
  Lemma near_chord d e g B h t a0 b0 a1 b1 a b : bends_within box [d; e] g B -> 0 <= t <= 1 ->
    u <= a0 <= u' /\ v <= b0 <= v' /\ u <= a1 <= u' /\ v <= b1 <= v' ->
    a1 = a0 + h * d /\ b1 = b0 + h * e /\ a = a0 + t * h * d /\ b = b0 + t * h * e ->
    Rabs (g [a; b] - ((1 - t) * g [a0; b0] + t * g [a1; b1])) <= h ^ 2 / 8 * B.
  Proof.
    intros bent share inside (-> & -> & -> & ->). apply (bent [a0; b0] h t); [..|assumption].
    all: repeat apply Forall2_cons; [tauto..|constructor].
  Qed.

  (** Interpolate along one axis and then the other. The errors add. *)
  Theorem box_weighting x : in_box box x ->
    exists w, among (is_corner false box) w /\
      forall g B B', bends_within box [1; 0]%Q g B -> bends_within box [0; 1]%Q g B' ->
        Rabs (g x - average w g) <= (u' - u) ^ 2 / 8 * B + (v' - v) ^ 2 / 8 * B'.
  Proof.
    intros (a & b & -> & side & side')%in_box_two.
    destruct (share_of_the_way _ _ _ side) as (s & s_share & at_a).
    destruct (share_of_the_way _ _ _ side') as (t & t_share & at_b).
    set (edge (y : Q) := Between s (At [Q2R u; Q2R y]) (At [Q2R u'; Q2R y])).
    exists (Between t (edge v) (edge v')). split.
    { cbn [among edge]. repeat apply conj; try lra.
      all: first [repeat apply Forall2_cons; [lra..|apply Forall2_nil]|cbn; tauto]. }
    intros g B B' bent bent'.
    assert (across : forall y : Q, v <= y <= v' -> Rabs (g [a; Q2R y] - average (edge y) g) <= (u' - u) ^ 2 / 8 * B).
    { intros y inside. apply (near_chord _ _ _ _ _ _ _ _ _ _ _ _ bent); rewrite ?Q2R_0, ?Q2R_1; lra. }
    assert (up : Rabs (g [a; b] - ((1 - t) * g [a; Q2R v] + t * g [a; Q2R v'])) <= (v' - v) ^ 2 / 8 * B').
    { apply (near_chord _ _ _ _ _ _ _ _ _ _ _ _ bent'); rewrite ?Q2R_0, ?Q2R_1; lra. }
    assert (low := across v ltac:(lra)). assert (high := across v' ltac:(lra)). cbn [average].
    revert up low high. generalize ((u' - u) ^ 2 / 8 * B), ((v' - v) ^ 2 / 8 * B'). clear - t_share.
    intros e e' up%Rcomplements.Rabs_le_between low%Rcomplements.Rabs_le_between high%Rcomplements.Rabs_le_between.
    apply Rabs_le. nra.
  Qed.

  (** ** The triangle *)

  Let real (p : Q * Q) : list R := [Q2R (fst p); Q2R (snd p)].

  Lemma in_insert_point x p sorted : In x (map real (p :: sorted)) -> In x (map real (insert_point p sorted)).
  Proof.
    induction sorted as [|q rest IH]; [easy|]. cbn [insert_point].
    destruct (qeq _ _ && qeq _ _) eqn:same; [|destruct (_ || _); cbn [map In] in *; tauto].
    apply andb_prop in same as [first%qeq_true second%qeq_true].
    intros [<-|later]; [left; unfold real; congruence|assumption].
  Qed.

  Lemma in_sorted_points x points : In x (map real points) -> In x (map real (fold_right insert_point [] points)).
  Proof. induction points as [|p rest IH]; [easy|]. intros listed. apply in_insert_point. cbn [map In] in *. tauto. Qed.

  Definition in_polygon (a b : R) : Prop := u <= a <= u' /\ v <= b <= v' /\ a + b <= 1.

  (** Two of the five lines that bound the polygon meet here. *)
  Definition on_two_lines (a b : R) : Prop :=
    (a = u \/ a = u') /\ (b = v \/ b = v') \/ a + b = 1 /\ (a = u \/ a = u' \/ b = v \/ b = v').

  Lemma vertex_is_corner a b : in_polygon a b -> on_two_lines a b -> is_corner true box [a; b].
  Proof.
    intros (side & side' & below) vertex. split; [apply in_box_two; eauto|]. cbn [corners_of].
    rewrite map_map, (map_ext _ real) by now intros []. apply in_sorted_points, in_map_iff.
    set (candidates := (u, v) :: _).
    assert (listed : In [a; b] (map real candidates)).
    { unfold real. cbn [candidates map fst snd In]. autorewrite with exact.
      destruct vertex as [[[->| ->] [->| ->]]|[edge [<-|[<-|[<-|<-]]]]]; try tauto.
      all: replace (1 - a) with b by lra; replace (1 - b) with a by lra; tauto. }
    apply in_map_iff in listed as ([x y] & [= <- <-] & listed). exists (x, y). split; [reflexivity|].
    apply filter_In. split; [assumption|]. rewrite !andb_true_iff, !qle_true, Q2R_plus, Q2R_1. tauto.
  Qed.

  Definition directions : list (list Q) := [[1; 0]; [0; 1]; [1; -1]]%Q.

  (** Every function that does not bend along the three directions is, at x, one average of its corners. *)
  Definition spanned (x : list R) : Prop :=
    exists w, among (is_corner true box) w /\
      forall g, (forall d, In d directions -> bends_within box d g 0) -> g x = average w g.

  Lemma vertex_spanned a b : in_polygon a b -> on_two_lines a b -> spanned [a; b].
  Proof. intros inside vertex. exists (At [a; b]). split; [now apply vertex_is_corner|reflexivity]. Qed.

  Lemma segment_spanned (d e : Q) h s a0 b0 a1 b1 a b : In [d; e] directions -> 0 <= s <= h ->
    in_polygon a0 b0 /\ in_polygon a1 b1 ->
    a1 = a0 + h * d /\ b1 = b0 + h * e /\ a = a0 + s * d /\ b = b0 + s * e ->
    spanned [a0; b0] -> spanned [a1; b1] -> spanned [a; b].
  Proof.
    intros listed (t & share & way)%share_of_the_way inside placed.
    intros (first & first_in & at_first) (last & last_in & at_last).
    replace s with (t * h) in placed by lra.
    exists (Between t first last). split; [easy|]. intros g flat. cbn [average].
    rewrite <- at_first, <- at_last by assumption.
    apply (near_chord d e g 0 h t) in placed; [|auto|assumption|unfold in_polygon in inside; tauto].
    clear - placed. revert placed. split_Rabs; lra.
  Qed.

  (** The polygon's part of the box's lower or upper side. *)
  Lemma side_spanned a b : in_polygon a b -> b = v \/ b = v' -> spanned [a; b].
  Proof.
    intros inside on_side. unfold in_polygon in inside.
    assert (exists a1, a <= a1 <= u' /\ a1 + b <= 1 /\ (a1 = u' \/ a1 + b = 1)) as (a1 & beyond & below & last).
    { destruct (Rle_dec u' (1 - b)); [exists u'|exists (1 - b)]; lra. }
    apply (segment_spanned 1 0 (a1 - u) (a - u) u b a1 b); [cbn; tauto|..]; try apply vertex_spanned.
    all: unfold in_polygon, on_two_lines; rewrite ?Q2R_0, ?Q2R_1; (tauto || lra).
  Qed.

  (** Its part of the triangle's long edge. *)
  Lemma edge_spanned a : in_polygon a (1 - a) -> spanned [a; 1 - a].
  Proof.
    intros inside. unfold in_polygon in inside.
    assert (exists a0, u <= a0 <= a /\ 1 - a0 <= v' /\ (a0 = u \/ 1 - a0 = v')) as (a0 & before & below & first).
    { destruct (Rle_dec u (1 - v')); [exists (1 - v')|exists u]; lra. }
    assert (exists a1, a <= a1 <= u' /\ v <= 1 - a1 /\ (a1 = u' \/ 1 - a1 = v)) as (a1 & beyond & above & last).
    { destruct (Rle_dec u' (1 - v)); [exists u'|exists (1 - v)]; lra. }
    apply (segment_spanned 1 (-1) (a1 - a0) (a - a0) a0 (1 - a0) a1 (1 - a1)); [cbn; tauto|..];
      try apply vertex_spanned.
    all: try (right; split; [ring|tauto]).
    all: unfold in_polygon; rewrite ?Q2R_minus_one, ?Q2R_1; lra.
  Qed.

  (** A point lies between the lower side and either the upper side or the long edge. *)
  Theorem triangle_weighting x : in_box box x -> rsum x id <= 1 -> spanned x.
  Proof.
    intros (a & b & -> & side & side')%in_box_two below. unfold id in below. cbn [rsum] in below.
    assert (exists b1, b <= b1 /\ in_polygon a b1 /\ spanned [a; b1]) as (b1 & beyond & inside & top).
    { destruct (Rle_dec v' (1 - a)); [exists v'|exists (1 - a)]; (split; [lra|split]).
      all: try apply edge_spanned; try apply side_spanned; unfold in_polygon; lra. }
    apply (segment_spanned 0 1 (b1 - v) (b - v) a v a b1); [cbn; tauto|..|apply side_spanned|assumption].
    all: unfold in_polygon in *; rewrite ?Q2R_0, ?Q2R_1; lra.
  Qed.
End Plane.
