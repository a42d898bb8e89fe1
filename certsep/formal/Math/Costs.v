(** Finite lists of things with a cost each, and the sum of the reciprocals of those costs. *)

From Certsep Require Export Sums.

Definition affordable {T} (l : list T) (cost : T -> R) (budget : R) : Prop :=
  (forall t, In t l -> 0 < cost t) /\ rsum l (fun t => / cost t) <= budget.

Section Affordable.
  Context {T U : Type}.
  Variable cost : T -> R.

  Lemma affordable_within l budget more : affordable l cost budget -> budget <= more -> affordable l cost more.
  Proof. intros [positive small] larger. split; [assumption|lra]. Qed.

  Lemma affordable_app l m a b : affordable l cost a -> affordable m cost b -> affordable (l ++ m) cost (a + b).
  Proof. intros [l_pos l_small] [m_pos m_small]. split; [intros t [|]%in_app_or; auto|rewrite rsum_app; lra]. Qed.

  Lemma affordable_flat_map (classes : list U) members budget :
    (forall u, In u classes -> affordable (members u) cost (budget u)) ->
    affordable (flat_map members classes) cost (rsum classes budget).
  Proof.
    intros each. split; [intros t (u & [positive _]%each & listed)%in_flat_map; auto|].
    rewrite rsum_flat_map. apply rsum_le. now intros u [_ small]%each.
  Qed.

  (** Each member pays k times the number of members. *)
  Lemma affordable_alike l k : 0 < k -> (forall t, In t l -> cost t = k * INR (length l)) -> affordable l cost (/ k).
  Proof.
    intros k_pos equal. destruct (Nat.eq_0_gt_0_cases (length l)) as [->%length_zero_iff_nil|some%lt_0_INR].
    { split; [easy|now apply Rlt_le, Rinv_0_lt_compat]. }
    split; [intros t ->%equal; nra|].
    rewrite (rsum_ext _ _ (fun _ => / (k * INR (length l)))), rsum_const by now intros t ->%equal. right. field. lra.
  Qed.

  Lemma affordable_map (f : U -> T) l own k budget : 0 < k -> (forall u, cost (f u) = k * own u) ->
    affordable l own budget -> affordable (map f l) cost (/ k * budget).
  Proof.
    intros k_pos scaled [positive small]. split.
    - intros t (u & <- & listed%positive)%in_map_iff. rewrite scaled. nra.
    - rewrite rsum_map, (rsum_ext _ _ (fun u => / k * / own u)), <- rsum_mul_l
        by (intros; now rewrite scaled, Rinv_mult).
      apply Rmult_le_compat_l; [now apply Rlt_le, Rinv_0_lt_compat|assumption].
  Qed.
End Affordable.

(** The numbers 1/(j (j + 1)) sum to less than 1. *)
Lemma affordable_by_number {T} (members : nat -> list T) cost most k : 0 < k ->
  (forall j, 0 < INR j -> affordable (members j) cost (/ (k * (INR j * (INR j + 1))))) ->
  affordable (flat_map members (seq 1 most)) cost (/ k).
Proof.
  intros k_pos each. eapply affordable_within.
  { apply affordable_flat_map. intros j [from_one _]%in_seq. now apply each, lt_0_INR. }
  assert (telescope : rsum (seq 1 most) (fun j => / (k * (INR j * (INR j + 1)))) = / k - / (k * (INR most + 1))).
  { induction most as [|most IH]; [simpl; field; lra|]. rewrite seq_S, rsum_app, IH. cbn [rsum Nat.add].
    rewrite S_INR. pose proof (pos_INR most). field. lra. }
  rewrite telescope. pose proof (pos_INR most). enough (0 < / (k * (INR most + 1))) by lra. apply Rinv_0_lt_compat. nra.
Qed.
