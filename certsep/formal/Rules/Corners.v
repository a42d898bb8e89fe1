(** Lemma 26: a cell lies near its corners. *)

From Certsep Require Export Families Interpolation.

Definition middle_of (e : enclosure) : Q := reduced (qadd (least e) (greatest e) * (1 # 2)).
Definition width_of (e : enclosure) : Q := qadd (greatest e) (- least e).
Definition half_width (e : enclosure) : Q := width_of e * (1 # 2).

(** ** Corners *)

(** X_c, with each formula at the middle of its enclosure, and its error e_c. *)
Definition corner_at (dims : list nat) (p : prepared) (point : list Q) : result (xmatrix * Q) :=
  '(enclosures, _) <- enclose_family p (map (fun t => (t, t)) point) (map (fun _ => 0%Q) point) ;;
  let middles := map middle_of enclosures in
  d <- common_denominator
    (map (fun '(piece, q) => Qden (reduced (q * (1 # shape_denominator (snd piece))))) (combine (pieces p) middles))
    "a corner" ;;
  Ok (exact_combination dims (d * shapes_denominator p) (pieces p) middles,
      total_error (pieces p) (map half_width enclosures)).

(** ** How far each formula strays from the average of its corners *)

(** (h^2 / 8) sup |f''|, for one side of the cell. *)
Definition sag (side : Q * Q) : enclosure -> option Q :=
  let h := (snd side - fst side)%Q in
  let factor := reduced (h * h * (1 # 8)) in fun e => option_map (Qmult factor) (bend e).

Definition both_sags (first second : option Q) : option Q :=
  match first, second with Some a, Some b => Some (qadd a b) | _, _ => None end.

Definition stray (e : enclosure) (smooth : option Q) : Q :=
  match smooth with Some bound => qmin bound (width_of e) | None => width_of e end.

Definition is_flat (e : enclosure) : bool := match bend e with Some B => qeq B 0 | None => false end.

Definition first_axis (box : region) : list Q := match box with [_] => [1%Q] | _ => [1; 0]%Q end.

(** One bound s for each piece. [first] holds their enclosures along the first axis. *)
Definition strays (p : prepared) (is_triangle : bool) (box : region) (first : list enclosure) : result (list Q) :=
  match is_triangle, box with
  | false, [side] => let along := sag side in Ok (map (fun e => stray e (along e)) first)
  | false, [side; side'] =>
      '(second, _) <- enclose_family p box [0; 1]%Q ;;
      let along := sag side in
      let along' := sag side' in
      Ok (map (fun '(e, e') => stray e (both_sags (along e) (along' e'))) (combine first second))
  | true, [_; _] =>
      '(second, _) <- enclose_family p box [0; 1]%Q ;;
      '(third, _) <- enclose_family p box [1; -1]%Q ;;
      require (forallb is_flat first && forallb is_flat second && forallb is_flat third)
        "a triangle's family must be affine" ;;
      Ok (map (fun _ => 0%Q) first)
  | _, _ => Refused "a family has one parameter or two"
  end.

(** ** A cell *)

Record survey := {
  corner_matrices : list xmatrix;
  cell_error : Q;         (* e *)
  built_positive : bool   (* whether X is positive semidefinite by its form *) }.

Definition survey_cell (dims : list nat) (f : family) (p : prepared) (box : region) : result survey :=
  '(first, of_weights) <- enclose_family p box (first_axis box) ;;
  bounds <- strays p (triangle f) box first ;;
  corners <- traverse (corners_of (triangle f) box) (corner_at dims p) ;;
  Ok {| corner_matrices := map fst corners;
        cell_error := reduced (qadd (total_error (pieces p) bounds) (fold_right qmax 0%Q (map snd corners)));
        built_positive := of_kets f && forallb (fun e => qle 0 (least e)) of_weights |}.

(** ** One formula *)

Section Formula.
  Variables (box : region) (g : formula).
  Notation at_point := (fun x => evaluate x g).

  Lemma bend_sound direction e B :
    encloses box direction g e -> bend e = Some B -> bends_within box direction at_point B.
  Proof. intros [_ bent] known x h t. now apply bent. Qed.

  Lemma sag_sound direction e (a b bound : Q) : encloses box direction g e -> sag (a, b) e = Some bound ->
    exists B, bends_within box direction at_point B /\ Q2R bound = (b - a) ^ 2 / 8 * B.
  Proof.
    intros enclosed. unfold sag. destruct (bend e) as [B|] eqn:known; [|discriminate]. intros [= <-].
    exists B. split; [now apply (bend_sound _ e)|]. autorewrite with exact. rewrite Q2R_make. cbn [fst snd]. field.
  Qed.

  (** A function is also within the width of its range of any average of its values. *)
  Lemma stray_sound is_triangle direction e smooth x w : encloses box direction g e ->
    in_box box x -> among (is_corner is_triangle box) w ->
    (forall bound : Q, smooth = Some bound -> Rabs (average w at_point - evaluate x g) <= bound) ->
    Rabs (average w at_point - evaluate x g) <= stray e smooth.
  Proof.
    intros [valued _] [_ here]%valued corners near.
    assert (by_width : Rabs (average w at_point - evaluate x g) <= width_of e).
    { apply (average_between _ _ at_point (least e) (greatest e)) in corners; [|now intros y [[_ range]%valued _]].
      unfold width_of. autorewrite with exact. apply Rabs_le. lra. }
    destruct smooth as [bound|]; [|assumption]. cbn [stray]. rewrite Q2R_qmin. apply Rmin_glb; auto.
  Qed.
End Formula.

Lemma all_flat box direction (parts : list piece) enclosures piece :
  Forall2 (fun piece => encloses box direction (fst piece)) parts enclosures -> forallb is_flat enclosures = true ->
  In piece parts -> bends_within box direction (fun x => evaluate x (fst piece)) 0.
Proof.
  rewrite forallb_forall. intros each all (e & flat%all & enclosed)%(Forall2_partner _ _ _ _ each).
  unfold is_flat in flat. destruct (bend e) as [B|] eqn:known; [|discriminate].
  compared flat. rewrite <- flat. now apply (bend_sound _ _ _ e).
Qed.

(** ** The family *)

Section Soundness.
  Variables (s : system) (f : family) (p : prepared).
  Hypotheses (valid : true_family s f) (ready : prepare s f = Ok p).
  Notation dims := (dimensions s).

  Lemma prepared_true : true_pieces dims (pieces p).
  Proof. rewrite (prepare_ok _ _ _ ready). now apply pieces_true. Qed.

  Lemma corner_sound point X (error : Q) : length point = length (ranges f) -> corner_at dims p point = Ok (X, error) ->
    distance dims (values X) (combination dims (pieces p) (evaluate (map Q2R point))) <= error.
  Proof.
    intros counted H. step H as [enclosures of_weights] enclosed. skip H. injection H as <- <-.
    apply (enclose_family_sound s f) in enclosed as [each _]; [|now rewrite ?map_length..].
    assert (inside : in_box (map (fun t => (t, t)) point) (map Q2R point)).
    { clear. induction point; constructor; [lra|assumption]. }
    apply exact_combination_near; [apply prepared_true|]. rewrite <- (map_id enclosures).
    apply (Forall2_mapped _ _ _ _ _ each). intros piece e _ [valued _]. destruct (valued _ inside) as [_ range].
    unfold middle_of, half_width, width_of. autorewrite with exact. rewrite Q2R_make. apply Rabs_le. lra.
  Qed.

  Lemma corner_hermitian point X error : corner_at dims p point = Ok (X, error) -> hermitian dims (values X).
  Proof.
    intros H. step H as [enclosures of_weights] _. skip H. injection H as <- _.
    apply exact_combination_hermitian, prepared_true.
  Qed.

  Lemma strays_sound is_triangle box first bounds x : length box = length (ranges f) ->
    Forall2 (fun piece => encloses box (first_axis box) (fst piece)) (pieces p) first ->
    strays p is_triangle box first = Ok bounds -> in_box box x -> (is_triangle = true -> rsum x id <= 1) ->
    exists w, among (is_corner is_triangle box) w /\
      Forall2 (fun piece (bound : Q) =>
        Rabs (average w (fun y => evaluate y (fst piece)) - evaluate x (fst piece)) <= bound) (pieces p) bounds.
  Proof.
    intros counted along_first H inside below.
    destruct is_triangle, box as [|[u u'] [|[v v'] [|]]]; try discriminate; cbn [strays first_axis] in H, along_first.
    - (* A triangle *)
      step H as [second ?] [along_second _]%(enclose_family_sound s f _ _ [0; 1]%Q _ _ ready counted eq_refl).
      step H as [third ?] [along_third _]%(enclose_family_sound s f _ _ [1; -1]%Q _ _ ready counted eq_refl).
      required H as [[first_flat second_flat]%andb_prop third_flat]%andb_prop. injection H as <-.
      destruct (triangle_weighting _ _ _ _ x inside (below eq_refl)) as (w & corners & affine).
      exists w. split; [assumption|]. apply (Forall2_mapped _ _ _ _ _ along_first). intros piece _ listed _.
      rewrite <- affine, Q2R_0; [apply Rabs_le; lra|]. intros d [<-|[<-|[<-|[]]]]; eapply all_flat; eassumption.
    - (* One parameter *)
      injection H as <-. destruct (line_weighting _ _ x inside) as (w & corners & near).
      exists w. split; [assumption|]. apply (Forall2_mapped _ _ _ _ _ along_first). intros piece e _ enclosed.
      apply (stray_sound _ _ _ _ _ _ _ _ enclosed inside corners).
      intros bound (B & bent & ->)%(sag_sound _ _ _ _ _ _ _ enclosed). rewrite Rabs_minus_sym. exact (near _ _ bent).
    - (* Two parameters, in a box *)
      step H as [second ?] [along_second _]%(enclose_family_sound s f _ _ [0; 1]%Q _ _ ready counted eq_refl).
      injection H as <-. destruct (box_weighting _ _ _ _ x inside) as (w & corners & near).
      exists w. split; [assumption|].
      apply (Forall2_mapped _ _ _ _ _ (Forall2_zipped _ _ _ _ _ along_first along_second)).
      intros piece [e e'] _ [enclosed enclosed']. apply (stray_sound _ _ _ _ _ _ _ _ enclosed inside corners).
      destruct (sag _ e) eqn:across, (sag _ e') eqn:up; try discriminate. intros bound [= <-]. rewrite Q2R_qadd.
      apply (sag_sound _ _ _ _ _ _ _ enclosed) in across as (B & bent & ->).
      apply (sag_sound _ _ _ _ _ _ _ enclosed') in up as (B' & bent' & ->).
      rewrite Rabs_minus_sym. exact (near _ _ _ bent bent').
  Qed.

  Lemma average_ball K r points w : convex K -> among points w ->
    (forall y, points y -> ball_inside dims K (combination dims (pieces p) (evaluate y)) r) ->
    ball_inside dims K (combination dims (pieces p) (fun g => average w (fun y => evaluate y g))) r.
  Proof.
    intros closed listed at_points. induction w as [y|t first IH second IH']; [now apply at_points|].
    destruct listed as (share & first_in & second_in). cbn [average]. rewrite combination_blend.
    apply ball_between; auto using combination_hermitian, prepared_true.
  Qed.

  Lemma below_largest (errors : list Q) :
    0 <= fold_right qmax 0%Q errors /\ forall e : Q, In e errors -> e <= fold_right qmax 0%Q errors.
  Proof.
    induction errors as [|first errors [pos later]]; cbn [fold_right]; [rewrite Q2R_0; split; [lra|easy]|].
    rewrite Q2R_qmax, Rmax_Rle. split; [now right|]. intros e [<-|listed]; [apply Rmax_l|apply Rmax_Rle; auto].
  Qed.

  (** X is within e of an average of the corners. So a convex set that holds a ball about each corner holds
      one about X, whose radius is less by e. *)
  Definition near_corners (surveyed : survey) (X : matrix) : Prop :=
    0 <= cell_error surveyed /\
    forall K r, convex K ->
      (forall corner, In corner (corner_matrices surveyed) -> ball_inside dims K (values corner) r) ->
      ball_inside dims K X (r - cell_error surveyed).

  Lemma survey_hermitian box surveyed : survey_cell dims f p box = Ok surveyed ->
    forall corner, In corner (corner_matrices surveyed) -> hermitian dims (values corner).
  Proof.
    intros H. step H as [first of_weights] _. skip H. step H as corners computed. injection H as <-.
    intros corner ([X error] & <- & (point & _ & found)%(traverse_in _ _ _ computed))%in_map_iff.
    exact (corner_hermitian _ _ _ found).
  Qed.

  Theorem survey_sound box surveyed x : length box = length (ranges f) -> survey_cell dims f p box = Ok surveyed ->
    in_box box x -> (triangle f = true -> rsum x id <= 1) ->
    Forall (defined x) (written_formulas f) /\ near_corners surveyed (family_matrix s f x) /\
    (built_positive surveyed = true -> of_kets f = true /\ Forall (fun w => 0 <= evaluate x w) (family_weights f)).
  Proof.
    intros counted H inside below. step H as [first of_weights] enclosed. step H as bounds strayed.
    step H as corners computed%traverse_ok. injection H as <-.
    assert (axis_counted : length (first_axis box) = length box).
    { destruct (triangle f), box as [|? [|? [|]]]; (discriminate || reflexivity). }
    apply (enclose_family_sound s f) in enclosed as (along_first & signs & all_defined); try assumption.
    split; [auto|split].
    - destruct (strays_sound _ _ _ _ x counted along_first strayed inside below) as (w & at_corners & near).
      set (averaged g := average w (fun y => evaluate y g)).
      apply (combinations_near dims _ _ averaged (evaluate x) prepared_true) in near.
      unfold near_corners, family_matrix. cbn [cell_error corner_matrices].
      rewrite Q2R_reduced, Q2R_qadd, <- (prepare_ok _ _ _ ready).
      destruct (below_largest (map snd corners)) as [pos largest].
      split; [apply (Rle_trans _ _ _ (distance_pos _ _ _)) in near; lra|]. intros K r closed balls.
      eapply ball_moves; [apply (average_ball K (r - fold_right qmax 0%Q (map snd corners)) _ w closed at_corners)|].
      2: fold averaged; lra.
      intros y [sized%Forall2_length (point & <- & listed)%in_map_iff]. rewrite map_length, counted in sized.
      destruct (Forall2_partner _ _ _ _ computed listed) as ([X error] & known & close%(corner_sound _ _ _ sized)).
      apply (ball_moves _ _ (values X) r); [exact (balls _ (in_map fst _ _ known))|].
      specialize (largest error (in_map snd _ _ known)). lra.
    - cbn [built_positive]. rewrite andb_true_iff, forallb_forall, Forall_forall. intros [kets above].
      split; [assumption|].
      intros weight (e & sign%above & [valued _])%(Forall2_partner _ _ _ _ signs). compared sign.
      destruct (valued x inside). lra.
  Qed.
End Soundness.
