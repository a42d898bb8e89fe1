(** Lemma 22: a bound on the fidelity of one vector with the vectors of Schmidt rank k. *)

From Certsep Require Export Rank.

(** Psi Psi†, for the m x n matrix Psi of a vector's entries. *)
Definition marginal (n : nat) (psi : xvector) : xmatrix :=
  fun i j => xsum (seq 0 n) (fun p => xmul (psi (i ++ [p])) (xconj (psi (j ++ [p])))).

Definition fidelity_rule : rank_rule := fun k m n W j =>
  fields j "a fidelity proof" ["kind"; "vector"; "level"; "excess"; "rest"; "factor"] [] ;;
  entries <- read_vector (field j "vector") "the vector" (m * n) ;;
  t <- number (field j "level") "the level" ;;
  E <- read_rows (field j "excess") "a factor" m ;;
  G <- read_rows (field j "rest") "a factor" m ;;
  F <- read_rows (field j "factor") "a factor" (m * n) ;;
  let psi := remember [m; n] (fun i => nth (position [m; n] i) entries xzero) in
  let excess := gram [m] E in
  require (dominant [m] (xblend 1 (xgap t (marginal n psi)) 1 (xblend 1 excess (-1) (gram [m] G))))
    "the Schmidt coefficients of a fidelity proof are not bounded" ;;
  let fidelity := (of_nat k * t + xre (xtrace [m] excess))%Q in
  require (dominant [m; n] (xblend 1 (xblend 1 W (-1) (xgap fidelity (gram [m; n] [entries]))) (-1) (squared [m; n] F)))
    "the residual of a fidelity proof is not diagonally dominant".

Definition check_fidelity : bound_rule := for_schmidt fidelity_rule.

Local Open Scope C_scope.

(** A ket, as a vector of one party. *)
Definition alone (u : nat -> C) : vector := fun i => u (nth 0 i 0%nat).

Lemma norm2_alone m u : norm2 [m] (alone u) = length2 m u.
Proof. apply RtoC_inj. unfold norm2, length2. now rewrite <- !sum_real, sum_basis_one. Qed.

Lemma form_outer_alone m v u : form [m] (outer v v) (alone u) = abs2 (overlap m u (fun a => v [a])).
Proof. now rewrite form_outer, sum_basis_one. Qed.

Lemma form_marginal m n psi u :
  form [m] (values (marginal n psi)) (alone u) = length2 n (fun p => overlap m u (fun a => value (psi [a; p]))).
Proof.
  set (column p i := value (psi (i ++ [p]))).
  rewrite (form_ext _ _ (fun i j => sum (seq 0 n) (fun p => outer (column p) (column p) i j)) _ (alone u)).
  - rewrite form_sum. apply rsum_ext. intros p _. apply (form_outer_alone m (column p)).
  - intros i j _ _. unfold values, marginal. rewrite value_sum. apply sum_ext. intros. now autorewrite with exact.
  - reflexivity.
Qed.

(** tr(P X) <= tr X, for the projector P on an orthonormal family. *)
Lemma forms_below_trace m k e X : orthonormal m k e -> cone [m] (fun _ => True) X ->
  rsum (seq 0 k) (fun r => form [m] X (alone (e r))) <= Re (trace [m] X).
Proof.
  intros normal. revert X. apply cone_induction.
  - intros X Y known same. rewrite <- (trace_ext _ X Y same).
    erewrite rsum_ext; [exact known|]. intros. symmetry. now apply form_ext.
  - unfold trace. rewrite sum_zero, (rsum_ext _ _ (fun _ => 0%R)), rsum_const; [simpl; lra| |easy].
    intros. apply (form_sum [m] [] (fun _ : unit => identity)).
  - intros w v X w_pos _ rest. erewrite rsum_ext by (intros; now rewrite form_blend, form_outer_alone).
    rewrite rsum_add, <- !rsum_mul_l, trace_blend, Re_add, !Re_scale.
    assert (Re (trace [m] (outer v v)) = length2 m (fun a => v [a])) as ->.
    { unfold trace. rewrite sum_basis_one, Re_sum. apply rsum_ext. intros. unfold outer. now rewrite <- abs2_conj. }
    pose proof (bessel m k e normal (fun a => v [a])) as below. unfold length2 at 1 in below. nra.
Qed.

(** |<psi|x>|^2 <= <x|x> tr(P Psi Psi†) *)
Lemma overlap_bound m n k e y (psi : xvector) : orthonormal m k e ->
  let v i := value (psi i) in
  form [m; n] (outer v v) (products k e y) <=
  norm2 [m; n] (products k e y) * rsum (seq 0 k) (fun r => form [m] (values (marginal n psi)) (alone (e r))).
Proof.
  intros normal v. rewrite form_outer, norm2_products by assumption.
  erewrite (rsum_ext _ (fun r => form _ _ _)) by (intros; apply form_marginal).
  pose proof (complex_cauchy_schwarz (list_prod (seq 0 k) (seq 0 n))
                (fun '(r, p) => y r p) (fun '(r, p) => overlap m (e r) (fun a => v [a; p]))) as bound.
  rewrite sum_pairs, !rsum_pairs in bound. eapply Rle_trans; [right; apply (f_equal abs2)|exact bound].
  rewrite sum_basis_two, sum_swap, (sum_swap (seq 0 k)). apply sum_ext. intros p _.
  unfold products. cbn [nth]. erewrite sum_ext by (intros; now rewrite sum_conj, sum_mul_r).
  rewrite sum_swap. apply sum_ext. intros r _. unfold overlap. rewrite sum_mul_l. apply sum_ext. intros. complex_ring.
Qed.

Lemma fidelity_rule_sound : sound_rank_rule fidelity_rule.
Proof.
  intros k m n W j room _ _ H. unfold fidelity_rule in H.
  skip H. step H as entries _. step H as t _. step H as E _. step H as G _. step H as F _.
  rewrite remember_eq in H. set (psi := fun i => nth (position [m; n] i) entries xzero) in H.
  required H as coefficients%dominant_sound. apply require_ok, dominant_sound in H.
  apply block_positive_orthonormal. intros l e y _ full normal. rewrite full in * by lia. set (v := products k e y).
  assert (fidelity : rsum (seq 0 k) (fun r => form [m] (values (marginal n psi)) (alone (e r)))
                     <= INR k * t + Re (trace [m] (values (gram [m] E)))).
  { apply Rle_trans with (rsum (seq 0 k) (fun r => t + form [m] (values (gram [m] E)) (alone (e r)))%R).
    - apply rsum_le. intros r inside%in_seq. specialize (coefficients (alone (e r))).
      autorewrite with exact in coefficients.
      rewrite form_blend, form_gap, form_blend, norm2_alone, (length2_member m k) in coefficients
        by (assumption || lia).
      pose proof (gram_semidefinite [m] G (alone (e r))). lra.
    - rewrite rsum_add, rsum_const, seq_length. now apply Rplus_le_compat_l, forms_below_trace, gram_cone. }
  specialize (H v). autorewrite with exact in H.
  rewrite 2 form_blend, form_gap, (values_gram _ [entries]), form_sum in H. cbn [rsum] in H.
  pose proof (overlap_bound m n k e y psi normal) as bound.
  change (fun i => value (psi i)) with (vector_of [m; n] entries) in bound. cbv zeta in bound. fold v in bound.
  change (fun i j => outer ?u ?u i j) with (outer u u) in H.
  pose proof (squared_semidefinite [m; n] F v). pose proof (norm2_pos [m; n] v). nra.
Qed.

Theorem fidelity_sound : sound_rule check_fidelity.
Proof. apply for_schmidt_sound, fidelity_rule_sound. Qed.
