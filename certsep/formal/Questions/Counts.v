(** `counts`: the bracket and the verdicts (Lemma 17), and the p-value (Lemmas 18, 19 and 30 to 32). *)

From Coq Require Import Classical_Prop.
From Certsep Require Export Physical Claims.
From Certsep Require Import Luck Tails.

Definition least_p_value : Q := 1 # Z.to_pos (ten ^ 300).

(** The p-value and the significance. *)
Definition read_significance (stated : json) : result (Q * Q) :=
  p <- number (field stated "p_value") "p_value" ;;
  significance <- number (field stated "significance") "significance" ;;
  require (qlt 0 significance && qlt significance 1) "the significance must be between 0 and 1" ;;
  require (qle least_p_value p && qle p 1) "p_value must be from 1e-300 to 1" ;;
  Ok (p, significance).

Definition check_counts_verdict (d : design) (K : nat) (p significance : Q) (cl : claim) : result unit :=
  match answer cl with
  | Entangled => require (qle p significance) "entangled means p_value <= significance"
  | other =>
      require (qlt significance p) "entangled means p_value <= significance" ;;
      match other with
      | Consistent =>
          require (if chances d then false else true) "random settings have no confidence region" ;;
          require (in_region K significance (upper cl)) "upper is outside the confidence region"
      | _ => check_bracket_only cl
      end
  end.

