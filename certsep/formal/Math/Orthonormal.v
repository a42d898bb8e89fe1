(** Gram and Schmidt's process: a sum of products of two kets can be written with orthonormal first kets.

    A ket lists the amplitudes of the levels below m. In a family e, [e r a] is level a of the ket number r. *)

From Certsep Require Export Matrices.
Local Open Scope C_scope.

Definition delta (a b : nat) : C := if (a =? b)%nat then 1 else 0.

(** <u|v>, and <u|u> *)
Definition overlap (m : nat) (u v : nat -> C) : C := sum (seq 0 m) (fun a => Cconj (u a) * v a).
Definition length2 (m : nat) (u : nat -> C) : R := rsum (seq 0 m) (fun a => abs2 (u a)).

Definition orthonormal (m k : nat) (e : nat -> nat -> C) : Prop :=
  forall r s, (r < k)%nat -> (s < k)%nat -> overlap m (e r) (e s) = delta r s.

(** The sum of c[r] e[r], over the first k kets. *)
Definition combination (k : nat) (e : nat -> nat -> C) (c : nat -> C) : nat -> C :=
  fun a => sum (seq 0 k) (fun r => e r a * c r).

(** What is left of v, once its components along the first k kets are taken away. *)
Definition remainder (m k : nat) (e : nat -> nat -> C) (v : nat -> C) : nat -> C :=
  fun a => v a - combination k e (fun r => overlap m (e r) v) a.

(** The sum of the k products e[r] (x) y[r], as a vector of two parties. *)
Definition products (k : nat) (e y : nat -> nat -> C) : vector :=
  fun i => sum (seq 0 k) (fun r => e r (nth 0 i 0%nat) * y r (nth 1 i 0%nat)).

(** ** Overlaps *)

Lemma delta_same a : delta a a = 1.
Proof. unfold delta. now rewrite Nat.eqb_refl. Qed.

Lemma delta_other a b : a <> b -> delta a b = 0.
Proof. unfold delta. now intros ->%Nat.eqb_neq. Qed.

Lemma delta_sym a b : delta a b = delta b a.
Proof. unfold delta. now rewrite Nat.eqb_sym. Qed.

Lemma conj_delta a b : Cconj (delta a b) = delta a b.
Proof. unfold delta. destruct (a =? b)%nat; apply conj_real. Qed.

Lemma sum_below k f g : (forall r, (r < k)%nat -> f r = g r) -> sum (seq 0 k) f = sum (seq 0 k) g.
Proof. intros same. apply sum_ext. intros r inside%in_seq. apply same. lia. Qed.

Lemma sum_last k f : sum (seq 0 (S k)) f = sum (seq 0 k) f + f k.
Proof. rewrite seq_S, sum_app. simpl. ring. Qed.

Lemma sum_delta m a f : (a < m)%nat -> sum (seq 0 m) (fun b => delta a b * f b) = f a.
Proof.
  intros inside. rewrite (sum_single _ _ a), delta_same; [ring|apply seq_NoDup|apply in_seq; lia|].
  intros b _ other. rewrite delta_other by congruence. ring.
Qed.

Lemma overlap_conj m u v : overlap m v u = Cconj (overlap m u v).
Proof. unfold overlap. rewrite sum_conj. apply sum_ext. intros. complex_ring. Qed.

Lemma overlap_self m u : overlap m u u = length2 m u.
Proof. unfold length2. rewrite <- sum_real. apply sum_ext. intros. rewrite abs2_conj. ring. Qed.

Lemma overlap_delta m u a : (a < m)%nat -> overlap m u (delta a) = Cconj (u a).
Proof. intros inside. rewrite <- (sum_delta m a (fun b => Cconj (u b))) by assumption. apply sum_ext. intros. ring. Qed.

Lemma overlap_scale m u v c : overlap m u (fun a => c * v a) = c * overlap m u v.
Proof. unfold overlap. rewrite sum_mul_l. apply sum_ext. intros. ring. Qed.

Lemma overlap_combination m u k e c :
  overlap m u (combination k e c) = sum (seq 0 k) (fun r => overlap m u (e r) * c r).
Proof.
  unfold overlap, combination. erewrite sum_ext by (intros; apply sum_mul_l). rewrite sum_swap.
  apply sum_ext. intros. rewrite sum_mul_r. apply sum_ext. intros. ring.
Qed.

Lemma overlap_remainder m u k e v :
  overlap m u (remainder m k e v) = overlap m u v - sum (seq 0 k) (fun r => overlap m u (e r) * overlap m (e r) v).
