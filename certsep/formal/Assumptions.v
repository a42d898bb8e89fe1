(** `make audit` compares what this prints with assumptions.txt. *)

From Certsep Require Import Soundness.

Check checker_sound : sound accepted.
Print Assumptions checker_sound.
