(** Caratheodory's theorem: a matrix in a cone needs no more terms than it has real coordinates.

    Terms are numbered. A coordinate is a function that gives a real number for each term. *)

From Coq Require Import Classical_Prop.
From Certsep Require Export Matrices.

Definition combination (l : list nat) (c coordinate : nat -> R) : R := rsum l (fun n => c n * coordinate n).

Definition with_value (c : nat -> R) (n : nat) (x : R) : nat -> R := fun m => if Nat.eq_dec m n then x else c m.

Lemma combination_cons n l c x f : ~ In n l -> combination (n :: l) (with_value c n x) f = x * f n + combination l c f.
Proof.
  intros fresh. unfold combination, with_value. cbn [rsum]. destruct (Nat.eq_dec n n); [|easy].
  f_equal. apply rsum_ext. intros m listed. destruct (Nat.eq_dec m n); congruence.
Qed.

(** More terms than coordinates are linearly dependent, by Gaussian elimination. *)
Lemma dependent l : NoDup l -> forall coordinates, (length coordinates < length l)%nat ->
  exists c, (exists n, In n l /\ 0 < c n) /\ forall f, In f coordinates -> combination l c f = 0.
Proof.
  induction 1 as [|n l fresh _ IH]; intros coordinates fewer; [easy|].
  destruct (classic (exists pivot, In pivot coordinates /\ pivot n <> 0)) as [(pivot & listed & non_zero)|none].
  - apply in_split in listed as (before & after & ->).
    destruct (IH (map (fun f m => f m - f n / pivot n * pivot m) (before ++ after))) as (c & (m & m_in & c_pos) & zero).
    { revert fewer. rewrite map_length, !app_length. simpl. lia. }
    exists (with_value c n (- combination l c pivot / pivot n)). split.
    + exists m. split; [now right|]. unfold with_value. destruct (Nat.eq_dec m n); congruence.
    + intros f listed. rewrite combination_cons by assumption. apply in_elt_inv in listed as [->|listed]; [now field|].
      rewrite <- (zero _ (in_map _ _ _ listed)). unfold combination.
      rewrite (rsum_ext l (fun m => c m * (_ - _)) (fun m => c m * f m - f n / pivot n * (c m * pivot m)))
        by (intros; ring).
      rewrite rsum_sub, <- rsum_mul_l. now field.
  - exists (with_value (fun _ => 0) n 1). split.
    + exists n. split; [now left|]. unfold with_value. destruct (Nat.eq_dec n n); [lra|easy].
    + intros f listed. rewrite combination_cons by assumption. unfold combination. rewrite <- rsum_mul_l.
      assert (f n = 0) by (apply NNPP; eauto). lra.
Qed.

(** Going from w in the direction of -c, some weight is the first to reach 0. *)
Lemma first_to_vanish (l : list nat) w c : (forall n, In n l -> 0 <= w n) ->
  (forall n, In n l -> c n <= 0) \/
  exists n s, In n l /\ 0 <= s /\ w n = s * c n /\ forall m, In m l -> s * c m <= w m.
