(** Reading the design of an experiment and its counts (`counts`, "Random settings" and "The test"). *)

From Certsep Require Export Settings.
From Certsep Require Import Letters.

Definition max_settings (version : nat) : Z := if (3 <=? version)%nat then 16384 else 4096.
Definition max_outcomes (version : nat) : Z := if (3 <=? version)%nat then 2097152 else 65536.

Definition shots_of (ns : list Z) : Z := fold_left Z.add ns 0%Z.
Definition qtotal (xs : list Q) : Q := qsum xs (fun x => x).

(** K, the number of outcomes less the number of samples. *)
Definition freedom {T} (by_sample : list (list T)) : nat := length (concat by_sample) - length by_sample.

Definition read_chances (pooled : bool) (listed : list json) : result (option (list Q)) :=
  if negb pooled && existsb (fun j => has j "chance") listed then
    cs <- traverse listed (fun j => number (field j "chance") "the chance of each setting") ;;
    require (forallb (qlt 0) cs) "a chance must be positive" ;;
    Ok (Some cs)
  else Ok None.

Definition check_settings_limits (version : nat) (xs : list setting) (drawn : option (list Q)) : result unit :=
  require (shots_of (map outcome_count xs) <=? max_outcomes version)%Z "there are too many outcomes" ;;
  denominators <- traverse xs setting_denominator ;;
  let given := map time xs ++ match drawn with Some cs => cs | None => [] end in
  common_denominator (map Qden given ++ denominators) "the settings" ;;
  Ok tt.

(** ** The test *)

(** The name proves nothing. *)
Definition named (problem : json) (key part : string) : result json :=
  let j := field problem key in
  fields j ("the " +++ key) ["name"; part] [] ;;
  text (field j "name") ("the " +++ key +++ "'s name") ;;
  Ok (field j part).

Definition has_letters (dims : list nat) (setting : json) : bool :=
  match field setting "measurements" with
  | Items ms => pairwise (fun d m => match m with Text _ => (d =? 2)%nat | _ => false end) dims ms
  | _ => false
  end.

Definition read_test (dims : list nat) (problem : json) (settings : list json) : result test :=
  require (length (filter (has problem) ["target"; "witness"; "tests"]%keys) <=? 1)%nat
    "a problem has at most one of target, witness and tests" ;;
  if has problem "target" then
    j <- named problem "target" "matrix" ;; '(t, _) <- read_with_trace j "the target" dims 1 ;; Ok (Target t)
  else if has problem "witness" then
    j <- named problem "witness" "scores" ;; '(t, _) <- read_hermitian j "the scores" dims ;; Ok (Scores t)
  else if has problem "tests" then
    listed <- items_between (field problem "tests") "tests" 1 2 ;;
    let fitted := existsb (fun j => is j "fitted") listed in
    let coded := existsb (fun j => is j "coded") listed in
    require (length listed =? Nat.b2n fitted + Nat.b2n coded)%nat "the tests are unknown" ;;
    require (negb coded || forallb (has_letters dims) settings) "the coded test needs a letter for each qubit" ;;
    Ok (Tests fitted coded)
  else Ok (Tests true false).

(** ** The design *)

Definition design_keys (version : nat) : list string :=
  if (3 <=? version)%nat then ["target"; "witness"; "tests"; "readout"]%keys else ["target"]%keys.

(** With chances, lists by sample become one list. *)
Definition joined {T} (d : design) (by_sample : list (list T)) : list (list T) :=
  match chances d with None => by_sample | Some _ => [concat by_sample] end.

Definition check_chances (d : design) : result unit :=
  match chances d, declared d with
  | None, _ => Ok tt
  | Some _, Tests true _ => Refused "random settings allow no fitted weights"
  | Some cs, _ => require (qeq (qtotal cs) 1) "the chances must sum to 1"
  end.

