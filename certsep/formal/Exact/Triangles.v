(** Hermitian matrices of integers, held as their upper triangles, and their quadratic forms.

    Whatever a list leaves out at its end is zero, so no lemma needs a hypothesis on shapes. *)

From Certsep Require Export Gaussian.

(** Each row is its diagonal entry, and the entries to the right of that. *)
Definition hmatrix : Type := list (Z * list gaussian).

Definition zero_row : Z * list gaussian := (0%Z, []).
Definition corner (M : hmatrix) : Z := fst (hd zero_row M).
Definition border (M : hmatrix) : list gaussian := snd (hd zero_row M).

Fixpoint row_times (r : list gaussian) (v : list C) : C :=
  match v with [] => 0 | x :: v => (gvalue (hd gzero r) * x + row_times (tl r) v)%C end.

(** <v|M|v>, and <v|v> *)
Fixpoint hform (M : hmatrix) (v : list C) : R :=
  match v with
  | [] => 0
  | x :: v => IZR (corner M) * abs2 x + 2 * Re (Cconj x * row_times (border M) v) + hform (tl M) v
  end.

Definition length2 (v : list C) : R := rsum v abs2.

Lemma length2_pos v : 0 <= length2 v.
Proof. apply rsum_pos. intros. apply abs2_pos. Qed.

Lemma length2_cons x v : length2 (x :: v) = abs2 x + length2 v.
Proof. reflexivity. Qed.

Lemma hform_cons d r M x v :
  hform ((d, r) :: M) (x :: v) = IZR d * abs2 x + 2 * Re (Cconj x * row_times r v) + hform M v.
Proof. reflexivity. Qed.

Lemma row_times_nil v : row_times [] v = 0.
Proof. induction v as [|x v IH]; cbn [row_times hd tl]; rewrite ?IH, ?gvalue_zero; ring. Qed.

Lemma hform_nil v : hform [] v = 0.
Proof. induction v as [|x v IH]; [reflexivity|]. cbn [hform tl]. rewrite IH, row_times_nil. cbn. ring. Qed.

(** ** Linear operations *)

Definition row_scale (c : Z) (r : list gaussian) : list gaussian := map (gscale c) r.
Definition hscale (c : Z) (M : hmatrix) : hmatrix := map (fun '(d, r) => ((c * d)%Z, row_scale c r)) M.

Fixpoint row_add (r s : list gaussian) : list gaussian :=
  match r, s with a :: r, b :: s => gadd a b :: row_add r s | [], _ => s | _, [] => r end.

Fixpoint hadd (M N : hmatrix) : hmatrix :=
  match M, N with (d, r) :: M, (e, s) :: N => ((d + e)%Z, row_add r s) :: hadd M N | [], _ => N | _, [] => M end.

Definition minus_one : Z := -1.
Definition hopp (M : hmatrix) : hmatrix := hscale minus_one M.

(** c times the identity. *)
Definition hscalar (n : nat) (c : Z) : hmatrix := repeat (c, []) n.

Lemma row_times_scale c r v : row_times (row_scale c r) v = (IZR c * row_times r v)%C.
Proof.
  revert r. induction v as [|x v IH]; intros [|a r]; rewrite ?row_times_nil; try (simpl; ring).
  unfold row_scale in *. cbn [map row_times hd tl]. rewrite IH, gvalue_scale. ring.
Qed.

Lemma hform_scale c M v : hform (hscale c M) v = IZR c * hform M v.
Proof.
  revert M. induction v as [|x v IH]; intros [|[d r] M]; rewrite ?hform_nil; try (simpl; ring).
  unfold hscale in *. cbn [map]. rewrite !hform_cons, IH, row_times_scale, mult_IZR. parts. ring.
Qed.

Lemma row_times_add r s v : row_times (row_add r s) v = (row_times r v + row_times s v)%C.
Proof.
  revert r s. induction v as [|x v IH]; intros r s; [simpl; ring|].
  destruct r as [|a r], s as [|b s]; cbn [row_add]; rewrite ?row_times_nil; try ring.
  cbn [row_times hd tl]. rewrite IH, gvalue_add. ring.
Qed.

Lemma hform_add M N v : hform (hadd M N) v = hform M v + hform N v.
Proof.
  revert M N. induction v as [|x v IH]; intros M N; [simpl; ring|].
  destruct M as [|[d r] M], N as [|[e s] N]; cbn [hadd]; rewrite ?hform_nil; try ring.
  rewrite !hform_cons, IH, row_times_add, plus_IZR. parts. ring.
Qed.

Lemma hform_opp M v : hform (hopp M) v = - hform M v.
Proof. unfold hopp, minus_one. rewrite hform_scale. ring. Qed.

Lemma hform_scalar c v : hform (hscalar (length v) c) v = IZR c * length2 v.
Proof.
  induction v as [|x v IH]; [unfold length2; simpl; ring|].
  unfold hscalar in *. cbn [length repeat]. rewrite hform_cons, IH, row_times_nil, length2_cons. parts. ring.
Qed.

Definition vanishes (M : hmatrix) : bool :=
  forallb (fun '(d, r) => (d =? 0) && forallb (fun '(a, b) => (a =? 0) && (b =? 0)) r)%Z M.

