(** The lists of "Parties and partitions", in the format's order. Each holds only partitions of its kind, and
    every partition of that kind refines one in the list (Lemma 21). *)

From Certsep Require Export Groups.
Local Open Scope nat_scope.

Fixpoint insert (p : nat) (g : group) : group :=
  match g with [] => [p] | q :: rest => if p <=? q then p :: g else q :: insert p rest end.
Definition sorted (g : group) : group := fold_right insert [] g.

Definition all_apart (parties : nat) : list group := map (fun p => [p]) (seq 0 parties).

(** Every way to put the groups on two sides. The side of the first group varies fastest. *)
Fixpoint splits (P : list group) : list (group * group) :=
  match P with
  | [] => [([], [])]
  | g :: rest => flat_map (fun '(one, other) => [(g ++ one, other); (one, g ++ other)]) (splits rest)
  end.

(** The cuts between the groups, with the first group on the first side. *)
Definition bipartitions (P : list group) : list (list group) :=
  map (fun '(one, other) => [sorted (hd [] P ++ one); sorted other])
      (filter (fun '(_, other) => negb (length other =? 0)) (splits (tl P))).

(** A party joins each group that there is, or else starts a new one. *)
Fixpoint joins (p : nat) (P : list group) : list (list group) :=
  match P with [] => [[[p]]] | g :: rest => ((g ++ [p]) :: rest) :: map (cons g) (joins p rest) end.

Fixpoint all_partitions (parties : nat) : list (list group) :=
  match parties with 0 => [[]] | S p => flat_map (joins p) (all_partitions p) end.

Definition with_groups (parties k : nat) : list (list group) :=
  filter (fun P => length P =? k) (all_partitions parties).

(** Any two groups together have over k parties. That is so if the two smallest have. *)
Fixpoint none_merge (k : nat) (P : list group) : bool :=
  match P with [] => true | g :: rest => forallb (fun h => k <? length g + length h) rest && none_merge k rest end.

Definition coarsest_of_depth (parties k : nat) : list (list group) :=
  filter (fun P => forallb (fun g => length g <=? k) P && none_merge k P) (all_partitions parties).

Lemma sorted_permutation g : Permutation (sorted g) g.
Proof.
  induction g as [|p g IH]; [reflexivity|]. cbn [sorted fold_right]. fold (sorted g). rewrite <- IH at 2.
  generalize (sorted g) as h. induction h as [|q h inserted]; cbn [insert]; [reflexivity|].
  destruct (p <=? q); [reflexivity|]. rewrite inserted. apply perm_swap.
Qed.

Lemma length_all_apart parties : length (all_apart parties) = parties.
Proof. unfold all_apart. now rewrite map_length, seq_length. Qed.

Lemma all_apart_partition dims : partition dims (all_apart (length dims)).
Proof.
  unfold all_apart. split; [|now intros (p & empty & _)%in_map_iff].
  induction (seq 0 (length dims)); simpl; auto.
Qed.

(** ** Cuts *)

Lemma splits_sound P one other : In (one, other) (splits P) ->
  Permutation (one ++ other) (concat P) /\ forall g, In g P -> incl g one \/ incl g other.
Proof.
  revert one other. induction P as [|g P IH]; intros one other; [now intros [[= <- <-]|[]]|].
  intros ([a b] & [covers whole]%IH & chosen)%in_flat_map. cbn [concat]. rewrite <- covers.
  destruct chosen as [[= <- <-]|[[= <- <-]|[]]]; split.
  - now rewrite app_assoc.
  - intros h [<-|[]%whole]; auto with datatypes.
  - apply Permutation_app_swap_app.
  - intros h [<-|[]%whole]; auto with datatypes.
Qed.

Lemma splits_complete P front back : (forall g, In g P -> incl g front \/ incl g back) ->
  exists one other, In (one, other) (splits P) /\ incl one front /\ incl other back.
Proof.
  induction P as [|g P IH]; intros whole; [exists [], []; simpl; auto using incl_nil_l|].
  destruct IH as (one & other & listed & on_front & on_back); [auto with datatypes|].
  destruct (whole g (or_introl eq_refl)) as [inside|inside]; [exists (g ++ one), other|exists one, (g ++ other)].
  all: split; [apply in_flat_map; exists (one, other); simpl; auto|auto using incl_app].
Qed.

Lemma in_bipartitions g P cut : In cut (bipartitions (g :: P)) <->
  exists one other, In (one, other) (splits P) /\ other <> [] /\ cut = [sorted (g ++ one); sorted other].
Proof.
  unfold bipartitions. rewrite in_map_iff. split.
  - intros ([one other] & <- & [listed filled]%filter_In). exists one, other. now destruct other.
  - intros (one & other & listed & filled & ->). exists (one, other). rewrite filter_In. now destruct other.
Qed.

Lemma incl_sorted g h : incl g h -> incl g (sorted h).
Proof. intros inside p listed. rewrite sorted_permutation. auto. Qed.

Lemma bipartitions_sound dims P cut :
  partition dims P -> In cut (bipartitions P) -> partition dims cut /\ length cut = 2 /\ refines P cut.
Proof.
  destruct P as [|g P]; [easy|].
  intros [covers filled] (one & other & [split_covers whole]%splits_sound & other_filled & ->)%in_bipartitions.
  repeat split.
  - cbn [concat] in *. now rewrite app_nil_r, !sorted_permutation, <- app_assoc, split_covers.
  - assert (empty : forall h, sorted h = [] -> h = []).
    { intros h none. apply Permutation_nil. rewrite <- none. apply sorted_permutation. }
    intros [[-> _]%empty%app_eq_nil|[->%empty|[]]]; auto with datatypes.
  - intros h [<-|[inside|inside]%whole]; [exists (sorted (g ++ one))..|exists (sorted other)].
    all: auto using incl_sorted with datatypes.
Qed.

Lemma bipartitions_complete_front dims g P front back :
  partition dims (g :: P) -> partition dims [front; back] -> refines P [front; back] -> incl g front ->
  exists cut, In cut (bipartitions (g :: P)) /\ refines [front; back] cut.
Proof.
  intros P_partition cut_partition finer first_front.
  destruct (splits_complete P front back) as (one & other & listed & on_front & on_back).
  { intros h (side & [<-|[<-|[]]] & inside)%finer; auto. }
  assert (apart : forall p, In p front -> ~ In p back).
  { apply NoDup_app_inv. rewrite <- (app_nil_r back). exact (partition_disjoint cut_partition). }
  assert (covered : forall p, In p front \/ In p back -> In p (g ++ one) \/ In p other).
  { intros p either. apply in_app_or. rewrite <- app_assoc, (proj1 (splits_sound _ _ _ listed)).
    apply (partition_parties P_partition), (partition_parties cut_partition). simpl. rewrite !in_app_iff. tauto. }
  (* Each side lies within its side of the cut, and so must be all of it. *)
  pose proof (incl_app first_front on_front) as all_on_front.
  assert (fills : incl front (g ++ one) /\ incl back other).
  { split; intros p p_in; specialize (covered p); specialize (apart p).
    - specialize (on_back p). tauto.
    - specialize (all_on_front p). tauto. }
  destruct fills as [fills_front fills_back]. exists [sorted (g ++ one); sorted other]. split.
  - apply in_bipartitions. exists one, other. repeat split; [assumption|].
    intros ->. apply incl_l_nil in fills_back as ->. apply (proj2 cut_partition). simpl. auto.
  - intros side [<-|[<-|[]]]; [exists (sorted (g ++ one))|exists (sorted other)]; auto using incl_sorted with datatypes.
Qed.

Lemma bipartitions_complete dims P cut : partition dims P -> P <> [] ->
  partition dims cut -> length cut = 2 -> refines P cut -> exists Q, In Q (bipartitions P) /\ refines cut Q.
Proof.
  destruct P as [|g P]; [easy|]. destruct cut as [|front [|back [|]]]; try easy.
  intros P_partition _ cut_partition _ finer.
  assert (later : refines P [front; back]) by (intros h listed; apply finer; now right).
  destruct (finer g (or_introl eq_refl)) as (side & [<-|[<-|[]]] & inside).
  - now apply (bipartitions_complete_front dims).
  - pose proof (perm_swap back front []) as swapped.
    destruct (bipartitions_complete_front dims g P back front) as (Q & listed & coarser);
      eauto using partition_permutation, refines_trans, refines_permutation.
Qed.

Lemma some_bipartition P : 2 <= length P -> ~ In [] P -> bipartitions P <> [].
Proof.
  destruct P as [|g [|h P]]; simpl length; try lia. intros _ filled none.
  destruct (splits_complete P (concat P) []) as (one & other & listed & _).
  { intros f f_in. left. intros p p_in. apply in_concat. eauto. }
  apply (in_nil (a := [sorted (g ++ one); sorted (h ++ other)])). rewrite <- none.
  apply in_bipartitions. exists one, (h ++ other). repeat split.
  - apply in_flat_map. exists (one, other). simpl. auto.
  - intros [-> _]%app_eq_nil. auto with datatypes.
Qed.

(** ** All partitions *)

Lemma joins_sound p P Q : In Q (joins p P) -> Permutation (concat Q) (p :: concat P) /\ (In [] Q -> In [] P).
Proof.
  revert Q. induction P as [|g P IH]; intros Q; cbn [joins].
  - intros [<-|[]]. split; [reflexivity|now intros [|]].
  - intros [<-|(rest & <- & [covers filled]%IH)%in_map_iff]; cbn [concat In]; split.
    + now rewrite <- Permutation_cons_append.
    + now intros [[_ empty]%app_eq_nil|later]; auto.
    + now rewrite covers, Permutation_middle.
    + tauto.
Qed.

Lemma joins_alone p P : In (P ++ [[p]]) (joins p P).
Proof. induction P as [|g P IH]; [now left|right; now apply (in_map (cons g))]. Qed.

Lemma joins_group p before g after : In (before ++ (g ++ [p]) :: after) (joins p (before ++ g :: after)).
Proof. induction before as [|h before IH]; [now left|right; now apply (in_map (cons h))]. Qed.

Lemma all_partitions_sound dims P : In P (all_partitions (length dims)) -> partition dims P.
Proof.
  unfold partition. generalize (length dims) as n. intros n. revert P.
  induction n as [|n IH]; intros P; [now intros [<-|[]]|].
  intros (Q & [covers filled]%IH & [one_more still_filled]%joins_sound)%in_flat_map. split; [|tauto].
  rewrite one_more, covers, seq_S. apply Permutation_cons_append.
Qed.

(** The same partition, up to the order of the groups and the order within each. *)
Definition alike (P Q : list group) : Prop := exists R, Forall2 (@Permutation nat) P R /\ Permutation R Q.

Lemma alike_permutation P P' Q : Permutation P P' -> alike P Q -> alike P' Q.
Proof.
  intros reordered (R & within & between). destruct (Permutation_Forall2 reordered within) as (R' & moved & within').
  exists R'. split; [assumption|now rewrite <- moved].
Qed.

Lemma alike_sizes P Q : alike P Q -> Permutation (map (@length nat) P) (map (@length nat) Q).
Proof.
  intros (R & within & <-). induction within as [|g h P R same%Permutation_length _ IH]; cbn [map]; [reflexivity|].
  now rewrite same, IH.
Qed.

Lemma alike_refines P Q : alike P Q -> refines P Q.
Proof.
  intros (R & within & between). apply (refines_trans P R Q); [clear between|now apply refines_permutation].
  induction within as [|g h P R same _ IH]; [easy|]. intros f [<-|(side & listed & inside)%IH].
  - exists h. split; [now left|]. intros p. now rewrite same.
  - exists side. auto with datatypes.
Qed.

(** Take the last party out of its group, find the rest in the list, and let the party join again. *)
Lemma all_partitions_complete dims P :
  partition dims P -> exists Q, In Q (all_partitions (length dims)) /\ alike P Q.
Proof.
  unfold partition. generalize (length dims) as n. intros n. revert P.
  induction n as [|n IH]; intros P [covers filled].
  { exists []. split; [now left|]. exists []. symmetry in covers. apply Permutation_nil in covers.
    destruct P as [|[|] P]; [easy|destruct filled; now left|discriminate]. }
  rewrite seq_S, <- Permutation_cons_append in covers. cbn [Nat.add] in covers.
  assert (found : exists g h rest, Permutation (g :: rest) P /\ Permutation g (n :: h)).
  { assert (last : In n (concat P)) by (rewrite covers; now left).
    apply in_concat in last as (g & (P1 & P2 & ->)%in_split & (g1 & g2 & g_is)%in_split).
    exists g, (g1 ++ g2), (P1 ++ P2). split; [|rewrite g_is; symmetry]; apply Permutation_middle. }
  destruct found as (g & h & rest & reordered & g_is).
  rewrite <- (concat_permutation _ _ reordered) in covers. cbn [concat] in covers. rewrite g_is in covers.
  apply Permutation_cons_inv in covers. rewrite <- reordered in filled.
  enough (joined : exists Q Q', In Q (all_partitions n) /\ In Q' (joins n Q) /\ alike (g :: rest) Q').
  { destruct joined as (Q & Q' & earlier & joined & same). exists Q'.
    split; [apply in_flat_map; eauto|now apply (alike_permutation _ _ _ reordered)]. }
  destruct h as [|p h].
  - destruct (IH rest) as (Q & listed & R & within & between); [auto with datatypes|].
    exists Q, (Q ++ [[n]]). repeat split; [assumption|apply joins_alone|].
    exists ([n] :: R). split; [now constructor|]. rewrite between. apply Permutation_cons_append.
  - destruct (IH ((p :: h) :: rest)) as (Q & listed & R & within & between).
    { split; [assumption|]. intros [|]; [easy|auto with datatypes]. }
    inversion within as [|? h' ? R' h_is within']. subst.
    destruct (in_split h' Q) as (before & after & ->); [rewrite <- between; now left|].
    eexists _, _. repeat split; [exact listed|apply joins_group|]. exists ((h' ++ [n]) :: R'). split.
    + constructor; [|assumption]. rewrite g_is, h_is. apply Permutation_cons_append.
    + apply Permutation_cons_app. now apply Permutation_cons_app_inv in between.
Qed.

(** ** A number of groups *)

Lemma with_groups_sound dims k P : In P (with_groups (length dims) k) -> partition dims P /\ length P = k.
Proof. intros [listed%all_partitions_sound count%Nat.eqb_eq]%filter_In. auto. Qed.

(** Merge groups until there are k. *)
Lemma with_groups_complete dims k P : partition dims P -> 1 <= k <= length P ->
  exists Q, In Q (with_groups (length dims) k) /\ refines P Q.
Proof.
  intros P_partition [k_pos enough_groups]. remember (length P) as n eqn:count. revert P P_partition count.
  induction enough_groups as [|n enough_groups IH]; intros P P_partition count.
  - destruct (all_partitions_complete dims P P_partition) as (Q & listed & same).
    exists Q. split; [|now apply alike_refines]. apply filter_In. split; [assumption|].
    apply alike_sizes, Permutation_length in same. rewrite !map_length in same. apply Nat.eqb_eq. congruence.
  - destruct P as [|g [|h P]]; simpl in count; try lia.
    destruct (IH ((g ++ h) :: P)) as (Q & listed & coarser); [now apply partition_merge|simpl; lia|].
    eauto using refines_trans, refines_merge.
Qed.

(** ** A depth *)

Lemma some_merge k P : none_merge k P = false ->
  exists g h rest, Permutation P (g :: h :: rest) /\ length g + length h <= k.
Proof.
  induction P as [|f P IH]; [easy|]. cbn [none_merge].
  intros [with_first|(g & h & rest & same & few)%IH]%andb_false_iff.
  - assert (found : exists h, In h P /\ length f + length h <= k).
    { clear IH. induction P as [|h P later]; [easy|].
      apply andb_false_iff in with_first as [few%Nat.ltb_ge|(h' & listed & few)%later]; eauto with datatypes. }
    destruct found as (h & (before & after & ->)%in_split & few).
    exists f, h, (before ++ after). split; [apply perm_skip, Permutation_sym, Permutation_middle|assumption].
  - exists g, h, (f :: rest). split; [|assumption]. rewrite same. apply (Permutation_middle [g; h]).
Qed.

Lemma coarsest_of_depth_sound dims k P : In P (coarsest_of_depth (length dims) k) ->
  partition dims P /\ forall g, In g P -> length g <= k.
Proof.
  intros [listed%all_partitions_sound [small _]%andb_prop]%filter_In. split; [assumption|].
  rewrite forallb_forall in small. intros g g_in. now apply Nat.leb_le, small.
Qed.

(** Merge two groups, while any two have at most k parties together. *)
Lemma coarsest_of_depth_complete dims k P : partition dims P -> (forall g, In g P -> length g <= k) ->
  exists Q, In Q (coarsest_of_depth (length dims) k) /\ refines P Q.
Proof.
  remember (length P) as n eqn:count. revert P count.
  induction n as [n IH] using lt_wf_ind. intros P count P_partition small.
  destruct (all_partitions_complete dims P P_partition) as (Q & listed & same).
  pose proof (alike_sizes P Q same) as sizes. apply alike_refines in same.
  assert (Q_small : forall g, In g Q -> length g <= k).
  { intros g g_in%(in_map (@length nat)). rewrite <- sizes in g_in. apply in_map_iff in g_in as (h & <- & h_in). auto. }
  destruct (none_merge k Q) eqn:coarsest.
  - exists Q. split; [|assumption]. apply filter_In. rewrite coarsest, andb_true_r, forallb_forall.
    split; [assumption|]. intros g g_in. now apply Nat.leb_le, Q_small.
  - apply some_merge in coarsest as (g & h & rest & reordered & few).
    rewrite reordered in sizes. apply Permutation_length in sizes. rewrite !map_length in sizes.
    destruct (IH (S (length rest))) with (P := (g ++ h) :: rest) as (final & final_listed & coarser).
    + simpl in sizes. lia.
    + reflexivity.
    + now apply partition_merge, (partition_permutation (all_partitions_sound dims Q listed)).
    + intros f [<-|later]; [now rewrite app_length|]. apply Q_small. rewrite reordered. auto with datatypes.
    + exists final. split; [assumption|]. apply (refines_trans _ _ _ same).
      apply (refines_trans _ _ _ (refines_permutation _ _ reordered)), (refines_trans _ _ _ (refines_merge g h rest)).
      assumption.
Qed.

Lemma small_groups_two dims k P :
  partition dims P -> (forall g, In g P -> length g <= k) -> k < length dims -> 2 <= length P.
Proof.
  intros [count%Permutation_length _] small below. rewrite seq_length in count.
  destruct P as [|g [|h P]]; simpl in *; try lia.
  rewrite app_nil_r in count. specialize (small g (or_introl eq_refl)). lia.
Qed.
