(** The tables that the factors of a word (`measured`) and the letters of a measurement (`counts`) stand for.

    No theorem is needed about this file: the statement that is proved holds the tables themselves. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export Fields.

(** A row of d entries, which are 0 but for z in column b. *)
Definition row_with (d b : nat) (z : exact) : list exact := repeat xzero b ++ z :: repeat xzero (d - S b).

(** From the entries that are not 0, of which each row has at most one. *)
Definition table_with (d : nat) (entries : list (nat * nat * exact)) : table :=
  let zeros := repeat xzero d in
  map (fun a => match find (fun '(row, _, _) => row =? a)%nat entries with
                | Some (_, b, z) => row_with d b z
                | None => zeros
                end) (seq 0 d).

(** The identity of each party and of the whole space, by dimension. Each is made once, and then shared. *)
Definition identity_tables (dims : list nat) : nat -> table :=
  let known := map (fun d => (d, map (fun a => row_with d a xone) (seq 0 d))) (size dims :: dims) in
  fun d => match find (fun '(e, _) => e =? d)%nat known with Some (_, t) => t | None => [] end.

(** ** Words *)

(** A level below d, in decimal without leading zeros, and what follows it. *)
Definition leading_level (d : nat) (bytes : list byte) : result (nat * list byte) :=
  let '(n, count, rest) := digits 0 0 bytes in
  require (match bytes with "0"%byte :: _ => count =? 1 | _ => 0 <? count end)%Z "a word has an unknown factor" ;;
  require (n <? Z.of_nat d)%Z "a word's factor has wrong levels" ;;
  Ok (Z.to_nat n, rest).

(** The j_k that follows X, Y or Z. *)
Definition two_levels_of (d : nat) (bytes : list byte) : result (nat * nat) :=
  match bytes with
  | [] => require (d =? 2)%nat "a word has an unknown factor" ;; Ok (0, 1)%nat
  | _ =>
      '(j, rest) <- leading_level d bytes ;;
      require (match rest with "_"%byte :: _ => true | _ => false end) "a word has an unknown factor" ;;
      '(k, rest) <- leading_level d (tl rest) ;;
      require (length rest =? 0)%nat "a word has an unknown factor" ;;
      require (j <? k)%nat "a word's factor has wrong levels" ;;
      Ok (j, k)
  end.

Definition read_word_factor (identities : nat -> table) (d : nat) (factor : json) : result table :=
  s <- text factor "a word's factor" ;;
  let bytes := list_byte_of_string s in
  let imaginary := Exact 0 1 1 in
  require (short bytes) "a word has an unknown factor" ;;
  match bytes with
  | ["I"%byte] => Ok (identities d)
  | "P"%byte :: rest =>
      '(j, rest) <- leading_level d rest ;;
      require (length rest =? 0)%nat "a word has an unknown factor" ;;
      Ok (table_with d [(j, j, xone)])
  | "X"%byte :: rest => '(j, k) <- two_levels_of d rest ;; Ok (table_with d [(j, k, xone); (k, j, xone)])
  | "Y"%byte :: rest => '(j, k) <- two_levels_of d rest ;; Ok (table_with d [(j, k, xopp imaginary); (k, j, imaginary)])
  | "Z"%byte :: rest => '(j, k) <- two_levels_of d rest ;; Ok (table_with d [(j, j, xone); (k, k, xopp xone)])
  | _ => Refused "a word has an unknown factor"
  end.

(** ** Measurements on a qubit *)

(** The projector on (1, x + iy), for x + iy of modulus 1. *)
Definition equatorial (x y : Z) : table := [[Exact 1 0 2; Exact x (- y) 2]; [Exact x y 2; Exact 1 0 2]].

Definition qubit_letters : list (string * list table) :=
  let H := [[xone; xzero]; [xzero; xzero]] in
  let V := [[xzero; xzero]; [xzero; xone]] in
  let D := equatorial 1 0 in
  let A := equatorial (-1) 0 in
  let R := equatorial 0 1 in
  let L := equatorial 0 (-1) in
  [("H", [H]); ("V", [V]); ("D", [D]); ("A", [A]); ("R", [R]); ("L", [L]);
   ("Z", [H; V]); ("X", [D; A]); ("Y", [R; L])]%string.

Definition read_letter (identities : nat -> table) (d : nat) (letter : json) : result (list table) :=
  if is letter "I" then Ok [identities d]
  else match find (fun '(name, _) => (d =? 2)%nat && is letter name) qubit_letters with
       | Some (_, projectors) => Ok projectors
       | None => Refused "a setting has an unknown measurement"
       end.

(** A basis that reads 1 for 0, and 0 for 1, with these probabilities. Other letters have one effect, and no errors.
    The denominator is twice the errors' common one, as the format's limits count it. *)
Definition misread (errors : option (Q * Q)) (projectors : list table) : list table :=
  match errors, projectors with
  | Some (up, down), [zero; one] =>
      let '(m, u, v) := common (Qden up) (Qden down) in
      let up := (Qnum up * u)%Z in
      let down := (Qnum down * v)%Z in
      let unit := (2 * m)%positive in
      let part (side : exact -> Z) a x b y := (a * (2 * side x / Zpos (den x)) + b * (2 * side y / Zpos (den y)))%Z in
      let mix a b := map (fun '(xs, ys) => map (fun '(x, y) => Exact (part re a x b y) (part im a x b y) unit)
                                               (combine xs ys)) (combine zero one) in
      [mix (Zpos m - up)%Z down; mix up (Zpos m - down)%Z]
  | _, _ => projectors
  end.
