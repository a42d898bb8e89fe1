(** Lemmas 8 and 9: `measured`. *)

From Certsep Require Export Physical Claims.
From Certsep Require Import Kronecker Letters.

Definition max_rows : Z := 4096.

(** ** Reading the rows *)

(** The observable in one of its three forms: a table for each party, or one for the whole space. *)
Definition read_observable (c : context) (identities : nat -> table) (j : json) : result (list table) :=
  let dims := dims_of c in
  if has j "word" then
    fields j "a row" ["value"; "error"; "word"] [] ;;
    listed <- one_each (field j "word") "a word" dims ;;
    traverse listed (fun '(d, factor) => read_word_factor identities d factor)
  else if has j "factors" then
    fields j "a row" ["value"; "error"; "factors"; "name"] [] ;;
    text (field j "name") "a row's name" ;;
    require (2 <=? version c)%nat "a row of factors needs version 2" ;;
    listed <- one_each (field j "factors") "a row's factors (one a party)" dims ;;
    traverse listed (fun '(d, factor) => '(t, _) <- read_hermitian factor "a row's factor" [d] ;; Ok t)
  else
    fields j "a row" ["value"; "error"; "matrix"; "name"] [] ;;
    text (field j "name") "a row's name" ;;
    '(t, _) <- read_hermitian (field j "matrix") "a row's matrix" dims ;;
    Ok [t].

Definition read_row (c : context) (identities : nat -> table) (j : json) : result row :=
  factors <- read_observable c identities j ;;
  v <- number (field j "value") "a row's value" ;;
  e <- non_negative (field j "error") "a row's error" ;;
  Ok {| observed := factors; reading := v; error_bar := if has j "word" then e else reduced (e + radius c) |}.

Definition row_denominator (r : row) : positive := fold_right Pos.mul 1%positive (map denominator_of (observed r)).

Definition read_data (c : context) (j : json) : result (list row) :=
  let identities := identity_tables (dims_of c) in
  listed <- items_between j "rows" 1 max_rows ;;
  rows <- traverse listed (read_row c identities) ;;
  common_denominator (flat_map (fun r => [row_denominator r; Qden (reading r); Qden (error_bar r)]) rows) "the rows" ;;
  Ok rows.

(** ** The rules *)

Definition row_mean (dims : list nat) (r : row) (X : xmatrix) : Q :=
  hd 0%Q (product_means dims (alone (observed r)) X).

Definition squared_misfit (dims : list nat) (rows : list row) (X : xmatrix) : Q :=
  qsum rows (fun r => let miss := qmax 0 (Qabs (row_mean dims r X - reading r) - error_bar r) in miss * miss)%Q.

Definition misfit_within (dims : list nat) (rows : list row) (X : xmatrix) (most : Q) : bool :=
  qle 0 most && qle (squared_misfit dims rows X) (most * most).

(** Each row with its coefficient. *)
Definition read_coefficients (rows : list row) (j : json) : result (list (row * Q)) :=
  listed <- one_each j "coefficients" rows ;;
  terms <- traverse listed (fun '(r, coefficient) => q <- number coefficient "a coefficient" ;; Ok (r, q)) ;;
  common_denominator (map (fun '(r, q) => Qden q * row_denominator r)%positive terms) "a witness's rows" ;;
  Ok terms.

Definition sum_of_rows (dims : list nat) (terms : list (row * Q)) : sparse :=
  sparse_sum terms (fun '(r, q) => product_sum dims (alone (observed r)) [q]).

(** No separable state's misfit is below [low]. *)
Definition check_row_witness (c : context) (rows : list row) (witness : json) (low : Q) : result unit :=
  let dims := dims_of c in
  fields witness "the witness" ["operator"; "coefficients"; "bound"; "proofs"] [] ;;
  '(_, A) <- read_hermitian (field witness "operator") "the witness" dims ;;
  terms <- read_coefficients rows (field witness "coefficients") ;;
  require (qle (qsum terms (fun '(_, q) => q * q)%Q) 1) "the coefficients' norm exceeds 1" ;;
  require (equal dims A (sparse_entry (sum_of_rows dims terms))) "the witness is not the stated sum of the rows" ;;
  b <- proved_bound c A witness ;;
  require (qle low (qsum terms (fun '(r, q) => q * reading r - Qabs q * error_bar r) - b)%Q)
    "lower exceeds the witness's gap".

Definition check_least_misfit (c : context) (rows : list row) (proof : json) (low : Q) : result unit :=
  if has proof "witness" then
    tau <- physical_state_of c (field proof "physical") ;;
    require (misfit_within (dims_of c) rows tau (allowed_miss low)) "the physical state misfits the data" ;;
    check_row_witness c rows (field proof "witness") low
  else require (qeq low 0) "without a witness, lower must be 0".

Definition check_measured_verdict (cl : claim) : result unit :=
  match answer cl with
  | Entangled => require (qlt 0 (lower cl)) "entangled needs lower > 0"
  | ConsistentWithin delta => require (qlt (upper cl) delta) "consistent needs upper < delta"
  | _ => check_bracket_only cl
  end.

Definition check_measured (c : context) (problem stated proof : json) : result (list row * claim) :=
  fields problem "the problem" (problem_keys ++ ["rows"]) [] ;;
  fields proof "the proof" (["mixture"] ++ separation_keys proof) [] ;;
  rows <- read_data c (field problem "rows") ;;
  cl <- read_claim stated [plain "entangled" Entangled; with_delta "consistent" ConsistentWithin] [] ;;
  require (qle 0 (lower cl)) "lower is negative" ;;
  check_measured_verdict cl ;;
  sigma <- separable_state_of c (field proof "mixture") ;;
  require (misfit_within (dims_of c) rows sigma (upper cl)) "the mixture's misfit exceeds upper" ;;
  check_least_misfit c rows proof (lower cl) ;;
  Ok (rows, cl).

(** ** Soundness *)

Lemma traverse_one_each {T U} j what (owners : list T) listed (read : T * json -> result U) us :
  one_each j what owners = Ok listed -> traverse listed read = Ok us -> length us = length owners.
Proof. intros <-%one_each_ok <-%traverse_ok%Forall2_length. now rewrite map_length. Qed.

Lemma read_coefficients_ok rows j terms : read_coefficients rows j = Ok terms -> map fst terms = rows.
Proof.
  intros H. step H as listed <-%one_each_ok. step H as terms' all%traverse_ok. skip H. injection H as ->.
  induction all as [|[r coefficient] term listed terms read _ IH]; [reflexivity|].
  skip read. injection read as <-. cbn [map fst]. now rewrite IH.
Qed.

(** The heart of Lemma 8, for one row whose mean value is m. *)
Lemma row_inequality q m v e : q * v - Rabs q * e - Rabs q * Rmax 0 (Rabs (m - v) - e) <= q * m.
Proof.
  pose proof (Rmax_r 0 (Rabs (m - v) - e)) as beyond. revert beyond. generalize (Rmax 0 (Rabs (m - v) - e)).
  intros miss beyond. split_Rabs; nra.
Qed.

Section Soundness.
  Variable c : context.
  Hypothesis formed : well_formed c.
  Notation dims := (dims_of c).
  Notation misfit := (misfit (parties c)).

  Definition shaped_rows (rows : list row) : Prop := forall r, In r rows -> shaped dims (alone (observed r)).

  Lemma read_data_ok j rows : read_data c j = Ok rows -> shaped_rows rows.
  Proof.
    intros H. skip H. step H as rows' all. skip H. injection H as ->.
    intros r (listed & _ & H)%(traverse_in _ _ _ all). step H as factors read. do 2 skip H. injection H as <-.
    unfold shaped, alone, read_observable in *. cbn [observed]. rewrite map_length.
    destruct (has listed "word"); [|destruct (has listed "factors")].
    - right. skip read. step read as pairs paired. eapply traverse_one_each; eassumption.
    - right. do 3 skip read. step read as pairs paired. eapply traverse_one_each; eassumption.
    - left. do 2 skip read. step read as [t X] _. now injection read as <-.
  Qed.

  Lemma Q2R_row_mean r X : shaped dims (alone (observed r)) ->
    Q2R (row_mean dims r X) = mean dims (kronecker dims (observed r)) (values X).
  Proof.
    intros means%(product_means_correct _ _ X). rewrite choices_alone in means. unfold row_mean.
    destruct (product_means _ _ _); [discriminate|now injection means].
  Qed.

  Lemma misfit_within_sound rows X most :
    shaped_rows rows -> misfit_within dims rows X most = true -> misfit rows (values X) <= most.
  Proof.
    intros shapes [most_pos small]%andb_prop. compared most_pos. unfold squared_misfit in small. compared small.
    apply sqrt_le_square; [assumption|]. eapply Rle_trans, small. apply rsum_le. intros r shape%shapes.
    autorewrite with exact. rewrite Q2R_row_mean by assumption. unfold dims_of. lra.
  Qed.

  Lemma mean_sum_of_rows terms X : shaped_rows (map fst terms) ->
    mean dims (sparse_values (sum_of_rows dims terms)) X =
    rsum terms (fun '(r, q) => Q2R q * mean dims (kronecker dims (observed r)) X).
  Proof.
    intros shapes. unfold sum_of_rows. rewrite mean_sparse_sum. apply rsum_ext. intros [r q] shape%(in_map fst)%shapes.
    rewrite mean_product_sum, choices_alone by assumption. apply Rplus_0_r.
  Qed.

  (** Lemma 8: the misses of the rows, weighted by coefficients of norm at most 1, are at most the misfit. *)
  Lemma weighted_rows (terms : list (row * Q)) X : rsum terms (fun '(_, q) => Q2R q ^ 2) <= 1 ->
    rsum terms (fun '(r, q) => Q2R q * reading r - Rabs (Q2R q) * error_bar r) - misfit (map fst terms) X <=
    rsum terms (fun '(r, q) => Q2R q * mean dims (kronecker dims (observed r)) X).
  Proof.
    intros small.
    set (miss r := Rmax 0 (Rabs (mean dims (kronecker dims (observed r)) X - reading r) - error_bar r)).
    assert (misses : rsum terms (fun t => Rabs (Q2R (snd t)) * miss (fst t)) <= misfit (map fst terms) X).
    { assert (squares : 0 <= rsum terms (fun t => miss (fst t) ^ 2)) by (apply rsum_pos; intros; apply pow2_ge_0).
      unfold Spec.misfit. rewrite rsum_map, <- (Rmult_1_l (sqrt _)), <- sqrt_1.
      apply le_sqrt_product; [lra|exact squares|]. eapply Rle_trans; [apply real_cauchy_schwarz|].
      apply Rmult_le_compat_r; [exact squares|]. eapply Rle_trans, small. apply rsum_le. intros [r q] _.
      right. apply pow2_abs. }
    eapply Rle_trans; [apply Rplus_le_compat_l, Ropp_le_contravar, misses|].
    change (?a + - ?b) with (a - b). rewrite <- rsum_sub. apply rsum_le. intros [r q] _. apply row_inequality.
  Qed.

  Lemma row_witness_sound rows witness low u : shaped_rows rows -> check_row_witness c rows witness low = Ok u ->
    forall sigma, separable (parties c) sigma -> low <= misfit rows sigma.
  Proof.
    intros shapes H sigma inside. skip H. step H as [t A] [_ HA]%read_hermitian_ok.
    step H as terms <-%read_coefficients_ok. required H as small. required H as same%equal_sound.
    step H as b proved. apply require_ok in H. compared H. compared small.
    pose proof (proved_bound_sound c A witness b formed HA proved sigma inside) as bounded.
    rewrite (mean_ext dims _ (sparse_values _) sigma sigma same), mean_sum_of_rows in bounded by easy.
    rewrite (rsum_ext _ _ (fun '(_, q) => Q2R q ^ 2)) in small by (intros [r q] _; rewrite Q2R_mult; ring).
    rewrite (rsum_ext _ _ (fun '(r, q) => Q2R q * reading r - Rabs (Q2R q) * error_bar r)) in H
      by (intros [r q] _; now autorewrite with exact).
    pose proof (weighted_rows terms sigma small). lra.
  Qed.

  Lemma least_misfit_sound rows proof low u : shaped_rows rows -> check_least_misfit c rows proof low = Ok u ->
    (forall sigma, separable (parties c) sigma -> low <= misfit rows sigma) /\
    (0 < low -> exists tau, state dims tau /\ misfit rows tau < low /\ misfit rows tau <= allowance).
  Proof.
    unfold check_least_misfit. destruct (has proof "witness"); intros shapes H.
    - step H as tau [normal inside]%(physical_state_sound _ _ _ formed).
      required H as near%(misfit_within_sound _ _ _ shapes). split; [eapply row_witness_sound; eassumption|].
      intros low_pos. exists (values tau). pose proof (allowed_miss_sound low). split; [eauto using cone_state|lra].
    - apply require_ok in H. compared H. rewrite H. split; [intros; apply sqrt_pos|lra].
  Qed.
End Soundness.

Theorem measured_sound c problem stated proof rows cl : well_formed c ->
  check_measured c problem stated proof = Ok (rows, cl) -> measured_holds (parties c) rows cl.
Proof.
  intros formed H. do 2 skip H. step H as rows' shapes%read_data_ok. step H as cl' _. skip H. step H as [] judged.
  step H as sigma inside%(separable_state_sound _ _ _ formed). required H as near%(misfit_within_sound _ _ _ _ shapes).
  step H as [] [far physical]%(least_misfit_sound _ formed _ _ _ _ shapes). injection H as -> ->.
  split; [split; eauto|]. unfold check_measured_verdict in judged.
  destruct (answer cl) eqn:said; try now apply check_bracket_only_sound in judged.
  - (* Entangled *)
    apply require_ok in judged. compared judged. split; [intros X beyond%far; lra|].
    destruct (physical judged) as (tau & is_state & nearer & close).
    exists tau. split; [assumption|]. split; [intros beyond%far; lra|assumption].
  - (* ConsistentWithin *)
    apply require_ok in judged. compared judged. exists (values sigma). split; [assumption|lra].
Qed.
