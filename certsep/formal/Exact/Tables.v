(** Exact matrices, as functions of two labels, and the tests on them that several rules share. *)

From Certsep Require Export Numbers.

Definition xvector := label -> exact.
Definition xmatrix := label -> label -> exact.
Definition values (A : xmatrix) : matrix := fun i j => value (A i j).

(** ** Remembering values

    [remember dims f] is f, but works out its values on the basis at once, and then looks them up.
    It saves work only while it is not yet applied to a label: bind it with [let], outside any [fun i j]. *)

Definition remember_levels {T} (d : nat) (f : nat -> T) : nat -> T :=
  let known := map f (seq 0 d) in fun a => match nth_error known a with Some t => t | None => f a end.

Fixpoint remember {T} (dims : list nat) (f : label -> T) : label -> T :=
  match dims with
  | [] => let known := f [] in fun i => match i with [] => known | _ => f i end
  | d :: rest =>
      let known := remember_levels d (fun a => remember rest (fun i => f (a :: i))) in
      fun i => match i with [] => f [] | a :: later => known a later end
  end.

Definition tabulated (dims : list nat) (A : xmatrix) : xmatrix := remember dims (fun i => remember dims (A i)).

Lemma remember_levels_eq {T} d (f : nat -> T) : remember_levels d f = f.
Proof.
  extensionality a. unfold remember_levels. rewrite nth_error_map.
  destruct (nth_error (seq 0 d) a) as [b|] eqn:found; [|reflexivity].
  assert (inside : (a < d)%nat) by (rewrite <- (seq_length d 0); apply nth_error_Some; congruence).
  apply (nth_error_nth _ _ 0%nat) in found. rewrite seq_nth in found by assumption. now subst.
Qed.

Lemma remember_eq {T} dims (f : label -> T) : remember dims f = f.
Proof.
  revert f. induction dims as [|d dims IH]; intros f; extensionality i; destruct i; try reflexivity.
  cbn [remember]. now rewrite remember_levels_eq, IH.
Qed.

Lemma tabulated_eq dims A : tabulated dims A = A.
Proof. unfold tabulated. rewrite remember_eq. extensionality i. apply remember_eq. Qed.

(** ** Building matrices *)

Definition of_table (dims : list nat) (t : table) : xmatrix :=
  let place := remember dims (position dims) in tabulated dims (fun i j => entry t (place i) (place j)).

Lemma values_of_table dims t : values (of_table dims t) = matrix_of dims t.
Proof. unfold of_table. now rewrite tabulated_eq, remember_eq. Qed.

Definition xidentity : xmatrix := fun i j => if list_eq_dec Nat.eq_dec i j then xone else xzero.

Lemma value_identity i j : value (xidentity i j) = identity i j.
Proof. unfold xidentity, identity. destruct (list_eq_dec _ i j); [apply value_one|apply value_zero]. Qed.

Lemma values_identity : values xidentity = identity.
Proof. extensionality i. extensionality j. apply value_identity. Qed.

Definition xblend (a : Q) (X : xmatrix) (b : Q) (Y : xmatrix) : xmatrix :=
  fun i j => xadd (xscale a (X i j)) (xscale b (Y i j)).

Lemma values_blend a X b Y : values (xblend a X b Y) = blend a (values X) b (values Y).
Proof. extensionality i. extensionality j. unfold values, xblend, blend. now autorewrite with exact. Qed.

Lemma Q2R_minus_one : Q2R (-1) = -1.
Proof. apply (Q2R_Z (-1)). Qed.

Definition xgap (b : Q) (A : xmatrix) : xmatrix := xblend b xidentity (-1) A.

Lemma values_gap b A : values (xgap b A) = gap b (values A).
Proof. unfold xgap. now rewrite values_blend, values_identity, Q2R_minus_one. Qed.

(** The sum of u[n] conj(v[n]). *)
Definition xdot (u v : list exact) : exact :=
  (fix add total u v := match u, v with a :: u, b :: v => add (xadd total (xmul a (xconj b))) u v | _, _ => total end)
    xzero u v.

