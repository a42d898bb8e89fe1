(** Complex numbers whose parts are integers, for the loops that fractions would slow down. *)

From Certsep Require Export Tables.

Definition gaussian : Type := Z * Z.
Definition gvalue (z : gaussian) : C := (IZR (fst z), IZR (snd z)).

Definition gzero : gaussian := (0, 0)%Z.
Definition gone : gaussian := (1, 0)%Z.
Definition gi : gaussian := (0, 1)%Z.
Definition gadd (a b : gaussian) : gaussian := (fst a + fst b, snd a + snd b)%Z.
Definition gsub (a b : gaussian) : gaussian := (fst a - fst b, snd a - snd b)%Z.
Definition gscale (c : Z) (a : gaussian) : gaussian := (c * fst a, c * snd a)%Z.
Definition gconj (a : gaussian) : gaussian := (fst a, - snd a)%Z.
Definition gmul (a b : gaussian) : gaussian := (fst a * fst b - snd a * snd b, fst a * snd b + snd a * fst b)%Z.

(** Write an identity between values of Gaussian integers in real and imaginary parts. *)
Ltac gaussian_parts :=
  unfold gvalue, abs2; cbn [fst snd gzero gone gi gadd gsub gscale gconj gmul];
  repeat rewrite ?minus_IZR, ?plus_IZR, ?mult_IZR, ?opp_IZR; parts.

Local Open Scope C_scope.

Lemma gvalue_zero : gvalue gzero = 0.
Proof. reflexivity. Qed.

Lemma gvalue_one : gvalue gone = 1.
Proof. reflexivity. Qed.

Lemma gvalue_add a b : gvalue (gadd a b) = gvalue a + gvalue b.
Proof. gaussian_parts. complex_ring. Qed.

Lemma gvalue_sub a b : gvalue (gsub a b) = gvalue a - gvalue b.
Proof. gaussian_parts. complex_ring. Qed.

Lemma gvalue_scale c a : gvalue (gscale c a) = IZR c * gvalue a.
Proof. gaussian_parts. complex_ring. Qed.

Lemma gvalue_conj a : gvalue (gconj a) = Cconj (gvalue a).
Proof. gaussian_parts. complex_ring. Qed.

Lemma gvalue_mul a b : gvalue (gmul a b) = gvalue a * gvalue b.
Proof. gaussian_parts. complex_ring. Qed.

#[export] Hint Rewrite gvalue_zero gvalue_one gvalue_add gvalue_sub gvalue_scale gvalue_conj gvalue_mul : exact.

(** ** Clearing a matrix's denominators *)

Definition gmatrix := label -> label -> gaussian.
Definition gvalues (F : gmatrix) : matrix := fun i j => gvalue (F i j).

Definition least_denominator (entries : list exact) : positive :=
  fold_left (fun m z => fst (fst (common m (den z)))) entries 1%positive.

Definition numerator_over (m : positive) (z : exact) : gaussian := gscale (Zpos m / Zpos (den z)) (re z, im z).

(** A positive multiple of A, tabulated. *)
Definition cleared (dims : list nat) (A : xmatrix) : gmatrix :=
  let B := basis dims in
  let m := least_denominator (flat_map (fun i => map (A i) B) B) in
  remember dims (fun i => remember dims (fun j => numerator_over m (A i j))).

Lemma least_denominator_divides entries z : In z entries -> (Zpos (den z) | Zpos (least_denominator entries))%Z.
Proof.
  unfold least_denominator. induction entries as [|last entries IH] using rev_ind; [easy|].
  rewrite fold_left_app. cbn [fold_left]. destruct (common _ (den last)) as [[m u] v] eqn:shared.
  apply common_spec in shared as [earlier latest]. cbn [fst]. intros [listed|[<-|[]]]%in_app_or.
  - rewrite earlier. now apply Z.divide_mul_l, IH.
  - rewrite latest. apply Z.divide_factor_l.
Qed.

Lemma gvalue_numerator m z : (Zpos (den z) | Zpos m)%Z -> gvalue (numerator_over m z) = IZR (Zpos m) * value z.
Proof.
  intros [u multiple]. unfold numerator_over, value. rewrite multiple, Z.div_mul by easy. gaussian_parts.
  apply injective_projections; parts; field; apply positive_non_zero.
Qed.

Lemma cleared_multiple dims A :
  exists c : R, 0 < c /\ agree dims (gvalues (cleared dims A)) (blend c (values A) 0 (values A)).
Proof.
  unfold cleared. set (m := least_denominator _). exists (IZR (Zpos m)). split; [apply positive_pos|].
  intros i j i_in j_in. unfold gvalues, blend, values. rewrite !remember_eq, gvalue_numerator; [ring|].
  apply least_denominator_divides, in_flat_map. exists i. auto using in_map.
Qed.

Lemma cleared_hermitian dims A : hermitian dims (values A) -> hermitian dims (gvalues (cleared dims A)).
Proof.
  intros HA i j i_in j_in. destruct (cleared_multiple dims A) as (c & _ & multiple).
  rewrite !multiple by assumption. now apply (hermitian_blend dims).
Qed.

Lemma cleared_block_positive k dims A :
  block_positive k dims (gvalues (cleared dims A)) -> block_positive k dims (values A).
Proof.
  destruct (cleared_multiple dims A) as (c & c_pos & multiple). intros above kets.
  pose proof (block_positive_ext _ _ _ _ above multiple kets) as scaled. rewrite form_blend in scaled. nra.
Qed.
