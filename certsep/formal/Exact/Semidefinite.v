(** An exact test that a Hermitian matrix is positive semidefinite, singular or not.

    The first row and column are eliminated in turn, and each step takes a projector off the matrix. The matrix is
    first scaled to integers, and Bareiss's division keeps them short. Only speed depends on its being exact. *)

From Certsep Require Export Tables.
From Certsep Require Import RowProducts.

(** The same number, with the denominator 1 if it is whole. *)
Definition whole (z : exact) : exact :=
  let '(x, x_left) := Z.div_eucl (re z) (Zpos (den z)) in
  let '(y, y_left) := Z.div_eucl (im z) (Zpos (den z)) in
  if (x_left =? 0)%Z && (y_left =? 0)%Z then Exact x y 1 else z.

(** The rows of the upper triangle, each from the diagonal on. *)
Fixpoint upper_triangle (labels : list label) (X : xmatrix) : table :=
  match labels with [] => [] | n :: later => map (X n) labels :: upper_triangle later X end.

(** What the pivot X[n, n] makes of x = X[j, k], given a = X[n, j] and b = X[n, k]. *)
Definition eliminated (scale pivot : Q) (a b x : exact) : exact :=
  whole (xscale scale (xsub (xscale pivot x) (xmul (xconj a) b))).

(** [first] is the pivot's row, after the pivot. *)
Fixpoint update (change : exact -> exact -> exact -> exact) (first : list exact) (rows : table) : table :=
  match first, rows with
  | a :: later, row :: below => map (fun '(b, x) => change a b x) (combine first row) :: update change later below
  | _, _ => []
  end.

(** [scale] is the inverse of the previous pivot. A zero pivot needs a zero row. *)
Fixpoint eliminates (order : nat) (scale : Q) (rows : table) : bool :=
  match order, rows with
  | O, _ => true
  | S order, (corner :: first) :: below =>
      let pivot := xre corner in
      if qlt 0 pivot then eliminates order (/ pivot) (update (eliminated scale pivot) first below)
      else forallb is_zero (corner :: first) && eliminates order scale below
  | _, _ => false
  end.

Definition semidefinite (dims : list nat) (X : xmatrix) : bool :=
  let rows := upper_triangle (basis dims) X in
  let scale := inject_Z (Zpos (least_denominator (concat rows))) in
  eliminates (length (basis dims)) 1 (map (map (fun z => whole (xscale scale z))) rows).

Local Open Scope C_scope.

Lemma value_whole z : value (whole z) = value z.
Proof.
  unfold whole. pose proof (Z.div_eucl_eq (re z) (Zpos (den z))) as real.
  pose proof (Z.div_eucl_eq (im z) (Zpos (den z))) as imag.
  destruct (Z.div_eucl (re z) _) as [x x_left], (Z.div_eucl (im z) _) as [y y_left].
  destruct (Z.eqb_spec x_left 0) as [->|], (Z.eqb_spec y_left 0) as [->|]; try reflexivity.
  unfold value. cbn [andb re im den]. rewrite real, imag, !Z.add_0_r, !mult_IZR by discriminate.
  f_equal; field; apply positive_non_zero.
Qed.

Lemma map_upper_triangle f labels X :
  map (map f) (upper_triangle labels X) = upper_triangle labels (fun i j => f (X i j)).
Proof. induction labels as [|n later IH]; [reflexivity|]. cbn [upper_triangle map]. now rewrite IH, map_map. Qed.

Lemma update_upper_triangle change (first : xvector) labels X :
  update change (map first labels) (upper_triangle labels X) =
  upper_triangle labels (fun j k => change (first j) (first k) (X j k)).
Proof.
  induction labels as [|n later IH]; [reflexivity|]. cbn [upper_triangle map update combine]. rewrite IH. do 2 f_equal.
  clear IH. induction later as [|k later IH]; cbn [map combine]; congruence.
Qed.

Section Elimination.
  Variable dims : list nat.
  Notation B := (basis dims).
  Notation projectors := (cone dims (fun _ => True)).

  (** X is Hermitian, and its rows are zero except for those listed. *)
  Definition lives_on (labels : list label) (X : matrix) : Prop :=
    incl labels B /\ hermitian dims X /\ forall i, In i B -> In i labels \/ forall j, In j B -> X i j = 0.

  (** A multiple of the Schur complement of X[n, n]. *)
  Definition complement (scale : R) (n : label) (X : matrix) : matrix :=
    fun j k => scale * (Re (X n n) * X j k - Cconj (X n j) * X n k).

  Lemma diagonal_real X n : hermitian dims X -> In n B -> X n n = Re (X n n).
  Proof. intros HX n_in. pose proof (f_equal snd (HX n n n_in n_in)). apply injective_projections; parts; lra. Qed.

  Lemma complement_lives_on scale n later X : lives_on (n :: later) X -> lives_on later (complement scale n X).
  Proof.
    intros ([n_in inside]%incl_cons_inv & HX & zero). unfold complement. repeat split; [assumption|..].
    - intros j k j_in k_in. rewrite (HX j k) by assumption. complex_ring.
    - intros i i_in. destruct (zero i i_in) as [[<-|listed]|zero_row]; [right|now left|right]; intros j j_in.
      + rewrite <- (HX n n), <- diagonal_real by assumption. ring.
      + rewrite (HX i n), !zero_row by assumption. complex_ring.
  Qed.

  Lemma zero_row_lives_on n later X :
    lives_on (n :: later) X -> (forall j, In j (n :: later) -> X n j = 0) -> lives_on later X.
  Proof.
    intros ([n_in inside]%incl_cons_inv & HX & zero) first_zero. repeat split; try assumption.
    intros i i_in. destruct (zero i i_in) as [[<-|listed]|zero_row]; auto.
    right. intros j j_in. destruct (zero j j_in) as [listed|zero_row]; [auto|].
    rewrite (HX j n), zero_row by assumption. apply conj_real.
  Qed.

  (** X is a projector plus the complement, both with positive weights. *)
  Lemma complement_cone (scale : R) n X :
    0 < scale -> 0 < Re (X n n) -> projectors (complement scale n X) -> projectors X.
  Proof.
    intros scale_pos pivot_pos rest. set (v j := Cconj (X n j)).
    apply (cone_ext _ _ (blend (/ Re (X n n)) (outer v v) (/ (scale * Re (X n n))) (complement scale n X))).
    - apply cone_blend; [apply Rlt_le, Rinv_0_lt_compat; nra..|now apply cone_outer|assumption].
    - intros j k _ _. unfold blend, outer, complement, v. complex_ring; lra.
  Qed.

  Lemma values_eliminated scale n X :
    values (fun j k => eliminated scale (xre (X n n)) (X n j) (X n k) (X j k)) = complement scale n (values X).
  Proof.
    extensionality j. extensionality k. unfold values, eliminated, complement. rewrite value_whole.
    now autorewrite with exact.
  Qed.

  Lemma eliminates_sound labels : forall (scale : Q) X, 0 < scale -> lives_on labels (values X) ->
    eliminates (length labels) scale (upper_triangle labels X) = true -> projectors (values X).
  Proof.
    induction labels as [|n later IH]; intros scale X scale_pos lives H.
    { eapply cone_ext; [apply cone_zero|]. intros i j i_in j_in.
      destruct lives as (_ & _ & zero), (zero i i_in) as [[]|zero_row]. now rewrite zero_row. }
    cbn [length upper_triangle map eliminates] in H. destruct (qlt 0 _) eqn:sign.
    - compared sign. rewrite update_upper_triangle in H. apply IH in H.
      + rewrite values_eliminated in H. now apply complement_cone in H.
      + rewrite Q2R_inverse. now apply Rinv_0_lt_compat.
      + rewrite values_eliminated. now apply complement_lives_on.
    - apply andb_prop in H as [first_zero H]. apply IH in H; [assumption..|]. apply (zero_row_lives_on n _ _ lives).
      rewrite forallb_forall in first_zero. intros j listed%(in_map (X n)). now apply is_zero_true, first_zero.
  Qed.

  Theorem semidefinite_sound X : hermitian dims (values X) -> semidefinite dims X = true -> projectors (values X).
  Proof.
    unfold semidefinite. generalize (least_denominator (concat (upper_triangle B X))) as d. intros d HX H.
    rewrite map_upper_triangle in H. pose proof (positive_pos d) as d_pos.
    apply eliminates_sound in H; [|rewrite Q2R_1; lra|repeat split; [apply incl_refl| |now left]].
    - apply (cone_scale _ _ (/ IZR (Zpos d))) in H; [|now apply Rlt_le, Rinv_0_lt_compat].
      apply (cone_ext _ _ _ _ H). intros i j _ _. unfold values. rewrite value_whole, value_scale, Q2R_Z.
      complex_ring; lra.
    - intros i j i_in j_in. unfold values in *. rewrite !value_whole, !value_scale, (HX i j) by assumption.
      complex_ring.
  Qed.
End Elimination.