Lemma hform_vanishes M v : vanishes M = true -> hform M v = 0.
Proof.
  revert v. induction M as [|[d r] M IH]; intros v; [now rewrite hform_nil|]. destruct v as [|x v]; [easy|].
  intros [[->%Z.eqb_eq zeros]%andb_prop later]%andb_prop. rewrite hform_cons, IH by assumption.
  enough (row_times r v = 0) as -> by (parts; ring). clear - zeros. revert v.
  induction r as [|[a b] r IH]; intros v; [apply row_times_nil|]. destruct v as [|x v]; [easy|].
  apply andb_prop in zeros as [[->%Z.eqb_eq ->%Z.eqb_eq]%andb_prop zeros].
  cbn [row_times hd tl]. rewrite IH by assumption. gaussian_parts. complex_ring.
Qed.

(** ** From a square matrix *)

(** T + T*, where the rows and the columns of T are indexed by a list. *)
Fixpoint symmetrised {I} (indices : list I) (T : I -> I -> gaussian) : hmatrix :=
  match indices with
  | [] => []
  | i :: later =>
      (let d := fst (T i i) in (d + d)%Z, map (fun j => gadd (T i j) (gconj (T j i))) later) :: symmetrised later T
  end.

Lemma row_times_map {I} (indices : list I) r v :
  row_times (map r indices) (map v indices) = sum indices (fun j => gvalue (r j) * v j)%C.
Proof. induction indices as [|i later IH]; cbn [map row_times hd tl sum]; congruence. Qed.

Lemma hform_symmetrised {I} (indices : list I) T v :
  hform (symmetrised indices T) (map v indices) =
  2 * Re (sum indices (fun i => sum indices (fun j => Cconj (v i) * gvalue (T i j) * v j)%C)).
Proof.
  induction indices as [|i later IH]; [simpl; ring|].
  cbn [symmetrised map sum]. rewrite hform_cons, IH, row_times_map, sum_add, !Re_add, sum_mul_l.
  assert (crossed : Re (sum later (fun j => Cconj (v i) * (gvalue (gadd (T i j) (gconj (T j i))) * v j))%C) =
    Re (sum later (fun j => Cconj (v i) * gvalue (T i j) * v j)%C) +
    Re (sum later (fun j => Cconj (v j) * gvalue (T j i) * v i)%C)).
  { rewrite !Re_sum, <- rsum_add. apply rsum_ext. intros j _. gaussian_parts. ring. }
  rewrite crossed. gaussian_parts. ring.
Qed.

Lemma hform_basis dims F v : hform (symmetrised (basis dims) F) (map v (basis dims)) = 2 * form dims (gvalues F) v.
Proof. apply hform_symmetrised. Qed.

(** ** Eliminating a row and a column *)

(** p s - conj(a) r *)
Fixpoint row_schur (p : Z) (a : gaussian) (r s : list gaussian) : list gaussian :=
  match r with
  | [] => row_scale p s
  | b :: r =>
      let '(x, y) := hd gzero s in
      (p * x - fst a * fst b - snd a * snd b, p * y - fst a * snd b + snd a * fst b)%Z :: row_schur p a r (tl s)
  end.

(** p M - r* r: for the matrix with the first row (p, r) above M, this is p times the Schur complement. *)
Fixpoint schur (p : Z) (r : list gaussian) (M : hmatrix) : hmatrix :=
  match r with
  | [] => hscale p M
  | a :: r => ((p * corner M - fst a * fst a - snd a * snd a)%Z, row_schur p a r (border M)) :: schur p r (tl M)
  end.

Definition eliminated (M : hmatrix) : hmatrix := schur (corner M) (border M) (tl M).

