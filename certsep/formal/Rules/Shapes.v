(** Sums of pieces f B, each with a real formula f and a constant Hermitian matrix B ("Enclosures"). *)

From Certsep Require Export Formulas Convexity.

(** ** The constant matrices *)

Record shape := {
  shape_entry : nat -> nat -> exact; (* by row and column *)
  meets_row : nat -> bool;           (* false only for rows of zeros *)
  norm_above : Q;
  shape_denominator : positive }.

(** Above the square root of q, by at most 1 / (2^16 d). *)
Definition root_over (q : Q) (d : positive) : Q :=
  let unit := (d * 65536)%positive in (Z.sqrt (Qnum q * (Zpos unit * Zpos unit) / Zpos (Qden q)) + 1) # unit.

(** z at (m, n), and its conjugate at (n, m). *)
Definition mirrored (m n : nat) (z : exact) : shape := {|
  shape_entry row column :=
    if (m =? row)%nat && (n =? column)%nat then z
    else if (m =? column)%nat && (n =? row)%nat then xconj z else xzero;
  meets_row row := (m =? row)%nat || (n =? row)%nat;
  norm_above := root_over (if (m =? n)%nat then xabs2 z else xabs2 z + xabs2 z) 1;
  shape_denominator := 1 |}.

Section Shapes.
  Variable dims : list nat.

  Definition on_labels (entries : nat -> nat -> exact) : xmatrix :=
    fun i j => entries (position dims i) (position dims j).
  Definition shape_matrix (s : shape) : matrix := values (on_labels (shape_entry s)).

  Definition dense (entries : nat -> nat -> exact) (d : positive) : shape := {|
    shape_entry := entries; meets_row _ := true;
    norm_above := root_over (squared_norm dims (on_labels entries)) d; shape_denominator := d |}.

  Definition white_shape : shape :=
    let share := (/ of_nat (size dims))%Q in
    dense (fun row column => if (row =? column)%nat then of_Q share else xzero) (Qden share).

  Record true_shape (s : shape) : Prop := {
    shape_hermitian : hermitian dims (shape_matrix s);
    shape_norm : norm dims (shape_matrix s) <= norm_above s;
    shape_rows : forall row column, meets_row s row = false -> shape_entry s row column = xzero }.

  Lemma root_over_sound q d : sqrt (Q2R q) <= root_over q d.
  Proof.
    destruct q as [n e]. unfold root_over. cbn [Qnum Qden]. generalize (d * 65536)%positive as unit. intros unit.
    set (N := (n * (Zpos unit * Zpos unit))%Z). set (root := (Z.sqrt (N / Zpos e) + 1)%Z).
    assert (root_pos : (0 < root)%Z) by (pose proof (Z.sqrt_nonneg (N / Zpos e)); lia).
    assert (above : (N / Zpos e < root * root)%Z).
    { destruct (Z.lt_ge_cases (N / Zpos e) 0) as [|[_ next]%Z.sqrt_spec]; [nia|exact next]. }
    apply sqrt_le_square; [rewrite <- Q2R_0|rewrite <- Q2R_mult]; apply Qle_Rle; unfold Qle;
      cbn [Qmult Qnum Qden]; [lia|].
    rewrite Pos2Z.inj_mul. fold N. pose proof (Z.mul_succ_div_gt N (Zpos e) eq_refl). nia.
  Qed.

  Lemma dense_true entries d : hermitian dims (values (on_labels entries)) -> true_shape (dense entries d).
  Proof.
    intros symmetric. split; [assumption| |discriminate]. unfold norm, shape_matrix.
    rewrite <- Q2R_squared_norm. apply root_over_sound.
  Qed.

  Lemma white_shape_agrees : agree dims (shape_matrix white_shape) (white dims).
  Proof.
    intros i j i_in j_in. unfold shape_matrix, values, on_labels, white. cbn [white_shape dense shape_entry].
    rewrite length_basis. destruct (Nat.eqb_spec (position dims i) (position dims j)) as [same|differ].
    - apply position_inj in same as ->; try assumption. rewrite identity_same. autorewrite with exact. ring.
    - rewrite identity_other, value_zero by congruence. ring.
  Qed.

  Lemma white_shape_true : true_shape white_shape.
  Proof.
    apply dense_true. intros i j _ _. unfold values, on_labels. rewrite Nat.eqb_sym.
    destruct (_ =? _)%nat; autorewrite with exact; now rewrite conj_real.
  Qed.

  (** At most one label has the position m. *)
  Lemma rsum_at m (x : R) : 0 <= x -> rsum (basis dims) (fun i => if (m =? position dims i)%nat then x else 0) <= x.
  Proof.
    intros x_pos. rewrite <- (rsum_map (position dims) _ (fun n => if (m =? n)%nat then x else 0)), map_position.
    enough (exact_sum : forall N, rsum (seq 0 N) (fun n => if (m =? n)%nat then x else 0) =
      if (m <? N)%nat then x else 0).
    { rewrite exact_sum. destruct (_ <? _)%nat; lra. }
    induction N as [|N IH]; [reflexivity|]. rewrite seq_S, rsum_app, IH. cbn [rsum Nat.add].
    destruct (Nat.eqb_spec m N), (Nat.ltb_spec m N), (Nat.ltb_spec m (S N)); (lia || ring).
  Qed.

  Let only_at (m n : nat) (x : R) (i j : label) : R :=
    if (m =? position dims i)%nat && (n =? position dims j)%nat then x else 0.

  Lemma rsum_only_at m n x : 0 <= x -> rsum (basis dims) (fun i => rsum (basis dims) (only_at m n x i)) <= x.
  Proof.
    intros x_pos. eapply Rle_trans; [|now apply (rsum_at m x)]. apply rsum_le. intros i _. unfold only_at.
    destruct (m =? position dims i)%nat; cbn [andb]; [now apply rsum_at|rewrite rsum_const; lra].
  Qed.

  Lemma mirrored_entry m n z i j : shape_matrix (mirrored m n z) i j =
    if (m =? position dims i)%nat && (n =? position dims j)%nat then value z
    else if (m =? position dims j)%nat && (n =? position dims i)%nat then Cconj (value z) else RtoC 0.
  Proof.
    unfold shape_matrix, values, on_labels. cbn [mirrored shape_entry].
    destruct (_ && _); [|destruct (_ && _)]; now autorewrite with exact.
  Qed.

  Lemma mirrored_norm m n z : norm dims (shape_matrix (mirrored m n z)) <= norm_above (mirrored m n z).
  Proof.
    eapply Rle_trans; [apply sqrt_le_1_alt|apply root_over_sound]. rewrite inner_squares.
    set (x := abs2 (value z)). set (y := if (m =? n)%nat then 0 else x).
    assert (x_pos : 0 <= x) by apply abs2_pos. assert (y_pos : 0 <= y) by (unfold y; destruct (m =? n)%nat; lra).
    apply Rle_trans with (x + y); [|unfold x, y; destruct (m =? n)%nat; autorewrite with exact; unfold x; lra].
    eapply Rle_trans; [|apply Rplus_le_compat; [apply (rsum_only_at m n x x_pos)|apply (rsum_only_at n m y y_pos)]].
    rewrite <- rsum_add. apply rsum_le. intros i _. rewrite <- rsum_add. apply rsum_le. intros j _.
    rewrite mirrored_entry. unfold only_at. rewrite (andb_comm (n =? position dims i)%nat).
    destruct (_ && (n =? position dims j)%nat) eqn:above, (_ && (n =? position dims i)%nat) eqn:below; fold x; try lra.
    - unfold y. destruct (Nat.eqb_spec m n) as [->|_]; [rewrite andb_comm in above; congruence|].
      unfold x, abs2. parts. lra.
    - unfold abs2. parts. lra.
  Qed.

  Lemma mirrored_true m n z : (m = n -> Cconj (value z) = value z) -> true_shape (mirrored m n z).
  Proof.
    intros real. split; [|apply mirrored_norm|].
    - intros i j _ _. rewrite !mirrored_entry.
      destruct (_ && (n =? position dims j)%nat) eqn:above, (_ && (n =? position dims i)%nat) eqn:below.
      all: rewrite ?conj_conj, ?conj_real; try reflexivity.
      rewrite andb_true_iff, !Nat.eqb_eq in above, below. symmetry. apply real. lia.
    - cbn [mirrored meets_row shape_entry]. intros row column [-> ->]%orb_false_elim. now rewrite andb_false_r.
  Qed.

  (** ** Sums of pieces *)

  Definition piece : Type := formula * shape.
  Definition true_pieces : list piece -> Prop := Forall (fun p => true_shape (snd p)).

  (** The sum of g(f) B. With [evaluate x] for g, it is the matrix at x. *)
  Definition combination (pieces : list piece) (g : formula -> R) : matrix :=
    fun i j => sum pieces (fun p => g (fst p) * shape_matrix (snd p) i j)%C.

  Lemma combination_cons p pieces g :
    combination (p :: pieces) g = blend (g (fst p)) (shape_matrix (snd p)) 1 (combination pieces g).
  Proof. extensionality i. extensionality j. unfold combination, blend. cbn [sum]. ring. Qed.

  Lemma combination_blend pieces a g b h :
    combination pieces (fun f => a * g f + b * h f) = blend a (combination pieces g) b (combination pieces h).
  Proof.
    extensionality i. extensionality j. unfold combination, blend. rewrite !sum_mul_l, <- sum_add.
    apply sum_ext. intros. complex_ring.
  Qed.

  Lemma combination_hermitian pieces g : true_pieces pieces -> hermitian dims (combination pieces g).
  Proof.
    induction 1 as [|p pieces true_p _ IH]; [intros i j _ _; symmetry; apply conj_real|].
    rewrite combination_cons. now apply hermitian_blend; [apply shape_hermitian|].
  Qed.

  (** The same number as q, so written that the entries of q B have this denominator, if they can. *)
  Definition written_over (denominator : positive) (s : shape) (q : Q) : Q :=
    let k := Z.to_pos (Zpos denominator / Zpos (Qden q * shape_denominator s)) in (Qnum q * Zpos k) # (Qden q * k).

  Lemma Q2R_written_over denominator s q : Q2R (written_over denominator s q) = q.
  Proof. apply over_common. reflexivity. Qed.

  (** The exact sum of q B, for one coefficient q a piece. A row looks only at the pieces that meet it.
      The denominator affects only the speed. *)
  Definition exact_combination (denominator : positive) (pieces : list piece) (coefficients : list Q) : xmatrix :=
    let terms := map (fun '(p, q) => (p, written_over denominator (snd p) q)) (combine pieces coefficients) in
    remember dims (fun i =>
      let row := position dims i in
      let terms := filter (fun '(p, _) => meets_row (snd p) row) terms in
      remember dims (fun j =>
        let column := position dims j in xsum terms (fun '(p, q) => xscale q (shape_entry (snd p) row column)))).

  Lemma exact_combination_cons d p pieces q coefficients : true_shape (snd p) ->
    values (exact_combination d (p :: pieces) (q :: coefficients)) =
    blend q (shape_matrix (snd p)) 1 (values (exact_combination d pieces coefficients)).
  Proof.
    intros true_p. extensionality i. extensionality j. unfold blend, shape_matrix, values, on_labels, exact_combination.
    rewrite !remember_eq, !value_sum. cbn [combine map filter]. destruct (meets_row _ _) eqn:meets.
    - cbn [sum]. rewrite value_scale, Q2R_written_over. ring.
    - rewrite (shape_rows _ true_p _ _ meets), value_zero. ring.
  Qed.

  Lemma exact_combination_nil d pieces coefficients g : combine pieces coefficients = [] ->
    values (exact_combination d pieces coefficients) = combination [] g.
  Proof.
    intros empty. extensionality i. extensionality j. unfold values, exact_combination.
    rewrite empty, !remember_eq. apply value_zero.
  Qed.

  Lemma exact_combination_hermitian d pieces coefficients :
    true_pieces pieces -> hermitian dims (values (exact_combination d pieces coefficients)).
  Proof.
    intros all. revert coefficients. induction all as [|p pieces true_p _ IH]; intros [|q coefficients].
    1-3: rewrite (exact_combination_nil _ _ _ (fun _ => 0)) by reflexivity; apply combination_hermitian; constructor.
    rewrite exact_combination_cons by assumption. now apply hermitian_blend; [apply shape_hermitian|].
  Qed.

  (** The sum of s |B|, for one error s a piece. *)
  Definition total_error (pieces : list piece) (errors : list Q) : Q :=
    qsum (combine pieces errors) (fun '(p, s) => s * norm_above (snd p))%Q.

  (** The triangle inequality, one piece at a time. *)
  Lemma distance_with_piece p pieces (s : Q) errors a b X Y : true_shape (snd p) -> Rabs (a - b) <= s ->
    distance dims X Y <= total_error pieces errors ->
    distance dims (blend a (shape_matrix (snd p)) 1 X) (blend b (shape_matrix (snd p)) 1 Y)
    <= total_error (p :: pieces) (s :: errors).
  Proof.
    unfold total_error. rewrite !Q2R_qsum, !distance_norm. cbn [combine rsum]. intros [_ small _] near rest.
    rewrite (norm_ext _ _ (blend (a - b) (shape_matrix (snd p)) 1 (blend 1 X (-1) Y))).
    - eapply Rle_trans; [apply norm_blend|]. rewrite Rabs_R1, Rmult_1_l, Q2R_mult.
      apply Rplus_le_compat; [apply Rmult_le_compat|]; auto using Rabs_pos, norm_pos.
    - intros i j _ _. unfold blend. complex_ring.
  Qed.

  Theorem combinations_near pieces errors g h : true_pieces pieces ->
    Forall2 (fun p (s : Q) => Rabs (g (fst p) - h (fst p)) <= s) pieces errors ->
    distance dims (combination pieces g) (combination pieces h) <= total_error pieces errors.
  Proof.
    intros all near. induction near as [|p s pieces errors first _ IH].
    - right. unfold total_error. rewrite Q2R_qsum. apply distance_refl.
    - apply Forall_cons_iff in all as [true_p all]. rewrite !combination_cons. apply distance_with_piece; auto.
  Qed.

  Theorem exact_combination_near {T} d pieces (known : list T) (middle error : T -> Q) g : true_pieces pieces ->
    Forall2 (fun p e => Rabs (middle e - g (fst p)) <= error e) pieces known ->
    distance dims (values (exact_combination d pieces (map middle known))) (combination pieces g)
    <= total_error pieces (map error known).
  Proof.
    intros all near. induction near as [|p e pieces known first _ IH]; cbn [map].
    - right. unfold total_error. rewrite (exact_combination_nil _ _ _ g), Q2R_qsum by reflexivity. apply distance_refl.
    - apply Forall_cons_iff in all as [true_p all]. rewrite combination_cons, exact_combination_cons by assumption.
      apply distance_with_piece; auto.
  Qed.
End Shapes.
