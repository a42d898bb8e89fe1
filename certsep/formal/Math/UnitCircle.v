(** The powers of a root of unity average to 0. *)

From Coq Require Export Znumtheory.
From Certsep Require Export Sums.
Local Open Scope C_scope.

(** omega^q, where omega = exp(2 pi i / m). *)
Definition turn (m q : Z) : C := let angle := (2 * (IZR q / IZR m * PI))%R in (cos angle, sin angle).

Lemma turn_add m p q : turn m (p + q) = turn m p * turn m q.
Proof.
  unfold turn. rewrite plus_IZR, Rdiv_plus_distr, Rmult_plus_distr_r, Rmult_plus_distr_l, cos_plus, sin_plus.
  complex_ring.
Qed.

Lemma turn_opp m q : turn m (- q) = Cconj (turn m q).
Proof.
  unfold turn. rewrite opp_IZR, Ropp_div, Ropp_mult_distr_l_reverse, Ropp_mult_distr_r_reverse.
  now rewrite cos_neg, sin_neg.
Qed.

Lemma turn_one m q : (0 < m)%Z -> turn m q = 1 <-> (m | q)%Z.
Proof.
  intros m_pos%IZR_lt. unfold turn. rewrite cos_2a_sin, sin_2a. split.
  - intros [= real _]. destruct (sin_eq_0_0 (IZR q / IZR m * PI)) as [n multiple]; [nra|].
    apply Rmult_eq_reg_r in multiple; [|apply PI_neq0].
    exists n. apply eq_IZR. rewrite mult_IZR, <- multiple. field. lra.
  - intros [n ->]. rewrite sin_eq_0_1; [complex_ring|]. exists n. rewrite mult_IZR. field. lra.
Qed.

Lemma turn_zero m : (0 < m)%Z -> turn m 0 = 1.
Proof. intros m_pos. now apply turn_one, Z.divide_0_r. Qed.

Lemma geometric_turns m q count :
  (turn m q - 1) * sum (seq 0 count) (fun n => turn m (Z.of_nat n * q)) = turn m (Z.of_nat count * q) - turn m 0.
Proof.
  induction count as [|count IH]; [simpl; ring|].
  rewrite seq_S, sum_app, Cmult_plus_distr_l, IH, Nat2Z.inj_succ, Z.mul_succ_l, turn_add. cbn [sum Nat.add]. ring.
Qed.

Theorem sum_of_turns m q : (0 < m)%Z ->
  sum (seq 0 (Z.to_nat m)) (fun n => turn m (Z.of_nat n * q)) = if Zdivide_dec m q then IZR m else 0%R.
Proof.
  intros m_pos. destruct (Zdivide_dec m q) as [divides|remains].
  - rewrite (sum_ext _ _ (fun _ => RtoC 1)) by (intros; now apply turn_one, Z.divide_mul_r).
    now rewrite sum_real, rsum_const, seq_length, INR_IZR_INZ, Z2Nat.id, Rmult_1_r by lia.
  - assert (moves : turn m q - 1 <> 0) by (apply Cminus_eq_contra; now rewrite turn_one).
    pose proof (geometric_turns m q (Z.to_nat m)) as geometric.
    rewrite Z2Nat.id, turn_zero, (proj2 (turn_one m (m * q) m_pos)) in geometric by (lia || apply Z.divide_factor_l).
    apply (f_equal (Cmult (/ (turn m q - 1)))) in geometric.
    rewrite Cmult_assoc, Cinv_l, Cmult_1_l in geometric by assumption. rewrite geometric. ring.
Qed.
