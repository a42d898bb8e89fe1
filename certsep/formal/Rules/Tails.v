(** Bounds on the function T of `counts`, through its logarithm. *)

From Certsep Require Export Numbers Logarithms.

(** log T(g), with either bound in the place of the logarithm. *)
Definition log_tail (log : Q -> Q) (K : nat) (g : Q) : Q :=
  let k := of_nat K in if qle g k then 0%Q else (k - g + k * log (g / k))%Q.

(** T(g) certainly exceeds the significance. *)
Definition in_region (K : nat) (significance g : Q) : bool := qlt (log_above significance) (log_tail log_below K g).

Lemma exp_monotone x y : x <= y -> exp x <= exp y.
Proof. intros [below%exp_increasing| ->]; lra. Qed.

Lemma tail_bounds K (g : Q) : exp (log_tail log_below K g) <= tail K g <= exp (log_tail log_above K g).
Proof.
  unfold log_tail, tail. destruct (qle g (of_nat K)) eqn:order.
  { compared order. rewrite Q2R_0, exp_0. destruct (Rle_dec _ _); lra. }
  apply qle_false in order. autorewrite with exact in *. destruct (Rle_dec _ _); [lra|].
  destruct (Nat.eq_0_gt_0_cases K) as [->|K_pos%lt_0_INR].
  { cbn [INR pow]. rewrite !Rmult_0_l, Rplus_0_r. lra. }
  assert (ratio_pos : 0 < (g / of_nat K)%Q) by (autorewrite with exact; apply Rdiv_lt_0_compat; lra).
  pose proof (log_below_sound _ ratio_pos) as below. pose proof (log_above_sound _ ratio_pos) as above.
  autorewrite with exact in ratio_pos, below, above.
  rewrite <- Rpower_pow by assumption. unfold Rpower. rewrite <- exp_plus. split; apply exp_monotone; nra.
Qed.

Lemma in_region_sound K (significance g : Q) :
  0 < significance -> in_region K significance g = true -> significance < tail K g.
Proof.
  intros positive inside. compared inside. pose proof (log_above_sound _ positive).
  eapply Rlt_le_trans, tail_bounds. rewrite <- (exp_ln significance) by assumption. apply exp_increasing. lra.
Qed.
