(** Work on a list, one group of alike entries at a time, so that each group can share its steps. *)

From Certsep Require Export Pieces.

(** The entries whose mark is [wanted]. *)
Fixpoint marked {T} (wanted : bool) (marks : list bool) (l : list T) : list T :=
  match marks, l with
  | mark :: marks, t :: l => if Bool.eqb mark wanted then t :: marked wanted marks l else marked wanted marks l
  | _, _ => []
  end.

(** The reverse: each mark says which list the next entry comes from. *)
Fixpoint interleave {T} (marks : list bool) (yes no : list T) : list T :=
  match marks, yes, no with
  | true :: marks, t :: yes, _ => t :: interleave marks yes no
  | false :: marks, _, t :: no => t :: interleave marks yes no
  | _, _, _ => []
  end.

Lemma marked_filter {T} (test : T -> bool) wanted l :
  marked wanted (map test l) l = filter (fun t => Bool.eqb (test t) wanted) l.
Proof. induction l as [|t l IH]; cbn [map marked filter]; now rewrite ?IH. Qed.

Lemma marked_in {T} wanted marks (l : list T) t : In t (marked wanted marks l) -> In t l.
Proof.
  revert l. induction marks as [|mark marks IH]; intros [|first l]; try easy. cbn [marked].
  destruct (Bool.eqb mark wanted); cbn [In]; intuition.
Qed.

Lemma length_marked {T} wanted marks (l : list T) : (length (marked wanted marks l) <= length l)%nat.
Proof.
  revert l. induction marks as [|mark marks IH]; intros [|t l]; cbn [marked length]; try lia.
  specialize (IH l). destruct (Bool.eqb mark wanted); cbn [length]; lia.
Qed.

Lemma interleave_marked {T U} (P : T -> U -> Prop) marks : forall l yes no, length marks = length l ->
  Forall2 P (marked true marks l) yes -> Forall2 P (marked false marks l) no -> Forall2 P l (interleave marks yes no).
Proof.
  induction marks as [|[] marks IH]; intros [|t l] yes no [=]; [constructor|..].
  all: cbn [marked Bool.eqb]; intros first second.
  - inversion_clear first. constructor; auto.
  - inversion_clear second. constructor; auto.
Qed.

Lemma sum_marked {T} (f : T -> C) marks : forall l, length marks = length l ->
  sum l f = (sum (marked true marks l) f + sum (marked false marks l) f)%C.
Proof.
  induction marks as [|[] marks IH]; intros [|t l] lengths; try discriminate; cbn [marked Bool.eqb sum].
  all: rewrite ?(IH l) by (now injection lengths); ring.
Qed.

Lemma pairwise_equal {T} (same : T -> T -> bool) :
  (forall t u, same t u = true -> t = u) -> forall l m, pairwise same l m = true -> l = m.
Proof.
  intros equal. induction l as [|t l IH]; intros [|u m]; try easy. now intros [->%equal ->%IH]%andb_prop.
Qed.

Section Groups.
  Context {T K U : Type}.
  Variables (same : K -> K -> bool) (fingerprint : K -> Z) (key : T -> K).
  Variables (nothing : U) (join : list bool -> U -> U -> U) (together : K -> list T -> U).

  (** Join what [together] makes of the entries with the first key, and what becomes of the others. Those are cut in
      two by their fingerprints, as in quicksort. Any fingerprints are correct, and scattered ones are fast. *)
  Fixpoint groups_within (most : nat) (l : list T) : U :=
    match most, l with
    | S most, first :: rest =>
        let k := key first in
        let marks := map (fun t => same k (key t)) rest in
        let others := marked false marks rest in
        let pivot := fingerprint k in
        let sides := map (fun t => fingerprint (key t) <? pivot)%Z others in
        join (true :: marks) (together k (first :: marked true marks rest))
          (join sides (groups_within most (marked true sides others)) (groups_within most (marked false sides others)))
    | _, _ => nothing
    end.

  Definition by_groups (l : list T) : U := groups_within (length l) l.

  Theorem by_groups_induction (P : list T -> U -> Prop) :
    (forall k k', same k k' = true -> k = k') -> P [] nothing ->
    (forall marks l u v, length marks = length l ->
       P (marked true marks l) u -> P (marked false marks l) v -> P l (join marks u v)) ->
    (forall k l, (forall t, In t l -> key t = k) -> P l (together k l)) ->
    forall l, P l (by_groups l).
  Proof.
    intros equal empty joined alike.
    enough (general : forall most l, (length l <= most)%nat -> P l (groups_within most l)).
    { intros l. now apply general. }
    induction most as [|most IH]; intros [|first rest] short; try easy. cbn [groups_within length] in *.
    apply joined; cbn [marked Bool.eqb length].
    - now rewrite map_length.
    - apply alike. rewrite marked_filter. now intros t [<-|[_ matching%eqb_prop%equal]%filter_In].
    - apply joined; [apply map_length|..]; apply IH; rewrite !length_marked; lia.
  Qed.
End Groups.
