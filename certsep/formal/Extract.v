(** Translate the checker into OCaml. Coq's own libraries map integers to Zarith's, and strings to OCaml's.
    The lines below add five more operations of Zarith. Each is trusted to equal its definition in Coq. *)

From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlZBigInt ExtrOcamlNativeString.
From Coq Require Import ZArith.
From Certsep Require Json Result Soundness Show.

Extract Constant Z.leb => "Big_int_Z.le_big_int".
Extract Constant Z.ltb => "Big_int_Z.lt_big_int".
Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".
Extract Constant Z.sqrt => "Big_int_Z.(fun n -> if sign_big_int n < 0 then zero_big_int else sqrt_big_int n)".
Extract Constant Z.pow_pos => "Big_int_Z.power_big_int_positive_big_int".

Extraction Inline Result.bind.
Extraction "kernel.ml" Json.start Json.feed Soundness.conclude Show.show.
