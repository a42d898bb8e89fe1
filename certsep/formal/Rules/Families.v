(** Reading the family of a sweep, and enclosing its formulas on a box. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export FamilyTerms Tiling Entrywise.

Definition max_family_dimension : nat := 64.
Definition max_components : Z := 256.

(** ** Parameters *)

Definition byte_between (first last b : byte) : bool :=
  (Byte.to_nat first <=? Byte.to_nat b)%nat && (Byte.to_nat b <=? Byte.to_nat last)%nat.

Definition is_parameter_name (name : string) : bool :=
  let letter b := byte_between "A" "Z" b || byte_between "a" "z" b in
  match list_byte_of_string name with
  | [] => false
  | first :: rest =>
      letter first && (count_of rest <=? 31)%Z &&
      forallb (fun b => letter b || byte_between "0" "9" b || byte_between "_" "_" b) rest &&
      negb (existsb (String.eqb name) ["pi"; "sqrt"; "exp"; "log"; "sin"; "cos"]%keys)
  end.

Definition read_parameter (j : json) : result (string * (Q * Q)) :=
  fields j "a parameter" ["name"; "from"; "to"] [] ;;
  name <- text (field j "name") "a parameter's name" ;;
  require (is_parameter_name name) "a parameter cannot have this name" ;;
  from <- number (field j "from") "from" ;;
  to <- number (field j "to") "to" ;;
  require (qlt from to) "a parameter's range is empty" ;;
  Ok (name, (from, to)).

Definition unit_square : region := [(0, 1); (0, 1)]%Q.

Definition is_unit_square (whole : region) : bool :=
  (length whole =? 2)%nat && forallb (fun '(from, to) => qeq from 0 && qeq to 1) whole.

(** Whether the domain is a triangle, and the ranges. *)
Definition read_domain (j : json) (whole : region) : result (bool * region) :=
  if is j "triangle" then
    require (is_unit_square whole) "a triangle's ranges must be 0 to 1" ;; Ok (true, unit_square)
  else require (is j "box") "the problem has an unknown domain" ;; Ok (false, whole).

(** ** Components *)

Fixpoint ascending (keys : list Z) : bool :=
  match keys with a :: (b :: _) as rest => (a <? b)%Z && ascending rest | _ => true end.

Section Components.
  Variables (dims : list nat) (parameter_names : list string).

  Definition read_level (j : json) : result nat := index j "an entry's index" 0 (size dims).

  Definition read_complex (real imag : json) : result (formula * formula) :=
    a <- read_formula parameter_names real ;; b <- read_formula parameter_names imag ;; Ok (a, b).

  Definition read_ket_entry (j : json) : result (nat * (formula * formula)) :=
    match j with
    | Items [level; real; imag] => n <- read_level level ;; z <- read_complex real imag ;; Ok (n, z)
    | _ => Refused "an entry must be a list of length 3"
    end.

  Definition read_upper_entry (j : json) : result listed_entry :=
    match j with
    | Items [row; column; real; imag] =>
        m <- read_level row ;; n <- read_level column ;; z <- read_complex real imag ;;
        require (m <=? n)%nat "an entry lies below the diagonal" ;;
        Ok (m, n, z)
    | _ => Refused "an entry must be a list of length 4"
    end.

  Definition read_ascending {T} (j : json) (most : Z) (read : json -> result T) (key : T -> Z) : result (list T) :=
    listed <- items_between j "a component's entries" 1 most ;;
    entries <- traverse listed read ;;
    require (ascending (map key entries)) "a component's entries must ascend" ;;
    Ok entries.

  Definition read_component (j : json) : result (formula * component) :=
    let D := Z.of_nat (size dims) in
    weight <- read_formula parameter_names (field j "weight") ;;
    if has j "ket" then
      fields j "a component" ["weight"; "ket"] [] ;;
      ket <- read_ascending (field j "ket") D read_ket_entry (fun e => Z.of_nat (fst e)) ;;
      Ok (weight, Projector ket)
    else if has j "entries" then
      fields j "a component" ["weight"; "entries"] [] ;;
      entries <- read_ascending (field j "entries") (D * D) read_upper_entry
                   (fun '(m, n, _) => Z.of_nat m * D + Z.of_nat n)%Z ;;
      require (forallb real_if_diagonal entries) "a diagonal entry's imaginary part must be 0" ;;
      Ok (weight, UpperTriangle entries)
    else
      fields j "a component" ["weight"; "matrix"] [] ;;
      '(t, _) <- read_hermitian (field j "matrix") "a component's matrix" dims ;;
      Ok (weight, Constant t).
End Components.

(** ** The family *)

Definition read_family (dims : list nat) (problem : json) : result family :=
  require (size dims <=? max_family_dimension)%nat "a family's dimension exceeds 64" ;;
  listed <- items_between (field problem "parameters") "parameters" 1 2 ;;
  parameters <- traverse listed read_parameter ;;
  let named := map fst parameters in
  require (match named with [a; b] => negb (String.eqb a b) | _ => true end) "two parameters have one name" ;;
  '(is_triangle, whole) <- read_domain (field problem "domain") (map snd parameters) ;;
  listed <- items_between (field problem "components") "components" 1 max_components ;;
  weighted <- traverse listed (read_component dims named) ;;
  V <- read_formula named (field problem "visibility") ;;
  Ok {| ranges := whole; triangle := is_triangle; components := weighted; visibility := V |}.

(** What is worked out once for all the cells. *)
Record prepared := { pieces : list piece; weights : list formula; steps : program; shapes_denominator : positive }.

Definition prepare (s : system) (f : family) : result prepared :=
  let pieces := pieces_of s f in
  let weights := family_weights f in
  d <- common_denominator (map (fun p => shape_denominator (snd p)) pieces) "the components" ;;
  steps <- compile (length (ranges f)) (map fst pieces ++ weights ++ written_formulas f) ;;
  Ok {| pieces := pieces; weights := weights; steps := steps; shapes_denominator := d |}.

(** The enclosures of the pieces, and those of the weights. *)
Definition enclose_family (p : prepared) (box : region) (direction : list Q) :
  result (list enclosure * list enclosure) :=
  all <- enclose (steps p) box direction ;;
  let n := length (pieces p) in Ok (firstn n all, firstn (length (weights p)) (skipn n all)).

(** ** What reading establishes *)

Lemma ascending_distinct keys : ascending keys = true -> NoDup keys.
Proof.
  enough (general : forall rest a, ascending (a :: rest) = true -> Forall (Z.lt a) rest /\ NoDup (a :: rest)).
  { destruct keys; [constructor|apply general]. }
  induction rest as [|b rest IH]; intros a; [now repeat constructor|].
  intros [first%Z.ltb_lt [later distinct]%IH]%andb_prop.
  assert (above : Forall (Z.lt a) (b :: rest)) by (constructor; [assumption|revert later; apply Forall_impl; lia]).
  split; [assumption|]. constructor; [|assumption]. rewrite Forall_forall in above. intros again%above. lia.
Qed.

Lemma read_component_true s named j w c : read_component (dimensions s) named j = Ok (w, c) -> true_component s c.
Proof.
  intros H. step H as weight _. destruct (has j "ket"); [|destruct (has j "entries")]; skip H.
  - step H as ket read. injection H as _ <-. skip read. step read as entries _.
    required read as distinct%ascending_distinct.
    injection read as ->. apply (NoDup_map_inv Z.of_nat). now rewrite map_map.
  - step H as entries _. required H as real. now injection H as _ <-.
  - step H as [t X] [same HX]%read_hermitian_ok. injection H as _ <-. cbn [true_component]. now rewrite same.
Qed.

Lemma read_parameters_proper listed parameters :
  traverse listed read_parameter = Ok parameters -> part_of (map snd parameters) (map snd parameters).
Proof.
  intros all%traverse_ok. induction all as [|j parameter listed parameters H _ IH]; constructor; [|assumption].
  do 3 skip H. step H as from _. step H as to _. required H as ordered%qlt_true. injection H as <-. cbn [snd]. lra.
Qed.

Theorem read_family_sound s problem f : read_family (dimensions s) problem = Ok f ->
  true_family s f /\ part_of (ranges f) (ranges f) /\ (triangle f = true -> ranges f = unit_square).
Proof.
  intros H. do 2 skip H. step H as parameters proper%read_parameters_proper. skip H.
  step H as [is_triangle whole] domain. skip H. step H as weighted read. skip H. injection H as <-. split.
  - intros w c (j & _ & true_c%read_component_true)%(traverse_in _ _ _ read). assumption.
  - unfold read_domain in domain. destruct (is _ "triangle"); skip domain; injection domain as <- <-; [|easy].
    split; [|reflexivity]. repeat apply Forall2_cons; [rewrite Q2R_0, Q2R_1; lra..|constructor].
Qed.

Lemma prepare_ok s f p : prepare s f = Ok p -> pieces p = pieces_of s f.
Proof. intros H. do 2 skip H. now injection H as <-. Qed.

Theorem enclose_family_sound s f p box direction of_pieces of_weights : prepare s f = Ok p ->
  length box = length (ranges f) -> length direction = length box ->
  enclose_family p box direction = Ok (of_pieces, of_weights) ->
  Forall2 (fun piece => encloses box direction (fst piece)) (pieces p) of_pieces /\
  Forall2 (encloses box direction) (family_weights f) of_weights /\
  forall x, in_box box x -> Forall (defined x) (written_formulas f).
Proof.
  intros ready sides_counted direction_counted H. skip ready. step ready as compiled_steps compiled.
  revert ready compiled. generalize (pieces_of s f) as parts, (family_weights f) as signs.
  intros parts signs [= <-] compiled.
  step H as all enclosed. cbn [pieces weights steps] in *. injection H as <- <-.
  apply (enclose_sound _ _ _ _ _ _ compiled) in enclosed; [|congruence..].
  apply Forall2_split in enclosed as [first [second third]%Forall2_split]. rewrite map_length in *. repeat split.
  - now apply Forall2_unmapped.
  - assumption.
  - intros point inside. apply Forall_forall. intros g (e & _ & [valued _])%(Forall2_partner _ _ _ _ third).
    now apply valued.
Qed.
