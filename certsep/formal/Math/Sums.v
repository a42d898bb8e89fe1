(** Finite sums and products, of complex and of real numbers. *)

From Coq Require Export Qabs Lra Lia Psatz Bool FunctionalExtensionality.
From Certsep Require Export Spec.

#[export] Set Bullet Behavior "Strict Subproofs".
#[export] Unset Asymmetric Patterns.
Local Open Scope C_scope.

(** Write complex arithmetic in real and imaginary parts. *)
Ltac parts := unfold Re, Im, Cminus in *; cbn [fst snd Cplus Cmult Cconj RtoC Copp Ci] in *.

(** Prove an identity of complex numbers that involves conjugates or real numbers. *)
Ltac complex_ring := apply injective_projections; parts; (ring || field).

Definition abs2 (z : C) : R := (Re z * Re z + Im z * Im z)%R.
Definition abs1 (z : C) : R := (Rabs (Re z) + Rabs (Im z))%R.

Lemma abs2_pos z : 0 <= abs2 z.
Proof. unfold abs2. nra. Qed.

Lemma abs1_pos z : 0 <= abs1 z.
Proof. unfold abs1. split_Rabs; lra. Qed.

Lemma abs2_conj z : RtoC (abs2 z) = z * Cconj z.
Proof. unfold abs2. complex_ring. Qed.

Lemma abs2_zero z : abs2 z <= 0 -> z = 0.
Proof. unfold abs2. intros small. apply injective_projections; parts; nra. Qed.

Lemma Cmod_squared z : (Cmod z ^ 2)%R = abs2 z.
Proof. unfold Cmod, abs2. rewrite pow2_sqrt by nra. parts. ring. Qed.

Lemma Re_add a b : Re (a + b) = (Re a + Re b)%R.
Proof. reflexivity. Qed.

Lemma Re_sub a b : Re (a - b) = (Re a - Re b)%R.
Proof. reflexivity. Qed.

Lemma Re_scale (r : R) z : Re (r * z) = (r * Re z)%R.
Proof. parts. ring. Qed.

Lemma conj_add a b : Cconj (a + b) = Cconj a + Cconj b.
Proof. complex_ring. Qed.

Lemma conj_mul a b : Cconj (a * b) = Cconj a * Cconj b.
Proof. complex_ring. Qed.

Lemma conj_conj a : Cconj (Cconj a) = a.
Proof. complex_ring. Qed.

Lemma conj_real (r : R) : Cconj r = r.
Proof. complex_ring. Qed.

