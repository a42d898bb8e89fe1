(** What [Kronecker.v] works out for one list of measurements, for many at once. Lists that begin alike share
    the steps for those parties. *)

From Certsep Require Export Kronecker.
From Certsep Require Import Alike.

Definition same_exact (x y : exact) : bool := ((re x =? re y) && (im x =? im y) && (Zpos (den x) =? Zpos (den y)))%Z.
Definition same_tables : list table -> list table -> bool := pairwise (pairwise (pairwise same_exact)).

Definition scatter : Z := 2654435761.
Definition fingerprint_modulus : Z := 4294967291.

(** A number from the first table. *)
Definition fingerprint (m : list table) : Z :=
  (fold_left (fun h z => ((h + re z) * scatter + im z) mod fingerprint_modulus) (concat (hd [] m)) 0 * scatter
   mod fingerprint_modulus)%Z.

(** There is one list of tables for the whole space, and not one for each party. *)
Definition is_whole (ms : list (list table)) : bool := (length ms =? 1)%nat.

(** ** Mean values *)

(** The trace over the first party of each matrix times each table. *)
Definition contract_all (d : nat) (m : list table) (Xs : list sparse) : list sparse :=
  let tables := map (non_zero_entries d) m in
  flat_map (fun X =>
    map (fun entries => sparse_sum entries (fun '(a, b, z) => sparse_scale z (child a (child b X)))) tables) Xs.

(** For each list of measurements, the means of its products in the first of Xs, then in the second, and so on. *)
Fixpoint shared_means (dims : list nat) (all : list (list (list table))) (Xs : list sparse) : list (list Q) :=
  match dims with
  | [] => let found := map (fun X => xre (sparse_entry X [] [])) Xs in map (fun _ => found) all
  | d :: rest =>
      by_groups same_tables fingerprint (hd []) [] interleave
        (fun m alike => shared_means rest (map (@tl _) alike) (contract_all d m Xs)) all
  end.

Definition all_product_means (dims : list nat) (all : list (list (list table))) (X : xmatrix) : list (list Q) :=
  let shared := shared_means dims (map (fun ms => if is_whole ms then [] else ms) all) [sparse_of dims X] in
  map (fun '(ms, means) => if is_whole ms then product_means dims ms X else means) (combine all shared).

(** ** Weighted sums *)

(** Measurements, with a coefficient for each of their products. *)
Notation weighted := (list (list table) * list Q)%type (only parsing).

(** Each table of the first party takes its piece of every list of coefficients. [later] sums the other parties. *)
Fixpoint over_tables (later : list weighted -> sparse) (m : list table) (terms : list weighted) : sparse :=
  match m with
  | [] => Zeros
  | t :: others =>
      sparse_add (table_times t (later (map (fun '(ms, ks) => (ms, firstn (outcomes ms) ks)) terms)))
        (over_tables later others (map (fun '(ms, ks) => (ms, skipn (outcomes ms) ks)) terms))
  end.

Fixpoint shared_sum (dims : list nat) (terms : list weighted) : sparse :=
  match dims with
  | [] => sparse_sum terms (fun '(ms, ks) => sum_by_parties ms ks)
  | _ :: rest =>
      by_groups same_tables fingerprint (fun term => hd [] (fst term)) Zeros (fun _ => sparse_add)
        (fun m alike => over_tables (shared_sum rest) m (map (fun '(ms, ks) => (tl ms, ks)) alike)) terms
  end.

Definition all_product_sums (dims : list nat) (terms : list weighted) : sparse :=
  let marks := map (fun term => is_whole (fst term)) terms in
  sparse_add (sparse_sum (marked true marks terms) (fun '(ms, ks) => product_sum dims ms ks))
    (shared_sum dims (marked false marks terms)).

(** ** The means are correct *)

Lemma same_tables_equal m m' : same_tables m m' = true -> m = m'.
Proof.
  revert m m'. do 3 apply pairwise_equal. intros [a b c] [a' b' c']. unfold same_exact. cbn [re im den].
  intros same. f_equal; lia.
Qed.

Definition means_by_parties (dims : list nat) (ms : list (list table)) (Xs : list sparse) : list R :=
  flat_map (fun X => map (fun picked => mean dims (party_product dims picked) (sparse_values X)) (choices ms)) Xs.

Lemma contract_all_correct d dims m ms Xs :
  means_by_parties dims ms (contract_all d m Xs) = means_by_parties (d :: dims) (m :: ms) Xs.
Proof.
  unfold means_by_parties, contract_all. induction Xs as [|X Xs IH]; [reflexivity|].
  cbn [flat_map]. rewrite flat_map_app, IH. f_equal. cbn [choices].
  rewrite map_flat_map, !flat_map_concat_map, !map_map. f_equal. apply map_ext. intros t.
  rewrite map_map. apply map_ext. intros picked. unfold sparse_values at 2. rewrite <- mean_contracted.
  apply mean_ext; [easy|]. intros i j _ _. unfold values, contracted. rewrite values_sparse_sum, value_sum.
  apply sum_ext. intros [[a b] z] _. now rewrite values_sparse_scale, value_mul.
Qed.

Lemma shared_means_correct dims : forall all Xs,
  Forall2 (fun ms means => length ms = length dims -> map Q2R means = means_by_parties dims ms Xs)
    all (shared_means dims all Xs).
Proof.
  induction dims as [|d dims IH]; intros all Xs; cbn [shared_means].
  - induction all as [|ms all later]; constructor; [clear later|assumption]. intros ->%length_zero_iff_nil.
    induction Xs as [|X Xs rest]; [reflexivity|]. cbn [map]. rewrite rest. unfold means_by_parties.
    cbn [flat_map choices map app]. f_equal. unfold mean. rewrite !sum_basis_nil, Q2R_xre. f_equal.
    symmetry. apply Cmult_1_l.
  - apply by_groups_induction; [exact same_tables_equal|constructor|intros; now apply interleave_marked|].
    intros m alike heads. specialize (IH (map (@tl _) alike) (contract_all d m Xs)). revert IH.
    generalize (shared_means dims (map (@tl _) alike) (contract_all d m Xs)) as found.
    induction alike as [|ms alike rest]; intros found correct; inversion_clear correct as [|? ? ? ? first later].
    + constructor.
    + constructor; [|apply rest; auto with datatypes]. specialize (heads ms (or_introl eq_refl)).
      destruct ms as [|m' ms]; [discriminate|]. cbn [hd tl] in *. subst m'. intros [= lengths].
      now rewrite first, contract_all_correct.
Qed.

Theorem all_product_means_correct dims all X : Forall (shaped dims) all ->
  Forall2 (fun ms means =>
      map Q2R means = map (fun picked => mean dims (kronecker dims picked) (values X)) (choices ms))
    all (all_product_means dims all X).
Proof.
  intros shapes. unfold all_product_means. set (split := map _ all).
  generalize (shared_means_correct dims split [sparse_of dims X]).
  generalize (shared_means dims split [sparse_of dims X]) as found. subst split.
  induction shapes as [|ms all shape _ IH]; intros found correct; inversion_clear correct as [|? ? ? ? first later].
  { constructor. }
  constructor; [|now apply IH]. unfold is_whole in *.
  destruct (Nat.eqb_spec (length ms) 1) as [_|several]; [now apply product_means_correct|].
  rewrite first by now destruct shape. unfold means_by_parties. cbn [flat_map]. rewrite app_nil_r.
  apply map_ext_in. intros picked listed. rewrite (kronecker_parties dims ms) by assumption.
  apply mean_ext; [easy|apply values_sparse_of].
Qed.

(** ** The sums are correct *)

Definition each_alone (terms : list weighted) : matrix :=
  fun i j => sum terms (fun '(ms, ks) => sparse_values (sum_by_parties ms ks) i j).

Definition of_length (n : nat) (terms : list weighted) : Prop := forall term, In term terms -> length (fst term) = n.

Lemma over_tables_correct n later a i b j :
  (forall terms, of_length n terms -> sparse_values (later terms) i j = each_alone terms i j) ->
  forall m terms, of_length n terms ->
  sparse_values (over_tables later m terms) (a :: i) (b :: j) =
  sum terms (fun '(ms, ks) => sparse_values (sum_by_parties (m :: ms) ks) (a :: i) (b :: j)).
Proof.
  intros correct. induction m as [|t m IH]; intros terms lengths; cbn [over_tables].
  - rewrite values_zeros. symmetry. apply sum_zero. intros [ms ks] _. apply values_zeros.
  - rewrite values_sparse_add, values_table_times, correct, IH.
    2, 3: now intros ? ([ms ks] & <- & listed%lengths)%in_map_iff.
    unfold each_alone. rewrite !sum_map, sum_mul_l, <- sum_add. apply sum_ext. intros [ms ks] _.
    cbn [sum_by_parties]. rewrite !values_sparse_sum. cbn [pieces sum]. now rewrite values_table_times.
Qed.

Lemma shared_sum_correct dims : forall i j, In i (basis dims) -> In j (basis dims) ->
  forall terms, of_length (length dims) terms -> sparse_values (shared_sum dims terms) i j = each_alone terms i j.
Proof.
  induction dims as [|d dims IH]; cbn [shared_sum].
  { intros i j _ _ terms _. rewrite values_sparse_sum. apply sum_ext. now intros []. }
  intros ? ? (a & i & -> & _ & i_in)%in_basis_cons (b & j & -> & _ & j_in)%in_basis_cons.
  apply (by_groups_induction _ _ _ _ _ _ (fun terms total =>
           of_length (length (d :: dims)) terms -> sparse_values total (a :: i) (b :: j) = each_alone terms _ _)).
  - exact same_tables_equal.
  - intros _. apply values_zeros.
  - intros marks terms u v same first second lengths. rewrite values_sparse_add, first, second.
    2, 3: intros term listed%marked_in; now apply lengths.
    symmetry. now apply sum_marked.
  - intros m alike heads lengths. rewrite (over_tables_correct (length dims)); [|now apply IH|].
    + rewrite sum_map. apply sum_ext. intros [ms ks] listed. rewrite <- (heads _ listed).
      apply lengths in listed. now destruct ms.
    + intros ? ([[|m' ms] ks] & <- & listed%lengths)%in_map_iff; [discriminate|now injection listed].
Qed.

Theorem mean_all_product_sums dims terms X : (forall term, In term terms -> shaped dims (fst term)) ->
  mean dims (sparse_values (all_product_sums dims terms)) X =
  rsum terms (fun '(ms, ks) => mean dims (sparse_values (product_sum dims ms ks)) X).
Proof.
  intros shapes.
  transitivity (mean dims (sparse_values (sparse_sum terms (fun '(ms, ks) => product_sum dims ms ks))) X).
  2: { rewrite mean_sparse_sum. apply rsum_ext. now intros []. }
  apply mean_ext; [|easy]. intros i j i_in j_in. unfold all_product_sums. set (marks := map _ terms).
  assert (apart : forall term, In term (marked false marks terms) -> In term terms /\ length (fst term) <> 1%nat).
  { unfold marks. rewrite marked_filter. now intros term [listed several%eqb_prop%Nat.eqb_neq]%filter_In. }
  rewrite values_sparse_add, !values_sparse_sum, (sum_marked _ marks terms) by apply map_length. f_equal.
  rewrite shared_sum_correct; try assumption.
  - apply sum_ext. intros [ms ks] [_ several]%apart. now destruct ms as [|? []].
  - now intros term [[|]%shapes several]%apart.
Qed.
