(** Products of exact complex matrices, by the packed dot products of their numerators. *)

From Certsep Require Export Tables.
From Certsep Require Import PackedDots.

(** The least common multiple of the denominators. *)
Definition least_denominator (u : list exact) : positive :=
  fold_left (fun m z => if (Zpos m =? Zpos (den z))%Z then m else fst (fst (common m (den z)))) u 1%positive.

(** The numerators over d, with real and imaginary parts in turn. *)
Definition numerators (d : positive) (u : list exact) : list Z :=
  flat_map (fun z =>
    if (Zpos d =? Zpos (den z))%Z then [re z; im z]
    else let scale := (Zpos d / Zpos (den z))%Z in [re z * scale; im z * scale]%Z) u.

(** The same, times -i. *)
Fixpoint turned (u : list Z) : list Z := match u with x :: y :: rest => y :: (- x)%Z :: turned rest | _ => [] end.

(** Each row of dot products is paired with the next, as its imaginary part. *)
Fixpoint assembled (row_denominators column_denominators : list positive) (dots : list (list Z)) : table :=
  match row_denominators, dots with
  | d :: later, real :: imag :: below =>
      map (fun '(x, y, e) => Exact x y (d * e)) (combine (combine real imag) column_denominators)
      :: assembled later column_denominators below
  | _, _ => []
  end.

(** The table of [xdot u v], with a row for each u and a column for each v. *)
Definition row_products (us vs : table) : table :=
  let integers u := numerators (least_denominator u) u in
  assembled (map least_denominator us) (map least_denominator vs)
    (all_dots (flat_map (fun u => let n := integers u in [n; turned n]) us) (map integers vs)).

(** [nth (position dims i) l default], with a quick look-up. *)
Fixpoint by_label {T} (dims : list nat) (l : list T) (default : T) : label -> T :=
  match dims with
  | [] => let first := hd default l in fun _ => first
  | d :: rest =>
      let stride := size rest in
      let known := remember_levels d (fun a => by_label rest (skipn (a * stride) l) default) in
      fun i => known (hd 0%nat i) (tl i)
  end.

(** The matrix of the sums of u[i, k] conj(v[j, k]) over the keys k. Bind it with [let], as it is worked out at once. *)
Definition multiplied {K} (rows columns : list nat) (keys : list K) (u v : label -> K -> exact) : xmatrix :=
  let listed dims f := map (fun i => map (f i) keys) (basis dims) in
  by_label rows (map (fun row => by_label columns row xzero) (row_products (listed rows u) (listed columns v)))
    (fun _ => xzero).

(** The table has a row for each s and a column for each t, and holds the values [f s t]. *)
Definition tabulates {S T} (l : list S) (m : list T) (f : S -> T -> C) (rows : table) : Prop :=
  Forall2 (fun s row => Forall2 (fun t z => value z = f s t) m row) l rows.

Definition divided_by (d : positive) (z : exact) : Prop := (Zpos (den z) | Zpos d)%Z.

Lemma least_denominator_divided u : Forall (divided_by (least_denominator u)) u.
Proof.
  unfold least_denominator, divided_by. induction u as [|z u IH] using rev_ind; [constructor|].
  rewrite fold_left_app. cbn [fold_left]. set (m := fold_left _ u _) in *. apply Forall_app.
  destruct (Z.eqb_spec (Zpos m) (Zpos (den z))) as [same|_].
  - split; [assumption|]. constructor; [now rewrite same|constructor].
  - destruct (common m (den z)) as [[m' a] b] eqn:shared. apply common_spec in shared as [of_m of_z]. cbn [fst]. split.
    + revert IH. apply Forall_impl. intros earlier divides. rewrite of_m. now apply Z.divide_mul_l.
    + constructor; [rewrite of_z; apply Z.divide_factor_l|constructor].
Qed.

Lemma numerators_cons d z u : divided_by d z ->
  exists x y, numerators d (z :: u) = x :: y :: numerators d u /\ value z = value (Exact x y d).
Proof.
  intros [scale multiple]. unfold numerators. cbn [flat_map].
  destruct (Z.eqb_spec (Zpos d) (Zpos (den z))) as [[= ->]|_].
  - now exists (re z), (im z).
  - exists (re z * scale)%Z, (im z * scale)%Z. split; [now rewrite multiple, Z.div_mul|].
    unfold value. cbn [re im den]. now rewrite !(over_common _ d (den z) scale) by lia.
Qed.

Lemma value_numerators {K} (keys : list K) f g d e :
  Forall (divided_by d) (map f keys) -> Forall (divided_by e) (map g keys) ->
  let u := numerators d (map f keys) in let v := numerators e (map g keys) in
  value (Exact (zdot u v) (zdot (turned u) v) (d * e)) = sum keys (fun k => value (f k) * Cconj (value (g k)))%C.
Proof.
  cbv zeta. induction keys as [|k keys IH]; cbn [map sum]; [intros _ _; now apply is_zero_true|].
  rewrite !Forall_cons_iff. intros [f_first f_rest] [g_first g_rest]. rewrite <- IH by assumption.
  destruct (numerators_cons _ _ (map f keys) f_first) as (x & y & -> & ->).
  destruct (numerators_cons _ _ (map g keys) g_first) as (a & b & -> & ->).
  cbn [turned]. rewrite !zdot_cons. unfold value. cbn [hd tl re im den].
  rewrite Pos2Z.inj_mul, !plus_IZR, !mult_IZR, opp_IZR. complex_ring; auto using positive_non_zero.
Qed.

Theorem row_products_sound {S T K} (l : list S) (m : list T) (keys : list K) u v :
  tabulates l m (fun s t => sum keys (fun k => value (u s k) * Cconj (value (v t k)))%C)
    (row_products (map (fun s => map (u s) keys) l) (map (fun t => map (v t) keys) m)).
Proof.
  unfold row_products, tabulates. rewrite all_dots_eq.
  induction l as [|s l IH]; cbn [map flat_map app assembled]; constructor; [clear IH|exact IH].
  induction m as [|t m IH]; cbn [map combine]; constructor; [|exact IH].
  apply value_numerators; apply least_denominator_divided.
Qed.

Lemma nth_skipn {T} (l : list T) default start n : nth n (skipn start l) default = nth (start + n) l default.
Proof. revert l. induction start as [|start IH]; intros [|t l]; simpl; auto. now destruct n. Qed.

Lemma by_label_nth {T} dims (default : T) : forall l i,
  In i (basis dims) -> by_label dims l default i = nth (position dims i) l default.
Proof.
  induction dims as [|d dims IH]; [now intros []|]. intros l i (a & rest & -> & _ & rest_in)%in_basis_cons.
  cbn [by_label hd tl]. now rewrite remember_levels_eq, IH, nth_skipn, position_cons by auto using length_label.
Qed.

(** In a list that has an entry for each label, [by_label] finds that entry. *)
Lemma by_label_related {T} (related : label -> T -> Prop) dims l default i :
  Forall2 related (basis dims) l -> In i (basis dims) -> related i (by_label dims l default i).
Proof.
  intros all i_in. rewrite by_label_nth by assumption. rewrite <- (nth_position dims i i_in) at 1.
  apply position_lt in i_in. rewrite <- length_basis in i_in. revert i_in. generalize (position dims i).
  induction all as [|j t labels l first _ IH]; intros [|n] inside; simpl in *; try lia; [assumption|apply IH; lia].
Qed.

Lemma by_label_map {T} dims (f : label -> T) default i :
  In i (basis dims) -> by_label dims (map f (basis dims)) default i = f i.
Proof. apply (by_label_related (fun i t => t = f i)). induction (basis dims); now constructor. Qed.

Theorem value_multiplied {K} rows columns (keys : list K) u v i j : In i (basis rows) -> In j (basis columns) ->
  value (multiplied rows columns keys u v i j) = sum keys (fun k => value (u i k) * Cconj (value (v j k)))%C.
Proof.
  intros i_in j_in. unfold multiplied. pose proof (row_products_sound (basis rows) (basis columns) keys u v) as all.
  apply (by_label_related (fun i row => value (row j) = sum keys (fun k => value (u i k) * Cconj (value (v j k)))%C));
    [clear i_in|assumption].
  induction all as [|s row labels below first _ IH]; constructor; [|exact IH].
  exact (by_label_related _ _ _ _ _ first j_in).
Qed.
