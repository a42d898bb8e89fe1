(** The effects of a design: their mean values in a state, and their weighted sums. *)

From Certsep Require Export Designs.

(** The settings of each sample. *)
Definition sample_settings (d : design) : list (list setting) :=
  if poisson d then [settings d] else map (fun x => [x]) (settings d).

(** tr(EX) for the effect E of each outcome, by sample. *)
Definition effect_means (dims : list nat) (d : design) (X : xmatrix) : list (list Q) :=
  map (flat_map (fun x => map (Qmult (time x)) (product_means dims (measurements x) X))) (sample_settings d).

(** With a coefficient for each outcome, by sample. *)
Definition sum_of_effects (dims : list nat) (d : design) (coefficients : list (list Q)) : sparse :=
  sparse_sum (combine (sample_settings d) coefficients) (fun '(xs, of_sample) =>
    sparse_sum (pieces (fun x => outcomes (measurements x)) xs of_sample) (fun '(x, of_setting) =>
      product_sum dims (measurements x) (map (Qmult (time x)) of_setting))).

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
    unfold reals, effect_means. rewrite samples_by_settings, !map_map. apply map_ext_in. intros xs listed.
    rewrite !map_flat_map, !flat_map_concat_map. f_equal. apply map_ext_in. intros x shape%(sample_shaped _ _ listed).
    unfold effects. rewrite !map_map, (map_ext _ _ (Q2R_mult (time x))), <- (map_map Q2R (Rmult (time x))).
    rewrite product_means_correct, map_map by assumption. apply map_ext. intros picked. now rewrite mean_effect.
  Qed.

  Theorem mean_sum_of_effects coefficients X :
    mean dims (sparse_values (sum_of_effects dims d coefficients)) X =
    rsum (combine (samples s d) coefficients) (fun '(sample, ks) =>
      rsum (combine sample ks) (fun '(E, k) => Q2R k * mean dims E X)).
  Proof.
    unfold sum_of_effects. rewrite mean_sparse_sum, samples_by_settings, combine_map_l, rsum_map.
    apply rsum_ext. intros [xs ks] listed%in_combine_l.
    rewrite (combine_flat_map _ (fun x => outcomes (measurements x))).
    2: { intros x. unfold effects. rewrite map_length. apply length_outcomes. }
    rewrite mean_sparse_sum, rsum_flat_map. apply rsum_ext.
    intros [x piece] shape%pieces_owner%(sample_shaped _ _ listed).
    unfold effects. rewrite mean_product_sum, combine_map_r, combine_map_l, !rsum_map by assumption.
    apply rsum_ext. intros [picked k] _. rewrite mean_effect, Q2R_mult. ring.
  Qed.

  (** Every sample has one rate: 1 if the effects sum to I, and otherwise there is only one sample. *)
  Theorem common_rate X : trace dims X = 1 ->
    exists rate, forall sample, In sample (samples s d) -> rsum sample (fun E => mean dims E X) = rate.
  Proof.
    intros normal. unfold samples. destruct (poisson d) eqn:statistics.
    - eexists. now intros sample [<-|[]].
    - exists 1. intros sample (x & <- & [_ multinomial]%proper)%in_map_iff.
      destruct (multinomial statistics) as [unit_time whole]. unfold effects. rewrite rsum_map.
      erewrite rsum_ext by (intros; apply mean_effect).
      rewrite <- rsum_mul_l, complete_products, normal, unit_time, Q2R_1 by assumption. apply Rmult_1_l.
  Qed.
End Effects.
