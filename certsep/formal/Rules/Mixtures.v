(** Lemma 1, for mixtures: M = t I + the sum of w |psi><psi| lies in the cone of the product vectors. *)

From Certsep Require Export Context.
From Certsep Require Import Regroup Tensors OuterSums Phases Ball.

(** ** Terms *)

(** A partition, and for each label the level of each group. *)
Definition layout : Type := list group * (label -> label).

Definition layout_of (dims : list nat) (P : list group) : layout := (P, remember dims (merged dims P)).

(** An entry of the tensor product of the kets' numerators. *)
Fixpoint product_entry (kets : list (list exact)) (group_levels : label) : gaussian :=
  match group_levels with
  | [] => gone
  | a :: later => let z := nth a (hd [] kets) xzero in gmul (re z, im z) (product_entry (tl kets) later)
  end.

(** Each product lists one ket for each group. *)
Definition sum_entry (products : list (list (list exact))) (group_levels : label) : gaussian :=
  fold_right (fun kets => gadd (product_entry kets group_levels)) gzero products.

(** A ket has one row for each product. It is written as a matrix only if k > 1 products may be summed. *)
Definition read_ket (k d : nat) (j : json) : result table :=
  ket <- (if (1 <? k)%nat then read_rows j "a ket (one row a product)" d
          else row <- read_vector j "a ket" d ;; Ok [row]) ;;
  require (existsb (existsb (fun z => negb (is_zero z))) ket) "a ket is zero" ;;
  Ok ket.

(** The vector has integer entries, since the kets' denominators go into the weight. *)
Definition read_term (dims : list nat) (k : nat) (layouts : list layout) (j : json)
    : result (Q * (label -> gaussian)) :=
  fields j "a term" ["weight"; "partition"; "kets"] [] ;;
  w <- non_negative (field j "weight") "a weight" ;;
  n <- index (field j "partition") "a term's partition" 0 (length layouts) ;;
  let '(P, group_levels) := nth n layouts ([], fun _ => []) in
  listed <- one_each (field j "kets") "kets" (group_dims dims P) ;;
  kets <- traverse listed (fun '(d, ket) => read_ket k d ket) ;;
  let rows := length (hd [] kets) in
  require (rows <=? k)%nat "a ket has too many rows" ;;
  require (forallb (fun ket => length ket =? rows)%nat kets) "a term's kets must have equally many rows" ;;
  let products := map (fun r => map (fun ket => nth r ket []) kets) (seq 0 rows) in
  let scale := fold_right (fun ket => Pos.mul (denominator_of ket)) 1%positive kets in
  Ok (reduced (w * (1 # scale * scale)), fun i => sum_entry products (group_levels i)).

(** ** The matrix *)

(** The numerator of q over a multiple of its denominator. *)
Definition weight_over (d : positive) (q : Q) : Z := (Qnum q * (Zpos d / Zpos (Qden q)))%Z.

(** Read a mixture of sums of k products, for the list Ps of partitions. Give a common denominator, and the
    numerators of t and of M over it. *)
Definition read_numerators (version : nat) (dims : list nat) (k : nat) (Ps : list (list group)) (j : json)
    : result (positive * Q * xmatrix) :=
  fields j "a mixture" ["identity"; "terms"] ["phases"] ;;
  t <- non_negative (field j "identity") "a mixture's identity" ;;
  listed <- items (field j "terms") "terms" ;;
  terms <- traverse listed (read_term dims k (map (layout_of dims) Ps)) ;;
  of_terms <- common_denominator (map_backwards (fun term => Qden (fst term)) terms) "a mixture's terms" ;;
  sets <- read_phases version dims j ;;
  let d := fst (fst (common of_terms (Qden t))) in
  let diagonal := inject_Z (weight_over d t) in
  let summands := map_backwards (fun '(w, psi) => (weight_over d w, psi)) terms in
  let N := xblend diagonal xidentity 1 (kept_sum dims (same_sector dims sets) summands) in
  require (qlt 0 (xre (xtrace dims N))) "a mixture must have a positive trace" ;;
  Ok (d, diagonal, N).

Definition scaled_matrix (dims : list nat) (q : Q) (X : xmatrix) : xmatrix :=
  tabulated dims (fun i j => xscale q (X i j)).

(** t, and M. *)
Record mixture := { identity_weight : Q; mixture_matrix : xmatrix }.

Definition read_mixture (c : context) (j : json) : result mixture :=
  '(d, t, N) <- read_numerators (version c) (dims_of c) (rank c) (partitions c) j ;;
  Ok {| identity_weight := reduced ((1 # d) * t); mixture_matrix := scaled_matrix (dims_of c) (1 # d) N |}.

(** "The ball rule". *)
Definition covers (c : context) (m : mixture) (X : xmatrix) (r : Q) : bool :=
  in_ball (fewest_groups (partitions c)) (identity_weight m) (squared_distance (dims_of c) X (mixture_matrix m)) r.

(** M / tr M *)
Definition read_state (version : nat) (dims : list nat) (k : nat) (Ps : list (list group)) (j : json)
    : result xmatrix :=
  '(_, _, N) <- read_numerators version dims k Ps j ;; Ok (scaled_matrix dims (/ xre (xtrace dims N)) N).

Definition separable_state_of (c : context) (j : json) : result xmatrix :=
  read_state (version c) (dims_of c) (rank c) (partitions c) j.

(** The mixture `physical` has all the parties in one group. *)
Definition physical_state_of (c : context) (j : json) : result xmatrix :=
  read_state (version c) (dims_of c) 1 [[seq 0 (length (dims_of c))]] j.

(** ** Soundness *)

Lemma product_entry_tensor dims kets i : length i = length dims -> gvalue (product_entry kets i) =
  tensor dims (fun p a => let z := nth a (nth p kets []) xzero in gvalue (re z, im z)) i.
Proof.
  revert kets i. induction dims as [|d dims IH]; intros kets [|a i] same; try easy.
  cbn [product_entry]. rewrite tensor_cons, gvalue_mul, IH by now injection same.
  destruct kets; [|reflexivity]. f_equal. apply prod_ext. now intros [|p] _.
Qed.

Lemma sum_entry_products dims P k products : partition dims P -> (length products <= k)%nat ->
  sum_of_products dims P k (fun i => gvalue (sum_entry products (merged dims P i))).
Proof.
  intros P_partition few. exists (map (fun kets i => gvalue (product_entry kets (merged dims P i))) products).
  split; [now rewrite map_length|]. split.
  - apply Forall_map, Forall_forall. intros kets _. apply product_merged; [assumption|].
    eexists. intros i listed. now apply product_entry_tensor, length_label, merged_in_basis.
  - intros i _. clear few. induction products as [|kets products IH]; [reflexivity|].
    cbn [map sum]. rewrite <- IH. apply gvalue_add.
Qed.

Lemma weight_over_pos d (q : Q) : 0 <= q -> 0 <= IZR (weight_over d q).
Proof.
  rewrite <- Q2R_0 at 1. intros q_pos%Rle_Qle. unfold Qle in q_pos. cbn [Qnum Qden] in q_pos.
  apply IZR_le, Z.mul_nonneg_nonneg; [lia|now apply Z.div_pos].
Qed.

Lemma unit_fraction_pos d : 0 < (1 # d).
Proof. rewrite Q2R_make. apply Rdiv_lt_0_compat; [lra|apply positive_pos]. Qed.

Lemma values_scaled_matrix dims q X : values (scaled_matrix dims q X) = fun i j => (q * values X i j)%C.
Proof. unfold scaled_matrix. rewrite tabulated_eq. extensionality i. extensionality j. apply value_scale. Qed.

Section AnyPartitions.
  Variables (version : nat) (dims : list nat) (k : nat) (Ps : list (list group)).
  Hypothesis true_list : forall P, In P Ps -> partition dims P.

  (** The vectors that a term can have. *)
  Definition listed_sum (psi : vector) : Prop := exists P, In P Ps /\ sum_of_products dims P k psi.

  Lemma read_term_sound j w psi : read_term dims k (map (layout_of dims) Ps) j = Ok (w, psi) ->
    0 <= w /\ listed_sum (fun i => gvalue (psi i)).
  Proof.
    intros H. skip H. step H as weight weight_pos%non_negative_ok. step H as n [_ inside]%index_ok.
    apply (nth_In _ ([], fun _ => [])), in_map_iff in inside as (P & chosen & listed).
    unfold layout in *. rewrite <- chosen in H. unfold layout_of in H. rewrite remember_eq in H.
    skip H. step H as kets _. required H as few%Nat.leb_le. skip H. injection H as <- <-. split.
    - rewrite Q2R_reduced, Q2R_mult. apply Rmult_le_pos; [assumption|apply Rlt_le, unit_fraction_pos].
    - exists P. split; [assumption|]. apply sum_entry_products; [auto|now rewrite map_length, seq_length].
  Qed.

  Lemma read_numerators_sound j d t N : read_numerators version dims k Ps j = Ok (d, t, N) ->
    0 <= t /\ 0 < Re (trace dims (values N)) /\
    exists terms, cone dims listed_sum terms /\ values N = blend t identity 1 terms.
  Proof.
    intros H. skip H. step H as weight weight_pos%non_negative_ok. skip H. step H as terms read.
    step H as of_terms _. step H as sets moduli%read_phases_ok. required H as trace_pos%qlt_true.
    rewrite Q2R_0, Q2R_xre, value_trace in trace_pos. revert H trace_pos.
    generalize (fst (fst (common of_terms (Qden weight)))). intros shared [= <- <- <-] trace_pos.
    split; [rewrite Q2R_Z; now apply weight_over_pos|]. split; [assumption|].
    rewrite values_blend, values_identity, Q2R_1, values_kept_sum by apply same_sector_sym.
    eexists. split; [|reflexivity]. apply phases_sound; [|assumption|].
    - intros u ket psi local (P & listed & products). exists P. eauto using local_sum_of_products.
    - apply cone_sum. intros summand listed. rewrite map_backwards_eq, <- in_rev, in_map_iff in listed.
      destruct listed as ([w psi] & <- & (term & _ & [w_pos fits]%read_term_sound)%(traverse_in _ _ _ read)).
      apply cone_scale; [now apply weight_over_pos|exact (cone_outer _ _ _ fits)].
  Qed.

  Lemma read_state_sound (fits : vector -> Prop) j X : (forall psi, listed_sum psi -> fits psi) ->
    cone dims fits identity -> read_state version dims k Ps j = Ok X ->
    trace dims (values X) = 1 /\ cone dims fits (values X).
  Proof.
    intros wider white_inside H.
    step H as [[d t] N] (t_pos & trace_pos & terms & inside & equal)%read_numerators_sound. injection H as <-.
    assert (whole_inside : cone dims fits (values N)).
    { rewrite equal. apply cone_blend; eauto using cone_weaken, Rle_0_1. }
    rewrite values_scaled_matrix, Q2R_inverse, Q2R_xre, value_trace. split.
    - unfold trace at 1. rewrite <- sum_mul_l. fold (trace dims (values N)).
      rewrite trace_real at 2 by eauto using cone_hermitian. now rewrite <- RtoC_mult, Rinv_l by lra.
    - apply cone_scale; [now apply Rlt_le, Rinv_0_lt_compat|assumption].
  Qed.
End AnyPartitions.

Lemma identity_allowed c : well_formed c -> cone (dims_of c) (allowed (parties c)) identity.
Proof.
  intros formed. destruct (fewest_groups_attained _ (some_partition c formed)) as (P & listed & _).
  apply (cone_weaken _ _ _ _ (fun psi => product_allowed c P psi formed listed)).
  now apply identity_product_cone, true_partitions.
Qed.

Theorem covers_sound c j m X r : well_formed c -> read_mixture c j = Ok m -> covers c m X r = true ->
  forall Y, hermitian (dims_of c) Y -> distance (dims_of c) (values X) Y <= r ->
    cone (dims_of c) (allowed (parties c)) Y.
Proof.
  intros formed H. step H as [[d t] N] read. injection H as <-.
  apply read_numerators_sound in read as (t_pos & _ & terms & inside & equal); [|now apply true_partitions].
  pose proof (unit_fraction_pos d) as unit_pos.
  apply (ball_sound c _ (fun i j => (1 # d)%Q * terms i j)%C); cbn [identity_weight mixture_matrix].
  - assumption.
  - rewrite Q2R_reduced, Q2R_mult. nra.
  - apply cone_scale; [lra|]. revert inside. apply cone_weaken. intros psi. apply (allowed_listed c formed).
  - rewrite values_scaled_matrix, equal, Q2R_reduced, Q2R_mult. extensionality a. extensionality b.
    unfold blend. complex_ring.
Qed.

Theorem separable_state_sound c j X : well_formed c -> separable_state_of c j = Ok X ->
  separable (parties c) (values X).
Proof.
  intros formed. unfold separable_state_of, separable. fold (dims_of c). apply read_state_sound.
  - now apply true_partitions.
  - intros psi. apply (allowed_listed c formed).
  - now apply identity_allowed.
Qed.

Theorem physical_state_sound c j X : well_formed c -> physical_state_of c j = Ok X ->
  trace (dims_of c) (values X) = 1 /\ cone (dims_of c) (fun _ => True) (values X).
Proof.
  intros formed. unfold physical_state_of. apply read_state_sound.
  - intros P [<-|[]]. split; [simpl; now rewrite app_nil_r|].
    pose proof (two_parties c formed) as several. destruct (length (dims_of c)); [easy|now intros [|]].
  - trivial.
  - now apply (cone_weaken _ _ _ _ (fun _ _ => I) (identity_cone _)).
Qed.

Lemma white_separable c : well_formed c -> separable (parties c) (white (dims_of c)).
Proof.
  intros formed. assert (size_pos : 0 < INR (length (basis (dims_of c)))).
  { rewrite length_basis. apply lt_0_INR. induction (two_levels c formed); simpl; nia. }
  split; fold (dims_of c).
  - unfold trace, white. rewrite <- sum_mul_l. fold (trace (dims_of c) identity).
    now rewrite trace_identity, <- length_basis, <- RtoC_mult, Rinv_l by lra.
  - apply cone_scale; [now apply Rlt_le, Rinv_0_lt_compat|now apply identity_allowed].
Qed.
