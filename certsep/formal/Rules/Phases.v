(** Lemma 16: dropping the entries between different total charges is an average over local phases. *)

From Coq Require Import ZArith.
From Certsep Require Export Context.
From Certsep Require Import Regroup UnitCircle.

(** A charge for each level of each party. *)
Record charge_set := { charges : list (list Z); modulus : option Z }.

Definition max_charge : Z := 2 ^ 31.
Definition max_modulus : Z := 2 ^ 31.
Definition max_charge_sets : Z := 256.

Definition read_modulus (j : json) : result (option Z) :=
  if has j "modulus" then m <- json_integer (field j "modulus") "a modulus" 2 max_modulus ;; Ok (Some m) else Ok None.

Definition read_charge_set (dims : list nat) (j : json) : result charge_set :=
  fields j "a set of charges" ["charges"] ["modulus"] ;;
  lists <- one_each (field j "charges") "charges (one list a party)" dims ;;
  read <- traverse lists (fun '(d, listed) =>
    l <- exactly listed "a party's charges" d ;;
    traverse l (fun q => json_integer q "a charge" (- max_charge) max_charge)) ;;
  m <- read_modulus j ;;
  Ok {| charges := read; modulus := m |}.

(** The key `phases` of a mixture. *)
Definition read_phases (version : nat) (dims : list nat) (mixture : json) : result (list charge_set) :=
  if has mixture "phases" then
    require (2 <=? version)%nat "phases need version 2" ;;
    listed <- items_between (field mixture "phases") "phases" 0 max_charge_sets ;;
    traverse listed (read_charge_set dims)
  else Ok [].

Fixpoint charge_sum (of_parties : list (list Z)) (i : label) : Z :=
  match i with [] => 0 | a :: later => nth a (hd [] of_parties) 0 + charge_sum (tl of_parties) later end%Z.

Definition total_charge (set : charge_set) (i : label) : Z :=
  let total := charge_sum (charges set) i in match modulus set with Some m => (total mod m)%Z | None => total end.

(** Whether two basis vectors have the same total charge in every set. *)
Definition same_sector (dims : list nat) (sets : list charge_set) : label -> label -> bool :=
  let totals := remember dims (fun i => map (fun set => total_charge set i) sets) in
  fun i j => if list_eq_dec Z.eq_dec (totals i) (totals j) then true else false.

(** ** Soundness *)

Definition positive_modulus (set : charge_set) : Prop := forall m, modulus set = Some m -> (0 < m)%Z.

Lemma read_phases_ok version dims j sets : read_phases version dims j = Ok sets -> Forall positive_modulus sets.
Proof.
  unfold read_phases. destruct (has j "phases"); [|now intros [= <-]]. intros H. do 2 skip H.
  apply Forall_forall. intros set (listed & _ & read)%(traverse_in _ _ _ H) m given.
  do 3 skip read. step read as optional chosen. injection read as <-. cbn [modulus] in given. subst optional.
  unfold read_modulus in chosen. destruct (has listed "modulus"); [|discriminate].
  step chosen as n inside%json_integer_ok. injection chosen as <-. lia.
Qed.

Lemma same_sector_true dims sets i j :
  same_sector dims sets i j = true <-> forall set, In set sets -> total_charge set i = total_charge set j.
Proof. unfold same_sector. rewrite remember_eq, <- map_ext_in_iff. now destruct (list_eq_dec _ _ _). Qed.

Lemma same_sector_sym dims sets i j : same_sector dims sets j i = same_sector dims sets i j.
Proof. apply eq_true_iff_eq. rewrite !same_sector_true. split; intros same set listed; symmetry; auto. Qed.

Lemma same_sector_cons dims set sets i j :
  same_sector dims (set :: sets) i j = (total_charge set i =? total_charge set j)%Z && same_sector dims sets i j.
Proof.
  apply eq_true_iff_eq. rewrite andb_true_iff, Z.eqb_eq, !same_sector_true, <- !Forall_forall. apply Forall_cons_iff.
Qed.

Lemma bounded_on_list {T} (l : list T) (f : T -> Z) : exists b, (0 < b)%Z /\ forall t, In t l -> (Z.abs (f t) < b)%Z.
Proof.
  induction l as [|t l (b & b_pos & others)]; [now exists 1%Z|].
  exists (b + Z.abs (f t))%Z. split; [lia|]. intros u [<-|later%others]; lia.
Qed.

(** A set without a modulus acts as one whose modulus exceeds every difference of charges. *)
Lemma some_modulus dims set : positive_modulus set ->
  exists m, (0 < m)%Z /\ forall i j, In i (basis dims) -> In j (basis dims) ->
    total_charge set i = total_charge set j <-> (m | charge_sum (charges set) i - charge_sum (charges set) j)%Z.
