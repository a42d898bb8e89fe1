(** Polynomials in real variables, of degree at most 2 in each, whose coefficients are Hermitian matrices. *)

From Certsep Require Export Definite.

(** [Horner p q r] is p + x q + x^2 r, where x is the first variable, and p, q and r have the later ones. *)
Inductive polynomial := Fixed (M : hmatrix) | Horner (p q r : polynomial).

Definition pzero : polynomial := Fixed [].

(** <v|P(x)|v> *)
Fixpoint pform (xs : list R) (v : list C) (P : polynomial) : R :=
  match P with
  | Fixed M => hform M v
  | Horner p q r => pform (tl xs) v p + hd 0 xs * pform (tl xs) v q + hd 0 xs ^ 2 * pform (tl xs) v r
  end.

Fixpoint at_zero (P : polynomial) : hmatrix := match P with Fixed M => M | Horner p _ _ => at_zero p end.

Lemma pform_zero xs v : pform xs v pzero = 0.
Proof. apply hform_nil. Qed.

Lemma hform_at_zero P v : hform (at_zero P) v = pform [] v P.
Proof. induction P as [M|p IH q _ r _]; cbn [at_zero pform hd tl]; rewrite ?IH; ring. Qed.

(** ** Weighted sums *)

Section Weighted.
  Context {T : Type}.
  Implicit Types (l : list T) (f g : T -> R).

  Lemma weighted_ext ws l f g : (forall t, f t = g t) -> weighted ws l f = weighted ws l g.
  Proof. intros same. apply rsum_ext. intros [w t] _. now rewrite same. Qed.

  Lemma weighted_add ws l f g : weighted ws l (fun t => f t + g t) = weighted ws l f + weighted ws l g.
  Proof. unfold weighted. rewrite <- rsum_add. apply rsum_ext. intros [w t] _. ring. Qed.

  Lemma weighted_scale ws l c f : weighted ws l (fun t => c * f t) = c * weighted ws l f.
  Proof. unfold weighted. rewrite rsum_mul_l. apply rsum_ext. intros [w t] _. ring. Qed.

  Lemma weighted_none l f : weighted [] l f = 0.
  Proof. reflexivity. Qed.
End Weighted.

(** ** Linear operations *)

Fixpoint pscale (c : Z) (P : polynomial) : polynomial :=
  match P with Fixed M => Fixed (hscale c M) | Horner p q r => Horner (pscale c p) (pscale c q) (pscale c r) end.

Fixpoint add_fixed (M : hmatrix) (P : polynomial) : polynomial :=
  match P with Fixed N => Fixed (hadd M N) | Horner p q r => Horner (add_fixed M p) q r end.

Fixpoint padd (P Q : polynomial) : polynomial :=
  match P, Q with
  | Horner p q r, Horner p' q' r' => Horner (padd p p') (padd q q') (padd r r')
  | Fixed M, _ => add_fixed M Q
  | _, Fixed N => add_fixed N P
  end.

Fixpoint combination (weights : list Z) (terms : list polynomial) : polynomial :=
  match weights, terms with
  | w :: weights, P :: terms => padd (pscale w P) (combination weights terms)
  | _, _ => pzero
  end.

(** The same polynomial, with no entries held for the coefficients that are zero. *)
Fixpoint pruned (P : polynomial) : polynomial :=
  match P with
  | Fixed M => if vanishes M then pzero else P
  | Horner p q r => Horner (pruned p) (pruned q) (pruned r)
  end.

Lemma pform_scale xs v c P : pform xs v (pscale c P) = IZR c * pform xs v P.
Proof.
  revert xs. induction P as [M|p IHp q IHq r IHr]; intros xs; cbn [pscale pform]; [apply hform_scale|].
  rewrite IHp, IHq, IHr. ring.
Qed.

Lemma pform_add_fixed xs v M P : pform xs v (add_fixed M P) = hform M v + pform xs v P.
Proof.
  revert xs. induction P as [N|p IH q _ r _]; intros xs; cbn [add_fixed pform]; [apply hform_add|]. rewrite IH. ring.
Qed.

Lemma pform_add xs v P Q : pform xs v (padd P Q) = pform xs v P + pform xs v Q.
Proof.
  revert xs Q. induction P as [M|p IHp q IHq r IHr]; intros xs Q; [apply pform_add_fixed|].
  destruct Q; cbn [padd]; rewrite ?pform_add_fixed; cbn [pform]; rewrite ?IHp, ?IHq, ?IHr; ring.
Qed.

Lemma pform_combination xs v weights terms :
  pform xs v (combination weights terms) = weighted (map IZR weights) terms (pform xs v).
