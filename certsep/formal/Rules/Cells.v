(** Lemma 27: the kinds of cell. *)

From Certsep Require Export Corners Physical Semidefinite.

Definition max_cells : Z := 65536.

(** ** What the cells refer to *)

(** A Hermitian W, with its squared norm. *)
Definition detector : Type := xmatrix * Q.
Definition detector_of (dims : list nat) (W : xmatrix) : detector := (W, reduced (squared_norm dims W)).

(** tr(W X) < -reach |W| *)
Definition detects (dims : list nat) (d : detector) (reach : Q) (X : xmatrix) : bool :=
  let m := xmean dims (fst d) X in qlt m 0 && qlt (reach * reach * snd d) (m * m).

Definition read_detector (c : context) (j : json) : result detector :=
  fields j "a witness" ["operator"; "bound"; "proofs"] [] ;;
  '(_, A) <- read_hermitian (field j "operator") "a witness" (dims_of c) ;;
  b <- proved_bound c A j ;;
  Ok (detector_of (dims_of c) (tabulated (dims_of c) (xgap b A))).

Record stock := { detectors : list detector; stocked_mixtures : list mixture }.

(** Every witness and mixture must be valid, whether or not a cell uses it. *)
Definition read_stock (c : context) (proof : json) : result stock :=
  listed <- items_between (field proof "witnesses") "witnesses" 0 max_cells ;;
  witnesses <- traverse listed (read_detector c) ;;
  listed <- items_between (field proof "mixtures") "mixtures" 0 (5 * max_cells) ;;
  mixtures <- traverse listed (read_mixture c) ;;
  Ok {| detectors := witnesses; stocked_mixtures := mixtures |}.

Definition pick {T} (j : json) (what : string) (options : list T) : result T :=
  n <- json_integer j what 0 (5 * max_cells) ;;
  match nth_error options (Z.to_nat n) with Some t => Ok t | None => Refused (what +++ " is out of range") end.

