(** Groups of parties, and product vectors across them. A product is one across any coarser partition (Lemma 21). *)

From Certsep Require Export Matrices.

(** The level of party p, from the levels l of a group that holds it. *)
Fixpoint level_of (g : group) (l : label) (p : nat) : nat :=
  match g, l with q :: g, a :: l => if (p =? q)%nat then a else level_of g l p | _, _ => 0%nat end.

(** Each group of P lies within one of Q. *)
Definition refines (P Q : list group) : Prop := forall g, In g P -> exists side, In side Q /\ incl g side.

Lemma level_of_levels g i p : In p g -> level_of g (levels g i) p = nth p i 0%nat.
Proof.
  induction g as [|q g IH]; [easy|]. intros listed. cbn [levels map level_of].
  destruct (Nat.eqb_spec p q) as [->|other]; [reflexivity|]. apply IH. destruct listed; congruence.
Qed.

Lemma map_nth_seq {T} (l : list T) default : map (fun n => nth n l default) (seq 0 (length l)) = l.
Proof. induction l as [|t l IH]; [reflexivity|]. cbn [length seq map]. rewrite <- seq_shift, map_map. now f_equal. Qed.

Lemma levels_in_basis dims g i :
  (forall p, In p g -> (p < length dims)%nat) -> In i (basis dims) -> In (levels g i) (basis (levels g dims)).
Proof.
  rewrite !in_basis. intros inside below. induction g as [|p g IH]; constructor; [|auto with datatypes].
  specialize (inside p (or_introl eq_refl)). clear IH. revert p inside.
  induction below as [|a d i dims level _ later]; intros [|p] inside; simpl in *; try lia. apply later. lia.
Qed.

(** ** Partitions *)

Lemma concat_permutation {T} (P Q : list (list T)) : Permutation P Q -> Permutation (concat P) (concat Q).
Proof. intros same. rewrite <- (map_id P), <- (map_id Q), <- !flat_map_concat_map. now apply Permutation_flat_map. Qed.

Lemma NoDup_app_inv {T} (l m : list T) : NoDup (l ++ m) -> NoDup m /\ forall t, In t l -> ~ In t m.
Proof.
  induction l as [|first l IH]; [easy|]. intros [absent [distinct apart]%IH]%NoDup_cons_iff.
  split; [assumption|]. intros t [<-|later] again; [apply absent, in_or_app; now right|now apply (apart t)].
Qed.

Section Partition.
  Context {dims : list nat} {P : list group} (P_partition : partition dims P).

  Lemma partition_parties p : In p (concat P) <-> (p < length dims)%nat.
  Proof. rewrite (proj1 P_partition), in_seq. lia. Qed.

  Lemma partition_party g p : In g P -> In p g -> (p < length dims)%nat.
  Proof. intros g_in p_in. apply partition_parties, in_concat. now exists g. Qed.

  Lemma partition_disjoint : NoDup (concat P).
  Proof. rewrite (proj1 P_partition). apply seq_NoDup. Qed.

  Lemma partition_distinct : NoDup P.
  Proof.
    generalize partition_disjoint (proj2 P_partition). generalize P as Q.
    induction Q as [|[|p g] Q IH]; intros disjoint filled; [constructor|now destruct filled; left|].
    apply (NoDup_app_inv (p :: g)) in disjoint as [later apart]. constructor; [|auto with datatypes].
    intros again. apply (apart p); [now left|]. apply in_concat. exists (p :: g). auto with datatypes.
  Qed.

  Lemma partition_permutation Q : Permutation P Q -> partition dims Q.
  Proof. intros same. split; [rewrite <- (concat_permutation _ _ same)|rewrite <- same]; apply P_partition. Qed.
End Partition.

Lemma refines_permutation P Q : Permutation P Q -> refines P Q.
Proof. intros same g listed. exists g. split; [now rewrite <- same|apply incl_refl]. Qed.

Lemma refines_trans P Q S : refines P Q -> refines Q S -> refines P S.
Proof. intros PQ QS g (h & (side & listed & outer)%QS & inner)%PQ. eauto using incl_tran. Qed.

