(** Matrices that leave their zeros out, so that a sum of many Kronecker products costs only their entries. *)

From Certsep Require Export Tables.
Local Open Scope C_scope.

(** A tree holds a number and has children, of which [others] has all but the first. The way to the entry
    (i, j) is by the first party's level in i, then its level in j, then the second party's, and so on. *)
Inductive sparse := Zeros | Entries (here : exact) (first others : sparse).

Fixpoint child (n : nat) (s : sparse) : sparse :=
  match s, n with
  | Zeros, _ => Zeros
  | Entries _ first _, O => first
  | Entries _ _ others, S n => child n others
  end.

Fixpoint sparse_entry (s : sparse) (i j : label) : exact :=
  match i, j with
  | a :: i, b :: j => sparse_entry (child b (child a s)) i j
  | _, _ => match s with Zeros => xzero | Entries here _ _ => here end
  end.

Definition sparse_values (s : sparse) : matrix := values (sparse_entry s).

(** The matrix of no parties. *)
Definition scalar (z : exact) : sparse := if is_zero z then Zeros else Entries z Zeros Zeros.

Fixpoint sparse_add (s t : sparse) : sparse :=
  match s, t with
  | Zeros, _ => t
  | _, Zeros => s
  | Entries x a b, Entries y c d => Entries (if is_zero x then y else xadd x y) (sparse_add a c) (sparse_add b d)
  end.

Fixpoint sparse_scale (z : exact) (s : sparse) : sparse :=
  match s with
  | Zeros => Zeros
  | Entries x a b => Entries (if is_zero x then x else xmul z x) (sparse_scale z a) (sparse_scale z b)
  end.

Definition sparse_sum {T} (l : list T) (f : T -> sparse) : sparse :=
  fold_left (fun total t => sparse_add total (f t)) l Zeros.

(** The tree with a child f t for each t of the list. *)
Fixpoint children {T} (f : T -> sparse) (l : list T) : sparse :=
  match l with
  | [] => Zeros
  | t :: rest => match f t, children f rest with Zeros, Zeros => Zeros | first, others => Entries xzero first others end
  end.

(** The Kronecker product of a table, on a new first party, and s. *)
Definition table_times (t : table) (s : sparse) : sparse :=
  children (children (fun z => if is_zero z then Zeros else sparse_scale z s)) t.

Fixpoint sparse_of (dims : list nat) (X : xmatrix) : sparse :=
  match dims with
  | [] => scalar (X [] [])
  | d :: rest =>
      let all := seq 0 d in
      children (fun a => children (fun b => sparse_of rest (fun i j => X (a :: i) (b :: j))) all) all
  end.

Lemma child_zeros n : child n Zeros = Zeros.
Proof. now destruct n. Qed.

Lemma child_add n s t : child n (sparse_add s t) = sparse_add (child n s) (child n t).
Proof.
  assert (neutral : forall u, u = sparse_add u Zeros) by now intros [].
  revert s t. induction n as [|n IH]; intros [|x a b] [|y c d]; cbn [child sparse_add]; auto.
Qed.

Lemma child_scale n z s : child n (sparse_scale z s) = sparse_scale z (child n s).
Proof. revert s. induction n as [|n IH]; intros [|x a b]; cbn [child sparse_scale]; auto. Qed.

Lemma child_children {T} (f : T -> sparse) l n :
  child n (children f l) = match nth_error l n with Some t => f t | None => Zeros end.
Proof.
  revert n. induction l as [|t l IH]; intros [|n]; try reflexivity; cbn [children nth_error]; rewrite <- ?IH.
  all: destruct (f t), (children f l); cbn [child]; now rewrite ?child_zeros.
Qed.

Lemma child_nth {T} (f : T -> sparse) l n default : f default = Zeros -> child n (children f l) = f (nth n l default).
Proof. intros zero. rewrite child_children, <- nth_default_eq. unfold nth_default. now destruct (nth_error l n). Qed.

