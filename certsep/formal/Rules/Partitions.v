(** "Parties and partitions": read `dims`, `separability` and `radius`.
    Lemma 21: the products across the listed partitions are exactly the vectors that the specification allows. *)

From Certsep Require Export Context Regroup.
From Certsep Require Import PartitionLists.
Local Open Scope nat_scope.

Definition is_partition (dims : list nat) (P : list group) : bool :=
  (length (concat P) =? length dims) && forallb (fun p => existsb (Nat.eqb p) (concat P)) (seq 0 (length dims))
  && forallb (fun g => negb (length g =? 0)) P.

(** The key `order` of a proof: a permutation of the parties, as the partition that has each alone. *)
Definition read_order (j : json) (dims : list nat) : result (list group) :=
  l <- exactly j "order" (length dims) ;;
  P <- traverse l (fun v => p <- index v "order" 0 (length dims) ;; Ok [p]) ;;
  require (is_partition dims P) "order must be a permutation of the groups" ;;
  Ok P.

Definition read_dims (j : json) : result (list nat) :=
  l <- items_between j "dims" 2 8 ;;
  dims <- traverse l (fun v => index v "a dimension" 2 129) ;;
  require (fold_right (fun d total => Z.of_nat d * total) 1 dims <=? 256)%Z "the total dimension exceeds 256" ;;
  Ok dims.

Definition read_group (dims : list nat) (j : json) : result group :=
  l <- items_between j "a group" 1 (Z.of_nat (length dims)) ;;
  g <- traverse l (fun v => index v "a party" 0 (length dims)) ;;
  if list_eq_dec Nat.eq_dec g (sorted g) then Ok g else Refused "a group is not ascending".

(** The key `groups` of the separability. Without it, each party is alone. *)
Definition read_groups (dims : list nat) (j : json) : result (list group) :=
  if has j "groups" then
    l <- items_between (field j "groups") "groups" 2 (Z.of_nat (length dims)) ;;
    P <- traverse l (read_group dims) ;;
    require (is_partition dims P) "the groups must hold each party once" ;;
    Ok P
  else Ok (all_apart (length dims)).

Definition read_kind (version : nat) (dims : list nat) (j : json) : result kind :=
  let named := is (field j "kind") in
  let keys := fields j "separability" in
  let since first := require (first <=? version) "this kind of separability needs version 2" in
  P <- read_groups dims j ;;
  if named "full"%string then keys ["kind"]%keys []%keys ;; Ok (Across P)
  else if named "partition"%string then keys ["kind"; "groups"]%keys []%keys ;; Ok (Across P)
  else if named "genuine"%string then
    keys ["kind"]%keys ["groups"]%keys ;; since (if has j "groups" then 2 else 0) ;; Ok (Biseparable P)
  else if named "k-separable"%string then
    keys ["kind"; "k"]%keys []%keys ;; since 2 ;;
    k <- index (field j "k") "k" 2 (S (length dims)) ;; Ok (KSeparable k)
  else if named "depth"%string then
    keys ["kind"; "k"]%keys []%keys ;; since 2 ;;
    k <- index (field j "k") "k" 1 (length dims) ;; Ok (Producible k)
  else if named "schmidt"%string then
    keys ["kind"; "k"]%keys ["groups"]%keys ;; since 2 ;;
    match group_dims dims P with
    | [m; n] => k <- index (field j "k") "k" 2 (Nat.min m n) ;; Ok (Schmidt P k)
    | _ => Refused "a Schmidt number needs exactly two groups"
    end
  else Refused "separability has an unknown kind".

Definition partitions_of (parties : nat) (asked : kind) : list (list group) :=
  match asked with
  | Across P | Schmidt P _ => [P]
  | Biseparable P => bipartitions P
  | KSeparable k => with_groups parties k
  | Producible k => coarsest_of_depth parties k
  end.

Definition rank_of (asked : kind) : nat := match asked with Schmidt _ k => k | _ => 1 end.

