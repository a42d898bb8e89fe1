(** The division of integers rounds down. *)

From Certsep Require Export Numbers.

Lemma floor_bounds a b : (0 < b)%Z -> IZR (a / b) <= IZR a / IZR b < IZR (a / b) + 1.
Proof.
  intros b_pos. destruct (Z.mod_pos_bound a b b_pos) as [rest_pos%IZR_le rest_small%IZR_lt].
  pose proof (f_equal IZR (Z.div_mod a b ltac:(lia))) as division. rewrite plus_IZR, mult_IZR in division.
  apply IZR_lt in b_pos. assert (IZR a = IZR b * (IZR a / IZR b)) by (field; lra). split; nra.
Qed.

(** A fraction, in whole units of 1/u. *)
Lemma floor_units (q : Q) u : let n := (Qnum q * u / Zpos (Qden q))%Z in IZR n <= q * IZR u < IZR n + 1.
Proof.
  pose proof (floor_bounds (Qnum q * u) (Zpos (Qden q)) eq_refl) as bounds. rewrite mult_IZR in bounds.
  unfold Q2R. cbv zeta. lra.
Qed.
