(** Cauchy's form of Abel's binomial identity, and the bound on it that Lemma 18 uses. *)

From Certsep Require Export Sums.

(** The sum of C(n, i) f(i, j) over i + j = n, by Pascal's rule. *)
Fixpoint binomial_sum (n : nat) (f : nat -> nat -> R) : R :=
  match n with
  | O => f O O
  | S n => binomial_sum n (fun i j => f (S i) j) + binomial_sum n (fun i j => f i (S j))
  end.

Definition abel_sum (z x y : R) (n : nat) : R :=
  binomial_sum n (fun i j => (x + INR i * z) ^ i * (y + INR j * z) ^ j).

(** The sum of n!/(n - j)! z^j T^(n - j) over j. *)
Fixpoint cauchy_sum (z T : R) (n : nat) : R :=
  match n with O => 1 | S m => T ^ n + INR n * z * cauchy_sum z T m end.

(** ** Binomial sums *)

Lemma binomial_sum_le n f g : (forall i j, (i + j = n)%nat -> f i j <= g i j) -> binomial_sum n f <= binomial_sum n g.
Proof.
  revert f g. induction n as [|n IH]; intros f g below; [now apply below|].
  apply Rplus_le_compat; apply IH; intros; apply below; lia.
Qed.

Lemma binomial_sum_ext n f g : (forall i j, (i + j = n)%nat -> f i j = g i j) -> binomial_sum n f = binomial_sum n g.
Proof. intros same. apply Rle_antisym; apply binomial_sum_le; intros i j total; rewrite same by assumption; lra. Qed.

Lemma binomial_sum_add n f g : binomial_sum n (fun i j => f i j + g i j) = binomial_sum n f + binomial_sum n g.
Proof. revert f g. induction n as [|n IH]; intros f g; cbn [binomial_sum]; rewrite ?IH; ring. Qed.

Lemma binomial_sum_scale n c f : c * binomial_sum n f = binomial_sum n (fun i j => c * f i j).
Proof. revert f. induction n as [|n IH]; intros f; cbn [binomial_sum]; rewrite <- ?IH; ring. Qed.

Lemma binomial_sum_rsum {T} (l : list T) n f :
  rsum l (fun t => binomial_sum n (f t)) = binomial_sum n (fun i j => rsum l (fun t => f t i j)).
Proof. revert f. induction n as [|n IH]; intros f; cbn [binomial_sum]; now rewrite ?rsum_add, ?IH. Qed.

(** i C(n + 1, i) is (n + 1) C(n, i - 1). *)
Lemma binomial_sum_absorb n f :
  binomial_sum (S n) (fun i j => INR i * f i j) = INR (S n) * binomial_sum n (fun i j => f (S i) j).
Proof.
  revert f. induction n as [|n IH]; intros f; [simpl; ring|].
  change (binomial_sum (S (S n)) _) with
    (binomial_sum (S n) (fun i j => INR (S i) * f (S i) j) + binomial_sum (S n) (fun i j => INR i * f i (S j))).
  rewrite (binomial_sum_ext _ _ (fun i j => INR i * f (S i) j + f (S i) j)) by (intros; rewrite S_INR; ring).
  rewrite binomial_sum_add, !IH, (S_INR (S n)). cbn [binomial_sum]. ring.
Qed.

(** ** The identity *)

Section Abel.
  Variable z : R.

  (** Abel's sum with one more power of its first factor. *)
  Let raised (x y : R) (n : nat) : R := binomial_sum n (fun i j => (x + INR i * z) ^ S i * (y + INR j * z) ^ j).

  Let shift x i : x + INR (S i) * z = x + z + INR i * z.
  Proof. rewrite S_INR. ring. Qed.

  Let abel_step x y n :
    abel_sum z x y (S n) = (x + y + INR (S n) * z) * abel_sum z x (y + z) n + raised (x + z) y n - raised x (y + z) n.
  Proof.
    apply (Rplus_eq_reg_r (raised x (y + z) n)). unfold Rminus. rewrite Rplus_assoc, Rplus_opp_l, Rplus_0_r.
    unfold abel_sum, raised. cbn [binomial_sum]. rewrite binomial_sum_scale, <- !binomial_sum_add.
    apply binomial_sum_ext. intros i j <-. rewrite !shift, plus_INR. cbn [pow]. ring.
  Qed.

  Let raised_step x y n : raised x y (S n) = x * abel_sum z x y (S n) + z * (INR (S n) * raised (x + z) y n).
  Proof.
    unfold raised at 2. erewrite (binomial_sum_ext n) by (intros; now rewrite <- shift).
    rewrite <- (binomial_sum_absorb n (fun i j => (x + INR i * z) ^ i * (y + INR j * z) ^ j)).
    unfold abel_sum. rewrite !binomial_sum_scale, <- binomial_sum_add. apply binomial_sum_ext. intros. cbn [pow]. ring.
  Qed.

  Theorem abel_identity T n x y : x + y + INR n * z = T -> abel_sum z x y n = cauchy_sum z T n.
  Proof.
    (* The induction carries a second identity, for the difference in [abel_step]. *)
    enough (both : (forall x y, x + y + INR n * z = T -> abel_sum z x y n = cauchy_sum z T n) /\
                   (forall x y, x + y + INR (S n) * z = T ->
                      raised (x + z) y n - raised x (y + z) n = cauchy_sum z T (S n) - T * cauchy_sum z T n))
      by apply both.
    clear x y. induction n as [|n [identity difference]]; [split; intros; unfold abel_sum, raised; simpl; ring|].
    assert (next : forall x y, x + y + INR (S n) * z = T -> abel_sum z x y (S n) = cauchy_sum z T (S n)).
    { intros x y total. specialize (difference x y total). rewrite abel_step, total, identity; [lra|].
      rewrite S_INR in total. lra. }
    split; [exact next|]. intros x y total. rewrite S_INR in total. rewrite !raised_step, !next by lra.
    replace (raised (x + z + z) y n) with (raised (x + z) (y + z) n + (cauchy_sum z T (S n) - T * cauchy_sum z T n))
      by (rewrite <- (difference (x + z) y); lra).
    cbn [cauchy_sum pow]. rewrite (S_INR (S n)). ring.
  Qed.
End Abel.

(** With n z <= lambda T, Cauchy's sum is at most T^n times a geometric series in lambda. *)
Lemma cauchy_sum_bound lambda z T n : 0 <= lambda <= 1 -> 0 <= z -> 0 <= T -> INR n * z <= lambda * T ->
  (1 - lambda) * cauchy_sum z T n <= T ^ n.
Proof.
  intros lambda_range z_pos T_pos. induction n as [|n IH]; intros small; [simpl; lra|].
  assert (earlier : (1 - lambda) * cauchy_sum z T n <= T ^ n) by (apply IH; rewrite S_INR in small; lra).
  apply (Rmult_le_compat_l (INR (S n) * z)) in earlier; [|apply Rmult_le_pos; [apply pos_INR|assumption]].
  apply (Rmult_le_compat_r (T ^ n)) in small; [|now apply pow_le]. cbn [cauchy_sum pow]. lra.
Qed.
