(** The probability that the question `counts` rests on: Lemmas 17, 18, 19, 31 and 32. *)

From Certsep Require Export Evidence FittedWeights FixedWeights RandomSettings Imprecision.
