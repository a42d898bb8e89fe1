(** The steps of "Enclosures": formulas become one list of steps, in which equal steps appear once. *)

From Coq Require Import FMapPositive.
From Certsep Require Export Jets.

(** A step names its operands by their places in the list. [HalfTurn] is pi. *)
Inductive step :=
| Literal (q : Q) | Argument (n : nat) | HalfTurn
| SumOf (a b : positive) | ProductOf (a b : positive) | Apply (f : unary) (a : positive).

Definition max_steps : Z := 2 ^ 15.

Definition unary_code (f : unary) : Z :=
  match f with
  | Reciprocal => 0 | Root => 1 | Exponential => 2 | Logarithm => 3 | Sine => 4 | Cosine => 5
  | Raise n => 6 + Z.of_nat n
  end.

(** Three integers that tell a step from every other. *)
Definition code (s : step) : Z * Z * Z :=
  match s with
  | Literal q => (0, Qnum q, Zpos (Qden q)) | Argument n => (1, Z.of_nat n, 0) | HalfTurn => (2, 0, 0)
  | SumOf a b => (3, Zpos a, Zpos b) | ProductOf a b => (4, Zpos a, Zpos b) | Apply f a => (5, Zpos a, unary_code f)
  end%Z.

Definition same_step (s t : step) : bool :=
  let '(a, b, c) := code s in let '(a', b', c') := code t in ((a =? a') && (b =? b') && (c =? c'))%Z.

Definition hash_factor : Z := 40503.
Definition hash_modulus : Z := 65521.
Definition hash (s : step) : positive :=
  let '(a, b, c) := code s in Z.to_pos (((a * hash_factor + b) * hash_factor + c) mod hash_modulus).

(** The steps so far with their places, last first; the same again by their hashes; and the next free place. *)
Record listing := { listed : list (positive * step); hashed : PositiveMap.t (list (positive * step)); free : positive }.

Definition no_steps : listing := {| listed := []; hashed := PositiveMap.empty _; free := 1 |}.

Definition bucket (l : listing) (key : positive) : list (positive * step) :=
  match PositiveMap.find key (hashed l) with Some entries => entries | None => [] end.

(** The place of a step, which is added if it is new. *)
Definition add_step (s : step) (l : listing) : result (positive * listing) :=
  let key := hash s in
  let alike := bucket l key in
  match find (fun entry => same_step s (snd entry)) alike with
  | Some (place, _) => Ok (place, l)
  | None =>
      require (Zpos (free l) <=? max_steps)%Z "the formulas have more than 2^15 operations" ;;
      Ok (free l, {| listed := (free l, s) :: listed l; hashed := PositiveMap.add key ((free l, s) :: alike) (hashed l);
                     free := Pos.succ (free l) |})
  end.

Definition adder : Type := listing -> result (positive * listing).

Definition add_unary (f : unary) (operand : adder) : adder := fun l => '(a, l) <- operand l ;; add_step (Apply f a) l.

Definition add_binary (operation : positive -> positive -> step) (first second : adder) : adder :=
  fun l => '(a, l) <- first l ;; '(b, l) <- second l ;; add_step (operation a b) l.

(** a - b is a + (-1) b, and a/b is a (1/b). *)
Fixpoint add_formula (f : formula) (l : listing) : result (positive * listing) :=
  match f with
  | Number q => add_step (Literal (reduced q)) l
  | Coordinate n => add_step (Argument n) l
  | Pi => add_step HalfTurn l
  | Plus a b => add_binary SumOf (add_formula a) (add_formula b) l
  | Minus a b => add_binary SumOf (add_formula a) (add_binary ProductOf (add_step (Literal (-1))) (add_formula b)) l
  | Times a b => add_binary ProductOf (add_formula a) (add_formula b) l
  | Over a b => add_binary ProductOf (add_formula a) (add_unary Reciprocal (add_formula b)) l
  | Power a n => add_unary (Raise n) (add_formula a) l
  | Sqrt a => add_unary Root (add_formula a) l
  | Exp a => add_unary Exponential (add_formula a) l
  | Log a => add_unary Logarithm (add_formula a) l
  | Sin a => add_unary Sine (add_formula a) l
  | Cos a => add_unary Cosine (add_formula a) l
  end.

