(** Which weights a certificate may bet on, and the p-value that their evidence earns.

    In the fitted test it may fit any weights to the counts (Lemma 18). Otherwise it picks from a list that is
    fixed by the design and the totals, and pays the cost of its pick (Lemmas 19 and 30). *)

From Certsep Require Export Weights.
From Certsep Require Import Tails Scores.

(** m, the number of tests that the problem lists. *)
Definition tests_listed (d : design) : Q := match declared d with Tests true true => of_nat 2 | _ => 1 end.

Definition may_fit (d : design) : bool :=
  match declared d, chances d with Tests true _, None => true | _, _ => false end.

(** A noise level, with a code if the test has one. *)
Definition pick : Type := option code * Q.

Definition picked_weights (dims : list nat) (d : design) (shares : list Q) (k : pick) : result (list (list Q)) :=
  match declared d, k with
  | Target t, (_, level) => target_weights dims d t level
  | Scores t, (_, level) => score_weights dims d (of_table dims t) level
  | Tests _ _, (Some coded, level) =>
      let Y := coded_scores (length dims) d shares coded in score_weights dims d (sparse_entry Y) level
  | Tests _ _, (None, _) => Refused "the witness lacks the key code"
  end.

Definition option_cost (dims : list nat) (d : design) (coded : option code) : Q :=
  match coded with Some k => tests_listed d * code_cost (length dims) k | None => 1 end.

Definition pick_cost (dims : list nat) (d : design) (k : pick) : Q :=
  option_cost dims d (fst k) * of_nat (length noise_levels).

(** ** Reading a bet *)

Definition read_level (witness : json) : result Q :=
  n <- index (field witness "level") "the level" 0 (length noise_levels) ;; Ok (nth n noise_levels 0%Q).

(** There is no pick if the weights are fitted. *)
Definition read_pick (dims : list nat) (d : design) (witness : json) : result (option pick) :=
  let with_keys keys := fields witness "the witness" (["operator"; "divisor"; "bound"; "proofs"] ++ keys) [] in
  match declared d with
  | Tests _ coded =>
      if coded && has witness "code" then
        with_keys ["code"; "level"]%keys ;;
        k <- read_code (length dims) (field witness "code") ;; level <- read_level witness ;; Ok (Some (Some k, level))
      else require (may_fit d) "the witness lacks the key code" ;; with_keys ["weights"]%keys ;; Ok None
  | _ => with_keys ["level"]%keys ;; level <- read_level witness ;; Ok (Some (None, level))
  end.

Definition read_weights (dims : list nat) (d : design) (counts : list (list Z)) (witness : json) (picked : option pick)
    : result (list (list Q)) :=
  match picked with
  | Some k => picked_weights dims d (shares_of d (map shots_of counts)) k
  | None => read_over_outcomes d (field witness "weights") "weights (one an outcome)"
  end.

Definition log_p_value_above (dims : list nat) (d : design) (K : nat) (picked : option pick) (g : Q) : Q :=
  match picked with
  | Some k => log_above (pick_cost dims d k) - g
  | None => log_above (tests_listed d) + log_tail log_above K g
  end.

