(** Lemma 30: codes, and their costs. The reciprocals of the costs of all the codes sum to at most 1.

    Nothing more is needed of a code than that it is in that list. [Scores.v] says which weights it gives, and
    [Bets.v] pays for the noise level and for the list of tests. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export Fields Costs.
From Certsep Require Import Selections.

Definition max_code_size : nat := 64.
Definition max_code_words : nat := 64.

(** A word is its number in base 4, with the digits IXYZ. A ket has the entry B + 0i at [place], and
    [others] lists the real and the imaginary part of each other entry. *)
Inductive code :=
| Words (B : nat) (words : list nat) (coefficients : list Z)
| Ket (B : nat) (chosen : list nat) (place : nat) (others : list Z).

(** The integers from -B to B, but for 0. *)
Definition signed (B : nat) : list Z := map Z.of_nat (seq 1 B) ++ map (fun a => - Z.of_nat a)%Z (seq 1 B).

Definition all_among (range numbers : list Z) : bool := forallb (fun a => existsb (Z.eqb a) range) numbers.

(** For n qubits. *)
Definition is_code (n : nat) (k : code) : bool :=
  let up_to most j := (1 <=? j) && (j <=? most) in
  match k with
  | Words B words coefficients =>
      up_to max_code_size B && up_to max_code_words (length words) && ascends 1 (1 + (4 ^ n - 1)) words &&
      (length coefficients =? length words) && all_among (signed B) coefficients
  | Ket B chosen place others =>
      up_to max_code_size B && (length chosen =? 2) && ascends 0 n chosen && (place <? 4) &&
      (length others =? 6) && all_among (0%Z :: signed B) others
  end%nat.

Definition code_cost (n : nat) (k : code) : Q :=
  let times_next j := (of_nat j * (of_nat j + 1))%Q in
  let power base j := inject_Z (Z.of_nat base ^ Z.of_nat j) in
  match k with
  | Words B words _ =>
      let j := length words in
      of_nat 2 * times_next B * times_next j * (binomial (of_nat (4 ^ n - 1)) j * power (B + B)%nat j)
  | Ket B _ _ _ => of_nat 2 * times_next B * (binomial (of_nat n) 2 * of_nat 4 * power (S (B + B)) 6%nat)
  end%Q.

(** ** Reading *)

Definition read_word (n : nat) (j : json) : result nat :=
  s <- text j "a code's word" ;;
  letters <- traverse (list_byte_of_string s) (fun letter =>
    match letter with
    | "I" => Ok 0%nat | "X" => Ok 1%nat | "Y" => Ok 2%nat | "Z" => Ok 3%nat
    | _ => Refused "a code's word has a letter other than IXYZ"
    end%byte) ;;
  require (length letters =? n)%nat "a code's word needs a letter for each qubit" ;;
  Ok (position (repeat 4%nat n) letters).

Definition read_parts (j : json) (what : string) (B n : nat) : result (list Z) :=
  listed <- exactly j what n ;; traverse listed (fun a => json_integer a what (- Z.of_nat B) (Z.of_nat B)).

Definition read_words (n B : nat) (j : json) : result code :=
  fields j "the code" ["size"; "words"; "coefficients"] [] ;;
  listed <- items_between (field j "words") "the code's words" 1 (Z.of_nat max_code_words) ;;
  words <- traverse listed (read_word n) ;;
  coefficients <- read_parts (field j "coefficients") "the code's coefficients" B (length words) ;;
  Ok (Words B words coefficients).

Definition read_coded_ket (n B : nat) (j : json) : result code :=
  fields j "the code" ["size"; "pair"; "re"; "im"] [] ;;
  listed <- exactly (field j "pair") "the pair" 2 ;;
  chosen <- traverse listed (fun party => index party "a party of the code" 0 n) ;;
  real <- read_parts (field j "re") "the code's ket" B 4 ;;
  imag <- read_parts (field j "im") "the code's ket" B 4 ;;
  let entries := combine real imag in
  match find (fun '(_, (x, y)) => (x =? Z.of_nat B) && (y =? 0))%Z (combine (seq 0 4) entries) with
  | Some (place, _) =>
      Ok (Ket B chosen place (flat_map (fun '(x, y) => [x; y]) (firstn place entries ++ skipn (S place) entries)))
  | None => Refused "an entry of the code's ket must equal its size"
  end.

Definition read_code (n : nat) (j : json) : result code :=
  B <- index (field j "size") "the code's size" 1 (S max_code_size) ;;
  k <- (if has j "pair" then read_coded_ket n B j else read_words n B j) ;;
  require (is_code n k) "the code's words or parties must ascend, and no word is all I or has the coefficient 0" ;;
  Ok k.

(** ** All the codes *)

Definition word_codes (n B j : nat) : list code :=
  map (fun '(words, coefficients) => Words B words coefficients)
      (list_prod (selections (seq 1 (4 ^ n - 1)) j) (tuples (signed B) j)).

Definition ket_codes (n B : nat) : list code :=
  map (fun '(chosen, place, others) => Ket B chosen place others)
      (list_prod (list_prod (selections (seq 0 n) 2) (seq 0 4)) (tuples (0%Z :: signed B) 6)).

Definition all_codes (n : nat) : list code :=
  flat_map (fun B => flat_map (word_codes n B) (seq 1 max_code_words)) (seq 1 max_code_size) ++
  flat_map (ket_codes n) (seq 1 max_code_size).

Lemma all_among_tuples range numbers : all_among range numbers = true -> In numbers (tuples range (length numbers)).
Proof.
  unfold all_among. rewrite forallb_forall. intros all. apply in_tuples, Forall_forall.
  now intros a (b & listed & ->%Z.eqb_eq)%all%existsb_exists.
Qed.

Lemma up_to_seq most j : (1 <=? j)%nat && (j <=? most)%nat = true -> In j (seq 1 most).
Proof. intros [above%Nat.leb_le below%Nat.leb_le]%andb_prop. apply in_seq. lia. Qed.

Lemma is_code_listed n k : is_code n k = true -> In k (all_codes n).
Proof.
  intros valid. apply in_or_app. destruct k as [B words coefficients|B chosen place others]; [left|right].
  all: apply andb_prop in valid as [[valid lengths%Nat.eqb_eq]%andb_prop small%all_among_tuples].
  all: rewrite lengths in small; apply in_flat_map; exists B.
  - apply andb_prop in valid as [[sized%up_to_seq counted%up_to_seq]%andb_prop ordered%ascends_selected].
    split; [assumption|]. apply in_flat_map. exists (length words). split; [assumption|].
    apply in_map_iff. exists (words, coefficients). split; [reflexivity|now apply in_prod].
  - apply andb_prop in valid as [[[sized%up_to_seq two%Nat.eqb_eq]%andb_prop ordered]%andb_prop placed%Nat.ltb_lt].
    apply (ascends_selected n 0) in ordered. rewrite two in ordered. split; [assumption|].
    apply in_map_iff. exists (chosen, place, others). split; [reflexivity|].
    apply in_prod; [apply in_prod; [|apply in_seq; lia]|]; assumption.
Qed.

Theorem read_code_listed n j k : read_code n j = Ok k -> In k (all_codes n).
Proof. intros H. do 2 skip H. required H as valid%is_code_listed. now injection H as <-. Qed.

(** ** Their costs *)

Lemma length_signed B : length (signed B) = (B + B)%nat.
Proof. unfold signed. now rewrite app_length, !map_length, seq_length. Qed.

Lemma IZR_power base j : IZR (Z.of_nat base ^ Z.of_nat j) = INR (base ^ j).
Proof. now rewrite <- Nat2Z.inj_pow, INR_IZR_INZ. Qed.

Lemma word_codes_cost n B j k : In k (word_codes n B j) ->
  Q2R (code_cost n k) = 2 * (INR B * (INR B + 1)) * (INR j * (INR j + 1)) * INR (length (word_codes n B j)).
Proof.
  intros ([words coefficients] & <- & [counted%length_selected _]%in_prod_iff)%in_map_iff. unfold word_codes, code_cost.
  rewrite map_length, prod_length, mult_INR, length_selections, length_tuples, seq_length, length_signed, counted.
  autorewrite with exact. now rewrite IZR_power.
Qed.

Lemma ket_codes_cost n B k : In k (ket_codes n B) ->
  Q2R (code_cost n k) = 2 * (INR B * (INR B + 1)) * INR (length (ket_codes n B)).
Proof.
  intros ([[chosen place] others] & <- & _)%in_map_iff. unfold ket_codes, code_cost.
  rewrite map_length, !prod_length, !mult_INR, length_selections, length_tuples, !seq_length.
  change (length (0%Z :: signed B)) with (S (length (signed B))). rewrite length_signed.
  autorewrite with exact. now rewrite IZR_power.
Qed.

(** Each of the two kinds takes at most a half. *)
Theorem codes_affordable n : affordable (all_codes n) (fun k => Q2R (code_cost n k)) 1.
Proof.
  apply affordable_within with (/ 2 + / 2); [|lra].
  apply affordable_app; (apply affordable_by_number; [lra|]); intros B B_pos.
  all: assert (by_size : 0 < 2 * (INR B * (INR B + 1))) by nra.
  - apply affordable_by_number; [assumption|]. intros j j_pos.
    apply affordable_alike; [apply Rmult_lt_0_compat; nra|apply word_codes_cost].
  - apply affordable_alike; [assumption|apply ket_codes_cost].
Qed.
