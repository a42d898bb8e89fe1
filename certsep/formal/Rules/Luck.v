(** How likely a separable source is to win a bet: the tests together (Lemma 30), and at any time (Lemma 31). *)

From Certsep Require Export Bets.

Lemma tally_proper q r : proper_counts (tally q r).
Proof. apply Forall_map, Forall_forall. intros [xs seen] _. apply Forall_map, Forall_forall. intros. lia. Qed.

Lemma same_freedom counts q : can_give counts q -> freedom counts = freedom q.
Proof.
  intros possible. unfold freedom. rewrite (Forall2_length _ _ _ possible). f_equal.
  induction possible as [|ns xs counts q lengths%Forall2_length _ IH]; [reflexivity|].
  cbn [concat]. now rewrite !app_length, lengths, IH.
Qed.

(** Every run has the same totals, and so the same shares. *)
Lemma tally_totals q : forall shots r, length shots = length q -> In r (runs q shots) ->
  map shots_of (tally q r) = map Z.of_nat shots.
Proof.
  induction q as [|xs q IH]; intros [|n shots] r; try easy. intros [= sizes]. rewrite runs_cons.
  intros (seen & [<- inside]%in_draws & (later & <- & listed)%in_map_iff)%in_flat_map.
  rewrite tally_cons. cbn [map]. f_equal; [|now apply IH].
  apply eq_IZR. now rewrite IZR_shots, draw_tally_total, INR_IZR_INZ.
Qed.

Lemma rsum_filter_split {T} (l : list T) f (chosen part : T -> bool) :
  rsum (filter chosen l) f =
  rsum (filter (fun t => chosen t && part t) l) f + rsum (filter (fun t => chosen t && negb (part t)) l) f.
Proof. induction l as [|t l IH]; cbn [filter]; [|destruct (chosen t), (part t)]; cbn [andb negb rsum]; lra. Qed.

Section Luck.
  Variables (s : system) (d : design) (epsilon alpha : R).
  Hypothesis proper : proper_design (dimensions s) d.
  Hypothesis alpha_pos : 0 <= alpha.
  Notation dims := (dimensions s).

  (** The runs on which fitted weights could earn alpha. *)
  Definition fits_badly (q : list (list R)) (r : run) : bool :=
    may_fit d && if Rle_dec (tests_listed d * tail (freedom q) (log_ratio (tally q r) q)) alpha then true else false.

  Lemma fitted_luck q shots lucky : Forall distribution q -> length shots = length q ->
    rsum (filter (fun r => lucky r && fits_badly q r) (runs q shots)) (chance q) <= alpha * fitted_part d.
  Proof.
    intros each sizes. pose proof (tests_listed_pos d) as m_pos. unfold fits_badly, fitted_part.
    apply fitted_weights; try assumption.
    { destruct (may_fit d); [now apply Rle_mult_inv_pos|lra]. }
    intros r _ [_ [-> badly]%andb_prop]%andb_prop _. destruct (Rle_dec _ alpha) as [small|]; [|discriminate].
    apply Rcomplements.Rle_div_r; [assumption|]. now rewrite Rmult_comm.
  Qed.

  (** The runs on which a bet earns a p-value of at most alpha have a probability of at most alpha. *)
  Theorem bets_sound q shots lucky : source s d epsilon (separable s) q -> length shots = length q ->
    (forall r, In r (runs q shots) -> lucky r = true -> alpha < 1 -> exists g, won s d epsilon (tally q r) g alpha) ->
    rsum (filter lucky (runs q shots)) (chance q) <= alpha.
  Proof.
    intros from_state sizes winning. pose proof (source_distributions _ _ _ _ _ proper from_state) as each.
    destruct (Rle_or_lt 1 alpha) as [large|small]; [eapply Rle_trans, large; now apply chance_total|].
    rewrite (rsum_filter_split _ _ _ (fits_badly q)).
    replace alpha with (alpha * fitted_part d + alpha * (1 - fitted_part d)) by ring.
    apply Rplus_le_compat; [now apply fitted_luck|].
    apply (fixed_weights _ _ (weighting dims d (shares_of d (map Z.of_nat shots))) _ _ (picks_affordable dims d));
      try assumption.
    intros r listed [is_lucky fits_well]%andb_prop possible.
    destruct (winning r listed is_lucky small) as (_ & weights & divisor & is_fair & _ & earned).
    specialize (is_fair q from_state). destruct (earned small) as [[fitted enough]|(k & known & -> & enough)].
    - unfold fits_badly in fits_well. rewrite fitted in fits_well. destruct (Rle_dec _ alpha) as [|[]]; [discriminate|].
      rewrite (same_freedom _ _ possible) in enough. eapply Rle_trans, enough.
      apply Rmult_le_compat_l; [apply Rlt_le, tests_listed_pos|].
      apply tail_decreasing, evidence_le_log_ratio; try assumption. apply tally_proper.
    - exists k, divisor. now rewrite <- (tally_totals q shots r).
  Qed.

  (** With chances, nothing is fitted, and no weights depend on the totals. *)
  Theorem bets_sound_at_any_time next n lucky :
    chances d <> None -> (forall history, source s d epsilon (separable s) [next history]) ->
    (forall history, lucky history = true -> alpha < 1 ->
       exists g, won s d epsilon (tally [next history] [history]) g alpha) ->
    ever lucky next n [] <= alpha.
  Proof.
    intros drawn from_state winning. destruct (chances d) as [cs|] eqn:given; [clear drawn|contradiction].
    assert (each : forall history, distribution (next history)).
    { intros history. eapply Forall_inv, source_distributions, from_state. assumption. }
    assert (unfitted : may_fit d = false) by (unfold may_fit; rewrite given; now destruct (declared d) as [| |[]]).
    destruct (Rle_or_lt 1 alpha) as [large|small]; [eapply Rle_trans, large; now apply ever_at_most_one|].
    replace alpha with (alpha * (1 - fitted_part d)) by (unfold fitted_part; rewrite unfitted; ring).
    eapply random_settings with (weighting := weighting dims d cs);
      [assumption| |apply (picks_affordable dims)|assumption|].
    - intros history other. now injection (source_widths _ _ _ _ _ _ (from_state history) (from_state other)).
    - intros history is_lucky.
      destruct (winning history is_lucky small) as (_ & weights & divisor & is_fair & _ & earned).
      destruct (earned small) as [[fitted _]|(k & known & derived & enough)]; [congruence|].
      unfold shares_of in derived. rewrite given in derived. exists k, divisor. rewrite <- derived. auto.
  Qed.
End Luck.
