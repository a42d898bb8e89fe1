(** A long sum of w |psi><psi|, in integers. This is where the time of a mixture goes. *)

From Certsep Require Export Tables.
Local Open Scope Z_scope.

(** ** Complex integers *)

Definition whole : Type := Z * Z.
Definition wzero : whole := (0, 0).
Definition wone : whole := (1, 0).
Definition wadd (x y : whole) : whole := (fst x + fst y, snd x + snd y).
Definition wmul (x y : whole) : whole := (fst x * fst y - snd x * snd y, fst x * snd y + snd x * fst y).
Definition of_whole (x : whole) : C := (IZR (fst x), IZR (snd x)).

(** ** The sum *)

(** A weight, and a vector. *)
Definition summand : Type := Z * (label -> whole).

Definition outer_sum (terms : list summand) : matrix :=
  fun i j => sum terms (fun '(w, psi) => IZR w * (of_whole (psi i) * Cconj (of_whole (psi j))))%C.

(** Like [map], but last first, so that a long list needs no stack. *)
Definition map_backwards {T U} (f : T -> U) (l : list T) : list U := fold_left (fun done t => f t :: done) l [].

(** Add the products of two lists to a total. A zero in the first list costs no multiplication. *)
Fixpoint add_products (total : Z) (xs ys : list Z) : Z :=
  match xs, ys with
  | x :: xs, y :: ys => add_products (if x =? 0 then total else total + x * y) xs ys
  | _, _ => total
  end.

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
    and one if the vectors are real. *)
Definition column_product (u v : column) : exact :=
  let s := add_products 0 (all_b u) (c_plus_d v) in
  Exact (add_products s (all_c v) (a_minus_b u)) (add_products s (minus_d v) (a_plus_b u)) 1.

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

Lemma of_whole_add x y : of_whole (wadd x y) = (of_whole x + of_whole y)%C.
Proof. unfold of_whole, wadd. cbn [fst snd]. now rewrite !plus_IZR. Qed.

Lemma of_whole_mul x y : of_whole (wmul x y) = (of_whole x * of_whole y)%C.
Proof. unfold of_whole, wmul. cbn [fst snd]. now rewrite minus_IZR, plus_IZR, !mult_IZR. Qed.

Lemma map_backwards_eq {T U} (f : T -> U) l : map_backwards f l = rev (map f l).
Proof.
  unfold map_backwards. rewrite <- (app_nil_r (rev _)). generalize (@nil U) as done.
  induction l as [|t l IH]; intros done; cbn [fold_left map rev]; [|rewrite IH, <- app_assoc]; reflexivity.
Qed.

Lemma add_products_eq {T} (l : list T) f g total :
  IZR (add_products total (map f l) (map g l)) = (IZR total + rsum l (fun t => IZR (f t * g t)))%R.
Proof.
  revert total. induction l as [|t l IH]; intros total; cbn [map add_products rsum]; [ring|].
  rewrite IH. destruct (Z.eqb_spec (f t) 0) as [->|_]; rewrite ?plus_IZR, mult_IZR; ring.
Qed.

Lemma value_column_product terms i j :
  value (column_product (column_at terms i) (column_at terms j)) = outer_sum terms i j.
Proof.
  unfold column_product, column_at, value, outer_sum.
  cbn [re im den all_b a_minus_b a_plus_b all_c minus_d c_plus_d].
  rewrite !map_backwards_eq, !map_rev, !rev_involutive, !map_map, !add_products_eq.
  induction terms as [|[w psi] terms IH]; cbn [sum rsum fst snd]; [complex_ring|].
  rewrite <- IH, !mult_IZR, minus_IZR, !plus_IZR, opp_IZR. unfold of_whole. complex_ring.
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
