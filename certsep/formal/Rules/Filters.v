(** Lemma 15: if W' is block-positive, and W - L* W' L is diagonally dominant for local filters L, then so is W. *)

From Certsep Require Export Context.
From Certsep Require Import RowProducts.

(** A party's filter. It has a row for each level that the party has afterwards. *)
Record filter_table := { before : nat; after : nat; filter_rows : table }.

(** L* M, where L is the Kronecker product of the filters, and M has these columns. It takes one party at a time. *)
Fixpoint pulled_back (filters : list filter_table) (columns : list nat) (M : xmatrix) : xmatrix :=
  match filters with
  | [] => fun _ => M []
  | L :: rest =>
      let later := remember_levels (after L) (fun b => pulled_back rest columns (fun k => M (b :: k))) in
      let rows_at i := multiplied [before L] columns (seq 0 (after L))
        (fun a b => xconj (entry (filter_rows L) b (hd 0%nat a))) (fun j b => xconj (later b i j)) in
      (* [remember] would keep [later] in memory too. *)
      let all := by_label (map before rest) (map rows_at (basis (map before rest))) (fun _ _ => xzero) in
      fun i => all (tl i) [hd 0%nat i]
  end.

(** L* W' L, for a Hermitian W'. *)
Definition sandwiched (filters : list filter_table) (W' : xmatrix) : xmatrix :=
  let half := pulled_back filters (map after filters) W' in
  pulled_back filters (map before filters) (fun k j => xconj (half j k)).

Definition read_filter (d : nat) (j : json) : result filter_table :=
  rows <- read_rows j "a filter" d ;;
  require ((2 <=? length rows) && (length rows <=? d))%nat "a filter has too few or too many rows" ;;
  Ok {| before := d; after := length rows; filter_rows := rows |}.

Definition check_filters (inner_rule : bound_rule) : bound_rule := fun k dims A b j =>
  require (k =? 1)%nat "a filtered proof does not apply to a Schmidt number" ;;
  fields j "a filtered proof" ["kind"; "filters"; "operator"; "bound"; "proof"] [] ;;
  listed <- one_each (field j "filters") "filters (one a group)" dims ;;
  filters <- traverse listed (fun '(d, v) => read_filter d v) ;;
  let dims' := map after filters in
  '(_, A') <- read_hermitian (field j "operator") "the filtered operator" dims' ;;
  b' <- number (field j "bound") "the filtered bound" ;;
  require (dominant dims (xblend 1 (xgap b A) (-1) (sandwiched filters (xgap b' A'))))
    "the residual of a filtered proof is not diagonally dominant" ;;
  inner_rule 1%nat dims' A' b' (field j "proof").

Local Open Scope C_scope.

(** The kets L_p x_p. *)
Fixpoint filtered (filters : list filter_table) (ket : nat -> nat -> C) (p b : nat) : C :=
  match filters, p with
  | [], _ => 0
  | L :: _, O => sum (seq 0 (before L)) (fun a => value (entry (filter_rows L) b a) * ket 0%nat a)
  | _ :: rest, S p => filtered rest (fun q => ket (S q)) p b
  end.

(** <x|L* M = <Lx|M, and Lx is the product of the filtered kets. *)
Lemma pulled_back_bra columns j filters : In j (basis columns) -> forall M ket,
  sum (basis (map before filters)) (fun i =>
    Cconj (tensor (map before filters) ket i) * value (pulled_back filters columns M i j)) =
  sum (basis (map after filters)) (fun k =>
    Cconj (tensor (map after filters) (filtered filters ket) k) * value (M k j)).
Proof.
  intros j_in. induction filters as [|L rest IH]; intros M ket; [reflexivity|].
  cbn [map pulled_back]. rewrite remember_levels_eq, !sum_basis_cons. cbn [hd tl].
  set (others := tensor (map before rest) (fun p => ket (S p))).
  transitivity (sum (seq 0 (before L)) (fun a => sum (seq 0 (after L)) (fun b =>
    Cconj (value (entry (filter_rows L) b a) * ket 0%nat a) * sum (basis (map before rest)) (fun i =>
      Cconj (others i) * value (pulled_back rest columns (fun k => M (b :: k)) i j))))).
  - apply sum_ext. intros a a_in%in_seq. erewrite (sum_ext (seq _ _)) by (intros; apply sum_mul_l). rewrite sum_swap.
    apply sum_ext. intros i i_in. rewrite by_label_map, value_multiplied, sum_mul_l, tensor_cons; try assumption.
    + apply sum_ext. intros b _. rewrite !value_conj, !conj_mul, conj_conj. cbn [hd]. fold others. ring.
    + apply in_basis. repeat constructor. lia.
  - rewrite sum_swap. apply sum_ext. intros b _. unfold others. rewrite <- sum_mul_r, <- sum_conj, IH, sum_mul_l.
    apply sum_ext. intros k _. now rewrite tensor_cons, conj_mul, Cmult_assoc.
Qed.

(** <x|L* M|v> = <Lx|M|v> *)
Lemma pulled_back_braket columns filters M ket v :
  sum (basis (map before filters)) (fun i => sum (basis columns) (fun j =>
    Cconj (tensor (map before filters) ket i) * value (pulled_back filters columns M i j) * v j)) =
  sum (basis (map after filters)) (fun k => sum (basis columns) (fun j =>
    Cconj (tensor (map after filters) (filtered filters ket) k) * value (M k j) * v j)).
Proof.
  rewrite !(sum_swap _ (basis columns)). apply sum_ext. intros j j_in. now rewrite <- !sum_mul_r, pulled_back_bra.
Qed.

Lemma form_sandwiched filters W' ket :
  form (map before filters) (values (sandwiched filters W')) (tensor (map before filters) ket) =
  form (map after filters) (values W') (tensor (map after filters) (filtered filters ket)).
Proof.
  unfold form, braket, values, sandwiched. rewrite pulled_back_braket, <- (pulled_back_braket _ _ W'), sum_swap.
  rewrite !Re_sum. apply rsum_ext. intros i _. rewrite !Re_sum. apply rsum_ext. intros k _.
  rewrite value_conj. parts. ring.
Qed.

Lemma filters_fit listed filters :
  traverse listed (fun '(d, v) => read_filter d v) = Ok filters -> map fst listed = map before filters.
Proof.
  intros all%traverse_ok. induction all as [|[d v] L listed filters H _ IH]; [reflexivity|].
  unfold read_filter in H. do 2 skip H. injection H as <-. cbn [map]. now rewrite IH.
Qed.

Theorem filters_sound inner_rule : sound_rule inner_rule -> sound_rule (check_filters inner_rule).
Proof.
  intros inner_sound k dims A b j _ H. unfold check_filters in H. required H as ->%Nat.eqb_eq. skip H.
  step H as listed owners%one_each_ok. step H as filters fit%filters_fit. rewrite fit in owners. subst dims.
  step H as [t A'] [_ HA']%read_hermitian_ok. step H as b' _. required H as residual%dominant_sound.
  apply inner_sound in H; [|assumption]. rewrite block_positive_one in *. intros ket.
  specialize (H (filtered filters ket)). specialize (residual (tensor (map before filters) ket)).
  rewrite values_blend, form_blend, form_sandwiched, !values_gap, Q2R_1, Q2R_minus_one in residual. lra.
Qed.
