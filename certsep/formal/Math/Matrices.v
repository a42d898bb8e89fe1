(** Linear algebra: forms, norms and cones. *)

From Certsep Require Export Basis.
Local Open Scope C_scope.

Lemma identity_same i : identity i i = 1.
Proof. unfold identity. now destruct (list_eq_dec _ i i). Qed.

Lemma identity_other i j : i <> j -> identity i j = 0.
Proof. unfold identity. now destruct (list_eq_dec _ i j). Qed.

Lemma identity_conj i j : identity j i = Cconj (identity i j).
Proof.
  unfold identity. destruct (list_eq_dec _ i j), (list_eq_dec _ j i); try congruence; now rewrite conj_real.
Qed.

Lemma identity_sym i j : identity j i = identity i j.
Proof. unfold identity. destruct (list_eq_dec _ i j), (list_eq_dec _ j i); congruence. Qed.

(** a X + b Y *)
Definition blend (a : R) (X : matrix) (b : R) (Y : matrix) : matrix := fun i j => a * X i j + b * Y i j.

(** b I - A *)
Definition gap (b : R) (A : matrix) : matrix := blend b identity (-1) A.

(** |u><v| *)
Definition outer (u v : vector) : matrix := fun i j => u i * Cconj (v j).

Section Matrices.
  Variable dims : list nat.
  Notation B := (basis dims).
  Implicit Types (X Y A : matrix) (u v : vector) (allowed : vector -> Prop).

  Definition agree X Y : Prop := forall i j, In i B -> In j B -> X i j = Y i j.

  (** <v|v>, and <v|X|v> *)
  Definition norm2 v : R := rsum B (fun i => abs2 (v i)).
  Definition form X v : R := Re (braket dims v X v).

  Definition positive_semidefinite X : Prop := forall v, 0 <= form X v.

  (** The Frobenius inner product, and its norm. *)
  Definition inner X Y : R := Re (sum B (fun i => sum B (fun j => X i j * Cconj (Y i j)))).
  Definition norm X : R := sqrt (inner X X).

  Lemma sum2_ext (f g : label -> label -> C) : agree f g ->
    sum B (fun i => sum B (f i)) = sum B (fun i => sum B (g i)).
  Proof. intros same. apply sum_ext. intros i i_in. apply sum_ext. auto. Qed.

  Lemma sum2_blend (a b : R) (f g : label -> label -> C) :
    sum B (fun i => sum B (fun j => a * f i j + b * g i j)) =
    a * sum B (fun i => sum B (f i)) + b * sum B (fun i => sum B (g i)).
  Proof. rewrite !sum_mul_l, <- sum_add. apply sum_ext. intros. now rewrite !sum_mul_l, <- sum_add. Qed.

  Lemma sum_identity i f : In i B -> sum B (fun j => identity i j * f j) = f i.
  Proof.
    intros listed. rewrite (sum_single _ _ i), identity_same; [ring|apply NoDup_basis|assumption|].
    intros j _ other. rewrite identity_other by congruence. ring.
  Qed.

  (** ** Hermitian matrices and traces *)

  Lemma hermitian_identity : hermitian dims identity.
  Proof. intros i j _ _. apply identity_conj. Qed.

  Lemma hermitian_blend a X b Y : hermitian dims X -> hermitian dims Y -> hermitian dims (blend a X b Y).
  Proof. intros HX HY i j i_in j_in. unfold blend. rewrite (HX i j), (HY i j) by assumption. complex_ring. Qed.

  Lemma hermitian_gap b A : hermitian dims A -> hermitian dims (gap b A).
  Proof. apply hermitian_blend, hermitian_identity. Qed.

  Lemma trace_ext X Y : agree X Y -> trace dims X = trace dims Y.
  Proof. intros same. apply sum_ext. auto. Qed.

  Lemma trace_blend a X b Y : trace dims (blend a X b Y) = a * trace dims X + b * trace dims Y.
  Proof. unfold trace, blend. now rewrite sum_add, !sum_mul_l. Qed.

  Lemma trace_identity : trace dims identity = INR (size dims).
  Proof.
    unfold trace. rewrite (sum_ext _ _ (fun _ => RtoC 1)) by (intros; apply identity_same).
    now rewrite sum_real, rsum_const, length_basis, Rmult_1_r.
  Qed.

  Lemma trace_real X : hermitian dims X -> trace dims X = Re (trace dims X).
  Proof.
    intros HX. assert (real : Cconj (trace dims X) = trace dims X).
    { unfold trace. rewrite sum_conj. apply sum_ext. intros. symmetry. now apply HX. }
    apply (f_equal snd) in real. apply injective_projections; parts; lra.
  Qed.

  (** ** Forms *)

  Lemma norm2_pos v : 0 <= norm2 v.
  Proof. apply rsum_pos. intros. apply abs2_pos. Qed.

  Lemma form_ext X Y u v : agree X Y -> (forall i, In i B -> u i = v i) -> form X u = form Y v.
  Proof. intros XY uv. apply (f_equal Re), sum2_ext. intros i j i_in j_in. now rewrite XY, !uv. Qed.

  Lemma braket_blend u a X b Y v :
    braket dims u (blend a X b Y) v = a * braket dims u X v + b * braket dims u Y v.
  Proof. unfold braket. rewrite <- sum2_blend. apply sum2_ext. intros i j _ _. unfold blend. ring. Qed.

  Lemma form_blend a X b Y v : form (blend a X b Y) v = (a * form X v + b * form Y v)%R.
  Proof. unfold form. now rewrite braket_blend, Re_add, !Re_scale. Qed.

  Lemma braket_identity u v : braket dims u identity v = sum B (fun i => Cconj (u i) * v i).
  Proof.
    apply sum_ext. intros i listed. rewrite <- (sum_identity i (fun j => Cconj (u i) * v j)) by assumption.
    apply sum_ext. intros. ring.
  Qed.

  Lemma form_identity v : form identity v = norm2 v.
  Proof. unfold form. rewrite braket_identity, Re_sum. apply rsum_ext. intros. unfold abs2. parts. ring. Qed.

  Lemma form_gap b A v : form (gap b A) v = (b * norm2 v - form A v)%R.
  Proof. unfold gap. rewrite form_blend, form_identity. ring. Qed.

  Lemma form_outer u v : form (outer u u) v = abs2 (sum B (fun i => Cconj (v i) * u i)).
  Proof.
    change (abs2 ?z) with (Re (abs2 z)). rewrite abs2_conj, sum_conj, sum_times_sum.
    apply (f_equal Re), sum2_ext. intros i j _ _. unfold outer. complex_ring.
  Qed.

  Lemma form_sum {T} (l : list T) (X : T -> matrix) v :
    form (fun i j => sum l (fun t => X t i j)) v = rsum l (fun t => form (X t) v).
  Proof.
    unfold form, braket. rewrite <- Re_sum, (sum_swap l). f_equal. apply sum_ext. intros i _.
    rewrite (sum_swap l). apply sum_ext. intros j _. now rewrite sum_mul_l, sum_mul_r.
  Qed.

  (** ** Mean values and distances *)

  Lemma mean_ext A A' X X' : agree A A' -> agree X X' -> mean dims A X = mean dims A' X'.
  Proof. intros HA HX. apply (f_equal Re), sum2_ext. intros i j i_in j_in. now rewrite HA, HX. Qed.

  Lemma mean_sym A X : mean dims A X = mean dims X A.
  Proof. unfold mean. rewrite sum_swap. apply (f_equal Re), sum2_ext. intros i j _ _. ring. Qed.

  Lemma mean_blend_l a X b Y A : mean dims (blend a X b Y) A = (a * mean dims X A + b * mean dims Y A)%R.
  Proof.
    unfold mean. rewrite <- !Re_scale, <- Re_add, <- sum2_blend.
    apply (f_equal Re), sum2_ext. intros i j _ _. unfold blend. ring.
  Qed.

  Lemma mean_blend_r A a X b Y : mean dims A (blend a X b Y) = (a * mean dims A X + b * mean dims A Y)%R.
  Proof. now rewrite !(mean_sym A), mean_blend_l. Qed.

  Lemma mean_identity X : mean dims identity X = Re (trace dims X).
  Proof. apply (f_equal Re), sum_ext. intros i listed. now apply (sum_identity i (fun j => X j i)). Qed.

  Lemma mean_outer A v : mean dims A (outer v v) = form A v.
  Proof. apply (f_equal Re), sum2_ext. intros i j _ _. unfold outer. ring. Qed.

  Lemma mean_sum {T} (l : list T) (X : T -> matrix) A :
    mean dims A (fun i j => sum l (fun t => X t i j)) = rsum l (fun t => mean dims A (X t)).
  Proof.
    unfold mean. rewrite <- Re_sum, (sum_swap l). f_equal. apply sum_ext. intros i _.
    rewrite (sum_swap l). apply sum_ext. intros j _. apply sum_mul_l.
  Qed.

  Lemma mean_scale (w : R) X A : mean dims A (fun i j => w * X i j) = (w * mean dims A X)%R.
  Proof.
    rewrite (mean_ext A A _ (blend w X 0 X)), mean_blend_r; [ring|easy|]. intros i j _ _. unfold blend. ring.
  Qed.

  Lemma mean_inner A X : hermitian dims X -> mean dims A X = inner A X.
  Proof. intros HX. apply (f_equal Re), sum2_ext. intros i j i_in j_in. now rewrite (HX i j). Qed.

  Lemma inner_sym X Y : inner X Y = inner Y X.
  Proof.
    unfold inner. rewrite !Re_sum. apply rsum_ext. intros. rewrite !Re_sum. apply rsum_ext. intros. parts. ring.
  Qed.

  Lemma inner_blend_l a X b Y A : inner (blend a X b Y) A = (a * inner X A + b * inner Y A)%R.
  Proof.
    unfold inner. rewrite <- !Re_scale, <- Re_add, <- sum2_blend.
    apply (f_equal Re), sum2_ext. intros i j _ _. unfold blend. ring.
  Qed.

  Lemma inner_blend_r A a X b Y : inner A (blend a X b Y) = (a * inner A X + b * inner A Y)%R.
  Proof. now rewrite !(inner_sym A), inner_blend_l. Qed.

  Lemma inner_squares X : inner X X = rsum B (fun i => rsum B (fun j => abs2 (X i j))).
  Proof.
    unfold inner. rewrite Re_sum. apply rsum_ext. intros. rewrite Re_sum. apply rsum_ext. intros.
    now rewrite <- abs2_conj.
  Qed.

  Lemma inner_pos X : 0 <= inner X X.
  Proof. rewrite inner_squares. do 2 (apply rsum_pos; intros). apply abs2_pos. Qed.

  Lemma norm_pos X : 0 <= norm X.
  Proof. apply sqrt_pos. Qed.

  Lemma norm_squared X : (norm X * norm X)%R = inner X X.
  Proof. apply sqrt_sqrt, inner_pos. Qed.

  Lemma inner_le X Y : Rabs (inner X Y) <= norm X * norm Y.
  Proof.
    apply le_sqrt_product; try apply inner_pos. rewrite pow2_abs, !inner_squares.
    pose proof (cauchy_schwarz (list_prod B B) (fun '(i, j) => X i j) (fun '(i, j) => Y i j)) as bound.
    now rewrite sum_pairs, !rsum_pairs in bound.
  Qed.

  Lemma norm_blend a X b Y : norm (blend a X b Y) <= Rabs a * norm X + Rabs b * norm Y.
  Proof.
    pose proof (norm_pos X). pose proof (norm_pos Y). pose proof (Rabs_pos a). pose proof (Rabs_pos b).
    apply sqrt_le_square; [nra|].
    assert (cross : a * b * inner X Y <= Rabs a * Rabs b * (norm X * norm Y)).
    { eapply Rle_trans; [apply Rle_abs|]. rewrite !Rabs_mult. apply Rmult_le_compat_l; [nra|apply inner_le]. }
    rewrite inner_blend_l, !inner_blend_r, (inner_sym Y X), <- !norm_squared. revert cross. split_Rabs; lra.
  Qed.

  Lemma norm_ext X Y : agree X Y -> norm X = norm Y.
  Proof. intros same. apply (f_equal sqrt), (f_equal Re), sum2_ext. intros i j i_in j_in. now rewrite same. Qed.

  Lemma distance_norm X Y : distance dims X Y = norm (blend 1 X (-1) Y).
  Proof.
    unfold distance, norm. rewrite inner_squares. f_equal. do 2 (apply rsum_ext; intros).
    rewrite Cmod_squared. f_equal. unfold blend. complex_ring.
  Qed.

  Lemma distance_pos X Y : 0 <= distance dims X Y.
  Proof. apply sqrt_pos. Qed.

  Lemma distance_refl X : distance dims X X = 0%R.
  Proof. rewrite distance_norm, <- sqrt_0. apply (f_equal sqrt). rewrite inner_blend_l. ring. Qed.

  Lemma distance_sym X Y : distance dims X Y = distance dims Y X.
  Proof. rewrite !distance_norm. apply (f_equal sqrt). rewrite !inner_blend_l, !inner_blend_r. ring. Qed.

  Lemma distance_triangle X Y A : distance dims X A <= distance dims X Y + distance dims Y A.
  Proof.
    rewrite !distance_norm, (norm_ext _ (blend 1 (blend 1 X (-1) Y) 1 (blend 1 Y (-1) A))).
    - eapply Rle_trans; [apply norm_blend|]. rewrite Rabs_R1. lra.
    - intros i j _ _. unfold blend. complex_ring.
  Qed.

  (** A mean value moves by at most the observable's norm times the distance. *)
  Lemma mean_moves A X Y : hermitian dims A ->
    Rabs (mean dims A X - mean dims A Y) <= norm A * distance dims X Y.
  Proof.
    intros HA. rewrite !(mean_sym A), !mean_inner, distance_norm, Rmult_comm by assumption.
    eapply Rle_trans; [|apply inner_le]. rewrite inner_blend_l. right. f_equal. ring.
  Qed.

  (** ** Cones *)

  Lemma cone_ext allowed X Y : cone dims allowed X -> agree X Y -> cone dims allowed Y.
  Proof.
    intros (terms & fit & equal) same. exists terms. split; [assumption|]. intros. rewrite <- same; auto.
  Qed.

  Lemma cone_zero allowed : cone dims allowed (fun _ _ => 0).
  Proof. now exists []. Qed.

  Lemma cone_outer allowed v : allowed v -> cone dims allowed (outer v v).
  Proof.
    intros fits. exists [(1%R, v)]. split.
    - intros w psi [[= <- <-]|[]]. split; [lra|assumption].
    - intros. unfold outer. simpl. ring.
  Qed.

  Lemma cone_add allowed X Y :
    cone dims allowed X -> cone dims allowed Y -> cone dims allowed (fun i j => X i j + Y i j).
  Proof.
    intros (first & first_fit & HX) (second & second_fit & HY). exists (first ++ second). split.
    - intros w psi [listed|listed]%in_app_or; auto.
    - intros. now rewrite sum_app, HX, HY.
  Qed.

  Lemma cone_scale allowed (t : R) X : 0 <= t -> cone dims allowed X -> cone dims allowed (fun i j => t * X i j).
  Proof.
    intros t_pos (terms & fit & equal). exists (map (fun '(w, psi) => ((t * w)%R, psi)) terms). split.
    - intros w' psi' ([w psi] & [= <- <-] & [w_pos fits]%fit)%in_map_iff. split; [nra|assumption].
    - intros. rewrite equal, sum_map, sum_mul_l by assumption. apply sum_ext. intros [w psi] _. complex_ring.
  Qed.

  Lemma cone_blend allowed a X b Y : 0 <= a -> 0 <= b ->
    cone dims allowed X -> cone dims allowed Y -> cone dims allowed (blend a X b Y).
  Proof. intros. apply cone_add; now apply cone_scale. Qed.

  Lemma cone_sum {T} allowed (l : list T) (X : T -> matrix) :
    (forall t, In t l -> cone dims allowed (X t)) -> cone dims allowed (fun i j => sum l (fun t => X t i j)).
  Proof. induction l as [|t l IH]; simpl; intros each; [apply cone_zero|apply cone_add; auto]. Qed.

  Lemma cone_weaken allowed (wider : vector -> Prop) X :
    (forall psi, allowed psi -> wider psi) -> cone dims allowed X -> cone dims wider X.
  Proof.
    intros implies (terms & fit & equal). exists terms. split; [|assumption]. intros w psi []%fit. auto.
  Qed.

  (** What holds for projectors on allowed vectors, and is kept by sums and scaling, holds on the cone. *)
  Lemma cone_induction allowed (P : matrix -> Prop) :
    (forall X Y, P X -> agree X Y -> P Y) -> P (fun _ _ => 0) ->
    (forall (w : R) psi X, 0 <= w -> allowed psi -> P X -> P (blend w (outer psi psi) 1 X)) ->
    forall X, cone dims allowed X -> P X.
  Proof.
    intros extensional zero step X (terms & fit & equal).
    apply (extensional (fun i j => sum terms (fun '(w, psi) => w * psi i * Cconj (psi j))));
      [|intros i j i_in j_in; now rewrite equal].
    clear equal. induction terms as [|[w psi] terms IH]; [assumption|].
    destruct (fit w psi (or_introl eq_refl)) as [w_pos fits].
    eapply extensional; [apply step, IH; [exact w_pos|exact fits|auto with datatypes]|].
    intros i j _ _. unfold blend, outer. cbn [sum]. ring.
  Qed.

  Lemma cone_hermitian allowed X : cone dims allowed X -> hermitian dims X.
  Proof.
    intros (terms & _ & equal) i j i_in j_in. rewrite !equal, sum_conj by assumption.
    apply sum_ext. intros [w psi] _. complex_ring.
  Qed.

  (** A form that is not negative on the allowed vectors is not negative on their cone. *)
  Lemma cone_mean allowed W X :
    (forall psi, allowed psi -> 0 <= form W psi) -> cone dims allowed X -> 0 <= mean dims W X.
  Proof.
    intros above. revert X. apply cone_induction.
    - intros X Y known same. now rewrite <- (mean_ext W W X Y).
    - right. symmetry. apply (mean_sum [] (fun _ : unit => W)).
    - intros w psi X w_pos fits%above rest. rewrite mean_blend_r, mean_outer. nra.
  Qed.

  Lemma cone_semidefinite allowed X : cone dims allowed X -> positive_semidefinite X.
  Proof.
    intros inside v. rewrite <- mean_outer, mean_sym. apply (cone_mean allowed); [|assumption].
    intros psi _. rewrite form_outer. apply abs2_pos.
  Qed.

  Lemma cone_state allowed X : cone dims allowed X -> trace dims X = 1 -> state dims X.
  Proof. intros inside normal. repeat split; eauto using cone_hermitian. exact (cone_semidefinite _ _ inside). Qed.

  Lemma norm_outer v : norm (outer v v) = norm2 v.
  Proof.
    unfold norm. rewrite <- (sqrt_square (norm2 v)), inner_squares by apply norm2_pos. f_equal.
    unfold norm2. rewrite rsum_mul_r. apply rsum_ext. intros. rewrite rsum_mul_l. apply rsum_ext. intros.
    unfold outer, abs2. parts. ring.
  Qed.

  Lemma cone_norm allowed X : cone dims allowed X -> norm X <= Re (trace dims X).
  Proof.
    revert X. apply cone_induction.
    - intros X Y known same. now rewrite <- (norm_ext X Y), <- (trace_ext X Y).
    - unfold norm, inner, trace. rewrite !sum_zero; [simpl; rewrite sqrt_0; lra|easy|].
      intros. apply sum_zero. intros. ring.
    - intros w psi X w_pos _ rest. eapply Rle_trans; [apply norm_blend|].
      rewrite trace_blend, Re_add, !Re_scale, <- (mean_identity (outer _ _)), mean_outer, form_identity.
      rewrite norm_outer, !Rabs_pos_eq; lra.
  Qed.
End Matrices.

Lemma throughout_ball dims rho (r : R) (property : matrix -> Prop) :
  hermitian dims rho -> trace dims rho = 1 -> 0 <= r ->
  (forall X, hermitian dims X -> trace dims X = 1 -> distance dims rho X <= r -> property X) ->
  throughout dims rho r property.
Proof. intros Hrho normal r_pos all. split; [apply all; now rewrite ?distance_refl|assumption]. Qed.

Lemma separable_state s X : separable s X -> state (dimensions s) X.
Proof. intros [normal inside]. eapply cone_state; eassumption. Qed.

(** ** Product vectors, with every party apart

    A bound proof is checked after each group of its partition has become one party ([Regroup.v]). *)

(** [ket p a] is the amplitude of level a of party p. *)
Definition tensor (dims : list nat) (ket : nat -> nat -> C) : vector :=
  fun i => prod (seq 0 (length dims)) (fun p => ket p (nth p i 0%nat)).

Lemma tensor_cons d dims ket a i : tensor (d :: dims) ket (a :: i) = ket 0%nat a * tensor dims (fun p => ket (S p)) i.
Proof. unfold tensor. cbn [length seq prod nth]. now rewrite <- seq_shift, prod_map. Qed.

(** The form of W is not negative on any sum of k product vectors. *)
Definition block_positive (k : nat) (dims : list nat) (W : matrix) : Prop :=
  forall kets : nat -> nat -> nat -> C, 0 <= form dims W (fun i => sum (seq 0 k) (fun r => tensor dims (kets r) i)).

Lemma block_positive_one dims W : block_positive 1 dims W <-> forall ket, 0 <= form dims W (tensor dims ket).
Proof.
  assert (one : forall kets, form dims W (fun i => sum (seq 0 1) (fun r => tensor dims (kets r) i))
                             = form dims W (tensor dims (kets 0%nat))).
  { intros. apply form_ext; [easy|]. intros. apply Cplus_0_r. }
  split; intros above ket; [rewrite <- (one (fun _ => ket))|rewrite one]; apply above.
Qed.

Lemma block_positive_ext k dims W W' : block_positive k dims W -> agree dims W W' -> block_positive k dims W'.
Proof. intros above same kets. erewrite <- form_ext; [apply (above kets)|assumption|reflexivity]. Qed.