(** Reads `dims`, `separability` and `radius`. The question checks what other keys the problem has. *)
Definition read_context (version : nat) (problem : json) : result context :=
  dims <- read_dims (field problem "dims") ;;
  asked <- read_kind version dims (field problem "separability") ;;
  r <- non_negative (field problem "radius") "radius" ;;
  Ok {| version := version; parties := {| dimensions := dims; separability := asked |};
        partitions := partitions_of (length dims) asked; rank := rank_of asked; radius := r |}.

(** ** What reading ensures *)

(** What [read_kind] requires of each kind. *)
Definition proper (dims : list nat) (asked : kind) : Prop :=
  match asked with
  | Across P | Biseparable P => partition dims P /\ 2 <= length P
  | KSeparable k => 2 <= k <= length dims
  | Producible k => 1 <= k < length dims
  | Schmidt P k => (partition dims P /\ 2 <= length P) /\ 1 <= k
  end.

Lemma is_partition_sound dims P : is_partition dims P = true -> partition dims P.
Proof.
  intros [[count%Nat.eqb_eq present]%andb_prop filled]%andb_prop. rewrite forallb_forall in present, filled. split.
  - symmetry. apply NoDup_Permutation_bis; [apply seq_NoDup|now rewrite count, seq_length|].
    now intros p (q & listed & ->%Nat.eqb_eq)%present%existsb_exists.
  - now intros empty%filled.
Qed.

Lemma read_order_ok j dims P : read_order j dims = Ok P -> partition dims P /\ length P = length dims.
Proof.
  intros H. step H as l count%exactly_ok. step H as groups same%traverse_ok%Forall2_length.
  required H as tested%is_partition_sound. injection H as <-. split; congruence.
Qed.

Lemma read_dims_ok j dims : read_dims j = Ok dims -> 2 <= length dims /\ Forall (fun d => 2 <= d) dims.
Proof.
  intros H. step H as l count%items_between_ok. step H as read each_read. skip H. injection H as <-. split.
  - apply traverse_ok, Forall2_length in each_read. lia.
  - apply Forall_forall. now intros d (v & _ & inside%index_ok)%(traverse_in _ _ _ each_read).
Qed.

Lemma read_groups_ok dims j P : 2 <= length dims -> read_groups dims j = Ok P -> partition dims P /\ 2 <= length P.
Proof.
  unfold read_groups. intros two H. destruct (has j "groups").
  - step H as l count%items_between_ok. step H as groups same%traverse_ok%Forall2_length.
    required H as tested%is_partition_sound. injection H as <-. split; [assumption|lia].
  - injection H as <-. split; [apply all_apart_partition|now rewrite length_all_apart].
Qed.

Lemma read_kind_ok version dims j asked : 2 <= length dims -> read_kind version dims j = Ok asked -> proper dims asked.
Proof.
  intros two H. unfold read_kind in H. step H as P groups%(read_groups_ok _ _ _ two).
  destruct (is _ "full"); [skip H; now injection H as <-|].
  destruct (is _ "partition"); [skip H; now injection H as <-|].
  destruct (is _ "genuine"); [do 2 skip H; now injection H as <-|].
  destruct (is _ "k-separable"); [do 2 skip H; step H as k inside%index_ok; injection H as <-; simpl; lia|].
  destruct (is _ "depth"); [do 2 skip H; step H as k inside%index_ok; now injection H as <-|].
  destruct (is _ "schmidt"); [do 2 skip H|discriminate].
  destruct (group_dims dims P) as [|m [|n [|]]]; try discriminate.
  step H as k inside%index_ok. injection H as <-. split; [assumption|lia].
Qed.

(** ** Lemma 21 *)

