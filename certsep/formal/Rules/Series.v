(** Lemma 28, the series: exp, sin and cos of a fraction, and pi. Each of the three has f'' = f or f'' = -f, so
    one loop sums their Taylor series. It works in units of 2^-256, and bounds its own error as it goes. *)

From Coquelicot Require Import Hierarchy AutoDerive.
From Certsep Require Import Calculus Floors.
From Certsep Require Export Numbers.

Definition series_bits : Z := 256.
Definition series_unit : positive := Z.to_pos (2 ^ series_bits).
Definition series_terms : nat := 400.

(** f'' = [turn] f. The values of f and f' at 0, and a bound on every derivative from -64 to 64. *)
Record expansion := { turn : Z; at_zero : Z; slope_at_zero : Z; ceiling : Z }.

Definition exp_expansion : expansion := {| turn := 1; at_zero := 1; slope_at_zero := 1; ceiling := 3 ^ 64 |}.
Definition sin_expansion : expansion := {| turn := -1; at_zero := 0; slope_at_zero := 1; ceiling := 1 |}.
Definition cos_expansion : expansion := {| turn := -1; at_zero := 1; slope_at_zero := 0; ceiling := 1 |}.

(** The sum and its error, from term n on. [size] is |x| rounded down, and [below] and [above] bound |x|^n/n!.
    This term has the sign [a], and the next [b]. *)
Fixpoint add_terms (e : expansion) (size : Z) (fuel : nat) (n a b below above total error : Z) : Z * Z :=
  match fuel, (below =? 0)%Z with
  | S fuel, false =>
      let n := Z.succ n in
      add_terms e size fuel n b (turn e * a)
        (Z.shiftr (below * size) series_bits / n) (Z.succ (Z.shiftr (above * Z.succ size) series_bits / n))
        (total + a * below) (error + Z.abs a * (above - below))
  | _, _ => (total, error + ceiling e * Z.succ n * above)%Z
  end.

(** An estimate of f(x), and a bound on its error. *)
Definition taylor_sum (e : expansion) (x : Q) : Q * Q :=
  let one := Zpos series_unit in
  let size := (Z.abs (Qnum x) * one / Zpos (Qden x))%Z in
  let sign := if qle 0 x then 1%Z else (-1)%Z in
  let '(total, error) := add_terms e size series_terms 0 (at_zero e) (sign * slope_at_zero e) one one 0 0 in
  (total # series_unit, error # series_unit).

Definition pi_digits : Z := 314159265358979323846264338327950288419716939937510.
Definition pi_below : Q := pi_digits - 1 # Z.to_pos (10 ^ 50).
Definition pi_above : Q := pi_digits + 1 # Z.to_pos (10 ^ 50).

(** ** The sum *)

(** F n is the derivative number n of the function that e describes. *)
Record describes (e : expansion) (F : nat -> R -> R) : Prop := {
  derivatives_follow : forall n t, has_slope (F n) t (F (S n) t);
  first_value : F 0%nat 0 = IZR (at_zero e);
  first_slope : F 1%nat 0 = IZR (slope_at_zero e);
  turns : forall n, F (S (S n)) 0 = IZR (turn e) * F n 0;
  under_ceiling : forall n t, Rabs t <= 64 -> Rabs (F n t) <= IZR (ceiling e) }.

Definition expands (e : expansion) (f : R -> R) : Prop := exists F, describes e F /\ forall t, F 0%nat t = f t.

Local Notation unit := (IZR (Zpos series_unit)).

Lemma scaled_down z n : let q := IZR (Z.shiftr z series_bits / Z.of_nat (S n)) in q <= IZR z / unit / INR (S n) < q + 1.
Proof.
  rewrite Z.shiftr_div_pow2 by discriminate. change (2 ^ series_bits)%Z with (Zpos series_unit).
  rewrite Z.div_div by lia. unfold Rdiv. rewrite Rmult_assoc, <- Rinv_mult, INR_IZR_INZ, <- mult_IZR.
  now apply floor_bounds.
Qed.

Section Sum.
  Variables (e : expansion) (F : nat -> R -> R) (x sign : R) (size : Z).
  Hypothesis described : describes e F.
  Hypothesis small : Rabs x <= 64.
  Hypothesis sign_squared : sign * sign = 1.
  Hypothesis signed : x = sign * Rabs x.
  Hypothesis size_pos : (0 <= size)%Z.
  Hypothesis size_near : IZR size <= Rabs x * unit <= IZR size + 1.

  Definition brackets_term (n : nat) (below above : Z) : Prop :=
    (0 <= below)%Z /\ IZR below <= unit * taylor_term (Rabs x) n <= IZR above.

  Lemma next_term n below above : brackets_term n below above ->
    brackets_term (S n) (Z.shiftr (below * size) series_bits / Z.of_nat (S n))
      (Z.succ (Z.shiftr (above * Z.succ size) series_bits / Z.of_nat (S n))).
  Proof.
    intros [below_pos near]. split; [apply Z.div_pos; [apply Z.shiftr_nonneg|]; lia|].
    destruct (scaled_down (below * size) n) as [down _], (scaled_down (above * Z.succ size) n) as [_ up].
    rewrite mult_IZR in down, up. rewrite succ_IZR in up. apply IZR_le in below_pos, size_pos.
    pose proof (positive_pos series_unit) as unit_pos. pose proof (lt_0_INR _ (Nat.lt_0_succ n)) as count_pos.
    replace (unit * taylor_term (Rabs x) (S n))
      with (unit * taylor_term (Rabs x) n * (Rabs x * unit) / unit / INR (S n)) by (rewrite taylor_term_S; field; lra).
    assert (divide : forall a b, a <= b -> a / unit / INR (S n) <= b / unit / INR (S n)).
    { intros a b order. repeat (apply Rmult_le_compat_r; [now apply Rlt_le, Rinv_0_lt_compat|]). exact order. }
    rewrite succ_IZR. split.
    - apply (Rle_trans _ _ _ down), divide, Rmult_le_compat; lra.
    - refine (Rle_trans _ _ _ _ (Rlt_le _ _ up)). apply divide, Rmult_le_compat; lra.
  Qed.

  Lemma add_term n a below above total error : brackets_term n below above -> IZR a = sign ^ n * F n 0 ->
    Rabs (unit * taylor F x n 0 - IZR total) <= IZR error ->
    Rabs (unit * taylor F x (S n) 0 - IZR (total + a * below)) <= IZR (error + Z.abs a * (above - below)).
  Proof.
    intros [_ near] coefficient so_far. rewrite !plus_IZR, !mult_IZR, minus_IZR, abs_IZR.
    assert (term : taylor_term (x - 0) n = sign ^ n * taylor_term (Rabs x) n).
    { unfold taylor_term. rewrite Rminus_0_r, signed, Rpow_mult_distr at 1. lra. }
    replace (_ - _) with (unit * taylor F x n 0 - IZR total + IZR a * (unit * taylor_term (Rabs x) n - IZR below))
      by (cbn [taylor]; rewrite term, coefficient; ring).
    apply (Rle_trans _ _ _ (Rabs_triang _ _)), Rplus_le_compat; [assumption|].
    rewrite Rabs_mult. apply Rmult_le_compat_l; [apply Rabs_pos|]. apply abs_le_iff. lra.
  Qed.

  Lemma add_remainder n below above total error : brackets_term n below above ->
    Rabs (unit * taylor F x n 0 - IZR total) <= IZR error ->
    Rabs (unit * F 0%nat x - IZR total) <= IZR (error + ceiling e * Z.succ (Z.of_nat n) * above).
  Proof.
    intros [_ [_ near]] so_far%abs_le_iff. rewrite plus_IZR, !mult_IZR, succ_IZR, <- INR_IZR_INZ.
    assert (rest : Rabs (F 0%nat x - taylor F x n 0) <= IZR (ceiling e) * (INR n + 1) * taylor_term (Rabs x) n).
    { apply taylor_error; [apply described|]. intros t inside. apply described. lra. }
    assert (factor_pos : 0 <= IZR (ceiling e) * (INR n + 1)).
    { pose proof (under_ceiling e F described n x small). pose proof (Rabs_pos (F n x)). pose proof (pos_INR n). nra. }
    apply (Rmult_le_compat_l _ _ _ factor_pos) in near. apply abs_le_iff in rest as [lower upper].
    apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (positive_pos series_unit))) in lower, upper. apply abs_le_iff. lra.
  Qed.

  Lemma add_terms_sound fuel n a b below above total error :
    brackets_term n below above -> IZR a = sign ^ n * F n 0 -> IZR b = sign ^ S n * F (S n) 0 ->
    Rabs (unit * taylor F x n 0 - IZR total) <= IZR error ->
    let '(total, error) := add_terms e size fuel (Z.of_nat n) a b below above total error in
    Rabs (unit * F 0%nat x - IZR total) <= IZR error.
  Proof.
    revert n a b below above total error.
    induction fuel as [|fuel IH]; intros n a b below above total error bracket this next so_far; cbn [add_terms].
    - now apply (add_remainder n below).
    - destruct (below =? 0)%Z; [now apply (add_remainder n below)|]. rewrite <- Nat2Z.inj_succ.
      apply IH; [now apply next_term|assumption| |now apply add_term].
      rewrite mult_IZR, this, (turns e F described). cbn [pow]. rewrite <- (Rmult_assoc sign), sign_squared. ring.
  Qed.
