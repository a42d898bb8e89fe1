(** Lemma 20: bounds on a logarithm. Write x = 2^k m with 1 <= m < 2, and log m = 2 (z + z^3/3 + z^5/5 + ...)
    with z = (m - 1)/(m + 1). The sums are of integers, in units of 2^-120. *)

From Coquelicot Require Import Hierarchy AutoDerive.
From Certsep Require Import Calculus Floors.
From Certsep Require Export Numbers.

Definition log_unit : positive := 2 ^ 120.
Definition log_unit_squared : Z := Zpos log_unit * Zpos log_unit.
Definition log_terms : nat := 40.
Definition log_error : Z := 400.

(** [terms] terms of the series, from power/odd on. [square] is z^2. *)
Fixpoint odd_terms (terms : nat) (square power odd : Z) : Z :=
  match terms with
  | O => 0
  | S later => power / odd + odd_terms later square (power * square / log_unit_squared) (Z.succ (Z.succ odd))
  end.

(** The logarithm of n/d, which is from 1 to 2. *)
Definition log_of_mantissa (n d : Z) : Z :=
  let z := ((n - d) * Zpos log_unit / (n + d))%Z in 2 * odd_terms log_terms (z * z) z 1.

Definition log_of_two : Z := log_of_mantissa 2 1.

(** [Z.log2] takes off one bit at a time. This takes off each stride that fits. *)
Fixpoint log2_by (strides : list Z) (n : Z) : Z :=
  match strides with
  | [] => Z.log2 n
  | s :: rest => let high := Z.shiftr n s in if (0 <? high)%Z then s + log2_by rest high else log2_by rest n
  end.

Definition strides : list Z := [65536; 32768; 16384; 8192; 4096; 2048; 1024; 512; 256; 128; 64; 32; 16; 8; 4]%Z.

(** k, and the numerator and the denominator of m, for x = n/d. *)
Definition mantissa (n d : Z) : Z * Z * Z :=
  if (d <=? n)%Z then let k := log2_by strides (n / d) in (k, n, Z.shiftl d k)
  else let k := Z.succ (log2_by strides (Z.pred d / n)) in ((- k)%Z, Z.shiftl n k, d).