Section Complex.
  Context {T U : Type}.
  Implicit Types (l : list T) (f g : T -> C).

  Lemma sum_ext l f g : (forall t, In t l -> f t = g t) -> sum l f = sum l g.
  Proof. induction l as [|t l IH]; simpl; intros same; [|rewrite same, IH]; auto. Qed.

  Lemma prod_ext l f g : (forall t, In t l -> f t = g t) -> prod l f = prod l g.
  Proof. induction l as [|t l IH]; simpl; intros same; [|rewrite same, IH]; auto. Qed.

  Lemma sum_app l m f : sum (l ++ m) f = sum l f + sum m f.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma prod_app l m f : prod (l ++ m) f = prod l f * prod m f.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma sum_map (h : U -> T) m f : sum (map h m) f = sum m (fun u => f (h u)).
  Proof. induction m; simpl; congruence. Qed.

  Lemma prod_map (h : U -> T) m f : prod (map h m) f = prod m (fun u => f (h u)).
  Proof. induction m; simpl; congruence. Qed.

  Lemma sum_flat_map (h : U -> list T) m f : sum (flat_map h m) f = sum m (fun u => sum (h u) f).
  Proof. induction m; simpl; rewrite ?sum_app; congruence. Qed.

  Lemma sum_add l f g : sum l (fun t => f t + g t) = sum l f + sum l g.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma sum_sub l f g : sum l (fun t => f t - g t) = sum l f - sum l g.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma sum_mul_l l c f : c * sum l f = sum l (fun t => c * f t).
  Proof. induction l as [|t l IH]; simpl; rewrite <- ?IH; ring. Qed.

  Lemma sum_mul_r l c f : sum l f * c = sum l (fun t => f t * c).
  Proof. induction l as [|t l IH]; simpl; rewrite <- ?IH; ring. Qed.

  Lemma sum_conj l f : Cconj (sum l f) = sum l (fun t => Cconj (f t)).
  Proof. induction l as [|t l IH]; cbn [sum]; rewrite <- ?IH; complex_ring. Qed.

  Lemma prod_conj l f : Cconj (prod l f) = prod l (fun t => Cconj (f t)).
  Proof. induction l as [|t l IH]; cbn [prod]; rewrite <- ?IH; complex_ring. Qed.

  Lemma prod_mul l f g : prod l (fun t => f t * g t) = prod l f * prod l g.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma sum_zero l f : (forall t, In t l -> f t = 0) -> sum l f = 0.
  Proof. induction l as [|t l IH]; simpl; intros zero; [|rewrite zero, IH; [ring|..]]; auto. Qed.

  Lemma sum_permutation l m f : Permutation l m -> sum l f = sum m f.
  Proof. induction 1; simpl; (congruence || ring). Qed.

  Lemma prod_permutation l m f : Permutation l m -> prod l f = prod m f.
  Proof. induction 1; simpl; (congruence || ring). Qed.

  (** A sum in which one term alone is not zero. *)
  Lemma sum_single l f t : NoDup l -> In t l -> (forall u, In u l -> u <> t -> f u = 0) -> sum l f = f t.
  Proof.
    intros distinct (before & after & ->)%in_split others.
    apply NoDup_remove_2 in distinct. rewrite in_app_iff in distinct.
    rewrite sum_app. cbn [sum]. rewrite !sum_zero; [ring|..].
    all: intros u listed; apply others; [auto with datatypes|intros ->; tauto].
  Qed.

  Lemma Re_sum l f : Re (sum l f) = rsum l (fun t => Re (f t)).
  Proof. induction l as [|t l IH]; cbn [sum rsum]; [|rewrite <- IH]; reflexivity. Qed.

  Lemma sum_real l (f : T -> R) : sum l (fun t => RtoC (f t)) = RtoC (rsum l f).
  Proof. induction l as [|t l IH]; cbn [sum rsum]; rewrite ?IH; complex_ring. Qed.
End Complex.

Lemma sum_swap {T U} (l : list T) (m : list U) f :
  sum l (fun t => sum m (f t)) = sum m (fun u => sum l (fun t => f t u)).
Proof. induction l as [|t l IH]; simpl; [now rewrite sum_zero|now rewrite sum_add, IH]. Qed.

Lemma sum_pairs {T U} (l : list T) (m : list U) f :
  sum (list_prod l m) f = sum l (fun t => sum m (fun u => f (t, u))).
Proof. induction l as [|t l IH]; simpl; [|rewrite sum_app, sum_map, IH]; reflexivity. Qed.

Lemma sum_times_sum {T U} (l : list T) (m : list U) f g :
  sum l f * sum m g = sum l (fun t => sum m (fun u => f t * g u)).
Proof. rewrite sum_mul_r. apply sum_ext. intros. apply sum_mul_l. Qed.

Local Close Scope C_scope.

