(** Lemma 6: `bound`. *)

From Certsep Require Export Witnesses Mixtures Claims.

(** The maximum of A, or of any observable within the radius of it, is from [low] to [high]. *)
Definition check_maximum (c : context) (proof : json) (A : xmatrix) (low high : Q) : result unit :=
  sigma <- separable_state_of c (field proof "mixture") ;;
  require (qle low (xmean (dims_of c) A sigma - radius c)) "the mixture does not attain its end of the bracket" ;;
  b <- proved_bound c A (field proof "witness") ;;
  require (qle (b + radius c) high) "the bound is outside the bracket".

Definition check_bound (c : context) (problem stated proof : json) : result (table * bool * claim) :=
  fields problem "the problem" (problem_keys ++ ["matrix"; "sense"]) [] ;;
  fields proof "the proof" ["mixture"; "witness"] [] ;;
  fields (field proof "witness") "the witness" ["bound"; "proofs"] [] ;;
  let maximum := is (field problem "sense") "max" in
  require (maximum || is (field problem "sense") "min") "the problem has an unknown sense" ;;
  '(t, observable) <- read_hermitian (field problem "matrix") "the observable" (dims_of c) ;;
  cl <- read_claim stated [bracketed] [] ;;
  check_bracket_only cl ;;
  (if maximum then check_maximum c proof observable (lower cl) (upper cl)
   else check_maximum c proof (xgap 0 observable) (- upper cl) (- lower cl)) ;;
  Ok (t, maximum, cl).

Lemma maximum_sound c proof A low high u : well_formed c -> hermitian (dims_of c) (values A) ->
  check_maximum c proof A low high = Ok u ->
  (forall sigma, separable (parties c) sigma -> mean (dims_of c) (values A) sigma + radius c <= high) /\
  exists sigma, separable (parties c) sigma /\ low <= mean (dims_of c) (values A) sigma - radius c.
Proof.
  intros formed HA H. step H as attaining inside%(separable_state_sound _ _ _ formed). required H as attained.
  step H as b proved. apply require_ok in H. compared attained. compared H. split; [|now eauto].
  intros sigma below%(proved_bound_sound _ _ _ _ formed HA proved). lra.
Qed.

(** A separable state has a norm of at most 1. *)
Lemma observable_moves s A A' sigma : separable s sigma ->
  Rabs (mean (dimensions s) A sigma - mean (dimensions s) A' sigma) <= distance (dimensions s) A A'.
Proof.
  intros [normal inside]. rewrite !(mean_sym _ _ sigma).
  eapply Rle_trans; [eapply mean_moves, cone_hermitian, inside|].
  apply cone_norm in inside. rewrite normal in inside. simpl in inside.
  pose proof (distance_pos (dimensions s) A A'). nra.
Qed.

Theorem bound_sound c problem stated proof t maximum cl : well_formed c ->
  check_bound c problem stated proof = Ok (t, maximum, cl) ->
  bound_holds (parties c) (matrix_of (dims_of c) t) (radius c) maximum cl.
Proof.
  intros formed H. do 4 skip H. step H as [t' observable] [read HO]%read_hermitian_ok. step H as cl' _.
  step H as [] bracket%check_bracket_only_sound. step H as [] extreme. injection H as -> sense ->.
  rewrite sense in extreme. rewrite read. do 2 (split; [assumption|]). split; [apply formed|]. intros A _ near.
  pose proof (observable_moves (parties c) (values observable) A) as moves.
  assert (negated : forall X, mean (dims_of c) (values (xgap 0 observable)) X = - mean (dims_of c) (values observable) X).
  { intros X. rewrite values_gap, Q2R_0. unfold gap. rewrite mean_blend_l. ring. }
  destruct maximum; apply maximum_sound in extreme as (bounded & best & best_inside & attained);
    try (rewrite values_gap; apply hermitian_gap); try assumption; split.
  - intros sigma inside. specialize (moves _ inside). apply bounded in inside. unfold dims_of in *. split_Rabs; lra.
  - exists best. split; [assumption|]. specialize (moves _ best_inside). unfold dims_of in *. split_Rabs; lra.
  - intros sigma inside. specialize (moves _ inside). apply bounded in inside.
    rewrite negated, Q2R_opp in inside. unfold dims_of in *. split_Rabs; lra.
  - exists best. split; [assumption|]. specialize (moves _ best_inside).
    rewrite negated, Q2R_opp in attained. unfold dims_of in *. split_Rabs; lra.
Qed.
