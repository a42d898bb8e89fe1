(** `counts`: the bracket and the verdicts (Lemma 17), and the p-value (Lemmas 18 and 19). *)

From Certsep Require Export Physical Claims.
From Certsep Require Import Bets Tails.

Definition least_p_value : Q := 1 # Z.to_pos (ten ^ 300).

(** The p-value and the significance. *)
Definition read_significance (stated : json) : result (Q * Q) :=
  p <- number (field stated "p_value") "p_value" ;;
  significance <- number (field stated "significance") "significance" ;;
  require (qlt 0 significance && qlt significance 1) "the significance must be between 0 and 1" ;;
  require (qle least_p_value p && qle p 1) "p_value must be from 1e-300 to 1" ;;
  Ok (p, significance).

Definition check_counts_verdict (K : nat) (p significance : Q) (cl : claim) : result unit :=
  match answer cl with
  | Entangled => require (qle p significance) "entangled means p_value <= significance"
  | other =>
      require (qlt significance p) "entangled means p_value <= significance" ;;
      match other with
      | Consistent => require (in_region K significance (upper cl)) "upper is outside the confidence region"
      | _ => check_bracket_only cl
      end
  end.

(** No separable source's G is below [low]. With a witness, some state is in the confidence region. *)
Definition check_evidence (c : context) (d : design) (counts : list (list Z)) (proof : json) (significance low : Q)
    : result unit :=
  if has proof "witness" then
    let witness := field proof "witness" in
    fields witness "the witness" ["operator"; "divisor"; weights_key d; "bound"; "proofs"] [] ;;
    tau <- physical_state_of c (field proof "physical") ;;
    g <- check_fit (dims_of c) d counts tau proof "physical_shifted" ;;
    require (in_region (freedom counts) significance g) "the physical state is outside the confidence region" ;;
    weights <- read_weights (dims_of c) d counts witness ;;
    check_weights c d counts weights witness low
  else require (qeq low 0) "without a witness, lower must be 0".

(** Give the design, the counts by sample, the p-value, the significance and the claim. *)
Definition check_counts (c : context) (problem stated proof : json)
    : result (design * list (list Z) * Q * Q * claim) :=
  require (2 <=? version c)%nat "counts need version 2" ;;
  fields problem "the problem" (problem_keys ++ ["statistics"; "imprecision"; "settings"]) ["target"] ;;
  fields proof "the proof" (["mixture"] ++ separation_keys proof)
    (["mixture_shifted"] ++ if has proof "witness" then ["physical_shifted"] else []) ;;
  '(d, counts) <- read_design c problem ;;
  cl <- read_claim stated [plain "entangled" Entangled; plain "consistent" Consistent] ["p_value"; "significance"] ;;
  require (qle 0 (lower cl)) "lower is negative" ;;
  '(p, significance) <- read_significance stated ;;
  check_p_value d (freedom counts) (lower cl) p ;;
  check_counts_verdict (freedom counts) p significance cl ;;
  sigma <- separable_state_of c (field proof "mixture") ;;
  g <- check_fit (dims_of c) d counts sigma proof "mixture_shifted" ;;
  require (qle g (upper cl)) "the mixture's G exceeds upper" ;;
  check_evidence c d counts proof significance (lower cl) ;;
  Ok (d, counts, p, significance, cl).

Lemma read_significance_ok stated p significance :
  read_significance stated = Ok (p, significance) -> 0 < p /\ 0 < significance < 1.
Proof.
  intros H. step H as p' _. step H as significance' _.
  required H as [positive small]%andb_prop. required H as [large _]%andb_prop. injection H as -> ->.
  compared positive. compared small. compared large. split; [|lra].
  eapply Rlt_le_trans, large. apply Rdiv_lt_0_compat; [exact Rlt_0_1|apply positive_pos].
Qed.

Lemma same_freedom counts q : can_give counts q -> freedom counts = freedom q.
Proof.
  intros possible. unfold freedom. rewrite (Forall2_length _ _ _ possible). f_equal.
  induction possible as [|ns xs counts q lengths%Forall2_length _ IH]; [reflexivity|].
  cbn [concat]. now rewrite !app_length, lengths, IH.
Qed.

Section Soundness.
  Variable c : context.
  Hypothesis formed : well_formed c.
  Notation s := (parties c).

  Definition explains (d : design) (counts : list (list Z)) (states : matrix -> Prop) (q : list (list R)) : Prop :=
    source s d states q /\ can_give counts q.

  (** A source from one of these states is in the confidence region. *)
  Definition some_fit (d : design) (counts : list (list Z)) (significance : R) (states : matrix -> Prop) : Prop :=
    exists q, explains d counts states q /\ significance < tail (freedom counts) (log_ratio counts q).

  Lemma region_sound d counts (significance g : Q) states q :
    0 < significance -> in_region (freedom counts) significance g = true ->
    explains d counts states q -> log_ratio counts q <= g -> some_fit d counts significance states.
  Proof.
    intros positive inside%(in_region_sound _ _ _ positive) explained below.
    exists q. split; [assumption|]. now eapply Rlt_le_trans, tail_decreasing, below.
  Qed.

  Lemma evidence_sound d counts proof (significance low : Q) u :
    proper_design (dims_of c) d -> proper_counts counts -> 0 < significance ->
    check_evidence c d counts proof significance low = Ok u -> 0 < low ->
    some_fit d counts significance (state (dims_of c)) /\
    forall q, explains d counts (separable s) q -> won (dims_of c) d counts q low.
  Proof.
    unfold check_evidence. intros proper signs positive H low_pos.
    destruct (has proof "witness"); [|apply require_ok in H; compared H; lra].
    skip H. step H as tau [normal inside]%(physical_state_sound _ _ _ formed). step H as g fitted.
    required H as region. step H as weights chosen%read_weights_permitted. split.
    - apply (fit_sound s _ _ _ _ _ _ (state (dims_of c))) in fitted as (q & explained & below); eauto using cone_state.
      eapply region_sound; eassumption.
    - intros q [from_state possible].
      destruct (weights_sound _ _ _ _ _ _ _ q formed proper signs H from_state possible) as (divisor & fair_and_strong).
      now exists (reals weights), divisor.
  Qed.

  (** All that the two theorems take from a check. *)
  Lemma check_counts_ok problem stated proof d counts p significance cl :
    check_counts c problem stated proof = Ok (d, counts, p, significance, cl) ->
    proper_counts counts /\ 0 < significance < 1 /\
    check_counts_verdict (freedom counts) p significance cl = Ok tt /\
    (exists q, explains d counts (separable s) q /\ log_ratio counts q <= upper cl) /\
    (p < 1 -> 0 < lower cl /\ earned d (freedom counts) (lower cl) <= p) /\
    (0 < lower cl -> some_fit d counts significance (state (dims_of c)) /\
                     forall q, explains d counts (separable s) q -> won (dims_of c) d counts q (lower cl)).
  Proof.
    intros H. do 3 skip H. step H as [d' counts'] [proper signs]%read_design_ok. step H as cl' _. skip H.
    step H as [p' significance'] [p_pos range]%read_significance_ok. step H as [] paid. step H as [] judged.
    step H as sigma inside%(separable_state_sound _ _ _ formed). step H as g fitted. required H as high. compared high.
    step H as [] shown. injection H as -> -> -> -> ->. do 3 (split; [assumption|]). split; [|split].
    - destruct (fit_sound s _ _ _ _ _ _ _ proper signs inside fitted) as (q & explained & below).
      exists q. split; [assumption|lra].
    - intros small. now apply (check_p_value_sound _ _ _ _ _ paid).
    - now apply (evidence_sound _ _ _ _ _ _ proper signs (proj1 range) shown).
  Qed.
End Soundness.

Theorem counts_sound c problem stated proof d counts p significance cl : well_formed c ->
  check_counts c problem stated proof = Ok (d, counts, p, significance, cl) ->
  counts_holds (parties c) d counts p significance cl.
Proof.
  intros formed (signs & range & judged & (best & explained & high) & paid & shown)%(check_counts_ok c formed).
  split; [split; [|now exists best]|].
  - intros q separable_source. pose proof separable_source as [distributions%source_distributions possible].
    destruct (Rlt_or_le 0 (lower cl)) as [[_ winning]%shown|none].
    + destruct (winning q separable_source) as (weights & divisor & _ & is_fair & strong).
      eapply Rle_trans; [exact strong|now apply evidence_le_log_ratio].
    + eapply Rle_trans; [exact none|now apply log_ratio_pos].
  - unfold check_counts_verdict in judged.
    destruct (answer cl) eqn:said; try (skip judged; now apply check_bracket_only_sound in judged).
    + (* Entangled *)
      apply require_ok in judged. compared judged. split; [assumption|]. apply shown, paid. lra.
    + (* Consistent *)
      skip judged. apply require_ok in judged. exact (region_sound c _ _ _ _ _ _ (proj1 range) judged explained high).
Qed.

Theorem counts_p_values : p_values_hold (fun claimed => exists c problem stated proof d counts p significance cl,
  well_formed c /\ check_counts c problem stated proof = Ok (d, counts, p, significance, cl) /\
  claimed = Counts (parties c) d counts p significance cl).
Proof.
  intros s d q shots alpha lucky separable_source lengths alpha_pos certified.
  pose proof (source_distributions _ _ _ _ separable_source) as distributions.
  destruct (Rle_or_lt 1 alpha) as [large|small]; [eapply Rle_trans, large; now apply chance_total|].
  apply (bets_sound (dimensions s) d); try assumption. intros r listed is_lucky possible.
  destruct (certified r listed is_lucky) as (p & significance & cl & accepted & p_small).
  destruct accepted as (c & problem & stated & proof & ? & ? & ? & ? & ? & formed & H & [= -> <- <- <- <- <-]).
  apply (check_counts_ok c formed) in H as (_ & _ & _ & _ & paid & shown).
  destruct paid as [[_ winning]%shown enough]; [lra|].
  exists (lower cl). split; [now apply winning|]. rewrite <- (same_freedom _ _ possible). lra.
Qed.
