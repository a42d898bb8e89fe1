(** Sparse sums: lists of coefficients, in the order of their integer keys.

    Adding two of them keeps the value of the sum, in whatever order they are. The order serves only to bring
    equal keys together, so nothing is proved about it. *)

From Certsep Require Export Numbers.

Section Sparse.
  Context {V : Type}.
  Variable add : V -> V -> V.
  Notation sparse := (list (Z * V)).

  Fixpoint merge (p : sparse) : sparse -> sparse :=
    match p with
    | [] => fun q => q
    | ((a, x) as first) :: p' =>
        fix into q :=
          match q with
          | [] => p
          | ((b, y) as second) :: q' =>
              if (a <? b)%Z then first :: merge p' q
              else if (a =? b)%Z then (a, add x y) :: merge p' q'
              else second :: into q'
          end
    end.

  (** Partial sums carry as the digits of a binary counter do, so that those merged are alike in length. *)
  Fixpoint carry (p : sparse) (partial : list sparse) : list sparse :=
    match partial with
    | [] => [p]
    | [] :: higher => p :: higher
    | q :: higher => [] :: carry (merge q p) higher
    end.

  Definition collected {T} (l : list T) (f : T -> sparse) : sparse :=
    fold_left merge (fold_left (fun partial t => carry (f t) partial) l []) [].

  (** What a coefficient is worth, at its key. *)
  Variable worth : Z -> V -> R.
  Hypothesis additive : forall a x y, worth a (add x y) = worth a x + worth a y.

  Definition summed (p : sparse) : R := rsum p (fun '(a, x) => worth a x).

  Lemma summed_merge p : forall q, summed (merge p q) = summed p + summed q.
  Proof.
    unfold summed. induction p as [|[a x] p IH]; intros q; [simpl; ring|].
    induction q as [|[b y] q IHq]; [simpl; ring|]. cbn [merge] in *.
    destruct (a <? b)%Z; [|destruct (Z.eqb_spec a b) as [<-|_]]; cbn [rsum].
    - rewrite IH. cbn [rsum]. ring.
    - rewrite IH, additive. ring.
    - rewrite IHq. cbn [rsum]. ring.
  Qed.

  Lemma summed_carry partial : forall p, rsum (carry p partial) summed = summed p + rsum partial summed.
  Proof.
    induction partial as [|[|first q] higher IH]; intros p; cbn [carry rsum]; rewrite ?IH, ?summed_merge;
      change (summed []) with 0; ring.
  Qed.

  Theorem summed_collected {T} (l : list T) f : summed (collected l f) = rsum l (fun t => summed (f t)).
  Proof.
    assert (merging : forall partial p, summed (fold_left merge partial p) = summed p + rsum partial summed).
    { induction partial as [|q higher IH]; intros p; cbn [fold_left rsum]; rewrite ?IH, ?summed_merge; ring. }
    assert (carrying : forall partial, rsum (fold_left (fun partial t => carry (f t) partial) l partial) summed
                                       = rsum partial summed + rsum l (fun t => summed (f t))).
    { induction l as [|t l IH]; intros partial; cbn [fold_left rsum]; rewrite ?IH, ?summed_carry; ring. }
    unfold collected. rewrite merging, carrying. change (summed []) with 0. cbn [rsum]. ring.
  Qed.
End Sparse.