Proof.
  unfold positive_modulus, total_charge. generalize (charge_sum (charges set)) as q. intros q.
  destruct (modulus set) as [m|]; intros m_pos.
  - specialize (m_pos m eq_refl). exists m. split; [assumption|]. intros i j _ _. split.
    + intros same. apply Z.mod_divide; [lia|]. now rewrite Zminus_mod, same, Z.sub_diag.
    + intros [n multiple]. replace (q i) with (q j + n * m)%Z by lia. apply Z_mod_plus_full.
  - destruct (bounded_on_list (basis dims) q) as (b & b_pos & below). exists (2 * b)%Z. split; [lia|].
    intros i j i_small%below j_small%below. split.
    + intros ->. exists 0%Z. lia.
    + intros [n multiple]. assert (n = 0)%Z as -> by nia. lia.
Qed.

(** The diagonal of U^n is a product over the parties. *)
Lemma turn_tensor m n dims of_parties i : (0 < m)%Z -> In i (basis dims) ->
  turn m (n * charge_sum of_parties i) = tensor dims (fun p a => turn m (n * nth a (nth p of_parties []) 0%Z)) i.
Proof.
  intros m_pos listed%in_basis. revert of_parties. induction listed as [|a d i dims _ _ IH]; intros of_parties.
  - cbn [charge_sum]. rewrite Z.mul_0_r. now apply turn_zero.
  - cbn [charge_sum]. rewrite tensor_cons, Z.mul_add_distr_l, turn_add, IH.
    destruct of_parties; [|reflexivity]. f_equal. apply prod_ext. now intros [|p] _.
Qed.

Section Averaging.
  Variables (dims : list nat) (fits : vector -> Prop).

  (** A local diagonal matrix takes each allowed vector to another. *)
  Hypothesis local : forall (u : vector) ket psi,
    (forall i, In i (basis dims) -> u i = tensor dims ket i) -> fits psi -> fits (fun i => u i * psi i)%C.

  Lemma turned_cone m n of_parties X : (0 < m)%Z -> cone dims fits X ->
    cone dims fits (fun i j => turn m (n * (charge_sum of_parties i - charge_sum of_parties j)) * X i j)%C.
  Proof.
    intros m_pos (terms & fit & equal).
    exists (map (fun '(w, psi) => (w, fun i => turn m (n * charge_sum of_parties i) * psi i)%C) terms). split.
    - intros ? ? ([w psi] & [= <- <-] & [w_pos psi_fits]%fit)%in_map_iff. split; [assumption|].
      exact (local _ _ _ (fun i => turn_tensor m n dims of_parties i m_pos) psi_fits).
    - intros i j i_in j_in. rewrite equal, sum_map, sum_mul_l by assumption. apply sum_ext. intros [w psi] _.
      rewrite Z.mul_sub_distr_l, <- Z.add_opp_r, turn_add, turn_opp, conj_mul. ring.
  Qed.

  Lemma one_set_sound set X : positive_modulus set -> cone dims fits X ->
    cone dims fits (fun i j => if (total_charge set i =? total_charge set j)%Z then X i j else 0).
  Proof.
    intros (m & m_pos & kept)%(some_modulus dims) inside. pose proof (IZR_lt _ _ m_pos) as real_pos. eapply cone_ext.
    - apply (cone_scale _ _ (/ IZR m)); [now apply Rlt_le, Rinv_0_lt_compat|].
      apply (cone_sum _ _ (seq 0 (Z.to_nat m))). intros n _.
      exact (turned_cone m (Z.of_nat n) (charges set) X m_pos inside).
    - intros i j i_in j_in. specialize (kept i j i_in j_in). rewrite <- sum_mul_r, sum_of_turns by assumption.
      destruct (Zdivide_dec m _), (Z.eqb_spec (total_charge set i) (total_charge set j)); try tauto; complex_ring; lra.
  Qed.

  Theorem phases_sound sets X : Forall positive_modulus sets -> cone dims fits X ->
    cone dims fits (fun i j => if same_sector dims sets i j then X i j else 0).
  Proof.
    intros moduli inside. induction moduli as [|set sets first _ IH].
    - apply (cone_ext _ _ _ _ inside). intros i j _ _. now rewrite (proj2 (same_sector_true dims [] i j)).
    - apply (cone_ext _ _ _ _ (one_set_sound set _ first IH)). intros i j _ _.
      rewrite same_sector_cons. now destruct (_ =? _)%Z.
  Qed.
End Averaging.

(** Sums of products have that property. *)
Lemma local_sum_of_products dims P k (u : vector) ket psi : partition dims P ->
  (forall i, In i (basis dims) -> u i = tensor dims ket i) ->
  sum_of_products dims P k psi -> sum_of_products dims P k (fun i => u i * psi i)%C.
Proof.
  intros P_partition local (summands & few & products & equal).
  destruct (tensor_product dims P ket P_partition) as [phase grouped].
  exists (map (fun part i => u i * part i)%C summands). split; [now rewrite map_length|]. split.
  - apply Forall_map. revert products. apply Forall_impl. intros part [kets split].
    exists (fun g l => phase g l * kets g l)%C. intros i listed. now rewrite prod_mul, local, grouped, split.
  - intros i listed. now rewrite equal, sum_map, sum_mul_l.
Qed.
