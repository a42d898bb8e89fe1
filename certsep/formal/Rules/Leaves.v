(** Lemma 3, for one leaf: if its test matrices are positive definite, so is the matrix at each point of its box.

    In a chart, W is a bilinear form in the real coordinates of two kets of the lead. Its coefficients are
    polynomials in the axes of the other branched groups, whose own coefficients are matrices on the free group. *)

From Certsep Require Export Polynomials Trees.

(** ** The other branched groups

    On an interval from a to b, a quadratic p + x q + x^2 r is a convex combination of its values at the ends, and
    of p + (a + b)/2 q + a b r. Taking these three on every axis gives the format's control matrices. *)

(** Replace 1, x and x^2, for the first variable x, by three weights. *)
Definition control (w0 w1 w2 : Z) (P : polynomial) : polynomial :=
  match P with
  | Fixed _ => pscale w0 P
  | Horner p q r => padd (pscale w0 p) (padd (pscale w1 q) (pscale w2 r))
  end.

(** Whether a pencil of polynomials, with n x n coefficients, is definite at every choice of controls on a box. *)
Fixpoint all_controls (n : nat) (b : box) (centre : polynomial) (edges : list polynomial) : bool :=
  match b with
  | [] => all_definite n (at_zero centre) (map at_zero edges)
  | i :: later =>
      let u := two_to (halvings i) in let low := Z.pred (middle i) in let high := Z.succ (middle i) in
      let passes x square := let f := control (u * u) (u * x) square in all_controls n later (f centre) (map f edges) in
      passes low (low * low)%Z && passes (middle i) (low * high)%Z && passes high (high * high)%Z
  end.

Definition pencil_at (s : list R) (centre : polynomial) (edges : list polynomial) (f : polynomial -> R) : R :=
  weighted (1 :: s) (centre :: edges) f.

(** The three Bernstein weights, at the offset t, recombine the controls. *)
Lemma controls_recombine i x xs v P :
  let u := two_to (halvings i) in let low := Z.pred (middle i) in let high := Z.succ (middle i) in
  let at_control y square := pform xs v (control (u * u) (u * y) square P) in let t := offset i x in
  4 * IZR u ^ 2 * pform (x :: xs) v P =
  (1 - t) ^ 2 * at_control low (low * low)%Z + 2 * (1 - t * t) * at_control (middle i) (low * high)%Z +
  (1 + t) ^ 2 * at_control high (high * high)%Z.
Proof.
  cbv zeta. unfold offset. rewrite <- Z.sub_1_r, <- Z.add_1_r.
  destruct P; cbn [control]; rewrite ?pform_add, !pform_scale, !mult_IZR, ?minus_IZR, ?plus_IZR.
  all: cbn [pform hd tl]; ring.
Qed.

Lemma all_controls_sound n b xs centre edges s v :
  all_controls n b centre edges = true -> Forall proper b -> Forall2 contains b xs -> in_cube s -> length v = n ->
  0 <= pencil_at s centre edges (pform xs v).
Proof.
  intros passed b_proper inside cube size. revert centre edges passed b_proper.
  induction inside as [|i x b xs here _ IH]; intros centre edges passed b_proper.
  - apply (all_semidefinite _ _ _ s v) in passed; try assumption. unfold pencil_form in passed.
    rewrite weighted_map, hform_at_zero, (weighted_ext _ _ _ _ (fun P => hform_at_zero P v)) in passed.
    unfold pencil_at. now rewrite weighted_cons, Rmult_1_l.
  - apply Forall_cons_iff in b_proper as [[u_pos%two_to_pos _] later]. cbn [all_controls] in passed.
    apply andb_prop in passed as [[low mid]%andb_prop high]. apply IH in low, mid, high; try assumption.
    unfold pencil_at in *. rewrite <- map_cons, weighted_map in low, mid, high.
    apply (Rmult_le_reg_l (4 * IZR (two_to (halvings i)) ^ 2)); [clear - u_pos; nra|].
    rewrite Rmult_0_r, <- weighted_scale, (weighted_ext _ _ _ _ (controls_recombine i x xs v)).
    rewrite !weighted_add, !weighted_scale.
    repeat apply Rplus_le_le_0_compat; apply Rmult_le_pos; auto using pow2_ge_0.
    clear - here. unfold contains in here. nra.
Qed.

(** ** The lead

    Row a of the form, times the ket at the centre, is what the a-th real coordinate of the other ket multiplies.
    Coordinate 0 is the one that the chart fixes to 1. *)

Definition bilinear : Type := list (list polynomial).

Definition lead_edges (depth : Z) (lead : box) (rows : list polynomial) : list polynomial :=
  map (fun '(i, row) => pscale (half_width depth i) row) (combine lead rows).

(** The lead has the first [axes] axes of the box, and the free group has dimension n. *)
Definition positive_leaf (axes n : nat) (W : bilinear) (b : box) : bool :=
  let lead := firstn axes b in
  let depth := depth_of lead in
  let centre := two_to depth :: map (midpoint depth) lead in
  let rows := map (combination centre) W in
  all_controls n (skipn axes b) (combination centre rows) (lead_edges depth lead (tl rows)).

Section Lead.
  Variable depth : Z.
  Let fits (i : side) : Prop := proper i /\ (halvings i <= depth)%Z.

  Lemma weighted_midpoints {T} lead (l : list T) f : Forall fits lead ->
    weighted (map IZR (map (midpoint depth) lead)) l f = IZR (two_to depth) * weighted (map centre_of lead) l f.
  Proof.
    intros all. revert l. induction all as [|i lead [i_proper deep] _ IH]; intros [|t l]; cbn [map];
      rewrite ?weighted_nil, ?weighted_none, ?Rmult_0_r; try reflexivity.
    rewrite !weighted_cons, IH, midpoint_value by assumption. ring.
  Qed.

  (** A point of the box is its centre, plus a multiple of each edge. *)
  Lemma weighted_point lead xs : Forall fits lead -> Forall2 contains lead xs ->
    exists s, in_cube s /\ forall rows ys v,
      weighted (map IZR (map (midpoint depth) lead)) rows (pform ys v) +
      weighted s (lead_edges depth lead rows) (pform ys v) = IZR (two_to depth) * weighted xs rows (pform ys v).
  Proof.
    intros all inside. induction inside as [|i x lead xs here _ IH].
    - exists []. split; [constructor|]. intros. cbn [map]. rewrite !weighted_none. ring.
    - apply Forall_cons_iff in all as [[i_proper deep] (s & cube & later)%IH].
      exists (offset i x :: s). split; [now constructor|]. unfold lead_edges in *.
      intros [|row rows] ys v; cbn [map combine]; [rewrite !weighted_nil; ring|].
      rewrite !weighted_cons, pform_scale, Rmult_plus_distr_l, <- later, <- (Rmult_assoc (IZR (two_to depth))).
      rewrite <- (point_value depth i) by assumption. ring.
  Qed.
End Lead.

Theorem positive_leaf_sound n W lead others xs ys v :
  positive_leaf (length lead) n W (lead ++ others) = true -> Forall proper (lead ++ others) ->
  Forall2 contains lead xs -> Forall2 contains others ys -> length v = n ->
  0 <= weighted (1 :: xs) W (fun row => weighted (1 :: map centre_of lead) row (pform ys v)).
Proof.
  unfold positive_leaf. rewrite firstn_app, skipn_app, Nat.sub_diag, firstn_all, skipn_all, app_nil_r.
  cbn [skipn app]. set (depth := depth_of lead). set (centre := two_to depth :: _).
  intros passed [lead_proper others_proper]%Forall_app in_lead in_others size.
  assert (fit : Forall (fun i => proper i /\ (halvings i <= depth)%Z) lead).
  { apply Forall_and; [assumption|]. apply Forall_forall, depth_largest. }
  destruct (weighted_point depth lead xs fit in_lead) as (s & cube & point).
  apply (all_controls_sound _ _ ys _ _ s v) in passed; try assumption.
  assert (unit_pos : 0 < IZR (two_to depth)) by apply two_to_pos, depth_pos.
  do 2 (apply (Rmult_le_reg_l _ _ _ unit_pos); rewrite Rmult_0_r). rewrite <- (weighted_scale _ W).
  rewrite (weighted_ext _ _ _ (fun row => pform ys v (combination centre row))).
  - destruct W as [|first W]; [rewrite weighted_nil; lra|]. unfold pencil_at in passed.
    rewrite weighted_cons, pform_combination in passed. unfold centre at 1 in passed. cbn [map tl] in passed.
    rewrite weighted_cons in passed. rewrite weighted_cons, <- (weighted_map xs), Rmult_plus_distr_l, <- point. lra.
  - intros [|P row]; rewrite pform_combination; [rewrite !weighted_nil; ring|].
    unfold centre. cbn [map]. rewrite !weighted_cons, weighted_midpoints by assumption. ring.
Qed.
