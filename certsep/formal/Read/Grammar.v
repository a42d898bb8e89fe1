(** The grammar of "Formulas". No theorem is needed about this file: the statement holds the formulas as read. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export Fields.

Definition max_brackets : nat := 32.
Definition max_exponent : Z := 64.

(** Reads a formula from the start of a text, and gives it with what follows. *)
Definition parser : Type := list byte -> result (formula * list byte).

Definition is_between (first last b : byte) : bool :=
  ((Byte.to_N first <=? Byte.to_N b) && (Byte.to_N b <=? Byte.to_N last))%N.

Definition in_word (b : byte) : bool :=
  is_between "a" "z" b || is_between "A" "Z" b || is_between "0" "9" b || is_between "_" "_" b.

(** The leading letters, digits and underscores, and what follows them. *)
Fixpoint leading_word (text : list byte) : list byte * list byte :=
  match text with
  | b :: rest => if in_word b then let '(word, rest) := leading_word rest in (b :: word, rest) else ([], text)
  | [] => ([], [])
  end.

Definition look_up {T} (word : string) (meanings : list (string * T)) : option T :=
  option_map snd (find (fun meaning => String.eqb (fst meaning) word) meanings).

Definition function_names : list (string * (formula -> formula)) :=
  [("sqrt", Sqrt); ("exp", Exp); ("log", Log); ("sin", Sin); ("cos", Cos)]%string.

(** operand {operator operand}, after the first operand, which is [total]. [fuel] is as long as the text. *)
Fixpoint read_chain (operator : byte -> option (formula -> formula -> formula)) (operand : parser)
    (fuel : list byte) (total : formula) (text : list byte) : result (formula * list byte) :=
  match fuel, text with
  | _ :: fuel, b :: rest =>
      match operator b with
      | Some join => '(next, rest) <- operand rest ;; read_chain operator operand fuel (join total next) rest
      | None => Ok (total, text)
      end
  | _, _ => Ok (total, text)
  end.

Section Level.
  (** The names that stand alone, and the parser of a sum inside one more pair of brackets. *)
  Variable constants : list (string * formula).
  Variable inner_sum : parser.

  Definition read_bracketed : parser := fun text =>
    match text with
    | "("%byte :: rest =>
        '(f, rest) <- inner_sum rest ;;
        match rest with ")"%byte :: rest => Ok (f, rest) | _ => Refused "a formula lacks a closing bracket" end
    | _ => Refused "a formula has an unexpected word or sign"
    end.

  Definition read_atom : parser := fun text =>
    match some_digits 0 text with
    | Some (n, _, "."%byte :: decimals) =>
        match some_digits n decimals with
        | Some (n, places, rest) => Ok (Number (reduced (n # Z.to_pos (ten ^ places))), rest)
        | None => Refused "a formula has a point with no decimals"
        end
    | Some (n, _, rest) => Ok (Number (inject_Z n), rest)
    | None =>
        let '(word, rest) := leading_word text in
        let word := string_of_list_byte word in
        match look_up word constants, look_up word function_names with
        | Some f, _ => Ok (f, rest)
        | None, Some function => '(f, rest) <- read_bracketed rest ;; Ok (function f, rest)
        | None, None => read_bracketed text
        end
    end.

  Definition read_power : parser := fun text =>
    '(base, rest) <- read_atom text ;;
    match rest with
    | "^"%byte :: "0"%byte :: _ => Refused "an exponent must be from 2 to 64"
    | "^"%byte :: exponent =>
        let '(n, _, rest) := digits 0 0 exponent in
        require ((2 <=? n) && (n <=? max_exponent))%Z "an exponent must be from 2 to 64" ;;
        Ok (Power base (Z.to_nat n), rest)
    | _ => Ok (base, rest)
    end.

  Definition read_product : parser := fun text =>
    '(first, rest) <- read_power text ;;
    read_chain (fun b => match b with "*" => Some Times | "/" => Some Over | _ => None end%byte)
      read_power rest first rest.

  (** A leading -b is 0 - b. *)
  Definition read_sum : parser := fun text =>
    '(first, rest) <- match text with "-"%byte :: _ => Ok (Number 0, text) | _ => read_product text end ;;
    read_chain (fun b => match b with "+" => Some Plus | "-" => Some Minus | _ => None end%byte)
      read_product rest first rest.
End Level.

(** A sum with at most this many brackets open at once. *)
Fixpoint read_nested (constants : list (string * formula)) (brackets : nat) (text : list byte) :=
  match brackets with
  | O => read_sum constants (fun _ => Refused "a formula is nested more than 32 deep") text
  | S fewer => read_sum constants (read_nested constants fewer) text
  end.

(** Coordinate n is the parameter named [nth n names]. *)
Definition read_formula (names : list string) (j : json) : result formula :=
  s <- text j "a formula" ;;
  let bytes := list_byte_of_string s in
  require (short bytes) "a formula must be a short string" ;;
  let constants := combine names (map Coordinate (seq 0 (length names))) ++ [("pi"%string, Pi)] in
  '(f, rest) <- read_nested constants max_brackets bytes ;;
  match rest with [] => Ok f | _ => Refused "a formula goes on after its end" end.
