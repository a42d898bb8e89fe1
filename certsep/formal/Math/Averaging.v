(** For Lemma 2: the average of |<u|H|u>|^2 over random kets u is |tr H|^2 + |H|^2.

    The prose averages over unit kets. A finite average serves as well: each amplitude is drawn independently,
    with the moments of a complex Gaussian up to the fourth. *)

From Certsep Require Export Sums.

(** An amplitude is 0 half of the time, and otherwise one of the four numbers +-1 +- i. *)
Definition draw (f : C -> R) : R := f (0, 0) / 2 + (f (1, 1) + f (1, -1) + f (-1, 1) + f (-1, -1)) / 8.

Definition prepend (z : C) (u : nat -> C) : nat -> C := fun a => match a with O => z | S a => u a end.

(** Over kets with d amplitudes. *)
Fixpoint average (d : nat) (f : (nat -> C) -> R) : R :=
  match d with O => f (fun _ => RtoC 0) | S d => average d (fun u => draw (fun z => f (prepend z u))) end.

(** <u|H|u>, for a d x d matrix. *)
Definition quadratic (d : nat) (H : nat -> nat -> C) (u : nat -> C) : C :=
  sum (seq 0 d) (fun a => sum (seq 0 d) (fun b => Cconj (u a) * H a b * u b)%C).

(** ** An average is linear and monotone *)

Lemma average_ext d f g : (forall u, f u = g u) -> average d f = average d g.
Proof. intros same. f_equal. now extensionality u. Qed.

Lemma average_le d f g : (forall u, f u <= g u) -> average d f <= average d g.
Proof.
  revert f g. induction d as [|d IH]; intros f g below; [apply below|]. apply IH. intros u. unfold draw, Rdiv.
  repeat (apply Rplus_le_compat || (apply Rmult_le_compat_r; [lra|])); apply below.
Qed.

Lemma average_const d c : average d (fun _ => c) = c.
Proof.
  induction d as [|d IH]; [reflexivity|]. cbn [average].
  now replace (draw (fun _ => c)) with c by (unfold draw; lra).
Qed.

Lemma average_add d f g : average d (fun u => f u + g u) = average d f + average d g.
Proof.
  revert f g. induction d as [|d IH]; intros f g; [reflexivity|]. cbn [average].
  rewrite <- IH. apply average_ext. intros. unfold draw. lra.
Qed.

Lemma average_scale d c f : average d (fun u => c * f u) = c * average d f.
Proof.
  revert f. induction d as [|d IH]; intros f; [reflexivity|]. cbn [average].
  rewrite <- IH. apply average_ext. intros. unfold draw. lra.
Qed.

Lemma average_rsum {T} d (l : list T) f :
  average d (fun u => rsum l (f u)) = rsum l (fun t => average d (fun u => f u t)).
Proof. induction l as [|t l IH]; cbn [rsum]; [apply average_const|now rewrite average_add, IH]. Qed.

(** ** Moments *)

Lemma sum_first d f : sum (seq 0 (S d)) f = (f O + sum (seq 0 d) (fun a => f (S a)))%C.
Proof. cbn [seq sum]. now rewrite <- seq_shift, sum_map. Qed.

Lemma rsum_first d f : rsum (seq 0 (S d)) f = f O + rsum (seq 0 d) (fun a => f (S a)).
Proof. cbn [seq rsum]. now rewrite <- seq_shift, rsum_map. Qed.

Lemma draw_quadratic h x y c :
  draw (fun z => abs2 (Cconj z * h * z + Cconj z * x + Cconj y * z + c)%C) = abs2 (h + c)%C + abs2 h + abs2 x + abs2 y.
Proof. unfold draw, abs2. parts. field. Qed.

Lemma average_linear d x :
  average d (fun u => abs2 (sum (seq 0 d) (fun a => x a * u a)%C)) = rsum (seq 0 d) (fun a => abs2 (x a)).
Proof.
  revert x. induction d as [|d IH]; intros x; [unfold abs2; simpl; ring|].
  rewrite rsum_first, <- IH, <- (average_const d (abs2 (x O))), <- average_add. apply (average_ext d). intros u.
  unfold draw. rewrite !sum_first. cbn [prepend]. unfold abs2. parts. field.
Qed.

Lemma quadratic_prepend d H z u : quadratic (S d) H (prepend z u) =
  (Cconj z * H O O * z + Cconj z * sum (seq 0 d) (fun b => H O (S b) * u b)
   + Cconj (sum (seq 0 d) (fun a => Cconj (H (S a) O) * u a)) * z + quadratic d (fun a b => H (S a) (S b)) u)%C.
Proof.
  unfold quadratic. rewrite !sum_first, sum_conj, sum_mul_l, sum_mul_r, <- !Cplus_assoc, <- !sum_add.
  f_equal. apply sum_ext. intros a _. rewrite sum_first. cbn [prepend]. complex_ring.
Qed.

(** The constant c is there for the induction. *)
Lemma average_shifted d H c : average d (fun u => abs2 (c + quadratic d H u)%C) =
  abs2 (c + sum (seq 0 d) (fun a => H a a))%C + rsum (seq 0 d) (fun a => rsum (seq 0 d) (fun b => abs2 (H a b))).
Proof.
  revert H c. induction d as [|d IH]; intros H c; [symmetry; apply Rplus_0_r|]. cbn [average].
  rewrite (average_ext d _ (fun u =>
    abs2 (c + H O O + quadratic d (fun a b => H (S a) (S b)) u)%C + abs2 (H O O)
    + abs2 (sum (seq 0 d) (fun b => H O (S b) * u b)%C) + abs2 (sum (seq 0 d) (fun a => Cconj (H (S a) O) * u a)%C))).
  - rewrite !average_add, IH, average_const, !average_linear, sum_first, !rsum_first.
    rewrite Cplus_assoc, !Rplus_assoc. f_equal.
    rewrite Rplus_comm, !Rplus_assoc, <- !rsum_add. f_equal. apply rsum_ext. intros a _.
    rewrite rsum_first. unfold abs2. parts. ring.
  - intros u. rewrite (Cplus_comm c), <- Cplus_assoc, <- draw_quadratic. f_equal. extensionality z.
    rewrite quadratic_prepend. f_equal. ring.
Qed.

Theorem average_quadratic d H : average d (fun u => abs2 (quadratic d H u)) =
  abs2 (sum (seq 0 d) (fun a => H a a)) + rsum (seq 0 d) (fun a => rsum (seq 0 d) (fun b => abs2 (H a b))).
Proof. rewrite <- (Cplus_0_l (sum _ _)), <- average_shifted. apply average_ext. intros. now rewrite Cplus_0_l. Qed.