Proof.
  revert terms. induction weights as [|w weights IH]; intros [|P terms]; try apply pform_zero.
  cbn [combination map]. now rewrite pform_add, pform_scale, IH.
Qed.

Lemma pform_pruned xs v P : pform xs v (pruned P) = pform xs v P.
Proof.
  revert xs. induction P as [M|p IHp q IHq r IHr]; intros xs; cbn [pruned pform]; [|now rewrite IHp, IHq, IHr].
  destruct (vanishes M) eqn:zero; [|reflexivity]. now rewrite pform_zero, hform_vanishes.
Qed.

(** ** New variables, one for each entry of a list, in front of the others *)

Section Variables.
  Context {T : Type}.

  Fixpoint constant_in (l : list T) (P : polynomial) : polynomial :=
    match l with [] => P | _ :: l => Horner (constant_in l P) pzero pzero end.

  (** P + sum x_a f(a) *)
  Fixpoint linear_in (l : list T) (P : polynomial) (f : T -> polynomial) : polynomial :=
    match l with [] => P | a :: l => Horner (linear_in l P f) (constant_in l (f a)) pzero end.

  (** P + sum x_a f(a) + sum x_a x_b g(a, b) *)
  Fixpoint quadratic_in (l : list T) (P : polynomial) (f : T -> polynomial) (g : T -> T -> polynomial) : polynomial :=
    match l with
    | [] => P
    | a :: l =>
        Horner (quadratic_in l P f g) (linear_in l (f a) (fun b => padd (g a b) (g b a))) (constant_in l (g a a))
    end.

  (** The sum of x_a x_b g(a, b) over [one :: l], where the variable of [one] is fixed to 1. *)
  Definition affine_quadratic (one : T) (l : list T) (g : T -> T -> polynomial) : polynomial :=
    quadratic_in l (g one one) (fun a => padd (g one a) (g a one)) g.

  Variables (ys : list R) (v : list C).

  Lemma pform_constant l xs P : length xs = length l -> pform (xs ++ ys) v (constant_in l P) = pform ys v P.
  Proof.
    revert xs. induction l as [|a l IH]; intros [|x xs] same; try discriminate; [reflexivity|].
    injection same as same.
    cbn [constant_in pform app hd tl]. rewrite IH, pform_zero by assumption. ring.
  Qed.

  Lemma pform_linear l xs P f : length xs = length l ->
    pform (xs ++ ys) v (linear_in l P f) = pform ys v P + weighted xs l (fun a => pform ys v (f a)).
  Proof.
    revert xs. induction l as [|a l IH]; intros [|x xs] same; try discriminate; [now rewrite weighted_nil, Rplus_0_r|].
    injection same as same.
    cbn [linear_in pform app hd tl]. rewrite IH, pform_constant, pform_zero, weighted_cons by assumption. ring.
  Qed.

  Lemma double_weighted_cons x xs a l (g : T -> T -> polynomial) :
    weighted (x :: xs) (a :: l) (fun a' => weighted (x :: xs) (a :: l) (fun b => pform ys v (g a' b))) =
    x ^ 2 * pform ys v (g a a) + x * weighted xs l (fun b => pform ys v (padd (g a b) (g b a))) +
    weighted xs l (fun a' => weighted xs l (fun b => pform ys v (g a' b))).
  Proof.
    rewrite !weighted_cons, (weighted_ext _ _ _ _ (fun a' => weighted_cons _ _ _ _ _)).
    rewrite (weighted_ext _ _ _ _ (fun b => pform_add _ _ _ _)), !weighted_add, weighted_scale. ring.
  Qed.

  Lemma pform_quadratic l xs P f g : length xs = length l ->
    pform (xs ++ ys) v (quadratic_in l P f g) =
    pform ys v P + weighted xs l (fun a => pform ys v (f a)) +
    weighted xs l (fun a => weighted xs l (fun b => pform ys v (g a b))).
  Proof.
    revert xs. induction l as [|a l IH]; intros [|x xs] same; try discriminate;
      [now rewrite !weighted_nil, !Rplus_0_r|].
    injection same as same.
    cbn [quadratic_in pform app hd tl].
    rewrite double_weighted_cons, IH, pform_linear, pform_constant, weighted_cons by assumption. ring.
  Qed.

  Lemma pform_affine_quadratic one l xs g : length xs = length l ->
    pform (xs ++ ys) v (affine_quadratic one l g) =
    weighted (1 :: xs) (one :: l) (fun a => weighted (1 :: xs) (one :: l) (fun b => pform ys v (g a b))).
  Proof. intros same. unfold affine_quadratic. rewrite double_weighted_cons, pform_quadratic by assumption. ring. Qed.
End Variables.
