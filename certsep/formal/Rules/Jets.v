(** Lemma 28, the derivatives: a jet encloses a function of one variable, and its first two derivatives. *)

From Coquelicot Require Import Hierarchy AutoDerive.
From Certsep Require Import Calculus.
From Certsep Require Export Intervals.

(** At a pole there are no [slopes]. *)
Record jet := Jet { range : interval; slopes : option (interval * interval) }.

Definition constant_jet (x : interval) : jet := Jet x (Some (zero, zero)).

Definition jet_sum (f g : jet) : result jet :=
  y <- interval_sum (range f) (range g) ;;
  match slopes f, slopes g with
  | Some (df, ddf), Some (dg, ddg) =>
      first <- interval_sum df dg ;; second <- interval_sum ddf ddg ;; Ok (Jet y (Some (first, second)))
  | _, _ => Ok (Jet y None)
  end.

(** ab + cd *)
Definition two_products (a b c d : interval) : result interval :=
  ab <- interval_product a b ;; cd <- interval_product c d ;; interval_sum ab cd.

(** (fg)' = f'g + fg', and (fg)'' = f''g + fg'' + 2f'g'. *)
Definition jet_product (f g : jet) : result jet :=
  y <- interval_product (range f) (range g) ;;
  match slopes f, slopes g with
  | Some (df, ddf), Some (dg, ddg) =>
      first <- two_products df (range g) (range f) dg ;;
      ends <- two_products ddf (range g) (range f) ddg ;;
      across <- interval_product df dg ;;
      twice <- interval_sum across across ;;
      second <- interval_sum ends twice ;;
      Ok (Jet y (Some (first, second)))
  | _, _ => Ok (Jet y None)
  end.

(** ** Functions of one argument *)

Inductive unary := Reciprocal | Raise (n : nat) | Root | Exponential | Logarithm | Sine | Cosine.

Definition interval_function (f : unary) (x : interval) : result interval :=
  match f with
  | Reciprocal => reciprocal x | Raise n => interval_power x n | Root => interval_root x
  | Exponential => interval_exp x | Logarithm => interval_log x | Sine => interval_sin x | Cosine => interval_cos x
  end.

Definition scaled_power (factor : Z) (x : interval) (n : nat) : result interval :=
  power <- interval_power x n ;; scaled factor power.

(** f' and f'' on x, where y encloses f. *)
Definition derivatives (f : unary) (x y : interval) : result (interval * interval) :=
  match f with
  | Reciprocal => first <- scaled_power (-1) y 2 ;; second <- scaled_power 2 y 3 ;; Ok (first, second)
  | Raise n =>
      first <- scaled_power (Z.of_nat n) x (pred n) ;;
      second <- scaled_power (Z.of_nat n * Z.of_nat (pred n)) x (pred (pred n)) ;;
      Ok (first, second)
  | Root =>
      twice <- scaled 2 y ;; first <- reciprocal twice ;; second <- scaled_power (-2) first 3 ;; Ok (first, second)
  | Exponential => Ok (y, y)
  | Logarithm => first <- reciprocal x ;; second <- scaled_power (-1) first 2 ;; Ok (first, second)
  | Sine => first <- interval_cos x ;; second <- scaled (-1) y ;; Ok (first, second)
  | Cosine => sine <- interval_sin x ;; first <- scaled (-1) sine ;; second <- scaled (-1) y ;; Ok (first, second)
  end.

(** f(g)' = f'(g) g', and f(g)'' = f''(g) g'^2 + f'(g) g''. *)
Definition chain_rule (f : unary) (x y dg ddg : interval) : result (interval * interval) :=
  '(df, ddf) <- derivatives f x y ;;
  square <- interval_power dg 2 ;;
  second <- two_products ddf square df ddg ;;
  first <- interval_product df dg ;;
  Ok (first, second).

(** A function of a constant is constant, even where the function has no derivative. *)
Definition jet_function (f : unary) (g : jet) : result jet :=
  y <- interval_function f (range g) ;;
  Ok match slopes g with
     | None => Jet y None
     | Some (dg, ddg) =>
         if vanishes dg && vanishes ddg then constant_jet y
         else match chain_rule f (range g) y dg ddg with Ok both => Jet y (Some both) | Refused _ => Jet y None end
     end.

(** ** What the functions mean *)

Definition function_of (f : unary) (r : R) : R :=
  match f with
  | Reciprocal => / r | Raise n => r ^ n | Root => sqrt r
  | Exponential => exp r | Logarithm => ln r | Sine => sin r | Cosine => cos r
  end.

Definition domain_of (f : unary) (r : R) : Prop :=
  match f with Reciprocal => r <> 0 | Root => 0 <= r | Logarithm => 0 < r | _ => True end.

Definition first_derivative (f : unary) (r : R) : R :=
  match f with
  | Reciprocal => -1 * (/ r) ^ 2 | Raise n => INR n * r ^ pred n | Root => / (2 * sqrt r)
  | Exponential => exp r | Logarithm => / r | Sine => cos r | Cosine => -1 * sin r
  end.

Definition second_derivative (f : unary) (r : R) : R :=
  match f with
  | Reciprocal => 2 * (/ r) ^ 3 | Raise n => INR n * INR (pred n) * r ^ pred (pred n)
  | Root => -2 * (/ (2 * sqrt r)) ^ 3
  | Exponential => exp r | Logarithm => -1 * (/ r) ^ 2 | Sine => -1 * sin r | Cosine => -1 * cos r
  end.

(** Of all the points in the domains, only the root's 0 has no derivative. *)
Definition smooth_at (f : unary) (r : R) : Prop := match f with Root => 0 < r | _ => domain_of f r end.

Lemma function_smooth f : twice_differentiable (smooth_at f) (function_of f) (first_derivative f) (second_derivative f).
Proof.
  intros r inside. unfold function_of, first_derivative, second_derivative. destruct f; cbn in inside.
  - split; auto_derive; auto; now field.
  - split; auto_derive; auto; ring.
  - pose proof (sqrt_lt_R0 r inside). split; auto_derive; repeat split; try field; lra.
  - split; apply derivable_pt_lim_exp.
  - split; auto_derive; try field; lra.
  - split; auto_derive; auto; ring.
  - split; auto_derive; auto; ring.
Qed.

Lemma interval_function_sound f x y r :
  interval_function f x = Ok y -> contains x r -> domain_of f r /\ contains y (function_of f r).
Proof.
  destruct f; cbn [interval_function domain_of function_of];
    eauto using reciprocal_sound, interval_power_sound, interval_root_sound, interval_exp_sound, interval_log_sound,
      interval_sin_sound, interval_cos_sound.
Qed.

Lemma scaled_power_sound factor x n z r :
  scaled_power factor x n = Ok z -> contains x r -> contains z (IZR factor * r ^ n).
Proof.
  intros H r_in. unfold scaled_power in H. step H as power raised. eauto using scaled_sound, interval_power_sound.
Qed.

Lemma derivatives_sound f x y df ddf r :
  interval_function f x = Ok y -> derivatives f x y = Ok (df, ddf) -> contains x r ->
  smooth_at f r /\ contains df (first_derivative f r) /\ contains ddf (second_derivative f r).
Proof.
  intros applied H r_in. destruct (interval_function_sound _ _ _ _ applied r_in) as [inside value_in].
  destruct f; cbn [derivatives smooth_at function_of first_derivative second_derivative] in *.
  - step H as d first. step H as dd second. injection H as <- <-.
    apply (scaled_power_sound _ _ _ _ (/ r)) in first, second; auto.
  - step H as d first. step H as dd second. injection H as <- <-.
    rewrite !INR_IZR_INZ, <- mult_IZR. eauto 6 using scaled_power_sound.
  - step H as twice doubled. step H as d first. step H as dd second. injection H as <- <-.
    destruct (reciprocal_sound _ _ _ first (scaled_sound _ _ _ _ doubled value_in)) as [no_pole first_in].
    split; [|eauto using scaled_power_sound]. destruct inside as [|<-]; [assumption|]. rewrite sqrt_0 in no_pole. lra.
  - now injection H as <- <-.
  - step H as d first. step H as dd second. injection H as <- <-.
    destruct (reciprocal_sound _ _ _ first r_in) as [_ first_in]. eauto using scaled_power_sound.
  - step H as d first. step H as dd second. injection H as <- <-. eauto 6 using scaled_sound, interval_cos_sound.
  - step H as s sine. step H as d first. step H as dd second. injection H as <- <-.
    eauto 7 using scaled_sound, interval_sin_sound.
Qed.

Lemma two_products_sound a b c d z p q r s : two_products a b c d = Ok z ->
  contains a p -> contains b q -> contains c r -> contains d s -> contains z (p * q + r * s).
Proof.
  intros H. unfold two_products in H. step H as ab first. step H as cd second.
  eauto 6 using interval_sum_sound, interval_product_sound.
Qed.

(** ** Each jet encloses its function *)

Section Soundness.
  (** The values that the variable takes. *)
  Variable I : R -> Prop.
  Hypothesis convex : is_convex I.
  Hypothesis start : I 0.

  (** I may be closed, and g need not make sense outside it. So the derivatives are those of an f that is g on I. *)
  Definition has_slopes (g : R -> R) (first second : interval) : Prop :=
    exists f f' f'', twice_differentiable I f f' f'' /\
      forall u, I u -> g u = f u /\ contains first (f' u) /\ contains second (f'' u).

  Definition jet_holds (g : R -> R) (j : jet) : Prop :=
    (forall u, I u -> contains (range j) (g u)) /\
    match slopes j with Some (first, second) => has_slopes g first second | None => True end.

  Lemma linear_jet_holds g x c (slope : Q) : (forall u, I u -> g u = c + u * slope /\ contains x (g u)) ->
    jet_holds g (Jet x (Some (point slope, zero))).
  Proof.
    intros linear. split; [apply linear|]. exists (fun u => c + u * slope), (fun _ => Q2R slope), (fun _ => 0). split.
    - intros u _. split; auto_derive; auto; ring.
    - intros u inside. split; [now apply linear|]. auto using contains_point, contains_zero.
  Qed.

  Lemma constant_jet_holds g x c : (forall u, I u -> g u = c) -> contains x c -> jet_holds g (constant_jet x).
  Proof.
    intros constant c_in. apply (linear_jet_holds g x c 0).
    intros u ->%constant. rewrite Q2R_0. split; [ring|assumption].
  Qed.

  Lemma jet_sum_holds g h a b j :
    jet_sum a b = Ok j -> jet_holds g a -> jet_holds h b -> jet_holds (fun u => g u + h u) j.
  Proof.
    intros H [g_in g_slopes] [h_in h_slopes]. unfold jet_sum in H. step H as y added.
    assert (sum_in : forall u, I u -> contains y (g u + h u)) by eauto using interval_sum_sound.
    destruct (slopes a) as [[da dda]|], (slopes b) as [[db ddb]|]; try now injection H as <-.
    step H as d first. step H as dd second. injection H as <-. split; [assumption|].
    destruct g_slopes as (p & p' & p'' & p_smooth & p_in), h_slopes as (q & q' & q'' & q_smooth & q_in).
    exists (fun u => p u + q u), (fun u => p' u + q' u), (fun u => p'' u + q'' u). split; intros u inside.
    - destruct (p_smooth u inside), (q_smooth u inside). auto using slope_sum.
    - destruct (p_in u inside) as (-> & ? & ?), (q_in u inside) as (-> & ? & ?). eauto 6 using interval_sum_sound.
  Qed.

  Lemma jet_product_holds g h a b j :
    jet_product a b = Ok j -> jet_holds g a -> jet_holds h b -> jet_holds (fun u => g u * h u) j.
  Proof.
    intros H [g_in g_slopes] [h_in h_slopes]. unfold jet_product in H. step H as y multiplied.
    assert (product_in : forall u, I u -> contains y (g u * h u)) by eauto using interval_product_sound.
    destruct (slopes a) as [[da dda]|], (slopes b) as [[db ddb]|]; try now injection H as <-.
    step H as d first. step H as e ends. step H as c across. step H as t twice. step H as dd second.
    injection H as <-. split; [assumption|].
    destruct g_slopes as (p & p' & p'' & p_smooth & p_in), h_slopes as (q & q' & q'' & q_smooth & q_in).
    exists (fun u => p u * q u), (fun u => p' u * q u + p u * q' u),
      (fun u => p'' u * q u + p u * q'' u + (p' u * q' u + p' u * q' u)). split; intros u inside.
    - destruct (p_smooth u inside), (q_smooth u inside). split; [now apply slope_product|].
      eapply slope_eq; [apply slope_sum; apply slope_product; eassumption|ring].
    - destruct (p_in u inside) as (<- & ? & ?), (q_in u inside) as (<- & ? & ?).
      split; [reflexivity|]. split; [apply (two_products_sound _ _ _ _ _ _ _ _ _ first); auto|].
      apply (interval_sum_sound _ _ _ _ _ second); [apply (two_products_sound _ _ _ _ _ _ _ _ _ ends); auto|].
      apply (interval_sum_sound _ _ _ _ _ twice); now apply (interval_product_sound _ _ _ _ _ across).
  Qed.

  Lemma no_slope_constant g first second : has_slopes g first second -> vanishes first = true ->
    forall u, I u -> g u = g 0.
  Proof.
    intros (p & p' & p'' & smooth & p_in) flat u inside.
    destruct (mean_value p p' 0 u) as (c & c_in%(convex 0 u c start inside) & change).
    { intros c c_between. now apply smooth, (convex 0 u). }
    rewrite (vanishes_sound first (p' c)) in change by (assumption || now apply p_in).
    destruct (p_in u inside) as [-> _], (p_in 0 start) as [-> _]. lra.
  Qed.

  Lemma chain_rule_holds f g x y dg ddg first second :
    interval_function f x = Ok y -> chain_rule f x y dg ddg = Ok (first, second) ->
    (forall u, I u -> contains x (g u)) -> has_slopes g dg ddg ->
    has_slopes (fun u => function_of f (g u)) first second.
  Proof.
    intros applied H g_in (p & p' & p'' & p_smooth & p_in). unfold chain_rule in H.
    step H as [df ddf] derived. step H as square squared. step H as dd bent. step H as d sloped. injection H as -> ->.
    pose proof (fun u inside => derivatives_sound _ _ _ _ _ _ applied derived (g_in u inside)) as outer.
    exists (fun u => function_of f (p u)), (fun u => first_derivative f (p u) * p' u),
      (fun u => second_derivative f (p u) * p' u ^ 2 + first_derivative f (p u) * p'' u).
    split; intros u inside; destruct (p_in u inside) as (same & dg_in & ddg_in);
      destruct (outer u inside) as (smooth & df_in & ddf_in); rewrite same in *.
    - destruct (p_smooth u inside), (function_smooth f _ smooth). split; [now apply slope_chain|].
      eapply slope_eq; [apply slope_product; [apply (slope_chain (first_derivative f) p)|]; eassumption|].
      cbv beta. ring.
    - split; [reflexivity|]. split; [now apply (interval_product_sound _ _ _ _ _ sloped)|].
      apply (two_products_sound _ _ _ _ _ _ _ _ _ bent); eauto using interval_power_sound.
  Qed.

  Lemma jet_function_holds f g a j : jet_function f a = Ok j -> jet_holds g a ->
    (forall u, I u -> domain_of f (g u)) /\ jet_holds (fun u => function_of f (g u)) j.
  Proof.
    intros H [g_in g_slopes]. unfold jet_function in H. step H as y applied. injection H as <-.
    pose proof (fun u inside => interval_function_sound _ _ _ _ applied (g_in u inside)) as value_in.
    split; [apply value_in|]. destruct (slopes a) as [[dg ddg]|]; [|now split; [apply value_in|]].
    destruct (_ && _) eqn:flat.
    - apply andb_prop in flat as [flat _]. apply (constant_jet_holds _ _ (function_of f (g 0))); [|now apply value_in].
      intros u inside. f_equal. now apply (no_slope_constant g dg ddg).
    - destruct (chain_rule _ _ _ _ _) as [[first second]|] eqn:chained; (split; [apply value_in|]); [|exact Logic.I].
      now apply (chain_rule_holds f g (range a) y dg ddg).
  Qed.

  Theorem slopes_interpolate g first second h t : has_slopes g first second -> I h -> 0 <= t <= 1 ->
    Rabs (g (t * h) - ((1 - t) * g 0 + t * g h)) <= h ^ 2 / 8 * Rmax (- low second) (high second).
  Proof.
    intros (p & p' & p'' & smooth & p_in) finish share.
    destruct (p_in 0 start) as [-> _], (p_in h finish) as [-> _].
    destruct (p_in (t * h) (convex_share I h t convex start finish share)) as [-> _].
    apply (interpolation_error I p p' p''); try assumption. intros u (_ & _ & above & below)%p_in.
    pose proof (Rmax_l (- low second) (high second)). pose proof (Rmax_r (- low second) (high second)). lra.
  Qed.
End Soundness.
