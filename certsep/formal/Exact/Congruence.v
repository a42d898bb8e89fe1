(** The change of basis of Lemma 13: if R is triangular and invertible, and R* T R is positive definite, so is T. *)

From Certsep Require Export Vertices.

(** An upper triangular matrix with a real diagonal. Its rows are held as those of a Hermitian matrix are. *)
Definition triangular : Type := hmatrix.

Definition invertible (n : nat) (U : triangular) : bool := (length U =? n)%nat && forallb (fun row => 0 <? fst row)%Z U.

Fixpoint applied (U : triangular) (v : list C) : list C :=
  match v with [] => [] | y :: v => (IZR (corner U) * y + row_times (border U) v)%C :: applied (tl U) v end.

Definition row_multiple (a : gaussian) (r : list gaussian) : list gaussian := map (gmul a) r.

(** The row b times U. *)
Fixpoint row_through (b : list gaussian) (U : triangular) : list gaussian :=
  match b with
  | [] => []
  | a :: b => gscale (corner U) a :: row_add (row_multiple a (border U)) (row_through b (tl U))
  end.

(** t r* r + r* b + b* r, given w = t r + b. *)
Fixpoint crossed (r b w : list gaussian) : hmatrix :=
  match w with
  | [] => []
  | first :: w =>
      let x := gconj (hd gzero r) in let y := gconj (hd gzero b) in
      (fst (gadd (gmul x first) (gmul y (hd gzero r))), row_add (row_multiple x w) (row_multiple y (tl r)))
      :: crossed (tl r) (tl b) w
  end.

(** U* T U *)
Fixpoint congruent (U : triangular) (T : hmatrix) : hmatrix :=
  match U with
  | [] => []
  | (d, r) :: U =>
      let b := row_through (border T) U in
      let w := row_add (row_scale (corner T) r) b in
      ((d * d * corner T)%Z, row_scale d w) :: hadd (crossed r b w) (congruent U (tl T))
  end.

(** ** Guessing the basis

    The lemma holds for any basis, so a mistake here could cost time, but not soundness. *)

Definition largest_diagonal (M : hmatrix) : Z := fold_right (fun row => Z.max (fst row)) 1%Z M.

Definition basis_precision : Z := 2 ^ 20.

(** The inverse of the Cholesky factor, times [size]. *)
Fixpoint inverse_factor (n : nat) (size : Z) (M : hmatrix) : triangular :=
  match n with
  | O => []
  | S n =>
      let later := inverse_factor n size (hdiv (corner M) (eliminated M)) in
      ((size / Z.sqrt (corner M))%Z, row_div (- corner M) (row_through (border M) later)) :: later
  end.

(** A basis in which M is near a multiple of the identity. *)
Definition nearly_orthonormal (n : nat) (M : hmatrix) : triangular :=
  let M := hscale basis_precision M in inverse_factor n (basis_precision * Z.sqrt (largest_diagonal M)) M.

(** ** The forms agree *)

Lemma row_times_multiple a r v : row_times (row_multiple a r) v = (gvalue a * row_times r v)%C.
Proof.
  revert r. unfold row_multiple. induction v as [|x v IH]; intros [|b r]; rewrite ?row_times_nil; try (simpl; ring).
  cbn [map row_times hd tl]. rewrite IH, gvalue_mul. ring.
Qed.

Lemma row_times_through b U v : row_times (row_through b U) v = row_times b (applied U v).
Proof.
  revert b U. induction v as [|y v IH]; intros [|a b] U; rewrite ?row_times_nil; try reflexivity.
  cbn [row_through applied row_times hd tl]. rewrite row_times_add, row_times_multiple, IH, gvalue_scale. ring.
Qed.

Lemma hform_crossed t r b v : hform (crossed r b (row_add (row_scale t r) b)) v =
  IZR t * abs2 (row_times r v) + 2 * Re (Cconj (row_times r v) * row_times b v).
