(** Functions of one real variable: the mean value theorem, and from it the errors of linear interpolation and of
    a Taylor polynomial. *)

From Coquelicot Require Import Rcomplements Hierarchy AutoDerive.
From Certsep Require Export Sums.

(** [has_slope f x d] says that f'(x) = d. *)
Notation has_slope := derivable_pt_lim.

Definition lies_between (a b c : R) : Prop := a <= c <= b \/ b <= c <= a.
Definition is_convex (I : R -> Prop) : Prop := forall a b c, I a -> I b -> lies_between a b c -> I c.

Lemma convex_share I h t : is_convex I -> I 0 -> I h -> 0 <= t <= 1 -> I (t * h).
Proof.
  intros convex start finish share. apply (convex 0 h _ start finish). destruct (Rle_dec 0 h); [left|right]; nra.
Qed.

Lemma slope_eq f x d d' : has_slope f x d -> d = d' -> has_slope f x d'.
Proof. now intros slope <-. Qed.

Lemma slope_const c x : has_slope (fun _ => c) x 0.
Proof. apply derivable_pt_lim_const. Qed.

Lemma slope_sum f g x df dg : has_slope f x df -> has_slope g x dg -> has_slope (fun u => f u + g u) x (df + dg).
Proof. apply derivable_pt_lim_plus. Qed.

Lemma slope_product f g x df dg :
  has_slope f x df -> has_slope g x dg -> has_slope (fun u => f u * g u) x (df * g x + f x * dg).
Proof. apply derivable_pt_lim_mult. Qed.

Lemma slope_chain f g x df dg : has_slope g x dg -> has_slope f (g x) df -> has_slope (fun u => f (g u)) x (df * dg).
Proof. apply derivable_pt_lim_comp. Qed.

Lemma exp_monotone x y : x <= y -> exp x <= exp y.
Proof. intros [less| ->]; [now apply Rlt_le, exp_increasing|apply Rle_refl]. Qed.

Lemma ln_monotone x y : 0 < x -> x <= y -> ln x <= ln y.
Proof. intros x_pos [less| ->]; [now apply Rlt_le, ln_increasing|apply Rle_refl]. Qed.

Lemma abs_le_iff x r : Rabs x <= r <-> - r <= x <= r.
Proof. apply Rabs_le_between. Qed.

Theorem mean_value f f' a b : (forall c, lies_between a b c -> has_slope f c (f' c)) ->
  exists c, lies_between a b c /\ f b - f a = f' c * (b - a).
