(** Reading the design of an experiment and its counts (`counts`, "Settings"). *)

From Certsep Require Export Context Kronecker.
From Certsep Require Import Letters Semidefinite.

Definition max_settings : Z := 4096.
Definition max_outcomes : Z := 65536.
Definition max_count : Z := 1000000000000000.

(** ** Settings *)

Definition read_effect (space : list nat) (j : json) : result table :=
  '(t, E) <- read_hermitian j "an effect" space ;;
  require (semidefinite space E) "an effect is not positive semidefinite" ;;
  require (negb (is_zero (xtrace space E))) "an effect is zero" ;;
  Ok t.

Definition is_complete (space : list nat) (m : list table) : bool :=
  let matrices := map (of_table space) m in equal space (fun i j => xsum matrices (fun E => E i j)) xidentity.

Definition read_measurement (identities : nat -> table) (pooled : bool) (space : list nat) (j : json)
    : result (list table) :=
  m <- match j with
       | Text _ => read_letter identities (size space) j
       | _ => listed <- items_between j "a measurement" 1 max_outcomes ;; traverse listed (read_effect space)
       end ;;
  require (pooled || is_complete space m) "the effects do not sum to I" ;;
  Ok m.

Definition read_count (j : json) : result Z :=
  n <- integer j "counts" ;; require (n <=? max_count)%Z "a count exceeds 10^15" ;; Ok n.