(** No separable source's G is below [low], which earns p. With a witness, some state is in the confidence region. *)
Definition check_evidence (c : context) (d : design) (epsilon : Q) (counts : list (list Z)) (proof : json)
    (p significance low : Q) : result unit :=
  if has proof "witness" then
    tau <- physical_state_of c (field proof "physical") ;;
    g <- check_fit (dims_of c) d epsilon counts tau proof "physical_shifted" ;;
    require (in_region (freedom counts) significance g) "the physical state is outside the confidence region" ;;
    check_bet c d epsilon counts (field proof "witness") low p
  else
    require (qeq low 0) "without a witness, lower must be 0" ;; require (qle 1 p) "p_value is below what lower proves".

Definition check_counts (c : context) (problem stated proof : json) : result statement :=
  require (2 <=? version c)%nat "counts need version 2" ;;
  fields problem "the problem" (problem_keys ++ ["statistics"; "imprecision"; "settings"]) (design_keys (version c)) ;;
  fields proof "the proof" (["mixture"] ++ separation_keys proof)
    (["mixture_shifted"] ++ if has proof "witness" then ["physical_shifted"] else []) ;;
  '(d, counts) <- read_design c problem ;;
  given <- non_negative (field problem "imprecision") "imprecision" ;;
  let epsilon := reduced (given + radius c) in
  cl <- read_claim stated [plain "entangled" Entangled; plain "consistent" Consistent] ["p_value"; "significance"] ;;
  require (qle 0 (lower cl)) "lower is negative" ;;
  '(p, significance) <- read_significance stated ;;
  check_counts_verdict d (freedom counts) p significance cl ;;
  sigma <- separable_state_of c (field proof "mixture") ;;
  g <- check_fit (dims_of c) d epsilon counts sigma proof "mixture_shifted" ;;
  require (qle g (upper cl)) "the mixture's G exceeds upper" ;;
  check_evidence c d epsilon counts proof p significance (lower cl) ;;
  Ok (Counts (parties c) d epsilon counts p significance cl).

Lemma read_significance_ok stated p significance :
  read_significance stated = Ok (p, significance) -> 0 < p /\ 0 < significance < 1.
Proof.
  intros H. step H as p' _. step H as significance' _.
  required H as [positive small]%andb_prop. required H as [large _]%andb_prop. injection H as -> ->.
  compared positive. compared small. compared large. split; [|lra].
  eapply Rlt_le_trans, large. apply Rdiv_lt_0_compat; [exact Rlt_0_1|apply positive_pos].
Qed.

Section Experiment.
  Variables (s : system) (d : design) (epsilon : Q) (counts : list (list Z)).

  Definition explains (states : matrix -> Prop) (q : list (list R)) : Prop :=
    source s d epsilon states q /\ can_give counts q.

  (** A source from one of these states is in the confidence region. *)
  Definition some_fit (significance : R) (states : matrix -> Prop) : Prop :=
    exists q, explains states q /\ significance < tail (freedom counts) (log_ratio counts q).

  (** Either nothing is claimed, or a state fits and a bet was won. *)
  Definition shown (p significance low : R) : Prop :=
    (low = 0 /\ 1 <= p) \/ (some_fit significance (state (dimensions s)) /\ won s d epsilon counts low p).

  Lemma region_sound (significance g : Q) states q :
    0 < significance -> in_region (freedom counts) significance g = true ->
    explains states q -> log_ratio counts q <= g -> some_fit significance states.
  Proof.
    intros positive inside%(in_region_sound _ _ _ positive) explained below.
    exists q. split; [assumption|]. now eapply Rlt_le_trans, tail_decreasing, below.
  Qed.
End Experiment.

(** All that the theorems take from a check. *)
Definition checked (claimed : statement) : Prop :=
  match claimed with
  | Counts s d epsilon counts p significance cl =>
      proper_design (dimensions s) d /\ proper_counts counts /\ 0 < significance < 1 /\
      check_counts_verdict d (freedom counts) p significance cl = Ok tt /\
      (exists q, explains s d epsilon counts (separable s) q /\ log_ratio counts q <= upper cl) /\
      shown s d epsilon counts p significance (lower cl)
  | _ => False
  end.

Lemma evidence_sound c d epsilon counts proof (p significance low : Q) u :
  well_formed c -> proper_design (dims_of c) d -> proper_counts counts -> 0 < p -> 0 < significance ->
  check_evidence c d epsilon counts proof p significance low = Ok u ->
  shown (parties c) d epsilon counts p significance low.
Proof.
  unfold check_evidence. intros formed proper signs p_pos positive H. destruct (has proof "witness"); [right|left].
  - step H as tau [normal inside]%(physical_state_sound _ _ _ formed). step H as g fitted. required H as region.
    split; [|now apply bet_sound in H].
    apply (fit_sound (parties c) _ _ _ _ _ _ _ (state (dims_of c))) in fitted as (q & explained & below);
      eauto using cone_state, region_sound.
  - required H as none. compared none. apply require_ok in H. now compared H.
Qed.

Theorem check_counts_ok c problem stated proof claimed :
  well_formed c -> check_counts c problem stated proof = Ok claimed -> checked claimed.
Proof.
  intros formed H. do 3 skip H. step H as [d counts] [proper signs]%read_design_ok. step H as given _.
  step H as cl _. skip H. step H as [p significance] [p_pos range]%read_significance_ok. step H as [] judged.
  step H as sigma inside%(separable_state_sound _ _ _ formed). step H as g fitted. required H as high. compared high.
  step H as [] proved. injection H as <-. do 4 (split; [assumption|]). split.
  - destruct (fit_sound (parties c) _ _ _ _ _ _ _ _ proper signs inside fitted) as (q & explained & below).
    exists q. split; [assumption|lra].
  - exact (evidence_sound _ _ _ _ _ _ _ _ _ formed proper signs p_pos (proj1 range) proved).
Qed.

Theorem counts_sound claimed : checked claimed -> holds claimed.
Proof.
  destruct claimed as [| | | |s d epsilon counts p significance cl|]; try contradiction.
  intros (proper & signs & range & judged & (best & explained & high) & proved). split; [split; [|now exists best]|].
  - intros q [from_state possible]. pose proof (source_distributions _ _ _ _ _ proper from_state) as distributions.
    destruct proved as [[-> _]|[_ (weights & divisor & is_fair & strong & _)]]; [now apply log_ratio_pos|].
    eapply Rle_trans; [exact strong|apply evidence_le_log_ratio; auto].
  - unfold check_counts_verdict in judged.
    destruct (answer cl) eqn:said; try (skip judged; now apply check_bracket_only_sound in judged).
    + (* Entangled *)
      apply require_ok in judged. compared judged. split; [assumption|].
      destruct proved as [|[fits _]]; [lra|exact fits].
    + (* Consistent *)
      skip judged. required judged as fixed. apply require_ok in judged. split; [now destruct (chances d)|].
      exact (region_sound _ _ _ _ _ _ _ _ (proj1 range) judged explained high).
Qed.

(** ** The p-value *)

Section PValues.
  Variable accepted : statement -> Prop.
  Hypothesis only_checked : forall s d epsilon counts p significance cl,
    accepted (Counts s d epsilon counts p significance cl) -> checked (Counts s d epsilon counts p significance cl).

  Lemma certified_won s d epsilon counts alpha : certified accepted s d epsilon counts alpha ->
    proper_design (dimensions s) d /\ (alpha < 1 -> exists g, won s d epsilon counts g alpha).
  Proof.
    intros (imprecision & p & significance & cl & (proper & _ & _ & _ & _ & proved)%only_checked & wider & small).
    split; [assumption|]. intros useful. destruct proved as [|[_ winning]]; [lra|].
    exists (lower cl). eapply won_weaken; eassumption.
  Qed.

  (** A design that is not proper has no certificate at all. *)
  Theorem counts_p_values : p_values_hold accepted.
  Proof.
    intros s d epsilon q shots alpha lucky from_state sizes alpha_pos has_certificate.
    destruct (filter lucky (runs q shots)) as [|first others] eqn:chosen; [assumption|].
    assert (In first (runs q shots) /\ lucky first = true) as [first_listed first_lucky].
    { apply filter_In. rewrite chosen. now left. }
    destruct (certified_won _ _ _ _ _ (has_certificate first first_listed first_lucky)) as [proper _].
    rewrite <- chosen. apply (bets_sound s d epsilon); try assumption.
    intros r listed is_lucky. now apply certified_won, has_certificate.
  Qed.

  Theorem counts_p_values_at_any_time : p_values_hold_at_any_time accepted.
  Proof.
    intros s d epsilon next n alpha lucky drawn from_state alpha_pos has_certificate.
    destruct (classic (proper_design (dimensions s) d)) as [proper|improper].
    - apply (bets_sound_at_any_time s d epsilon); try assumption.
      intros history is_lucky. now apply certified_won, has_certificate.
    - rewrite never_lucky; [assumption|]. intros history. apply not_true_is_false.
      now intros [proper _]%has_certificate%certified_won.
  Qed.
End PValues.
