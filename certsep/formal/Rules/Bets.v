(** Which weights a certificate may bet on, and the p-value that their evidence earns.

    Without a target it may fit any weights to the counts (Lemma 18). With one, it picks from a list that is
    fixed by the design (Lemma 19). The other files about counts use only [weights_key], [read_weights],
    [check_p_value], and the lemmas on them. *)

From Certsep Require Export Weights.
From Certsep Require Import Tails Targets.

Definition weights_key (d : design) : string := match target d with None => "weights" | Some _ => "level" end.

Definition read_weights (dims : list nat) (d : design) (counts : list (list Z)) (witness : json)
    : result (list (list Q)) :=
  match target d with
  | None => read_over_outcomes counts (field witness "weights") "weights (one an outcome)"
  | Some aim =>
      n <- index (field witness "level") "the level" 0 (length noise_levels) ;;
      target_weights dims d aim (nth n noise_levels 0%Q)
  end.

Definition log_p_value_above (d : design) (K : nat) (g : Q) : Q :=
  match target d with
  | None => log_tail log_above K g
  | Some _ => log_above (of_nat (length noise_levels)) - g
  end.

Definition check_p_value (d : design) (K : nat) (g p : Q) : result unit :=
  require (qle 1 p || qle (log_p_value_above d K g) (log_below p)) "p_value is below what lower proves".

(** ** What these stand for *)

Definition fixed_bets (dims : list nat) (d : design) (aim : table) : list (list (list R)) :=
  map (fun level => match target_weights dims d aim level with Ok weights => reals weights | _ => [] end) noise_levels.

Definition permitted (dims : list nat) (d : design) (weights : list (list R)) : Prop :=
  match target d with None => True | Some aim => In weights (fixed_bets dims d aim) end.

(** The p-value of the evidence g. *)
Definition earned (d : design) (K : nat) (g : R) : R :=
  match target d with None => tail K g | Some _ => INR (length noise_levels) * exp (- g) end.

(** Some permitted weights are fair to the source q, and their evidence is at least g. *)
Definition won (dims : list nat) (d : design) (counts : list (list Z)) (q : list (list R)) (g : R) : Prop :=
  exists weights divisor,
    permitted dims d weights /\ fair counts weights q divisor /\ g <= evidence counts weights divisor.

Lemma read_weights_permitted dims d counts witness weights :
  read_weights dims d counts witness = Ok weights -> permitted dims d (reals weights).
Proof.
  unfold read_weights, permitted. destruct (target d) as [aim|]; [|easy]. intros H. step H as n inside%index_ok.
  apply in_map_iff. exists (nth n noise_levels 0%Q). rewrite H. split; [reflexivity|now apply nth_In].
Qed.

(** A p-value below 1 needs some evidence, and is at least what that earns. *)
Lemma check_p_value_sound d K (g p : Q) u : check_p_value d K g p = Ok u -> 0 < p < 1 -> 0 < g /\ earned d K g <= p.
Proof.
  intros [large|proved]%require_ok%orb_prop [p_pos small]; [compared large; lra|]. compared proved.
  assert (many : 1 <= INR (length noise_levels)) by (apply (le_INR 1); cbn; lia).
  assert (enough : earned d K g <= p).
  { rewrite <- (exp_ln p) by assumption. pose proof (log_below_sound p p_pos).
    unfold earned, log_p_value_above in *. destruct (target d).
    - pose proof (log_above_sound (of_nat (length noise_levels))) as above. autorewrite with exact in above, proved.
      rewrite <- (exp_ln (INR _)), <- exp_plus by lra. apply exp_monotone. lra.
    - eapply Rle_trans; [apply tail_bounds|apply exp_monotone; lra]. }
  split; [|assumption]. apply Rnot_le_lt. intros none. unfold earned, tail in enough. destruct (target d).
  - pose proof (exp_ineq1_le (- g)). nra.
  - pose proof (pos_INR K). destruct (Rle_dec _ _); lra.
Qed.

Lemma tally_proper q r : proper_counts (tally q r).
Proof. apply Forall_map, Forall_forall. intros [xs seen] _. apply Forall_map, Forall_forall. intros. lia. Qed.

(** The runs on which a bet earns a p-value of at most alpha have a probability of at most alpha. *)
Theorem bets_sound dims d q shots alpha lucky : Forall distribution q -> length shots = length q -> 0 <= alpha ->
  (forall r, In r (runs q shots) -> lucky r = true -> can_give (tally q r) q ->
     exists g, won dims d (tally q r) q g /\ earned d (freedom q) g <= alpha) ->
  rsum (filter lucky (runs q shots)) (chance q) <= alpha.
Proof.
  unfold won, permitted, earned. intros distributions lengths alpha_pos winning. destruct (target d) as [aim|].
  - apply (fixed_weights q shots (fixed_bets dims d aim)); try assumption. intros r listed is_lucky possible.
    destruct (winning r listed is_lucky possible) as (g & (weights & divisor & fixed & is_fair & strong) & small).
    exists weights, divisor. do 2 (split; [assumption|]). unfold fixed_bets. rewrite map_length.
    eapply Rle_trans, small. apply Rmult_le_compat_l; [apply pos_INR|apply exp_monotone; lra].
  - apply fitted_weights; try assumption. intros r listed is_lucky possible.
    destruct (winning r listed is_lucky possible) as (g & (weights & divisor & _ & is_fair & strong) & small).
    eapply Rle_trans, small. apply tail_decreasing. eapply Rle_trans; [exact strong|].
    apply evidence_le_log_ratio; try assumption. apply tally_proper.
Qed.
