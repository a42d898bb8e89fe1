(** Lemma 7: `threshold`. *)

From Certsep Require Export Physical Claims.

Definition xwhite (dims : list nat) : xmatrix :=
  let weight := (/ of_nat (size dims))%Q in fun i j => xscale weight (xidentity i j).

Lemma values_white dims : values (xwhite dims) = white dims.
Proof.
  extensionality i. extensionality j. unfold values, xwhite, white. rewrite length_basis. now autorewrite with exact.
Qed.

Definition xmixed (V : Q) (X N : xmatrix) : xmatrix := xblend V X (1 - V) N.

Lemma values_mixed V X N : values (xmixed V X N) = mixed V (values X) (values N).
Proof. unfold xmixed. now autorewrite with exact. Qed.

(** The noise, once it is shown to be separable. *)
Definition check_noise (c : context) (problem proof : json) : result (option table * xmatrix) :=
  if has problem "noise" then
    '(t, N) <- read_with_trace (field problem "noise") "the noise" (dims_of c) 1 ;;
    m <- read_mixture c (field proof "noise") ;;
    require (covers c m N 0) "the noise is not shown separable" ;;
    Ok (Some t, N)
  else Ok (None, xwhite (dims_of c)).

Definition check_above (c : context) (proof : json) (rho N : xmatrix) (high : Q) : result unit :=
  if has proof "witness" then
    '(A, b) <- check_separation c proof rho 0 ;;
    require (qlt b (xmean (dims_of c) A (xmixed high rho N) - high * radius c)) "the witness has no gap at upper"
  else require (qeq high 1) "without a witness, upper must be 1".

Definition check_threshold (c : context) (problem stated proof : json) : result (table * option table * claim) :=
  fields problem "the problem" (problem_keys ++ ["matrix"]) ["noise"] ;;
  let noise_keys := if has problem "noise" then ["noise"]%keys else [] in
  fields proof "the proof" (["mixture"] ++ separation_keys proof ++ noise_keys) [] ;;
  '(t, rho) <- read_with_trace (field problem "matrix") "the state" (dims_of c) 1 ;;
  cl <- read_claim stated [bracketed; plain "separable" Separable] [] ;;
  require (qle 0 (lower cl) && qle (upper cl) 1) "the bracket must lie from 0 to 1" ;;
  match answer cl with
  | Separable => require (qeq (lower cl) 1) "separable needs lower = 1"
  | _ => check_bracket_only cl
  end ;;
  '(noise, N) <- check_noise c problem proof ;;
  m <- read_mixture c (field proof "mixture") ;;
  require (covers c m (xmixed (lower cl) rho N) (lower cl * radius c)) "the mixture does not cover rho(lower)" ;;
  check_above c proof rho N (upper cl) ;;
  Ok (t, noise, cl).

Lemma mixed_blend V X N : mixed V X N = blend V X (1 - V) N.
Proof. reflexivity. Qed.

Lemma distance_mixed dims V X Y N : 0 <= V -> distance dims (mixed V X N) (mixed V Y N) <= V * distance dims X Y.
Proof.
  intros V_pos. rewrite !distance_norm, (norm_ext _ _ (blend V (blend 1 X (-1) Y) 0 N)).
  - eapply Rle_trans; [apply norm_blend|]. rewrite Rabs_R0, Rabs_pos_eq; lra.
  - intros i j _ _. unfold mixed, blend. complex_ring.
Qed.

