(** Hermitian forms in monomials, which are known by their integer codes, and their diagonal dominance (Lemma 4).

    A form keeps its upper triangle alone: a term c conj(x^a) x^b, with a < b, stands for its conjugate too. *)

From Certsep Require Export RowProducts Sparse.

(** By the code a, and then by the code b. *)
Definition sparse_form : Type := list (Z * list (Z * exact)).
Definition add_forms : sparse_form -> sparse_form -> sparse_form := merge (merge xadd).
Definition sum_forms {T} (l : list T) (f : T -> sparse_form) : sparse_form := collected (merge xadd) l f.

(** The codes of the conjugated part of a monomial, and of the plain part. *)
Definition mixed_code : Type := Z * Z.

(** The term c m conj(m'), if it lies in the upper triangle. *)
Definition upper_term (m m' : mixed_code) (c : exact) : sparse_form :=
  let a := (fst m + snd m')%Z in
  let b := (snd m + fst m')%Z in
  if (b <? a)%Z || is_zero c then [] else [(a, [(b, c)])].

(** The sum of G[i, j] m_i conj(m_j), for a Hermitian G. *)
Definition expansion (monomials : list mixed_code) (G : table) : sparse_form :=
  sum_forms (combine monomials G) (fun '(m, row) =>
    sum_forms (combine monomials row) (fun '(m', c) => upper_term m m' c)).

(** For each a, the diagonal coefficient less the |Re| + |Im| of the others in its row and its column. *)
Definition margins (p : sparse_form) : list (Z * Q) :=
  collected qadd p (fun '(a, row) =>
    merge qadd [(a, qsum row (fun '(b, c) => if (a =? b)%Z then xre c else - xabs1 c)%Q)]
               (map (fun '(b, c) => (b, if (a =? b)%Z then 0 else - xabs1 c)%Q) row)).

Definition dominant_form (p : sparse_form) : bool := forallb (fun '(_, margin) => qle 0 margin) (margins p).

Lemma rsum_combine {T U V} (l : list T) (related : T -> V -> Prop) (name : T -> U) (f : U * V -> R) g vs :
  Forall2 related l vs -> (forall t v, related t v -> f (name t, v) = g t) ->
  rsum (combine (map name l) vs) f = rsum l g.
Proof. intros all same. induction all as [|t v l vs first _ IH]; simpl; [|rewrite IH, (same t v)]; auto. Qed.

(** How often an entry of the upper triangle counts. *)
Definition multiplicity (a b : Z) : R := if (b <? a)%Z then 0 else if (a =? b)%Z then 1 else 2.

Lemma multiplicity_mirror a b : multiplicity a b + multiplicity b a = 2.
Proof.
  unfold multiplicity. destruct (Z.ltb_spec b a), (Z.ltb_spec a b), (Z.eqb_spec a b), (Z.eqb_spec b a); (lia || lra).
Qed.

(** A symmetric sum is known from its upper triangle. *)
Lemma upper_half {T} (l : list T) (code : T -> T -> Z) (f : T -> T -> R) :
  (forall s t, In s l -> In t l -> f t s = f s t) ->
  rsum l (fun s => rsum l (fun t => multiplicity (code s t) (code t s) * f s t)) = rsum l (fun s => rsum l (f s)).
Proof.
  intros symmetric. set (upper := rsum l _). enough (upper + upper = 2 * rsum l (fun s => rsum l (f s))) by lra.
  unfold upper. rewrite rsum_swap at 2. rewrite <- rsum_add, rsum_mul_l. apply rsum_ext. intros s s_in.
  rewrite <- rsum_add, rsum_mul_l. apply rsum_ext. intros t t_in.
  now rewrite (symmetric s t), <- Rmult_plus_distr_r, multiplicity_mirror.
Qed.

Section Value.
  (** The value of the monomial that has each code. *)
  Variable x : Z -> C.

  Definition term_value (a b : Z) (c : exact) : R :=
    (if (a =? b)%Z then 1 else 2) * Re (Cconj (x a) * value c * x b)%C.

  Definition form_value (p : sparse_form) : R := summed (fun a => summed (term_value a)) p.

  Lemma rows_additive a row row' :
    summed (term_value a) (merge xadd row row') = summed (term_value a) row + summed (term_value a) row'.
  Proof. apply summed_merge. intros b c c'. unfold term_value. rewrite value_add. parts. ring. Qed.

  Lemma value_add_forms p q : form_value (add_forms p q) = form_value p + form_value q.
  Proof. apply summed_merge, rows_additive. Qed.

  Lemma value_sum_forms {T} (l : list T) f : form_value (sum_forms l f) = rsum l (fun t => form_value (f t)).
  Proof. apply summed_collected, rows_additive. Qed.

  Lemma value_upper_term m m' c : form_value (upper_term m m' c) =
    multiplicity (fst m + snd m') (snd m + fst m') * Re (value c * (Cconj (x (fst m + snd m')) * x (snd m + fst m')))%C.
  Proof.
    unfold upper_term, multiplicity, form_value, summed, term_value. destruct (_ <? _)%Z; [simpl; ring|].
    destruct (is_zero c) eqn:zero; [apply is_zero_true in zero as ->|]; cbn [orb rsum]; parts; ring.
  Qed.

  (** [z s] is the value of the monomial whose codes are [codes s]. *)
  Theorem value_expansion {T} (l : list T) (codes : T -> mixed_code) (z : T -> C) g G :
    tabulates l l g G -> (forall s t, In s l -> In t l -> g t s = Cconj (g s t)) ->
    (forall s t, In s l -> In t l ->
       Cconj (x (fst (codes s) + snd (codes t))) * x (fst (codes t) + snd (codes s)) = z s * Cconj (z t))%C ->
    form_value (expansion (map codes l) G) = Re (sum l (fun s => sum l (fun t => z s * g s t * Cconj (z t))))%C.
  Proof.
    intros listed Hg product. set (code s t := (fst (codes s) + snd (codes t))%Z).
    transitivity (rsum l (fun s => rsum l (fun t =>
      multiplicity (code s t) (code t s) * Re (g s t * (Cconj (x (code s t)) * x (code t s)))%C))).
    - unfold expansion. rewrite value_sum_forms. apply (rsum_combine _ _ _ _ _ _ listed). intros s row entries.
      rewrite value_sum_forms. apply (rsum_combine _ _ _ _ _ _ entries). intros t c <-.
      now rewrite value_upper_term, (Z.add_comm (snd (codes s))).
    - rewrite upper_half by (intros s t s_in t_in; rewrite (Hg s t) by assumption; parts; ring).
      rewrite Re_sum. apply rsum_ext. intros s s_in. rewrite Re_sum. apply rsum_ext. intros t t_in.
      unfold code. rewrite product by assumption. f_equal. ring.
  Qed.

  (** The margins, as the coefficients of |x^a|^2, give a lower bound. *)
  Lemma margins_below p : summed (fun a (margin : Q) => margin * abs2 (x a)) (margins p) <= form_value p.
  Proof.
    assert (additive : forall a u v, qadd u v * abs2 (x a) = u * abs2 (x a) + v * abs2 (x a))
      by (intros; rewrite Q2R_qadd; ring).
    unfold margins. rewrite summed_collected by exact additive. apply rsum_le. intros [a row] _.
    rewrite summed_merge by exact additive. unfold summed. cbn [rsum].
    rewrite Rplus_0_r, Q2R_qsum, rsum_mul_r, rsum_map, <- rsum_add. apply rsum_le. intros [b c] _.
    unfold term_value. destruct (Z.eqb_spec a b) as [<-|_]; autorewrite with exact.
    - unfold abs2. parts. lra.
    - pose proof (off_diagonal_bound (value c) (x a) (x b)). lra.
  Qed.

  Theorem dominant_form_sound p : dominant_form p = true -> 0 <= form_value p.
  Proof.
    unfold dominant_form. rewrite forallb_forall. intros all. eapply Rle_trans; [|apply margins_below].
    apply rsum_pos. intros [a margin] sign%all. compared sign. apply Rmult_le_pos; [assumption|apply abs2_pos].
  Qed.
End Value.
