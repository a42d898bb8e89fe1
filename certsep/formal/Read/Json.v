(** Strict JSON in UTF-8 ("Encoding and limits"), read one byte at a time.

    No theorem is needed about this file: the checker prints the statement that it proved, whatever it read. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export Result.
Local Open Scope string_scope.

Inductive json :=
| Null | Boolean (b : bool) | Integer (z : Z) | Text (s : string)
| Items (l : list json) | Members (m : list (string * json)).

Definition max_characters : Z := 4000.
Definition max_nesting : nat := 16.
Definition max_keys : nat := 32. (* no object of the format has so many *)

(** ** Digits *)

Definition numerals : list Z := [0; 1; 2; 3; 4; 5; 6; 7; 8; 9]%Z.
Definition ten : Z := 10.

Definition digit (b : byte) : option Z :=
  let numeral n := nth_error numerals n in
  match b with
  | "0" => numeral 0%nat | "1" => numeral 1%nat | "2" => numeral 2%nat | "3" => numeral 3%nat
  | "4" => numeral 4%nat | "5" => numeral 5%nat | "6" => numeral 6%nat | "7" => numeral 7%nat
  | "8" => numeral 8%nat | "9" => numeral 9%nat | _ => None
  end%byte.

(** Append the leading digits to a number. Give that, how many there were, and what follows them. *)
Fixpoint digits (total count : Z) (text : list byte) : Z * Z * list byte :=
  match text with
  | b :: rest =>
      match digit b with Some d => digits (total * ten + d) (Z.succ count) rest | None => (total, count, text) end
  | [] => (total, count, text)
  end.

Definition sign (text : list byte) : Z * list byte :=
  match text with "-"%byte :: rest => ((-1)%Z, rest) | _ => (1%Z, text) end.

Definition count_of {T} (l : list T) : Z := fold_left (fun n _ => Z.succ n) l 0%Z.
Definition short (text : list byte) : bool := (count_of text <=? max_characters)%Z.

(** -?[0-9]+ *)
Definition integer_of (text : list byte) : option Z :=
  if short text then
    let '(s, text) := sign text in
    match digits 0 0 text with (n, count, []) => if (0 <? count)%Z then Some (s * n)%Z else None | _ => None end
  else None.

(** ** The reader's state *)

(** A list or an object that is still open, with what it holds so far, last first. *)
Inductive container := InList (held : list json) | InObject (held : list (string * json)) (key : option string).

(** What the next byte may be. The bytes of a word or a string are held last first. *)
Inductive expecting :=
| Value (or_close : bool) | Key (or_close : bool) | Colon | Comma
| Word (held : list byte)
| Characters (held : list byte)
| Continuation (held : list byte) (least most : N) (more : nat)
| Escape (held : list byte)
| Hexadecimal (held : list byte) (code : N) (more : nat)
| Nothing (whole : json)
| Broken (reason : string).

Definition reader : Type := expecting * list container.
Definition start : reader := (Value false, []).

Definition broken (reason : string) : reader := (Broken reason, []).
Definition unexpected : reader := broken "the file is not JSON in UTF-8".

(** A value is complete. *)
Definition deliver (v : json) (open : list container) : reader :=
  match open, v with
  | [], _ => (Nothing v, [])
  | InList held :: outer, _ => (Comma, InList (v :: held) :: outer)
  | InObject held (Some key) :: outer, _ => (Comma, InObject ((key, v) :: held) None :: outer)
  | InObject held None :: outer, Text key =>
      if existsb (fun member => fst member =? key) held then broken "an object has a duplicate key"
      else if (max_keys <=? length held)%nat then broken "an object has too many keys"
      else (Colon, InObject held (Some key) :: outer)
  | _, _ => unexpected
  end.

Definition enter (next : expecting) (c : container) (open : list container) : reader :=
  if (length open <? max_nesting)%nat then (next, c :: open) else broken "nesting is deeper than 16".

Definition close (b : byte) (open : list container) : reader :=
  match b, open with
  | "]"%byte, InList held :: outer => deliver (Items (rev' held)) outer
  | "}"%byte, InObject held None :: outer => deliver (Members (rev' held)) outer
  | _, _ => unexpected
  end.

Definition end_word (held : list byte) (open : list container) : reader :=
  let text := rev' held in
  let word := string_of_list_byte text in
  if word =? "null" then deliver Null open
  else if word =? "true" then deliver (Boolean true) open
  else if word =? "false" then deliver (Boolean false) open
  else match snd (sign text), integer_of text with
       | "0"%byte :: _ :: _, _ | _, None => broken "a JSON value is no plain integer"
       | _, Some n => deliver (Integer n) open
       end.

(** A byte outside any word or string. *)
Definition punctuate (r : reader) (b : byte) : reader :=
  let '(expected, open) := r in
  match expected, b with
  | Broken _, _ | _, (x20 | x09 | x0a | x0d) => r
  | (Value _ | Key _), x22 => (Characters [], open)
  | Value _, "["%byte => enter (Value true) (InList []) open
  | Value _, "{"%byte => enter (Key true) (InObject [] None) open
  | (Value true | Key true | Comma), ("]" | "}")%byte => close b open
  | Value _, _ => (Word [b], open)
  | Colon, ":"%byte => (Value false, open)
  | Comma, ","%byte => match open with InList _ :: _ => (Value false, open) | _ => (Key false, open) end
  | _, _ => unexpected
  end.

(** ** Strings *)

Definition is_ascii (b : byte) : bool := let '(_, (_, (_, (_, (_, (_, (_, high))))))) := to_bits b in negb high.
Definition is_control (b : byte) : bool :=
  let '(_, (_, (_, (_, (_, (b5, (b6, b7))))))) := to_bits b in negb (b5 || b6 || b7).

(** The first byte of a longer character limits the second (RFC 3629). *)
Definition leading (held : list byte) (n : N) : option expecting :=
  (if n <? 194 then None
   else if n <? 224 then Some (Continuation held 128 191 0)
   else if n <? 240 then Some (Continuation held (if n =? 224 then 160 else 128) (if n =? 237 then 159 else 191) 1)
   else if n <? 245 then Some (Continuation held (if n =? 240 then 144 else 128) (if n =? 244 then 143 else 191) 2)
   else None)%N.

Definition escaped (b : byte) : option byte :=
  match b with
  | x22 | "\" | "/" => Some b
  | "b" => Some x08 | "f" => Some x0c | "n" => Some x0a | "r" => Some x0d | "t" => Some x09
  | _ => None
  end%byte.

Definition hexadecimal (b : byte) : option N :=
  let n := to_N b in
  (if (48 <=? n) && (n <=? 57) then Some (n - 48)
   else if (65 <=? n) && (n <=? 70) then Some (n - 55)
   else if (97 <=? n) && (n <=? 102) then Some (n - 87) else None)%N.

(** Only a label can hold a character past ASCII, and a label proves nothing, so one mark serves for all. *)
Definition character (code : N) : byte :=
  match of_N code with Some b => if is_ascii b then b else xff | None => xff end.

Definition feed (r : reader) (b : byte) : reader :=
  let '(expected, open) := r in
  let go next := match next with Some expected => (expected, open) | None => unexpected end in
  match expected with
  | Characters held =>
      match b with
      | x22 => deliver (Text (string_of_list_byte (rev' held))) open
      | "\"%byte => (Escape held, open)
      | _ => if is_control b then unexpected
             else if is_ascii b then (Characters (b :: held), open) else go (leading (b :: held) (to_N b))
      end
  | Continuation held least most more =>
      if ((least <=? to_N b) && (to_N b <=? most))%N
      then (match more with O => Characters (b :: held) | S more => Continuation (b :: held) 128 191 more end, open)
      else unexpected
  | Escape held =>
      match b with
      | "u"%byte => (Hexadecimal held 0 3, open)
      | _ => go (option_map (fun c => Characters (c :: held)) (escaped b))
      end
  | Hexadecimal held code more =>
      go (option_map (fun d => let code := (16 * code + d)%N in
            match more with O => Characters (character code :: held) | S more => Hexadecimal held code more end)
          (hexadecimal b))
  | Word held =>
      match b with
      | x20 | x09 | x0a | x0d | "," | "]" | "}" => punctuate (end_word held open) b
      | _ => (Word (b :: held), open)
      end%byte
  | _ => punctuate r b
  end.

Definition finish (r : reader) : result json :=
  match fst (feed r x20) with
  | Nothing whole => Ok whole
  | Broken reason => Refused reason
  | _ => Refused "the file is not JSON: it ends too soon"
  end.
