(** Mean values and weighted sums of Kronecker products, worked out one party at a time.

    The products are those of [choices ms]: each picks one table of every list in ms. There is a list for
    each party, or a single one for the whole space. *)

From Certsep Require Export SparseMatrices Pieces.
Local Open Scope C_scope.

Definition shaped {T} (dims : list nat) (ms : list T) : Prop := length ms = 1%nat \/ length ms = length dims.

Definition outcomes (ms : list (list table)) : nat := fold_right (fun m n => length m * n)%nat 1%nat ms.

(** ** Definitions *)

(** What f finds in each of the first d entries of a list, which are numbered from a. *)
Fixpoint gather {T U} (f : nat -> T -> list U) (a d : nat) (l : list T) : list U :=
  match d, l with S d, t :: rest => f a t ++ gather f (S a) d rest | _, _ => [] end.

(** Each with its row and its column. *)
Definition non_zero_entries (d : nat) (t : table) : list (nat * nat * exact) :=
  gather (fun a => gather (fun b z => if is_zero z then [] else [(a, b, z)]) 0 d) 0 d t.

(** The trace over the first party of X times a table. *)
Definition contracted (entries : list (nat * nat * exact)) (X : xmatrix) : xmatrix :=
  fun i j => xsum entries (fun '(a, b, z) => xmul z (X (b :: i) (a :: j))).

(** tr(EX) for each product E. What is left of X is tabulated only if several products will read it. *)
Fixpoint contractions (dims : list nat) (ms : list (list table)) : xmatrix -> list exact :=
  match dims, ms with
  | d :: rest, m :: later =>
      let tables := map (non_zero_entries d) m in
      let next := contractions rest later in
      let shared := existsb (fun m => 1 <? length m)%nat later in
      fun X => flat_map (fun t => next (if shared then tabulated rest (contracted t X) else contracted t X)) tables
  | _, _ => fun X => [X [] []]
  end.

Definition product_means (dims : list nat) (ms : list (list table)) (X : xmatrix) : list Q :=
  match ms with
  | [m] => map (fun t => xmean dims (of_table dims t) X) m
  | _ => map xre (contractions dims ms X)
  end.

Fixpoint sum_by_parties (ms : list (list table)) (coefficients : list Q) : sparse :=
  match ms with
  | [] => match coefficients with c :: _ => scalar (of_Q c) | [] => Zeros end
  | m :: later =>
      let n := outcomes later in
      sparse_sum (pieces (fun _ => n) m coefficients) (fun '(t, piece) => table_times t (sum_by_parties later piece))
  end.

(** With a coefficient for each product. *)
Definition product_sum (dims : list nat) (ms : list (list table)) (coefficients : list Q) : sparse :=
  match ms with
  | [m] =>
      sparse_sum (combine m coefficients) (fun '(t, c) => sparse_scale (of_Q c) (sparse_of dims (of_table dims t)))
  | _ => sum_by_parties ms coefficients
  end.

(** A single product is the one choice from lists of one table. *)
Definition alone (factors : list table) : list (list table) := map (fun t => [t]) factors.

(** ** Products with a table for each party *)

Definition party_product (dims : list nat) (factors : list table) : matrix :=
  fun i j => prod (seq 0 (length dims)) (fun p => value (entry (nth p factors []) (nth p i 0%nat) (nth p j 0%nat))).

Lemma party_product_cons d dims t factors a i b j :
  party_product (d :: dims) (t :: factors) (a :: i) (b :: j) = value (entry t a b) * party_product dims factors i j.
Proof. unfold party_product. cbn [length seq prod nth]. now rewrite <- seq_shift, prod_map. Qed.

Lemma kronecker_parties dims ms picked :
  length ms <> 1%nat -> In picked (choices ms) -> kronecker dims picked = party_product dims picked.
Proof. intros several all%in_choices. now destruct all as [|t m ? ? _ []]. Qed.

Lemma choices_one {T} (m : list T) : choices [m] = map (fun t => [t]) m.
Proof. induction m as [|t m IH]; [|cbn [map]; rewrite <- IH]; reflexivity. Qed.

Lemma choices_alone factors : choices (alone factors) = [factors].
Proof. induction factors as [|t factors IH]; [|cbn [alone map choices]; fold (alone factors); rewrite IH]; easy. Qed.

Lemma length_outcomes ms : length (choices ms) = outcomes ms.
Proof.
  induction ms as [|m ms IH]; [reflexivity|]. cbn [choices outcomes fold_right]. fold (outcomes ms).
  induction m as [|t m rest]; [reflexivity|]. cbn [flat_map]. now rewrite app_length, map_length, rest, IH.
Qed.

Lemma shaped_cases {T} dims (ms : list T) :
  shaped dims ms -> (exists m, ms = [m]) \/ (length ms <> 1%nat /\ length ms = length dims).
Proof. unfold shaped. destruct ms as [|m [|m' ms]]; cbn [length]; intros lengths; [right|eauto|right]; lia. Qed.

(** ** Mean values *)

Lemma sum_gather {T U} (f : nat -> T -> list U) default g a d l : (forall a, f a default = []) ->
  sum (gather f a d l) g = sum (seq 0 d) (fun n => sum (f (a + n)%nat (nth n l default)) g).
Proof.
  intros nothing. revert a l. induction d as [|d IH]; intros a [|t l]; try reflexivity.
  - symmetry. apply sum_zero. intros [|n] _; cbn [nth]; now rewrite nothing.
  - cbn [gather seq sum nth]. rewrite sum_app, IH, <- seq_shift, sum_map, Nat.add_0_r. f_equal.
    apply sum_ext. intros n _. now rewrite Nat.add_succ_r.
Qed.

Lemma values_contracted d t X i j : values (contracted (non_zero_entries d t) X) i j =
  sum (seq 0 d) (fun a => sum (seq 0 d) (fun b => value (entry t a b) * values X (b :: i) (a :: j))).
Proof.
  unfold values, contracted, non_zero_entries. rewrite value_sum, (sum_gather _ []) by now destruct d.
  apply sum_ext. intros a _. rewrite (sum_gather _ xzero) by reflexivity. apply sum_ext. intros b _.
  change (nth b (nth a t []) xzero) with (entry t a b). destruct (is_zero _) eqn:zero; cbn [sum Nat.add].
  - apply is_zero_true in zero as ->. ring.
  - rewrite value_mul. ring.
Qed.

Lemma mean_contracted d dims t factors X :
  mean dims (party_product dims factors) (values (contracted (non_zero_entries d t) X)) =
  mean (d :: dims) (party_product (d :: dims) (t :: factors)) (values X).
Proof.
  apply (f_equal Re). rewrite sum_basis_cons, (sum_swap (seq 0 d)). apply sum_ext. intros i _.
  erewrite (sum_ext (seq 0 d)) by (intros; now rewrite sum_basis_cons, sum_swap).
  rewrite (sum_swap (seq 0 d)). apply sum_ext. intros j _.
  rewrite values_contracted, sum_mul_l. apply sum_ext. intros a _. rewrite sum_mul_l. apply sum_ext. intros b _.
  rewrite party_product_cons. ring.
Qed.

Lemma contractions_correct dims ms X : length ms = length dims ->
  map (fun z => Re (value z)) (contractions dims ms X) =
  map (fun picked => mean dims (party_product dims picked) (values X)) (choices ms).
Proof.
  revert ms X. induction dims as [|d dims IH]; intros [|m ms] X lengths; try discriminate.
  - cbn [contractions choices map]. unfold mean. rewrite !sum_basis_nil. do 2 f_equal. symmetry. apply Cmult_1_l.
  - cbn [contractions choices]. rewrite !map_flat_map, !flat_map_concat_map, map_map. f_equal. apply map_ext. intros t.
    rewrite tabulated_eq, map_map. destruct (existsb _ ms); rewrite IH by now injection lengths.
    all: apply map_ext; intros picked; apply mean_contracted.
Qed.

Theorem product_means_correct dims ms X : shaped dims ms ->
  map Q2R (product_means dims ms X) = map (fun picked => mean dims (kronecker dims picked) (values X)) (choices ms).
Proof.
  intros [[m ->]|[several lengths]]%shaped_cases.
  - rewrite choices_one. cbn [product_means]. rewrite !map_map. apply map_ext. intros t. now autorewrite with exact.
  - replace (product_means dims ms X) with (map xre (contractions dims ms X)) by now destruct ms as [|? []].
    rewrite map_map. etransitivity; [now apply contractions_correct|].
    apply map_ext_in. intros picked listed. now rewrite (kronecker_parties dims ms).
Qed.

(** ** Weighted sums *)

Lemma sum_by_parties_correct dims ms coefficients : length ms = length dims ->
  agree dims (sparse_values (sum_by_parties ms coefficients))
    (fun i j => sum (combine (choices ms) coefficients) (fun '(picked, c) => Q2R c * party_product dims picked i j)).
Proof.
  revert ms coefficients. induction dims as [|d dims IH]; intros [|m ms] coefficients lengths; try discriminate.
  - intros ? ? [<-|[]] [<-|[]]. destruct coefficients as [|c rest]; [apply values_zeros|].
    cbn [sum_by_parties choices combine sum]. rewrite values_scalar, value_of_Q. cbn. ring.
  - intros ? ? (a & i & -> & _ & i_in)%in_basis_cons (b & j & -> & _ & j_in)%in_basis_cons.
    injection lengths as lengths. cbn [sum_by_parties choices]. rewrite (combine_flat_map _ (fun _ => outcomes ms)).
    2: { intros t. rewrite map_length. apply length_outcomes. }
    rewrite values_sparse_sum, sum_flat_map. apply sum_ext. intros [t piece] _.
    rewrite values_table_times, IH, combine_map_l, sum_map, sum_mul_l by assumption.
    apply sum_ext. intros [picked c] _. rewrite party_product_cons. ring.
Qed.

Lemma product_sum_correct dims ms coefficients : shaped dims ms ->
  agree dims (sparse_values (product_sum dims ms coefficients))
    (fun i j => sum (combine (choices ms) coefficients) (fun '(picked, c) => Q2R c * kronecker dims picked i j)).
Proof.
  intros [[m ->]|[several lengths]]%shaped_cases i j i_in j_in.
  - cbn [product_sum]. rewrite choices_one, values_sparse_sum, combine_map_l, sum_map. apply sum_ext. intros [t c] _.
    now rewrite values_sparse_scale, values_sparse_of, values_of_table, value_of_Q.
  - replace (product_sum dims ms coefficients) with (sum_by_parties ms coefficients) by now destruct ms as [|? []].
    rewrite (sum_by_parties_correct dims) by assumption. apply sum_ext. intros [picked c] listed%in_combine_l.
    now rewrite (kronecker_parties dims ms).
Qed.

Theorem mean_product_sum dims ms coefficients X : shaped dims ms ->
  mean dims (sparse_values (product_sum dims ms coefficients)) X =
  rsum (combine (choices ms) coefficients) (fun '(picked, c) => Q2R c * mean dims (kronecker dims picked) X)%R.
Proof.
  intros shape. rewrite (mean_ext dims _ _ X X (product_sum_correct dims ms coefficients shape)) by easy.
  rewrite mean_sym, mean_sum. apply rsum_ext. intros [picked c] _. now rewrite mean_scale, mean_sym.
Qed.

(** ** Lists of tables that sum to the identity *)

Definition complete (dims : list nat) (m : list table) : Prop :=
  agree dims (fun i j => sum m (fun t => matrix_of dims t i j)) identity.

(** The dimensions that each of n lists acts on. *)
Definition spaces (dims : list nat) (n : nat) : list (list nat) :=
  if (n =? 1)%nat then [dims] else map (fun d => [d]) dims.

Lemma identity_levels a i b j : identity (a :: i) (b :: j) = identity [a] [b] * identity i j.
Proof.
  unfold identity.
  destruct (list_eq_dec _ (a :: i) _), (list_eq_dec _ [a] _), (list_eq_dec _ i j); (congruence || ring).
Qed.

Lemma complete_parties dims ms : Forall2 complete (map (fun d => [d]) dims) ms ->
  agree dims (fun i j => sum (choices ms) (fun picked => party_product dims picked i j)) identity.
Proof.
  revert ms. induction dims as [|d dims IH]; intros ms all; inversion_clear all as [|? m ? later first rest].
  - intros ? ? [<-|[]] [<-|[]]. rewrite identity_same. apply Cplus_0_r.
  - intros ? ? (a & i & -> & a_level & i_in)%in_basis_cons (b & j & -> & b_level & j_in)%in_basis_cons.
    rewrite identity_levels, <- (first [a] [b]), <- (IH later rest i j) by (assumption || apply in_basis; auto).
    cbn [choices]. rewrite sum_flat_map, sum_times_sum. apply sum_ext. intros t _.
    rewrite sum_map. apply sum_ext. intros picked _. apply party_product_cons.
Qed.

Theorem complete_products dims ms X : Forall2 complete (spaces dims (length ms)) ms ->
  rsum (choices ms) (fun picked => mean dims (kronecker dims picked) X) = Re (trace dims X).
Proof.
  intros all. erewrite rsum_ext by (intros; apply mean_sym). rewrite <- mean_sum, mean_sym, <- mean_identity.
  apply mean_ext; [|easy]. intros i j i_in j_in. unfold spaces in all.
  destruct (Nat.eqb_spec (length ms) 1) as [one|several].
  - destruct ms as [|m []]; try discriminate. inversion_clear all as [|? ? ? ? whole].
    rewrite choices_one, sum_map. now apply whole.
  - rewrite <- (complete_parties dims ms all) by assumption.
    apply sum_ext. intros picked listed. now rewrite (kronecker_parties dims ms).
Qed.
