(** Convex sets of matrices, and the balls that lie inside them. Lemmas 26 and 27 are put in these terms. *)

From Certsep Require Export Matrices.

Definition multiple (t : R) (X : matrix) : matrix := fun i j => (t * X i j)%C.

Definition convex (K : matrix -> Prop) : Prop :=
  forall t X Y, 0 <= t <= 1 -> K X -> K Y -> K (blend (1 - t) X t Y).

(** Every Hermitian matrix within r of X is in K. *)
Definition ball_inside (dims : list nat) (K : matrix -> Prop) (X : matrix) (r : R) : Prop :=
  forall Y, hermitian dims Y -> distance dims X Y <= r -> K Y.

Lemma multiple_blend t X : multiple t X = blend t X 0 X.
Proof. extensionality i. extensionality j. unfold multiple, blend. ring. Qed.

Lemma multiple_inverse t X : 0 < t -> multiple t (multiple (/ t) X) = X.
Proof. intros t_pos. extensionality i. extensionality j. unfold multiple. complex_ring; lra. Qed.

Section Convexity.
  Variable dims : list nat.

  Lemma hermitian_multiple t X : hermitian dims X -> hermitian dims (multiple t X).
  Proof. intros HX. rewrite multiple_blend. now apply hermitian_blend. Qed.

  Lemma distance_multiple t X Y : 0 <= t -> distance dims (multiple t X) (multiple t Y) <= t * distance dims X Y.
  Proof.
    intros t_pos. rewrite !distance_norm, (norm_ext _ _ (blend t (blend 1 X (-1) Y) 0 X)).
    - eapply Rle_trans; [apply norm_blend|]. rewrite Rabs_R0, Rabs_pos_eq; lra.
    - intros i j _ _. unfold blend, multiple. ring.
  Qed.

  (** |tr X - tr Y| <= D |X - Y| *)
  Lemma trace_moves X Y : Rabs (Re (trace dims X) - Re (trace dims Y)) <= INR (size dims) * distance dims X Y.
  Proof.
    rewrite <- !mean_identity. eapply Rle_trans; [apply mean_moves, hermitian_identity|].
    apply Rmult_le_compat_r; [apply distance_pos|]. apply sqrt_le_square; [apply pos_INR|].
    rewrite <- mean_inner, mean_identity, trace_identity, <- mult_INR by apply hermitian_identity.
    apply le_INR. nia.
  Qed.

  (** ** Some convex sets *)

  Lemma convex_cone allowed : convex (cone dims allowed).
  Proof. intros t X Y share. apply cone_blend; lra. Qed.

  Lemma convex_semidefinite : convex (positive_semidefinite dims).
  Proof. intros t X Y share HX HY v. specialize (HX v). specialize (HY v). rewrite form_blend. nra. Qed.

  Lemma convex_negative W : convex (fun X => mean dims W X < 0).
  Proof. intros t X Y share HX HY. rewrite mean_blend_r. destruct (Rle_dec (mean dims W X) (mean dims W Y)); nra. Qed.

  Lemma convex_traces a b : convex (fun X => 0 < Re (trace dims X) /\ a * Re (trace dims X) <= b).
  Proof.
    intros t X Y share. rewrite trace_blend, Re_add, !Re_scale. generalize (Re (trace dims X)), (Re (trace dims Y)).
    intros u v [u_pos u_below] [v_pos v_below]. split; [destruct (Rle_dec u v)|]; nra.
  Qed.

  (** ** Balls *)

  Lemma ball_centre K X r : ball_inside dims K X r -> hermitian dims X -> 0 <= r -> K X.
  Proof. intros inside HX r_pos. apply inside; now rewrite ?distance_refl. Qed.

  Lemma ball_moves K X r X' r' :
    ball_inside dims K X r -> distance dims X X' <= r - r' -> ball_inside dims K X' r'.
  Proof. intros inside near Y HY close. pose proof (distance_triangle dims X X' Y). apply inside; [assumption|lra]. Qed.

  (** A matrix near the mean of X and X' is the mean of X + Delta and X' + Delta, for one small Delta. *)
  Lemma ball_between K t X X' r : convex K -> 0 <= t <= 1 -> hermitian dims X -> hermitian dims X' ->
    ball_inside dims K X r -> ball_inside dims K X' r -> ball_inside dims K (blend (1 - t) X t X') r.
  Proof.
    intros closed share HX HX' inside inside' Y HY close. set (Delta := blend 1 Y (-1) (blend (1 - t) X t X')).
    assert (shifted : forall A, hermitian dims A -> ball_inside dims K A r -> K (blend 1 A 1 Delta)).
    { intros A HA around. apply around; [now repeat apply hermitian_blend|].
      eapply Rle_trans; [right|exact close]. rewrite !distance_norm. apply norm_ext.
      intros i j _ _. unfold Delta, blend. complex_ring. }
    replace Y with (blend (1 - t) (blend 1 X 1 Delta) t (blend 1 X' 1 Delta)); [auto|].
    extensionality i. extensionality j. unfold Delta, blend. complex_ring.
  Qed.

  Lemma ball_in_cone allowed t X r : 0 < t ->
    ball_inside dims (cone dims allowed) (multiple (/ t) X) (r / t) -> ball_inside dims (cone dims allowed) X r.
  Proof.
    intros t_pos inside Y HY close. rewrite <- (multiple_inverse t Y t_pos). apply cone_scale; [lra|].
    pose proof (Rinv_0_lt_compat t t_pos). apply inside; [now apply hermitian_multiple|].
    eapply Rle_trans; [apply distance_multiple; lra|nra].
  Qed.

  Lemma ball_semidefinite X r :
    positive_semidefinite dims (blend 1 X (- r) identity) -> ball_inside dims (positive_semidefinite dims) X r.
  Proof.
    intros above Y _ close v. specialize (above v). rewrite form_blend, form_identity in above.
    assert (projector : hermitian dims (outer v v)) by (intros i j _ _; unfold outer; complex_ring).
    pose proof (mean_moves dims _ X Y projector) as moves.
    rewrite !(mean_sym _ (outer v v)), !mean_outer, norm_outer in moves.
    pose proof (norm2_pos dims v). revert moves. split_Rabs; nra.
  Qed.

  Lemma ball_negative W X r : hermitian dims W -> mean dims W X < - (r * norm dims W) ->
    ball_inside dims (fun Y => mean dims W Y < 0) X r.
  Proof.
    intros HW below Y _ close. pose proof (mean_moves dims W X Y HW) as moves. pose proof (norm_pos dims W).
    revert moves. split_Rabs; nra.
  Qed.
End Convexity.