(** More separable noise keeps a state separable. *)
Lemma more_noise s X N (V V' : R) : separable s N -> separable s (mixed V' X N) -> 0 <= V <= V' -> separable s (mixed V X N).
Proof.
  intros [N_normal N_inside] [normal inside] order.
  assert (exists t, 0 <= t <= 1 /\ V = t * V') as (t & t_range & ->).
  { destruct (Req_dec V' 0) as [->|non_zero]; [exists 0; lra|]. exists (V / V').
    assert (V = V / V' * V') by (field; assumption). nra. }
  replace (mixed (t * V') X N) with (blend t (mixed V' X N) (1 - t) N)
    by (extensionality i; extensionality j; unfold mixed, blend; complex_ring).
  split; [rewrite trace_blend, normal, N_normal; complex_ring|apply cone_blend; (assumption || lra)].
Qed.

Section Soundness.
  Variable c : context.
  Hypothesis formed : well_formed c.
  Notation dims := (dims_of c).

  Definition noise_matrix (noise : option table) : matrix :=
    match noise with Some t => matrix_of dims t | None => white dims end.

  Lemma noise_sound problem proof noise N :
    check_noise c problem proof = Ok (noise, N) -> noise_matrix noise = values N /\ separable (parties c) (values N).
  Proof.
    unfold check_noise. destruct (has problem "noise"); intros H.
    - step H as [t N'] (read & HN & normal)%read_with_trace_ok. step H as m read_m. required H as covered.
      injection H as <- ->. rewrite Q2R_1 in normal. repeat split; try assumption.
      eapply covers_sound; try eassumption. rewrite distance_refl, Q2R_0. lra.
    - injection H as <- <-. rewrite values_white. split; [reflexivity|now apply white_separable].
  Qed.

  Lemma above_sound proof rho N (high : Q) u : check_above c proof rho N high = Ok u ->
    separable (parties c) (values N) -> 0 <= high < 1 ->
    (forall X (V : R), distance dims (values rho) X <= radius c -> high < V -> ~ separable (parties c) (mixed V X (values N))) /\
    exists tau, state dims tau /\ distance dims (values rho) tau <= radius c + allowance.
  Proof.
    unfold check_above. intros H N_inside range. destruct (has proof "witness").
    2: { apply require_ok in H. compared H. lra. }
    step H as [A b] (bounded & moves & tau & physical & near)%(separation_sound _ _ _ _ _ _ formed).
    apply require_ok in H. compared H. rewrite values_mixed in H. split.
    - intros X V in_ball beyond inside. apply (more_noise _ _ _ high), bounded in inside; [|assumption|lra].
      specialize (moves (mixed high (values rho) (values N)) (mixed high X (values N))).
      pose proof (distance_mixed dims high (values rho) X (values N)). nra.
    - exists tau. pose proof (allowed_miss_sound 0). split; [assumption|lra].
  Qed.

  Theorem threshold_sound problem stated proof t noise cl : check_threshold c problem stated proof = Ok (t, noise, cl) ->
    threshold_holds (parties c) (matrix_of dims t) (noise_matrix noise) (radius c) cl.
  Proof.
    intros H. do 2 skip H. step H as [t' rho] (read & Hrho & normal)%read_with_trace_ok. rewrite Q2R_1 in normal.
    step H as cl' ordered%read_claim_ok. required H as [low_pos high_small]%andb_prop. compared low_pos. compared high_small.
    step H as [] judged. step H as [noise' N] [read_N N_inside]%noise_sound. step H as m read_m. required H as covered.
    step H as [] above. injection H as -> -> ->. rewrite read, read_N.
    pose proof (radius_pos c formed) as r_pos. pose proof (above_sound _ _ _ _ _ above N_inside) as detected.
    assert (at_lower : forall X, hermitian dims X -> trace dims X = 1 -> distance dims (values rho) X <= radius c ->
                       separable (parties c) (mixed (lower cl) X (values N))).
    { intros X HX X_normal in_ball. destruct (separable_state _ _ N_inside) as (HN & N_normal & _). split.
      - rewrite mixed_blend, trace_blend, N_normal. fold dims. rewrite X_normal. complex_ring.
      - apply (covers_sound _ _ _ _ _ formed read_m covered); [now apply hermitian_blend|].
        rewrite values_mixed, Q2R_mult. eapply Rle_trans; [now apply distance_mixed|nra]. }
    refine (conj low_pos (conj high_small (conj _ (conj _ _)))).
    - apply throughout_ball; try assumption. intros X HX X_normal in_ball V. split; intros range.
      + apply (more_noise _ _ _ _ (lower cl)); auto.
      + apply detected; (assumption || lra).
    - intros below. apply detected. lra.
    - destruct (answer cl); try now apply check_bracket_only_sound in judged.
      apply require_ok in judged. compared judged. apply throughout_ball; try assumption. intros X.
      replace X with (mixed (lower cl) X (values N)) at 4; [apply at_lower|].
      extensionality i. extensionality j. unfold mixed. rewrite judged. complex_ring.
  Qed.
End Soundness.