Lemma child_level f d a : (a < d)%nat -> child a (children f (seq 0 d)) = f a.
Proof. intros inside. now rewrite child_children, (nth_error_nth' _ 0%nat), seq_nth by now rewrite ?seq_length. Qed.

Lemma sparse_values_cons s a i b j : sparse_values s (a :: i) (b :: j) = sparse_values (child b (child a s)) i j.
Proof. reflexivity. Qed.

Lemma values_zeros i j : sparse_values Zeros i j = 0.
Proof.
  revert j. induction i as [|a i IH]; intros [|b j]; try apply value_zero.
  now rewrite sparse_values_cons, !child_zeros.
Qed.

Lemma values_scalar z : sparse_values (scalar z) [] [] = value z.
Proof.
  unfold scalar. destruct (is_zero z) eqn:zero; [|reflexivity]. apply is_zero_true in zero as ->. apply value_zero.
Qed.

Lemma values_sparse_add s t i j : sparse_values (sparse_add s t) i j = sparse_values s i j + sparse_values t i j.
Proof.
  assert (top : forall s t, sparse_values (sparse_add s t) [] [] = sparse_values s [] [] + sparse_values t [] []).
  { intros [|x a b] [|y c d]; unfold sparse_values, values; cbn [sparse_add sparse_entry].
    all: rewrite ?value_zero; try ring.
    destruct (is_zero x) eqn:zero; [apply is_zero_true in zero as ->; ring|apply value_add]. }
  revert s t j. induction i as [|a i IH]; intros s t [|b j]; try apply top.
  now rewrite !sparse_values_cons, !child_add.
Qed.

Lemma values_sparse_scale z s i j : sparse_values (sparse_scale z s) i j = value z * sparse_values s i j.
Proof.
  assert (top : forall s, sparse_values (sparse_scale z s) [] [] = value z * sparse_values s [] []).
  { intros [|x a b]; unfold sparse_values, values; cbn [sparse_scale sparse_entry]; [rewrite value_zero; ring|].
    destruct (is_zero x) eqn:zero; [apply is_zero_true in zero as ->; ring|apply value_mul]. }
  revert s j. induction i as [|a i IH]; intros s [|b j]; try apply top.
  now rewrite !sparse_values_cons, !child_scale.
Qed.

Lemma values_sparse_sum {T} (l : list T) f i j :
  sparse_values (sparse_sum l f) i j = sum l (fun t => sparse_values (f t) i j).
Proof.
  unfold sparse_sum. rewrite <- (Cplus_0_l (sum _ _)), <- (values_zeros i j). generalize Zeros.
  induction l as [|t l IH]; intros start; cbn [fold_left sum]; rewrite ?IH, ?values_sparse_add; ring.
Qed.

Lemma values_table_times t s a i b j :
  sparse_values (table_times t s) (a :: i) (b :: j) = value (entry t a b) * sparse_values s i j.
Proof.
  unfold table_times. rewrite sparse_values_cons, (child_nth _ t a []), (child_nth _ _ b xzero) by reflexivity.
  change (nth b (nth a t []) xzero) with (entry t a b).
  destruct (is_zero _) eqn:zero; [|apply values_sparse_scale]. apply is_zero_true in zero as ->.
  rewrite values_zeros. ring.
Qed.

Lemma values_sparse_of dims X : agree dims (sparse_values (sparse_of dims X)) (values X).
Proof.
  revert X. induction dims as [|d dims IH]; intros X.
  - intros ? ? [<-|[]] [<-|[]]. apply values_scalar.
  - intros ? ? (a & i & -> & a_level & i_in)%in_basis_cons (b & j & -> & b_level & j_in)%in_basis_cons.
    cbn [sparse_of]. rewrite sparse_values_cons, !child_level by assumption. now rewrite IH.
Qed.

Lemma mean_sparse_sum {T} dims (l : list T) f X :
  mean dims (sparse_values (sparse_sum l f)) X = rsum l (fun t => mean dims (sparse_values (f t)) X).
Proof.
  rewrite (mean_ext dims _ (fun i j => sum l (fun t => sparse_values (f t) i j)) X X), mean_sym, mean_sum.
  - apply rsum_ext. intros. apply mean_sym.
  - intros i j _ _. apply values_sparse_sum.
  - easy.
Qed.
