(** The labels of a basis, and their positions in a table. *)

From Certsep Require Export Sums.
Local Open Scope nat_scope.

(** The total dimension. *)
Definition size (dims : list nat) : nat := fold_right Nat.mul 1 dims.

Lemma basis_cons d dims : basis (d :: dims) = flat_map (fun a => map (cons a) (basis dims)) (seq 0 d).
Proof. reflexivity. Qed.

Lemma in_choices {T} (lists : list (list T)) picked : In picked (choices lists) <-> Forall2 (@In T) picked lists.
Proof.
  revert picked. induction lists as [|l rest IH]; intros picked; cbn [choices].
  - split; [intros [<-|[]]; constructor|inversion 1; now left].
  - rewrite in_flat_map. split.
    + intros (a & listed & (tail & <- & later%IH)%in_map_iff). now constructor.
    + inversion 1 as [|a ? tail ? listed later]. exists a. split; [assumption|]. now apply in_map, IH.
Qed.

Lemma in_basis_cons d dims i : In i (basis (d :: dims)) <-> exists a r, i = a :: r /\ a < d /\ In r (basis dims).
Proof.
  rewrite basis_cons, in_flat_map. split.
  - intros (a & level%in_seq & (r & <- & rest)%in_map_iff). exists a, r. repeat split; [lia|assumption].
  - intros (a & r & -> & level & rest). exists a. split; [apply in_seq; lia|now apply in_map].
Qed.

Lemma in_basis dims i : In i (basis dims) <-> Forall2 lt i dims.
Proof.
  revert i. induction dims as [|d dims IH]; intros i.
  - split; [intros [<-|[]]; constructor|inversion 1; now left].
  - rewrite in_basis_cons. split.
    + intros (a & r & -> & level & rest%IH). now constructor.
    + inversion 1 as [|a ? r ? level rest]. exists a, r. now rewrite IH.
Qed.

Lemma length_label dims i : In i (basis dims) -> length i = length dims.
Proof. rewrite in_basis. induction 1; simpl; congruence. Qed.

Lemma position_cons d dims a i : length i = length dims -> position (d :: dims) (a :: i) = a * size dims + position dims i.
Proof.
  unfold position. cbn [combine fold_left Nat.mul Nat.add]. revert a i.
  induction dims as [|e dims IH]; intros a [|b i] same; try discriminate; cbn [combine fold_left size fold_right].
  - lia.
  - injection same as same. rewrite (IH (a * e + b)), (IH (0 * e + b)) by assumption. fold (size dims). lia.
Qed.

(** The basis is listed in the order of the positions. *)
Lemma map_position dims : map (position dims) (basis dims) = seq 0 (size dims).
Proof.
  induction dims as [|d dims IH]; [reflexivity|].
  assert (block : forall a, map (position (d :: dims)) (map (cons a) (basis dims)) = seq (a * size dims) (size dims)).
  { intros a. rewrite map_map, (map_ext_in _ (fun i => a * size dims + position dims i))
      by (intros; now apply position_cons, length_label).
    rewrite <- (map_map (position dims)), IH. generalize (a * size dims) as start.
    induction start as [|start shifted]; [apply map_id|]. now rewrite <- seq_shift, <- shifted, map_map. }
  rewrite basis_cons. change (size (d :: dims)) with (d * size dims). generalize d at 2 3 as n.
  induction n as [|n earlier]; [reflexivity|].
  rewrite seq_S, flat_map_app, map_app, earlier. cbn [flat_map]. rewrite app_nil_r, block, <- seq_app. f_equal. lia.
Qed.

Lemma length_basis dims : length (basis dims) = size dims.
Proof. now rewrite <- (map_length (position dims)), map_position, seq_length. Qed.

Lemma NoDup_basis dims : NoDup (basis dims).
Proof. apply (NoDup_map_inv (position dims)). rewrite map_position. apply seq_NoDup. Qed.

Lemma position_lt dims i : In i (basis dims) -> position dims i < size dims.
Proof. intros listed%(in_map (position dims)). rewrite map_position, in_seq in listed. lia. Qed.

Lemma nth_position dims i : In i (basis dims) -> nth (position dims i) (basis dims) [] = i.
Proof.
  intros listed. destruct (In_nth _ _ [] listed) as (n & inside & <-). f_equal.
  rewrite <- (map_nth (position dims)), map_position. rewrite length_basis in inside.
  rewrite (nth_indep _ _ 0), seq_nth; [reflexivity|assumption|now rewrite seq_length].
Qed.

Lemma position_inj dims i j : In i (basis dims) -> In j (basis dims) -> position dims i = position dims j -> i = j.
Proof. intros i_in j_in same. now rewrite <- (nth_position dims i), same, nth_position. Qed.

Lemma sum_basis_cons d dims f : sum (basis (d :: dims)) f = sum (seq 0 d) (fun a => sum (basis dims) (fun i => f (a :: i))).
Proof. rewrite basis_cons, sum_flat_map. apply sum_ext. intros. apply sum_map. Qed.

Lemma sum_basis_nil f : sum (basis []) f = f [].
Proof. apply Cplus_0_r. Qed.

Lemma sum_basis_one d f : sum (basis [d]) f = sum (seq 0 d) (fun a => f [a]).
Proof. rewrite sum_basis_cons. apply sum_ext. intros. apply sum_basis_nil. Qed.

Lemma sum_basis_two m n f : sum (basis [m; n]) f = sum (seq 0 m) (fun a => sum (seq 0 n) (fun b => f [a; b])).
Proof. rewrite sum_basis_cons. apply sum_ext. intros. apply sum_basis_one. Qed.

Lemma sum_positions dims f : sum (basis dims) (fun i => f (position dims i)) = sum (seq 0 (size dims)) f.
Proof. now rewrite <- map_position, sum_map. Qed.
