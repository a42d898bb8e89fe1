(** Lemma 32: the largest imprecision. A source that is within some imprecision is within any larger one.

    That is all there is to prove. The imprecision is no part of a design, so no weight or cost can depend on it. *)

From Certsep Require Export Sums.

Lemma may_give_wider s epsilon wider X sample xs :
  epsilon <= wider -> may_give s epsilon X sample xs -> may_give s wider X sample xs.
Proof. intros larger (rate_pos & lengths & signs & total & near). repeat split; (assumption || lra). Qed.

Theorem source_wider s d epsilon wider states q :
  epsilon <= wider -> source s d epsilon states q -> source s d wider states q.
Proof.
  intros larger (X & own & inside & all & ->). exists X, own. repeat split; [assumption|].
  induction all; constructor; eauto using may_give_wider.
Qed.
