(** Lemma 5: `decide`. *)

From Certsep Require Export Physical Claims.

(** No separable state is nearer than [low]. With a witness, some state is near rho. *)
Definition check_lower (c : context) (proof : json) (rho : xmatrix) (low : Q) : result unit :=
  if has proof "witness" then
    '(A, b) <- check_separation c proof rho (low - radius c) ;;
    require (qle low (xmean (dims_of c) A rho - b)) "lower exceeds the witness's gap"
  else require (qeq low 0) "without a witness, lower must be 0".

Definition check_upper (c : context) (proof : json) (rho : xmatrix) (high : Q) : result unit :=
  sigma <- separable_state_of c (field proof "mixture") ;;
  require (within (dims_of c) rho sigma high) "the mixture's distance exceeds upper".

Definition check_verdict (c : context) (proof : json) (rho : xmatrix) (cl : claim) : result unit :=
  match answer cl with
  | Separable =>
      require (qeq (upper cl) 0) "separable needs upper = 0" ;;
      m <- read_mixture c (field proof "mixture") ;;
      require (covers c m rho (radius c)) "the mixture does not cover the state"
  | other =>
      check_upper c proof rho (upper cl) ;;
      match other with
      | Entangled => require (qlt (radius c) (lower cl)) "entangled needs lower > radius"
      | NearSeparable delta => require (qlt (upper cl) (delta + radius c)) "near-separable needs upper < delta + r"
      | _ => check_bracket_only cl
      end
  end.

Definition check_decide (c : context) (problem stated proof : json) : result (table * claim) :=
  fields problem "the problem" (problem_keys ++ ["matrix"]) [] ;;
  fields proof "the proof" (["mixture"] ++ separation_keys proof) [] ;;
  '(t, rho) <- read_with_trace (field problem "matrix") "the state" (dims_of c) 1 ;;
  cl <- read_claim stated
          [plain "entangled" Entangled; plain "separable" Separable; with_delta "near-separable" NearSeparable] [] ;;
  require (qle 0 (lower cl)) "lower is negative" ;;
  check_verdict c proof rho cl ;;
  check_lower c proof rho (lower cl) ;;
  Ok (t, cl).

Section Soundness.
  Variable c : context.
  Hypothesis formed : well_formed c.
  Notation dims := (dims_of c).

  Lemma lower_sound proof rho low u : check_lower c proof rho low = Ok u ->
    (forall sigma, separable (parties c) sigma -> low <= distance dims (values rho) sigma) /\
    (radius c < low -> exists tau, state dims tau /\ distance dims (values rho) tau < low /\
                                   distance dims (values rho) tau <= radius c + allowance).
  Proof.
    unfold check_lower. destruct (has proof "witness"); intros H.
    - step H as [A b] (bounded & moves & tau & physical & near)%(separation_sound _ _ _ _ _ _ formed).
      apply require_ok in H. compared H. split.
      + intros sigma below%bounded. specialize (moves (values rho) sigma). lra.
      + intros beyond. exists tau. pose proof (allowed_miss_sound (low - radius c)) as miss.
        rewrite Q2R_minus in miss. split; [assumption|lra].
    - apply require_ok in H. compared H. pose proof (radius_pos c formed). rewrite H.
      split; [intros; apply distance_pos|lra].
  Qed.

  Lemma upper_sound proof rho high u : check_upper c proof rho high = Ok u ->
    exists sigma, separable (parties c) sigma /\ distance dims (values rho) sigma <= high.
  Proof.
    intros H. step H as sigma inside%(separable_state_sound _ _ _ formed).
    apply require_ok, within_sound in H. eauto.
  Qed.

  Theorem decide_sound problem stated proof t cl :
    check_decide c problem stated proof = Ok (t, cl) -> decide_holds (parties c) (matrix_of dims t) (radius c) cl.
  Proof.
    intros H. do 2 skip H. step H as [t' rho] (read & Hrho & normal)%read_with_trace_ok. rewrite Q2R_1 in normal.
    step H as cl' _. skip H. step H as [] judged. step H as [] [far physical]%lower_sound. injection H as -> ->.
    rewrite read. unfold decide_holds, least_within, check_verdict in *. fold dims.
    pose proof (radius_pos c formed) as r_pos. destruct (answer cl) eqn:said.
    (* Every verdict but `separable` has a mixture within [upper]. *)
    all: try (step judged as [] (sigma & inside & near)%upper_sound; (split; [now eauto|])).
    all: try now apply check_bracket_only_sound in judged.
    - (* Entangled *)
      apply require_ok in judged. compared judged. destruct (physical judged) as (tau & is_state & nearer & close).
      assert (outside : forall X, distance dims (values rho) X < lower cl -> ~ separable (parties c) X).
      { intros X too_near beyond%far. lra. }
      split; [|exists tau; auto].
      apply throughout_ball; try assumption. intros X _ _ in_ball. apply outside. lra.
    - (* Separable *)
      required judged as zero. compared zero. step judged as m read_m. apply require_ok in judged.
      assert (all : throughout dims (values rho) (radius c) (separable (parties c))).
      { apply throughout_ball; try assumption. intros X HX X_normal in_ball.
        split; [assumption|]. eapply covers_sound; eassumption. }
      split; [split|]; try assumption. exists (values rho). rewrite distance_refl. split; [exact (proj1 all)|lra].
    - (* NearSeparable *)
      apply require_ok in judged. compared judged. exists sigma. split; [assumption|lra].
  Qed.
End Soundness.