Proof.
  induction l as [|k l IH]; intros w_pos; [now left|].
  assert (k_pos : 0 <= w k) by auto with datatypes.
  assert (later_pos : forall m, In m l -> 0 <= w m) by auto with datatypes.
  assert (ratio : 0 < c k -> exists s, 0 <= s /\ w k = s * c k).
  { intros falls. exists (w k / c k). split; [now apply Rle_mult_inv_pos|field; lra]. }
  destruct (IH later_pos) as [none|(n & s & listed & s_pos & vanishes & others)].
  - destruct (Rle_lt_dec (c k) 0) as [rises|(s & s_pos & vanishes)%ratio]; [left; intros m [<-|later]; auto|].
    right. exists k, s. repeat split; auto with datatypes.
    intros m [<-|later]; [lra|]. specialize (none m later). specialize (later_pos m later). nra.
  - right. destruct (Rle_lt_dec (s * c k) (w k)) as [survives|sooner].
    + exists n, s. repeat split; auto with datatypes. intros m [<-|later]; auto.
    + destruct ratio as (s' & s'_pos & first); [nra|]. assert (s' <= s) by (assert (0 < c k) by nra; nra).
      exists k, s'. repeat split; auto with datatypes.
      intros m [<-|later]; [lra|]. specialize (others m later). specialize (later_pos m later).
      destruct (Rle_lt_dec (c m) 0); nra.
Qed.

Section Shortening.
  Variable coordinates : list (nat -> R).

  (** The terms l with weights w have the same sum as at most [count] of them, with other weights. *)
  Definition shortens (l : list nat) (w : nat -> R) (count : nat) : Prop :=
    exists l' w', (length l' <= count)%nat /\ NoDup l' /\ incl l' l /\ (forall n, In n l' -> 0 <= w' n) /\
      forall f, In f coordinates -> combination l' w' f = combination l w f.

  Lemma one_fewer l w : NoDup l -> (forall n, In n l -> 0 <= w n) -> (length coordinates < length l)%nat ->
    shortens l w (length l - 1).
  Proof.
    intros distinct w_pos many. destruct (dependent l distinct _ many) as (c & (m & m_in & falls) & zero).
    destruct (first_to_vanish l w c w_pos) as [none|(n & s & listed & _ & vanishes & others)].
    { specialize (none m m_in). lra. }
    apply in_split in listed as (before & after & split).
    assert (kept : incl (before ++ after) l) by (rewrite split; auto with datatypes).
    exists (before ++ after), (fun m => w m - s * c m). repeat split.
    - rewrite split, !app_length. simpl. lia.
    - rewrite split in distinct. now apply NoDup_remove_1 in distinct.
    - assumption.
    - intros k below%kept%others. lra.
    - intros f unmoved%zero. revert unmoved. unfold combination.
      rewrite (rsum_ext (before ++ after) _ (fun m => w m * f m - s * (c m * f m))) by (intros; ring).
      rewrite rsum_sub, <- rsum_mul_l, split, !rsum_app. cbn [rsum]. rewrite vanishes. nra.
  Qed.

  Lemma few_terms l w : NoDup l -> (forall n, In n l -> 0 <= w n) -> shortens l w (length coordinates).
  Proof.
    revert w. induction l as [l IH] using (induction_ltof1 _ (@length nat)). intros w distinct w_pos.
    destruct (le_lt_dec (length l) (length coordinates)) as [few|many]; [exists l, w; auto with datatypes|].
    destruct (one_fewer l w distinct w_pos many) as (l' & w' & shorter & distinct' & kept & w'_pos & same).
    destruct (IH l' ltac:(unfold ltof; lia) w' distinct' w'_pos) as (l'' & w'' & few & ? & kept' & ? & same').
    exists l'', w''. repeat split; eauto using incl_tran. intros f listed. now rewrite same', same.
  Qed.
End Shortening.

Lemma sum_by_number {T} (l : list T) default f : sum l f = sum (seq 0 (length l)) (fun n => f (nth n l default)).
Proof. induction l as [|t l IH]; [reflexivity|]. cbn [length seq sum]. now rewrite <- seq_shift, sum_map, IH. Qed.

Lemma complex_combination l (w : nat -> R) (z : nat -> C) :
  sum l (fun n => w n * z n)%C = (combination l w (fun n => Re (z n)), combination l w (fun n => Im (z n))).
Proof. unfold combination. induction l as [|n l IH]; cbn [sum rsum]; rewrite ?IH; complex_ring. Qed.

Theorem caratheodory dims allowed X : cone dims allowed X ->
  exists terms : list (R * vector), (length terms <= 2 * (size dims * size dims))%nat /\
    (forall w psi, In (w, psi) terms -> 0 <= w /\ allowed psi) /\
    agree dims X (fun i j => sum terms (fun '(w, psi) => w * outer psi psi i j)%C).
Proof.
  intros (terms & fit & equal). set (default := (0, fun _ : label => RtoC 0)).
  set (w n := fst (nth n terms default)). set (psi n := snd (nth n terms default)).
  assert (numbered : forall n, In n (seq 0 (length terms)) -> 0 <= w n /\ allowed (psi n)).
  { intros n inside%in_seq. apply fit. unfold w, psi. rewrite <- surjective_pairing. apply nth_In. lia. }
  set (coordinate (place : (C -> R) * (label * label)) :=
         let '(part, (i, j)) := place in fun n => part (outer (psi n) (psi n) i j)).
  destruct (few_terms (map coordinate (list_prod [Re; Im] (list_prod (basis dims) (basis dims))))
              (seq 0 (length terms)) w) as (l & w' & few & _ & kept & w'_pos & same); [apply seq_NoDup|apply numbered|].
  exists (map (fun n => (w' n, psi n)) l). split; [|split].
  - now rewrite map_length, !prod_length, length_basis in *.
  - intros ? ? (n & [= <- <-] & listed)%in_map_iff. split; [auto|now apply numbered, kept].
  - intros i j i_in j_in. rewrite sum_map, complex_combination.
    rewrite !same.
    2: apply (in_map coordinate _ (Im, (i, j))); auto using in_prod with datatypes.
    2: apply (in_map coordinate _ (Re, (i, j))); auto using in_prod with datatypes.
    rewrite <- complex_combination, equal, (sum_by_number terms default) by assumption.
    apply sum_ext. intros n _. unfold w, psi, outer. destruct (nth n terms default). symmetry. apply Cmult_assoc.
Qed.
