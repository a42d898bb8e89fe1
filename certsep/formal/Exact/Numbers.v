(** Exact arithmetic on fractions and on complex fractions. Each operation has a lemma that gives its value,
    and [autorewrite with exact] applies them all. Nothing is reduced unless asked, since numbers that share a
    denominator, as a table's do, then add without a division. *)

From Certsep Require Export Matrices.

Lemma positive_pos p : 0 < IZR (Zpos p).
Proof. now apply IZR_lt. Qed.

Lemma positive_non_zero p : IZR (Zpos p) <> 0.
Proof. apply Rgt_not_eq, positive_pos. Qed.

Lemma factors_pos p x g : (0 <= g -> Zpos p = x * g -> 0 < g /\ 0 < x)%Z.
Proof. intros g_pos equal. assert (0 < x * g)%Z as [|]%Z.lt_0_mul; lia. Qed.

(** The least common multiple m of two denominators, with m/a and m/b. *)
Definition common (a b : positive) : positive * Z * Z :=
  let g := Z.gcd (Zpos a) (Zpos b) in
  let u := (Zpos b / g)%Z in (Z.to_pos (Zpos a * u), u, (Zpos a / g)%Z).

Lemma common_spec a b m u v : common a b = (m, u, v) -> (Zpos m = Zpos a * u /\ Zpos m = Zpos b * v)%Z.
Proof.
  unfold common. pose proof (Z.gcd_nonneg (Zpos a) (Zpos b)) as g_pos.
  destruct (Z.gcd_divide_l (Zpos a) (Zpos b)) as [x Ha], (Z.gcd_divide_r (Zpos a) (Zpos b)) as [y Hb].
  revert g_pos Ha Hb. generalize (Z.gcd (Zpos a) (Zpos b)) as g. intros g g_pos Ha Hb.
  destruct (factors_pos _ _ _ g_pos Ha), (factors_pos _ _ _ g_pos Hb). rewrite Ha, Hb, !Z.div_mul by lia.
  intros [[<- <-]%pair_equal_spec <-]%pair_equal_spec. rewrite Z2Pos.id; [split; ring|now repeat apply Z.mul_pos_pos].
Qed.

Lemma over_common n m a u : Zpos m = (Zpos a * u)%Z -> IZR (n * u) / IZR (Zpos m) = IZR n / IZR (Zpos a).
Proof. intros equal. rewrite equal, !mult_IZR. field. split; apply not_0_IZR; nia. Qed.

(** ** Fractions *)

Lemma Q2R_make n d : Q2R (n # d) = IZR n / IZR (Zpos d).
Proof. reflexivity. Qed.

Lemma Q2R_Z n : Q2R (inject_Z n) = IZR n.
Proof. unfold Q2R. simpl. field. Qed.

Definition of_nat (n : nat) : Q := inject_Z (Z.of_nat n).

Lemma Q2R_nat n : Q2R (of_nat n) = INR n.
Proof. unfold of_nat. now rewrite Q2R_Z, INR_IZR_INZ. Qed.

Lemma Q2R_0 : Q2R 0 = 0.
Proof. apply (Q2R_Z 0). Qed.

Lemma Q2R_1 : Q2R 1 = 1.
Proof. apply (Q2R_Z 1). Qed.

Lemma Q2R_inverse q : Q2R (/ q) = / Q2R q.
Proof.
  destruct (Qeq_dec q 0) as [zero|]; [|now apply Q2R_inv].
  rewrite (Qeq_eqR _ _ zero), (Qeq_eqR (/ q) 0), Q2R_0, Rinv_0; [reflexivity|now rewrite zero].
Qed.

Lemma Q2R_divide p q : Q2R (p / q) = Q2R p / Q2R q.
Proof. unfold Qdiv. now rewrite Q2R_mult, Q2R_inverse. Qed.

Lemma Q2R_abs q : Q2R (Qabs q) = Rabs (Q2R q).
Proof.
  destruct q as [n d]. cbn [Qabs]. rewrite !Q2R_make, abs_IZR. unfold Rdiv.
  now rewrite Rabs_mult, (Rabs_pos_eq (/ _)) by apply Rlt_le, Rinv_0_lt_compat, positive_pos.
Qed.

(** In lowest terms. *)
Definition reduced (q : Q) : Q :=
  let g := Z.gcd (Qnum q) (Zpos (Qden q)) in (Qnum q / g) # Z.to_pos (Zpos (Qden q) / g).

Lemma Q2R_reduced q : Q2R (reduced q) = Q2R q.
Proof.
  destruct q as [n d]. unfold reduced. cbn [Qnum Qden]. pose proof (Z.gcd_nonneg n (Zpos d)) as g_pos.
  destruct (Z.gcd_divide_l n (Zpos d)) as [x Hn], (Z.gcd_divide_r n (Zpos d)) as [y Hd].
  revert g_pos Hn Hd. generalize (Z.gcd n (Zpos d)) as g. intros g g_pos -> Hd.
  destruct (factors_pos _ _ _ g_pos Hd). rewrite Hd, !Z.div_mul, !Q2R_make by lia.
  symmetry. apply over_common. rewrite Z2Pos.id; lia.
Qed.

(** Over the least common denominator. A long sum with [Qplus] would multiply all the denominators. *)
Definition qadd (p q : Q) : Q :=
  if (Zpos (Qden p) =? Zpos (Qden q))%Z then (Qnum p + Qnum q) # Qden p
  else let '(m, u, v) := common (Qden p) (Qden q) in (Qnum p * u + Qnum q * v) # m.

Lemma Q2R_qadd p q : Q2R (qadd p q) = Q2R p + Q2R q.
Proof.
  destruct p as [x a], q as [y b]. unfold qadd. cbn [Qnum Qden]. destruct (Z.eqb_spec (Zpos a) (Zpos b)) as [[= ->]|_].
  - rewrite !Q2R_make, plus_IZR. lra.
  - destruct (common a b) as [[m u] v] eqn:shared. apply common_spec in shared as [Ha Hb].
    rewrite !Q2R_make, plus_IZR, <- (over_common x m a u), <- (over_common y m b v) by assumption. lra.
Qed.

Definition qsum {T} (l : list T) (f : T -> Q) : Q := fold_left (fun total t => qadd total (f t)) l 0%Q.

Lemma Q2R_qsum {T} (l : list T) f : Q2R (qsum l f) = rsum l (fun t => Q2R (f t)).
Proof.
  unfold qsum. rewrite <- (Rplus_0_l (rsum _ _)), <- Q2R_0. generalize 0%Q.
  induction l as [|t l IH]; intros start; cbn [fold_left rsum]; rewrite ?IH, ?Q2R_qadd; ring.
Qed.

Definition qle (p q : Q) : bool := Qle_bool p q.
Definition qlt (p q : Q) : bool := negb (Qle_bool q p).
Definition qeq (p q : Q) : bool := (Qnum p * Zpos (Qden q) =? Qnum q * Zpos (Qden p))%Z.

Lemma qle_true p q : qle p q = true <-> Q2R p <= Q2R q.
Proof. unfold qle. rewrite Qle_bool_iff. split; [apply Qle_Rle|apply Rle_Qle]. Qed.

Lemma qle_false p q : qle p q = false <-> Q2R q < Q2R p.
Proof. rewrite <- not_true_iff_false, qle_true. lra. Qed.

Lemma qlt_true p q : qlt p q = true <-> Q2R p < Q2R q.
Proof. unfold qlt. rewrite negb_true_iff. apply qle_false. Qed.

Lemma qlt_false p q : qlt p q = false <-> Q2R q <= Q2R p.
Proof. unfold qlt. rewrite negb_false_iff. apply qle_true. Qed.

Lemma qeq_true p q : qeq p q = true <-> Q2R p = Q2R q.
Proof. unfold qeq. rewrite Z.eqb_eq. split; [apply Qeq_eqR|apply eqR_Qeq]. Qed.

Definition qmax (p q : Q) : Q := if qle p q then q else p.
Definition qmin (p q : Q) : Q := if qle p q then p else q.

Lemma Q2R_qmax p q : Q2R (qmax p q) = Rmax p q.
Proof.
  unfold qmax. destruct (qle p q) eqn:order.
  - apply qle_true in order. now rewrite Rmax_right.
  - apply qle_false in order. rewrite Rmax_left; lra.
Qed.

Lemma Q2R_qmin p q : Q2R (qmin p q) = Rmin p q.
Proof.
  unfold qmin. destruct (qle p q) eqn:order.
  - apply qle_true in order. now rewrite Rmin_left.
  - apply qle_false in order. rewrite Rmin_right; lra.
Qed.

(** ** Complex fractions *)

Definition xzero : exact := Exact 0 0 1.
Definition xone : exact := Exact 1 0 1.
Definition of_Q (q : Q) : exact := Exact (Qnum q) 0 (Qden q).
Definition xre (z : exact) : Q := re z # den z.
Definition xim (z : exact) : Q := im z # den z.
Definition is_zero (z : exact) : bool := (re z =? 0)%Z && (im z =? 0)%Z.
Definition xopp (z : exact) : exact := Exact (- re z) (- im z) (den z).
Definition xconj (z : exact) : exact := Exact (re z) (- im z) (den z).
Definition xscale (q : Q) (z : exact) : exact := Exact (Qnum q * re z) (Qnum q * im z) (Qden q * den z).
Definition xabs1 (z : exact) : Q := (Z.abs (re z) + Z.abs (im z)) # den z.
Definition xabs2 (z : exact) : Q := (re z * re z + im z * im z) # (den z * den z).

Definition xmul (a b : exact) : exact :=
  Exact (re a * re b - im a * im b) (re a * im b + im a * re b) (den a * den b).

Definition xadd (a b : exact) : exact :=
  if (Zpos (den a) =? Zpos (den b))%Z then Exact (re a + re b) (im a + im b) (den a)
  else if is_zero a then b else if is_zero b then a
  else let '(m, u, v) := common (den a) (den b) in Exact (re a * u + re b * v) (im a * u + im b * v) m.

Definition xsub (a b : exact) : exact := xadd a (xopp b).
Definition xeq (a b : exact) : bool := is_zero (xsub a b).
Definition xsum {T} (l : list T) (f : T -> exact) : exact := fold_left (fun total t => xadd total (f t)) l xzero.
Definition xprod {T} (l : list T) (f : T -> exact) : exact := fold_right (fun t rest => xmul (f t) rest) xone l.

Local Open Scope C_scope.

Local Ltac by_parts :=
  unfold value, Q2R; cbn [re im den Qnum Qden xzero xone of_Q xopp xconj xscale xmul];
  rewrite ?Pos2Z.inj_mul, ?minus_IZR, ?plus_IZR, ?mult_IZR, ?opp_IZR;
  apply injective_projections; parts; field; auto using positive_non_zero.

Lemma value_zero : value xzero = 0.
Proof. by_parts. Qed.

Lemma value_one : value xone = 1.
Proof. by_parts. Qed.

Lemma value_of_Q q : value (of_Q q) = RtoC (Q2R q).
Proof. by_parts. Qed.

Lemma value_opp z : value (xopp z) = - value z.
Proof. by_parts. Qed.

Lemma value_conj z : value (xconj z) = Cconj (value z).
Proof. by_parts. Qed.

Lemma value_scale q z : value (xscale q z) = Q2R q * value z.
Proof. by_parts. Qed.

Lemma value_mul a b : value (xmul a b) = value a * value b.
Proof. by_parts. Qed.

Lemma Q2R_xre z : Q2R (xre z) = Re (value z).
Proof. reflexivity. Qed.

Lemma Q2R_xim z : Q2R (xim z) = Im (value z).
Proof. reflexivity. Qed.

Lemma Q2R_xabs1 z : Q2R (xabs1 z) = abs1 (value z).
Proof.
  unfold abs1. rewrite <- Q2R_xre, <- Q2R_xim, <- !Q2R_abs. unfold xabs1. cbn [xre xim Qabs].
  rewrite !Q2R_make, plus_IZR. lra.
Qed.

Lemma Q2R_xabs2 z : Q2R (xabs2 z) = abs2 (value z).
Proof.
  unfold abs2, xabs2, value. rewrite Q2R_make, Pos2Z.inj_mul, plus_IZR, !mult_IZR. parts.
  field. apply positive_non_zero.
Qed.

Lemma is_zero_true z : is_zero z = true <-> value z = 0.
Proof.
  unfold is_zero, value. rewrite andb_true_iff, !Z.eqb_eq. split.
  - intros [-> ->]. apply injective_projections; parts; lra.
  - intros [= real imag]. pose proof (Rinv_0_lt_compat _ (positive_pos (den z))). split; apply eq_IZR; nra.
Qed.

Lemma value_add a b : value (xadd a b) = value a + value b.
Proof.
  unfold xadd. destruct (Z.eqb_spec (Zpos (den a)) (Zpos (den b))) as [same|_].
  { unfold value. cbn [re im den]. rewrite same, !plus_IZR. apply injective_projections; parts; lra. }
  destruct (is_zero a) eqn:a_zero; [apply is_zero_true in a_zero as ->; ring|].
  destruct (is_zero b) eqn:b_zero; [apply is_zero_true in b_zero as ->; ring|].
  destruct (common (den a) (den b)) as [[m u] v] eqn:shared. apply common_spec in shared as [Ha Hb].
  unfold value. cbn [re im den]. rewrite !plus_IZR, <- !(over_common _ _ _ _ Ha), <- !(over_common _ _ _ _ Hb).
  apply injective_projections; parts; lra.
Qed.

Lemma value_sub a b : value (xsub a b) = value a - value b.
Proof. unfold xsub. now rewrite value_add, value_opp. Qed.

Lemma xeq_true a b : xeq a b = true <-> value a = value b.
Proof.
  unfold xeq. rewrite is_zero_true, value_sub. split; [intros zero|intros ->; ring].
  replace (value a) with (value a - value b + value b) by ring. rewrite zero. ring.
Qed.

Lemma value_sum {T} (l : list T) f : value (xsum l f) = sum l (fun t => value (f t)).
Proof.
  unfold xsum. rewrite <- (Cplus_0_l (sum _ _)), <- value_zero. generalize xzero.
  induction l as [|t l IH]; intros start; cbn [fold_left sum]; rewrite ?IH, ?value_add; ring.
Qed.

Lemma value_prod {T} (l : list T) f : value (xprod l f) = prod l (fun t => value (f t)).
Proof. induction l as [|t l IH]; cbn [prod]; [apply value_one|now rewrite <- IH, <- value_mul]. Qed.

#[export] Hint Rewrite Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_inverse Q2R_divide Q2R_abs Q2R_Z Q2R_nat Q2R_0 Q2R_1
  Q2R_reduced Q2R_qadd @Q2R_qsum Q2R_qmax Q2R_qmin Q2R_xre Q2R_xim Q2R_xabs1 Q2R_xabs2
  value_zero value_one value_of_Q value_opp value_conj value_scale value_mul value_add value_sub
  @value_sum @value_prod : exact.

(** Turn a comparison that came out true into the comparison of real numbers. *)
Ltac compared H :=
  first [apply qle_true in H|apply qlt_true in H|apply qeq_true in H|apply xeq_true in H];
  autorewrite with exact in H.
