(** The types of the format ("Encoding and limits"): objects, lists, indices, numbers and arrays.
    The argument [what] names the part, for the reason of a refusal. *)

From Coq Require Import Strings.Byte.
From Certsep Require Export Json.

Notation "a +++ b" := (String.append a b) (at level 60, right associativity).

(** ** Objects *)

Definition members (j : json) : list (string * json) := match j with Members m => m | _ => [] end.
Definition has (j : json) (key : string) : bool := existsb (fun member => String.eqb (fst member) key) (members j).

(** A key that is missing gives [Null], which every reader refuses. *)
Definition field (j : json) (key : string) : json :=
  match find (fun member => String.eqb (fst member) key) (members j) with Some (_, v) => v | None => Null end.

Declare Scope keys_scope.
Delimit Scope keys_scope with keys.
Notation "[ ]" := (@nil string) : keys_scope.
Notation "a ++ b" := (@app string a%keys b%keys) : keys_scope.
Notation "[ x ]" := (@cons string x%string nil) : keys_scope.
Notation "[ x ; y ; .. ; z ]" := (@cons string x%string (@cons string y%string .. (@cons string z%string nil) ..)) : keys_scope.

(** An object with all the required keys, and no others but the optional ones. *)
Definition fields (j : json) (what : string) (required optional : list string) : result unit :=
  match j with
  | Members m =>
      each required (fun key => if has j key then Ok tt else Refused (what +++ " lacks the key " +++ key)) ;;
      if forallb (fun member => existsb (String.eqb (fst member)) (required ++ optional)) m then Ok tt
      else Refused (what +++ " has an unexpected key")
  | _ => Refused (what +++ " must be an object")
  end.
Arguments fields j what%string required%keys optional%keys.

(** Whether a value is this string. *)
Definition is (j : json) (s : string) : bool := match j with Text t => String.eqb t s | _ => false end.

Definition text (j : json) (what : string) : result string :=
  match j with Text s => Ok s | _ => Refused (what +++ " must be a string") end.

(** ** Lists and indices *)

Definition items (j : json) (what : string) : result (list json) :=
  match j with Items l => Ok l | _ => Refused (what +++ " must be a list") end.

Definition items_between (j : json) (what : string) (least most : Z) : result (list json) :=
  l <- items j what ;;
  let n := count_of l in
  if ((least <=? n) && (n <=? most))%Z then Ok l else Refused (what +++ " has too few or too many entries").

Definition exactly (j : json) (what : string) (n : nat) : result (list json) :=
  l <- items j what ;; if (length l =? n)%nat then Ok l else Refused (what +++ " has the wrong length").

Lemma count_of_length {T} (l : list T) : count_of l = Z.of_nat (length l).
Proof.
  unfold count_of. rewrite <- (Z.add_0_l (Z.of_nat _)). generalize 0%Z.
  induction l as [|t l IH]; intros start; cbn [fold_left length]; rewrite ?IH; lia.
Qed.

Lemma items_between_ok j what least most l :
  items_between j what least most = Ok l -> (least <= Z.of_nat (length l) <= most)%Z.
Proof.
  intros H. step H as listed _. rewrite count_of_length in H.
  destruct (_ && _) eqn:inside; [injection H as <-; lia|discriminate].
Qed.

Lemma exactly_ok j what n l : exactly j what n = Ok l -> length l = n.
Proof. intros H. step H as listed _. destruct (Nat.eqb_spec (length listed) n); congruence. Qed.

(** A list with one entry for each of [owners], paired with them. *)
Definition one_each {T} (j : json) (what : string) (owners : list T) : result (list (T * json)) :=
  l <- exactly j what (length owners) ;; Ok (combine owners l).

Lemma one_each_ok {T} j what (owners : list T) pairs : one_each j what owners = Ok pairs -> map fst pairs = owners.
Proof.
  intros H. step H as l same%exactly_ok. injection H as <-. revert l same.
  induction owners as [|t owners IH]; intros [|v l] [=]; simpl; f_equal; auto.
Qed.

(** A JSON integer from [least] to [most]. *)
Definition json_integer (j : json) (what : string) (least most : Z) : result Z :=
  match j with
  | Integer n => if ((least <=? n) && (n <=? most))%Z then Ok n else Refused (what +++ " is out of range")
  | _ => Refused (what +++ " must be an integer")
  end.

Lemma json_integer_ok j what least most n : json_integer j what least most = Ok n -> (least <= n <= most)%Z.
Proof. destruct j; try discriminate. simpl. destruct (_ && _) eqn:inside; [intros [= <-]; lia|discriminate]. Qed.

(** From [least] up to, but not including, [limit]. *)
Definition index (j : json) (what : string) (least limit : nat) : result nat :=
  n <- json_integer j what (Z.of_nat least) (Z.pred (Z.of_nat limit)) ;; Ok (Z.to_nat n).

Lemma index_ok j what least limit n : index j what least limit = Ok n -> (least <= n < limit)%nat.
Proof. intros H. step H as z inside%json_integer_ok. injection H as <-. lia. Qed.

(** ** Numbers *)

Definition integer (j : json) (what : string) : result Z :=
  s <- text j what ;;
  match integer_of (list_byte_of_string s) with
  | Some n => Ok n
  | None => Refused (what +++ " must hold integer strings of at most 4000 characters")
  end.

(** At least one digit, appended to [total]. *)
Definition some_digits (total : Z) (bytes : list byte) : option (Z * Z * list byte) :=
  let '(n, count, rest) := digits total 0 bytes in if (0 <? count)%Z then Some (n, count, rest) else None.

