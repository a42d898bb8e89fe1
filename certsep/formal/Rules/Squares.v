(** Lemma 4: a multiple of <x|W|x> is a sum of squares plus a diagonally dominant residual, so W is block-positive. *)

From Certsep Require Export Context.
From Certsep Require Import Monomials SparseForms.
Local Open Scope nat_scope.

(** A monomial as the certificate writes it: the coordinates of each party. *)
Definition written : Type := list (list nat).

(** The first [conjugated] coordinates of each party are conjugated. *)
Record block := { conjugated : list nat; monomials : list written; factor : table }.

(** ** The residual *)

Definition barred_part (conjugated : list nat) (m : written) : monomial :=
  fun p => count_occ Nat.eq_dec (firstn (nth p conjugated 0) (nth p m [])).
Definition plain_part (conjugated : list nat) (m : written) : monomial :=
  fun p => count_occ Nat.eq_dec (skipn (nth p conjugated 0) (nth p m [])).

Fixpoint columns_of (n : nat) (rows : table) : table :=
  match n with 0 => [] | S n => map (hd xzero) rows :: columns_of n (map (@tl exact) rows) end.

(** The sum of -|f|^2, over the polynomials f that are the factor's rows. *)
Definition minus_block (digits : list place) (B : block) : sparse_form :=
  let columns := columns_of (length (monomials B)) (factor B) in
  let codes m := (code digits (barred_part (conjugated B) m), code digits (plain_part (conjugated B) m)) in
  expansion (map codes (monomials B)) (row_products (map (map xopp) columns) columns).

(** Each party, once for each factor |x_p|^2. *)
Definition norm_factors (dims degrees : list nat) : list nat :=
  flat_map (fun p => repeat p (pred (nth p degrees 0))) (seq 0 (length dims)).

(** The product of those factors is the sum of |y|^2 over the multipliers y. This is that sum times <x|W|x>. *)
Definition multiplied_form (digits : list place) (dims degrees : list nat) (W : xmatrix) : sparse_form :=
  let B := basis dims in
  let entries := map (fun i => map (W i) B) B in
  let amplitudes := map (fun i => code digits (amplitude i)) B in
  sum_forms (multipliers dims (norm_factors dims degrees)) (fun y =>
    let shift := code digits y in expansion (map (fun a => (shift + a, 0)%Z) amplitudes) entries).

Definition residual (dims degrees : list nat) (W : xmatrix) (blocks : list block) : sparse_form :=
  let digits := places dims (fun p => nth p degrees 0) in
  add_forms (multiplied_form digits dims degrees W) (sum_forms blocks (minus_block digits)).

(** ** Reading *)

Definition max_terms : Z := 2 ^ 20.
Definition max_expansion_bits : Z := 2 ^ 31.

(** [limits] has the number of coordinates of each party. *)
Definition read_monomial (limits : list Z) (j : json) : result written :=
  parts <- one_each j "a monomial" limits ;;
  traverse parts (fun '(limit, part) =>
    l <- items part "a monomial" ;;
    traverse l (fun v => a <- json_integer v "a coordinate" 0 (Z.pred limit) ;; Ok (Z.to_nat a))).

Definition read_block (dims degrees : list nat) (j : json) : result block :=
  fields j "a block" ["conjugated"; "monomials"; "factor"] [] ;;
  listed <- one_each (field j "conjugated") "conjugated" degrees ;;
  barred <- traverse listed (fun '(degree, v) => index v "conjugated" 0 (S degree)) ;;
  listed <- items_between (field j "monomials") "monomials" 1 1024 ;;
  ms <- traverse listed (read_monomial (map Z.of_nat dims)) ;;
  F <- read_rows (field j "factor") "a factor" (length ms) ;;
  Ok {| conjugated := barred; monomials := ms; factor := F |}.

(** Each monomial has the degrees of the proof, and no more coordinates than that are conjugated. *)
Definition has_degrees (parties : nat) (degrees : list nat) (B : block) : bool :=
  forallb (fun p =>
    let degree := nth p degrees 0 in
    (nth p (conjugated B) 0 <=? degree) && forallb (fun m => length (nth p m []) =? degree) (monomials B))
    (seq 0 parties).

(** How many terms the multiple of <x|W|x> has, before they are collected. *)
Definition terms_of_form (dims degrees : list nat) : Z :=
  fold_right (fun '(d, degree) rest => Z.of_nat d ^ Z.of_nat (S degree) * rest)%Z 1%Z (combine dims degrees).

(** The number of terms, times the bit length of their common denominator, is limited. *)
Definition check_expansion_size (dims degrees : list nat) (A : xmatrix) (b : Q) (blocks : list block) : result unit :=
  c <- common_denominator (map (fun B => denominator_of (factor B)) blocks) "a squares proof's factors" ;;
  let B := basis dims in
  let w := least_denominator (of_Q b :: flat_map (fun i => map (A i) B) B) in
  let terms := fold_left (fun total B => let n := count_of (monomials B) in total + n * n)%Z blocks
                         (terms_of_form dims degrees) in
  require (Z.shiftr (Zpos (c * c * w)) (max_expansion_bits / terms) =? 0)%Z "a squares proof is too large".

Definition check_squares : bound_rule := fun k dims A b j =>
  require (k =? 1) "a squares proof does not apply to a Schmidt number" ;;
  fields j "a squares proof" ["kind"; "degrees"; "blocks"] [] ;;
  listed <- exactly (field j "degrees") "degrees" (length dims) ;;
  degrees <- traverse listed (fun v => index v "a degree" 1 9) ;;
  require (terms_of_form dims degrees <=? max_terms)%Z "the degrees are too high" ;;
  listed <- items (field j "blocks") "blocks" ;;
  blocks <- traverse listed (read_block dims degrees) ;;
  require (forallb (has_degrees (length dims) degrees) blocks) "a monomial has the wrong degree" ;;
  check_expansion_size dims degrees A b blocks ;;
  require (dominant_form (residual dims degrees (xgap b A) blocks))
    "the residual of a squares proof is not diagonally dominant".

(** ** Soundness *)

Lemma columns_of_eq n : forall rows, columns_of n rows = map (fun c => map (fun f => nth c f xzero) rows) (seq 0 n).
Proof.
  induction n as [|n IH]; intros rows; [reflexivity|]. cbn [columns_of seq map]. f_equal.
  - apply map_ext. now intros [].
  - rewrite IH, <- seq_shift, map_map. apply map_ext. intros c. rewrite map_map. apply map_ext.
    intros [|z f]; [now destruct c|reflexivity].
Qed.

Lemma map_by_index {T U} (f : T -> U) l default : map f l = map (fun n => f (nth n l default)) (seq 0 (length l)).
Proof. induction l as [|t l IH]; [reflexivity|]. cbn [length seq map]. now rewrite <- seq_shift, map_map, IH. Qed.

Lemma count_norm_factors dims degrees p : count_occ Nat.eq_dec (norm_factors dims degrees) p <= pred (nth p degrees 0).
Proof.
  unfold norm_factors. induction (seq_NoDup (length dims) 0) as [|q rest fresh _ IH]; [apply Nat.le_0_l|].
  cbn [flat_map]. rewrite count_occ_app. destruct (Nat.eq_dec p q) as [<-|other].
  - rewrite count_occ_repeat_eq, (proj1 (count_occ_not_In _ _ _)); [lia| |reflexivity].
    now intros (q & listed & ->%repeat_spec)%in_flat_map.
  - now rewrite count_occ_repeat_neq.
Qed.

Section Soundness.
  Variables (dims degrees : list nat) (ket : nat -> nat -> C).
  Hypothesis degrees_pos : forall p, p < length dims -> 1 <= nth p degrees 0.

  Let digits := places dims (fun p => nth p degrees 0).
  Let x := decoded ket digits.
  Notation at_kets := (monomial_value dims ket).
  Notation all_multipliers := (multipliers dims (norm_factors dims degrees)).
  Local Open Scope R_scope.
  Local Open Scope C_scope.

  (** Adding codes multiplies the monomials, as long as the product keeps within the degrees. *)
  Lemma sum_of_codes m m' : (forall p a, p < length dims -> m p a + m' p a <= nth p degrees 0)%nat ->
    x (code digits m + code digits m') = at_kets m * at_kets m'.
  Proof. intros small. rewrite <- code_times, <- value_times. now apply decoded_code. Qed.

  Lemma barred_times_plain B m m' : has_degrees (length dims) degrees B = true -> In m' (monomials B) ->
    x (code digits (barred_part (conjugated B) m) + code digits (plain_part (conjugated B) m'))
    = at_kets (barred_part (conjugated B) m) * at_kets (plain_part (conjugated B) m').
  Proof.
    unfold has_degrees. rewrite forallb_forall. intros shape listed. apply sum_of_codes. intros p a p_in.
    destruct (andb_prop _ _ (shape p ltac:(apply in_seq; lia))) as [few%Nat.leb_le lengths].
    rewrite forallb_forall in lengths. apply lengths, Nat.eqb_eq in listed.
    eapply Nat.le_trans; [apply Nat.add_le_mono; apply count_occ_bound|]. rewrite firstn_length, skipn_length. lia.
  Qed.

  Lemma minus_block_value B :
    has_degrees (length dims) degrees B = true -> form_value x (minus_block digits B) <= 0.
  Proof.
    intros shape. unfold minus_block. rewrite columns_of_eq, map_map, (map_by_index _ (monomials B) []).
    erewrite (map_ext (fun c => map xopp _)) by (intros; apply map_map).
    set (z c := let m := nth c (monomials B) [] in
                Cconj (at_kets (barred_part (conjugated B) m)) * at_kets (plain_part (conjugated B) m)).
    erewrite (value_expansion x _ _ z); [|apply row_products_sound|..]; cbv beta.
    - set (columns := seq 0 _). set (polynomial f := sum columns (fun c => value (nth c f xzero) * z c)).
      rewrite (sum_ext _ _ (fun c =>
        sum (factor B) (fun f => value (nth c f xzero) * z c * (-1 * Cconj (polynomial f))))).
      + rewrite sum_swap, Re_sum, <- (Rmult_0_r (INR (length (factor B)))), <- rsum_const. apply rsum_le. intros f _.
        rewrite <- sum_mul_r. fold (polynomial f). pose proof (abs2_pos (polynomial f)). unfold abs2 in *. parts. lra.
      + intros c _. erewrite sum_ext by (intros; now rewrite sum_mul_l, sum_mul_r). rewrite sum_swap.
        apply sum_ext. intros f _. unfold polynomial. rewrite sum_conj, !sum_mul_l. apply sum_ext. intros c' _.
        rewrite value_opp. complex_ring.
    - intros c c' _ _. rewrite sum_conj. apply sum_ext. intros f _. rewrite !value_opp. complex_ring.
    - intros c c' c_in%in_seq c'_in%in_seq. cbn [fst snd].
      rewrite !barred_times_plain by (assumption || apply nth_In; lia). unfold z. complex_ring.
  Qed.

  Lemma multiplier_times_amplitude y i : In y all_multipliers -> In i (basis dims) ->
    x (code digits y + code digits (amplitude i)) = at_kets y * tensor dims ket i.
  Proof.
    intros y_in i_in. rewrite <- value_amplitude by assumption. apply sum_of_codes. intros p a at_least_one%degrees_pos.
    pose proof (multiplier_exponent _ _ p a y y_in). pose proof (count_norm_factors dims degrees p).
    unfold amplitude. destruct (a =? _); lia.
  Qed.

  Lemma multiplied_form_value W : hermitian dims (values W) ->
    form_value x (multiplied_form digits dims degrees W) =
    (rsum all_multipliers (fun y => abs2 (at_kets y)) * form dims (values W) (tensor dims ket))%R.
  Proof.
    intros HW. unfold multiplied_form. rewrite value_sum_forms, rsum_mul_r. apply rsum_ext. intros y y_in.
    rewrite map_map, (value_expansion x _ _ (fun i => Cconj (at_kets y * tensor dims ket i)) (values W)).
    - unfold form, braket. rewrite <- Re_scale, sum_mul_l. apply (f_equal Re), sum_ext. intros i _.
      rewrite sum_mul_l. apply sum_ext. intros j _. unfold abs2. complex_ring.
    - unfold tabulates. generalize (basis dims) at 1 3 as columns. intros columns.
      induction (basis dims) as [|i rows IH]; constructor; [clear IH|exact IH]. induction columns; now constructor.
    - exact HW.
    - intros i j i_in j_in. cbn [fst snd]. now rewrite !Z.add_0_r, !multiplier_times_amplitude, conj_conj.
  Qed.

  (** The factor in front is positive, unless the product vector is zero. *)
  Lemma cancel_multipliers W :
    0 <= rsum all_multipliers (fun y => abs2 (at_kets y)) * form dims W (tensor dims ket) ->
    0 <= form dims W (tensor dims ket).
  Proof.
    destruct (Classical_Prop.classic (exists i, In i (basis dims) /\ tensor dims ket i <> 0))
      as [(i & i_in & some)|none].
    - destruct (some_multiplier dims ket (norm_factors dims degrees) i i_in some) as (y & y_in & non_zero).
      { now intros p (q & listed & ->%repeat_spec)%in_flat_map. }
      pose proof (term_le_rsum _ (fun y => abs2 (at_kets y)) y (fun y _ => abs2_pos _) y_in) as below.
      assert (0 < abs2 (at_kets y)) by (apply Rnot_le_lt; now intros zero%abs2_zero). cbv beta in below. nra.
    - intros _. unfold form, braket. rewrite sum_zero; [apply Rle_refl|]. intros i _. apply sum_zero. intros j j_in.
      replace (tensor dims ket j) with (RtoC 0); [ring|]. apply Classical_Prop.NNPP. intros other. eauto.
  Qed.

  Lemma residual_sound W blocks :
    hermitian dims (values W) -> forallb (has_degrees (length dims) degrees) blocks = true ->
    dominant_form (residual dims degrees W blocks) = true -> 0 <= form dims (values W) (tensor dims ket).
  Proof.
    rewrite forallb_forall. intros HW shapes above%(dominant_form_sound x). apply cancel_multipliers.
    unfold residual in above. fold digits in above.
    rewrite value_add_forms, multiplied_form_value, value_sum_forms in above by assumption.
    pose proof (rsum_le blocks _ (fun _ => 0%R) (fun B listed => minus_block_value B (shapes B listed))) as squares.
    rewrite rsum_const in squares. lra.
  Qed.
End Soundness.

Theorem squares_sound : sound_rule check_squares.
Proof.
  intros k dims A b j HA H. unfold check_squares in H. required H as ->%Nat.eqb_eq. skip H.
  step H as listed one_a_party%exactly_ok. step H as degrees read. do 2 skip H. step H as blocks _.
  required H as shapes. skip H. apply require_ok in H.
  apply block_positive_one. intros ket. rewrite <- values_gap. apply (residual_sound dims degrees ket) with blocks.
  - intros p p_in. rewrite <- one_a_party, (Forall2_length _ _ _ (traverse_ok _ _ _ read)) in p_in.
    destruct (traverse_in _ _ _ read _ (nth_In _ 0 p_in)) as (v & _ & range%index_ok). lia.
  - rewrite values_gap. now apply hermitian_gap.
  - exact shapes.
  - exact H.
Qed.
