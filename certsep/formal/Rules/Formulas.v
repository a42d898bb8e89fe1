(** Lemma 28: enclose formulas on a box, with a bound on how far each strays from linear along one direction.
    [compile] shares the formulas' steps, and [enclose] then works out one jet for each step. *)

From Coq Require Import FMapPositive.
From Certsep Require Import Calculus Steps.
From Certsep Require Export Grammar.

(** Equal as they are written, but for the form of their numbers. *)
Fixpoint same_formula (f g : formula) : bool :=
  match f, g with
  | Number p, Number q => qeq p q
  | Coordinate m, Coordinate n => (m =? n)%nat
  | Pi, Pi => true
  | Plus a b, Plus c d | Minus a b, Minus c d | Times a b, Times c d | Over a b, Over c d =>
      same_formula a c && same_formula b d
  | Power a m, Power b n => (m =? n)%nat && same_formula a b
  | Sqrt a, Sqrt b | Exp a, Exp b | Log a, Log b | Sin a, Sin b | Cos a, Cos b => same_formula a b
  | _, _ => false
  end.

(** In the products that the format forms, two factors that are the same formula are enclosed as a square. *)
Definition times (a b : formula) : formula := if same_formula a b then Power a 2 else Times a b.

(** The steps with their places, in order, and the place of each formula. *)
Record program := { program_steps : list (positive * step); outputs : list positive }.

(** Every parameter counts as a step, whether or not a formula uses it. *)
Definition compile (parameters : nat) (formulas : list formula) : result program :=
  '(_, l) <- add_formulas (map Coordinate (seq 0 parameters)) [] no_steps ;;
  '(places, l) <- add_formulas formulas [] l ;;
  Ok {| program_steps := rev' (listed l); outputs := places |}.

Definition jet_at (known : PositiveMap.t jet) (place : positive) : result jet :=
  match PositiveMap.find place known with Some j => Ok j | None => Refused "a step comes before its operand" end.

Definition jet_of_step (box : list (Q * Q)) (direction : list Q) (known : PositiveMap.t jet) (s : step) : result jet :=
  match s with
  | Literal q => x <- outward q q ;; Ok (constant_jet x)
  | Argument n =>
      let '(a, b) := nth n box (0, 0)%Q in Ok (Jet (Interval a b) (Some (point (nth n direction 0%Q), zero)))
  | HalfTurn => Ok (constant_jet interval_pi)
  | SumOf a b => f <- jet_at known a ;; g <- jet_at known b ;; jet_sum f g
  | ProductOf a b => f <- jet_at known a ;; g <- jet_at known b ;; jet_product f g
  | Apply f a => g <- jet_at known a ;; jet_function f g
  end.

Fixpoint jets (box : list (Q * Q)) (direction : list Q) (steps : list (positive * step)) (known : PositiveMap.t jet) :=
  match steps with
  | [] => Ok known
  | (place, s) :: later =>
      j <- jet_of_step box direction known s ;; jets box direction later (PositiveMap.add place j known)
  end.

(** [bend] bounds |f''| along the direction, or is None at a pole. *)
Record enclosure := { least : Q; greatest : Q; bend : option Q }.

Definition enclosure_of (j : jet) : enclosure :=
  {| least := low (range j); greatest := high (range j);
     bend := option_map (fun '(_, second) => qmax (- low second) (high second)) (slopes j) |}.

Definition enclose (p : program) (box : list (Q * Q)) (direction : list Q) : result (list enclosure) :=
  known <- jets box direction (program_steps p) (PositiveMap.empty jet) ;;
  traverse (outputs p) (fun place => j <- jet_at known place ;; Ok (enclosure_of j)).

Definition in_box (box : list (Q * Q)) (x : list R) : Prop := Forall2 (fun t '(a, b) => Q2R a <= t <= Q2R b) x box.

Definition moved (x : list R) (direction : list Q) (h : R) : list R :=
  map (fun '(t, d) => t + h * Q2R d) (combine x direction).

(** f is defined and within its bounds on the box, and within h^2/8 times the bend of its linear interpolation. *)
Definition encloses (box : list (Q * Q)) (direction : list Q) (f : formula) (e : enclosure) : Prop :=
  (forall x, in_box box x -> defined x f /\ least e <= evaluate x f <= greatest e) /\
  forall B x (h t : R), bend e = Some B -> in_box box x -> in_box box (moved x direction h) -> 0 <= t <= 1 ->
    Rabs (evaluate (moved x direction (t * h)) f - ((1 - t) * evaluate x f + t * evaluate (moved x direction h) f))
    <= h ^ 2 / 8 * B.

(** ** Products *)

Lemma same_formula_sound x f g :
  same_formula f g = true -> evaluate x f = evaluate x g /\ (defined x f -> defined x g).
Proof.
  revert g. induction f as [p|m| |a IHa b IHb|a IHa b IHb|a IHa b IHb|a IHa b IHb|a IH m|a IH|a IH|a IH|a IH|a IH];
    intros []; try discriminate; cbn [same_formula evaluate defined].
  4-7: intros [[-> ?]%IHa [-> ?]%IHb]%andb_prop; tauto.
  5-9: intros [-> ?]%IH; tauto.
  - now intros ->%qeq_true.
  - now intros ->%Nat.eqb_eq.
  - easy.
  - now intros [->%Nat.eqb_eq [-> ?]%IH]%andb_prop.
Qed.

Lemma evaluate_times x a b : evaluate x (times a b) = evaluate x a * evaluate x b.
Proof.
  unfold times. destruct (same_formula a b) eqn:same; [|reflexivity].
  apply (same_formula_sound x) in same as [<- _]. cbn [evaluate]. ring.
Qed.

Lemma defined_times x a b : defined x (times a b) -> defined x a /\ defined x b.
Proof.
  unfold times. destruct (same_formula a b) eqn:same; [|easy].
  apply (same_formula_sound x) in same. cbn [defined]. tauto.
Qed.

(** ** Lines through the box *)

Lemma moved_0 x direction : length x = length direction -> moved x direction 0 = x.
Proof. revert direction. induction x as [|t x IH]; intros [|d direction] [=]; cbn; f_equal; [ring|now apply IH]. Qed.

Lemma nth_moved x direction h n : length x = length direction ->
  nth n (moved x direction h) 0 = nth n x 0 + h * nth n direction 0%Q.
Proof.
  revert direction n. induction x as [|t x IH]; intros [|d direction] [|n] [=]; cbn [moved combine map nth];
    rewrite ?Q2R_0; try ring. now apply IH.
Qed.

Lemma nth_in_box box x n : in_box box x -> let '(a, b) := nth n box (0, 0)%Q in a <= nth n x 0 <= b.
Proof.
  intros inside. revert n. induction inside as [|t side x box first _ IH]; intros [|n]; cbn [nth].
  1-2: rewrite Q2R_0; lra.
  - exact first.
  - apply IH.
Qed.

Lemma line_convex box x direction : is_convex (fun u => in_box box (moved x direction u)).
Proof.
  intros a b c. revert box direction. unfold in_box, moved.
  induction x as [|t x IH]; intros box [|d direction]; try easy. cbn [combine map]. intros at_a at_b between.
  inversion at_a as [|? [from to] ? rest first_a rest_a]; subst. inversion at_b as [|? ? ? ? first_b rest_b]; subst.
  constructor; [|now apply IH]. destruct (between_multiples d _ _ _ between); lra.
Qed.

Section Line.
  Variables (box : list (Q * Q)) (direction : list Q) (x : list R) (steps : list (positive * step)).
  Hypothesis same_length : length x = length direction.
  Hypothesis x_inside : in_box box x.
  Hypothesis distinct : one_step_each steps.

  Definition on_line (u : R) : Prop := in_box box (moved x direction u).

  Lemma line_start : on_line 0.
  Proof. unfold on_line. now rewrite moved_0. Qed.

  (** The jet encloses the formula along the line from x. *)
  Definition follows (f : formula) (j : jet) : Prop :=
    (forall u, on_line u -> defined (moved x direction u) f) /\
    jet_holds on_line (fun u => evaluate (moved x direction u) f) j.

  Definition all_follow (known : PositiveMap.t jet) : Prop :=
    forall place j f, jet_at known place = Ok j -> stands_for steps place f -> follows f j.

  Lemma jet_of_step_follows known place s j f : all_follow known -> In (place, s) steps ->
    jet_of_step box direction known s = Ok j -> stands_for steps place f -> follows f j.
  Proof.
    intros earlier present H stands.
    destruct stands as [q own|n own|own|a b f g own for_a for_b|a b f g own for_a for_b|u a f own for_a];
      rewrite (distinct _ _ _ present own) in H; cbn [jet_of_step] in H.
    - step H as y rounded. injection H as <-. split; [easy|].
      apply constant_jet_holds with (c := q); [reflexivity|]. apply (outward_sound _ _ _ _ rounded). lra.
    - pose proof (fun u => nth_in_box box (moved x direction u) n) as inside. destruct (nth n box _) as [from to].
      injection H as <-. split; [easy|]. apply linear_jet_holds with (c := nth n x 0).
      intros u u_in. split; [now apply nth_moved|now apply inside].
    - injection H as <-. split; [easy|]. apply constant_jet_holds with (c := PI); [reflexivity|apply interval_pi_sound].
    - step H as ja at_a. step H as jb at_b. destruct (earlier _ _ _ at_a for_a), (earlier _ _ _ at_b for_b).
      split; [cbn [defined]; auto|now apply (jet_sum_holds _ _ _ _ _ _ H)].
    - step H as ja at_a. step H as jb at_b. destruct (earlier _ _ _ at_a for_a), (earlier _ _ _ at_b for_b).
      split; [cbn [defined]; auto|now apply (jet_product_holds _ _ _ _ _ _ H)].
    - step H as ja at_a. destruct (earlier _ _ _ at_a for_a) as [inner_defined inner].
      destruct (jet_function_holds _ (line_convex _ _ _) line_start _ _ _ _ H inner) as [allowed outer].
      split; [auto using defined_applied|].
      now rewrite (functional_extensionality _ _ (fun t => evaluate_applied (moved x direction t) u f)).
  Qed.

  Lemma jets_follow later known final : incl later steps -> all_follow known ->
    jets box direction later known = Ok final -> all_follow final.
  Proof.
    revert known. induction later as [|[place s] later IH]; intros known included earlier H; cbn [jets] in H.
    { now injection H as <-. }
    apply incl_cons_inv in included as [present included]. step H as j computed. refine (IH _ included _ H).
    intros other j' f. unfold jet_at. destruct (Pos.eq_dec other place) as [->|different].
    - rewrite PositiveMap.gss. intros [= <-]. now apply (jet_of_step_follows known place s).
    - rewrite PositiveMap.gso by assumption. apply earlier.
  Qed.
End Line.

(** ** The enclosures *)

Lemma follows_encloses box direction f j : length box = length direction ->
  (forall x, in_box box x -> follows box direction x (spelled f) j) -> encloses box direction f (enclosure_of j).
Proof.
  intros lengths all.
  assert (sized : forall x, in_box box x -> length x = length direction) by now intros x ->%Forall2_length.
  pose proof (fun x inside => line_start box direction x (sized x inside) inside) as start. split.
  - intros x inside. destruct (all x inside) as (is_defined & in_range & _).
    specialize (is_defined 0 (start x inside)). specialize (in_range 0 (start x inside)). cbv beta in in_range.
    rewrite moved_0 in is_defined, in_range by auto. rewrite evaluate_spelled in in_range.
    split; [now apply defined_spelled|exact in_range].
  - intros B x h t bent inside finish share. destruct (all x inside) as (_ & _ & sloped).
    cbn [enclosure_of bend] in bent.
    destruct (slopes j) as [[first second]|]; [injection bent as <-|discriminate].
    pose proof (slopes_interpolate _ (line_convex _ _ _) (start x inside) _ _ _ h t sloped finish share) as near.
    cbv beta in near. rewrite moved_0, !evaluate_spelled in near by auto. now rewrite Q2R_qmax, Q2R_opp.
Qed.

Lemma compile_ok n formulas p : compile n formulas = Ok p -> exists steps,
  one_step_each steps /\ incl (program_steps p) steps /\
  Forall2 (fun f place => stands_for steps place (spelled f)) formulas (outputs p).
Proof.
  intros H. unfold compile in H. step H as [parameters l1] [sound1 _]%(add_formulas_ok _ _ _ _ _ no_steps_consistent).
  step H as [places l] (sound & _ & later & -> & all)%(add_formulas_ok _ _ _ _ _ sound1). injection H as <-.
  exists (listed l). split; [apply sound|]. split; [|exact all].
  cbn [program_steps]. unfold rev'. rewrite <- rev_alt. intros entry. apply in_rev.
Qed.

Theorem enclose_sound n formulas p box direction es :
  compile n formulas = Ok p -> length box = n -> length direction = n ->
  enclose p box direction = Ok es -> Forall2 (encloses box direction) formulas es.
Proof.
  intros (steps & distinct & included & all)%compile_ok <- lengths H. unfold enclose in H. step H as known computed.
  apply traverse_ok in H. revert es H.
  induction all as [|f place formulas places stands _ IH]; intros es H; inversion H as [|? e ? ? first rest]; subst;
    constructor; [|now apply IH].
  step first as j found. injection first as <-. apply follows_encloses; [easy|]. intros x inside.
  assert (sized : length x = length direction) by now rewrite (Forall2_length _ _ _ inside).
  refine (jets_follow _ _ _ steps sized inside distinct _ _ _ included _ computed place j _ found stands).
  intros other j' g. unfold jet_at. now rewrite PositiveMap.gempty.
Qed.