Section Listed.
  Variables (dims : list nat) (asked : kind).
  Hypothesis asked_proper : proper dims asked.
  Let listed := partitions_of (length dims) asked.

  Lemma listed_partitions P : In P listed -> partition dims P /\ 2 <= length P.
  Proof.
    subst listed. destruct asked as [Q|Q|k|k|Q k]; cbn [partitions_of proper] in *.
    - now intros [<-|[]].
    - intros (P_partition & -> & _)%(bipartitions_sound dims); [auto|tauto].
    - now intros [P_partition ->]%with_groups_sound.
    - intros [P_partition small]%coarsest_of_depth_sound. split; [assumption|now apply (small_groups_two dims k)].
    - now intros [<-|[]].
  Qed.

  Lemma some_listed : listed <> [].
  Proof.
    subst listed. pose proof (all_apart_partition dims) as apart.
    destruct asked as [Q|Q|k|k|Q k]; cbn [partitions_of proper] in *; try discriminate.
    - apply some_bipartition; apply asked_proper.
    - destruct (with_groups_complete dims k _ apart) as (P & P_in & _); [rewrite length_all_apart; lia|].
      intros none. now rewrite none in P_in.
    - destruct (coarsest_of_depth_complete dims k _ apart) as (P & P_in & _); [now intros g (p & <- & _)%in_map_iff|].
      intros none. now rewrite none in P_in.
  Qed.

  (** The list stands for the partitions that fit, if its own fit and each that fits refines one of them. *)
  Lemma stands_for (fits : list group -> Prop) psi :
    (forall P, In P listed -> fits P) ->
    (forall P, partition dims P -> fits P -> exists Q, In Q listed /\ refines P Q) ->
    (exists P, partition dims P /\ fits P /\ product dims P psi) <->
    exists P, In P listed /\ sum_of_products dims P 1 psi.
  Proof.
    intros all_fit complete. split.
    - intros (P & P_partition & P_fits & is_product). destruct (complete P P_partition P_fits) as (Q & Q_in & coarser).
      destruct (listed_partitions Q Q_in) as [Q_partition two]. exists Q. split; [assumption|].
      apply sum_of_one_product; [now intros ->|]. now apply (product_coarser dims P).
    - intros (P & P_in & is_sum). destruct (listed_partitions P P_in) as [P_partition two].
      apply sum_of_one_product in is_sum; [eauto|now intros ->].
  Qed.
End Listed.

Theorem allowed_iff_listed dims asked psi : proper dims asked ->
  allowed {| dimensions := dims; separability := asked |} psi <->
  exists P, In P (partitions_of (length dims) asked) /\ sum_of_products dims P (rank_of asked) psi.
Proof.
  intros asked_proper. pose proof (stands_for dims asked asked_proper) as by_list.
  unfold allowed. destruct asked as [Q|Q|k|k|Q k]; cbn [dimensions separability partitions_of rank_of proper] in *.
  - rewrite <- sum_of_one_product by now intros ->.
    split; [exists Q; auto with datatypes|now intros (P & [<-|[]] & is_sum)].
  - destruct asked_proper as [Q_partition two]. apply by_list.
    + intros cut. now apply (bipartitions_sound dims).
    + intros cut cut_partition [sides finer]. apply (bipartitions_complete dims); [|intros ->|..]; easy.
  - apply by_list.
    + now intros P [_ ->]%with_groups_sound.
    + intros P P_partition many. apply with_groups_complete; [assumption|lia].
  - apply by_list; [apply coarsest_of_depth_sound|apply coarsest_of_depth_complete].
  - split; [exists Q; auto with datatypes|now intros (P & [<-|[]] & is_sum)].
Qed.

Theorem read_context_ok version problem c : read_context version problem = Ok c -> well_formed c.
Proof.
  intros H. step H as dims [two two_each]%read_dims_ok. step H as asked asked_proper%(read_kind_ok _ _ _ _ two).
  step H as r r_pos%non_negative_ok. injection H as <-.
  constructor; cbn [dims_of parties dimensions radius rank partitions]; try assumption.
  - now destruct asked; [..|apply asked_proper].
  - now apply some_listed.
  - now apply listed_partitions.
  - intros psi. now apply allowed_iff_listed.
Qed.
