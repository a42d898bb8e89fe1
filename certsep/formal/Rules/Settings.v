(** Reading the settings of an experiment and their counts (`counts`, "Settings", "Outcomes that were seen" and
    "Readout errors"). *)

From Certsep Require Export Context Kronecker.
From Certsep Require Import Letters Semidefinite.

Definition max_effects : Z := 65536.
Definition max_count : Z := 1000000000000000.

(** ** Measurements *)

Definition read_effect (space : list nat) (j : json) : result table :=
  '(t, E) <- read_hermitian j "an effect" space ;;
  require (semidefinite space E) "an effect is not positive semidefinite" ;;
  require (negb (is_zero (xtrace space E))) "an effect is zero" ;;
  Ok t.

Definition is_complete (space : list nat) (m : list table) : bool :=
  let matrices := map (of_table space) m in equal space (fun i j => xsum matrices (fun E => E i j)) xidentity.

(** [pooled] says that the statistics are Poisson, and [errors] are the party's readout errors. *)
Definition read_measurement (identities : nat -> table) (pooled : bool) (space : list nat) (errors : option (Q * Q))
    (j : json) : result (list table) :=
  m <- match j with
       | Text _ => projectors <- read_letter identities (size space) j ;; Ok (misread errors projectors)
       | _ => listed <- items_between j "a measurement" 1 max_effects ;; traverse listed (read_effect space)
       end ;;
  require (pooled || is_complete space m) "the effects do not sum to I" ;;
  Ok m.

Definition all_qubits (dims : list nat) : bool := forallb (Nat.eqb 2) dims.

(** The errors of each party, or the empty list. *)
Definition read_readout (dims : list nat) (pooled : bool) (problem : json) : result (list (Q * Q)) :=
  if has problem "readout" then
    require (negb pooled && all_qubits dims) "readout needs multinomial counts of qubits" ;;
    listed <- exactly (field problem "readout") "readout (one pair a party)" (length dims) ;;
    traverse listed (fun j =>
      two <- exactly j "a readout pair" 2 ;;
      up <- non_negative (nth 0 two Null) "a readout error" ;;
      down <- non_negative (nth 1 two Null) "a readout error" ;;
      require (qlt (up + down) 1) "a qubit's readout errors must sum to less than 1" ;;
      Ok (up, down))
  else Ok [].

(** ** Settings *)

Definition setting_keys (version : nat) (pooled : bool) : list string :=
  if (3 <=? version)%nat then (if pooled then ["time"; "outcomes"] else ["chance"; "outcomes"])%keys
  else if pooled then ["time"]%keys else [].

Definition read_setting (c : context) (identities : nat -> table) (pooled : bool) (readout : list (Q * Q)) (j : json)
    : result setting :=
  fields j "a setting" ["measurements"; "counts"] (setting_keys (version c) pooled) ;;
  listed <- items (field j "measurements") "measurements" ;;
  paired <- one_each (field j "measurements") "measurements (one, or one a party)"
              (spaces (dims_of c) (length listed)) ;;
  ms <- traverse (combine paired (seq 0 (length paired))) (fun '(space, m, party) =>
          read_measurement identities pooled space (nth_error readout party) m) ;;
  t <- (if pooled && has j "time" then number (field j "time") "a time" else Ok 1%Q) ;;
  require (qlt 0 t) "a time must be positive" ;;
  Ok {| measurements := ms; time := t |}.

Definition outcome_count (x : setting) : Z := fold_right Z.mul 1%Z (map count_of (measurements x)).

Definition setting_denominator (x : setting) : result positive :=
  commons <- traverse (measurements x) (fun m => common_denominator (map denominator_of m) "a measurement's effects") ;;
  Ok (fold_right Pos.mul 1%positive commons).

(** ** Counts *)

Definition read_count (j : json) : result Z :=
  n <- integer j "counts" ;; require (n <=? max_count)%Z "a count exceeds 10^15" ;; Ok n.

(** The counts of the outcomes from [next] to the last, after those that are [done], which are in reverse. *)
Fixpoint with_unseen (total next : Z) (done : list Z) (seen : list (json * Z)) : result (list Z) :=
  let zeros_to place := repeat 0%Z (Z.to_nat (place - next)) in
  match seen with
  | [] => Ok (rev_append done (zeros_to total))
  | (j, n) :: later =>
      place <- json_integer j "an outcome (they ascend)" next (Z.pred total) ;;
      require (0 <? n)%Z "an outcome that is listed must have been seen" ;;
      with_unseen total (Z.succ place) (n :: rev_append (zeros_to place) done) later
  end.

(** A count for every outcome, seen or not. *)
Definition read_counts (x : setting) (j : json) : result (list Z) :=
  let total := outcome_count x in
  let counts n :=
    listed <- items_between (field j "counts") "counts (one an outcome)" n n ;; traverse listed read_count in
  if has j "outcomes" then
    places <- items (field j "outcomes") "outcomes" ;;
    ns <- counts (count_of places) ;;
    with_unseen total 0 [] (combine places ns)
  else counts total.

(** ** What the other rules rely on *)

Definition proper_setting (dims : list nat) (pooled : bool) (x : setting) : Prop :=
  shaped dims (measurements x) /\
  (pooled = false -> time x = 1%Q /\ Forall2 complete (spaces dims (length (measurements x))) (measurements x)).

Lemma is_complete_sound space m : is_complete space m = true -> complete space m.
Proof.
  intros same%equal_sound i j i_in j_in. rewrite <- values_identity, <- same by assumption.
  unfold values. rewrite value_sum, sum_map. apply sum_ext. intros t _. now rewrite <- values_of_table.
Qed.

Lemma read_setting_ok c identities pooled readout j x :
  read_setting c identities pooled readout j = Ok x -> proper_setting (dims_of c) pooled x.
Proof.
  intros H. skip H. step H as listed _. step H as paired owners%one_each_ok. step H as ms all%traverse_ok.
  step H as t timed. skip H. injection H as <-. unfold proper_setting. cbn [measurements time].
  set (dims := dims_of c) in *. assert (lengths : length ms = length (spaces dims (length listed))).
  { now rewrite <- owners, map_length, <- (Forall2_length _ _ _ all), combine_length, seq_length, Nat.min_id. }
  split.
  - unfold shaped, spaces in *. destruct (length listed =? 1)%nat; [now left|right]. now rewrite map_length in lengths.
  - intros ->. split; [now injection timed|].
    replace (spaces dims (length ms)) with (spaces dims (length listed)).
    + rewrite <- owners. clear - all. revert ms all. generalize 0%nat as party.
      induction paired as [|[space m] paired IH]; intros party ms all; inversion_clear all as [|? m' ? ? read later].
      * constructor.
      * constructor; [|eapply IH, later].
        step read as m'' _. required read as whole. injection read as <-. now apply is_complete_sound.
    + rewrite lengths. unfold spaces. destruct (length listed =? 1)%nat; [reflexivity|].
      rewrite map_length. now destruct dims as [|d []].
Qed.
