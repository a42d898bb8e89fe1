(** `make audit` compares what this prints with assumptions.txt. Nothing is imported, so each name has its module. *)

From Certsep Require Spec Soundness.

Check Soundness.checker_sound : Spec.sound Soundness.accepted.
Print Assumptions Soundness.checker_sound.