(** The witness's weights are fair, their evidence is at least [low], and that earns the p-value. *)
Definition check_bet (c : context) (d : design) (epsilon : Q) (counts : list (list Z)) (witness : json) (low p : Q)
    : result unit :=
  picked <- read_pick (dims_of c) d witness ;;
  require (qle 1 p || qle (log_p_value_above (dims_of c) d (freedom counts) picked low) (log_below p))
    "p_value is below what lower proves" ;;
  weights <- read_weights (dims_of c) d counts witness picked ;;
  check_weights c d epsilon counts weights witness low.

(** ** All the picks, and their costs *)

Definition options (dims : list nat) (d : design) : list (option code) :=
  match declared d with Tests _ true => map Some (all_codes (length dims)) | Tests _ false => [] | _ => [None] end.

Definition all_picks (dims : list nat) (d : design) : list pick :=
  flat_map (fun coded => map (pair coded) noise_levels) (options dims d).

(** The part of the significance that goes to fitted weights. The picks have the rest. *)
Definition fitted_part (d : design) : R := if may_fit d then / tests_listed d else 0.

Lemma tests_listed_pos d : 0 < tests_listed d.
Proof. unfold tests_listed. destruct (declared d) as [| |[] []]; autorewrite with exact; cbn [INR]; lra. Qed.

Lemma options_affordable dims d : affordable (options dims d) (fun k => Q2R (option_cost dims d k)) (1 - fitted_part d).
Proof.
  assert (coded : affordable (map Some (all_codes (length dims))) (fun k => Q2R (option_cost dims d k))
                    (/ tests_listed d * 1)).
  { eapply affordable_map, codes_affordable; [apply tests_listed_pos|]. intros k. apply Q2R_mult. }
  unfold options, fitted_part, may_fit, tests_listed in *. destruct (declared d) as [t|t|fitted [|]].
  1, 2: split; [intros k [<-|[]]|]; cbn [rsum option_cost]; rewrite Q2R_1; lra.
  - apply (affordable_within _ _ _ _ coded). destruct fitted, (chances d); autorewrite with exact; cbn [INR]; lra.
  - split; [easy|]. destruct fitted, (chances d); cbn [rsum]; rewrite ?Q2R_1; lra.
Qed.

Lemma picks_affordable dims d : affordable (all_picks dims d) (fun k => Q2R (pick_cost dims d k)) (1 - fitted_part d).
Proof.
  destruct (options_affordable dims d) as [positive small]. eapply affordable_within, small.
  apply affordable_flat_map. intros coded listed. apply affordable_alike; [now apply positive|].
  intros k (level & <- & _)%in_map_iff. unfold pick_cost. now rewrite Q2R_mult, Q2R_nat, map_length.
Qed.

(** ** What a bet that passed has won *)

Definition weighting (dims : list nat) (d : design) (shares : list Q) (k : pick) : list (list R) :=
  match picked_weights dims d shares k with Ok weights => reals (joined d weights) | _ => [] end.

(** The evidence g of these weights earns a p-value of at most p. *)
Definition earns (dims : list nat) (d : design) (counts : list (list Z)) (weights : list (list R)) (g p : R) : Prop :=
  (may_fit d = true /\ tests_listed d * tail (freedom counts) g <= p) \/
  exists k, In k (all_picks dims d) /\ weights = weighting dims d (shares_of d (map shots_of counts)) k /\
    pick_cost dims d k * exp (- g) <= p.

(** Some weights are fair to every separable source, have an evidence of at least g, and earn the p-value. *)
Definition won (s : system) (d : design) (epsilon : R) (counts : list (list Z)) (g p : R) : Prop :=
  exists weights divisor, (forall q, source s d epsilon (separable s) q -> fair counts weights q divisor) /\
    g <= evidence counts weights divisor /\
    (p < 1 -> earns (dimensions s) d counts weights (evidence counts weights divisor) p).

Lemma won_weaken s d epsilon less counts g p larger :
  won s d epsilon counts g p -> less <= epsilon -> p <= larger -> won s d less counts g larger.
Proof.
  intros (weights & divisor & is_fair & strong & earned) narrower weaker. exists weights, divisor.
  split; [intros q from_state; now apply is_fair, (source_wider s d less)|]. split; [assumption|]. intros small.
  destruct earned as [[fitted enough]|(k & listed & derived & enough)]; [lra|left|right; exists k].
  all: repeat split; (assumption || lra).
Qed.

Lemma read_pick_ok dims d witness picked : read_pick dims d witness = Ok picked ->
  match picked with Some k => In k (all_picks dims d) | None => may_fit d = true end.
Proof.
  assert (listed : forall coded level, read_level witness = Ok level -> In coded (options dims d) ->
                     In (coded, level) (all_picks dims d)).
  { intros coded level H known. step H as n [_ inside]%index_ok. apply in_flat_map. exists coded.
    split; [assumption|]. apply in_map. replace level with (nth n noise_levels 0%Q) by congruence. now apply nth_In. }
  unfold read_pick, options in *. intros H. destruct (declared d) as [t|t|fitted coded].
  1, 2: skip H; step H as level read; injection H as <-; apply listed; [assumption|now left].
  destruct (coded && _) eqn:is_coded.
  - apply andb_prop in is_coded as [-> _]. skip H. step H as k known%read_code_listed. step H as level read.
    injection H as <-. now apply listed, in_map.
  - required H as allowed. skip H. now injection H as <-.
Qed.

Lemma product_below (cost : Q) x y (p : Q) :
  0 < cost -> 0 < p -> x <= exp y -> log_above cost + y <= log_below p -> cost * x <= p.
Proof.
  intros cost_pos p_pos below proved. pose proof (log_above_sound _ cost_pos). pose proof (log_below_sound _ p_pos).
  apply Rle_trans with (exp (ln cost + y)); [rewrite exp_plus, exp_ln by assumption; nra|].
  rewrite <- (exp_ln p) by assumption. apply exp_monotone. lra.
Qed.

Theorem bet_sound c d (epsilon : Q) counts witness (low p : Q) u :
  well_formed c -> proper_design (dims_of c) d -> proper_counts counts -> 0 < p ->
  check_bet c d epsilon counts witness low p = Ok u -> won (parties c) d epsilon counts low p.
Proof.
  intros formed proper signs p_pos H. step H as picked known%read_pick_ok. required H as paid.
  step H as weights derived.
  apply weights_sound in H as (divisor & strong & is_fair); try assumption.
  exists (reals (joined d weights)), divisor. do 2 (split; [assumption|]). intros small.
  apply orb_prop in paid as [large|proved]; [compared large; lra|]. apply qle_true in proved.
  destruct picked as [k|]; cbn [log_p_value_above read_weights] in proved, derived; [right; exists k|left].
  - split; [assumption|]. split; [unfold weighting; fold (dims_of c); now rewrite derived|].
    rewrite Q2R_minus in proved.
    apply (product_below _ _ (- low)); try assumption; [now apply picks_affordable|apply exp_monotone; lra].
  - split; [assumption|]. rewrite Q2R_plus in proved.
    eapply product_below, proved; [apply tests_listed_pos|assumption|].
    eapply Rle_trans; [apply tail_decreasing, strong|apply tail_bounds].
Qed.
