(** `make audit` compiles this, and compares what it prints with assumptions.txt. It says that the theorem is
    about the three functions that [Extract.v] translates. Nothing is imported, so each name has its module. *)

From Certsep Require Spec Json Result Soundness.

Check Soundness.checker_sound : Spec.sound (fun claimed =>
  exists bytes, Soundness.conclude (List.fold_left Json.feed bytes Json.start) = Result.Ok claimed).
Print Assumptions Soundness.checker_sound.
