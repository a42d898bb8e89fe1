(** * What a certificate claims

    This is the one file that must be believed. Parts 1 to 3 define a separable state. Of the rest, read
    the part for your certificate's question. [Soundness.v] proves that the checker is [sound], which is
    the last definition here, and [Sanity.v] tries the definitions on states whose answer is known.

    [R] is Coq's real numbers, [C] pairs of them, and [Q] fractions. [seq 0 n] is the list 0, ..., n - 1,
    [nth k l d] is entry k of l (or d past its end), and [combine] pairs up two lists. *)

From Coq Require Export QArith Qreals Reals Permutation List.
From Coquelicot Require Export Complex.
Export ListNotations.
Open Scope R_scope.
Coercion Q2R : Q >-> R.
Bind Scope C_scope with C.
Arguments Re _%C.
Arguments Cmod _%C.
Arguments Cconj _%C.

(** ** 1. Vectors and matrices *)

Fixpoint sum {T} (l : list T) (f : T -> C) : C := match l with [] => 0 | t :: r => (f t + sum r f)%C end.
Fixpoint prod {T} (l : list T) (f : T -> C) : C := match l with [] => 1 | t :: r => (f t * prod r f)%C end.
Fixpoint rsum {T} (l : list T) (f : T -> R) : R := match l with [] => 0 | t :: r => f t + rsum r f end.
Fixpoint rprod {T} (l : list T) (f : T -> R) : R := match l with [] => 1 | t :: r => f t * rprod r f end.

(** Every way to pick one entry of each list, with the last pick varying fastest. *)
Fixpoint choices {T} (lists : list (list T)) : list (list T) :=
  match lists with [] => [[]] | l :: rest => flat_map (fun a => map (cons a) (choices rest)) l end.

(** The label [[a; b; c]] is the basis state |abc> of three parties, whose dimensions are [dims]. *)
Notation label := (list nat) (only parsing).
Definition basis (dims : list nat) : list label := choices (map (seq 0) dims).
Definition vector := label -> C.
Definition matrix := label -> label -> C.
Definition identity : matrix := fun i j => if list_eq_dec Nat.eq_dec i j then 1 else 0.