(** Two groups may be merged. *)
Lemma partition_merge dims g h P : partition dims (g :: h :: P) -> partition dims ((g ++ h) :: P).
Proof.
  intros [covers filled]. split; [cbn [concat] in *; now rewrite <- app_assoc|].
  intros [[-> _]%app_eq_nil|later]; auto with datatypes.
Qed.

Lemma refines_merge g h P : refines (g :: h :: P) ((g ++ h) :: P).
Proof. intros f [<-|[<-|later]]; [exists (g ++ h)..|exists f]; auto with datatypes. Qed.

(** ** Product vectors *)

Local Open Scope C_scope.

Lemma prod_one {T} (l : list T) f : (forall t, In t l -> f t = RtoC 1) -> prod l f = 1.
Proof. induction l as [|t l IH]; simpl; intros one; [|rewrite one, IH; [ring|..]]; auto. Qed.

Lemma product_ext dims P psi phi : product dims P psi -> (forall i, In i (basis dims) -> psi i = phi i) ->
  product dims P phi.
Proof. intros [ket equal] same. exists ket. intros i listed. rewrite <- same; auto. Qed.

Lemma product_times dims P psi phi :
  product dims P psi -> product dims P phi -> product dims P (fun i => psi i * phi i).
Proof.
  intros [u psi_is] [v phi_is]. exists (fun g l => u g l * v g l). intros. now rewrite prod_mul, psi_is, phi_is.
Qed.

(** A function of the levels of some parties of one group. *)
Lemma product_local dims P g side (f : vector) :
  partition dims P -> In side P -> incl g side -> product dims P (fun i => f (levels g i)).
Proof.
  intros distinct%partition_distinct (before & after & ->)%in_split inside.
  exists (fun h l => if list_eq_dec Nat.eq_dec h side then f (map (level_of side l) g) else 1). intros i _.
  rewrite <- (prod_permutation _ _ _ (Permutation_middle before after side)). cbn [prod]. rewrite prod_one.
  - destruct (list_eq_dec _ side side); [|easy]. rewrite Cmult_1_r. f_equal.
    apply map_ext_in. intros p listed. symmetry. now apply level_of_levels, inside.
  - intros h listed. destruct (list_eq_dec _ h side) as [->|]; [now apply NoDup_remove_2 in distinct|reflexivity].
Qed.

Lemma product_of_factors {T} dims P (l : list T) (factor : T -> vector) :
  (forall t, In t l -> product dims P (factor t)) -> product dims P (fun i => prod l (fun t => factor t i)).
Proof.
  induction l as [|t l IH]; intros each; cbn [prod].
  - exists (fun _ _ => 1). intros. now rewrite prod_one.
  - apply product_times; auto with datatypes.
Qed.

Theorem product_coarser dims P Q psi : partition dims Q -> refines P Q -> product dims P psi -> product dims Q psi.
Proof.
  intros Q_partition finer [ket equal]. eapply product_ext; [|intros i listed; symmetry; now apply equal].
  apply product_of_factors. intros g (side & listed & inside)%finer. now apply (product_local dims Q g side).
Qed.

Lemma tensor_product dims P ket : partition dims P -> product dims P (tensor dims ket).
Proof.
  intros P_partition. apply product_of_factors. intros p listed.
  rewrite <- (proj1 P_partition) in listed. apply in_concat in listed as (side & side_in & p_in).
  apply (product_local dims P [p] side (fun l => ket p (hd 0%nat l))); [assumption..|now intros q [<-|[]]].
Qed.

Lemma sum_of_one_product dims P psi : P <> [] -> sum_of_products dims P 1 psi <-> product dims P psi.
Proof.
  intros some_group. split.
  - intros ([|part [|]] & few & products & equal); [| |simpl in few; lia].
    + exists (fun _ _ => 0). intros i listed. rewrite equal by assumption. destruct P; [easy|]. simpl. ring.
    + apply (product_ext _ _ _ _ (Forall_inv products)). intros i listed. rewrite equal by assumption. simpl. ring.
  - intros is_product. exists [psi]. repeat split; [reflexivity|now repeat constructor|]. intros. simpl. ring.
Qed.