(** n times 10 to the power [shift], and to the exponent that the text may still give. *)
Definition scaled_decimal (n shift : Z) (bytes : list byte) : option Q :=
  let power e := if (0 <=? e)%Z then inject_Z (n * ten ^ e) else n # Z.to_pos (ten ^ (- e)) in
  match bytes with
  | [] => Some (power shift)
  | "e"%byte :: exponent =>
      let '(s, exponent) := sign exponent in
      match some_digits 0 exponent with
      | Some (e, count, []) => if (count <=? 3)%Z then Some (power (shift + s * e)%Z) else None
      | _ => None
      end
  | _ => None
  end.

Definition number_of (bytes : list byte) : option Q :=
  let '(s, bytes) := sign bytes in
  match some_digits 0 bytes with
  | Some (n, _, "/"%byte :: below) =>
      match some_digits 0 below with Some (Zpos d, _, []) => Some (s * n # d) | _ => None end
  | Some (n, _, "."%byte :: decimals) =>
      match some_digits n decimals with Some (n, places, rest) => scaled_decimal (s * n) (- places) rest | None => None end
  | Some (n, _, rest) => scaled_decimal (s * n) 0 rest
  | None => None
  end.

(** In lowest terms. *)
Definition number (j : json) (what : string) : result Q :=
  s <- text j what ;;
  let bytes := list_byte_of_string s in
  match (if short bytes then number_of bytes else None) with
  | Some q => Ok (reduced q)
  | None => Refused (what +++ " must be a number string")
  end.

Definition non_negative (j : json) (what : string) : result Q :=
  q <- number j what ;; if qle 0 q then Ok q else Refused (what +++ " is negative").

Lemma non_negative_ok j what q : non_negative j what = Ok q -> 0 <= q.
Proof.
  intros H. step H as read _. destruct (qle 0 read) eqn:sign; [|discriminate]. compared sign. congruence.
Qed.

Definition max_denominator : Z := ten ^ 20000.

(** The least common multiple, which the format limits. *)
Definition common_denominator (denominators : list positive) (what : string) : result positive :=
  fold_left (fun so_far d =>
    m <- so_far ;;
    let '(m, _, _) := common m d in
    if (Zpos m <? max_denominator)%Z then Ok m
    else Refused ("the common denominator of " +++ what +++ " has over 20000 digits")) denominators (Ok 1%positive).

(** ** Arrays

    Every entry keeps the array's own denominator. *)

Definition read_line (what : string) (columns : nat) (j : json) : result (list Z) :=
  l <- exactly j what columns ;; traverse l (fun v => integer v what).

(** [lines] gives the rows of the real or of the imaginary part. *)
Definition read_array (j : json) (what : string) (columns : nat) (lines : json -> result (list json)) : result table :=
  fields j what ["re"] ["im"; "denominator"] ;;
  d <- (if has j "denominator" then integer (field j "denominator") what else Ok 1%Z) ;;
  require (0 <? d)%Z "an array has denominator <= 0" ;;
  let d := Z.to_pos d in
  let part key := l <- lines (field j key) ;; traverse l (read_line what columns) in
  real <- part "re"%string ;;
  if has j "im" then
    imag <- part "im"%string ;;
    require (length imag =? length real)%nat "an array's parts differ in shape" ;;
    Ok (map (fun '(xs, ys) => map (fun '(x, y) => Exact x y d) (combine xs ys)) (combine real imag))
  else Ok (map (map (fun x => Exact x 0 d)) real).

Definition read_vector (j : json) (what : string) (n : nat) : result (list exact) :=
  t <- read_array j what n (fun part => Ok [part]) ;; Ok (hd [] t).

Definition read_table (j : json) (what : string) (rows columns : nat) : result table :=
  read_array j what columns (fun part => exactly part what rows).

(** A matrix with at least one row. The certificate chooses how many. *)
Definition read_rows (j : json) (what : string) (columns : nat) : result table :=
  t <- read_array j what columns (fun part => items part what) ;;
  match t with [] => Refused (what +++ " has no rows") | _ => Ok t end.

Definition denominator_of (t : table) : positive := den (entry t 0 0).

(** The table, for the statement, and the same as a function. *)
Definition read_hermitian (j : json) (what : string) (dims : list nat) : result (table * xmatrix) :=
  t <- read_table j what (size dims) (size dims) ;;
  let X := of_table dims t in
  if is_hermitian dims X then Ok (t, X) else Refused (what +++ " is not Hermitian").

Lemma read_hermitian_ok j what dims t X :
  read_hermitian j what dims = Ok (t, X) -> matrix_of dims t = values X /\ hermitian dims (values X).
Proof.
  intros H. step H as read _. destruct (is_hermitian _ _) eqn:tested; [|discriminate].
  injection H as <- <-. split; [now rewrite values_of_table|now apply is_hermitian_sound].
Qed.

Definition read_with_trace (j : json) (what : string) (dims : list nat) (total : Q) : result (table * xmatrix) :=
  '(t, X) <- read_hermitian j what dims ;;
  if xeq (xtrace dims X) (of_Q total) then Ok (t, X) else Refused (what +++ " has the wrong trace").

Lemma read_with_trace_ok j what dims total t X : read_with_trace j what dims total = Ok (t, X) ->
  matrix_of dims t = values X /\ hermitian dims (values X) /\ trace dims (values X) = Q2R total.
Proof.
  intros H. step H as [t' X'] read. destruct (xeq _ _) eqn:tested; [|discriminate].
  injection H as <- <-. compared tested. apply read_hermitian_ok in read. tauto.
Qed.
