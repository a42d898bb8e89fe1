(** The terms of "Enclosures": a family's X = V M + (1 - V) tr M I/D, written as a sum of pieces. *)

From Certsep Require Export Shapes.

Definition listed_entry : Type := nat * nat * (formula * formula).

Definition is_nought (f : formula) : bool := match f with Number q => qeq q 0 | _ => false end.
Definition real_if_diagonal (e : listed_entry) : bool := let '(m, n, (_, b)) := e in negb (m =? n)%nat || is_nought b.

(** The upper triangle of |v><v|: (a + ib)(c - id) = ac + bd + i(bc - ad). *)
Fixpoint upper_triangle (ket : list (nat * (formula * formula))) : list listed_entry :=
  match ket with
  | [] => []
  | (m, (a, b)) :: rest =>
      (m, m, (Plus (times a a) (times b b), Number 0)) ::
      map (fun '(n, (c, d)) => (m, n, (Plus (times a c) (times b d), Minus (times b c) (times a d)))) rest ++
      upper_triangle rest
  end.

Definition entry_pieces (weight : formula) (e : listed_entry) : list piece :=
  let '(m, n, (a, b)) := e in
  (times weight a, mirrored m n xone) :: if (m =? n)%nat then [] else [(times weight b, mirrored m n (Exact 0 1 1))].

(** The formulas that must be defined for a family to have a member. *)
Definition written_formulas (f : family) : list formula :=
  visibility f :: flat_map (fun '(w, c) => w :: formulas_of c) (components f).

Definition of_kets (f : family) : bool :=
  forallb (fun '(_, c) => match c with Projector _ => true | _ => false end) (components f).

(** V, 1 - V and the weights. If none is negative, a family of kets is positive semidefinite. *)
Definition family_weights (f : family) : list formula :=
  visibility f :: Minus (Number 1) (visibility f) :: map fst (components f).

Section Terms.
  Variable s : system.
  Notation dims := (dimensions s).

  Definition component_pieces (weighted : formula * component) : list piece :=
    let '(weight, c) := weighted in
    match c with
    | Projector ket => flat_map (entry_pieces weight) (upper_triangle ket)
    | UpperTriangle entries => flat_map (entry_pieces weight) entries
    | Constant t => [(weight, dense dims (entry t) (denominator_of t))]
    end.

  Definition add_trace (total : formula) (p : piece) : formula :=
    let t := reduced (xre (xtrace dims (on_labels dims (shape_entry (snd p))))) in
    if qeq t 0 then total else Plus total (times (fst p) (Number t)).

  Definition pieces_of (f : family) : list piece :=
    let parts := flat_map component_pieces (components f) in
    let V := visibility f in
    map (fun p => (times V (fst p), snd p)) parts ++
    [(times (Minus (Number 1) V) (fold_left add_trace parts (Number 0)), white_shape dims)].

  (** What the reader of a component makes sure of. *)
  Definition true_component (c : component) : Prop :=
    match c with
    | Projector ket => NoDup (map fst ket)
    | UpperTriangle entries => forallb real_if_diagonal entries = true
    | Constant t => hermitian dims (matrix_of dims t)
    end.

  Definition true_family (f : family) : Prop := forall w c, In (w, c) (components f) -> true_component c.

  (** M and X, at the point x. *)
  Definition weighted_sum (f : family) (x : list R) : matrix :=
    fun i j => sum (components f) (fun '(w, c) => (evaluate x w * component_at s x c i j)%C).
  Definition family_matrix (f : family) (x : list R) : matrix := combination dims (pieces_of f) (evaluate x).

  (** ** The pieces are Hermitian, and their norms are bounded *)

  Lemma entry_pieces_true weight entries : true_pieces dims (flat_map (entry_pieces weight) entries).
  Proof.
    apply Forall_flat_map, Forall_forall. intros [[m n] [a b]] _. constructor.
    - apply mirrored_true. intros _. rewrite value_one. apply conj_real.
    - destruct (Nat.eqb_spec m n); constructor; [now apply mirrored_true|constructor].
  Qed.

  Theorem pieces_true f : true_family f -> true_pieces dims (pieces_of f).
  Proof.
    intros valid. apply Forall_app. split; [|constructor; [apply white_shape_true|constructor]].
    apply Forall_map, Forall_flat_map, Forall_forall. intros [w c] true_c%valid.
    destruct c; try apply entry_pieces_true. constructor; [now apply dense_true|constructor].
  Qed.

  (** ** The pieces add up to X *)

  Lemma entry_pieces_sum x weight entries i j : forallb real_if_diagonal entries = true ->
    combination dims (flat_map (entry_pieces weight) entries) (evaluate x) i j =
    (evaluate x weight * component_at s x (UpperTriangle entries) i j)%C.
  Proof.
    rewrite forallb_forall. intros real. unfold combination. cbn [component_at]. rewrite sum_flat_map, sum_mul_l.
    apply sum_ext. intros [[m n] [a b]] diagonal%real. cbn [entry_pieces real_if_diagonal] in *.
    assert (imaginary : value (Exact 0 1 1) = Ci) by (unfold value; cbn [re im den]; complex_ring).
    destruct (m =? n)%nat; cbn [sum fst snd]; rewrite !mirrored_entry, !evaluate_times, value_one, ?imaginary.
    - destruct b; try discriminate. cbn [negb orb is_nought evaluate] in *. compared diagonal. rewrite diagonal.
      destruct (_ && _); [|destruct (_ && _)]; complex_ring.
    - destruct (_ && _); [|destruct (_ && _)]; complex_ring.
  Qed.

  Lemma upper_triangle_real ket : NoDup (map fst ket) -> forallb real_if_diagonal (upper_triangle ket) = true.
  Proof.
    induction ket as [|[m [a b]] rest IH]; [reflexivity|]. intros [fresh distinct]%NoDup_cons_iff.
    cbn [upper_triangle forallb real_if_diagonal]. rewrite orb_true_r, andb_true_l, forallb_app.
    apply andb_true_intro. split; [|now apply IH].
    apply forallb_forall. intros e ([n [c d]] & <- & listed%(in_map fst))%in_map_iff. cbn [real_if_diagonal].
    now destruct (Nat.eqb_spec m n) as [->|].
  Qed.

  Lemma upper_triangle_sum x ket i j : NoDup (map fst ket) ->
    component_at s x (UpperTriangle (upper_triangle ket)) i j = component_at s x (Projector ket) i j.
  Proof.
    cbn [component_at]. generalize (position dims i) as row, (position dims j) as column. intros row column.
    induction ket as [|[m [a b]] rest IH]; [intros _; cbn [upper_triangle sum]; ring|].
    intros [fresh distinct]%NoDup_cons_iff. cbn [upper_triangle sum]. rewrite sum_app, IH, sum_map by assumption.
    set (term k := fun '(n, z) => if (n =? k)%nat then (evaluate x (fst z), evaluate x (snd z)) : C else RtoC 0).
    (* The first entry of the ket meets each later one once above the diagonal, and once below. *)
    rewrite (sum_ext rest _ (fun e => term row (m, (a, b)) * Cconj (term column e) +
                                      term row e * Cconj (term column (m, (a, b))))%C).
    - rewrite sum_add, <- sum_mul_l, <- sum_mul_r, <- sum_conj. fold (term row) (term column).
      generalize (sum rest (term row)), (sum rest (term column)). intros p q.
      cbn [term fst snd evaluate]. rewrite !evaluate_times, Q2R_0.
      destruct (m =? row)%nat, (m =? column)%nat; cbn [andb]; complex_ring.
    - intros [n [c d]] listed%(in_map fst). cbn [term fst snd evaluate] in *. rewrite !evaluate_times.
      assert (differ : m <> n) by now intros ->.
      destruct (Nat.eqb_spec m row), (Nat.eqb_spec n column), (Nat.eqb_spec m column), (Nat.eqb_spec n row).
      all: try congruence; cbn [andb]; complex_ring.
  Qed.

  Lemma component_pieces_sum f x : true_family f ->
    combination dims (flat_map component_pieces (components f)) (evaluate x) = weighted_sum f x.
  Proof.
    intros valid. extensionality i. extensionality j. unfold combination. rewrite sum_flat_map.
    apply sum_ext. intros [w c] true_c%valid. destruct c as [ket|entries|t].
    - rewrite <- upper_triangle_sum by assumption. now apply entry_pieces_sum, upper_triangle_real.
    - now apply entry_pieces_sum.
    - apply Cplus_0_r.
  Qed.

  Lemma evaluate_trace x pieces start :
    evaluate x (fold_left add_trace pieces start) =
      evaluate x start + Re (trace dims (combination dims pieces (evaluate x))).
  Proof.
    revert start. induction pieces as [|p pieces IH]; intros start; cbn [fold_left].
    - unfold trace. rewrite sum_zero by reflexivity. parts. ring.
    - rewrite IH, combination_cons, trace_blend, Re_add, !Re_scale. unfold add_trace, shape_matrix.
      destruct (qeq _ 0) eqn:traceless.
      + compared traceless. rewrite traceless. ring.
      + cbn [evaluate]. rewrite evaluate_times. cbn [evaluate]. autorewrite with exact. ring.
  Qed.

  Theorem family_matrix_agrees f x : true_family f ->
    let V := evaluate x (visibility f) in
    let M := weighted_sum f x in
    agree dims (family_matrix f x) (blend V M ((1 - V) * Re (trace dims M)) (white dims)).
  Proof.
    intros valid V M i j i_in j_in. unfold family_matrix, pieces_of, combination, blend.
    rewrite sum_app, sum_map. cbn [sum fst snd]. f_equal.
    - unfold M. rewrite <- component_pieces_sum by assumption. unfold combination. rewrite sum_mul_l.
      apply sum_ext. intros. rewrite evaluate_times. fold V. complex_ring.
    - rewrite evaluate_times, evaluate_trace, component_pieces_sum, white_shape_agrees by assumption.
      cbn [evaluate]. rewrite Q2R_0, Q2R_1, Rplus_0_l. apply Cplus_0_r.
  Qed.

  (** ** The member *)

  Hypothesis white_state : state dims (white dims).

  (** X and M have one trace, and the member is X over it. *)
  Theorem member_exists f x : true_family f -> Forall (defined x) (written_formulas f) ->
    let T := Re (trace dims (family_matrix f x)) in 0 < T ->
    exists rho, member s f x rho /\ hermitian dims rho /\ trace dims rho = 1 /\
                agree dims (multiple (/ T) (family_matrix f x)) rho.
  Proof.
    intros valid all_defined T T_pos. pose proof (family_matrix_agrees f x valid) as same. cbv zeta in same.
    assert (one_trace : T = Re (trace dims (weighted_sum f x))).
    { unfold T. rewrite (trace_ext _ _ _ same), trace_blend, (proj1 (proj2 white_state)), Re_add, !Re_scale. parts.
      ring. }
    set (rho := mixed (evaluate x (visibility f)) (multiple (/ T) (weighted_sum f x)) (white dims)).
    assert (scaled : agree dims (multiple (/ T) (family_matrix f x)) rho).
    { intros i j i_in j_in. unfold rho, multiple, mixed. rewrite same, <- one_trace by assumption.
      unfold blend. complex_ring; lra. }
    assert (HX : hermitian dims (family_matrix f x)) by now apply combination_hermitian, pieces_true.
    exists rho. split; [|split; [|split]]; [..|assumption].
    - unfold rho. rewrite one_trace in *. now repeat split.
    - intros i j i_in j_in. rewrite <- !scaled by assumption. now apply (hermitian_multiple dims).
    - rewrite <- (trace_ext _ _ _ scaled), multiple_blend, trace_blend, (trace_real _ _ HX). fold T. complex_ring; lra.
  Qed.

  Theorem kets_semidefinite f x : true_family f -> of_kets f = true ->
    Forall (fun w => 0 <= evaluate x w) (family_weights f) -> positive_semidefinite dims (family_matrix f x).
  Proof.
    intros valid kets [V_pos [rest_pos weights_pos]%Forall_cons_iff]%Forall_cons_iff v.
    cbn [evaluate] in rest_pos. rewrite Q2R_1 in rest_pos.
    assert (inside : cone dims (fun _ => True) (weighted_sum f x)).
    { apply (cone_sum _ _ _ (fun p i j => let '(w, c) := p in (evaluate x w * component_at s x c i j)%C)).
      unfold of_kets in kets. rewrite forallb_forall in kets. rewrite Forall_map, Forall_forall in weights_pos.
      intros [w c] listed. specialize (kets _ listed). destruct c; try discriminate.
      apply cone_scale; [exact (weights_pos _ listed)|]. now apply (cone_outer dims (fun _ => True)). }
    rewrite (form_ext _ _ _ v v (family_matrix_agrees f x valid)), form_blend by reflexivity.
    apply Rplus_le_le_0_compat; repeat apply Rmult_le_pos; try assumption.
    - exact (cone_semidefinite _ _ _ inside v).
    - exact (Rle_trans _ _ _ (norm_pos _ _) (cone_norm _ _ _ inside)).
    - apply white_state.
  Qed.
End Terms.
