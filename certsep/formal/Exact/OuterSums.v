(** A long sum of w |psi><psi|, in integers. This is where the time of a mixture goes. *)

From Certsep Require Export Gaussian.
From Certsep Require Import PackedDots.
Local Open Scope Z_scope.

(** A weight, and a vector. *)
Definition summand : Type := Z * (label -> gaussian).

Definition outer_sum (terms : list summand) : matrix :=
  fun i j => sum terms (fun '(w, psi) => IZR w * (gvalue (psi i) * Cconj (gvalue (psi j))))%C.

(** Like [map], but last first, so that a long list needs no stack. *)
Definition map_backwards {T U} (f : T -> U) (l : list T) : list U := fold_left (fun done t => f t :: done) l [].

(** What the terms have at one label, where psi = c + id and w psi = a + ib. Each list has an entry for each term. *)
Record column := { all_b : list Z; a_minus_b : list Z; a_plus_b : list Z;
                   all_c : list Z; minus_d : list Z; c_plus_d : list Z }.

Definition column_at (terms : list summand) (i : label) : column :=
  let entries := map_backwards (fun '(w, psi) => (w, psi i)) terms in
  let listed (f : Z -> Z -> Z -> Z) := map_backwards (fun '(w, z) => f w (fst z) (snd z)) entries in
  {| all_b := listed (fun w _ d => w * d);
     a_minus_b := listed (fun w c d => w * (c - d));
     a_plus_b := listed (fun w c d => w * (c + d));
     all_c := listed (fun _ c _ => c);
     minus_d := listed (fun _ _ d => - d);
     c_plus_d := listed (fun _ c d => c + d) |}.

(** (a + ib)(c - id) = s + c (a - b) + i (s - d (a + b)), with s = b (c + d). That takes three multiplications,
    and one if the vectors are real, since [dot_onto] skips the zeros of its first list. *)
Definition column_product (u v : column) : exact :=
  let s := dot_onto 0 (all_b u) (c_plus_d v) in
  Exact (dot_onto s (all_c v) (a_minus_b u)) (dot_onto s (minus_d v) (a_plus_b u)) 1.

(** The Hermitian matrix A, of which only the upper triangle is worked out. *)
Definition by_symmetry (dims : list nat) (A : xmatrix) : xmatrix :=
  let place := remember dims (fun i => Z.of_nat (position dims i)) in
  let upper := tabulated dims (fun i j => if place i <=? place j then A i j else xzero) in
  fun i j => if place i <=? place j then upper i j else xconj (upper j i).

(** The sum, with 0 in the place of each entry that is not kept. *)
Definition kept_sum (dims : list nat) (kept : label -> label -> bool) (terms : list summand) : xmatrix :=
  let columns := remember dims (column_at terms) in
  by_symmetry dims (fun i j => if kept i j then column_product (columns i) (columns j) else xzero).

(** ** Their values *)

Lemma map_backwards_eq {T U} (f : T -> U) l : map_backwards f l = rev (map f l).
Proof.
  unfold map_backwards. rewrite <- (app_nil_r (rev _)). generalize (@nil U) as done.
  induction l as [|t l IH]; intros done; cbn [fold_left map rev]; [|rewrite IH, <- app_assoc]; reflexivity.
Qed.

Lemma dot_onto_rsum {T} (l : list T) f g total :
  IZR (dot_onto total (map f l) (map g l)) = (IZR total + rsum l (fun t => IZR (f t * g t)))%R.
Proof.
  revert total. induction l as [|t l IH]; intros total; cbn [map dot_onto rsum]; [ring|].
  rewrite IH. destruct (Z.eqb_spec (f t) 0) as [->|_]; rewrite ?plus_IZR, mult_IZR; ring.
Qed.

Lemma value_column_product terms i j :
  value (column_product (column_at terms i) (column_at terms j)) = outer_sum terms i j.
Proof.
  unfold column_product, column_at, value, outer_sum.
  cbn [re im den all_b a_minus_b a_plus_b all_c minus_d c_plus_d].
  rewrite !map_backwards_eq, !map_rev, !rev_involutive, !map_map, !dot_onto_rsum.
  induction terms as [|[w psi] terms IH]; cbn [sum rsum fst snd]; [complex_ring|].
  rewrite <- IH, !mult_IZR, minus_IZR, !plus_IZR, opp_IZR. unfold gvalue. complex_ring.
Qed.

Lemma values_by_symmetry dims A :
  (forall i j, values A j i = Cconj (values A i j)) -> values (by_symmetry dims A) = values A.
Proof.
  intros symmetric. extensionality i. extensionality j. unfold values, by_symmetry in *.
  rewrite tabulated_eq, remember_eq. destruct (_ <=? _) eqn:order; [reflexivity|].
  rewrite (proj2 (Z.leb_le _ _)), value_conj by lia. symmetry. apply symmetric.
Qed.

Lemma outer_sum_conj terms i j : outer_sum terms j i = Cconj (outer_sum terms i j).
Proof. unfold outer_sum. rewrite sum_conj. apply sum_ext. intros [w psi] _. complex_ring. Qed.

Lemma values_kept_sum dims kept terms : (forall i j, kept j i = kept i j) ->
  values (kept_sum dims kept terms) = fun i j => if kept i j then outer_sum terms i j else RtoC 0.
Proof.
  intros symmetric. unfold kept_sum. rewrite remember_eq, values_by_symmetry; unfold values.
  - extensionality i. extensionality j. destruct (kept i j); [apply value_column_product|apply value_zero].
  - intros i j. rewrite symmetric. destruct (kept i j).
    + rewrite !value_column_product. apply outer_sum_conj.
    + now rewrite value_zero, conj_real.
Qed.