(** [pooled] says that the statistics are Poisson. *)
Definition read_setting (dims : list nat) (identities : nat -> table) (pooled : bool) (j : json)
    : result (setting * list Z) :=
  fields j "a setting" ["measurements"; "counts"] (if pooled then ["time"]%keys else []) ;;
  listed <- items (field j "measurements") "measurements" ;;
  paired <- one_each (field j "measurements") "measurements (one, or one a party)" (spaces dims (length listed)) ;;
  ms <- traverse paired (fun '(space, m) => read_measurement identities pooled space m) ;;
  t <- (if pooled && has j "time" then number (field j "time") "a time" else Ok 1%Q) ;;
  require (qlt 0 t) "a time must be positive" ;;
  let n := fold_right Z.mul 1%Z (map count_of ms) in
  require (n <=? max_outcomes)%Z "there are more than 2^16 outcomes" ;;
  seen <- items_between (field j "counts") "counts (one an outcome)" n n ;;
  ns <- traverse seen read_count ;;
  Ok ({| measurements := ms; time := t |}, ns).

Definition setting_denominator (x : setting) : result positive :=
  commons <- traverse (measurements x) (fun m => common_denominator (map denominator_of m) "a measurement's effects") ;;
  Ok (fold_right Pos.mul 1%positive commons).

Definition check_settings_limits (counted : list (setting * list Z)) : result unit :=
  require (count_of (flat_map snd counted) <=? max_outcomes)%Z "there are more than 2^16 outcomes" ;;
  denominators <- traverse counted (fun '(x, _) => setting_denominator x) ;;
  common_denominator (map (fun '(x, _) => Qden (time x)) counted ++ denominators) "the settings" ;;
  Ok tt.

(** ** The design *)

Definition read_target (dims : list nat) (problem : json) : result (option table) :=
  if has problem "target" then
    let j := field problem "target" in
    fields j "the target" ["name"; "matrix"] [] ;;
    text (field j "name") "the target's name" ;;
    '(t, _) <- read_with_trace (field j "matrix") "the target" dims 1 ;;
    Ok (Some t)
  else Ok None.

Definition shots_of (ns : list Z) : Z := fold_left Z.add ns 0%Z.

(** K, the number of outcomes less the number of samples. *)
Definition freedom {T} (by_sample : list (list T)) : nat := length (concat by_sample) - length by_sample.

(** The design, and the counts of each of its samples. *)
Definition read_design (c : context) (problem : json) : result (design * list (list Z)) :=
  let dims := dims_of c in
  let identities := identity_tables dims in
  let pooled := is (field problem "statistics") "poisson" in
  require (pooled || is (field problem "statistics") "multinomial") "the problem has unknown statistics" ;;
  epsilon <- non_negative (field problem "imprecision") "imprecision" ;;
  listed <- items_between (field problem "settings") "settings" 1 max_settings ;;
  counted <- traverse listed (read_setting dims identities pooled) ;;
  check_settings_limits counted ;;
  aim <- read_target dims problem ;;
  let counts := if pooled then [flat_map snd counted] else map snd counted in
  require (forallb (forallb (Z.leb 0)) counts) "a count is negative" ;;
  require (forallb (existsb (Z.ltb 0)) counts) "a sample has no counts" ;;
  require (0 <? freedom counts)%nat "no sample has two outcomes" ;;
  Ok ({| poisson := pooled; settings := map fst counted; imprecision := reduced (epsilon + radius c); target := aim |},
      counts).

(** A list over the outcomes, cut into samples. *)
Definition read_over_outcomes (counts : list (list Z)) (j : json) (what : string) : result (list (list Q)) :=
  listed <- exactly j what (length (concat counts)) ;;
  numbers <- traverse listed (fun entry => non_negative entry what) ;;
  common_denominator (map Qden numbers) what ;;
  Ok (map snd (pieces (@length Z) counts numbers)).

(** ** What the other rules rely on *)

Definition proper_setting (dims : list nat) (pooled : bool) (x : setting) : Prop :=
  shaped dims (measurements x) /\
  (pooled = false -> time x = 1%Q /\ Forall2 complete (spaces dims (length (measurements x))) (measurements x)).

Definition proper_design (dims : list nat) (d : design) : Prop :=
  forall x, In x (settings d) -> proper_setting dims (poisson d) x.

Definition proper_counts (counts : list (list Z)) : Prop := Forall (Forall (Z.le 0)) counts.

Lemma IZR_shots ns : IZR (shots_of ns) = rsum ns IZR.
Proof.
  unfold shots_of. rewrite <- (Rplus_0_l (rsum _ _)). generalize 0%Z.
  induction ns as [|n ns IH]; intros start; cbn [fold_left rsum]; rewrite ?IH, ?plus_IZR; ring.
Qed.

Lemma shots_pos ns : Forall (Z.le 0) ns -> 0 <= rsum ns IZR.
Proof. rewrite Forall_forall. intros signs. apply rsum_pos. intros. now apply IZR_le, signs. Qed.

Lemma is_complete_sound space m : is_complete space m = true -> complete space m.
Proof.
  intros same%equal_sound i j i_in j_in. rewrite <- values_identity, <- same by assumption.
  unfold values. rewrite value_sum, sum_map. apply sum_ext. intros t _. now rewrite <- values_of_table.
Qed.

Lemma read_setting_ok dims identities pooled j x ns :
  read_setting dims identities pooled j = Ok (x, ns) -> proper_setting dims pooled x.
Proof.
  intros H. skip H. step H as listed _. step H as paired owners%one_each_ok. step H as ms all%traverse_ok.
  step H as t timed. do 4 skip H. injection H as <- _. unfold proper_setting. cbn [measurements time].
  assert (lengths : length ms = length (spaces dims (length listed))).
  { now rewrite <- owners, map_length, (Forall2_length _ _ _ all). }
  split.
  - unfold shaped, spaces in *. destruct (length listed =? 1)%nat; [now left|right]. now rewrite map_length in lengths.
  - intros ->. split; [now injection timed|].
    replace (spaces dims (length ms)) with (spaces dims (length listed)).
    + rewrite <- owners. clear - all. induction all as [|[space m] m' paired ms read _ IH]; constructor; [|assumption].
      step read as m'' _. required read as whole. injection read as <-. now apply is_complete_sound.
    + rewrite lengths. unfold spaces. destruct (length listed =? 1)%nat; [reflexivity|].
      rewrite map_length. now destruct dims as [|d []].
Qed.

Lemma read_design_ok c problem d counts :
  read_design c problem = Ok (d, counts) -> proper_design (dims_of c) d /\ proper_counts counts.
Proof.
  intros H. do 3 skip H. step H as counted all. do 2 skip H. required H as signs. do 2 skip H.
  injection H as <- <-. split.
  - intros one listed. apply in_map_iff in listed as ([y ns] & <- & listed).
    apply (traverse_in _ _ _ all) in listed as (j & _ & read). eapply read_setting_ok, read.
  - revert signs. apply forallb_Forall. intros ns. apply forallb_Forall. apply Z.leb_le.
Qed.