(** ** The rules at the corners

    [reach] is the cell's own radius, which the format calls R. *)

Section Rules.
  Variables (c : context) (known : stock) (surveyed : survey) (reach : Q).
  Notation dims := (dims_of c).

  Definition real_trace (X : xmatrix) : Q := reduced (xre (xtrace dims X)).

  Definition at_corners (test : xmatrix -> bool) (reason : string) : result unit :=
    require (forallb test (corner_matrices surveyed)) reason.

  Definition check_radius : result unit :=
    let D := of_nat (size dims) in
    let e := cell_error surveyed in
    each (corner_matrices surveyed) (fun X =>
      let total := real_trace X in
      require (qle (e + radius c * (total + D * e)) reach) "a cell's radius is too small" ;;
      require (qlt (D * reach) total) "a cell's trace is not shown to be positive").

  Definition check_covered (j : json) : result unit :=
    pairs <- one_each j "a cell's mixtures (one a corner)" (corner_matrices surveyed) ;;
    each pairs (fun '(X, chosen) =>
      m <- pick chosen "a cell's mixture" (stocked_mixtures known) ;;
      let inverse := (/ real_trace X)%Q in
      require (covers c m (fun i j => xscale inverse (X i j)) (reduced (reach * inverse)))
        "a mixture does not cover its corner").

  (** The norm of |v><v| is <v|v>, so a vector is tested as a witness is. *)
  Definition check_unphysical (j : json) : result unit :=
    v <- read_vector j "a cell's vector" (size dims) ;;
    at_corners (detects dims (detector_of dims (gram dims [v])) reach) "a corner is not shown to be unphysical".

  Definition check_detected (j : json) : result unit :=
    d <- pick j "a cell's witness" (detectors known) ;;
    at_corners (detects dims d reach) "a witness does not detect a corner".

  Definition check_states : result unit :=
    if built_positive surveyed then Ok tt
    else at_corners (fun X => semidefinite dims (xblend 1 X (- cell_error surveyed) xidentity))
           "a cell is not shown to hold states".

  (** No claim rests on this rule. It only refuses. *)
  Definition check_near_states : result unit :=
    at_corners (fun X => semidefinite dims (xblend 1 X (slack * real_trace X) xidentity))
      "a corner of an inseparable cell is far from any state".

  Definition check_finding (kind : finding) (j : json) : result unit :=
    match kind with
    | Unknown => Ok tt
    | AllSeparable => check_covered (field j "mixtures")
    | AllUnphysical => check_unphysical (field j "vector")
    | AllEntangled => check_detected (field j "witness") ;; check_states
    | AllInseparable => check_detected (field j "witness") ;; check_near_states
    end.
End Rules.

(** ** A cell *)

(** Each kind but `undecided`, with the key that it has besides `radius`. *)
Definition decided_kinds : list (string * string * finding) :=
  [("separable", "mixtures", AllSeparable); ("unphysical", "vector", AllUnphysical);
   ("entangled", "witness", AllEntangled); ("inseparable", "witness", AllInseparable)]%string.

Definition check_cell (c : context) (f : family) (p : prepared) (known : stock) (box : region) (j : json) :
  result cell :=
  match find (fun '(name, _, _) => is (field j "kind") name) decided_kinds with
  | Some (_, key, kind) =>
      fields j "a cell" ["kind"; "radius"; key] [] ;;
      require (qlt 0 (share_of f box)) "a cell outside the triangle must be undecided" ;;
      reach <- non_negative (field j "radius") "a cell's radius" ;;
      surveyed <- survey_cell (dims_of c) f p box ;;
      check_radius c surveyed reach ;;
      check_finding c known surveyed reach kind j ;;
      Ok {| sides := box; found := kind |}
  | None =>
      require (is (field j "kind") "undecided") "a cell has an unknown kind" ;;
      fields j "a cell" ["kind"] [] ;;
      Ok {| sides := box; found := Unknown |}
  end.

Lemma pick_ok {T} j what (options : list T) t : pick j what options = Ok t -> In t options.
Proof.
  intros H. step H as n _. destruct (nth_error _ _) eqn:listed; [injection H as <-|discriminate].
  exact (nth_error_In _ _ listed).
Qed.

Lemma at_corners_ok surveyed test reason u : at_corners surveyed test reason = Ok u ->
  forall X, In X (corner_matrices surveyed) -> test X = true.
Proof. intros all%require_ok. now apply forallb_forall. Qed.

Lemma detects_sound dims W (reach : Q) X :
  hermitian dims (values W) -> detects dims (detector_of dims W) reach X = true ->
  ball_inside dims (fun Y => mean dims (values W) Y < 0) (values X) reach.
Proof.
  intros HW [negative large]%andb_prop. cbn [detector_of fst snd] in *. compared negative. compared large.
  rewrite <- norm_squared in large. apply ball_negative; [assumption|].
  replace (reach * reach * _) with (reach * norm dims (values W) * (reach * norm dims (values W))) in large by ring.
  nra.
Qed.

Section Soundness.
  Variable c : context.
  Hypothesis formed : well_formed c.
  Notation dims := (dims_of c).
  Notation s := (parties c).

  (** W is not negative on any of these states. *)
  Definition guards (states : matrix -> Prop) (W : matrix) : Prop :=
    hermitian dims W /\ forall sigma, states sigma -> 0 <= mean dims W sigma.

  Definition true_stock (known : stock) : Prop :=
    (forall d, In d (detectors known) -> exists W, d = detector_of dims W /\ guards (separable s) (values W)) /\
    (forall m, In m (stocked_mixtures known) -> exists j, read_mixture c j = Ok m).

  Theorem read_stock_sound proof known : read_stock c proof = Ok known -> true_stock known.
  Proof.
    intros H. skip H. step H as witnesses read. skip H. step H as mixtures read'. injection H as <-. split.
    - intros d (j & _ & H)%(traverse_in _ _ _ read). skip H. step H as [t A] [_ HA]%read_hermitian_ok.
      step H as b proved. injection H as <-. eexists. split; [reflexivity|]. autorewrite with exact.
      split; [now apply hermitian_gap|]. intros sigma inside.
      pose proof (proved_bound_sound c A j b formed HA proved sigma inside) as bounded.
      unfold gap. rewrite mean_blend_l, mean_identity. unfold dims_of in *. rewrite (proj1 inside). parts. lra.
    - intros m (j & _ & H)%(traverse_in _ _ _ read'). eauto.
  Qed.

  (** ** At one point of a cell, where the family's matrix is X *)

  Section Point.
    Variables (surveyed : survey) (reach : Q) (X : matrix).
    Hypotheses (reach_pos : 0 <= reach) (HX : hermitian dims X) (near : near_corners s surveyed X).
    Hypothesis wide_enough : check_radius c surveyed reach = Ok tt.
    Notation T := (Re (trace dims X)).
    Notation e := (Q2R (cell_error surveyed)).
    Notation D := (INR (size dims)).

    Lemma corner_trace corner : In corner (corner_matrices surveyed) ->
      e + radius c * (Re (trace dims (values corner)) + D * e) <= reach /\ D * reach < Re (trace dims (values corner)).
    Proof.
      intros H%(each_ok _ _ _ wide_enough). unfold real_trace in H. required H as wide. apply require_ok in H.
      compared wide. compared H. now split.
    Qed.

    Lemma corner_trace_pos corner : In corner (corner_matrices surveyed) -> 0 < Re (trace dims (values corner)).
    Proof. intros [_ large]%corner_trace. pose proof (pos_INR (size dims)). nra. Qed.

    Lemma near_itself K : convex K ->
      (forall corner, In corner (corner_matrices surveyed) -> ball_inside dims K (values corner) e) -> K X.
    Proof. intros closed balls. apply (ball_centre dims K X (e - e)); [now apply near|assumption|lra]. Qed.

    (** The trace of X is within D e of the range of the corners' traces. *)
    Lemma trace_sound : 0 < T /\ radius c * T <= reach - e.
    Proof.
      apply (near_itself _ (convex_traces dims (radius c) (reach - e))). intros corner listed Y _ close.
      destruct (corner_trace _ listed) as [wide large]. apply corner_trace_pos in listed.
      pose proof (radius_pos c formed) as r_pos. pose proof (pos_INR (size dims)) as D_pos. destruct near as [e_pos _].
      assert (moves := Rle_trans _ _ _ (trace_moves dims (values corner) Y) (Rmult_le_compat_l _ _ _ D_pos close)).
      apply Rcomplements.Rabs_le_between in moves.
      assert (0 <= radius c * (Re (trace dims (values corner)) + D * e)) by (apply Rmult_le_pos; nra).
      assert (D * e <= D * reach) by (apply Rmult_le_compat_l; lra).
      split; [lra|]. assert (radius c * Re (trace dims Y) <= radius c * (Re (trace dims (values corner)) + D * e));
        [apply Rmult_le_compat_l|]; lra.
    Qed.

    Variable rho : matrix.
    Hypotheses (Hrho : hermitian dims rho) (normal : trace dims rho = 1) (scaled : agree dims (multiple (/ T) X) rho).

    (** A positive multiple of each matrix near the member lies in every convex set that holds the corners' balls. *)
    Lemma throughout_cell K (property : matrix -> Prop) : convex K ->
      (forall corner, In corner (corner_matrices surveyed) -> ball_inside dims K (values corner) reach) ->
      (forall Y, trace dims Y = 1 -> K (multiple T Y) -> property Y) -> throughout dims rho (radius c) property.
    Proof.
      intros closed balls conclude. destruct trace_sound as [T_pos room].
      apply throughout_ball; auto using radius_pos. intros Y HY Y_normal close. apply conclude; [assumption|].
      apply (proj2 near K reach closed balls); [now apply hermitian_multiple|].
      rewrite <- (multiple_inverse T X T_pos) at 1. eapply Rle_trans; [apply distance_multiple; lra|].
      rewrite distance_norm, (norm_ext _ _ (blend 1 rho (-1) Y)), <- distance_norm; [fold dims; nra|].
      intros i j i_in j_in. unfold blend. now rewrite scaled.
    Qed.

    Lemma covered_sound known j u : true_stock known -> check_covered c known surveyed reach j = Ok u ->
      throughout dims rho (radius c) (separable s).
    Proof.
      intros [_ stocked] H. step H as pairs listed%one_each_ok. destruct trace_sound as [T_pos _].
      apply (throughout_cell _ _ (convex_cone dims (allowed s))).
      - intros corner corner_in. apply (ball_in_cone _ _ _ _ _ (corner_trace_pos _ corner_in)).
        rewrite <- listed in corner_in. apply in_map_iff in corner_in as ([A chosen] & <- & passed%(each_ok _ _ _ H)).
        step passed as m [written read]%pick_ok%stocked. apply require_ok in passed. cbn [fst].
        intros Y HY close. apply (covers_sound c _ _ _ _ formed read passed Y HY).
        unfold real_trace. autorewrite with exact. refine (Rle_trans _ _ _ (Req_le _ _ _) close). f_equal.
        extensionality a. extensionality b. unfold values at 1. now autorewrite with exact.
      - intros Y Y_normal inside. split; [assumption|]. apply (cone_scale _ _ (/ T)) in inside.
        + apply (cone_ext _ _ _ _ inside). intros a b _ _. unfold multiple. complex_ring; lra.
        + now apply Rlt_le, Rinv_0_lt_compat.
    Qed.

    Lemma excluded_sound states W reason u : guards states (values W) ->
      at_corners surveyed (detects dims (detector_of dims W) reach) reason = Ok u ->
      throughout dims rho (radius c) (fun Y => ~ states Y).
    Proof.
      intros [HW above] H. destruct trace_sound as [T_pos _].
      apply (throughout_cell _ _ (convex_negative dims (values W))).
      - intros corner listed. now apply detects_sound, (at_corners_ok _ _ _ _ H).
      - intros Y _ negative inside%above. unfold multiple in negative. rewrite mean_scale in negative. nra.
    Qed.

    Lemma detected_sound known j u : true_stock known -> check_detected c known surveyed reach j = Ok u ->
      throughout dims rho (radius c) (fun Y => ~ separable s Y).
    Proof.
      intros [stocked _] H. step H as d (W & -> & guarding)%pick_ok%stocked. exact (excluded_sound _ _ _ _ guarding H).
    Qed.

    Lemma unphysical_sound j u : check_unphysical c surveyed reach j = Ok u ->
      throughout dims rho (radius c) (fun Y => ~ state dims Y).
    Proof.
      intros H. step H as v _. refine (excluded_sound _ _ _ _ _ H). split; [eapply cone_hermitian, gram_cone|].
      intros sigma (_ & _ & above). rewrite mean_sym. apply (cone_mean _ (fun _ => True)), gram_cone. intros psi _.
      apply above.
    Qed.

    Lemma states_sound u : (forall corner, In corner (corner_matrices surveyed) -> hermitian dims (values corner)) ->
      (built_positive surveyed = true -> positive_semidefinite dims X) -> check_states c surveyed = Ok u ->
      state dims rho.
    Proof.
      intros symmetric built H. destruct trace_sound as [T_pos%Rinv_0_lt_compat _].
      assert (above : positive_semidefinite dims X).
      { unfold check_states in H. destruct (built_positive surveyed); [auto|].
        apply (near_itself _ (convex_semidefinite dims)). intros corner listed. apply ball_semidefinite.
        pose proof (semidefinite_sound dims (xblend 1 corner (- cell_error surveyed) xidentity)) as tested.
        autorewrite with exact in tested. eapply cone_semidefinite, tested, (at_corners_ok _ _ _ _ H _ listed).
        auto using hermitian_blend, hermitian_identity. }
      repeat split; try assumption. intros v. fold (form dims rho v).
      rewrite <- (form_ext _ _ _ v v scaled), multiple_blend, form_blend by reflexivity. specialize (above v). nra.
    Qed.
  End Point.

  Theorem cell_sound f p known box j checked : true_family s f -> prepare s f = Ok p -> true_stock known ->
    length box = length (ranges f) -> check_cell c f p known box j = Ok checked ->
    sides checked = box /\ cell_holds s f (radius c) checked.
  Proof.
    intros valid ready stocked counted H. unfold check_cell in H. destruct (find _ _) as [[[name key] kind]|].
    2: { do 2 skip H. now injection H as <-. }
    step H as [] _. required H as _.
    step H as reach reach_pos%non_negative_ok. step H as surveyed measured. step H as [] wide. step H as [] judged.
    injection H as <-. split; [reflexivity|].
    pose proof (separable_state _ _ (white_separable c formed)) as white_state.
    unfold cell_holds. cbn [found sides].
    destruct kind; [exact I|..]; cbn [check_finding] in judged; intros x inside below.
    all: destruct (survey_sound s f p valid ready _ _ x counted measured inside below) as (all_defined & near & built).
    all: assert (HX : hermitian dims (family_matrix s f x)) by now apply combination_hermitian, pieces_true.
    all: destruct (trace_sound _ _ _ reach_pos HX near wide) as [T_pos _].
    all: destruct (member_exists s white_state f x valid all_defined T_pos)
      as (rho & is_member & Hrho & normal & scaled).
    all: exists rho; split; [assumption|].
    - eapply (covered_sound _ _ _ reach_pos HX); eassumption.
    - step judged as [] detected. split; [|eapply (detected_sound _ _ _ reach_pos HX); eassumption].
      eapply (states_sound _ _ _ reach_pos HX); try eassumption;
        [exact (survey_hermitian s f p valid ready _ _ measured)|].
      intros [kets signs]%built. now apply kets_semidefinite.
    - step judged as [] detected. eapply (detected_sound _ _ _ reach_pos HX); eassumption.
    - eapply (unphysical_sound _ _ _ reach_pos HX); eassumption.
  Qed.
End Soundness.
