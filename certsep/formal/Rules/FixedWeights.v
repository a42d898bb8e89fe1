(** Lemma 19: weights that were fixed before the counts. Each has a cost, as in Lemma 30.

    A weighting is a bet. Each shot multiplies the stake by its weight over the mean weight of its sample, so the
    payoff has a mean of at most 1. It is at least exp(evidence), whichever fair divisor a certificate chooses. *)

From Certsep Require Export Evidence Costs.
From Certsep Require Import Groups.

(** The absolute values make a bet of any lists at all. Fair weights are not negative. *)
Definition mean_weight (xs rs : list R) : R :=
  rsum (seq 0 (length xs)) (fun outcome => nth outcome xs 0 * Rabs (nth outcome rs 0)).

Definition draw_payoff (xs rs : list R) (seen : list nat) : R :=
  rprod seen (fun outcome => Rabs (nth outcome rs 0) / mean_weight xs rs).

Fixpoint payoff (q weights : list (list R)) (r : run) : R :=
  match q, r with
  | xs :: q, seen :: r => draw_payoff xs (hd [] weights) seen * payoff q (tl weights) r
  | _, _ => 1
  end.

(** ** The mean payoff *)

Lemma weighted_pos xs rs outcome : Forall (Rle 0) xs -> 0 <= nth outcome xs 0 * Rabs (nth outcome rs 0).
Proof. intros above. apply Rmult_le_pos; [now apply nth_pos|apply Rabs_pos]. Qed.

Lemma inverse_pos x : 0 <= x -> 0 <= / x.
Proof. intros [x_pos| <-]; [auto with real|rewrite Rinv_0; lra]. Qed.

Lemma own_quotient x : 0 <= x / x <= 1.
Proof. unfold Rdiv. destruct (Req_dec x 0) as [->|non_zero]; [|rewrite Rinv_r by assumption]; lra. Qed.

Lemma draw_payoff_pos xs rs seen : Forall (Rle 0) xs -> 0 <= draw_payoff xs rs seen.
Proof.
  intros above. apply rprod_pos. intros outcome _. apply Rmult_le_pos; [apply Rabs_pos|].
  apply inverse_pos, rsum_pos. intros. now apply weighted_pos.
Qed.

Lemma payoff_pos q weights r : Forall distribution q -> 0 <= payoff q weights r.
Proof.
  intros each. revert weights r. induction each as [|xs q [above _] _ IH]; intros weights [|seen r]; simpl; try lra.
  apply Rmult_le_pos; [now apply draw_payoff_pos|apply IH].
Qed.

Lemma draw_payoff_mean xs rs n : draw_mean xs n (draw_payoff xs rs) <= 1.
Proof.
  unfold draw_payoff. rewrite draw_mean_product, <- (pow1 n). apply pow_incr.
  erewrite rsum_ext by (intros; symmetry; apply Rmult_assoc). rewrite <- rsum_mul_r. apply own_quotient.
Qed.

Lemma payoff_mean q shots weights :
  Forall distribution q -> length shots = length q -> run_mean q shots (payoff q weights) <= 1.
Proof.
  intros each. revert shots weights.
  induction each as [|xs q [above _] each IH]; intros [|n shots] weights sizes; try discriminate.
  - rewrite run_mean_nil. simpl. lra.
  - rewrite (run_mean_cons _ _ _ _ _ (draw_payoff xs (hd [] weights)) (payoff q (tl weights))) by reflexivity.
    injection sizes as sizes. rewrite <- (Rmult_1_r 1).
    apply Rmult_le_compat; auto using draw_mean_pos, run_mean_pos, draw_payoff_pos, payoff_pos, draw_payoff_mean.
Qed.

(** ** The payoff and the evidence *)

Lemma seen_weighted xs rs seen : Forall2 (fun n r => (0 < n)%Z -> 0 < r) (draw_tally xs seen) rs ->
  length rs = length xs /\ forall outcome, In outcome (seq 0 (length xs)) -> In outcome seen -> 0 < nth outcome rs 0.
Proof.
  intros weighted.
  assert (paired : length rs = length (draw_tally xs seen) /\
                   forall n r, In (n, r) (combine (draw_tally xs seen) rs) -> (0 < n)%Z -> 0 < r).
  { induction weighted as [|n r ns rs first _ [sizes later]]; [easy|]. split; [simpl; congruence|].
    intros n' r' [[= <- <-]|listed]; [assumption|now apply later]. }
  unfold draw_tally in paired. rewrite map_length, seq_length in paired. destruct paired as [<- paired].
  split; [reflexivity|]. intros outcome listed counted%(count_occ_In Nat.eq_dec). rewrite combine_outcomes in paired.
  apply (paired (Z.of_nat (occurrences seen outcome))); [apply in_map_iff; eauto|unfold occurrences; lia].
