(** The effects of a design: their mean values in a state, and their weighted sums. *)

From Certsep Require Export Designs.
From Certsep Require Import SharedProducts.

(** tr(EX) for the effect E of each outcome, by sample. *)
Definition effect_means (dims : list nat) (d : design) (X : xmatrix) : list (list Q) :=
  let means := all_product_means dims (map measurements (settings d)) X in
  let by_setting := map (fun '(x, found) => map (Qmult (time x)) found) (combine (settings d) means) in
  if poisson d then [concat by_setting] else by_setting.

(** With a coefficient for each outcome, by sample. *)
Definition sum_of_effects (dims : list nat) (d : design) (coefficients : list (list Q)) : sparse :=
  all_product_sums dims (flat_map (fun '(xs, of_sample) =>
    map (fun '(x, of_setting) => (measurements x, map (Qmult (time x)) of_setting))
        (pieces (fun x => outcomes (measurements x)) xs of_sample)) (combine (sample_settings d) coefficients)).

Definition reals (by_sample : list (list Q)) : list (list R) := map (map Q2R) by_sample.

Section Effects.
  Variables (s : system) (d : design).
  Notation dims := (dimensions s).
  Hypothesis proper : proper_design dims d.

  Lemma samples_by_settings : samples s d = map (flat_map (effects s)) (sample_settings d).
  Proof.
    unfold samples, sample_settings. destruct (poisson d); [reflexivity|].
    rewrite map_map. apply map_ext. intros x. symmetry. apply app_nil_r.
  Qed.

  Lemma widths_correct : widths d = map (@length _) (samples s d).
  Proof.
    unfold widths. rewrite samples_by_settings, map_map. apply map_ext. intros xs.
    induction xs as [|x xs IH]; [reflexivity|]. cbn [flat_map map]. rewrite app_length, <- IH.
    unfold effects. now rewrite map_length, length_outcomes.
  Qed.

  Lemma sample_shaped xs x : In xs (sample_settings d) -> In x xs -> shaped dims (measurements x).
  Proof.
    intros listed inside. apply proper. unfold sample_settings in listed. destruct (poisson d).
    - now destruct listed as [<-|[]].
    - apply in_map_iff in listed as (y & <- & listed). now destruct inside as [<-|[]].
  Qed.

  Lemma mean_effect (t : R) A X : mean dims (fun i j => t * A i j)%C X = t * mean dims A X.
  Proof. now rewrite mean_sym, mean_scale, mean_sym. Qed.

  Theorem effect_means_correct X :
    reals (effect_means dims d X) = map (map (fun E => mean dims E (values X))) (samples s d).
  Proof.
    unfold reals, effect_means, samples. set (by_setting := map _ (combine _ _)).
    assert (each : map (map Q2R) by_setting =
                   map (map (fun E => mean dims E (values X))) (map (effects s) (settings d))).
    { assert (shapes : Forall (shaped dims) (map measurements (settings d))) by apply Forall_map, Forall_forall, proper.
      apply (all_product_means_correct _ _ X) in shapes as correct. subst by_setting. revert correct.
      generalize (all_product_means dims (map measurements (settings d)) X) as means. clear shapes.
      induction (settings d) as [|x xs IH]; intros means correct; inversion_clear correct as [|? ? ? ? first later].
      { reflexivity. }
      cbn [combine map]. f_equal; [|now apply IH]. unfold effects.
      rewrite !map_map, (map_ext _ _ (Q2R_mult (time x))), <- (map_map Q2R (Rmult (time x))), first, map_map.
      apply map_ext. intros picked. now rewrite mean_effect. }
    destruct (poisson d); [|assumption]. cbn [map]. now rewrite flat_map_concat_map, !concat_map, each.
  Qed.

  Theorem mean_sum_of_effects coefficients X :
    mean dims (sparse_values (sum_of_effects dims d coefficients)) X =
    rsum (combine (samples s d) coefficients) (fun '(sample, ks) =>
      rsum (combine sample ks) (fun '(E, k) => Q2R k * mean dims E X)).
  Proof.
    unfold sum_of_effects. rewrite mean_all_product_sums.
    2: { intros ? ([xs ks] & listed%in_combine_l & ([x piece] & <- & inside%pieces_owner)%in_map_iff)%in_flat_map.
         now apply (sample_shaped xs). }
    rewrite rsum_flat_map, samples_by_settings, combine_map_l, rsum_map.
    apply rsum_ext. intros [xs ks] listed%in_combine_l.
    rewrite (combine_flat_map _ (fun x => outcomes (measurements x))).
    2: { intros x. unfold effects. rewrite map_length. apply length_outcomes. }
    rewrite rsum_map, rsum_flat_map. apply rsum_ext. intros [x piece] shape%pieces_owner%(sample_shaped _ _ listed).
    unfold effects. rewrite mean_product_sum, combine_map_r, combine_map_l, !rsum_map by assumption.
    apply rsum_ext. intros [picked k] _. rewrite mean_effect, Q2R_mult. ring.
  Qed.

  (** Every sample has one rate: 1 if the effects sum to I, and otherwise there is only one sample. *)
  Theorem common_rate X : trace dims X = 1 ->
    exists rate, forall sample, In sample (samples s d) -> rsum sample (fun E => mean dims E X) = rate.
  Proof.
    intros normal. unfold samples. destruct (poisson d) eqn:statistics.
    - eexists. now intros sample [<-|[]].
    - exists 1. intros sample (x & <- & [_ multinomial]%(proper_settings _ _ proper))%in_map_iff.
      destruct (multinomial statistics) as [unit_time whole]. unfold effects. rewrite rsum_map.
      erewrite rsum_ext by (intros; apply mean_effect).
      rewrite <- rsum_mul_l, complete_products, normal, unit_time, Q2R_1 by assumption. apply Rmult_1_l.
  Qed.
End Effects.