Proof.
  rewrite <- overlap_combination. unfold remainder, overlap. rewrite <- sum_sub. apply sum_ext. intros. ring.
Qed.

Lemma length2_pos m u : 0 <= length2 m u.
Proof. apply rsum_pos. intros. apply abs2_pos. Qed.

Lemma length2_zero m u a : length2 m u <= 0 -> (a < m)%nat -> u a = 0.
Proof.
  intros zero inside. apply abs2_zero. eapply Rle_trans; [|exact zero].
  apply (term_le_rsum _ (fun a => abs2 (u a))); [intros; apply abs2_pos|apply in_seq; lia].
Qed.

Lemma complex_cauchy_schwarz {T} (l : list T) (f g : T -> C) :
  abs2 (sum l (fun t => Cconj (f t) * g t)) <= rsum l (fun t => abs2 (f t)) * rsum l (fun t => abs2 (g t)).
Proof.
  set (z := sum l _). pose proof (cauchy_schwarz l g (fun t => z * f t)) as bound. cbv beta in bound.
  rewrite (sum_ext _ _ (fun t => Cconj (f t) * g t * Cconj z)), <- sum_mul_r in bound by (intros; complex_ring).
  fold z in bound. rewrite <- abs2_conj in bound. cbn [Re RtoC fst] in bound.
  rewrite (rsum_ext _ (fun t => abs2 (z * f t)) (fun t => abs2 z * abs2 (f t))%R), <- rsum_mul_l in bound
    by (intros; unfold abs2; parts; ring).
  destruct (abs2_pos z) as [z_pos| <-].
  - apply (Rmult_le_reg_l (abs2 z)); lra.
  - apply Rmult_le_pos; apply rsum_pos; intros; apply abs2_pos.
Qed.

(** ** An orthonormal family *)