Section Matrices.
  Variable dims : list nat.
  Local Open Scope C_scope.

  Definition trace (X : matrix) : C := sum (basis dims) (fun i => X i i).

  (** <u|X|v> *)
  Definition braket (u : vector) (X : matrix) (v : vector) : C :=
    sum (basis dims) (fun i => sum (basis dims) (fun j => Cconj (u i) * X i j * v j)).

  (** tr(AX), the mean value of A in the state X. *)
  Definition mean (A X : matrix) : R :=
    Re (sum (basis dims) (fun i => sum (basis dims) (fun j => A i j * X j i))).

  (** In the Frobenius norm. *)
  Definition distance (X Y : matrix) : R :=
    sqrt (rsum (basis dims) (fun i => rsum (basis dims) (fun j => (Cmod (X i j - Y i j) ^ 2)%R))).

  Definition hermitian (X : matrix) : Prop :=
    forall i j, In i (basis dims) -> In j (basis dims) -> X j i = Cconj (X i j).

  (** ** 2. States *)

  Definition state (X : matrix) : Prop :=
    hermitian X /\ trace X = 1 /\ forall v, 0 <= Re (braket v X v).

  (** X is a finite sum of w |psi><psi|, with each w >= 0 and each psi allowed. *)
  Definition cone (allowed : vector -> Prop) (X : matrix) : Prop :=
    exists terms : list (R * vector),
      (forall w psi, In (w, psi) terms -> 0 <= w /\ allowed psi) /\
      forall i j, In i (basis dims) -> In j (basis dims) ->
        X i j = sum terms (fun '(w, psi) => w * psi i * Cconj (psi j)).
End Matrices.

(** ** 3. Separable states *)

(** Parties are numbered from 0. In the partition [[[0; 2]; [1]]], the first and the third are one group. *)
Notation group := (list nat) (only parsing).
Definition partition (dims : list nat) (P : list group) : Prop :=
  Permutation (concat P) (seq 0 (length dims)) /\ ~ In [] P.

(** A product vector has one ket for each group, which depends only on the levels of that group's parties. *)
Definition levels (g : group) (i : label) : label := map (fun party => nth party i 0%nat) g.
Definition product (dims : list nat) (P : list group) (psi : vector) : Prop :=
  exists ket : group -> vector, forall i, In i (basis dims) -> psi i = prod P (fun g => ket g (levels g i)).

Definition sum_of_products (dims : list nat) (P : list group) (k : nat) (psi : vector) : Prop :=
  exists parts, (length parts <= k)%nat /\ Forall (product dims P) parts /\
    forall i, In i (basis dims) -> psi i = sum parts (fun part => part i).

Inductive kind :=
| Across (P : list group)            (* with each party alone, this is full separability *)
| Biseparable (P : list group)       (* across any cut that splits no group of P *)
| KSeparable (k : nat)               (* in k groups or more *)
| Producible (k : nat)               (* in groups of at most k parties *)
| Schmidt (P : list group) (k : nat) (* of Schmidt number at most k *).

Record system := { dimensions : list nat; separability : kind }.

(** The vectors that a separable state may mix. *)
Definition allowed (s : system) (psi : vector) : Prop :=
  let dims := dimensions s in
  let for_some (fits : list group -> Prop) := exists P, partition dims P /\ fits P /\ product dims P psi in
  match separability s with
  | Across P => product dims P psi
  | Biseparable P =>
      for_some (fun cut => length cut = 2%nat /\ forall g, In g P -> exists side, In side cut /\ incl g side)
  | KSeparable k => for_some (fun P => (k <= length P)%nat)
  | Producible k => for_some (fun P => forall g, In g P -> (length g <= k)%nat)
  | Schmidt P k => sum_of_products dims P k psi
  end.

Definition separable (s : system) (X : matrix) : Prop :=
  trace (dimensions s) X = 1 /\ cone (dimensions s) (allowed s) X.

(** ** 4. What every claim is made of *)

(** A certificate's numbers are exact: (re + i im) / den. *)
Record exact := Exact { re : Z; im : Z; den : positive }.
Definition value (z : exact) : C := (IZR (re z) / IZR (Zpos (den z)), IZR (im z) / IZR (Zpos (den z))).

(** A table lists a matrix by rows. Party 0 is the leftmost Kronecker factor, so in 2x3, |ab> is row 3a + b. *)
Definition table := list (list exact).
Definition entry (t : table) (row column : nat) : exact := nth column (nth row t []) (Exact 0 0 1).
Definition position (dims : list nat) (i : label) : nat :=
  fold_left (fun n '(d, a) => n * d + a)%nat (combine dims i) 0%nat.
Definition matrix_of (dims : list nat) (t : table) : matrix :=
  fun i j => value (entry t (position dims i) (position dims j)).

(** One table on the whole space, or the Kronecker product of one for each party. *)
Definition kronecker (dims : list nat) (factors : list table) : matrix :=
  match factors with
  | [t] => matrix_of dims t
  | _ => fun i j => prod (seq 0 (length dims)) (fun p =>
           value (entry (nth p factors []) (nth p i 0%nat) (nth p j 0%nat)))
  end.

(** V X + (1 - V) N, and the white noise I/D. *)
Definition mixed (V : R) (X N : matrix) : matrix := fun i j => (V * X i j + (1 - V)%R * N i j)%C.
Definition white (dims : list nat) : matrix := fun i j => ((/ INR (length (basis dims)))%R * identity i j)%C.

(** The property holds for rho, and for every Hermitian matrix of trace 1 within the radius of it. *)
Definition throughout (dims : list nat) (rho : matrix) (radius : R) (property : matrix -> Prop) : Prop :=
  property rho /\
  forall X, hermitian dims X -> trace dims X = 1 -> distance dims rho X <= radius -> property X.

(** The least value of f on a set lies in the bracket. *)
Definition least_within {T} (set : T -> Prop) (f : T -> R) (low high : R) : Prop :=
  (forall t, set t -> low <= f t) /\ exists t, set t /\ f t <= high.

(** Data that no state fits are not separable either. So `entangled` also claims a state this near them. *)
Definition allowance : R := / 10 ^ 8.

Inductive verdict :=
| Undecided | Entangled | Separable | Consistent
| NearSeparable (delta : Q) | ConsistentWithin (delta : Q) | Bracketed (width : Q).

Record claim := { answer : verdict; lower : Q; upper : Q }.

(** These verdicts say nothing beyond the bracket. *)
Definition bracket_only (c : claim) : Prop :=
  match answer c with Undecided => True | Bracketed width => upper c - lower c <= width | _ => False end.

Section Questions.
  Variable s : system.
  Let dims := dimensions s.

  (** ** 5. decide *)

  Definition decide_holds (rho : matrix) (radius : R) (c : claim) : Prop :=
    least_within (separable s) (distance dims rho) (lower c) (upper c) /\
    match answer c with
    | Separable => throughout dims rho radius (separable s)
    | Entangled =>
        throughout dims rho radius (fun X => ~ separable s X) /\
        exists tau, state dims tau /\ ~ separable s tau /\ distance dims rho tau <= radius + allowance
    | NearSeparable delta => exists sigma, separable s sigma /\ distance dims rho sigma < delta + radius
    | _ => bracket_only c
    end.

  (** ** 6. bound *)

  Definition bound_holds (observable : matrix) (radius : R) (maximum : bool) (c : claim) : Prop :=
    bracket_only c /\ hermitian dims observable /\ 0 <= radius /\
    forall A, hermitian dims A -> distance dims observable A <= radius ->
      if maximum then least_within (separable s) (fun sigma => - mean dims A sigma) (- upper c) (- lower c)
      else least_within (separable s) (mean dims A) (lower c) (upper c).

  (** ** 7. threshold *)

  Definition threshold_holds (rho noise : matrix) (radius : R) (c : claim) : Prop :=
    0 <= lower c /\ upper c <= 1 /\
    throughout dims rho radius (fun X => forall V : R,
      (0 <= V <= lower c -> separable s (mixed V X noise)) /\
      (upper c < V <= 1 -> ~ separable s (mixed V X noise))) /\
    (upper c < 1 -> exists tau, state dims tau /\ distance dims rho tau <= radius + allowance) /\
    match answer c with Separable => throughout dims rho radius (separable s) | _ => bracket_only c end.

  (** ** 8. measured *)

  (** Where the certificate gives an observable as matrices, the error bar includes the radius. *)
  Record row := { observed : list table; reading : Q; error_bar : Q }.

  (** How far a state's values lie beyond the error bars, in the Euclidean norm. *)
  Definition misfit (rows : list row) (X : matrix) : R :=
    sqrt (rsum rows (fun r =>
      Rmax 0 (Rabs (mean dims (kronecker dims (observed r)) X - reading r) - error_bar r) ^ 2)).

  Definition measured_holds (rows : list row) (c : claim) : Prop :=
    least_within (separable s) (misfit rows) (lower c) (upper c) /\
    match answer c with
    | Entangled =>
        (forall sigma, separable s sigma -> 0 < misfit rows sigma) /\
        exists tau, state dims tau /\ ~ separable s tau /\ misfit rows tau <= allowance
    | ConsistentWithin delta => exists sigma, separable s sigma /\ misfit rows sigma < delta
    | _ => bracket_only c
    end.

  (** ** 9. counts *)

  (** A measurement is a list of effects. An outcome picks one effect of each measurement of its setting. *)
  Record setting := { measurements : list (list table); time : Q }.
  Definition effects (x : setting) : list matrix :=
    map (fun picked i j => (time x * kronecker dims picked i j)%C) (choices (measurements x)).

  (** The weights come from a target or from scores, or the certificate picks them in the ways that are listed. *)
  Inductive test := Target (t : table) | Scores (t : table) | Tests (fitted coded : bool).

  (** All that is fixed before the counts. If there are chances, each shot's setting is drawn with them. *)
  Record design := { poisson : bool; settings : list setting; chances : option (list Q); declared : test }.

  (** A sample is the outcomes that share a fixed total. Poisson counts, given their total, are one sample. *)
  Definition samples (d : design) : list (list matrix) :=
    if poisson d then [flat_map effects (settings d)] else map effects (settings d).

  (** The distribution q is within epsilon, in total variation, of the one that X gives the sample. *)
  Definition may_give (epsilon : R) (X : matrix) (sample : list matrix) (q : list R) : Prop :=
    let rate := rsum sample (fun E => mean dims E X) in
    0 < rate /\ length q = length sample /\ Forall (Rle 0) q /\ rsum q id = 1 /\
    rsum (combine sample q) (fun '(E, x) => Rabs (x - mean dims E X / rate)) <= 2 * epsilon.

  (** With chances, only the grand total is fixed. So the outcomes of all the settings become one sample, in which
      each has its setting's chance times its own probability. The counts are then one list too. *)
  Definition joint (d : design) (q : list (list R)) : list (list R) :=
    match chances d with
    | None => q
    | Some cs => [flat_map (fun '(c, xs) => map (Rmult (Q2R c)) xs) (combine cs q)]
    end.

  (** A source has one distribution for each sample, and all come from one of these states.
      A certificate's imprecision includes its radius. *)
  Definition source (d : design) (imprecision : R) (states : matrix -> Prop) (q : list (list R)) : Prop :=
    exists X own, states X /\ Forall2 (may_give imprecision X) (samples d) own /\ q = joint d own.

  (** The log-likelihood ratio G of a source. It is finite if the source can give the counts. *)
  Definition can_give (counts : list (list Z)) (q : list (list R)) : Prop :=
    Forall2 (Forall2 (fun n x => (0 < n)%Z -> 0 < x)) counts q.
  Definition log_ratio (counts : list (list Z)) (q : list (list R)) : R :=
    rsum (combine counts q) (fun '(ns, xs) =>
      rsum (combine ns xs) (fun '(n, x) => IZR n * ln (IZR n / rsum ns IZR / x))).

  (** The confidence region holds the sources for which this function of G exceeds the significance. *)
  Definition tail (freedom : nat) (g : R) : R :=
    if Rle_dec g (INR freedom) then 1 else exp (INR freedom - g) * (g / INR freedom) ^ freedom.

  (** What the p-value itself means is in part 11. *)
  Definition counts_holds (d : design) (imprecision : R) (counts : list (list Z)) (p_value significance : R)
      (c : claim) : Prop :=
    let explains states q := source d imprecision states q /\ can_give counts q in
    let freedom := (length (concat counts) - length counts)%nat in
    let fits states := exists q, explains states q /\ significance < tail freedom (log_ratio counts q) in
    least_within (explains (separable s)) (log_ratio counts) (lower c) (upper c) /\
    match answer c with
    | Entangled => p_value <= significance /\ fits (state dims)
    | Consistent => chances d = None /\ fits (separable s)
    | _ => bracket_only c
    end.

  (** ** 10. sweep *)

  Inductive formula :=
  | Number (q : Q) | Coordinate (n : nat) | Pi
  | Plus (a b : formula) | Minus (a b : formula) | Times (a b : formula) | Over (a b : formula)
  | Power (a : formula) (n : nat)
  | Sqrt (a : formula) | Exp (a : formula) | Log (a : formula) | Sin (a : formula) | Cos (a : formula).

  (** At the point x, which lists the value of each parameter, in the certificate's order. *)
  Fixpoint evaluate (x : list R) (f : formula) : R :=
    match f with
    | Number q => q | Coordinate n => nth n x 0 | Pi => PI
    | Plus a b => evaluate x a + evaluate x b | Minus a b => evaluate x a - evaluate x b
    | Times a b => evaluate x a * evaluate x b | Over a b => evaluate x a / evaluate x b
    | Power a n => evaluate x a ^ n
    | Sqrt a => sqrt (evaluate x a) | Exp a => exp (evaluate x a) | Log a => ln (evaluate x a)
    | Sin a => sin (evaluate x a) | Cos a => cos (evaluate x a)
    end.

  Fixpoint defined (x : list R) (f : formula) : Prop :=
    match f with
    | Number _ | Coordinate _ | Pi => True
    | Plus a b | Minus a b | Times a b => defined x a /\ defined x b
    | Over a b => defined x a /\ defined x b /\ evaluate x b <> 0
    | Sqrt a => defined x a /\ 0 <= evaluate x a
    | Log a => defined x a /\ 0 < evaluate x a
    | Power a _ | Exp a | Sin a | Cos a => defined x a
    end.

  (** Each listed entry has its place, and formulas for its real and its imaginary part. The rest are 0. *)
  Inductive component :=
  | Projector (ket : list (nat * (formula * formula)))
  | UpperTriangle (entries : list (nat * nat * (formula * formula)))
  | Constant (t : table).

  Definition component_at (x : list R) (c : component) : matrix :=
    let complex z : C := (evaluate x (fst z), evaluate x (snd z)) in
    let is_at n i := (n =? position dims i)%nat in
    match c with
    | Projector ket =>
        let v i := sum ket (fun '(n, z) => if is_at n i then complex z else 0) in
        fun i j => (v i * Cconj (v j))%C
    | UpperTriangle entries => fun i j => sum entries (fun '(m, n, z) =>
        if andb (is_at m i) (is_at n j) then complex z
        else if andb (is_at m j) (is_at n i) then Cconj (complex z) else 0)
    | Constant t => matrix_of dims t
    end.

  Definition formulas_of (c : component) : list formula :=
    match c with
    | Projector ket => flat_map (fun '(_, (a, b)) => [a; b]) ket
    | UpperTriangle entries => flat_map (fun '(_, (a, b)) => [a; b]) entries
    | Constant _ => []
    end.

  (** In a triangle, both parameters run from 0 to 1, and their sum is at most 1. *)
  Record family := {
    ranges : list (Q * Q); triangle : bool;
    components : list (formula * component); visibility : formula }.

  (** rho is V M / tr M + (1 - V) I/D at x, for the weighted sum M of the components. *)
  Definition member (f : family) (x : list R) (rho : matrix) : Prop :=
    let M i j := sum (components f) (fun '(w, c) => (evaluate x w * component_at x c i j)%C) in
    Forall (defined x) (visibility f :: flat_map (fun '(w, c) => w :: formulas_of c) (components f)) /\
    0 < Re (trace dims M) /\
    rho = mixed (evaluate x (visibility f)) (fun i j => ((/ Re (trace dims M))%R * M i j)%C) (white dims).

  Inductive finding := Unknown | AllSeparable | AllEntangled | AllInseparable | AllUnphysical.
  Record cell := { sides : list (Q * Q); found : finding }.

  Definition cell_holds (f : family) (radius : R) (c : cell) : Prop :=
    let everywhere (property : matrix -> Prop) := forall x,
      Forall2 (fun t '(a, b) => Q2R a <= t <= Q2R b) x (sides c) -> (triangle f = true -> rsum x id <= 1) ->
      exists rho, member f x rho /\ property rho in
    let none_is (property : matrix -> Prop) rho := throughout dims rho radius (fun X => ~ property X) in
    match found c with
    | Unknown => True
    | AllSeparable => everywhere (fun rho => throughout dims rho radius (separable s))
    | AllEntangled => everywhere (fun rho => state dims rho /\ none_is (separable s) rho)
    | AllInseparable => everywhere (none_is (separable s))
    | AllUnphysical => everywhere (none_is (state dims))
    end.

  (** By length or area. In a triangle, the points beyond (u, v) on both axes are max(1 - u - v, 0)^2 of it. *)
  Definition share (f : family) (c : cell) : R :=
    let beyond (u v : Q) := Rmax (1 - u - v) 0 ^ 2 in
    match triangle f, sides c with
    | true, [(u, u'); (v, v')] => beyond u v - beyond u v' - beyond u' v + beyond u' v'
    | _, _ => rprod (combine (sides c) (ranges f)) (fun '((a, b), (from, to)) =>
                (Q2R b - Q2R a) / (Q2R to - Q2R from))
    end.

  (** The cells lie within the ranges, and do not overlap. So their shares bound those of the whole range. *)
  Definition sweep_holds (f : family) (radius : R) (cells : list cell) (c : claim) : Prop :=
    let within := fun '(a, b) '(from, to) => Q2R from <= Q2R a /\ Q2R a < Q2R b /\ Q2R b <= Q2R to in
    let apart := fun '((a, b), (a', b')) => Q2R b <= Q2R a' \/ Q2R b' <= Q2R a in
    bracket_only c /\
    (triangle f = true -> ranges f = [(0, 1); (0, 1)]%Q) /\
    Forall (fun x => Forall2 within (sides x) (ranges f) /\ cell_holds f radius x) cells /\
    ForallOrdPairs (fun x y => Exists apart (combine (sides x) (sides y))) cells /\
    lower c <= rsum cells (fun x => match found x with AllEntangled | AllInseparable => share f x | _ => 0 end) /\
    1 - upper c <= rsum cells (fun x => match found x with AllSeparable | AllUnphysical => share f x | _ => 0 end).
End Questions.

(** ** 11. A sound checker *)

(** Each question names its own problem, which need not be a system or hold a matrix. *)
Inductive statement :=
| Decide (s : system) (rho : table) (radius : Q) (c : claim)
| Bound (s : system) (observable : table) (radius : Q) (maximum : bool) (c : claim)
| Threshold (s : system) (rho : table) (noise : option table) (radius : Q) (c : claim)
| Measured (s : system) (rows : list row) (c : claim)
| Counts (s : system) (d : design) (imprecision : Q) (counts : list (list Z)) (p_value significance : Q) (c : claim)
| Sweep (s : system) (f : family) (radius : Q) (cells : list cell) (c : claim).

Definition holds (claimed : statement) : Prop :=
  let read s := matrix_of (dimensions s) in
  match claimed with
  | Decide s rho radius c => decide_holds s (read s rho) radius c
  | Bound s observable radius maximum c => bound_holds s (read s observable) radius maximum c
  | Threshold s rho (Some noise) radius c => threshold_holds s (read s rho) (read s noise) radius c
  | Threshold s rho None radius c => threshold_holds s (read s rho) (white (dimensions s)) radius c
  | Measured s rows c => measured_holds s rows c
  | Counts s d imprecision counts p_value significance c => counts_holds s d imprecision counts p_value significance c
  | Sweep s f radius cells c => sweep_holds s f radius cells c
  end.

(** A run lists, for each sample, the outcome of each of its shots. The shots are independent. *)
Definition run := list (list nat).
Definition runs (q : list (list R)) (shots : list nat) : list run :=
  choices (map (fun '(xs, n) => choices (repeat (seq 0 (length xs)) n)) (combine q shots)).
Definition chance (q : list (list R)) (r : run) : R :=
  rprod (combine q r) (fun '(xs, seen) => rprod seen (fun outcome => nth outcome xs 0)).
Definition tally (q : list (list R)) (r : run) : list (list Z) :=
  map (fun '(xs, seen) => map (fun outcome => Z.of_nat (count_occ Nat.eq_dec seen outcome)) (seq 0 (length xs)))
      (combine q r).

(** With chances, the source may change from shot to shot. A history lists the outcomes so far, latest first, and
    each outcome tells its setting. [next] gives the distribution of the shot that follows a history.
    This is the probability that the history is lucky now, or at some time within n more shots. *)
Fixpoint ever (lucky : list nat -> bool) (next : list nat -> list R) (n : nat) (history : list nat) : R :=
  if lucky history then 1 else
  match n with
  | O => 0
  | S n => let xs := next history in rsum (seq 0 (length xs)) (fun o => nth o xs 0 * ever lucky next n (o :: history))
  end.

Section Sound.
  Variable accepted : statement -> Prop.

  (** Some certificate for these counts, with an imprecision of at least epsilon, has a p-value of at most alpha. *)
  Definition certified (s : system) (d : design) (epsilon : R) (counts : list (list Z)) (alpha : R) : Prop :=
    exists (imprecision p_value significance : Q) c,
      accepted (Counts s d imprecision counts p_value significance c) /\ epsilon <= imprecision /\ p_value <= alpha.

  (** Fix a design, the number of shots and a separable source. The runs that are certified at alpha, by any
      certificate at all, have a probability of at most alpha. *)
  Definition p_values_hold : Prop :=
    forall s d epsilon q shots alpha (lucky : run -> bool),
      source s d epsilon (separable s) q -> length shots = length q -> 0 <= alpha ->
      (forall r, In r (runs q shots) -> lucky r = true -> certified s d epsilon (tally q r) alpha) ->
      rsum (filter lucky (runs q shots)) (chance q) <= alpha.

  (** With chances, that is so however a separable source drifts, and whenever the run is stopped. *)
  Definition p_values_hold_at_any_time : Prop :=
    forall s d epsilon next n alpha (lucky : list nat -> bool),
      chances d <> None -> (forall history, source s d epsilon (separable s) [next history]) -> 0 <= alpha ->
      (forall history, lucky history = true -> certified s d epsilon (tally [next history] [history]) alpha) ->
      ever lucky next n [] <= alpha.

  Definition sound : Prop :=
    (forall claimed, accepted claimed -> holds claimed) /\ p_values_hold /\ p_values_hold_at_any_time.
End Sound.