Lemma value_dot {T} (l : list T) f g :
  value (xdot (map f l) (map g l)) = sum l (fun t => value (f t) * Cconj (value (g t)))%C.
Proof.
  unfold xdot. rewrite <- (Cplus_0_l (sum _ _)), <- value_zero. generalize xzero.
  induction l as [|t l IH]; intros start; cbn [map sum]; rewrite ?IH; autorewrite with exact; ring.
Qed.

(** A list of numbers, as a vector. *)
Definition vector_of (dims : list nat) (f : list exact) : vector := fun i => value (nth (position dims i) f xzero).

(** The sum of |f><f| over the rows f of a table. *)
Definition gram (dims : list nat) (rows : table) : xmatrix :=
  let column := remember dims (fun i => let n := position dims i in map (fun f => nth n f xzero) rows) in
  tabulated dims (fun i j => xdot (column i) (column j)).

Lemma values_gram dims rows :
  values (gram dims rows) = fun i j => sum rows (fun f => outer (vector_of dims f) (vector_of dims f) i j).
Proof. extensionality i. extensionality j. unfold values, gram. rewrite tabulated_eq, remember_eq. apply value_dot. Qed.

Lemma gram_cone dims rows : cone dims (fun _ => True) (values (gram dims rows)).
Proof. rewrite values_gram. apply cone_sum. intros. now apply cone_outer. Qed.

Lemma gram_semidefinite dims rows : positive_semidefinite dims (values (gram dims rows)).
Proof. eapply cone_semidefinite, gram_cone. Qed.

(** ** Numbers from matrices *)

