(** Finite probability: the draws of one sample, the runs of several, mean values and Markov's inequality. *)

From Certsep Require Export Exponentials.
From Certsep Require Import Groups.

Definition distribution (xs : list R) : Prop := Forall (Rle 0) xs /\ rsum xs id = 1.

(** Every sequence of n of these outcomes. *)
Definition draws (outcomes : list nat) (n : nat) : list (list nat) := choices (repeat outcomes n).

Definition occurrences (seen : list nat) (outcome : nat) : nat := count_occ Nat.eq_dec seen outcome.
Definition draw_chance (xs : list R) (seen : list nat) : R := rprod seen (fun outcome => nth outcome xs 0).
Definition draw_tally (xs : list R) (seen : list nat) : list Z :=
  map (fun outcome => Z.of_nat (occurrences seen outcome)) (seq 0 (length xs)).

(** The mean value of a function of one sample, and of a function of the whole run. *)
Definition draw_mean (xs : list R) (n : nat) (f : list nat -> R) : R :=
  rsum (draws (seq 0 (length xs)) n) (fun seen => draw_chance xs seen * f seen).
Definition run_mean (q : list (list R)) (shots : list nat) (f : run -> R) : R :=
  rsum (runs q shots) (fun r => chance q r * f r).

(** ** One sample *)

Lemma nth_pos xs outcome : Forall (Rle 0) xs -> 0 <= nth outcome xs 0.
Proof. rewrite Forall_forall. intros above. destruct (nth_in_or_default outcome xs 0) as [| ->]; [auto|lra]. Qed.

Lemma rsum_outcomes xs : rsum (seq 0 (length xs)) (fun outcome => nth outcome xs 0) = rsum xs id.
Proof. rewrite <- (map_nth_seq xs 0) at 2. now rewrite rsum_map. Qed.

Lemma combine_outcomes {T} (f : nat -> T) (xs : list R) :
  combine (map f (seq 0 (length xs))) xs = map (fun outcome => (f outcome, nth outcome xs 0)) (seq 0 (length xs)).
Proof.
  revert f. induction xs as [|x xs IH]; intros f; [reflexivity|].
  cbn [length seq map combine]. now rewrite <- seq_shift, !map_map, IH.
Qed.

Lemma in_draws outcomes n seen : In seen (draws outcomes n) -> length seen = n /\ incl seen outcomes.
Proof.
  revert seen. induction n as [|n IH]; intros seen; [now intros [<-|[]]|].
  intros (first & listed & (later & <- & [<- inside]%IH)%in_map_iff)%in_flat_map. auto using incl_cons.
Qed.

Lemma rsum_draws outcomes n f :
  rsum (draws outcomes (S n)) f
  = rsum outcomes (fun first => rsum (draws outcomes n) (fun later => f (first :: later))).
Proof. unfold draws. cbn [repeat choices]. rewrite rsum_flat_map. apply rsum_ext. intros. apply rsum_map. Qed.

Lemma occurrences_cons first seen outcome :
  occurrences (first :: seen) outcome = if Nat.eq_dec first outcome then S (occurrences seen outcome)
                                        else occurrences seen outcome.
Proof. reflexivity. Qed.

(** A product over the shots, collected by outcome. *)
Lemma rprod_occurrences outcomes seen f : NoDup outcomes -> incl seen outcomes ->
  rprod seen f = rprod outcomes (fun outcome => f outcome ^ occurrences seen outcome).
Proof.
  intros distinct. induction seen as [|first seen IH]; [intros _; symmetry; apply rprod_one|].
  intros [listed later]%incl_cons_inv. cbn [rprod]. rewrite IH by assumption. clear IH later.
  induction distinct as [|outcome outcomes absent _ IH]; [easy|]. cbn [rprod]. rewrite occurrences_cons.
  destruct (Nat.eq_dec first outcome) as [->|other].
  - cbn [pow]. rewrite <- Rmult_assoc. f_equal. apply rprod_ext. intros next next_in. rewrite occurrences_cons.
    now destruct (Nat.eq_dec outcome next) as [->|].
  - rewrite <- IH by (destruct listed; congruence). ring.
Qed.

Lemma rsum_occurrences outcomes seen f : NoDup outcomes -> incl seen outcomes ->
  rsum seen f = rsum outcomes (fun outcome => INR (occurrences seen outcome) * f outcome).
Proof.
  intros distinct inside. apply exp_inv. rewrite !exp_rsum, (rprod_occurrences outcomes) by assumption.
  apply rprod_ext. intros. apply exp_pow.
Qed.

Lemma draw_tally_total xs seen : incl seen (seq 0 (length xs)) -> rsum (draw_tally xs seen) IZR = INR (length seen).
Proof.
  intros inside. unfold draw_tally. rewrite <- (Rmult_1_r (INR _)), <- rsum_const, rsum_map.
  rewrite (rsum_occurrences _ seen _ (seq_NoDup _ _) inside). apply rsum_ext. intros. rewrite INR_IZR_INZ. ring.
Qed.

Lemma draw_chance_pos xs seen : Forall (Rle 0) xs -> 0 <= draw_chance xs seen.
Proof. intros above. apply rprod_pos. intros. now apply nth_pos. Qed.

Lemma seen_possible xs seen outcome :
  Forall (Rle 0) xs -> draw_chance xs seen <> 0 -> In outcome seen -> 0 < nth outcome xs 0.
Proof.
  intros above possible listed. destruct (nth_pos xs outcome above) as [|zero]; [assumption|].
  destruct possible. now apply (rprod_zero _ _ outcome).
Qed.

(** The shots are independent. *)
Lemma draw_mean_product xs n f :
  draw_mean xs n (fun seen => rprod seen f)
  = rsum (seq 0 (length xs)) (fun outcome => nth outcome xs 0 * f outcome) ^ n.
Proof.
  unfold draw_mean, draw_chance. induction n as [|n IH]; [simpl; ring|].
  cbn [pow]. rewrite rsum_draws, <- IH, rsum_mul_r. apply rsum_ext. intros first _.
  rewrite rsum_mul_l. apply rsum_ext. intros later _. cbn [rprod]. ring.
Qed.

Lemma draw_mean_pos xs n f : Forall (Rle 0) xs -> (forall seen, 0 <= f seen) -> 0 <= draw_mean xs n f.
Proof. intros above f_pos. apply rsum_pos. intros. apply Rmult_le_pos; auto using draw_chance_pos. Qed.

(** ** Several samples *)

Lemma chance_cons xs q seen r : chance (xs :: q) (seen :: r) = draw_chance xs seen * chance q r.
Proof. reflexivity. Qed.

Lemma tally_cons xs q seen r : tally (xs :: q) (seen :: r) = draw_tally xs seen :: tally q r.
Proof. reflexivity. Qed.

Lemma runs_cons xs q n shots :
  runs (xs :: q) (n :: shots) = flat_map (fun seen => map (cons seen) (runs q shots)) (draws (seq 0 (length xs)) n).
Proof. reflexivity. Qed.

(** A run has one list of outcomes for each sample. *)
Lemma in_runs q shots r : length shots = length q -> In r (runs q shots) ->
  Forall2 (fun xs seen => incl seen (seq 0 (length xs))) q r.
Proof.
  revert shots r. induction q as [|xs q IH]; intros [|n shots] r sizes; try discriminate.
  { now intros [<-|[]]. }
  injection sizes as sizes. rewrite runs_cons.
  intros (seen & [_ inside]%in_draws & (later & <- & listed)%in_map_iff)%in_flat_map. eauto.
Qed.

Lemma chance_pos q r : Forall distribution q -> 0 <= chance q r.
Proof.
  rewrite Forall_forall. intros each. apply rprod_pos. intros [xs seen] [above _]%in_combine_l%each.
  now apply draw_chance_pos.
Qed.

(** A run that can happen has counts that the source can give. *)
Lemma possible_can_give q shots r : Forall distribution q -> length shots = length q -> In r (runs q shots) ->
  chance q r <> 0 -> can_give (tally q r) q.
Proof.
  intros each sizes shape%(in_runs _ _ _ sizes). clear sizes.
  induction shape as [|xs seen q r _ _ IH]; [constructor|]. apply Forall_cons_iff in each as [[above _] later].
  rewrite chance_cons, tally_cons. intros [first_possible later_possible]%Rmult_neq_0_reg.
  constructor; [|now apply IH]. unfold draw_tally. rewrite <- (map_nth_seq xs 0) at 2.
  induction (seq 0 (length xs)) as [|outcome outcomes others]; constructor; [|assumption].
  intros counted. apply (seen_possible xs seen); [assumption..|].
  apply (count_occ_In Nat.eq_dec). unfold occurrences in counted. lia.
Qed.

Lemma run_mean_nil f : run_mean [] [] f = f [].
Proof. unfold run_mean, chance. simpl. ring. Qed.

(** The samples are independent. *)
Lemma run_mean_cons xs q n shots f first later : (forall seen r, f (seen :: r) = first seen * later r) ->
  run_mean (xs :: q) (n :: shots) f = draw_mean xs n first * run_mean q shots later.
Proof.
  intros factors. unfold run_mean, draw_mean. rewrite runs_cons, rsum_flat_map, rsum_mul_r. apply rsum_ext.
  intros seen _. rewrite rsum_map, rsum_mul_l. apply rsum_ext. intros r _. rewrite chance_cons, factors. ring.
Qed.

Lemma run_mean_pos q shots f : Forall distribution q -> (forall r, 0 <= f r) -> 0 <= run_mean q shots f.
Proof. intros each f_pos. apply rsum_pos. intros. apply Rmult_le_pos; auto using chance_pos. Qed.

Lemma run_mean_scale q shots c f : run_mean q shots (fun r => c * f r) = c * run_mean q shots f.
Proof. unfold run_mean. rewrite rsum_mul_l. apply rsum_ext. intros. ring. Qed.

Lemma run_mean_rsum {T} q shots (l : list T) f :
  run_mean q shots (fun r => rsum l (fun t => f t r)) = rsum l (fun t => run_mean q shots (f t)).
Proof. unfold run_mean. rewrite (rsum_swap l). apply rsum_ext. intros. apply rsum_mul_l. Qed.

Lemma run_mean_one q shots : Forall distribution q -> length shots = length q -> run_mean q shots (fun _ => 1) = 1.
Proof.
  intros each. revert shots.
  induction each as [|xs q [_ total] _ IH]; intros [|n shots] sizes; try discriminate; [apply run_mean_nil|].
  injection sizes as sizes. rewrite (run_mean_cons _ _ _ _ _ (fun seen => rprod seen (fun _ => 1)) (fun _ => 1))
    by (intros; rewrite rprod_one; ring).
  rewrite IH, draw_mean_product, <- rsum_mul_r, rsum_outcomes, total, !Rmult_1_r by assumption. apply pow1.
Qed.

Theorem markov q shots (lucky : run -> bool) f : Forall distribution q -> (forall r, 0 <= f r) ->
  (forall r, In r (runs q shots) -> lucky r = true -> chance q r <> 0 -> 1 <= f r) ->
  rsum (filter lucky (runs q shots)) (chance q) <= run_mean q shots f.
Proof.
  intros each f_pos. unfold run_mean. induction (runs q shots) as [|r others IH]; intros large; [simpl; lra|].
  specialize (IH (fun r' listed => large r' (or_intror listed))). specialize (large r (or_introl eq_refl)).
  pose proof (chance_pos q r each) as r_pos. specialize (f_pos r). cbn [filter rsum].
  destruct (lucky r); cbn [rsum]; [|nra].
  destruct (Req_dec (chance q r) 0) as [->|possible]; [lra|]. specialize (large eq_refl possible). nra.
Qed.

Lemma chance_total q shots lucky : Forall distribution q -> length shots = length q ->
  rsum (filter lucky (runs q shots)) (chance q) <= 1.
Proof.
  intros each sizes. rewrite <- (run_mean_one q shots) by assumption. apply markov; intros; (assumption || lra).
Qed.
