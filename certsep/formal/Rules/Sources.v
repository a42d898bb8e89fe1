(** What every source of a design is like: a list of distributions, of one shape. *)

From Certsep Require Export Effects Runs.

Definition dot (rs xs : list R) : R := rsum (combine rs xs) (fun '(r, x) => r * x).

Lemma own_distributions s epsilon X all own : Forall2 (may_give s epsilon X) all own -> Forall distribution own.
Proof. induction 1 as [|sample xs ? ? (_ & _ & signs & total & _)]; constructor; [split|]; assumption. Qed.

Lemma own_widths s epsilon X all own :
  Forall2 (may_give s epsilon X) all own -> map (@length _) own = map (@length _) all.
Proof. induction 1 as [|sample xs ? ? (_ & lengths & _)]; cbn [map]; congruence. Qed.

Lemma chances_length s d cs : proper_design (dimensions s) d -> chances d = Some cs -> length cs = length (samples s d).
Proof. intros proper given. rewrite samples_by_settings, map_length. now apply (proper_chances _ _ proper). Qed.

Lemma joint_total (cs : list Q) own : Forall distribution own -> length cs = length own ->
  rsum (flat_map (fun '(c, xs) => map (Rmult (Q2R c)) xs) (combine cs own)) id = rsum cs Q2R.
Proof.
  intros each. revert cs. induction each as [|xs own [_ total] _ IH]; intros [|c cs]; try easy. intros [= lengths].
  cbn [combine flat_map rsum]. rewrite rsum_app, IH, rsum_map by assumption.
  f_equal. transitivity (c * rsum xs id); [now rewrite rsum_mul_l|rewrite total; ring].
Qed.

Theorem source_distributions s d epsilon states q :
  proper_design (dimensions s) d -> source s d epsilon states q -> Forall distribution q.
Proof.
  intros proper (X & own & _ & all & ->). pose proof (own_distributions _ _ _ _ _ all) as each. unfold joint.
  destruct (chances d) as [cs|] eqn:given; [|assumption].
  destruct (proper_chances _ _ proper cs given) as (_ & positive & total). repeat constructor.
  - rewrite Forall_forall in *. intros ? ([c xs] & listed & (x & <- & inside)%in_map_iff)%in_flat_map.
    destruct (each xs (in_combine_r _ _ _ _ listed)) as [signs _]. rewrite Forall_forall in signs.
    apply Rmult_le_pos; eauto using in_combine_l.
  - rewrite joint_total; try assumption. now rewrite (chances_length s d), (Forall2_length _ _ _ all).
Qed.

Theorem source_widths s d epsilon states q other :
  source s d epsilon states q -> source s d epsilon states other -> map (@length _) q = map (@length _) other.
Proof.
  intros (X & own & _ & first%own_widths & ->) (Y & own' & _ & second%own_widths & ->). rewrite <- second in first.
  unfold joint. destruct (chances d) as [cs|]; [|assumption]. cbn [map]. f_equal. clear second. revert own own' first.
  induction cs as [|c cs IH]; intros [|xs own] [|xs' own'] [=]; try reflexivity.
  cbn [combine flat_map]. rewrite !app_length, !map_length. auto.
Qed.

(** The mean weight of a joint distribution, setting by setting. *)
Lemma joint_mean (cs : list Q) : forall weights own, map (@length _) weights = map (@length _) own ->
  dot (concat weights) (flat_map (fun '(c, xs) => map (Rmult (Q2R c)) xs) (combine cs own)) =
  rsum (combine cs (combine weights own)) (fun '(c, (rs, xs)) => Q2R c * dot rs xs).
Proof.
  unfold dot. induction cs as [|c cs IH]; [intros; cbn [combine flat_map]; now rewrite combine_nil|].
  intros [|rs weights] [|xs own]; try easy. intros [= first later].
  cbn [concat combine flat_map rsum]. rewrite <- IH by assumption. clear - first. revert xs first.
  induction rs as [|r rs rest]; intros [|x xs] lengths; try discriminate; cbn [app map combine rsum].
  all: try rewrite rest by (now injection lengths); ring.
Qed.
