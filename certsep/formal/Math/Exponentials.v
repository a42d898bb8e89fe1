(** Finite products of real numbers, and facts about exp and ln. *)

From Certsep Require Export Sums.

Lemma exp_monotone x y : x <= y -> exp x <= exp y.
Proof. intros [below| ->]; [left; now apply exp_increasing|lra]. Qed.

Lemma exp_pow x n : exp x ^ n = exp (INR n * x).
Proof. rewrite <- Rpower_pow by apply exp_pos. unfold Rpower. now rewrite ln_exp. Qed.

Lemma ln_tangent t : 0 < t -> ln t <= t - 1.
Proof. intros t_pos. pose proof (exp_ineq1_le (ln t)) as above. rewrite exp_ln in above; lra. Qed.

Lemma ln_quotient a b : 0 < a -> 0 < b -> ln (a / b) = ln a - ln b.
Proof. intros a_pos b_pos. unfold Rdiv. now rewrite ln_mult, ln_Rinv by auto with real. Qed.

Section Products.
  Context {T : Type}.
  Implicit Types (l : list T) (f g : T -> R).

  Lemma rprod_ext l f g : (forall t, In t l -> f t = g t) -> rprod l f = rprod l g.
  Proof. induction l as [|t l IH]; simpl; intros same; [|rewrite same, IH]; auto. Qed.

  Lemma rprod_mul l f g : rprod l (fun t => f t * g t) = rprod l f * rprod l g.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma rprod_one l : rprod l (fun _ => 1) = 1.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma rprod_pos l f : (forall t, In t l -> 0 <= f t) -> 0 <= rprod l f.
  Proof. induction l as [|t l IH]; simpl; intros above; [lra|apply Rmult_le_pos; auto]. Qed.

  Lemma rprod_le l f g : (forall t, In t l -> 0 <= f t <= g t) -> rprod l f <= rprod l g.
  Proof.
    induction l as [|t l IH]; simpl; intros between; [lra|].
    apply Rmult_le_compat; [|apply rprod_pos; intros| |apply IH; intros]; apply between; auto.
  Qed.

  Lemma rprod_zero l f t : In t l -> f t = 0 -> rprod l f = 0.
  Proof.
    intros listed zero. induction l as [|u l IH]; [easy|]. simpl.
    destruct listed as [->|later]; [rewrite zero|rewrite IH by assumption]; ring.
  Qed.

  Lemma exp_rsum l f : exp (rsum l f) = rprod l (fun t => exp (f t)).
  Proof. induction l as [|t l IH]; simpl; [apply exp_0|now rewrite exp_plus, IH]. Qed.
End Products.