(** The formulas' places, after those in [done], which is last first. *)
Fixpoint add_formulas (formulas : list formula) (done : list positive) (l : listing)
    : result (list positive * listing) :=
  match formulas with
  | [] => Ok (rev' done, l)
  | f :: rest => '(place, l) <- add_formula f l ;; add_formulas rest (place :: done) l
  end.

(** ** The formula that a place stands for *)

Definition applied (f : unary) (a : formula) : formula :=
  match f with
  | Reciprocal => Over (Number 1) a | Raise n => Power a n | Root => Sqrt a
  | Exponential => Exp a | Logarithm => Log a | Sine => Sin a | Cosine => Cos a
  end.

Inductive stands_for (steps : list (positive * step)) (place : positive) : formula -> Prop :=
| for_literal q : In (place, Literal q) steps -> stands_for steps place (Number q)
| for_argument n : In (place, Argument n) steps -> stands_for steps place (Coordinate n)
| for_pi : In (place, HalfTurn) steps -> stands_for steps place Pi
| for_sum a b f g : In (place, SumOf a b) steps ->
    stands_for steps a f -> stands_for steps b g -> stands_for steps place (Plus f g)
| for_product a b f g : In (place, ProductOf a b) steps ->
    stands_for steps a f -> stands_for steps b g -> stands_for steps place (Times f g)
| for_function u a f : In (place, Apply u a) steps -> stands_for steps a f -> stands_for steps place (applied u f).

(** A formula, as its steps spell it. *)
Fixpoint spelled (f : formula) : formula :=
  match f with
  | Number q => Number (reduced q) | Coordinate _ | Pi => f
  | Plus a b => Plus (spelled a) (spelled b) | Minus a b => Plus (spelled a) (Times (Number (-1)) (spelled b))
  | Times a b => Times (spelled a) (spelled b) | Over a b => Times (spelled a) (applied Reciprocal (spelled b))
  | Power a n => applied (Raise n) (spelled a) | Sqrt a => applied Root (spelled a)
  | Exp a => applied Exponential (spelled a) | Log a => applied Logarithm (spelled a)
  | Sin a => applied Sine (spelled a) | Cos a => applied Cosine (spelled a)
  end.

Lemma evaluate_applied x u f : evaluate x (applied u f) = function_of u (evaluate x f).
Proof. destruct u; try reflexivity. cbn [applied evaluate function_of]. rewrite Q2R_1. lra. Qed.

Lemma defined_applied x u f : defined x f -> domain_of u (evaluate x f) -> defined x (applied u f).
Proof. now destruct u. Qed.

Lemma evaluate_spelled x f : evaluate x (spelled f) = evaluate x f.
Proof.
  induction f; cbn [spelled applied evaluate]; rewrite ?Q2R_reduced, ?Q2R_minus_one, ?Q2R_1; try congruence;
    rewrite IHf1, IHf2; lra.
Qed.

Lemma defined_spelled x f : defined x (spelled f) -> defined x f.
Proof. induction f; cbn [spelled applied defined]; rewrite ?evaluate_spelled; tauto. Qed.

Lemma stands_for_incl steps more place f : incl steps more -> stands_for steps place f -> stands_for more place f.
Proof. intros included. induction 1; econstructor; eauto. Qed.

(** ** Adding a formula gives a place that stands for it *)

Lemma unary_code_injective f g : unary_code f = unary_code g -> f = g.
Proof. destruct f, g; cbn [unary_code]; intros same; try reflexivity; try f_equal; lia. Qed.

Lemma same_step_sound s t : same_step s t = true -> s = t.
Proof.
  destruct s as [[n d]| | | | |], t as [[n' d']| | | | |]; try discriminate; unfold same_step; cbn [code Qnum Qden];
    rewrite !andb_true_iff, !Z.eqb_eq; intros [[_ first] second]; f_equal; try congruence.
  - now apply Nat2Z.inj.
  - now apply unary_code_injective.
Qed.

Definition one_step_each (steps : list (positive * step)) : Prop :=
  forall place s t, In (place, s) steps -> In (place, t) steps -> s = t.

Record consistent (l : listing) : Prop := {
  places_used : forall place s, In (place, s) (listed l) -> (place < free l)%positive;
  places_distinct : one_step_each (listed l);
  buckets_listed : forall key, incl (bucket l key) (listed l) }.

Lemma no_steps_consistent : consistent no_steps.
Proof. split; try easy. intros key. unfold bucket. cbn [hashed no_steps]. now rewrite PositiveMap.gempty. Qed.

Lemma add_step_ok s l place l' : consistent l -> add_step s l = Ok (place, l') ->
  consistent l' /\ incl (listed l) (listed l') /\ In (place, s) (listed l').
Proof.
  intros sound H. pose proof sound as [used distinct buckets]. unfold add_step in H.
  destruct (find _ _) as [[known t]|] eqn:found.
  { injection H as <- <-. apply find_some in found as [present%buckets ->%same_step_sound]. auto using incl_refl. }
  skip H. injection H as <- <-. split; [split|]; cbn [listed free].
  - intros place t [[= <- _]|earlier%used]; lia.
  - intros place t t' [[= <- <-]|first] [[= same]|second]; eauto; [apply used in second|apply used in first]; lia.
  - intros key. unfold bucket at 1. cbn [hashed]. destruct (Pos.eq_dec key (hash s)) as [->|other].
    + rewrite PositiveMap.gss. apply incl_cons; [now left|apply incl_tl, buckets].
    + rewrite PositiveMap.gso by assumption. apply incl_tl, buckets.
  - split; [apply incl_tl, incl_refl|now left].
Qed.

Definition adds (add : adder) (f : formula) : Prop :=
  forall l place l', consistent l -> add l = Ok (place, l') ->
    consistent l' /\ incl (listed l) (listed l') /\ stands_for (listed l') place f.

Lemma adds_leaf s f : (forall steps place, In (place, s) steps -> stands_for steps place f) -> adds (add_step s) f.
Proof. intros rule l place l' sound (sound' & grown & present)%add_step_ok; auto. Qed.