End Sum.

Theorem taylor_sum_sound e f (x : Q) : expands e f -> Rabs x <= 64 ->
  Rabs (f x - fst (taylor_sum e x)) <= snd (taylor_sum e x).
Proof.
  intros (F & described & <-) small. unfold taylor_sum. set (size := (_ / _)%Z). set (sign := if qle 0 x then _ else _).
  assert (IZR sign * IZR sign = 1 /\ Q2R x = IZR sign * Rabs x) as [sign_squared signed].
  { unfold sign. destruct (qle 0 x) eqn:order; [apply qle_true in order|apply qle_false in order];
      rewrite Q2R_0 in order; split_Rabs; lra. }
  assert (size_pos : (0 <= size)%Z) by (apply Z.div_pos; [apply Z.mul_nonneg_nonneg|]; lia).
  assert (size_near : IZR size <= Rabs x * unit <= IZR size + 1).
  { rewrite <- Q2R_abs. destruct x as [n d], (floor_units (Qabs (n # d)) (Zpos series_unit)). now split; [|left]. }
  pose proof (add_terms_sound e F x _ size described small sign_squared signed size_pos size_near series_terms 0
                (at_zero e) (sign * slope_at_zero e) (Zpos series_unit) (Zpos series_unit) 0 0) as summed.
  change (Z.of_nat 0) with 0%Z in summed. destruct (add_terms _ _ _ _ _ _ _ _ _ _) as [total error].
  cbn [fst snd]. rewrite !Q2R_make. pose proof (positive_pos series_unit) as unit_pos.
  apply Rcomplements.Rle_div_r; [assumption|]. rewrite <- (Rabs_pos_eq unit) at 2 by lra. rewrite <- Rabs_mult.
  replace (_ * unit) with (unit * F 0%nat x - IZR total) by (field; lra). apply summed.
  - split; [discriminate|]. rewrite taylor_term_0. lra.
  - rewrite (first_value e F described). ring.
  - rewrite mult_IZR, (first_slope e F described). ring.
  - cbn [taylor]. apply abs_le_iff. lra.
Qed.

(** ** The three functions *)

Lemma exp_expands : expands exp_expansion exp.
Proof.
  exists (fun _ => exp). repeat split; intros; cbn [exp_expansion turn at_zero slope_at_zero ceiling].
  - apply derivable_pt_lim_exp.
  - apply exp_0.
  - apply exp_0.
  - ring.
  - rewrite Rabs_pos_eq by apply Rlt_le, exp_pos. change (3 ^ 64)%Z with (3 ^ Z.of_nat 64)%Z.
    apply Rle_trans with (Rpower (exp 1) (INR 64)).
    + apply exp_monotone. rewrite ln_exp, INR_IZR_INZ. simpl Z.of_nat. split_Rabs; lra.
    + rewrite Rpower_pow, <- pow_IZR by apply exp_pos. apply pow_incr. split; [apply Rlt_le, exp_pos|apply exp_le_3].
Qed.

(** Each derivative of a sine wave is a quarter of a period ahead of the last. *)
Lemma wave_describes phase a b : sin phase = IZR a -> cos phase = IZR b ->
  describes {| turn := -1; at_zero := a; slope_at_zero := b; ceiling := 1 |}
    (fun n t => sin (t + phase + INR n * (PI / 2))).
Proof.
  intros sine cosine. split; cbn [turn at_zero slope_at_zero ceiling].
  - intros n t. auto_derive; [easy|]. rewrite Rmult_1_l, cos_sin, S_INR. f_equal. ring.
  - rewrite <- sine. f_equal. simpl. ring.
  - rewrite <- cosine, cos_sin. f_equal. simpl. ring.
  - intros n. transitivity (sin (0 + phase + INR n * (PI / 2) + PI)); [rewrite !S_INR; f_equal|rewrite neg_sin]; lra.
  - intros n t _. apply abs_le_iff, SIN_bound.
Qed.

Lemma sin_expands : expands sin_expansion sin.
Proof. eexists. split; [apply (wave_describes 0 0 1 sin_0 cos_0)|]. intros t. simpl. f_equal. ring. Qed.

Lemma cos_expands : expands cos_expansion cos.
Proof.
  eexists. split; [apply (wave_describes (PI / 2) 1 0 sin_PI2 cos_PI2)|].
  intros t. rewrite cos_sin. simpl. f_equal. ring.
Qed.

(** ** Pi

    The sine changes its sign between the two bounds. *)

Lemma sin_pi_below : (let '(estimate, error) := taylor_sum sin_expansion pi_below in qlt error estimate) = true.
Proof. vm_compute. reflexivity. Qed.

Lemma sin_pi_above : (let '(estimate, error) := taylor_sum sin_expansion pi_above in qlt error (- estimate)) = true.
Proof. vm_compute. reflexivity. Qed.

Theorem pi_bounds : pi_below <= PI <= pi_above.
Proof.
  assert (rough : forall q, qle 3 q && qle q 4 = true -> 3 <= q <= 4).
  { intros q [above%qle_true below%qle_true]%andb_prop. rewrite Q2R_make in above, below. lra. }
  pose proof (rough pi_below eq_refl) as below_rough. pose proof (rough pi_above eq_refl) as above_rough.
  pose proof PI2_3_2 as pi_rough. split; apply Rnot_lt_le; intros wrong.
  - pose proof (taylor_sum_sound _ _ pi_below sin_expands ltac:(apply abs_le_iff; lra)) as near.
    pose proof sin_pi_below as sign. destruct (taylor_sum _ _) as [estimate error]. compared sign.
    apply abs_le_iff in near. cbn [fst snd] in near. pose proof (sin_lt_0 pi_below wrong ltac:(lra)). lra.
  - pose proof (taylor_sum_sound _ _ pi_above sin_expands ltac:(apply abs_le_iff; lra)) as near.
    pose proof sin_pi_above as sign. destruct (taylor_sum _ _) as [estimate error]. compared sign.
    apply abs_le_iff in near. cbn [fst snd] in near. pose proof (sin_gt_0 pi_above ltac:(lra) wrong). lra.
Qed.
