(** The whole checker, and the theorem that it is sound. *)

From Certsep Require Export Fields.
From Certsep Require Import Partitions Decide Bound Threshold Measured Counts Sweep.

(** "The author's statements" prove nothing, and no claim repeats them. Only their form is required. *)
Definition check_input (input problem : json) (c : context) : result unit :=
  fields input "the input" [] ["last_digit"; "channel"; "imprecision"] ;;
  require (3 <=? version c)%nat "the key input needs version 3" ;;
  require (0 <? length (members input))%nat "the input is empty" ;;
  digit <- (if has input "last_digit" then number (field input "last_digit") "last_digit" else Ok 1%Q) ;;
  require (qlt 0 digit) "last_digit must be positive" ;;
  let asks := is (field problem "question") in
  (if has input "imprecision" then
     require (existsb (is (field input "imprecision")) ["largest"; "largest, and near the error shown"]%keys)
       "the input has an unknown imprecision" ;;
     require (asks "counts"%string) "only counts have an imprecision"
   else Ok tt) ;;
  if has input "channel" then
    require (match field input "channel" with Boolean true => true | _ => false end) "channel must be true" ;;
    require ((asks "decide"%string || asks "threshold"%string) && (length (dims_of c) =? 2)%nat)
      "a channel needs decide or threshold, and two parties"
  else Ok tt.

Definition check_question (c : context) (problem stated proof : json) : result statement :=
  let asks := is (field problem "question") in
  let s := parties c in
  if asks "decide"%string then
    '(rho, cl) <- check_decide c problem stated proof ;; Ok (Decide s rho (radius c) cl)
  else if asks "bound"%string then
    '(observable, maximum, cl) <- check_bound c problem stated proof ;; Ok (Bound s observable (radius c) maximum cl)
  else if asks "threshold"%string then
    '(rho, noise, cl) <- check_threshold c problem stated proof ;; Ok (Threshold s rho noise (radius c) cl)
  else if asks "measured"%string then
    '(rows, cl) <- check_measured c problem stated proof ;; Ok (Measured s rows cl)
  else if asks "counts"%string then check_counts c problem stated proof
  else if asks "sweep"%string then
    '(f, cells, cl) <- check_sweep c problem stated proof ;; Ok (Sweep s f (radius c) cells cl)
  else Refused "the problem has an unknown question".

Definition check (certificate : json) : result statement :=
  fields certificate "the certificate" ["format"; "version"; "problem"; "claim"; "proof"] ["input"] ;;
  require (is (field certificate "format") "certsep-certificate") "the certificate has an unknown format" ;;
  v <- index (field certificate "version") "the version" 1 4 ;;
  let problem := field certificate "problem" in
  c <- read_context v problem ;;
  (if has certificate "input" then check_input (field certificate "input") problem c else Ok tt) ;;
  check_question c problem (field certificate "claim") (field certificate "proof").

(** The driver starts from [start], gives each byte of the file to [feed], and then asks for this. *)
Definition conclude (r : reader) : result statement := certificate <- finish r ;; check certificate.

Definition accepted (claimed : statement) : Prop := exists bytes, conclude (fold_left feed bytes start) = Ok claimed.

Lemma accepted_question claimed : accepted claimed ->
  exists c problem stated proof, well_formed c /\ check_question c problem stated proof = Ok claimed.
Proof.
  intros [bytes H]. step H as certificate _. do 3 skip H. step H as c formed%read_context_ok. skip H. eauto 6.
Qed.

Theorem accepted_holds claimed : accepted claimed -> holds claimed.
Proof.
  intros (c & problem & stated & proof & formed & H)%accepted_question. unfold check_question in H.
  destruct (is _ "decide").
  { step H as [rho cl] passed. injection H as <-. eapply decide_sound; eassumption. }
  destruct (is _ "bound").
  { step H as [[observable maximum] cl] passed. injection H as <-. eapply bound_sound; eassumption. }
  destruct (is _ "threshold").
  { step H as [[rho noise] cl] passed%(threshold_sound _ formed). injection H as <-. now destruct noise. }
  destruct (is _ "measured").
  { step H as [rows cl] passed. injection H as <-. eapply measured_sound; eassumption. }
  destruct (is _ "counts"); [eapply counts_sound, check_counts_ok; eassumption|].
  destruct (is _ "sweep"); [|discriminate].
  step H as [[f cells] cl] passed. injection H as <-. eapply sweep_sound; eassumption.
Qed.

(** Only the question `counts` gives a statement about counts. *)
Lemma accepted_counts s d epsilon counts p significance cl :
  accepted (Counts s d epsilon counts p significance cl) -> checked (Counts s d epsilon counts p significance cl).
Proof.
  intros (c & problem & stated & proof & formed & H)%accepted_question. unfold check_question in H.
  destruct (is _ "decide"); [now step H as [] _|].
  destruct (is _ "bound"); [now step H as [[] ?] _|].
  destruct (is _ "threshold"); [now step H as [[] ?] _|].
  destruct (is _ "measured"); [now step H as [] _|].
  destruct (is _ "counts"); [eapply check_counts_ok; eassumption|].
  destruct (is _ "sweep"); [now step H as [[] ?] _|discriminate].
Qed.

Theorem checker_sound : sound accepted.
Proof.
  split; [exact accepted_holds|].
  split; [apply counts_p_values|apply counts_p_values_at_any_time]; exact accepted_counts.
Qed.
