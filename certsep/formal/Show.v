(** A statement as lines of text, in the words of [Spec.v]. No theorem is about this file, so it only spells
    each part, and imports no other of ours. *)

From Coq Require Import Bool String.
From Certsep Require Import Spec.
Local Open Scope string_scope.
Local Notation "a +++ b" := (String.append a b) (at level 60, right associativity).

Definition join {T} (separator : string) (spell : T -> string) (l : list T) : string :=
  String.concat separator (map spell l).

(** ** Numbers *)

Definition base : Z := 10.
Definition numeral (d : Z) : string := nth (Z.to_nat d) ["0"; "1"; "2"; "3"; "4"; "5"; "6"; "7"; "8"; "9"] "?".

(** The low digits of n, at most 2^depth of them, go before [done]. What is left of n comes back. *)
Fixpoint low_digits (depth : nat) (state : Z * list string) : Z * list string :=
  let '(n, done) := state in
  if (n =? 0)%Z then state
  else match depth with
       | O => ((n / base)%Z, numeral (n mod base) :: done)
       | S depth => low_digits depth (low_digits depth state)
       end.

(** No number of a certificate has 2^20 digits. *)
Definition show_Z (n : Z) : string :=
  if (n =? 0)%Z then "0" else String.concat "" ((if (n <? 0)%Z then "-" else "") :: snd (low_digits 20 (Z.abs n, []))).

Definition show_nat (n : nat) : string := show_Z (Z.of_nat n).

Definition show_Q (q : Q) : string :=
  let common := Z.gcd (Qnum q) (Zpos (Qden q)) in
  show_Z (Qnum q / common) +++ if (Zpos (Qden q) =? common)%Z then "" else "/" +++ show_Z (Zpos (Qden q) / common).

