(** Agrawal's bound (arXiv:1904.02291), the first half of Lemma 18: E exp(lambda G) <= (1 - lambda)^(-K).

    A term of the expectation is a product of [tilted] powers, one for each outcome. Merging two outcomes into one
    costs a factor 1/(1 - lambda), by Abel's identity. *)

From Certsep Require Export Runs.
From Certsep Require Import Abel.

(** x^n (n/x)^(lambda n) *)
Definition tilted (lambda x : R) (n : nat) : R := x ^ n * exp (lambda * INR n * (ln (INR n) - ln x)).

(** ** Draws, by the count of their first outcome *)

Lemma rsum_draws_split first outcomes n (f : nat -> list nat -> R) : ~ In first outcomes ->
  rsum (draws (first :: outcomes) n) (fun seen => f (occurrences seen first) (remove Nat.eq_dec first seen))
  = binomial_sum n (fun i j => rsum (draws outcomes j) (f i)).
Proof.
  intros absent. revert f. induction n as [|n IH]; intros f; [reflexivity|].
  rewrite rsum_draws. cbn [rsum binomial_sum]. f_equal.
  - rewrite <- (IH (fun i => f (S i))). apply rsum_ext. intros later _. rewrite occurrences_cons, remove_cons.
    now destruct (Nat.eq_dec first first).
  - erewrite binomial_sum_ext by (intros; apply rsum_draws). rewrite <- binomial_sum_rsum.
    apply rsum_ext. intros next listed. rewrite <- (IH (fun i later => f i (next :: later))).
    apply rsum_ext. intros later _. rewrite occurrences_cons. cbn [remove].
    destruct (Nat.eq_dec next first), (Nat.eq_dec first next); congruence.
Qed.

Lemma occurrences_remove first seen outcome :
  outcome <> first -> occurrences (remove Nat.eq_dec first seen) outcome = occurrences seen outcome.
Proof.
  intros other. induction seen as [|next seen IH]; [reflexivity|]. cbn [remove].
  destruct (Nat.eq_dec first next); rewrite !occurrences_cons, IH; destruct (Nat.eq_dec next outcome); congruence.
Qed.

(** The sum, over all draws, of a product with one factor for each outcome and its count. *)
Definition multinomial_sum (outcomes : list nat) (n : nat) (f : nat -> nat -> R) : R :=
  rsum (draws outcomes n) (fun seen => rprod outcomes (fun outcome => f outcome (occurrences seen outcome))).

Lemma multinomial_sum_one outcome n f : multinomial_sum [outcome] n f = f outcome n.
Proof.
  assert (only : draws [outcome] n = [repeat outcome n]).
  { unfold draws. induction n as [|n IH]; [|cbn [repeat choices]; rewrite IH]; reflexivity. }
  unfold multinomial_sum, occurrences. rewrite only. simpl. rewrite count_occ_repeat_eq by reflexivity. ring.
Qed.

Lemma multinomial_sum_cons first outcomes n f : ~ In first outcomes ->
  multinomial_sum (first :: outcomes) n f = binomial_sum n (fun i j => f first i * multinomial_sum outcomes j f).
Proof.
  intros absent. unfold multinomial_sum. erewrite binomial_sum_ext by (intros; apply rsum_mul_l).
  rewrite <- (rsum_draws_split first) by assumption. apply rsum_ext. intros seen _. cbn [rprod]. f_equal.
  apply rprod_ext. intros outcome listed. rewrite occurrences_remove; congruence.
Qed.

Section Tilted.
  Variable lambda : R.
  Hypothesis lambda_range : 0 <= lambda <= 1.

  (** ** Two outcomes *)

  (** The inequality of the means: t^lambda <= 1 - lambda + lambda t, for t = exp u. *)
  Lemma power_below_mean u : exp (lambda * u) <= 1 - lambda + lambda * exp u.
  Proof.
    assert (tangent : forall v, exp (lambda * u) * (1 + (v - lambda * u)) <= exp v).
    { intros v. replace (exp v) with (exp (lambda * u) * exp (v - lambda * u)) by (rewrite <- exp_plus; f_equal; ring).
      apply Rmult_le_compat_l; [left; apply exp_pos|apply exp_ineq1_le]. }
    pose proof (Rmult_le_compat_l lambda _ _ (proj1 lambda_range) (tangent u)) as at_u.
    specialize (tangent 0). rewrite exp_0 in tangent. apply (Rmult_le_compat_l (1 - lambda)) in tangent; lra.
  Qed.

  Lemma tilted_pos x n : 0 <= x -> 0 <= tilted lambda x n.
  Proof. intros x_pos. apply Rmult_le_pos; [now apply pow_le|left; apply exp_pos]. Qed.

  (** An outcome has the part x of the probability s, and i of the n shots. *)
  Lemma tilted_below x s i n : 0 <= x <= s -> 0 < INR n ->
    tilted lambda x i <= ((1 - lambda) * x + INR i * (lambda * s / INR n)) ^ i * exp (lambda * (ln (INR n) - ln s)) ^ i.
  Proof.
    intros [x_pos within] n_pos. unfold tilted. rewrite (Rmult_comm lambda (INR i)), Rmult_assoc, <- exp_pow.
    rewrite <- !Rpow_mult_distr. destruct (Nat.eq_dec i 0) as [->|i_pos%Nat.neq_0_lt_0%lt_0_INR]; [simpl; lra|].
    apply pow_incr. split; [apply Rmult_le_pos; [assumption|left; apply exp_pos]|].
    set (u := ln (INR i) + ln s - ln (INR n) - ln x).
    replace (lambda * (ln (INR i) - ln x)) with (lambda * u + lambda * (ln (INR n) - ln s)) by (unfold u; ring).
    rewrite exp_plus, <- Rmult_assoc. apply Rmult_le_compat_r; [left; apply exp_pos|]. destruct x_pos as [x_pos| <-].
    - eapply Rle_trans; [apply Rmult_le_compat_l, power_below_mean; lra|].
      unfold u, Rminus. rewrite !exp_plus, !exp_Ropp, !exp_ln by lra. right. field. lra.
    - assert (share_pos : 0 <= lambda * s / INR n) by (apply Rle_mult_inv_pos; nra). nra.
  Qed.

  Lemma tilted_merge x y n : 0 <= x -> 0 <= y ->
    (1 - lambda) * binomial_sum n (fun i j => tilted lambda x i * tilted lambda y j) <= tilted lambda (x + y) n.
  Proof.
    intros x_pos y_pos. destruct (Nat.eq_dec n 0) as [->|n_pos%Nat.neq_0_lt_0%lt_0_INR].
    { unfold tilted. simpl. rewrite !Rmult_0_r, !Rmult_0_l, exp_0. lra. }
    set (z := lambda * (x + y) / INR n). set (e := exp (lambda * (ln (INR n) - ln (x + y)))).
    assert (z_total : INR n * z = lambda * (x + y)) by (unfold z; field; lra).
    apply Rle_trans with ((1 - lambda) * (e ^ n * abel_sum z ((1 - lambda) * x) ((1 - lambda) * y) n)).
    - apply Rmult_le_compat_l; [lra|]. unfold abel_sum. rewrite binomial_sum_scale. apply binomial_sum_le.
      intros i j total. eapply Rle_trans.
      + apply Rmult_le_compat; [now apply tilted_pos..| |]; apply (tilted_below _ (x + y) _ n); lra.
      + fold z e. rewrite <- total, pow_add. right. ring.
    - rewrite (abel_identity z (x + y)) by lra. unfold tilted.
      rewrite (Rmult_comm lambda (INR n)), (Rmult_assoc (INR n)), <- exp_pow. fold e.
      rewrite (Rmult_comm (e ^ n)), <- Rmult_assoc. apply Rmult_le_compat_r; [apply pow_le; left; apply exp_pos|].
      apply cauchy_sum_bound; try lra. apply Rle_mult_inv_pos; nra.
  Qed.

  (** ** One sample *)

  Lemma tilted_merge_all (x : nat -> R) first outcomes n :
    (forall outcome, 0 <= x outcome) -> NoDup (first :: outcomes) ->
    (1 - lambda) ^ length outcomes * multinomial_sum (first :: outcomes) n (fun outcome => tilted lambda (x outcome))
    <= tilted lambda (rsum (first :: outcomes) x) n.
  Proof.
    intros x_pos. revert first n. induction outcomes as [|next outcomes IH]; intros first n.
    { intros _. rewrite multinomial_sum_one. simpl. rewrite Rplus_0_r. lra. }
    intros [absent distinct]%NoDup_cons_iff. rewrite multinomial_sum_cons by assumption.
    eapply Rle_trans; [|apply (tilted_merge (x first) (rsum (next :: outcomes) x)); auto using rsum_pos].
    cbn [length pow]. rewrite Rmult_assoc, binomial_sum_scale. apply Rmult_le_compat_l; [lra|].
    apply binomial_sum_le. intros i j _. specialize (IH next j distinct).
    apply (Rmult_le_compat_l (tilted lambda (x first) i)) in IH; [lra|now apply tilted_pos].
  Qed.

  (** The log-likelihood ratio of one sample. *)
  Let draw_ratio (xs : list R) (seen : list nat) : R :=
    let ns := draw_tally xs seen in rsum (combine ns xs) (fun '(n, x) => IZR n * ln (IZR n / rsum ns IZR / x)).

  Lemma tilted_outcome x i n : 0 <= x -> (i <= n)%nat ->
    x ^ i * exp (lambda * (INR i * ln (INR i / INR n / x))) * exp (lambda * ln (INR n)) ^ i = tilted lambda x i.
  Proof.
    intros x_pos within%le_INR. unfold tilted. rewrite exp_pow, Rmult_assoc, <- exp_plus.
    destruct (Nat.eq_dec i 0) as [->|i_pos%Nat.neq_0_lt_0]; [do 2 f_equal; simpl; ring|].
    destruct x_pos as [x_pos| <-]; [|rewrite pow_i by assumption; ring]. apply lt_0_INR in i_pos.
    do 2 f_equal. rewrite !ln_quotient; [ring|try apply Rdiv_lt_0_compat; lra..].
  Qed.

  Lemma tilted_draw xs n seen : Forall (Rle 0) xs -> In seen (draws (seq 0 (length xs)) n) ->
    draw_chance xs seen * exp (lambda * draw_ratio xs seen) * tilted lambda 1 n
    = rprod (seq 0 (length xs)) (fun outcome => tilted lambda (nth outcome xs 0) (occurrences seen outcome)).
  Proof.
    intros above [<- inside]%in_draws.
    replace (tilted lambda 1 _) with (rprod seen (fun _ => exp (lambda * ln (INR (length seen)))))
      by (unfold tilted; rewrite <- exp_rsum, rsum_const, pow1, ln_1, Rmult_1_l; f_equal; ring).
    unfold draw_chance, draw_ratio.
    rewrite draw_tally_total, !(rprod_occurrences _ seen _ (seq_NoDup _ _) inside) by easy.
    unfold draw_tally. rewrite combine_outcomes, rsum_map, rsum_mul_l, exp_rsum, <- !rprod_mul.
    apply rprod_ext. intros outcome _. rewrite <- INR_IZR_INZ.
    apply tilted_outcome; [now apply nth_pos|apply count_occ_bound].
  Qed.

  Lemma draw_moment xs n : distribution xs ->
    (1 - lambda) ^ (length xs - 1) * draw_mean xs n (fun seen => exp (lambda * draw_ratio xs seen)) <= 1.
  Proof.
    intros [above total]. apply (Rmult_le_reg_r (tilted lambda 1 n)).
    { unfold tilted. rewrite pow1, Rmult_1_l. apply exp_pos. }
    unfold draw_mean. rewrite Rmult_assoc, rsum_mul_r, Rmult_1_l. erewrite rsum_ext by (intros; now apply tilted_draw).
    rewrite <- rsum_outcomes in total. destruct (length xs) as [|k]; [simpl in total; lra|].
    pose proof (tilted_merge_all _ 0 (seq 1 k) n (fun o => nth_pos xs o above) (seq_NoDup (S k) 0)) as bound.
    cbn [seq] in total. rewrite total, seq_length in bound. now replace (S k - 1)%nat with k by lia.
  Qed.

  (** ** All the samples *)

  Lemma freedom_cons xs q : distribution xs -> Forall distribution q ->
    (length (concat (xs :: q)) - length (xs :: q) = (length xs - 1) + (length (concat q) - length q))%nat.
  Proof.
    assert (filled : forall ys, distribution ys -> (1 <= length ys)%nat).
    { intros [|] [_ total]; simpl in *; (lra || lia). }
    intros first%filled each.
    enough (length q <= length (concat q))%nat by (cbn [concat length]; rewrite app_length; lia).
    induction each as [|ys q next%filled _ IH]; cbn [concat length]; rewrite ?app_length; lia.
  Qed.

  Theorem agrawal q shots : Forall distribution q -> length shots = length q ->
    (1 - lambda) ^ (length (concat q) - length q)
    * run_mean q shots (fun r => exp (lambda * log_ratio (tally q r) q)) <= 1.
  Proof.
    intros each. revert shots. induction each as [|xs q first each IH]; intros [|n shots] sizes; try discriminate.
    { rewrite run_mean_nil. unfold log_ratio. simpl. rewrite Rmult_0_r, exp_0. lra. }
    injection sizes as sizes. rewrite freedom_cons, pow_add by assumption.
    rewrite (run_mean_cons _ _ _ _ _ (fun seen => exp (lambda * draw_ratio xs seen))
                                     (fun r => exp (lambda * log_ratio (tally q r) q)))
      by (intros; now rewrite <- exp_plus, <- Rmult_plus_distr_l).
    assert (factors : forall a b c d, 0 <= a * c -> a * c <= 1 -> b * d <= 1 -> a * b * (c * d) <= 1) by (intros; nra).
    apply factors; [|now apply draw_moment|now apply IH].
    apply Rmult_le_pos; [apply pow_le; lra|]. apply draw_mean_pos; [apply first|left; apply exp_pos].
  Qed.
End Tilted.