Section Numbers.
  Variable dims : list nat.

  Definition xtrace (X : xmatrix) : exact := xsum (basis dims) (fun i => X i i).

  Lemma value_trace X : value (xtrace X) = trace dims (values X).
  Proof. apply value_sum. Qed.

  Definition xmean (A X : xmatrix) : Q :=
    let B := basis dims in xre (xsum B (fun i => xsum B (fun j => xmul (A i j) (X j i)))).

  Lemma Q2R_mean A X : Q2R (xmean A X) = mean dims (values A) (values X).
  Proof.
    unfold xmean. rewrite Q2R_xre, value_sum. apply (f_equal Re), sum_ext. intros.
    rewrite value_sum. apply sum_ext. intros. apply value_mul.
  Qed.

  Definition squared_norm (X : xmatrix) : Q :=
    let B := basis dims in qsum B (fun i => qsum B (fun j => xabs2 (X i j))).

  Lemma Q2R_squared_norm X : Q2R (squared_norm X) = inner dims (values X) (values X).
  Proof.
    unfold squared_norm. rewrite inner_squares, Q2R_qsum. apply rsum_ext. intros.
    rewrite Q2R_qsum. apply rsum_ext. intros. apply Q2R_xabs2.
  Qed.

  Definition squared_distance (X Y : xmatrix) : Q := squared_norm (xblend 1 X (-1) Y).

  Lemma Q2R_squared_distance X Y :
    Q2R (squared_distance X Y) = distance dims (values X) (values Y) * distance dims (values X) (values Y).
  Proof.
    unfold squared_distance. now rewrite distance_norm, norm_squared, Q2R_squared_norm, values_blend, Q2R_1, Q2R_minus_one.
  Qed.

  Definition within (X Y : xmatrix) (r : Q) : bool := qle 0 r && qle (squared_distance X Y) (r * r).

  Lemma within_sound X Y r : within X Y r = true -> distance dims (values X) (values Y) <= r.
  Proof.
    intros [r_pos near]%andb_prop. compared r_pos. compared near. rewrite Q2R_squared_distance in near. nra.
  Qed.

  Definition for_all_entries (test : label -> label -> bool) : bool :=
    let B := basis dims in forallb (fun i => forallb (test i) B) B.

  Lemma for_all_entries_sound test :
    for_all_entries test = true -> forall i j, In i (basis dims) -> In j (basis dims) -> test i j = true.
  Proof.
    unfold for_all_entries. rewrite forallb_forall. intros each i j row%each. revert j. now apply forallb_forall.
  Qed.

  Definition equal (X Y : xmatrix) : bool := for_all_entries (fun i j => xeq (X i j) (Y i j)).

  Lemma equal_sound X Y : equal X Y = true -> agree dims (values X) (values Y).
  Proof. intros same i j i_in j_in. now apply xeq_true, (for_all_entries_sound _ same). Qed.

  Definition is_hermitian (X : xmatrix) : bool := equal X (fun i j => xconj (X j i)).

  Lemma is_hermitian_sound X : is_hermitian X = true -> hermitian dims (values X).
  Proof. intros same%equal_sound i j i_in j_in. rewrite same by assumption. apply value_conj. Qed.

  (** ** Diagonal dominance

      Each diagonal entry is at least the mean of its row's and its column's other entries, in |Re| + |Im|.
      For a Hermitian matrix the two are equal, and this is the format's test. *)

  Definition dominant (X : xmatrix) : bool :=
    let B := basis dims in
    let X := tabulated dims X in
    forallb (fun i =>
      qle (qsum B (fun j => if list_eq_dec Nat.eq_dec i j then 0 else qadd (xabs1 (X i j)) (xabs1 (X j i)))%Q)
          (xre (X i i) + xre (X i i))) B.

  Lemma off_diagonal_bound c u v : - abs1 c * (abs2 u + abs2 v) <= 2 * Re (Cconj u * c * v)%C.
  Proof.
    pose proof (abs2_pos (u + v)%C). pose proof (abs2_pos (u - v)%C).
    pose proof (abs2_pos (u + Ci * v)%C). pose proof (abs2_pos (u - Ci * v)%C).
    unfold abs1, abs2 in *. parts. split_Rabs; nra.
  Qed.

  Theorem dominant_sound X : dominant X = true -> positive_semidefinite dims (values X).
  Proof.
    unfold dominant. rewrite tabulated_eq, forallb_forall. intros rows v.
    set (beside i j := if list_eq_dec Nat.eq_dec i j then 0 else abs1 (values X i j)).
    set (diagonal i j := Re (identity i j * (2 * Re (values X i i) * abs2 (v i))%R)%C).
    (* Each term of the form is at least its share of the diagonal, less what the entry could take away. *)
    assert (terms : rsum (basis dims) (fun i => rsum (basis dims) (fun j =>
                      diagonal i j - (beside i j * abs2 (v i) + beside i j * abs2 (v j))))
                    <= 2 * form dims (values X) v).
    { unfold form, braket. rewrite Re_sum, rsum_mul_l. apply rsum_le. intros i _.
      rewrite Re_sum, rsum_mul_l. apply rsum_le. intros j _. unfold diagonal, beside, identity.
      pose proof (off_diagonal_bound (values X i j) (v i) (v j)).
      destruct (list_eq_dec _ i j) as [<-|_]; unfold abs2 in *; parts; lra. }
    erewrite rsum_ext in terms by (intros; now rewrite rsum_sub, rsum_add).
    rewrite rsum_sub, rsum_add, (rsum_swap _ _ (fun i j => beside i j * abs2 (v j))) in terms.
    rewrite <- rsum_add, <- rsum_sub in terms.
    refine (_ (Rle_trans 0 _ _ (rsum_pos _ _ _) terms)); [lra|]. intros i listed.
    unfold diagonal. rewrite <- Re_sum, sum_identity, <- !rsum_mul_r, <- Rmult_plus_distr_r, <- rsum_add by assumption.
    specialize (rows i listed). compared rows.
    rewrite (rsum_ext _ _ (fun j => beside i j + beside j i)) in rows.
    - pose proof (abs2_pos (v i)). unfold values. cbn [Re RtoC fst]. nra.
    - intros j _. unfold beside.
      destruct (list_eq_dec _ i j), (list_eq_dec _ j i); try congruence; autorewrite with exact; [ring|reflexivity].
  Qed.
End Numbers.

#[export] Hint Rewrite values_of_table value_identity values_identity values_blend values_gap Q2R_minus_one
  value_trace Q2R_mean Q2R_squared_norm Q2R_squared_distance tabulated_eq : exact.
