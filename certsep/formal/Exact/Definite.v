(** The test that every matrix of a pencil is positive definite. It holds exactly when every vertex is.

    It is first tried with rounded numbers that fit a machine word, and a margin that covers the rounding. A long
    pencil is brought near the identity before that, so that the cone rule (Lemma 13) settles most of its vertices.
    Only if this fails are the vertices eliminated exactly. *)

From Certsep Require Export Vertices.
From Certsep Require Import Cone Congruence.

(** Sums of products of two numbers of this size still fit a machine word. *)
Definition precision : Z := 2 ^ 26.

(** With fewer edges, eliminating every vertex is as quick as changing the basis. *)
Definition fewest_cone_edges : nat := 8.

(** What rounding may cost: for the pencil, 2n for each of its matrices, and for the elimination, 2n^2. *)
Definition margin (n edges : nat) : Z := let n := Z.of_nat n in 2 * n * (1 + Z.of_nat edges + n) + 1.

Definition roughly_definite (n : nat) (centre : hmatrix) (edges : list hmatrix) : bool :=
  let largest := largest_diagonal centre in
  let rounded M := hdiv largest (hscale precision M) in
  let lowered := hadd (rounded centre) (hscalar n (- margin n (length edges))) in
  outside_cone n (nearly_definite n) lowered (map rounded edges).

Definition definite_in_basis (n : nat) (basis : triangular) (centre : hmatrix) (edges : list hmatrix) : bool :=
  invertible n basis && roughly_definite n (congruent basis centre) (map (congruent basis) edges).

Definition all_definite (n : nat) (centre : hmatrix) (edges : list hmatrix) : bool :=
  (if (fewest_cone_edges <=? length edges)%nat then definite_in_basis n (nearly_orthonormal n centre) centre edges
   else (3 <=? n)%nat && roughly_definite n centre edges)
  || at_vertices (definite n None) centre edges.

Lemma weighted_error {T} s (l : list T) f g (a b error : R) :
  in_cube s -> 0 <= error -> (forall t, Rabs (a * f t - b * g t) <= error) ->
  b * weighted s l g - INR (length l) * error <= a * weighted s l f.
Proof.
  intros cube error_pos near. revert l. induction cube as [|x s small _ IH]; intros l.
  - unfold weighted. pose proof (pos_INR (length l)). simpl. nra.
  - destruct l as [|t l]; [rewrite !weighted_nil; simpl; lra|].
    cbn [length]. rewrite !weighted_cons, S_INR. specialize (IH l). specialize (near t).
    enough (- error <= x * (a * f t - b * g t)) by lra.
    revert near. generalize (a * f t - b * g t). clear - small. intros. split_Rabs; nra.
Qed.

Lemma roughly_definite_sound n centre edges : roughly_definite n centre edges = true -> pencil_exceeds n 0 centre edges.
Proof.
  unfold roughly_definite. set (q := largest_diagonal centre).
  assert (q_pos : (0 < q)%Z) by (subst q; unfold largest_diagonal; induction centre; cbn [fold_right]; lia).
  assert (precision_pos : 0 < IZR precision) by now apply IZR_lt. pose proof (IZR_lt _ _ q_pos) as q_real.
  intros (least & high & above)%(outside_cone_sound n (- 2 * INR n ^ 2 - 1)).
  2: { pose proof (pow2_ge_0 (INR n)). lra. }
  2: { intros M passed. exists (- 2 * INR n ^ 2). split; [lra|]. intros v <-. now apply nearly_definite_sound. }
  exists (IZR q * (least + 2 * INR n ^ 2 + 1) / IZR precision). split; [apply Rdiv_lt_0_compat; nra|].
  intros s v cube size. specialize (above s v cube size). subst n. unfold pencil_form, margin in *.
  rewrite hform_add, hform_scalar, weighted_map, opp_IZR, plus_IZR, !mult_IZR, !plus_IZR, <- !INR_IZR_INZ in above.
  apply (Rmult_le_compat_l (IZR q)) in above; [|lra].
  assert (rounding : forall M, Rabs (IZR precision * hform M v - IZR q * hform (hdiv q (hscale precision M)) v)
                               <= 2 * IZR q * INR (length v) * length2 v).
  { intros M. rewrite <- hform_scale. now apply hdiv_error. }
  pose proof (weighted_error s edges _ _ _ _ _ cube (Rle_trans _ _ _ (Rabs_pos _) (rounding [])) rounding) as at_edges.
  specialize (rounding centre). apply (Rmult_le_reg_l _ _ _ precision_pos).
  replace (IZR precision * (_ / _ * _)) with (IZR q * (least + 2 * INR (length v) ^ 2 + 1) * length2 v) by (field; lra).
  split_Rabs; lra.
Qed.

Theorem all_definite_sound n centre edges : all_definite n centre edges = true -> pencil_exceeds n 0 centre edges.
Proof.
  intros [rough|exact]%orb_prop; [|revert exact; apply at_vertices_sound, definite_sound].
  destruct (fewest_cone_edges <=? _)%nat; apply andb_prop in rough as [condition rough%roughly_definite_sound].
  - exact (congruent_exceeds _ _ _ _ condition rough).
  - assumption.
Qed.

Corollary all_semidefinite n centre edges s v :
  all_definite n centre edges = true -> in_cube s -> length v = n -> 0 <= pencil_form centre edges s v.
Proof.
  intros (least & least_pos & above)%all_definite_sound cube size.
  specialize (above s v cube size). pose proof (length2_pos v). nra.
Qed.
