(** The probability that the question `counts` rests on: Lemmas 17, 18 and 19. *)

From Certsep Require Export Evidence FittedWeights FixedWeights.