Definition show_exact (z : exact) : string :=
  show_Q (re z # den z) +++
  if (im z =? 0)%Z then "" else (if (im z <? 0)%Z then "" else "+") +++ show_Q (im z # den z) +++ "*i".

Definition table_lines (title : string) (t : table) : list string :=
  (title +++ ":") :: map (fun line => "  " +++ join " " show_exact line) t.

Definition show_table (t : table) : string := "[" +++ join "; " (join " " show_exact) t +++ "]".

(** ** Systems and claims *)

Definition show_partition (P : list group) : string := join " | " (join " " show_nat) P.

Definition system_lines (s : system) : list string :=
  ["dimensions: " +++ join " x " show_nat (dimensions s);
   "separability: " +++
     match separability s with
     | Across P => "Across " +++ show_partition P
     | Biseparable P => "Biseparable " +++ show_partition P
     | KSeparable k => "KSeparable " +++ show_nat k
     | Producible k => "Producible " +++ show_nat k
     | Schmidt P k => "Schmidt " +++ show_partition P +++ ", k = " +++ show_nat k
     end].

Definition number_line (name : string) (q : Q) : list string := [name +++ ": " +++ show_Q q].
Definition flag_line (name : string) (b : bool) : list string := [name +++ if b then ": true" else ": false"].

Definition opening (definition : string) (c : claim) (s : system) : list string :=
  (("claim: " +++ definition) ::
   ("answer: " +++
      match answer c with
      | Undecided => "Undecided" | Entangled => "Entangled" | Separable => "Separable" | Consistent => "Consistent"
      | NearSeparable delta => "NearSeparable " +++ show_Q delta
      | ConsistentWithin delta => "ConsistentWithin " +++ show_Q delta
      | Bracketed width => "Bracketed " +++ show_Q width
      end) ::
   number_line "lower" (lower c) ++ number_line "upper" (upper c) ++ system_lines s)%list.

(** ** Data *)

Definition show_row (r : row) : string :=
  "row: reading " +++ show_Q (reading r) +++ ", error_bar " +++ show_Q (error_bar r) +++
  ", observed " +++ join " x " show_table (observed r).

Definition show_measurement (m : list table) : string := "{" +++ join ", " show_table m +++ "}".

Definition most_names : Z := 64.

(** The first distinct texts, each with a name. *)
Definition named_once (texts : list string) : list (string * string) :=
  let add '(n, known) text :=
    if (most_names <=? n)%Z || existsb (fun '(_, other) => other =? text) known then (n, known)
    else (Z.succ n, ("M" +++ show_Z n, text) :: known) in
  rev' (snd (fold_left add texts (0%Z, []))).

(** A measurement that has a name is spelled once. Any other is spelled in its setting. *)
Definition settings_lines (xs : list setting) : list string :=
  let spelled := map (fun x => map show_measurement (measurements x)) xs in
  let known := named_once (List.concat spelled) in
  let name_of text :=
    match find (fun '(_, other) => other =? text) known with Some (name, _) => name | None => text end in
  (map (fun '(name, text) => "measurement " +++ name +++ ": " +++ text) known ++
   map (fun '(x, texts) => "setting: time " +++ show_Q (time x) +++ ", measurements " +++ join " x " name_of texts)
       (combine xs spelled))%list.

Definition test_lines (t : test) : list string :=
  match t with
  | Target t => table_lines "declared: Target" t
  | Scores t => table_lines "declared: Scores" t
  | Tests fitted coded => ["declared: Tests" +++ (if fitted then " fitted" else "") +++ if coded then " coded" else ""]
  end.

Definition design_lines (d : design) : list string :=
  (flag_line "poisson" (poisson d) ++ settings_lines (settings d) ++
   ("chances: " +++ match chances d with Some cs => join " " show_Q cs | None => "None" end) ::
   test_lines (declared d))%list.

(** ** Families *)

(** The parameters are x0 and x1, in the certificate's order. *)
Definition coordinate (n : nat) : string := "x" +++ show_nat n.

Fixpoint show_formula (f : formula) : string :=
  let between a sign b := "(" +++ show_formula a +++ sign +++ show_formula b +++ ")" in
  let call name a := name +++ "(" +++ show_formula a +++ ")" in
  match f with
  | Number q => "(" +++ show_Q q +++ ")" | Coordinate n => coordinate n | Pi => "pi"
  | Plus a b => between a " + " b | Minus a b => between a " - " b
  | Times a b => between a " * " b | Over a b => between a " / " b
  | Power a n => "(" +++ show_formula a +++ "^" +++ show_nat n +++ ")"
  | Sqrt a => call "sqrt" a | Exp a => call "exp" a | Log a => call "log" a
  | Sin a => call "sin" a | Cos a => call "cos" a
  end.

Definition entry_line (place : list nat) (z : formula * formula) : string :=
  "  " +++ join "," show_nat place +++ ": " +++ show_formula (fst z) +++ " + i*" +++ show_formula (snd z).

Definition component_lines (weighted : formula * component) : list string :=
  let title kind := "component: " +++ show_formula (fst weighted) +++ " times " +++ kind in
  match snd weighted with
  | Projector ket => title "Projector:" :: map (fun '(n, z) => entry_line [n] z) ket
  | UpperTriangle listed => title "UpperTriangle:" :: map (fun '(m, n, z) => entry_line [m; n] z) listed
  | Constant t => table_lines (title "Constant") t
  end.

Definition show_box (box : list (Q * Q)) : string :=
  join ", " (fun '(n, (a, b)) => coordinate n +++ " from " +++ show_Q a +++ " to " +++ show_Q b)
       (combine (seq 0 (List.length box)) box).

Definition show_cell (x : cell) : string :=
  "cell: " +++ show_box (sides x) +++ ": " +++
  match found x with
  | Unknown => "Unknown" | AllSeparable => "AllSeparable" | AllEntangled => "AllEntangled"
  | AllInseparable => "AllInseparable" | AllUnphysical => "AllUnphysical"
  end.

Definition family_lines (f : family) : list string :=
  (("ranges: " +++ show_box (ranges f)) :: flag_line "triangle" (triangle f) ++
   ("visibility: " +++ show_formula (visibility f)) :: flat_map component_lines (components f))%list.

Local Close Scope string_scope.

Definition show (claimed : statement) : list string :=
  match claimed with
  | Decide s rho radius c => opening "decide_holds" c s ++ number_line "radius" radius ++ table_lines "rho" rho
  | Bound s observable radius maximum c =>
      opening "bound_holds" c s ++ number_line "radius" radius ++ flag_line "maximum" maximum ++
      table_lines "observable" observable
  | Threshold s rho noise radius c =>
      opening "threshold_holds" c s ++ number_line "radius" radius ++ table_lines "rho" rho ++
      match noise with Some t => table_lines "noise" t | None => ["noise: white"%string] end
  | Measured s rows c => opening "measured_holds" c s ++ map show_row rows
  | Counts s d imprecision counts p_value significance c =>
      opening ("counts_holds and p_values_hold" +++ if chances d then "_at_any_time" else "") c s ++
      number_line "p_value" p_value ++ number_line "significance" significance ++
      number_line "imprecision" imprecision ++
      design_lines d ++ map (fun sample => "counts: " +++ join " " show_Z sample) counts
  | Sweep s f radius cells c =>
      opening "sweep_holds" c s ++ number_line "radius" radius ++ family_lines f ++ map show_cell cells
  end.
