(** Lemma 28, the values: interval arithmetic on fractions. An end stays exact while it is short, and is otherwise
    rounded outward. An operation refuses an argument that may leave its domain, and a result of 2^256 or more. *)

From Certsep Require Import Calculus Floors Logarithms Series.
From Certsep Require Export Result.

Record interval := Interval { low : Q; high : Q }.
Definition contains (x : interval) (r : R) : Prop := low x <= r <= high x.

Definition point (q : Q) : interval := Interval q q.
Definition zero : interval := point 0.
Definition vanishes (x : interval) : bool := (Qnum (low x) =? 0)%Z && (Qnum (high x) =? 0)%Z.

(** ** Rounding *)

Definition rounding_unit : positive := 2 ^ 128.
Definition longest_denominator : Z := Zpos rounding_unit * Zpos rounding_unit.
Definition largest_value : Q := inject_Z (2 ^ 256).
Definition largest_argument : Q := 64.

Definition round_down (q : Q) : Q :=
  let q := reduced q in
  if (Zpos (Qden q) <=? longest_denominator)%Z then q else Qnum q * Zpos rounding_unit / Zpos (Qden q) # rounding_unit.

Definition round_up (q : Q) : Q := - round_down (- q).

Definition in_domain (condition : bool) (fault : string) : result unit :=
  if condition then Ok tt else Refused (String.append "a cell's formulas may have " fault).

Definition outward (a b : Q) : result interval :=
  let x := Interval (round_down a) (round_up b) in
  in_domain (qlt (- low x) largest_value && qlt (high x) largest_value) "a value of 2^256 or more" ;; Ok x.

(** ** Arithmetic *)

Definition interval_sum (x y : interval) : result interval :=
  if vanishes x then Ok y else if vanishes y then Ok x else outward (low x + low y) (high x + high y).

Definition interval_product (x y : interval) : result interval :=
  if vanishes x || vanishes y then Ok zero else
  let a := (low x * low y)%Q in let b := (low x * high y)%Q in
  let c := (high x * low y)%Q in let d := (high x * high y)%Q in
  outward (qmin (qmin a b) (qmin c d)) (qmax (qmax a b) (qmax c d)).

Definition scaled (factor : Z) (x : interval) : result interval := interval_product (point (inject_Z factor)) x.

Definition qpower (q : Q) (n : nat) : Q := let n := Z.of_nat n in Qnum q ^ n # Z.to_pos (Zpos (Qden q) ^ n).

Definition interval_power (x : interval) (n : nat) : result interval :=
  let a := qpower (low x) n in let b := qpower (high x) n in
  if qle 0 (low x) || qle (high x) 0 then outward (qmin a b) (qmax a b)
  else let c := qpower 0 n in outward (qmin (qmin a b) c) (qmax (qmax a b) c).

Definition reciprocal (x : interval) : result interval :=
  in_domain (qlt 0 (low x) || qlt (high x) 0) "a pole" ;; outward (/ high x) (/ low x).

(** ** Functions *)

(** The square root, rounded down to a whole number of units. *)
Definition root_units (q : Q) : Z := Z.sqrt (Qnum q * longest_denominator / Zpos (Qden q)).