(** The design, and its counts as the statement has them. *)
Definition read_design (c : context) (problem : json) : result (design * list (list Z)) :=
  let dims := dims_of c in
  let identities := identity_tables dims in
  let pooled := is (field problem "statistics") "poisson" in
  require (pooled || is (field problem "statistics") "multinomial") "the problem has unknown statistics" ;;
  readout <- read_readout dims pooled problem ;;
  listed <- items_between (field problem "settings") "settings" 1 (max_settings (version c)) ;;
  xs <- traverse listed (read_setting c identities pooled readout) ;;
  drawn <- read_chances pooled listed ;;
  check_settings_limits (version c) xs drawn ;;
  by_setting <- traverse (combine xs listed) (fun '(x, j) => read_counts x j) ;;
  t <- read_test dims problem listed ;;
  let d := {| poisson := pooled; settings := xs; chances := drawn; declared := t |} in
  check_chances d ;;
  let counts := joined d (if pooled then [concat by_setting] else by_setting) in
  require (forallb (forallb (Z.leb 0)) counts) "a count is negative" ;;
  require (forallb (existsb (Z.ltb 0)) counts) "a sample has no counts" ;;
  require (0 <? freedom counts)%nat "no sample has two outcomes" ;;
  Ok (d, counts).

(** The settings of each sample, and the number of its outcomes. *)
Definition sample_settings (d : design) : list (list setting) :=
  if poisson d then [settings d] else map (fun x => [x]) (settings d).
Definition widths (d : design) : list nat :=
  map (fun xs => list_sum (map (fun x => outcomes (measurements x)) xs)) (sample_settings d).

(** A list over the outcomes, cut into samples. *)
Definition read_over_outcomes (d : design) (j : json) (what : string) : result (list (list Q)) :=
  let lengths := widths d in
  listed <- exactly j what (list_sum lengths) ;;
  numbers <- traverse listed (fun entry => non_negative entry what) ;;
  common_denominator (map Qden numbers) what ;;
  Ok (map snd (pieces (fun n => n) lengths numbers)).

(** ** What the other rules rely on *)

Record proper_design (dims : list nat) (d : design) : Prop := {
  proper_settings : forall x, In x (settings d) -> proper_setting dims (poisson d) x;
  proper_chances : forall cs, chances d = Some cs ->
    length cs = length (sample_settings d) /\ Forall (fun c : Q => 0 <= c) cs /\ rsum cs Q2R = 1 }.

Definition proper_counts (counts : list (list Z)) : Prop := Forall (Forall (Z.le 0)) counts.

Lemma IZR_shots ns : IZR (shots_of ns) = rsum ns IZR.
Proof.
  unfold shots_of. rewrite <- (Rplus_0_l (rsum _ _)). generalize 0%Z.
  induction ns as [|n ns IH]; intros start; cbn [fold_left rsum]; rewrite ?IH, ?plus_IZR; ring.
Qed.

Lemma shots_pos ns : Forall (Z.le 0) ns -> 0 <= rsum ns IZR.
Proof. rewrite Forall_forall. intros signs. apply rsum_pos. intros. now apply IZR_le, signs. Qed.

Lemma read_chances_ok pooled listed cs : read_chances pooled listed = Ok (Some cs) ->
  pooled = false /\ length cs = length listed /\ Forall (fun c : Q => 0 <= c) cs.
Proof.
  unfold read_chances. destruct pooled, (existsb _ listed); try discriminate. intros H.
  step H as read lengths%traverse_ok%Forall2_length. required H as signs. injection H as ->. repeat split; [easy|].
  revert signs. apply forallb_Forall. intros c sign. compared sign. lra.
Qed.

Lemma check_chances_ok d cs u : check_chances d = Ok u -> chances d = Some cs -> rsum cs Q2R = 1.
Proof.
  unfold check_chances, qtotal. intros H drawn. rewrite drawn in H.
  destruct (declared d) as [| |[] ?]; try discriminate; apply require_ok in H; now compared H.
Qed.

Lemma read_design_ok c problem d counts :
  read_design c problem = Ok (d, counts) -> proper_design (dims_of c) d /\ proper_counts counts.
Proof.
  intros H. do 2 skip H. step H as listed _. step H as xs all. step H as drawn read. do 3 skip H. step H as [] normal.
  required H as signs. do 2 skip H. injection H as <- <-. repeat apply conj; [split|].
  - intros one (j & _ & known)%(traverse_in _ _ _ all). eapply read_setting_ok, known.
  - intros cs given. apply (check_chances_ok _ cs) in normal; [|assumption]. cbn [chances] in given. subst drawn.
    apply read_chances_ok in read as (-> & lengths & positive). repeat split; try assumption.
    unfold sample_settings. cbn [poisson settings]. rewrite map_length, lengths.
    eapply Forall2_length, traverse_ok, all.
  - revert signs. apply forallb_Forall. intros ns. apply forallb_Forall. apply Z.leb_le.
Qed.
