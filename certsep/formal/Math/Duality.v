(** For Lemma 2: the cone of the product projectors is closed, so a Hermitian matrix outside it is separated from
    it by a block-positive W. That W points from the matrix to the nearest point of the cone. *)

From Coq Require Import Classical_Prop.
From Certsep Require Export Tensors.
From Certsep Require Import Convergence Caratheodory.

(** The sum of |psi><psi| over a list. *)
Definition projectors (vectors : list vector) : matrix := fun i j => sum vectors (fun psi => outer psi psi i j).

(** The squared distance. *)
Definition remoteness (dims : list nat) (X M : matrix) : R := inner dims (blend 1 M (-1) X) (blend 1 M (-1) X).

(** ** Limits of product vectors and of their projectors *)

Section Limits.
  Context {T : Type}.
  Implicit Types (F : (T -> Prop) -> Prop).

  (** A vector is a product of its first party and the rest when its 2x2 minors vanish. Limits keep that. *)
  Lemma factored_limit F dims (f : T -> vector) (psi : vector) : proper F -> F (fun t => factored dims (f t)) ->
    (forall i, In i (basis dims) -> tends F (fun t => f t i) (psi i)) -> factored dims psi.
  Proof.
    intros HF. revert f psi. induction dims as [|d dims IH]; intros f psi products limit; [apply factored_nil|].
    destruct (classic (exists k, In k (basis (d :: dims)) /\ psi k <> 0)) as [(k & k_in & non_zero)|zero].
    2: { apply (factored_ext _ _ _ (factored_zero _)). intros i listed. symmetry. apply NNPP. eauto. }
    apply in_basis_cons in k_in as (b & j & -> & b_level & j_in). assert (b_in : In b (seq 0 d)) by (apply in_seq; lia).
    assert (slice : factored dims (fun i => psi (b :: i))).
    { apply (IH (fun t i => f t (b :: i))); [|auto using cons_in_basis].
      apply (implied _ _ _ HF products). intros t (u & phi & rest & equal)%factored_split.
      apply (factored_ext _ _ _ (factored_scale _ (u b) _ rest)). intros. symmetry. auto. }
    apply (factored_ext _ _ _ (factored_cons d dims (fun a => psi (a :: j) / psi (b :: j))%C _ slice)).
    intros ? (a & i & -> & a_level & i_in)%in_basis_cons. assert (a_in : In a (seq 0 d)) by (apply in_seq; lia).
    assert (minor : (psi (a :: j) * psi (b :: i) = psi (a :: i) * psi (b :: j))%C).
    { apply (tends_unique F HF (fun t => f t (a :: j) * f t (b :: i))%C (fun t => f t (a :: i) * f t (b :: j))%C).
      1, 2: apply tends_mul; auto using cons_in_basis.
      apply (implied _ _ _ HF products). intros t (u & phi & _ & equal)%factored_split.
      rewrite !equal by assumption. ring. }
    cbn [hd tl]. transitivity (psi (a :: j) * psi (b :: i) / psi (b :: j))%C; [|rewrite minor]; now field.
  Qed.

  Variables (dims : list nat) (bound : R).

  (** A product vector with bounded entries. *)
  Definition small_product (psi : vector) : Prop :=
    factored dims psi /\ forall i, In i (basis dims) -> abs2 (psi i) <= bound.

  (** Bounded sums of at most [count] product projectors have a cluster point in the cone. *)
  Lemma projectors_cluster count : forall F (f : T -> list vector), proper F -> 0 <= bound ->
    F (fun t => (length (f t) <= count)%nat /\ Forall small_product (f t)) ->
    exists G M, refines G F /\ cone dims (factored dims) M /\
      forall i j, In i (basis dims) -> In j (basis dims) -> tends G (fun t => projectors (f t) i j) (M i j).
  Proof.
    induction count as [|count IH]; intros F f HF bound_pos fit.
    - exists F, (fun _ _ => RtoC 0). split; [now apply refines_refl|]. split; [apply cone_zero|].
      intros i j _ _. split; intros eps eps_pos; apply (implied _ _ _ HF fit); intros t [empty _].
      all: destruct (f t); [simpl; split_Rabs; lra|easy].
    - set (first t := hd (fun _ => RtoC 0) (f t)).
      assert (first_fits : F (fun t => small_product (first t))).
      { apply (implied _ _ _ HF fit). intros t [_ all]. unfold first. destruct all; [|assumption].
        split; [apply factored_zero|]. intros. unfold abs2. simpl. lra. }
      destruct (IH F (fun t => tl (f t)) HF bound_pos) as (G & M & finer & inside & others).
      { apply (implied _ _ _ HF fit). intros t [short all]. destruct all; simpl in *; auto with arith. }
      destruct (vector_cluster G first (basis dims) bound) as (G' & psi & finest & limit); [apply finer|..].
      { apply finer, (implied _ _ _ HF first_fits). now intros t []. }
      pose proof (refines_trans _ _ _ finer finest) as both. pose proof (proj1 finest) as HG'.
      exists G', (fun i j => outer psi psi i j + M i j)%C. split; [assumption|]. split.
      + apply cone_add; [|assumption]. apply cone_outer, (factored_limit G' dims first); try assumption.
        apply both, (implied _ _ _ HF first_fits). now intros t [].
      + intros i j i_in j_in. replace (fun t => projectors (f t) i j)
          with (fun t => first t i * Cconj (first t j) + projectors (tl (f t)) i j)%C.
        * apply tends_add; [assumption|apply tends_mul; auto using tends_conj|apply (tends_refined G); auto].
        * extensionality t. unfold first, projectors, outer. destruct (f t); simpl; ring.
  Qed.

  Lemma remoteness_limit F X (f : T -> matrix) (M : matrix) : proper F ->
    (forall i j, In i (basis dims) -> In j (basis dims) -> tends F (fun t => f t i j) (M i j)) ->
    real_tends F (fun t => remoteness dims X (f t)) (remoteness dims X M).
  Proof.
    intros HF limit. refine (proj1 (tends_sum F HF _ _ _ _)). intros i i_in. apply (tends_sum F HF). intros j j_in.
    assert (entry : tends F (fun t => blend 1 (f t) (-1) X i j) (blend 1 M (-1) X i j)).
    { apply (tends_add F HF); apply (tends_mul F HF); auto using tends_const. }
    apply tends_mul; auto using tends_conj.
  Qed.
End Limits.

(** ** The nearest point *)

Section Nearest.
  Variables (dims : list nat) (X : matrix).
  Notation products := (cone dims (factored dims)).

  (** The number of real coordinates of a matrix. *)
  Let count := (2 * (size dims * size dims))%nat.

  Lemma few_projectors M : products M -> exists vectors,
    (length vectors <= count)%nat /\ Forall (factored dims) vectors /\ agree dims M (projectors vectors).
  Proof.
    intros (terms & few & fit & equal)%caratheodory.
    exists (map (fun '(w, psi) i => sqrt w * psi i)%C terms). split; [now rewrite map_length|]. split.
    - apply Forall_map, Forall_forall. intros [w psi] [_ fits]%fit. now apply factored_scale.
    - intros i j i_in j_in. unfold projectors. rewrite equal, sum_map by assumption.
      apply sum_ext. intros [w psi] [w_pos _]%fit. rewrite <- (sqrt_sqrt w w_pos) at 1. unfold outer. complex_ring.
  Qed.

  Lemma remoteness_ext M M' : agree dims M M' -> remoteness dims X M = remoteness dims X M'.
  Proof. intros same. apply (f_equal Re), sum2_ext. intros i j i_in j_in. unfold blend. now rewrite same. Qed.

  (** The vectors of a sum are bounded by its diagonal, and so by its norm. *)
  Lemma entries_bounded vectors psi i : In psi vectors -> In i (basis dims) ->
    abs2 (psi i) <= 1 + 2 * inner dims X X + 2 * remoteness dims X (projectors vectors).
  Proof.
    intros psi_in i_in. set (M := projectors vectors).
    assert (diagonal : abs2 (psi i) <= Re (M i i)).
    { unfold M, projectors, outer.
      rewrite Re_sum, (rsum_ext _ _ (fun v => abs2 (v i))) by (intros; now rewrite <- abs2_conj).
      apply (term_le_rsum vectors (fun v => abs2 (v i))); auto using abs2_pos. }
    assert (entry : abs2 (M i i) <= inner dims M M).
    { rewrite inner_squares, <- (rsum_pairs _ _ (fun '(k, l) => abs2 (M k l))).
      apply (term_le_rsum _ (fun '(k, l) => abs2 (M k l)) (i, i)); [intros [] _; apply abs2_pos|now apply in_prod]. }
    assert (Re (M i i) <= 1 + abs2 (M i i)) by (unfold abs2; nra).
    pose proof (inner_pos dims (blend 1 M (-2) X)) as triangle. revert triangle.
    unfold remoteness. rewrite !inner_blend_l, !inner_blend_r. lra.
  Qed.

  (** A short list of product vectors that comes within eps of the least remoteness. *)
  Definition nearly_nearest (eps : R) (vectors : list vector) : Prop :=
    (length vectors <= count)%nat /\ Forall (factored dims) vectors /\
    forall M, products M -> remoteness dims X (projectors vectors) <= remoteness dims X M + eps.

  Lemma nearly_nearest_exists eps : 0 < eps -> exists vectors, nearly_nearest eps vectors.
  Proof.
    intros eps_pos. destruct (nearly_least products (remoteness dims X) _ eps (cone_zero _ _))
      as (M & (vectors & few & fit & equal)%few_projectors & least); [intros; apply inner_pos|assumption|].
    exists vectors. unfold nearly_nearest. now rewrite <- (remoteness_ext _ _ equal).
  Qed.

  Theorem nearest_exists :
    exists M, products M /\ forall M', products M' -> remoteness dims X M <= remoteness dims X M'.
  Proof.
    set (F (P : list vector -> Prop) := exists eps, 0 < eps /\ forall t, nearly_nearest eps t -> P t).
    assert (HF : proper F).
    { apply shrinking_proper; [exact nearly_nearest_exists|]. intros eps wider t order (few & fit & least).
      repeat split; try assumption. intros M inside%least. lra. }
    set (origin := remoteness dims X (fun _ _ => RtoC 0)).
    destruct (projectors_cluster dims (3 + 2 * inner dims X X + 2 * origin) count F (fun t => t) HF)
      as (G & M & [HG finer] & inside & limit).
    - assert (0 <= origin) by apply inner_pos. pose proof (inner_pos dims X). lra.
    - exists 1. split; [lra|]. intros vectors (few & fit & least). split; [assumption|].
      rewrite Forall_forall in *. intros psi psi_in. split; [auto|]. intros i i_in.
      pose proof (entries_bounded vectors psi i psi_in i_in). specialize (least _ (cone_zero _ _)). unfold origin. lra.
    - exists M. split; [assumption|]. intros M' other.
      apply (real_tends_le G HG _ _ _ (remoteness_limit dims G X projectors M HG limit)).
      intros eps eps_pos. apply finer. exists eps. split; [assumption|]. intros t (_ & _ & least). auto.
  Qed.

  (** A parabola through 0 that is not negative just after it has no negative slope there. *)
  Lemma slope_pos a b : 0 <= b -> (forall s, 0 < s <= 1 -> 0 <= 2 * s * a + s * s * b) -> 0 <= a.
  Proof.
    intros b_pos rises. apply Rnot_lt_le. intros falls. set (s := - a / (b - a)).
    assert (share : s * (b - a) = - a) by (unfold s; field; lra).
    assert (short : 0 < s <= 1) by (split; nra). specialize (rises s short).
    assert (2 * a + s * b < 0) by nra. nra.
  Qed.

  (** From the nearest point, no direction that stays in the cone leads towards X. *)
  Lemma no_descent M Y : (forall M', products M' -> remoteness dims X M <= remoteness dims X M') ->
    (forall s, 0 < s <= 1 -> products (blend 1 M s Y)) -> 0 <= inner dims (blend 1 M (-1) X) Y.
  Proof.
    intros least stays. apply (slope_pos _ _ (inner_pos dims Y)). intros s moved%stays%least. revert moved.
    unfold remoteness. rewrite !inner_blend_l, !inner_blend_r, (inner_sym _ Y M), (inner_sym _ Y X). lra.
  Qed.

  Lemma remoteness_zero M : remoteness dims X M <= 0 -> agree dims M X.
  Proof.
    unfold remoteness. set (W := blend 1 M (-1) X).
    rewrite inner_squares, <- (rsum_pairs _ _ (fun '(k, l) => abs2 (W k l))). intros zero i j i_in j_in.
    assert (entry : W i j = 0).
    { apply abs2_zero. eapply Rle_trans; [|exact zero].
      apply (term_le_rsum _ (fun '(k, l) => abs2 (W k l)) (i, j)); [intros [] _; apply abs2_pos|now apply in_prod]. }
    transitivity (W i j + X i j)%C; [unfold W, blend; complex_ring|rewrite entry; ring].
  Qed.

  (** What no block-positive W separates from the cone is in it. *)
  Theorem product_duality : hermitian dims X ->
    (forall W, hermitian dims W -> positive_on_products dims W -> 0 <= inner dims W X) -> products X.
  Proof.
    intros HX unseparated. destruct nearest_exists as (M & inside & least). set (W := blend 1 M (-1) X).
    assert (towards_X : 0 <= inner dims W X).
    { apply unseparated; [apply hermitian_blend; eauto using cone_hermitian|]. intros psi fits%(cone_outer dims).
      rewrite <- mean_outer, mean_inner by eauto using cone_hermitian.
      apply (no_descent _ _ least). intros s short. apply cone_blend; (assumption || lra). }
    assert (towards_origin : 0 <= inner dims W (blend (-1) M 0 M)).
    { apply (no_descent _ _ least). intros s short.
      apply (cone_ext _ _ (fun i j => (1 - s)%R * M i j)%C); [apply cone_scale; [lra|assumption]|].
      intros i j _ _. unfold blend. complex_ring. }
    apply (cone_ext _ _ _ _ inside), remoteness_zero. change (inner dims W (blend 1 M (-1) X) <= 0).
    rewrite inner_blend_r in *. lra.
  Qed.
End Nearest.