Proof.
  unfold lies_between. intros slopes. destruct (Rtotal_order a b) as [less|[<-|more]].
  - destruct (MVT_cor2 f f' a b less) as (c & change & inside); [auto|]. exists c. lra.
  - exists a. lra.
  - destruct (MVT_cor2 f f' b a more) as (c & change & inside); [auto|]. exists c. lra.
Qed.

(** ** Linear interpolation *)

Definition twice_differentiable (I : R -> Prop) (f f' f'' : R -> R) : Prop :=
  forall u, I u -> has_slope f u (f' u) /\ has_slope f' u (f'' u).

Section Interpolation.
  Variables (I : R -> Prop) (f f' f'' : R -> R) (B : R).
  Hypothesis convex : is_convex I.
  Hypothesis smooth : twice_differentiable I f f' f''.
  Hypothesis bounded : forall u, I u -> - B <= f'' u <= B.

  (** The function s f + B (u - a)^2/2 is convex, so it lies above its tangent at a. *)
  Lemma near_tangent s a b : s = 1 \/ s = -1 -> I a -> I b ->
    - (B * (b - a) ^ 2 / 2) <= s * (f b - f a - f' a * (b - a)).
  Proof.
    intros sign a_in b_in.
    destruct (mean_value (fun u => s * f u + B * (u - a) ^ 2 / 2) (fun u => s * f' u + B * (u - a)) a b)
      as (c & c_between & change).
    { intros c inside. apply slope_sum; [|auto_derive; [easy|field]].
      apply (derivable_pt_lim_scal f), smooth, (convex a b); assumption. }
    assert (c_in : I c) by now apply (convex a b).
    destruct (mean_value f' f'' a c) as (d & d_between & slope_change).
    { intros d inside. now apply smooth, (convex a c). }
    pose proof (bounded d (convex a c d a_in c_in d_between)) as bend.
    assert (same_side : 0 <= (c - a) * (b - a)) by (destruct c_between; nra).
    assert (upward : 0 <= s * f'' d + B) by (destruct sign as [-> | ->]; lra).
    pose proof (Rmult_le_pos _ _ upward same_side).
    replace (f' c) with (f' a + f'' d * (c - a)) in change by lra. lra.
  Qed.

  Theorem interpolation_error h t : I 0 -> I h -> 0 <= t <= 1 ->
    Rabs (f (t * h) - ((1 - t) * f 0 + t * f h)) <= h ^ 2 / 8 * B.
  Proof.
    intros start finish share.
    pose proof (convex_share I h t convex start finish share) as inside.
    assert (quarter : 0 <= B * h ^ 2 * (2 * t - 1) ^ 2).
    { pose proof (bounded 0 start). apply Rmult_le_pos; [apply Rmult_le_pos|]; (apply pow2_ge_0 || lra). }
    assert (one_side : forall s, s = 1 \/ s = -1 -> s * (f (t * h) - ((1 - t) * f 0 + t * f h)) <= h ^ 2 / 8 * B).
    { intros s sign.
      pose proof (Rmult_le_compat_l (1 - t) _ _ ltac:(lra) (near_tangent s _ _ sign inside start)).
      pose proof (Rmult_le_compat_l t _ _ ltac:(lra) (near_tangent s _ _ sign inside finish)). lra. }
    apply abs_le_iff. pose proof (one_side 1 ltac:(lra)). pose proof (one_side (-1) ltac:(lra)). lra.
  Qed.
End Interpolation.

(** ** Taylor polynomials *)

Definition taylor_term (x : R) (n : nat) : R := x ^ n / INR (fact n).

Lemma taylor_term_0 x : taylor_term x 0 = 1.
Proof. unfold taylor_term. simpl. field. Qed.

Lemma taylor_term_S x n : taylor_term x (S n) = taylor_term x n * x / INR (S n).
Proof.
  unfold taylor_term. rewrite fact_simpl, mult_INR. cbn [pow]. field. split; [apply INR_fact_neq_0|now apply not_0_INR].
Qed.

Lemma taylor_term_abs x y n : Rabs x <= y -> Rabs (taylor_term x n) <= taylor_term y n.
Proof.
  intros smaller. pose proof (Rlt_le _ _ (Rinv_0_lt_compat _ (INR_fact_lt_0 n))) as factor_pos.
  unfold taylor_term, Rdiv. rewrite Rabs_mult, (Rabs_pos_eq (/ _)), <- RPow_abs by assumption.
  apply Rmult_le_compat_r, pow_incr; auto using Rabs_pos.
Qed.

Lemma taylor_term_slope x n t : has_slope (fun t => taylor_term (x - t) (S n)) t (- taylor_term (x - t) n).
Proof.
  apply (slope_eq _ _ (INR (S n) * (x - t) ^ n * -1 * / INR (fact (S n)) + (x - t) ^ S n * 0)).
  - apply (slope_product (fun t => (x - t) ^ S n) (fun _ => / INR (fact (S n)))); [|apply slope_const].
    apply (slope_chain (fun y => y ^ S n) (fun t => x - t)); [auto_derive; [easy|ring]|apply derivable_pt_lim_pow].
  - unfold taylor_term. rewrite fact_simpl, mult_INR. field. split; [apply INR_fact_neq_0|now apply not_0_INR].
Qed.

Section Taylor.
  (** F n is the derivative number n of F 0. *)
  Variable F : nat -> R -> R.
  Hypothesis derivatives : forall n t, has_slope (F n) t (F (S n) t).

  (** The first n terms, about the centre t. *)
  Fixpoint taylor (x : R) (n : nat) (t : R) : R :=
    match n with O => 0 | S n => taylor x n t + F n t * taylor_term (x - t) n end.

  Lemma taylor_at_centre x n : taylor x (S n) x = F 0%nat x.
  Proof.
    induction n as [|n IH]; cbn [taylor] in *; [rewrite taylor_term_0|rewrite IH, taylor_term_S]; unfold Rdiv; ring.
  Qed.

  (** As the centre moves, all the terms' slopes cancel but one. *)
  Lemma taylor_slope x n t : has_slope (taylor x (S n)) t (F (S n) t * taylor_term (x - t) n).
  Proof.
    induction n as [|n IH]; eapply slope_eq.
    - apply slope_sum; [apply slope_const|]. apply slope_product; [apply derivatives|apply (slope_const (1 / 1))].
    - cbv beta. ring.
    - apply slope_sum; [exact IH|]. apply slope_product; [apply derivatives|apply taylor_term_slope].
    - cbv beta. ring.
  Qed.

  Theorem taylor_error x n M : (forall t, Rabs t <= Rabs x -> Rabs (F n t) <= M) ->
    Rabs (F 0%nat x - taylor x n 0) <= M * (INR n + 1) * taylor_term (Rabs x) n.
  Proof.
    intros bounded. destruct n as [|n].
    { rewrite taylor_term_0. cbn [taylor INR]. rewrite Rminus_0_r. pose proof (bounded x (Rle_refl _)). lra. }
    destruct (mean_value (taylor x (S n)) _ 0 x (fun c _ => taylor_slope x n c)) as (c & inside & change).
    rewrite taylor_at_centre, Rminus_0_r in change.
    assert (Rabs c <= Rabs x /\ Rabs (x - c) <= Rabs x) as [first%bounded second%(taylor_term_abs _ _ n)].
    { destruct inside; split_Rabs; lra. }
    assert (count_pos : 0 < INR (S n)) by apply lt_0_INR, Nat.lt_0_succ.
    assert (cauchy : Rabs (F 0%nat x - taylor x (S n) 0) <= M * INR (S n) * taylor_term (Rabs x) (S n)).
    { rewrite change, !Rabs_mult, taylor_term_S. apply Rle_trans with (M * taylor_term (Rabs x) n * Rabs x).
      - apply Rmult_le_compat_r, Rmult_le_compat; auto using Rabs_pos.
      - right. field. lra. }
    assert (0 <= M * taylor_term (Rabs x) (S n)); [|lra].
    apply Rmult_le_pos; eapply Rle_trans; [apply Rabs_pos|exact first|apply Rabs_pos|apply taylor_term_abs, Rle_refl].
  Qed.
End Taylor.