Definition log_bounds (x : Q) : Q * Q :=
  let '(k, n, d) := mantissa (Qnum x) (Zpos (Qden x)) in
  let estimate := (k * log_of_two + log_of_mantissa n d)%Z in
  let error := (Z.succ (Z.abs k) * log_error)%Z in
  (estimate - error # log_unit, estimate + error # log_unit).

Definition log_below (x : Q) : Q := fst (log_bounds x).
Definition log_above (x : Q) : Q := snd (log_bounds x).

(** ** The series *)

(** What the first n terms leave of (1/2) log((1 + z)/(1 - z)). *)
Fixpoint left_out (n : nat) (z : R) : R :=
  match n with
  | O => (ln (1 + z) - ln (1 - z)) / 2
  | S n => left_out n z - z ^ S (2 * n) / INR (S (2 * n))
  end.

Lemma left_out_slope n z : -1 < z < 1 -> has_slope (left_out n) z (z ^ (2 * n) / (1 - z * z)).
Proof.
  intros small. induction n as [|n IH].
  - change (left_out 0) with (fun z => (ln (1 + z) - ln (1 - z)) / 2). auto_derive; [lra|]. simpl. field. nra.
  - eapply slope_eq.
    + apply (derivable_pt_lim_minus (left_out n)); [exact IH|].
      apply slope_product; [apply derivable_pt_lim_pow|apply slope_const].
    + replace (2 * S n)%nat with (S (S (2 * n))) by lia. cbn [pow pred]. field. split; [nra|now apply not_0_INR].
Qed.

Lemma left_out_small n z : 0 <= z <= 1 / 3 -> 0 <= left_out n z <= (1 / 3) ^ (2 * n).
Proof.
  intros small. assert (start : left_out n 0 = 0).
  { induction n as [|n IH]; cbn [left_out pow]; [rewrite Rplus_0_r, Rminus_0_r|rewrite IH]; lra. }
  destruct (mean_value (left_out n) (fun c => c ^ (2 * n) / (1 - c * c)) 0 z) as (c & inside & change).
  { intros c inside. apply left_out_slope. destruct inside; lra. }
  assert (c_small : 0 <= c <= 1 / 3) by (destruct inside; lra).
  assert (0 <= c ^ (2 * n) <= (1 / 3) ^ (2 * n)) by (split; [apply pow_le|apply pow_incr]; lra).
  assert (0 <= z / (1 - c * c) <= 1).
  { assert (1 / 2 <= 1 - c * c) by nra. assert (z = z / (1 - c * c) * (1 - c * c)) by (field; lra). nra. }
  replace (left_out n z) with (c ^ (2 * n) * (z / (1 - c * c))) by lra. nra.
Qed.

(** ** Its rounding *)

Local Notation unit := (IZR (Zpos log_unit)).

Section Rounding.
  Variables (z : R) (rounded : Z).
  Hypothesis small : 0 <= z <= 1 / 3.
  Hypothesis rounded_pos : 0 <= IZR rounded.
  Hypothesis rounded_near : IZR rounded <= unit * z < IZR rounded + 1.

  (** If a power of z is short by at most 3 units, so is the next. *)
  Lemma next_power power p : 0 <= p <= 1 -> IZR power <= unit * p <= IZR power + 3 ->
    let next := IZR (power * (rounded * rounded) / log_unit_squared) in
    0 <= IZR power -> 0 <= next /\ next <= unit * (z * (z * p)) <= next + 3.
  Proof.
    intros p_small near next power_pos. pose proof (positive_pos log_unit) as unit_pos. split.
    { apply IZR_le, Z.div_pos; [|reflexivity]. apply le_IZR in power_pos. nia. }
    pose proof (floor_bounds (power * (rounded * rounded)) log_unit_squared eq_refl) as floor. fold next in floor.
    set (y := IZR rounded / unit). assert (scale : IZR rounded = unit * y) by (unfold y; field; lra).
    replace (_ / IZR log_unit_squared) with (IZR power * (y * y)) in floor
      by (unfold log_unit_squared; rewrite !mult_IZR, scale; field; lra).
    rewrite scale in *. clearbody y next. revert unit_pos near rounded_pos rounded_near. generalize unit.
    intros u u_pos near y_pos y_near. assert (y_small : 0 <= y <= z) by nra.
    assert (0 <= (u * p - IZR power) * (y * y) <= 1) by (assert (0 <= y * y <= 1 / 3) by nra; nra).
    assert (0 <= (u * z - u * y) * (p * (z + y)) <= 1) by (assert (0 <= p * (z + y) <= 1) by nra; nra).
    lra.
  Qed.

  (** Each term is short by at most 4 units. *)
  Lemma odd_terms_near terms n power : 0 <= IZR power -> IZR power <= unit * z ^ S (2 * n) <= IZR power + 3 ->
    0 <= unit * (left_out n z - left_out (terms + n) z)
         - IZR (odd_terms terms (rounded * rounded) power (Z.of_nat (S (2 * n)))) <= 4 * INR terms.
  Proof.
    revert n power. induction terms as [|terms IH]; intros n power power_pos near; [cbn [odd_terms INR Nat.add]; lra|].
    assert (p_small : 0 <= z ^ S (2 * n) <= 1).
    { split; [apply pow_le|rewrite <- (pow1 (S (2 * n))); apply pow_incr]; lra. }
    destruct (next_power power _ p_small near power_pos) as [next_pos next_near].
    specialize (IH (S n) _ next_pos). replace (2 * S n)%nat with (S (S (2 * n))) in IH by lia.
    specialize (IH next_near). rewrite 2 Nat2Z.inj_succ, <- Nat.add_succ_comm in IH.
    cbn [odd_terms]. rewrite plus_IZR, (S_INR terms).
    change (left_out (S n) z) with (left_out n z - z ^ S (2 * n) / INR (S (2 * n))) in IH.
    pose proof (floor_bounds power (Z.of_nat (S (2 * n))) ltac:(lia)) as floor. rewrite <- INR_IZR_INZ in floor.
    assert (0 < / INR (S (2 * n)) <= 1).
    { assert (1 <= INR (S (2 * n))) by (apply (le_INR 1); lia).
      split; [apply Rinv_0_lt_compat|rewrite <- Rinv_1; apply Rinv_le_contravar]; lra. }
    assert (0 <= (unit * z ^ S (2 * n) - IZR power) * / INR (S (2 * n)) <= 3) by nra. lra.
  Qed.
End Rounding.

Lemma last_term_small : unit * (1 / 3) ^ (2 * log_terms) <= 1.
Proof. change (Zpos log_unit) with (2 ^ Z.of_nat 120)%Z. rewrite <- pow_IZR. simpl. lra. Qed.

Lemma log_of_mantissa_near n d : (0 < d <= n)%Z -> (n <= 2 * d)%Z ->
  Rabs (unit * (ln (IZR n) - ln (IZR d)) - IZR (log_of_mantissa n d)) <= IZR log_error.
Proof.
  intros above below. unfold log_of_mantissa. set (rounded := (_ / _)%Z).
  assert (rounded_pos : 0 <= IZR rounded) by (apply IZR_le, Z.div_pos; [apply Z.mul_nonneg_nonneg|]; lia).
  pose proof (floor_bounds ((n - d) * Zpos log_unit) (n + d) ltac:(lia)) as near. fold rounded in near.
  destruct above as [d_pos%IZR_lt above%IZR_le]. apply IZR_le in below.
  rewrite mult_IZR in below. rewrite mult_IZR, minus_IZR, plus_IZR in near.
  set (z := (IZR n - IZR d) / (IZR n + IZR d)).
  assert (small : 0 <= z <= 1 / 3) by (assert (z * (IZR n + IZR d) = IZR n - IZR d) by (unfold z; field; lra); nra).
  replace (_ * unit / _) with (unit * z) in near by (unfold z, Rdiv; ring).
  assert (whole : ln (IZR n) - ln (IZR d) = 2 * left_out 0 z).
  { assert (cross : IZR n * (1 - z) = IZR d * (1 + z)) by (unfold z; field; lra).
    apply (f_equal ln) in cross. rewrite !ln_mult in cross by lra. cbn [left_out]. lra. }
  pose proof (odd_terms_near z rounded small rounded_pos near log_terms 0 rounded rounded_pos) as summed.
  rewrite Nat.add_0_r, (INR_IZR_INZ log_terms), pow_1 in summed. specialize (summed ltac:(lra)).
  change (Z.of_nat (S (2 * 0))) with 1%Z in summed. change (Z.of_nat log_terms) with 40%Z in summed.
  assert (0 <= unit * left_out log_terms z <= 1).
  { pose proof (left_out_small log_terms z small). pose proof last_term_small.
    pose proof (positive_pos log_unit). nra. }
  rewrite whole, mult_IZR. apply abs_le_iff. unfold log_error. lra.
Qed.

(** ** The exponent *)

Lemma log2_by_eq steps n : Forall (Z.le 0) steps -> (0 < n)%Z -> log2_by steps n = Z.log2 n.
Proof.
  intros all. revert n. induction all as [|s steps s_pos _ IH]; intros n n_pos; [reflexivity|]. cbn [log2_by].
  destruct (Z.ltb_spec 0 (Z.shiftr n s)) as [fits|_]; [|auto]. rewrite IH, Z.log2_shiftr by assumption.
  destruct (Z.lt_ge_cases (Z.log2 n) s); [rewrite Z.shiftr_eq_0 in fits|]; lia.
Qed.

Lemma log2_of_quotient a b : (0 < b <= a)%Z ->
  let k := log2_by strides (a / b) in (0 <= k /\ b * 2 ^ k <= a < 2 * (b * 2 ^ k))%Z.
Proof.
  intros order. pose proof (Z.div_str_pos a b order) as quotient_pos.
  rewrite log2_by_eq by (assumption || now repeat constructor). cbv zeta.
  pose proof (Z.log2_nonneg (a / b)) as k_pos. pose proof (Z.log2_spec _ quotient_pos) as bounds.
  rewrite Z.pow_succ_r in bounds by assumption.
  pose proof (Z.mul_div_le a b (proj1 order)). pose proof (Z.mul_succ_div_gt a b (proj1 order)). nia.
Qed.

Lemma ln_shifted a k : (0 < a)%Z -> (0 <= k)%Z -> ln (IZR (a * 2 ^ k)) = ln (IZR a) + IZR k * ln 2.
Proof.
  intros a_pos%IZR_lt [n ->]%Z_of_nat_complete.
  rewrite mult_IZR, <- pow_IZR, ln_mult, ln_pow, INR_IZR_INZ; try apply pow_lt; lra.
Qed.

Lemma mantissa_spec a b k n d : (0 < a)%Z -> (0 < b)%Z -> mantissa a b = (k, n, d) ->
  (0 < d <= n)%Z /\ (n <= 2 * d)%Z /\ ln (IZR a) - ln (IZR b) = IZR k * ln 2 + (ln (IZR n) - ln (IZR d)).
Proof.
  intros a_pos b_pos. unfold mantissa.
  destruct (Z.leb_spec b a); intros [[<- <-]%pair_equal_spec <-]%pair_equal_spec.
  - destruct (log2_of_quotient a b ltac:(lia)) as [k_pos bounds]. revert k_pos bounds.
    generalize (log2_by strides (a / b)). intros k k_pos bounds.
    rewrite Z.shiftl_mul_pow2, ln_shifted by assumption. repeat split; (lia || ring).
  - destruct (log2_of_quotient (Z.pred b) a ltac:(lia)) as [k_pos bounds]. revert k_pos bounds.
    generalize (log2_by strides (Z.pred b / a)). intros k k_pos bounds.
    rewrite Z.shiftl_mul_pow2, ln_shifted, Z.pow_succ_r, opp_IZR by lia. repeat split; (lia || ring).
Qed.

Theorem log_bounds_sound (x : Q) : 0 < x -> log_below x <= ln x <= log_above x.
Proof.
  destruct x as [a b]. unfold log_below, log_above, log_bounds, log_of_two. cbn [Qnum Qden].
  rewrite (Q2R_make a b). intros x_pos.
  pose proof (Rinv_0_lt_compat _ (positive_pos b)) as inverse_pos. assert (a_pos : 0 < IZR a) by nra.
  destruct (mantissa a (Zpos b)) as [[k n] d] eqn:parts.
  apply mantissa_spec in parts as (above & below & split_log); [|now apply lt_IZR|reflexivity].
  pose proof (log_of_mantissa_near n d above below) as near_mantissa.
  pose proof (log_of_mantissa_near 2 1 ltac:(lia) ltac:(lia)) as near_two.
  apply (Rmult_le_compat_l _ _ _ (Rabs_pos (IZR k))) in near_two. rewrite <- Rabs_mult, ln_1 in near_two.
  apply abs_le_iff in near_mantissa, near_two.
  replace (ln (IZR a / IZR (Zpos b))) with (ln (IZR a) - ln (IZR (Zpos b)))
    by (unfold Rdiv; now rewrite ln_mult, ln_Rinv by auto using positive_pos).
  cbn [fst snd]. rewrite split_log, !Q2R_make, minus_IZR, !plus_IZR, !mult_IZR, succ_IZR, abs_IZR.
  split; [apply Rcomplements.Rle_div_l|apply Rcomplements.Rle_div_r]; try apply positive_pos; lra.
Qed.

Theorem log_below_sound (x : Q) : 0 < x -> log_below x <= ln x.
Proof. apply log_bounds_sound. Qed.

Theorem log_above_sound (x : Q) : 0 < x -> ln x <= log_above x.
Proof. apply log_bounds_sound. Qed.
