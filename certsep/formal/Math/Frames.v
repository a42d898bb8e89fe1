(** The charts of Lemma 23. By Cramer's rule, a plane has a frame with k rows of the identity, and with every other
    entry in the unit disc. [V s a] is the entry of a frame in column s and row a. *)

From Certsep Require Export Exterior.
Local Open Scope C_scope.

Definition in_chart (m k : nat) (J : list nat) (V : nat -> nat -> C) : Prop :=
  forall s a, (s < k)%nat -> (a < m)%nat ->
    (In a J -> V s a = delta a (nth s J 0%nat)) /\ (~ In a J -> abs2 (V s a) <= 1).

(** (-1)^s times w, on J without its place s. *)
Fixpoint cofactor (w : list nat -> C) (J : list nat) (s : nat) : C :=
  match J, s with
  | [], _ => 0
  | _ :: rest, O => w rest
  | a :: rest, S earlier => - cofactor (fun K => w (a :: K)) rest earlier
  end.

(** Each row outside J holds ratios of two minors. *)
Definition cramer_frame (w : list nat -> C) (J : list nat) (s a : nat) : C :=
  if in_dec Nat.eq_dec a J then delta a (nth s J 0%nat) else cofactor (fun K => w (a :: K)) J s / w J.

Lemma wedge_cofactors u J : forall w,
  wedge u w J = sum (seq 0 (length J)) (fun s => cofactor w J s * u (nth s J 0%nat)).
Proof.
  induction J as [|a J IH]; intros w; [reflexivity|].
  rewrite wedge_cons, IH. cbn [length seq sum cofactor nth]. rewrite <- seq_shift, sum_map.
  match goal with |- _ - ?z = _ => transitivity (w J * u a + - (1) * z); [ring|] end.
  f_equal. rewrite sum_mul_l. apply sum_ext. intros. ring.
Qed.

Lemma cofactor_minor J : forall w s, (s < length J)%nat ->
  exists b K, Permutation J (b :: K) /\ abs2 (cofactor w J s) = abs2 (w K).
Proof.
  induction J as [|a J IH]; intros w [|s] inside; cbn [length cofactor] in *; try lia.
  - now exists a, J.
  - destruct (IH (fun K => w (a :: K)) s) as (b & K & same & equal); [lia|]. exists b, (a :: K). split.
    + rewrite same. apply perm_swap.
    + rewrite <- equal. unfold abs2. parts. ring.
Qed.

Lemma subsets_distinct {T} (l : list T) : NoDup l -> forall k J, In J (subsets k l) -> NoDup J.
Proof.
  induction 1 as [|a l fresh _ IH]; intros [|k] J; try (intros [<-|[]]; constructor); [easy|].
  intros [(K & <- & listed)%in_map_iff|listed]%in_app_or; [|eauto].
  constructor; [|eauto]. intros again. now apply fresh, (subsets_spec _ _ _ listed).
Qed.

(** The rows of the identity pick out the levels of J. *)
Lemma identity_rows J a f : NoDup J -> In a J ->
  sum (seq 0 (length J)) (fun s => delta a (nth s J 0%nat) * f (nth s J 0%nat)) = f a.
Proof.
  intros distinct (t & inside & <-)%(In_nth _ _ 0%nat).
  rewrite (sum_single _ _ t), delta_same; [ring|apply seq_NoDup|apply in_seq; lia|].
  intros s s_in%in_seq other. rewrite delta_other; [ring|]. intros same%NoDup_nth; (assumption || lia).
Qed.

Lemma ratio_in_disc z d : 0 < abs2 d -> abs2 z <= abs2 d -> abs2 (z / d) <= 1.
Proof.
  intros d_pos below. assert (d <> 0) by (intros ->; unfold abs2 in d_pos; parts; lra).
  replace z with (z / d * d) in below by now field. revert below. generalize (z / d) as ratio. intros ratio.
  replace (abs2 (ratio * d)) with (abs2 ratio * abs2 d)%R by (unfold abs2; parts; ring). nra.
Qed.

Theorem some_chart m n k u y : (k <= m)%nat -> exists J V beta,
  In J (subsets k (seq 0 m)) /\ in_chart m k J V /\
  forall i, In i (basis [m; n]) -> products k u y i = products k V beta i.
Proof.
  intros (w & J & listed & non_zero & largest & plane)%(plucker_vector m k u).
  assert (picked : picks m k J) by exact (subsets_spec _ _ _ listed).
  exists J, (cramer_frame w J), (fun s p => products k u y [nth s J 0%nat; p]). split; [assumption|split].
  - intros s a s_in a_in. unfold cramer_frame. destruct (in_dec _ a J); split; try easy.
    intros _. apply ratio_in_disc; [assumption|].
    destruct (cofactor_minor J (fun K => w (a :: K)) s) as (b & K & same & ->); [destruct picked; lia|].
    destruct (picks_permutation _ _ _ _ same picked) as [<- [_ inside]%incl_cons_inv].
    now apply largest, picks_cons.
  - intros i (a & p & -> & a_in & _)%in_basis_two. set (x := fun b => products k u y [b; p]).
    change (x a = sum (seq 0 k) (fun s => cramer_frame w J s a * x (nth s J 0%nat))). unfold cramer_frame.
    assert (vanishes : wedge x w (a :: J) = 0) by now apply (plane (fun r => y r p)), picks_cons.
    clearbody x. destruct picked as [<- _]. destruct (in_dec _ a J) as [fixed|_].
    + symmetry. apply identity_rows; [|assumption]. exact (subsets_distinct _ (seq_NoDup m 0) _ _ listed).
    + assert (w J <> 0) by (intros zero; rewrite zero in non_zero; unfold abs2 in non_zero; parts; lra).
      transitivity ((wedge x w (a :: J) + wedge x (fun K => w (a :: K)) J) * / w J); [rewrite wedge_cons; now field|].
      rewrite vanishes, Cplus_0_l, wedge_cofactors, sum_mul_r. apply sum_ext. intros. now field.
Qed.
