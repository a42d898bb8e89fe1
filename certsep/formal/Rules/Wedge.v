(** Lemma 29: squares with a wedge. *)

From Certsep Require Export Rank Copies Exterior.

(** The number of sets of k levels, found without listing them. *)
Fixpoint binomial (m k : nat) : Z :=
  match k with O => 1 | S fewer => binomial m fewer * Z.of_nat (m - fewer) / Z.of_nat k end.

(** The place of a set in a list of sets. *)
Fixpoint place_of (K : list nat) (sets : list (list nat)) : nat :=
  match sets with [] => 0 | first :: rest => if list_eq_dec Nat.eq_dec first K then 0 else S (place_of K rest) end.

(** The minor on the levels J, of the frame with one column of x added, is zero. *)
Definition vanishing_minor (sets : list (list nat)) (J : list nat) : linear_relation :=
  map (fun '(sign, a, K) => (sign, a, place_of K sets)) (faces J).

Definition wedge_residual (m n c : nat) (W : xmatrix) (relations : list linear_relation) (F0 F1 multiplier : table)
    : xmatrix :=
  let dims := [m; n; c] in
  xblend 1 (xblend 1 (widened W) (-1) (with_adjoint (null_terms m n c relations multiplier)))
      (-1) (xblend 1 (squared dims F0) 1 (copy_transposed (squared dims F1))).

Definition wedge_rule : rank_rule := fun k m n W j =>
  fields j "a wedge proof" ["kind"; "order"; "factors"; "multiplier"] [] ;;
  require (Z.of_nat (m * n) * binomial m k <=? 1024)%Z "a wedge proof is too large" ;;
  let sets := subsets k (seq 0 m) in
  let relations := map (vanishing_minor sets) (subsets (S k) (seq 0 m)) in
  let c := length sets in
  listed <- exactly (field j "factors") "factors" 2 ;;
  factors <- traverse listed (fun factor => read_rows factor "a factor" (m * n * c)) ;;
  multiplier <- read_table (field j "multiplier") "the multiplier" (length relations * n) (m * n * c) ;;
  require (dominant [m; n; c] (wedge_residual m n c W relations (nth 0 factors []) (nth 1 factors []) multiplier))
    "the residual of a wedge proof is not diagonally dominant".

Definition check_wedge : bound_rule := for_schmidt (in_order wedge_rule).

Lemma place_of_spec K sets : In K sets -> (place_of K sets < length sets)%nat /\ nth (place_of K sets) sets [] = K.
Proof.
  induction sets as [|first rest IH]; [easy|]. cbn [place_of length].
  destruct (list_eq_dec _ first K) as [same|other]; [split; [lia|assumption]|].
  intros [same|[inside found]%IH]; [easy|split; [lia|assumption]].
Qed.

Lemma minors_vanish m k u y w J : (forall c, in_plane m k w (combination k u c)) -> In J (subsets (S k) (seq 0 m)) ->
  let sets := subsets k (seq 0 m) in
  satisfies m (length sets) (products k u y) (fun t => w (nth t sets [])) (vanishing_minor sets J).
Proof.
  intros plane listed sets. pose proof (subsets_spec _ _ _ listed) as picked. split.
  - intros s a t ([[sign b] K] & [= -> -> <-] & face)%in_map_iff. split.
    + now apply (picks_face m k J s a K).
    + eapply place_of_spec, faces_subsets; eassumption.
  - intros p. rewrite <- (plane (fun r => y r p) J picked). unfold vanishing_minor. rewrite sum_map.
    apply sum_ext. intros [[sign a] K] [_ found]%(faces_subsets _ _ _ _ _ _ listed)%place_of_spec.
    unfold sets. now rewrite found.
Qed.

Lemma wedge_bound m n c W relations F0 F1 multiplier x w : Forall (satisfies m c x w) relations ->
  positive_semidefinite [m; n; c] (values (wedge_residual m n c W relations F0 F1 multiplier)) ->
  0 <= length2 c w * form [m; n] (values W) x.
Proof.
  intros all residual. specialize (residual (beside x w)). unfold wedge_residual in residual.
  rewrite !values_blend, !form_blend, form_widened, form_copy_transposed, form_with_adjoint in residual.
  rewrite form_null_terms, Q2R_1, Q2R_minus_one in residual by assumption.
  pose proof (squared_semidefinite [m; n; c] F0 (beside x w)).
  pose proof (squared_semidefinite [m; n; c] F1 (beside x (fun t => Cconj (w t)))). lra.
Qed.

Lemma wedge_rule_sound : sound_rank_rule wedge_rule.
Proof.
  intros k m n W j room _ _ H. unfold wedge_rule in H. do 5 skip H. apply require_ok, dominant_sound in H.
  apply block_positive_products. intros u y.
  destruct (plucker_vector m k u) as (w & J & [inside found]%place_of_spec & non_zero & _ & plane); [lia|].
  set (sets := subsets k (seq 0 m)) in *. set (omega := fun t => w (nth t sets [])).
  assert (omega_pos : 0 < length2 (length sets) omega).
  { rewrite <- found in non_zero. eapply Rlt_le_trans; [exact non_zero|].
    apply (term_le_rsum _ (fun t => abs2 (omega t))); [intros; apply abs2_pos|apply in_seq; lia]. }
  apply (wedge_bound _ _ _ _ _ _ _ _ (products k u y) omega) in H; [nra|].
  apply Forall_map, Forall_forall. intros larger listed. now apply minors_vanish.
Qed.

Theorem wedge_sound : sound_rule check_wedge.
Proof. apply for_schmidt_sound, in_order_sound, wedge_rule_sound. Qed.