Section Family.
  Variables (m k : nat) (e : nat -> nat -> C).
  Hypothesis normal : orthonormal m k e.

  Lemma length2_member r : (r < k)%nat -> length2 m (e r) = 1%R.
  Proof. intros inside. apply RtoC_inj. now rewrite <- overlap_self, normal, delta_same. Qed.

  Lemma component c r : (r < k)%nat -> overlap m (e r) (combination k e c) = c r.
  Proof.
    intros inside. rewrite overlap_combination, <- (sum_delta k r c) by assumption.
    apply sum_below. intros. now rewrite normal.
  Qed.

  Lemma length2_combination c : length2 m (combination k e c) = length2 k c.
  Proof.
    apply RtoC_inj. rewrite <- !overlap_self, overlap_combination. apply sum_below. intros.
    now rewrite overlap_conj, component.
  Qed.

  Lemma remainder_orthogonal v r : (r < k)%nat -> overlap m (e r) (remainder m k e v) = 0.
  Proof. intros inside. rewrite overlap_remainder, <- overlap_combination, component by assumption. ring. Qed.

  (** Parseval's identity, with the remainders. *)
  Lemma overlap_splits u v : overlap m u v =
    sum (seq 0 k) (fun r => overlap m u (e r) * overlap m (e r) v) + overlap m (remainder m k e u) (remainder m k e v).
  Proof.
    rewrite (overlap_conj m (remainder m k e v)), overlap_remainder, (sum_zero _ (fun r => _ * overlap m (e r) u)).
    - rewrite (overlap_conj m u (remainder m k e v)), overlap_remainder. complex_ring.
    - intros r inside%in_seq. rewrite (overlap_conj m (e r)), remainder_orthogonal by lia. complex_ring.
  Qed.

  Lemma bessel v : length2 k (fun r => overlap m (e r) v) <= length2 m v.
  Proof.
    pose proof (f_equal Re (overlap_splits v v)) as splits.
    rewrite (sum_ext _ _ (fun r => Cconj (overlap m (e r) v) * overlap m (e r) v)) in splits
      by (intros; now rewrite <- overlap_conj).
    fold (overlap k (fun r => overlap m (e r) v) (fun r => overlap m (e r) v)) in splits.
    rewrite !overlap_self in splits. pose proof (length2_pos m (remainder m k e v)). parts. lra.
  Qed.

  Lemma remainder_delta a b : (a < m)%nat ->
    remainder m k e (delta a) b = delta a b - sum (seq 0 k) (fun r => e r b * Cconj (e r a)).
  Proof. intros inside. unfold remainder. f_equal. apply sum_ext. intros. now rewrite overlap_delta. Qed.

  (** The remainders of the basis cannot all vanish, since their diagonal sums to m - k. *)
  Lemma some_remainder : (k < m)%nat -> exists v, 0 < length2 m (remainder m k e v).
  Proof.
    intros room%lt_INR. apply Classical_Pred_Type.not_all_not_ex. intros none.
    assert (diagonal : sum (seq 0 m) (fun a => remainder m k e (delta a) a) = 0).
    { apply sum_zero. intros a inside%in_seq. apply (length2_zero m); [apply Rnot_lt_le, none|lia]. }
    rewrite (sum_below _ _ (fun a => 1 - sum (seq 0 k) (fun r => Cconj (e r a) * e r a))) in diagonal.
    - rewrite sum_sub, sum_swap, (sum_below k _ (fun _ => 1)), !sum_real, !rsum_const, !seq_length in diagonal.
      + apply (f_equal Re) in diagonal. parts. lra.
      + intros r inside. rewrite <- (delta_same r). now apply normal.
    - intros a inside. rewrite remainder_delta, delta_same by assumption. f_equal. apply sum_ext. intros. ring.
  Qed.

  (** One more ket, along a remainder that is not zero. *)
  Lemma extension v : 0 < length2 m (remainder m k e v) -> exists w (c : C),
    orthonormal m (S k) (fun r => if (r =? k)%nat then w else e r) /\ forall a, remainder m k e v a = w a * c.
  Proof.
    set (rest := remainder m k e v). intros non_zero. set (c := sqrt (length2 m rest)).
    assert (c_pos : 0 < c) by now apply sqrt_lt_R0.
    exists (fun a => (/ c)%R * rest a), c. split; [|intros; complex_ring; lra].
    assert (across : forall r, (r < k)%nat -> overlap m (e r) (fun a => (/ c)%R * rest a) = 0).
    { intros r inside. unfold rest. rewrite overlap_scale, remainder_orthogonal by assumption. ring. }
    intros r s r_in s_in. destruct (Nat.eqb_spec r k) as [->|], (Nat.eqb_spec s k) as [->|].
    - rewrite delta_same, overlap_scale, overlap_conj, overlap_scale, overlap_self.
      rewrite <- (sqrt_sqrt (length2 m rest)) by lra. fold c. complex_ring; lra.
    - rewrite overlap_conj, across, delta_other by lia. apply conj_real.
    - now rewrite across, delta_other by lia.
    - apply normal; lia.
  Qed.
End Family.

(** ** The process *)

Definition spanned (m k : nat) (e : nat -> nat -> C) (v : nat -> C) : Prop :=
  exists c, forall a, (a < m)%nat -> v a = combination k e c a.

Lemma combination_extended k e w c d a :
  combination (S k) (fun r => if (r =? k)%nat then w else e r) (fun r => if (r =? k)%nat then d else c r) a
  = combination k e c a + w a * d.
Proof.
  unfold combination. rewrite sum_last, Nat.eqb_refl. f_equal.
  apply sum_below. intros r inside. now destruct (Nat.eqb_spec r k); [lia|].
Qed.

(** A family whose span misses v grows to one that holds it. *)
Lemma grow m k e v : orthonormal m k e -> 0 < length2 m (remainder m k e v) ->
  exists f, orthonormal m (S k) f /\ spanned m (S k) f v /\ forall u, spanned m k e u -> spanned m (S k) f u.
Proof.
  intros normal (w & d & longer & along)%(extension _ _ _ normal). eexists. split; [exact longer|split].
  - eexists. intros a _. rewrite (combination_extended k e w (fun r => overlap m (e r) v) d), <- along.
    unfold remainder. ring.
  - intros u [c equal]. eexists. intros a inside. rewrite (combination_extended k e w c 0), equal by assumption. ring.
Qed.

Theorem gram_schmidt m k (u : nat -> nat -> C) : exists l e,
  (l <= k)%nat /\ ((k <= m)%nat -> l = k) /\ orthonormal m l e /\ forall r, (r < k)%nat -> spanned m l e (u r).
Proof.
  induction k as [|k (l & e & few & full & normal & earlier)].
  { exists 0%nat, u. repeat split; try red; lia. }
  assert (one_more : forall P : nat -> Prop, (forall r, (r < k)%nat -> P r) -> P k -> forall r, (r < S k)%nat -> P r).
  { intros P before last r inside. destruct (Nat.eq_dec r k) as [->|]; [assumption|apply before; lia]. }
  destruct (Rlt_le_dec 0 (length2 m (remainder m l e (u k)))) as [outside|zero].
  { destruct (grow _ _ _ _ normal outside) as (f & longer & new & old).
    exists (S l), f. repeat split; [lia..|assumption|]. apply one_more; auto. }
  assert (inside : spanned m l e (u k)).
  { exists (fun r => overlap m (e r) (u k)). intros a level%(length2_zero _ _ _ zero).
    rewrite <- Cplus_0_l, <- level. unfold remainder. ring. }
  destruct (le_lt_dec m l) as [no_room|room].
  - exists l, e. repeat split; [lia..|assumption|]. now apply one_more.
  - destruct (some_remainder _ _ _ normal room) as (v & (f & longer & _ & old)%(grow _ _ _ _ normal)).
    exists (S l), f. repeat split; [lia..|assumption|]. apply one_more; auto.
Qed.

(** ** Sums of products *)

Lemma in_basis_two m n i : In i (basis [m; n]) <-> exists a p, i = [a; p] /\ (a < m)%nat /\ (p < n)%nat.
Proof.
  split.
  - intros (a & r & -> & a_in & (p & s & -> & p_in & [<-|[]])%in_basis_cons)%in_basis_cons. eauto.
  - intros (a & p & -> & a_in & p_in). apply in_basis. auto.
Qed.

Lemma tensors_products m n k kets i :
  sum (seq 0 k) (fun r => tensor [m; n] (kets r) i) = products k (fun r => kets r 0%nat) (fun r => kets r 1%nat) i.
Proof. apply sum_ext. intros. unfold tensor. simpl. ring. Qed.

(** Products whose first kets lie in the span of a family can be written with that family. *)
Lemma products_spanned m k l e u y : (forall r, (r < k)%nat -> spanned m l e (u r)) ->
  exists z, forall a p, (a < m)%nat -> products k u y [a; p] = products l e z [a; p].
Proof.
  unfold products. cbn [nth]. induction k as [|k IH]; intros each.
  - exists (fun _ _ => 0). intros. symmetry. apply sum_zero. intros. ring.
  - destruct IH as [z earlier], (each k) as [c last]; auto.
    exists (fun s p => z s p + c s * y k p). intros a p inside. rewrite sum_last, earlier, last by assumption.
    unfold combination. rewrite sum_mul_r, <- sum_add. apply sum_ext. intros. ring.
Qed.

Theorem orthonormal_products m n k u y : exists l e z,
  (l <= k)%nat /\ ((k <= m)%nat -> l = k) /\ orthonormal m l e /\
  forall i, In i (basis [m; n]) -> products k u y i = products l e z i.
Proof.
  destruct (gram_schmidt m k u) as (l & e & few & full & normal & [z same]%(products_spanned _ _ _ _ _ y)).
  exists l, e, z. repeat split; try assumption. intros i (a & p & -> & a_in & _)%in_basis_two. auto.
Qed.

Lemma norm2_products m n k e y : orthonormal m k e ->
  norm2 [m; n] (products k e y) = rsum (seq 0 k) (fun r => length2 n (y r)).
Proof.
  intros normal. apply RtoC_inj. unfold norm2, length2. rewrite <- sum_real, sum_basis_two, sum_swap, rsum_swap.
  rewrite <- sum_real. apply sum_ext. intros p _. rewrite sum_real. f_equal.
  exact (length2_combination m k e normal (fun r => y r p)).
Qed.

Lemma block_positive_products k m n W : block_positive k [m; n] W <-> forall u y, 0 <= form [m; n] W (products k u y).
Proof.
  split; intros above.
  - intros u y. specialize (above (fun r party => if (party =? 0)%nat then u r else y r)).
    erewrite form_ext in above; [exact above|easy|]. intros i _. apply tensors_products.
  - intros kets. erewrite form_ext; [apply above|easy|]. intros i _. apply tensors_products.
Qed.

(** It is enough to test at most k orthonormal first kets, and exactly k if there is room for them. *)
Theorem block_positive_orthonormal k m n W :
  (forall l e y, (l <= k)%nat -> ((k <= m)%nat -> l = k) -> orthonormal m l e -> 0 <= form [m; n] W (products l e y)) ->
  block_positive k [m; n] W.
Proof.
  intros above. apply block_positive_products. intros u y.
  destruct (orthonormal_products m n k u y) as (l & e & z & few & full & normal & same).
  rewrite (form_ext _ W W _ (products l e z)); [now apply above|easy|assumption].
Qed.
