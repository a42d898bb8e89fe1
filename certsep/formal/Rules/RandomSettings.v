(** Lemma 31: random settings, a source that drifts, and a run that stops at will.

    Each shot multiplies a bet's capital by its weight over the mean weight given the past. So the capital is a
    supermartingale, and Ville's inequality applies. It is at least exp(evidence), for any divisor that is fair
    after every history. *)

From Certsep Require Export FixedWeights.

Section Histories.
  Variables (lucky : list nat -> bool) (next : list nat -> list R).

  (** The mean of f, one shot after the history. *)
  Definition ahead (f : list nat -> R) (history : list nat) : R :=
    rsum (seq 0 (length (next history))) (fun o => nth o (next history) 0 * f (o :: history)).

  Fixpoint can_happen (history : list nat) : Prop :=
    match history with [] => True | o :: past => 0 < nth o (next past) 0 /\ can_happen past end.

  Fixpoint capital (rs : list R) (history : list nat) : R :=
    match history with [] => 1 | o :: past => Rabs (nth o rs 0) / mean_weight (next past) rs * capital rs past end.

  Lemma never_lucky n : (forall history, lucky history = false) -> forall history, ever lucky next n history = 0.
  Proof.
    intros never. induction n as [|n IH]; intros history; cbn [ever]; rewrite never; [reflexivity|].
    rewrite (rsum_ext _ _ (fun _ => 0)), rsum_const by (intros; rewrite IH; ring). ring.
  Qed.

  Hypothesis distributions : forall history, distribution (next history).

  Theorem ville f : (forall history, 0 <= f history) -> (forall history, ahead f history <= f history) ->
    (forall history, can_happen history -> lucky history = true -> 1 <= f history) ->
    forall n history, can_happen history -> ever lucky next n history <= f history.
  Proof.
    intros f_pos falling large. induction n as [|n IH]; intros history possible; cbn [ever].
    all: destruct (lucky history) eqn:is_lucky; [now apply large|].
    - apply f_pos.
    - eapply Rle_trans, falling. apply rsum_le. intros o _.
      destruct (nth_pos _ o (proj1 (distributions history))) as [likely| <-]; [|lra].
      apply Rmult_le_compat_l; [lra|]. apply IH. now split.
  Qed.

  Lemma ever_at_most_one n : ever lucky next n [] <= 1.
  Proof.
    apply (ville (fun _ => 1)); try (intros; lra); [|exact I]. intros history. unfold ahead.
    rewrite <- rsum_mul_r, rsum_outcomes, (proj2 (distributions history)). lra.
  Qed.

  (** ** The capital of one bet *)

  Lemma capital_pos rs history : 0 <= capital rs history.
  Proof.
    induction history as [|o past IH]; cbn [capital]; [lra|]. apply Rmult_le_pos; [|assumption].
    apply Rmult_le_pos; [apply Rabs_pos|]. apply inverse_pos, rsum_pos. intros. apply weighted_pos, distributions.
  Qed.

  Lemma capital_falls rs history : ahead (capital rs) history <= capital rs history.
  Proof.
    unfold ahead. cbn [capital]. set (m := mean_weight (next history) rs).
    apply Rle_trans with (m * (/ m * capital rs history)).
    - unfold m at 2, mean_weight. rewrite rsum_mul_r. apply rsum_le. intros o _. lra.
    - pose proof (own_quotient m) as at_most_one. pose proof (capital_pos rs history) as above. nra.
  Qed.

  Lemma likely_outcome (xs : list R) o : 0 < nth o xs 0 -> In o (seq 0 (length xs)).
  Proof.
    intros likely. apply in_seq. destruct (le_lt_dec (length xs) o); [rewrite nth_overflow in likely by easy; lra|lia].
  Qed.

  Lemma capital_large rs c history : 0 < c -> (forall past, mean_weight (next past) rs <= c) ->
    can_happen history -> (forall o, In o history -> 0 < nth o rs 0) ->
    exp (rsum history (fun o => ln (nth o rs 0 / c))) <= capital rs history.
  Proof.
    intros c_pos bounded. induction history as [|o past IH]; cbn [rsum capital]; [rewrite exp_0; lra|].
    intros [likely possible] weighted. pose proof (weighted o (or_introl eq_refl)) as r_pos.
    assert (mean_pos : 0 < mean_weight (next past) rs).
    { eapply Rlt_le_trans, (term_le_rsum _ _ o); [|intros; apply weighted_pos, distributions|now apply likely_outcome].
      apply Rmult_lt_0_compat; [assumption|apply Rabs_pos_lt; lra]. }
    rewrite exp_plus. apply Rmult_le_compat; [left; apply exp_pos..| |apply IH; auto with datatypes].
    rewrite exp_ln, Rabs_pos_eq by (lra || now apply Rdiv_lt_0_compat).
    apply Rmult_le_compat_l; [lra|now apply Rinv_le_contravar].
  Qed.

  Hypothesis same_outcomes : forall history other, length (next history) = length (next other).

  Lemma happened_inside history other : can_happen history -> incl history (seq 0 (length (next other))).
  Proof.
    induction history as [|o past IH]; [easy|]. intros [likely%likely_outcome possible].
    rewrite (same_outcomes past other) in likely. auto using incl_cons.
  Qed.

  Lemma capital_evidence history weights c : let counts := tally [next history] [history] in
    can_happen history -> (forall past, fair counts weights [next past] c) ->
    exp (evidence counts weights c) <= capital (hd [] weights) history.
  Proof.
    intros counts possible is_fair. change counts with [draw_tally (next history) history] in *. clear counts.
    pose proof (happened_inside _ history possible) as inside.
    destruct (is_fair []) as (c_pos & weights_pos & weighted & _).
    inversion weighted as [|? rs ? later first none]. subst. apply seen_weighted in first as [sizes seen].
    apply Forall_inv in weights_pos.
    unfold evidence. cbn [combine rsum hd]. rewrite Rplus_0_r, draw_evidence by assumption.
    destruct (Nat.eq_0_gt_0_cases (length history)) as [->%length_zero_iff_nil|some%lt_0_INR].
    { cbn [rsum capital]. rewrite exp_0. lra. }
    apply capital_large; auto. intros past. destruct (is_fair past) as (_ & _ & _ & mean_small).
    unfold expected, total_shots in mean_small. cbn [combine rsum] in mean_small.
    rewrite draw_tally_total, mean_weight_eq in mean_small by (assumption || now rewrite sizes). nra.
  Qed.

  (** ** Ville's inequality, for the fortune of all the bets *)

  Theorem random_settings {T} (bets : list T) cost weighting budget alpha n :
    affordable bets cost budget -> 0 <= alpha ->
    (forall history, lucky history = true -> let counts := tally [next history] [history] in exists t c,
       In t bets /\ (forall past, fair counts (weighting t) [next past] c) /\
       cost t * exp (- evidence counts (weighting t) c) <= alpha) ->
    ever lucky next n [] <= alpha * budget.
  Proof.
    intros paid alpha_pos wins. eapply Rle_trans, (first_fortune bets cost); try assumption.
    apply (ville (fun history => fortune bets cost alpha (fun t => capital (hd [] (weighting t)) history)));
      [..|exact I].
    - intros history. eapply fortune_pos; eauto using capital_pos.
    - intros history. eapply Rle_trans, fortune_le; [|eassumption..|intros t; apply capital_falls].
      unfold ahead, fortune. erewrite rsum_ext by (intros; apply rsum_mul_l). rewrite rsum_swap.
      apply rsum_le. intros t _. rewrite rsum_mul_l. apply rsum_le. intros o _. lra.
    - intros history possible (t & c & placed & is_fair & small)%wins.
      eapply fortune_won; [eassumption..|intros; apply capital_pos|exact placed| |exact small].
      now apply capital_evidence.
  Qed.
End Histories.