Lemma row_times_schur p a r s v :
  row_times (row_schur p a r s) v = (IZR p * row_times s v - Cconj (gvalue a) * row_times r v)%C.
Proof.
  revert r s. induction v as [|x v IH]; intros r s; [simpl; ring|]. destruct r as [|b r]; cbn [row_schur].
  - rewrite row_times_scale, row_times_nil. ring.
  - cbn [row_times]. destruct (hd gzero s) as [real imag]. cbn [hd tl]. rewrite IH. gaussian_parts. complex_ring.
Qed.

Lemma hform_schur p r M v : hform (schur p r M) v = IZR p * hform M v - abs2 (row_times r v).
Proof.
  revert r M. induction v as [|x v IH]; intros r M; [unfold abs2; simpl; ring|]. destruct r as [|a r]; cbn [schur].
  - rewrite hform_scale, row_times_nil. gaussian_parts. ring.
  - rewrite hform_cons, IH, row_times_schur. cbn [hform row_times hd tl]. gaussian_parts. ring.
Qed.

Lemma completed_square M x v :
  IZR (corner M) * hform M (x :: v) = abs2 (IZR (corner M) * x + row_times (border M) v)%C + hform (eliminated M) v.
Proof. unfold eliminated. rewrite hform_schur. cbn [hform]. gaussian_parts. ring. Qed.

(** ** Dividing, with each part rounded down *)

Definition row_div (q : Z) (r : list gaussian) : list gaussian := map (fun '(a, b) => (a / q, b / q)%Z) r.
Definition hdiv (q : Z) (M : hmatrix) : hmatrix := map (fun '(d, r) => ((d / q)%Z, row_div q r)) M.

Lemma remainder_bounds a q : (0 < q)%Z -> 0 <= IZR a - IZR q * IZR (a / q) <= IZR q.
Proof.
  intros q_pos. rewrite <- mult_IZR, <- minus_IZR, <- Z.mod_eq by lia.
  pose proof (Z.mod_pos_bound a q q_pos). split; apply IZR_le; lia.
Qed.

Lemma row_div_error q r x v : (0 < q)%Z ->
  Rabs (Re (Cconj x * (row_times r v - IZR q * row_times (row_div q r) v))%C)
  <= IZR q * (INR (length v) * abs2 x + length2 v).
Proof.
  intros q_pos. revert r. induction v as [|y v IH]; intros r; [unfold length2; simpl; split_Rabs; lra|].
  specialize (IH (tl r)). cbn [row_times length]. rewrite S_INR, length2_cons.
  replace (tl (row_div q r)) with (row_div q (tl r)) by now destruct r.
  set (error := (gvalue (hd gzero r) - IZR q * gvalue (hd gzero (row_div q r)))%C).
  assert (small : abs1 error <= 2 * IZR q).
  { subst error. unfold abs1. destruct r as [|[a b] r]; cbn [row_div map hd]; gaussian_parts.
    - apply IZR_lt in q_pos. split_Rabs; lra.
    - pose proof (remainder_bounds a q q_pos). pose proof (remainder_bounds b q q_pos). split_Rabs; lra. }
  apply (Rmult_le_compat_r (abs2 x + abs2 y)) in small; [|apply Rplus_le_le_0_compat; apply abs2_pos].
  pose proof (off_diagonal_bound error x y) as above. pose proof (off_diagonal_bound error x (- y)%C) as below.
  revert small above below IH. generalize (abs1 error). subst error. unfold abs2. parts. intros. split_Rabs; lra.
Qed.

Lemma hdiv_error q M v : (0 < q)%Z ->
  Rabs (hform M v - IZR q * hform (hdiv q M) v) <= 2 * IZR q * INR (length v) * length2 v.
Proof.
  intros q_pos. revert M. induction v as [|x v IH]; intros M; [simpl; split_Rabs; lra|].
  specialize (IH (tl M)). cbn [hform length]. rewrite S_INR, length2_cons.
  replace (tl (hdiv q M)) with (hdiv q (tl M)) by now destruct M.
  replace (corner (hdiv q M)) with (corner M / q)%Z by now destruct M as [|[]].
  replace (border (hdiv q M)) with (row_div q (border M)) by now destruct M as [|[]].
  pose proof (row_div_error q (border M) x v q_pos) as beside.
  destruct (remainder_bounds (corner M) q q_pos) as [low high].
  apply (Rmult_le_compat_r _ _ _ (abs2_pos x)) in low, high. parts. split_Rabs; lra.
Qed.
