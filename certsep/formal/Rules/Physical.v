(** Lemma 9: the state that comes with a witness, so that data which no state fits do not pass for entangled. *)

From Certsep Require Export Witnesses Mixtures.

Definition slack : Q := 1 # 100000000.

(** How far the state may miss the input. *)
Definition allowed_miss (margin : Q) : Q := if qlt 0 margin then qmin slack (margin * (1 # 1000)) else slack.

Lemma allowed_miss_sound (margin : Q) :
  0 < allowed_miss margin <= allowance /\ (0 < margin -> allowed_miss margin < margin).
Proof.
  assert (Q2R slack = allowance /\ 0 < allowance) as [same small] by (unfold slack, allowance; rewrite Q2R_make; lra).
  unfold allowed_miss. destruct (qlt 0 margin) eqn:sign.
  - compared sign. rewrite Q2R_qmin, Q2R_mult, Q2R_make, same. unfold Rmin. destruct (Rle_dec _ _); lra.
  - apply qlt_false in sign. rewrite Q2R_0 in sign. lra.
Qed.

(** The keys of a proof that come together, or not at all. *)
Definition separation_keys (proof : json) : list string :=
  if has proof "witness" then ["witness"; "physical"]%keys else [].

(** The witness of `decide` or `threshold`: an operator A, of norm at most 1, and its proved bound. *)
Definition check_separation (c : context) (proof : json) (rho : xmatrix) (margin : Q) : result (xmatrix * Q) :=
  let witness := field proof "witness" in
  fields witness "the witness" ["operator"; "bound"; "proofs"] [] ;;
  '(_, A) <- read_with_trace (field witness "operator") "the witness" (dims_of c) 0 ;;
  tau <- physical_state_of c (field proof "physical") ;;
  require (within (dims_of c) rho tau (radius c + allowed_miss margin)) "the physical state is too far away" ;;
  require (qle (squared_norm (dims_of c) A) 1) "the witness's norm exceeds 1" ;;
  b <- proved_bound c A witness ;;
  Ok (A, b).

Theorem separation_sound c proof rho margin A b : well_formed c -> check_separation c proof rho margin = Ok (A, b) ->
  (forall sigma, separable (parties c) sigma -> mean (dims_of c) (values A) sigma <= b) /\
  (forall X Y, mean (dims_of c) (values A) X - mean (dims_of c) (values A) Y <= distance (dims_of c) X Y) /\
  exists tau, state (dims_of c) tau /\ distance (dims_of c) (values rho) tau <= radius c + allowed_miss margin.
Proof.
  intros formed H. unfold check_separation in H. skip H. step H as [t operator] (_ & HA & _)%read_with_trace_ok.
  step H as tau [normal inside]%(physical_state_sound _ _ _ formed). required H as near%within_sound.
  required H as small. step H as bound proved. injection H as -> ->. repeat split.
  - now apply (proved_bound_sound c A (field proof "witness")).
  - intros X Y. compared small.
    assert (norm (dims_of c) (values A) <= 1) by (apply sqrt_le_square; lra).
    pose proof (mean_moves _ _ X Y HA) as moves. pose proof (distance_pos (dims_of c) X Y).
    revert moves. split_Rabs; nra.
  - exists (values tau). rewrite <- Q2R_plus. eauto using cone_state.
Qed.
