(** Monomials in the coordinates of the parties' kets, and their integer codes (Lemma 4).

    The digits of a code are the exponents, and those of a party of degree k are in base k + 1.
    While no exponent exceeds its party's degree, no digit carries, and so the code gives back the monomial. *)

From Certsep Require Export Matrices.
Local Open Scope nat_scope.

(** [m p a] is the exponent of coordinate a of party p. *)
Definition monomial : Type := nat -> nat -> nat.
Definition unit_monomial : monomial := fun _ _ => 0.
Definition times (m m' : monomial) : monomial := fun p a => m p a + m' p a.
Definition coordinate (p a : nat) : monomial := fun q b => if (q =? p) && (b =? a) then 1 else 0.

(** The amplitude of a label in a product vector. *)
Definition amplitude (i : label) : monomial := fun p a => if a =? nth p i 0 then 1 else 0.

(** A place in a code: a party, one of its coordinates, and the base of that digit. *)
Definition place : Type := nat * nat * Z.

Definition places (dims : list nat) (degree : nat -> nat) : list place :=
  flat_map (fun p => let base := Z.of_nat (S (degree p)) in map (fun a => (p, a, base)) (seq 0 (nth p dims 0)))
           (seq 0 (length dims)).

Fixpoint code (l : list place) (m : monomial) : Z :=
  match l with [] => 0 | (p, a, base) :: higher => Z.of_nat (m p a) + base * code higher m end.

(** Each product of one coordinate of each listed party, in every order. *)
Fixpoint multipliers (dims parties : list nat) : list monomial :=
  match parties with
  | [] => [unit_monomial]
  | p :: rest =>
      let others := multipliers dims rest in
      flat_map (fun a => map (times (coordinate p a)) others) (seq 0 (nth p dims 0))
  end.

Lemma code_times l m m' : code l (times m m') = (code l m + code l m')%Z.
Proof. induction l as [|[[p a] base] l IH]; cbn [code]; [reflexivity|]. rewrite IH. unfold times. lia. Qed.

Lemma code_unit l : code l unit_monomial = 0%Z.
Proof. induction l as [|[[p a] base] l IH]; cbn [code]; [reflexivity|]. rewrite IH. unfold unit_monomial. lia. Qed.

Lemma multiplier_exponent dims parties p a : forall y,
  In y (multipliers dims parties) -> y p a <= count_occ Nat.eq_dec parties p.
Proof.
  induction parties as [|q rest IH]; [now intros y [<-|[]]|].
  intros y (b & _ & (y' & <- & fewer%IH)%in_map_iff)%in_flat_map. unfold times, coordinate. cbn [count_occ].
  destruct (Nat.eq_dec q p), (Nat.eqb_spec p q), (a =? b); cbn [andb]; lia.
Qed.

Local Close Scope nat_scope.
Local Open Scope C_scope.

Fixpoint power (z : C) (n : nat) : C := match n with O => 1 | S n => z * power z n end.

Lemma power_add z m n : power z (m + n) = power z m * power z n.
Proof. induction m as [|m IH]; simpl; rewrite ?IH; ring. Qed.

Lemma prod_ones {T} (l : list T) (f : T -> C) : (forall t, In t l -> f t = 1) -> prod l f = 1.
Proof. induction l as [|t l IH]; simpl; intros one; [|rewrite one, IH; [ring|..]]; auto. Qed.

(** A product in which one factor alone is not 1. *)
Lemma prod_below_single n (f : nat -> C) t :
  (t < n)%nat -> (forall u, u <> t -> f u = 1) -> prod (seq 0 n) f = f t.
Proof.
  intros inside others. replace n with (t + S (n - S t))%nat by lia. rewrite seq_app, prod_app. cbn [seq prod Nat.add].
  rewrite !prod_ones; [ring|..]; intros u range%in_seq; apply others; lia.
Qed.

Lemma prod_flat_map {T U} (h : U -> list T) l f : prod (flat_map h l) f = prod l (fun u => prod (h u) f).
Proof. induction l; simpl; rewrite ?prod_app; congruence. Qed.

Lemma level_below dims i p : In i (basis dims) -> (p < length dims -> nth p i 0 < nth p dims 0)%nat.
Proof.
  rewrite in_basis. intros all. revert p.
  induction all as [|a d i dims first _ IH]; intros [|p] inside; simpl in *; try lia. apply IH. lia.
Qed.

Section Value.
  Variables (dims : list nat) (ket : nat -> nat -> C).

  Definition monomial_value (m : monomial) : C :=
    prod (seq 0 (length dims)) (fun p => prod (seq 0 (nth p dims 0%nat)) (fun a => power (ket p a) (m p a))).

  (** The value of the monomial whose exponents are the digits of n. *)
  Fixpoint decoded (l : list place) (n : Z) : C :=
    match l with
    | [] => 1
    | (p, a, base) :: higher => power (ket p a) (Z.to_nat (n mod base)) * decoded higher (n / base)
    end.

  Lemma decoded_digits l m : (forall p a base, In (p, a, base) l -> Z.of_nat (m p a) < base)%Z ->
    decoded l (code l m) = prod l (fun '(p, a, _) => power (ket p a) (m p a)).
  Proof.
    induction l as [|[[p a] base] l IH]; intros small; [reflexivity|]. cbn [decoded code prod].
    pose proof (small p a base (or_introl eq_refl)) as digit.
    rewrite (Z.mul_comm base), Z.mod_add, Z.div_add, Z.mod_small, Z.div_small, Nat2Z.id by lia.
    now rewrite Z.add_0_l, IH by auto with datatypes.
  Qed.

  Theorem decoded_code degree m : (forall p a, p < length dims -> m p a <= degree p)%nat ->
    decoded (places dims degree) (code (places dims degree) m) = monomial_value m.
  Proof.
    intros small. rewrite decoded_digits.
    - unfold places. rewrite prod_flat_map. apply prod_ext. intros. apply prod_map.
    - intros p a base (q & inside%in_seq & (b & [[[= -> ->] <-]%pair_equal_spec _])%in_map_iff)%in_flat_map.
      specialize (small p a). lia.
  Qed.

  Lemma value_times m m' : monomial_value (times m m') = monomial_value m * monomial_value m'.
  Proof.
    unfold monomial_value. rewrite <- prod_mul. apply prod_ext. intros. rewrite <- prod_mul. apply prod_ext. intros.
    apply power_add.
  Qed.

  Lemma value_unit : monomial_value unit_monomial = 1.
  Proof. apply prod_ones. intros. now apply prod_ones. Qed.

  Lemma one_exponent p a d : (a < d)%nat ->
    prod (seq 0 d) (fun b => power (ket p b) (if (b =? a)%nat then 1 else 0)) = ket p a.
  Proof.
    intros inside. rewrite (prod_below_single _ _ a), Nat.eqb_refl; [apply Cmult_1_r|assumption|].
    now intros b ->%Nat.eqb_neq.
  Qed.

  Lemma value_coordinate p a :
    (p < length dims)%nat -> (a < nth p dims 0)%nat -> monomial_value (coordinate p a) = ket p a.
  Proof.
    intros p_in a_in. unfold monomial_value, coordinate. rewrite (prod_below_single _ _ p), Nat.eqb_refl.
    - now apply one_exponent.
    - assumption.
    - intros q ->%Nat.eqb_neq. now apply prod_ones.
  Qed.

  Lemma value_amplitude i : In i (basis dims) -> monomial_value (amplitude i) = tensor dims ket i.
  Proof. intros i_in. apply prod_ext. intros p p_in%in_seq. apply one_exponent, level_below; [assumption|lia]. Qed.

  (** If the product vector is not zero, some multiplier is not. *)
  Lemma some_multiplier parties i : In i (basis dims) -> tensor dims ket i <> 0 ->
    incl parties (seq 0 (length dims)) -> exists y, In y (multipliers dims parties) /\ monomial_value y <> 0.
  Proof.
    intros i_in non_zero. induction parties as [|p rest IH].
    { exists unit_monomial. split; [now left|]. rewrite value_unit. intros [=]. lra. }
    intros [p_in (y & listed & y_non_zero)%IH]%incl_cons_inv.
    assert (party : (p < length dims)%nat) by (apply in_seq in p_in; lia).
    pose proof (level_below dims i p i_in party) as level. exists (times (coordinate p (nth p i 0%nat)) y). split.
    - apply in_flat_map. exists (nth p i 0%nat). split; [apply in_seq; lia|now apply in_map].
    - rewrite value_times, value_coordinate by assumption. apply Cmult_neq_0; [|assumption].
      intros zero. apply non_zero. unfold tensor. apply in_split in p_in as (before & after & ->).
      rewrite prod_app. cbn [prod]. rewrite zero. ring.
  Qed.
End Value.