Proof.
  revert r b. induction v as [|y v IH]; intros r b; [unfold abs2; simpl; ring|].
  specialize (IH (tl r) (tl b)). destruct r as [|x r], b as [|z b]; cbn [tl] in IH.
  - rewrite hform_nil, row_times_nil. gaussian_parts. ring.
  - change (row_add (row_scale t []) ?l) with l in *. cbn [crossed hd tl].
    rewrite hform_cons, IH, row_times_add, !row_times_multiple, !row_times_nil. gaussian_parts. ring.
  - replace (row_add (row_scale t r) []) with (row_scale t r) in IH by now destruct r.
    change (row_add (row_scale t (x :: r)) []) with (gscale t x :: row_scale t r). cbn [crossed hd tl].
    rewrite hform_cons, IH, row_times_add, !row_times_multiple, row_times_scale, !row_times_nil.
    cbn [row_times hd tl]. gaussian_parts. ring.
  - change (row_add (row_scale t (x :: r)) (z :: b)) with (gadd (gscale t x) z :: row_add (row_scale t r) b).
    cbn [crossed hd tl]. rewrite hform_cons, IH, row_times_add, !row_times_multiple, row_times_add, row_times_scale.
    cbn [row_times hd tl]. gaussian_parts. ring.
Qed.

Lemma hform_congruent U T v : length v = length U -> hform (congruent U T) v = hform T (applied U v).
Proof.
  revert T v. induction U as [|[d r] U IH]; intros T [|y v] same; try discriminate; [reflexivity|].
  injection same as same. cbn [congruent]. rewrite hform_cons, hform_add, hform_crossed, IH by assumption.
  rewrite row_times_scale, row_times_add, row_times_scale, row_times_through. cbn [applied hform tl].
  change (corner ((d, r) :: U)) with d. change (border ((d, r) :: U)) with r. gaussian_parts. ring.
Qed.

(** Every vector is the image of one that is not much shorter. *)
Lemma applied_onto U : forallb (fun row => 0 <? fst row)%Z U = true -> exists K, 0 < K /\
  forall x, length x = length U -> exists v, length v = length U /\ applied U v = x /\ length2 x <= K * length2 v.
Proof.
  induction U as [|[d r] U IH].
  - intros _. exists 1. split; [lra|]. intros [|] [=]. exists []. repeat split. lra.
  - intros [d_pos%Z.ltb_lt%IZR_lt (K & K_pos & onto)%IH]%andb_prop. cbn [fst] in d_pos.
    destruct (row_times_bounded r) as (L & L_pos & bounded). pose proof (abs2_pos (IZR d)) as square_pos.
    exists (2 * abs2 (IZR d) + 2 * L + K). split; [lra|]. intros [|x xs] [= (v & size & image & short)%onto].
    assert (exists y, x = IZR d * y + row_times r v)%C as [y ->].
    { exists ((/ IZR d)%R * (x - row_times r v))%C. apply injective_projections; parts; field; lra. }
    exists (y :: v). cbn [length applied tl]. rewrite size, image. repeat split. rewrite !length2_cons.
    pose proof (abs2_add_le (IZR d * y)%C (row_times r v)) as first. rewrite abs2_times in first.
    specialize (bounded v). pose proof (Rmult_le_pos _ _ square_pos (length2_pos v)).
    pose proof (Rmult_le_pos _ _ L_pos (abs2_pos y)).
    pose proof (Rmult_le_pos _ _ (Rlt_le _ _ K_pos) (abs2_pos y)). lra.
Qed.

Theorem congruent_exceeds n U centre edges : invertible n U = true ->
  pencil_exceeds n 0 (congruent U centre) (map (congruent U) edges) -> pencil_exceeds n 0 centre edges.
Proof.
  intros [<-%Nat.eqb_eq (K & K_pos & onto)%applied_onto]%andb_prop (least & least_pos & above).
  assert (ratio_pos : 0 < least / K) by now apply Rdiv_lt_0_compat.
  exists (least / K). split; [assumption|]. intros s x cube (v & size & <- & short)%onto.
  replace (pencil_form _ _ s _) with (pencil_form (congruent U centre) (map (congruent U) edges) s v).
  - eapply Rle_trans; [apply Rmult_le_compat_l, short; lra|]. eapply Rle_trans; [|now apply above]. right. field. lra.
  - unfold pencil_form. rewrite weighted_map, hform_congruent by assumption. f_equal.
    apply rsum_ext. intros [w edge] _. now rewrite hform_congruent.
Qed.
