(** The exterior product of k kets, which is the vector of the k x k minors of their frame.

    An exterior vector gives a number to each list of levels. Its relations say that its product with each ket of
    the plane is zero. The kets need not be independent: a plane of dimension k is found that holds them all. *)

From Certsep Require Export Orthonormal.
Local Open Scope C_scope.

(** The sets of k members of a list, in lexicographic order. *)
Fixpoint subsets {T} (k : nat) (l : list T) : list (list T) :=
  match k, l with
  | O, _ => [[]]
  | S _, [] => []
  | S fewer, a :: rest => map (cons a) (subsets fewer rest) ++ subsets k rest
  end.

(** For the level a in place s of J: the sign (-1)^s, a, and J without it. *)
Fixpoint faces (J : list nat) : list (Q * nat * list nat) :=
  match J with
  | [] => []
  | a :: rest => (1%Q, a, rest) :: map (fun '(sign, b, K) => ((- sign)%Q, b, a :: K)) (faces rest)
  end.

(** The product of a ket and an exterior vector: a minor, expanded along its first column. *)
Definition wedge (u : nat -> C) (w : list nat -> C) (J : list nat) : C :=
  sum (faces J) (fun '(sign, a, K) => Q2R sign * u a * w K).

(** Exchanging two neighbours changes the sign. *)
Definition alternating (w : list nat -> C) : Prop :=
  forall before a b after, w (before ++ a :: b :: after) = - w (before ++ b :: a :: after).

(** J lists k levels below m. *)
Definition picks (m k : nat) (J : list nat) : Prop := length J = k /\ incl J (seq 0 m).

(** The ket u lies in the plane of w. *)
Definition in_plane (m k : nat) (w : list nat -> C) (u : nat -> C) : Prop :=
  forall J, picks m (S k) J -> wedge u w J = 0.

(** ** Subsets and faces *)

Lemma subsets_zero {T} (l : list T) : subsets 0 l = [[]].
Proof. now destruct l. Qed.

Lemma subsets_later {T} k (a : T) l : incl (subsets k l) (subsets k (a :: l)).
Proof. destruct k; [now rewrite !subsets_zero|apply incl_appr, incl_refl]. Qed.

Lemma subsets_spec {T} (l : list T) : forall k J, In J (subsets k l) -> length J = k /\ incl J l.
Proof.
  induction l as [|a l IH]; intros [|k] J; try (now intros [<-|[]]); [easy|].
  intros [(K & <- & [<- inside]%IH)%in_map_iff|[counted inside]%IH]%in_app_or; auto with datatypes.
Qed.

Lemma filter_subsets {T} (test : T -> bool) l : In (filter test l) (subsets (length (filter test l)) l).
Proof.
  induction l as [|a l IH]; [now left|]. cbn [filter].
  destruct (test a); [apply in_or_app; left; now apply in_map|now apply subsets_later].
Qed.

Lemma faces_permutation J sign a K : In (sign, a, K) (faces J) -> Permutation J (a :: K).
Proof.
  revert sign K. induction J as [|b J IH]; [easy|].
  intros sign K [[= _ <- <-]|([[other c] L] & [= _ -> <-] & later%IH)%in_map_iff]; [reflexivity|].
  rewrite later. apply perm_swap.
Qed.

Lemma faces_subsets l : forall k J sign a K, In J (subsets (S k) l) -> In (sign, a, K) (faces J) -> In K (subsets k l).
Proof.
  induction l as [|b l IH]; [easy|]. intros k J sign a K [(rest & <- & listed)%in_map_iff|listed]%in_app_or face.
  - destruct face as [[= _ _ <-]|([[other c] L] & [= _ _ <-] & face)%in_map_iff]; [now apply subsets_later|].
    destruct k as [|k]; [rewrite subsets_zero in listed; now destruct listed as [<-|[]]|].
    apply in_or_app. left. apply in_map. eauto.
  - apply subsets_later. eauto.
Qed.

Lemma picks_cons m k a J : (a < m)%nat -> picks m k J -> picks m (S k) (a :: J).
Proof. intros level [<- inside]. split; [reflexivity|]. apply incl_cons; [apply in_seq; lia|assumption]. Qed.

Lemma picks_permutation m k J K : Permutation J K -> picks m k J -> picks m k K.
Proof. intros same [counted inside]. split; [now rewrite <- same|]. intros a. rewrite <- same. apply inside. Qed.

Lemma picks_face m k J sign a K : picks m (S k) J -> In (sign, a, K) (faces J) -> (a < m)%nat /\ picks m k K.
Proof.
  intros picked same%faces_permutation.
  destruct (picks_permutation _ _ _ _ same picked) as [[= counted] [level%in_seq inside]%incl_cons_inv].
  now repeat split.
Qed.

(** ** The product *)

Lemma wedge_cons u w a J : wedge u w (a :: J) = u a * w J - wedge u (fun K => w (a :: K)) J.
Proof.
  unfold wedge. cbn [faces sum]. rewrite sum_map.
  rewrite (sum_ext _ _ (fun face => -1 * let '(sign, b, K) := face in Q2R sign * u b * w (a :: K))), <- sum_mul_l.
  - replace (Q2R 1) with 1%R by (unfold Q2R; simpl; lra). complex_ring.
  - intros [[sign b] K] _. rewrite Q2R_opp. complex_ring.
Qed.

Lemma wedge_linear u w c v d v' J : (forall K, w K = c * v K + d * v' K) ->
  wedge u w J = c * wedge u v J + d * wedge u v' J.
Proof.
  intros equal. unfold wedge. rewrite !sum_mul_l, <- sum_add. apply sum_ext. intros [[sign a] K] _. rewrite equal. ring.
Qed.

Lemma wedge_opp u w v J : (forall K, w K = - v K) -> wedge u w J = - wedge u v J.
Proof. intros equal. rewrite (wedge_linear u w (- (1)) v 0 v); [ring|]. intros. rewrite equal. ring. Qed.

Lemma wedge_anticommutes u v J : forall w, wedge u (wedge v w) J = - wedge v (wedge u w) J.
Proof.
  induction J as [|a J IH]; intros w; [unfold wedge; simpl; ring|]. rewrite !wedge_cons.
  rewrite (wedge_linear u (fun K => wedge v w (a :: K)) (v a) w (- (1)) (wedge v (fun K => w (a :: K)))),
          (wedge_linear v (fun K => wedge u w (a :: K)) (u a) w (- (1)) (wedge u (fun K => w (a :: K))))
    by (intros; rewrite wedge_cons; ring).
  rewrite IH. ring.
Qed.

Lemma own_opposite (z : C) : z = - z -> z = 0.
Proof. destruct z as [x y]. intros [= real imag]. apply injective_projections; simpl; lra. Qed.

Lemma wedge_alternating u w : alternating w -> alternating (wedge u w).
Proof.
  intros changes before. revert w changes. induction before as [|c before IH]; intros w changes a b after; cbn [app].
  - rewrite !wedge_cons, (wedge_opp u _ (fun K => w (b :: a :: K))); [ring|]. intros. apply (changes []).
  - rewrite !wedge_cons, changes, IH; [ring|]. intros others. apply (changes (c :: others)).
Qed.

(** A plane that grows keeps its kets, and gains the new one. *)
Lemma in_plane_kept m k w u v : in_plane m k w u -> in_plane m (S k) (wedge v w) u.
Proof.
  intros inside J picked. rewrite wedge_anticommutes. unfold wedge at 1. rewrite sum_zero; [ring|].
  intros [[sign a] K] [_ smaller]%(picks_face _ _ _ _ _ _ picked). rewrite inside by assumption. ring.
Qed.

Lemma in_plane_new m k w v : in_plane m k (wedge v w) v.
Proof. intros J _. apply own_opposite, wedge_anticommutes. Qed.

Lemma in_plane_combination m k w l e c :
  (forall r, (r < l)%nat -> in_plane m k w (e r)) -> in_plane m k w (combination l e c).
Proof.
  intros each J picked. transitivity (sum (seq 0 l) (fun r => wedge (e r) w J * c r)).
  - unfold wedge, combination. erewrite (sum_ext (seq 0 l)) by (intros; apply sum_mul_r). rewrite sum_swap.
    apply sum_ext. intros [[sign a] K] _. rewrite sum_mul_l, sum_mul_r. apply sum_ext. intros. ring.
  - apply sum_zero. intros r inside%in_seq. rewrite each by (assumption || lia). ring.
Qed.

(** ** A plane through k kets *)

Lemma unused_level m J : (length J < m)%nat -> exists a, (a < m)%nat /\ ~ In a J.
Proof.
  intros few. apply Classical_Pred_Type.not_all_not_ex. intros none. apply (Nat.lt_nge _ _) in few. apply few.
  rewrite <- (seq_length m 0). apply NoDup_incl_length; [apply seq_NoDup|]. intros a level%in_seq.
  destruct (in_dec Nat.eq_dec a J); [assumption|]. destruct (none a). now split.
Qed.

Lemma wedge_unused a w J : ~ In a J -> wedge (delta a) w (a :: J) = w J.
Proof.
  intros unused. rewrite wedge_cons, delta_same. unfold wedge. rewrite sum_zero; [ring|].
  intros [[sign b] K] same%faces_permutation. rewrite delta_other; [ring|].
  intros ->. apply unused. rewrite same. now left.
Qed.

(** Each ket in turn joins the plane. If it is there already, a ket of the basis joins in its place. *)
Lemma plane_through m k (u : nat -> nat -> C) : (k <= m)%nat ->
  exists w J, alternating w /\ picks m k J /\ w J <> 0 /\ forall r, (r < k)%nat -> in_plane m k w (u r).
Proof.
  induction k as [|k IH]; intros room.
  { exists (fun J => match J with [] => 1 | _ => 0 end), []. repeat split; [|easy|intros [=]; lra|lia].
    intros [|] a b after; simpl; ring. }
  destruct IH as (w & J & changes & picked & non_zero & earlier); [lia|].
  destruct (Classical_Prop.classic (exists K, picks m (S k) K /\ wedge (u k) w K <> 0)) as [(K & larger & grown)|none].
  - exists (wedge (u k) w), K. repeat apply conj; try apply larger; auto using wedge_alternating. intros r inside.
    destruct (Nat.eq_dec r k) as [->|]; [apply in_plane_new|apply in_plane_kept, earlier; lia].
  - destruct (unused_level m J) as (a & level & unused); [destruct picked; lia|].
    exists (wedge (delta a) w), (a :: J). rewrite wedge_unused by assumption.
    split; [now apply wedge_alternating|split; [now apply picks_cons|split; [assumption|]]].
    intros r inside. apply in_plane_kept. destruct (Nat.eq_dec r k) as [->|]; [|apply earlier; lia].
    intros K larger. apply Classical_Prop.NNPP. eauto.
Qed.

(** ** Levels in ascending order *)

Lemma alternating_permutation w J K : alternating w -> Permutation J K -> abs2 (w J) = abs2 (w K).
Proof.
  intros changes same. revert w changes. induction same as [|a J K _ IH|a b J|J K L _ first _ second]; intros w changes.
  - reflexivity.
  - apply (IH (fun K => w (a :: K))). intros before. apply (changes (a :: before)).
  - specialize (changes [] b a J). cbn [app] in changes. rewrite changes. unfold abs2. parts. ring.
  - now rewrite first, second.
Qed.

Lemma alternating_distinct J : forall w, alternating w -> w J <> 0 -> NoDup J.
Proof.
  induction J as [|a J IH]; intros w changes non_zero; constructor.
  - intros (before & after & ->)%in_split. apply non_zero, abs2_zero.
    rewrite (alternating_permutation w _ (a :: a :: before ++ after)) by now rewrite <- ?Permutation_middle.
    rewrite (own_opposite (w (a :: a :: _)) (changes [] a a _)). unfold abs2. parts. lra.
  - apply (IH (fun K => w (a :: K))); [|assumption]. intros before. apply (changes (a :: before)).
Qed.

(** A minor that is not zero equals one on ascending levels, up to its sign. *)
Lemma ascending_minor m k w J : alternating w -> picks m k J -> w J <> 0 ->
  exists K, In K (subsets k (seq 0 m)) /\ abs2 (w J) = abs2 (w K).
Proof.
  intros changes [<- inside] distinct%alternating_distinct; [|assumption].
  set (K := filter (fun a => if in_dec Nat.eq_dec a J then true else false) (seq 0 m)).
  assert (same : Permutation J K).
  { apply NoDup_Permutation; [assumption|apply NoDup_filter, seq_NoDup|]. intros a. unfold K. rewrite filter_In.
    specialize (inside a). destruct (in_dec _ a J); intuition easy. }
  exists K. split; [rewrite same; apply filter_subsets|now apply alternating_permutation].
Qed.

Lemma greatest {T} (l : list T) (f : T -> R) t : In t l -> exists best, In best l /\ forall u, In u l -> f u <= f best.
Proof.
  revert t. induction l as [|a [|b l] IH]; [easy|..]; intros _ _.
  - exists a. split; [now left|intros u [<-|[]]; lra].
  - destruct (IH b) as (best & listed & above); [now left|]. destruct (Rle_dec (f a) (f best)).
    + exists best. split; [now right|]. intros u [<-|later]; auto.
    + exists a. split; [now left|]. intros u [<-|later%above]; lra.
Qed.

(** The minors of a plane through k kets, with the levels J of a largest one. *)
Theorem plucker_vector m k (u : nat -> nat -> C) : (k <= m)%nat -> exists w J,
  In J (subsets k (seq 0 m)) /\ 0 < abs2 (w J) /\ (forall K, picks m k K -> abs2 (w K) <= abs2 (w J)) /\
  forall c, in_plane m k w (combination k u c).
Proof.
  intros (w & first & changes & picked & non_zero & holds_kets)%(plane_through m k u).
  destruct (ascending_minor _ _ _ _ changes picked non_zero) as (sorted & listed & _).
  destruct (greatest _ (fun K => abs2 (w K)) _ listed) as (J & J_in & largest).
  assert (bounded : forall K, picks m k K -> abs2 (w K) <= abs2 (w J)).
  { intros K K_picked. destruct (Ceq_dec (w K) 0) as [->|K_non_zero].
    - pose proof (abs2_pos (w J)). unfold abs2 at 1. parts. lra.
    - destruct (ascending_minor _ _ _ _ changes K_picked K_non_zero) as (L & L_in & ->). auto. }
  exists w, J. repeat split; [assumption| |assumption|intros; now apply in_plane_combination].
  apply Rnot_le_lt. intros zero. apply non_zero, abs2_zero. specialize (bounded _ picked). lra.
Qed.