Qed.

Lemma mean_weight_eq xs rs : Forall (Rle 0) rs -> length rs = length xs ->
  rsum (combine rs xs) (fun '(r, x) => r * x) = mean_weight xs rs.
Proof.
  intros above sizes. rewrite <- (map_nth_seq rs 0) at 1. rewrite sizes, combine_outcomes, rsum_map.
  apply rsum_ext. intros outcome _. rewrite Rabs_pos_eq by now apply nth_pos. ring.
Qed.

Lemma shot_payoff r m c : 0 < r -> 0 < m -> 0 < c -> exp (ln (r / c) + (1 - m / c)) <= r / m.
Proof.
  intros r_pos m_pos c_pos. rewrite <- (exp_ln (r / m)) by now apply Rdiv_lt_0_compat. apply exp_monotone.
  pose proof (ln_tangent (m / c) (Rdiv_lt_0_compat _ _ m_pos c_pos)) as tangent.
  rewrite !ln_quotient in * by assumption. lra.
Qed.

(** The evidence of a sample, shot by shot. *)
Lemma draw_evidence xs rs seen c : incl seen (seq 0 (length xs)) -> length rs = length xs ->
  rsum (combine (draw_tally xs seen) rs) (fun '(n, r) => IZR n * ln (r / c)) =
  rsum seen (fun outcome => ln (nth outcome rs 0 / c)).
Proof.
  intros inside sizes. rewrite (rsum_occurrences _ seen _ (seq_NoDup _ _) inside). unfold draw_tally.
  rewrite <- sizes, combine_outcomes, rsum_map. apply rsum_ext. intros. now rewrite INR_IZR_INZ.
Qed.

Lemma draw_payoff_evidence xs rs seen c : let ns := draw_tally xs seen in
  Forall (Rle 0) xs -> incl seen (seq 0 (length xs)) -> draw_chance xs seen <> 0 ->
  0 < c -> Forall (Rle 0) rs -> Forall2 (fun n r => (0 < n)%Z -> 0 < r) ns rs ->
  exp (rsum (combine ns rs) (fun '(n, r) => IZR n * ln (r / c))
       + rsum ns IZR * (1 - rsum (combine rs xs) (fun '(r, x) => r * x) / c)) <= draw_payoff xs rs seen.
Proof.
  intros ns xs_pos inside possible c_pos rs_pos [sizes weighted]%seen_weighted. subst ns.
  rewrite mean_weight_eq, draw_tally_total, draw_evidence, <- rsum_const by assumption.
  rewrite <- rsum_add, exp_rsum. apply rprod_le. intros outcome listed. split; [left; apply exp_pos|].
  specialize (weighted outcome (inside _ listed) listed).
  rewrite Rabs_pos_eq by lra. apply shot_payoff; [assumption| |assumption].
  eapply Rlt_le_trans; [|apply (term_le_rsum _ _ outcome); [intros; now apply weighted_pos|auto]].
  apply Rmult_lt_0_compat; [now apply (seen_possible xs seen)|apply Rabs_pos_lt; lra].
Qed.

Lemma payoff_evidence q shots r weights c : Forall distribution q -> length shots = length q ->
  In r (runs q shots) -> chance q r <> 0 -> fair (tally q r) weights q c ->
  exp (evidence (tally q r) weights c) <= payoff q weights r.
Proof.
  intros each sizes shape%(in_runs _ _ _ sizes) possible is_fair. pose proof (fair_mean _ _ _ _ is_fair) as mean_small.
  destruct is_fair as (c_pos & weights_pos & weighted & _).
  apply Rle_trans with
    (exp (evidence (tally q r) weights c + total_shots (tally q r) - expected (tally q r) weights q / c));
    [apply exp_monotone; lra|].
  clear sizes mean_small. unfold evidence, total_shots, expected. revert weights weights_pos weighted.
  induction shape as [|xs seen q r inside _ IH]; intros weights weights_pos weighted.
  { simpl. rewrite <- exp_0. apply exp_monotone. lra. }
  rewrite tally_cons in *. inversion weighted as [|? rs ? weights' first_weighted later_weighted]. subst.
  rewrite chance_cons in possible. apply Rmult_neq_0_reg in possible as [first_possible possible].
  apply Forall_cons_iff in each as [[xs_pos _] each]. apply Forall_cons_iff in weights_pos as [rs_pos weights_pos].
  pose proof (draw_payoff_evidence xs rs seen c xs_pos inside first_possible c_pos rs_pos first_weighted) as first.
  specialize (IH each possible weights' weights_pos later_weighted).
  eapply Rle_trans; [|apply Rmult_le_compat; [..|exact first|exact IH]; left; apply exp_pos].
  rewrite <- exp_plus. apply exp_monotone. cbn [combine rsum]. lra.
Qed.

(** ** Many bets, each with a cost *)

Section Bets.
  Context {T : Type}.
  Variables (bets : list T) (cost : T -> R) (weighting : T -> list (list R)) (budget alpha : R).
  Hypothesis paid : affordable bets cost budget.
  Hypothesis alpha_pos : 0 <= alpha.

  (** What alpha/cost on each bet has become, given their payoffs. *)
  Definition fortune (payoffs : T -> R) : R := rsum bets (fun t => alpha / cost t * payoffs t).

  Lemma stake_pos t : In t bets -> 0 <= alpha / cost t.
  Proof. intros listed. apply Rle_mult_inv_pos; [assumption|now apply paid]. Qed.

  Lemma fortune_le payoffs larger : (forall t, payoffs t <= larger t) -> fortune payoffs <= fortune larger.
  Proof. intros below. apply rsum_le. intros t listed. apply Rmult_le_compat_l; auto using stake_pos. Qed.

  Lemma fortune_pos payoffs : (forall t, 0 <= payoffs t) -> 0 <= fortune payoffs.
  Proof. intros above. apply rsum_pos. intros t listed. apply Rmult_le_pos; auto using stake_pos. Qed.

  Lemma first_fortune : fortune (fun _ => 1) <= alpha * budget.
  Proof.
    unfold fortune, Rdiv. rewrite <- rsum_mul_r, <- rsum_mul_l, Rmult_1_r.
    apply Rmult_le_compat_l; [assumption|apply paid].
  Qed.

  (** One bet whose evidence g earns a p-value of alpha makes a fortune of 1. *)
  Lemma fortune_won payoffs t g : (forall t, 0 <= payoffs t) ->
    In t bets -> exp g <= payoffs t -> cost t * exp (- g) <= alpha -> 1 <= fortune payoffs.
  Proof.
    intros above listed large small.
    eapply Rle_trans; [|apply (term_le_rsum _ _ t); [intros; apply Rmult_le_pos; auto using stake_pos|assumption]].
    replace 1 with (exp (- g) * exp g) by now rewrite <- exp_plus, Rplus_opp_l, exp_0.
    apply Rmult_le_compat; [left; apply exp_pos..| |assumption]. apply Rcomplements.Rle_div_r; [now apply paid|lra].
  Qed.

  (** Markov's inequality, for the fortune. *)
  Theorem fixed_weights q shots (lucky : run -> bool) : Forall distribution q -> length shots = length q ->
    (forall r, In r (runs q shots) -> lucky r = true -> can_give (tally q r) q -> exists t c,
       In t bets /\ fair (tally q r) (weighting t) q c /\
       cost t * exp (- evidence (tally q r) (weighting t) c) <= alpha) ->
    rsum (filter lucky (runs q shots)) (chance q) <= alpha * budget.
  Proof.
    intros each sizes wins.
    eapply Rle_trans; [apply (markov _ _ _ (fun r => fortune (fun t => payoff q (weighting t) r)) each)|].
    - intros r. apply fortune_pos. intros. now apply payoff_pos.
    - intros r listed is_lucky possible.
      destruct (wins r listed is_lucky) as (t & c & placed & is_fair & small); [now apply (possible_can_give q shots)|].
      eapply fortune_won; [intros; now apply payoff_pos|exact placed| |exact small].
      now apply (payoff_evidence q shots).
    - unfold fortune. rewrite (run_mean_rsum q shots bets (fun t r => alpha / cost t * payoff q (weighting t) r)).
      erewrite rsum_ext by (intros; apply run_mean_scale).
      eapply Rle_trans, first_fortune. apply fortune_le. intros t. now apply payoff_mean.
  Qed.
End Bets.
