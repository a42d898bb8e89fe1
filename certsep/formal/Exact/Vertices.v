(** Positive definite matrices of integers, one at a time and at every vertex of a pencil.

    A pencil is a list T0, T1, ..., which stands for the matrices T0 + s1 T1 + s2 T2 + ... with each s in [-1, 1].
    T0 is its centre, and the others are its edges. At a vertex, each s is 1 or -1. *)

From Certsep Require Export Triangles.

(** The sum of w f(t), over the weights and the list in step. *)
Definition weighted {T} (weights : list R) (l : list T) (f : T -> R) : R :=
  rsum (combine weights l) (fun '(w, t) => w * f t).

Definition in_cube (s : list R) : Prop := Forall (fun x => -1 <= x <= 1) s.

Definition pencil_form (centre : hmatrix) (edges : list hmatrix) (s : list R) (v : list C) : R :=
  hform centre v + weighted s edges (fun edge => hform edge v).

(** Every eigenvalue of the n x n matrix is above a floor. *)
Definition exceeds (n : nat) (floor : R) (M : hmatrix) : Prop :=
  exists least, floor < least /\ forall v, length v = n -> least * length2 v <= hform M v.

Definition pencil_exceeds (n : nat) (floor : R) (centre : hmatrix) (edges : list hmatrix) : Prop :=
  exists least, floor < least /\
    forall s v, in_cube s -> length v = n -> least * length2 v <= pencil_form centre edges s v.

Lemma weighted_cons {T} w weights (t : T) l f : weighted (w :: weights) (t :: l) f = w * f t + weighted weights l f.
Proof. reflexivity. Qed.

Lemma weighted_nil {T} weights (f : T -> R) : weighted weights [] f = 0.
Proof. now destruct weights. Qed.

Lemma weighted_map {T U} weights (l : list T) (g : T -> U) f :
  weighted weights (map g l) f = weighted weights l (fun t => f (g t)).
Proof. revert l. induction weights as [|w weights IH]; intros [|t l]; cbn [map]; now rewrite ?weighted_cons, ?IH. Qed.

(** ** One matrix, exactly *)

(** M / q, if that is exact. *)
Definition shortened (q : Z) (M : hmatrix) : hmatrix :=
  let quotient := hdiv q M in if (0 <? q)%Z && vanishes (hadd M (hscale (- q) quotient)) then quotient else M.

(** Sylvester's criterion. Dividing by the previous pivot is exact (Bareiss), and pays if several steps remain. *)
Fixpoint definite (n : nat) (previous : option Z) (M : hmatrix) : bool :=
  match n with
  | O => true
  | S later =>
      (0 <? corner M)%Z &&
      definite later (Some (corner M))
        match previous, later with Some q, S (S (S _)) => shortened q (eliminated M) | _, _ => eliminated M end
  end.

Lemma shortened_exceeds n q M : exceeds n 0 (shortened q M) -> exceeds n 0 M.
Proof.
  unfold shortened. destruct (_ && _) eqn:divides; [|easy]. apply andb_prop in divides as [q_pos%Z.ltb_lt%IZR_lt exact].
  intros (least & least_pos & above). exists (IZR q * least). split; [nra|]. intros v size%above.
  apply (hform_vanishes _ v) in exact. rewrite hform_add, hform_scale, opp_IZR in exact. nra.
Qed.

Lemma abs2_add_le a b : abs2 (a + b)%C <= 2 * abs2 a + 2 * abs2 b.
Proof. pose proof (abs2_pos (a - b)%C). unfold abs2 in *. parts. lra. Qed.

Lemma abs2_times a b : abs2 (a * b)%C = abs2 a * abs2 b.
Proof. unfold abs2. parts. ring. Qed.

Lemma row_times_bounded r : exists K, 0 <= K /\ forall v, abs2 (row_times r v) <= K * length2 v.
Proof.
  induction r as [|a r (K & K_pos & IH)].
  - exists 0. split; [lra|]. intros v. rewrite row_times_nil. gaussian_parts. lra.
  - pose proof (abs2_pos (gvalue a)). exists (2 * abs2 (gvalue a) + 2 * K). split; [lra|].
    intros [|x v]; [unfold length2, abs2; simpl; lra|]. cbn [row_times hd tl].
    eapply Rle_trans; [apply abs2_add_le|]. rewrite abs2_times, length2_cons.
    specialize (IH v). pose proof (abs2_pos x). pose proof (length2_pos v). nra.
Qed.

Lemma eliminated_exceeds n M : (0 < corner M)%Z -> exceeds n 0 (eliminated M) -> exceeds (S n) 0 M.
Proof.
  intros pivot (least & least_pos & above). destruct (row_times_bounded (border M)) as (K & K_pos & bounded).
  assert (p_big : 1 <= IZR (corner M)) by (apply IZR_le; lia).
  assert (exists L, 0 < L /\ L * least = 2 * K + 1) as (L & L_pos & L_least).
  { exists ((2 * K + 1) / least). split; [apply Rdiv_lt_0_compat|field]; lra. }
  assert (factor_pos : 0 < (2 + L) * IZR (corner M)) by (apply Rmult_lt_0_compat; lra).
  exists (/ ((2 + L) * IZR (corner M))). split; [now apply Rinv_0_lt_compat|].
  intros [|x v] [= size%above]. apply (Rmult_le_reg_l _ _ _ factor_pos).
  rewrite <- Rmult_assoc, Rinv_r, (Rmult_assoc (2 + L)), completed_square, length2_cons by lra.
  set (u := (_ + row_times _ v)%C). specialize (bounded v).
  (* The first coordinate is small if u and the other coordinates are. *)
  assert (first : abs2 x <= 2 * abs2 u + 2 * abs2 (row_times (border M) v)).
  { pose proof (abs2_add_le u (- row_times (border M) v)%C) as split.
    assert (squared : 1 <= IZR (corner M) * IZR (corner M)) by (clear - p_big; nra).
    apply (Rmult_le_compat_r _ _ _ (abs2_pos x)) in squared.
    subst u. unfold abs2 in *. parts. lra. }
  pose proof (Rmult_le_compat_l L _ _ (Rlt_le _ _ L_pos) size) as others. rewrite <- Rmult_assoc, L_least in others.
  pose proof (Rmult_le_pos _ _ (Rlt_le _ _ L_pos) (abs2_pos u)).
  pose proof (Rmult_le_pos _ _ (Rlt_le _ _ least_pos) (length2_pos v)). lra.
Qed.

Lemma definite_sound n previous M : definite n previous M = true -> exceeds n 0 M.
Proof.
  revert previous M. induction n as [|n IH]; intros previous M.
  - intros _. exists 1. split; [lra|]. intros [|] [=]. unfold length2. simpl. lra.
  - intros [pivot%Z.ltb_lt later%IH]%andb_prop. apply eliminated_exceeds; [assumption|].
    destruct previous, n as [|[|[|]]]; eauto using shortened_exceeds.
Qed.

(** ** One matrix, roughly *)

(** Each Schur complement is rounded, so the numbers never grow. *)
Fixpoint nearly_definite (n : nat) (M : hmatrix) : bool :=
  match n with O => true | S later => (0 <? corner M)%Z && nearly_definite later (hdiv (corner M) (eliminated M)) end.

Lemma nearly_definite_sound v M :
  nearly_definite (length v) M = true -> - 2 * INR (length v) ^ 2 * length2 v <= hform M v.
Proof.
  revert M. induction v as [|x v IH]; intros M; [simpl; lra|].
  intros [pivot%Z.ltb_lt later%IH]%andb_prop. pose proof (hdiv_error _ (eliminated M) v pivot) as rounding.
  apply IZR_lt in pivot. apply (Rmult_le_compat_l (IZR (corner M))) in later; [|lra].
  assert (rest : - 2 * (INR (length v) ^ 2 + INR (length v)) * length2 v <= hform M (x :: v)).
  { apply (Rmult_le_reg_l _ _ _ pivot). rewrite completed_square.
    pose proof (abs2_pos (IZR (corner M) * x + row_times (border M) v)%C). split_Rabs; lra. }
  cbn [length]. rewrite S_INR, length2_cons.
  pose proof (pos_INR (length v)). pose proof (abs2_pos x). pose proof (length2_pos v).
  assert (0 <= (INR (length v) + 1) ^ 2 * abs2 x) by (apply Rmult_le_pos; [apply pow2_ge_0|assumption]). nra.
Qed.

(** ** Every vertex *)

(** Each step is an edge with its negative. *)
Fixpoint walk_vertices (test : hmatrix -> bool) (M : hmatrix) (steps : list (hmatrix * hmatrix)) : bool :=
  match steps with
  | [] => test M
  | (up, down) :: later => walk_vertices test (hadd M up) later && walk_vertices test (hadd M down) later
  end.

Definition at_vertices (test : hmatrix -> bool) (centre : hmatrix) (edges : list hmatrix) : bool :=
  walk_vertices test centre (map (fun edge => (edge, hopp edge)) edges).

Lemma at_vertices_sound n floor test centre edges : (forall M, test M = true -> exceeds n floor M) ->
  at_vertices test centre edges = true -> pencil_exceeds n floor centre edges.
Proof.
  intros tested. revert centre. induction edges as [|edge edges IH]; intros centre.
  - intros (least & high & above)%tested. exists least. split; [assumption|]. intros s v _ size%above.
    unfold pencil_form. rewrite weighted_nil. lra.
  - intros [(a & a_high & upper)%IH (b & b_high & lower)%IH]%andb_prop.
    exists (Rmin a b). split; [now apply Rmin_glb_lt|]. intros s v cube size.
    assert (-1 <= hd 0 s <= 1 /\ in_cube (tl s)) as [first later].
    { destruct cube; cbn [hd tl]; [split; [lra|constructor]|now split]. }
    specialize (upper _ v later size). specialize (lower _ v later size). unfold pencil_form in *.
    rewrite hform_add, ?hform_opp in *.
    replace (weighted s _ _) with (hd 0 s * hform edge v + weighted (tl s) edges (fun e => hform e v))
      by (destruct s; [unfold weighted; simpl; ring|reflexivity]).
    pose proof (Rmult_le_compat_r _ _ _ (length2_pos v) (Rmin_l a b)).
    pose proof (Rmult_le_compat_r _ _ _ (length2_pos v) (Rmin_r a b)).
    destruct (Rle_dec 0 (hform edge v)); nra.
Qed.
