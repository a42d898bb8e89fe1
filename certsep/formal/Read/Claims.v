(** Reading a claim ("Questions"). *)

From Certsep Require Export Fields.

(** A verdict that a question allows: its name, the further keys that it needs, and how to read it. *)
Definition allowed_verdict : Type := string * list string * (json -> result verdict).

Definition plain (name : string) (v : verdict) : allowed_verdict := (name, [], fun _ => Ok v).

Definition with_delta (name : string) (make : Q -> verdict) : allowed_verdict :=
  (name, ["delta"]%keys, fun j =>
     delta <- number (field j "delta") "delta" ;; require (qlt 0 delta) "delta must be positive" ;; Ok (make delta)).

Definition bracketed : allowed_verdict :=
  ("bracketed"%string, ["width"]%keys, fun j => width <- number (field j "width") "width" ;; Ok (Bracketed width)).

(** [keys] are those that the question reads itself. *)
Definition read_claim (j : json) (options : list allowed_verdict) (keys : list string) : result claim :=
  match find (fun '(name, _, _) => is (field j "verdict") name) (plain "undecided" Undecided :: options) with
  | None => Refused "the claim has an unknown verdict"
  | Some (_, further, read_verdict) =>
      fields j "the claim" (["verdict"; "lower"; "upper"] ++ further ++ keys) ["width"] ;;
      v <- read_verdict j ;;
      low <- number (field j "lower") "lower" ;;
      high <- number (field j "upper") "upper" ;;
      require (qle low high) "lower exceeds upper" ;;
      width <- (if has j "width" then number (field j "width") "width" else Ok (high - low)%Q) ;;
      require (qle (high - low) width) "width is exceeded" ;;
      Ok {| answer := v; lower := low; upper := high |}
  end.
Arguments read_claim j options keys%keys.

Lemma read_claim_ok j options keys c : read_claim j options keys = Ok c -> lower c <= upper c.
Proof.
  unfold read_claim. destruct (find _ _) as [[[name further] read_verdict]|]; [|discriminate]. intros H.
  do 4 skip H. required H as ordered. do 2 skip H. injection H as <-. now apply qle_true.
Qed.

(** The rule for the verdicts that say nothing beyond the bracket. It refuses any other. *)
Definition check_bracket_only (c : claim) : result unit :=
  match answer c with
  | Undecided => Ok tt
  | Bracketed width => require (qle (upper c - lower c) width) "width is exceeded"
  | _ => Refused "the claim has an unknown verdict"
  end.

Lemma check_bracket_only_sound c u : check_bracket_only c = Ok u -> bracket_only c.
Proof.
  unfold check_bracket_only, bracket_only. destruct (answer c); try easy. intros narrow%require_ok. now compared narrow.
Qed.