Section Real.
  Context {T U : Type}.
  Implicit Types (l : list T) (f g : T -> R).

  Lemma rsum_ext l f g : (forall t, In t l -> f t = g t) -> rsum l f = rsum l g.
  Proof. induction l as [|t l IH]; simpl; intros same; [|rewrite same, IH]; auto. Qed.

  Lemma rsum_app l m f : rsum (l ++ m) f = rsum l f + rsum m f.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma rsum_map (h : U -> T) m f : rsum (map h m) f = rsum m (fun u => f (h u)).
  Proof. induction m; simpl; congruence. Qed.

  Lemma rsum_flat_map (h : U -> list T) m f : rsum (flat_map h m) f = rsum m (fun u => rsum (h u) f).
  Proof. induction m; simpl; rewrite ?rsum_app; congruence. Qed.

  Lemma rsum_add l f g : rsum l (fun t => f t + g t) = rsum l f + rsum l g.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma rsum_sub l f g : rsum l (fun t => f t - g t) = rsum l f - rsum l g.
  Proof. induction l as [|t l IH]; simpl; rewrite ?IH; ring. Qed.

  Lemma rsum_mul_l l c f : c * rsum l f = rsum l (fun t => c * f t).
  Proof. induction l as [|t l IH]; simpl; rewrite <- ?IH; ring. Qed.

  Lemma rsum_mul_r l c f : rsum l f * c = rsum l (fun t => f t * c).
  Proof. induction l as [|t l IH]; simpl; rewrite <- ?IH; ring. Qed.

  Lemma rsum_const l c : rsum l (fun _ => c) = INR (length l) * c.
  Proof. induction l as [|t l IH]; cbn [rsum length]; [simpl|rewrite S_INR, IH]; ring. Qed.

  Lemma rsum_le l f g : (forall t, In t l -> f t <= g t) -> rsum l f <= rsum l g.
  Proof. induction l as [|t l IH]; simpl; intros below; [lra|apply Rplus_le_compat; auto]. Qed.

  Lemma rsum_pos l f : (forall t, In t l -> 0 <= f t) -> 0 <= rsum l f.
  Proof. intros above%(rsum_le l (fun _ => 0)). rewrite rsum_const in above. lra. Qed.

  Lemma term_le_rsum l f t : (forall u, In u l -> 0 <= f u) -> In t l -> f t <= rsum l f.
  Proof.
    intros above (before & after & ->)%in_split. rewrite rsum_app. cbn [rsum].
    assert (0 <= rsum before f /\ 0 <= rsum after f) by (split; apply rsum_pos; auto with datatypes).
    lra.
  Qed.
End Real.

Lemma rsum_swap {T U} (l : list T) (m : list U) f :
  rsum l (fun t => rsum m (f t)) = rsum m (fun u => rsum l (fun t => f t u)).
Proof. induction l as [|t l IH]; simpl; [rewrite rsum_const; ring|now rewrite rsum_add, IH]. Qed.

Lemma rsum_pairs {T U} (l : list T) (m : list U) f :
  rsum (list_prod l m) f = rsum l (fun t => rsum m (fun u => f (t, u))).
Proof. induction l as [|t l IH]; simpl; [|rewrite rsum_app, rsum_map, IH]; reflexivity. Qed.

(** ** The Cauchy-Schwarz inequality *)

Lemma discriminant (S A B : R) : (forall u v, 2 * u * v * S <= u * u * A + v * v * B) -> S ^ 2 <= A * B.
Proof.
  intros form. assert (0 <= A) as [A_pos| <-] by (specialize (form 1 0); lra).
  - specialize (form S A). nra.
  - destruct (Req_dec S 0) as [->|S_non_zero]; [lra|].
    specialize (form ((B + 1) / (2 * S)) 1).
    replace (2 * ((B + 1) / (2 * S)) * 1 * S) with (B + 1) in form by (field; assumption). lra.
Qed.

Lemma le_sqrt_product x A B : 0 <= A -> 0 <= B -> x ^ 2 <= A * B -> x <= sqrt A * sqrt B.
Proof.
  intros A_pos B_pos below%sqrt_le_1_alt. rewrite sqrt_mult, <- Rsqr_pow2, sqrt_Rsqr_abs in below by assumption.
  pose proof (Rle_abs x). lra.
Qed.

Lemma sqrt_le_square x r : 0 <= r -> x <= r * r -> sqrt x <= r.
Proof. intros r_pos below%sqrt_le_1_alt. now rewrite sqrt_square in below. Qed.

Lemma cauchy_schwarz {T} (l : list T) (f g : T -> C) :
  Re (sum l (fun t => f t * Cconj (g t))%C) ^ 2 <= rsum l (fun t => abs2 (f t)) * rsum l (fun t => abs2 (g t)).
Proof.
  apply discriminant. intros u v. rewrite Re_sum, !rsum_mul_l, <- rsum_add. apply rsum_le. intros t _.
  pose proof (abs2_pos (u * f t - v * g t)%C). unfold abs2 in *. parts. nra.
Qed.

Lemma real_cauchy_schwarz {T} (l : list T) (f g : T -> R) :
  rsum l (fun t => f t * g t) ^ 2 <= rsum l (fun t => f t ^ 2) * rsum l (fun t => g t ^ 2).
Proof.
  apply discriminant. intros u v. rewrite !rsum_mul_l, <- rsum_add. apply rsum_le. intros t _.
  pose proof (pow2_ge_0 (u * f t - v * g t)). nra.
Qed.