Definition interval_root (x : interval) : result interval :=
  in_domain (qle 0 (low x)) "a negative root" ;;
  Ok (Interval (root_units (low x) # rounding_unit) (Z.succ (root_units (high x)) # rounding_unit)).

Definition interval_log (x : interval) : result interval :=
  in_domain (qlt 0 (low x)) "the logarithm of a number that is not positive" ;;
  Ok (Interval (log_below (low x)) (log_above (high x))).

(** The format's error of 2^-128 is far above the one that the sum reports, but no proof needs that. *)
Definition series (e : expansion) (x : Q) : result interval :=
  in_domain (qle (Qabs x) largest_argument) "exp, sin or cos of a number above 64" ;;
  let '(estimate, error) := taylor_sum e x in
  let error := qmax error (1 # rounding_unit) in
  outward (estimate - error) (estimate + error).

Definition interval_exp (x : interval) : result interval :=
  a <- series exp_expansion (low x) ;; b <- series exp_expansion (high x) ;; Ok (Interval (low a) (high b)).

(** The sine or the cosine. It moves by no more than its argument, and stays within -1 and 1. *)
Definition wave (e : expansion) (x : interval) : result interval :=
  middle <- series e ((low x + high x) * (1 # 2)) ;;
  let half_width := ((high x - low x) * (1 # 2))%Q in
  outward (qmax (low middle - half_width) (-1)) (qmin (high middle + half_width) 1).

Definition interval_sin : interval -> result interval := wave sin_expansion.
Definition interval_cos : interval -> result interval := wave cos_expansion.
Definition interval_pi : interval := Interval pi_below pi_above.

(** ** Each result contains the true value *)

Lemma contains_point (q : Q) : contains (point q) q.
Proof. split; apply Rle_refl. Qed.

Lemma contains_zero : contains zero 0.
Proof. rewrite <- Q2R_0. apply contains_point. Qed.

Lemma vanishes_sound x r : vanishes x = true -> contains x r -> r = 0.
Proof. unfold contains, Q2R. intros [->%Z.eqb_eq ->%Z.eqb_eq]%andb_prop. lra. Qed.

Lemma in_domain_ok condition fault u : in_domain condition fault = Ok u -> condition = true.
Proof. now destruct condition. Qed.

Lemma round_down_sound q : round_down q <= q.
Proof.
  unfold round_down. rewrite <- (Q2R_reduced q). destruct (_ <=? _)%Z; [apply Rle_refl|].
  rewrite Q2R_make. apply Rcomplements.Rle_div_l; [apply positive_pos|apply floor_units].
Qed.

Lemma outward_sound (a b : Q) x r : outward a b = Ok x -> a <= r <= b -> contains x r.
Proof.
  unfold outward, round_up. generalize (round_down_sound a), (round_down_sound (- b)).
  generalize (round_down a), (round_down (- b)), largest_value. intros down up limit below above H inside.
  skip H. injection H as <-. unfold contains. cbn [low high]. rewrite Q2R_opp in *. lra.
Qed.

Lemma interval_sum_sound x y z r s : interval_sum x y = Ok z -> contains x r -> contains y s -> contains z (r + s).
Proof.
  unfold interval_sum. intros H r_in s_in.
  destruct (vanishes x) eqn:x_zero; [injection H as <-; now rewrite (vanishes_sound x r), Rplus_0_l|].
  destruct (vanishes y) eqn:y_zero; [injection H as <-; now rewrite (vanishes_sound y s), Rplus_0_r|].
  apply (outward_sound _ _ _ _ H). rewrite !Q2R_plus. unfold contains in *. lra.
Qed.

Lemma between_extremes a b c : lies_between a b c -> Rmin a b <= c <= Rmax a b.
Proof. unfold lies_between, Rmin, Rmax. destruct (Rle_dec a b); lra. Qed.

Lemma between_multiples k a b c : lies_between a b c -> lies_between (k * a) (k * b) (k * c).
Proof. intros [inside|inside]; destruct (Rle_dec 0 k); [left|right|right|left]; nra. Qed.

Lemma interval_product_sound x y z r s :
  interval_product x y = Ok z -> contains x r -> contains y s -> contains z (r * s).
Proof.
  unfold interval_product. intros H r_in s_in. destruct (_ || _) eqn:some_zero.
  { injection H as <-. replace (r * s) with 0; [apply contains_zero|].
    apply orb_prop in some_zero as [x_zero|y_zero]; [rewrite (vanishes_sound x r)|rewrite (vanishes_sound y s)];
      (assumption || ring). }
  apply (outward_sound _ _ _ _ H). rewrite !Q2R_qmin, !Q2R_qmax, !Q2R_mult.
  pose proof (between_extremes _ _ _ (between_multiples (low x) _ _ _ (or_introl s_in))) as from_low.
  pose proof (between_extremes _ _ _ (between_multiples (high x) _ _ _ (or_introl s_in))) as from_high.
  split; [apply Rmin_case_strong|apply Rmax_case_strong]; destruct (between_multiples s _ _ _ (or_introl r_in)); lra.
Qed.

Lemma scaled_sound factor x z r : scaled factor x = Ok z -> contains x r -> contains z (IZR factor * r).
Proof. intros H. rewrite <- Q2R_Z. apply (interval_product_sound _ _ _ _ _ H), contains_point. Qed.

Lemma Q2R_qpower q n : Q2R (qpower q n) = q ^ n.
Proof.
  unfold qpower. rewrite Q2R_make, Z2Pos.id, <- !pow_IZR by (apply Z.pow_pos_nonneg; lia).
  unfold Q2R. now rewrite Rpow_mult_distr, pow_inv.
Qed.

(** On either side of 0, a power is monotone. *)
Lemma between_powers a b r n : a <= r <= b -> 0 <= a \/ b <= 0 -> lies_between (a ^ n) (b ^ n) (r ^ n).
Proof.
  intros inside [right_side|left_side]; [left; split; apply pow_incr; lra|].
  assert (mirror : forall t, t ^ n = (-1) ^ n * (- t) ^ n) by (intros t; rewrite <- Rpow_mult_distr; f_equal; ring).
  rewrite (mirror a), (mirror b), (mirror r). apply between_multiples. right. split; apply pow_incr; lra.
Qed.

Lemma interval_power_sound x n z r : interval_power x n = Ok z -> contains x r -> contains z (r ^ n).
Proof.
  unfold interval_power. intros H r_in. destruct (_ || _) eqn:one_side; apply (outward_sound _ _ _ _ H);
    rewrite !Q2R_qmin, !Q2R_qmax, !Q2R_qpower, ?Q2R_0.
  - apply between_extremes, between_powers; [assumption|].
    now rewrite orb_true_iff, !qle_true, Q2R_0 in one_side.
  - assert (near_end : lies_between (low x ^ n) (0 ^ n) (r ^ n) \/ lies_between (0 ^ n) (high x ^ n) (r ^ n)).
    { destruct r_in, (Rle_dec r 0); [left|right]; apply between_powers; lra. }
    pose proof (between_extremes (low x ^ n) (high x ^ n) (low x ^ n) ltac:(unfold lies_between; lra)).
    pose proof (between_extremes (low x ^ n) (high x ^ n) (high x ^ n) ltac:(unfold lies_between; lra)).
    unfold lies_between in near_end. split; [apply Rmin_case_strong|apply Rmax_case_strong]; lra.
Qed.

Lemma reciprocal_sound x z r : reciprocal x = Ok z -> contains x r -> r <> 0 /\ contains z (/ r).
Proof.
  intros H [above below]. unfold reciprocal in H. step H as u one_side%in_domain_ok.
  rewrite orb_true_iff, !qlt_true, Q2R_0 in one_side. split; [lra|].
  apply (outward_sound _ _ _ _ H). rewrite !Q2R_inverse. destruct one_side.
  - split; apply Rinv_le_contravar; lra.
  - split; apply Ropp_le_cancel; rewrite <- !Rinv_opp; apply Rinv_le_contravar; lra.
Qed.

Lemma root_units_sound (q : Q) : 0 <= q ->
  (root_units q # rounding_unit) <= sqrt q <= (Z.succ (root_units q) # rounding_unit).
Proof.
  intros q_pos. unfold root_units. pose proof (floor_units q longest_denominator) as floor. cbv zeta in floor.
  set (n := (_ / _)%Z) in *. unfold longest_denominator in floor. rewrite mult_IZR, <- (sqrt_sqrt q q_pos) in floor.
  pose proof (positive_pos rounding_unit) as unit_pos. set (root := sqrt q * IZR (Zpos rounding_unit)).
  assert (root_pos : 0 <= root) by (apply Rmult_le_pos; [apply sqrt_pos|lra]).
  replace (_ * _) with (root * root) in floor by (unfold root; ring).
  assert (n_pos : (-1 < n)%Z) by (apply lt_IZR; nra).
  destruct (Z.sqrt_spec n ltac:(lia)) as [below%IZR_le above%Z.le_succ_l%IZR_le].
  rewrite mult_IZR in below, above. rewrite !succ_IZR in above. pose proof (IZR_le _ _ (Z.sqrt_nonneg n)).
  rewrite !Q2R_make, succ_IZR.
  split; [apply Rcomplements.Rle_div_l|apply Rcomplements.Rle_div_r]; try assumption; fold root; clearbody root; nra.
Qed.

Lemma interval_root_sound x z r : interval_root x = Ok z -> contains x r -> 0 <= r /\ contains z (sqrt r).
Proof.
  intros H [above below]. unfold interval_root in H. step H as u low_pos%in_domain_ok. compared low_pos.
  injection H as <-. split; [lra|]. split; cbn [low high].
  - apply Rle_trans with (sqrt (low x)); [now apply root_units_sound|now apply sqrt_le_1_alt].
  - apply Rle_trans with (sqrt (high x)); [now apply sqrt_le_1_alt|apply root_units_sound; lra].
Qed.

Lemma interval_log_sound x z r : interval_log x = Ok z -> contains x r -> 0 < r /\ contains z (ln r).
Proof.
  intros H [above below]. unfold interval_log in H. step H as u low_pos%in_domain_ok. compared low_pos.
  injection H as <-. split; [lra|]. split; cbn [low high].
  - apply Rle_trans with (ln (low x)); [now apply log_below_sound|now apply ln_monotone].
  - apply Rle_trans with (ln (high x)); [apply ln_monotone|apply log_above_sound]; lra.
Qed.

Lemma series_sound e f x z : expands e f -> series e x = Ok z -> contains z (f x).
Proof.
  intros expanded H. unfold series in H. step H as u small%in_domain_ok. compared small.
  unfold largest_argument in small. rewrite (Q2R_make 64) in small.
  pose proof (taylor_sum_sound e f x expanded ltac:(lra)) as near. apply abs_le_iff in near.
  destruct (taylor_sum e x) as [estimate error]. apply (outward_sound _ _ _ _ H).
  rewrite Q2R_minus, Q2R_plus, Q2R_qmax. pose proof (Rmax_l error (1 # rounding_unit)). cbn [fst snd] in near. lra.
Qed.

Lemma interval_exp_sound x z r : interval_exp x = Ok z -> contains x r -> contains z (exp r).
Proof.
  intros H [above%exp_monotone below%exp_monotone]. unfold interval_exp in H.
  step H as a [start _]%(series_sound _ _ _ _ exp_expands). step H as b [_ finish]%(series_sound _ _ _ _ exp_expands).
  injection H as <-. split; cbn [low high]; lra.
Qed.

Lemma wave_sound e f f' x z r : expands e f ->
  (forall t, has_slope f t (f' t)) -> (forall t, -1 <= f t <= 1 /\ -1 <= f' t <= 1) ->
  wave e x = Ok z -> contains x r -> contains z (f r).
Proof.
  intros expanded slopes bounded H r_in. unfold wave in H. step H as middle at_middle%(series_sound _ _ _ _ expanded).
  apply (outward_sound _ _ _ _ H). autorewrite with exact in *. rewrite (Q2R_make 1 2) in *.
  set (m := (low x + high x) * (1 / 2)) in *.
  destruct (mean_value f f' m r (fun c _ => slopes c)) as (c & _ & change).
  destruct (bounded c) as [_ gentle], (bounded r) as [level _]. unfold contains in *.
  assert (- ((high x - low x) * (1 / 2)) <= f r - f m <= (high x - low x) * (1 / 2)).
  { rewrite change. unfold m. destruct (Rle_dec m r) as [side|side]; unfold m in side; nra. }
  split; [apply Rmax_lub|apply Rmin_glb]; lra.
Qed.

Lemma interval_sin_sound x z r : interval_sin x = Ok z -> contains x r -> contains z (sin r).
Proof. apply (wave_sound _ sin cos _ _ _ sin_expands derivable_pt_lim_sin). auto using SIN_bound, COS_bound. Qed.

Lemma interval_cos_sound x z r : interval_cos x = Ok z -> contains x r -> contains z (cos r).
Proof.
  apply (wave_sound _ cos (fun t => - sin t) _ _ _ cos_expands derivable_pt_lim_cos).
  intros t. pose proof (SIN_bound t). pose proof (COS_bound t). lra.
Qed.

Lemma interval_pi_sound : contains interval_pi PI.
Proof. exact pi_bounds. Qed.

(** Later proofs need only these lemmas, and would be slow to unfold the long constants. *)
#[global] Opaque outward interval_sum interval_product interval_power reciprocal interval_root interval_log series.