Lemma adds_unary u operand f : adds operand f -> adds (add_unary u operand) (applied u f).
Proof.
  intros inner l place l' sound H. unfold add_unary in H.
  step H as [a l1] (sound1 & grown1 & for_a)%(inner _ _ _ sound).
  apply add_step_ok in H as (sound' & grown & present); [|assumption].
  eauto 6 using incl_tran, for_function, stands_for_incl.
Qed.

Lemma adds_binary operation first second f g h :
  (forall steps place a b, In (place, operation a b) steps ->
     stands_for steps a f -> stands_for steps b g -> stands_for steps place h) ->
  adds first f -> adds second g -> adds (add_binary operation first second) h.
Proof.
  intros rule adds_f adds_g l place l' sound H. unfold add_binary in H.
  step H as [a l1] (sound1 & grown1 & for_a)%(adds_f _ _ _ sound).
  step H as [b l2] (sound2 & grown2 & for_b)%(adds_g _ _ _ sound1).
  apply add_step_ok in H as (sound' & grown & present); [|assumption].
  split; [assumption|]. split; [eauto using incl_tran|]. apply (rule _ _ _ _ present); eauto using stands_for_incl.
Qed.

Lemma adds_sum first second f g : adds first f -> adds second g -> adds (add_binary SumOf first second) (Plus f g).
Proof. apply adds_binary. eauto using for_sum. Qed.

Lemma adds_product first second f g :
  adds first f -> adds second g -> adds (add_binary ProductOf first second) (Times f g).
Proof. apply adds_binary. eauto using for_product. Qed.

Lemma adds_formula f : adds (add_formula f) (spelled f).
Proof.
  induction f; cbn [add_formula spelled];
    repeat (assumption || apply adds_unary || apply adds_sum || apply adds_product);
    apply adds_leaf; now constructor.
Qed.

Theorem add_formulas_ok formulas done l places l' : consistent l -> add_formulas formulas done l = Ok (places, l') ->
  consistent l' /\ incl (listed l) (listed l') /\
  exists later, places = rev done ++ later /\
    Forall2 (fun f place => stands_for (listed l') place (spelled f)) formulas later.
Proof.
  revert done l. induction formulas as [|f formulas IH]; intros done l sound H; cbn [add_formulas] in H.
  - injection H as <- <-. unfold rev'. rewrite rev_append_rev. eauto 6 using incl_refl.
  - step H as [place l1] (sound1 & grown1 & for_f)%(adds_formula _ _ _ _ sound).
    apply IH in H as (sound' & grown & later & -> & all); [|assumption].
    split; [assumption|]. split; [eauto using incl_tran|]. exists (place :: later).
    cbn [rev]. rewrite <- app_assoc. eauto using stands_for_incl.
Qed.
