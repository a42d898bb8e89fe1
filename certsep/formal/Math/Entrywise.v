(** Two lists that are related entry by entry. *)

From Certsep Require Export Sums.

Section Entrywise.
  Context {T U V : Type}.
  Implicit Type P : T -> U -> Prop.

  Lemma Forall2_partner P l m t : Forall2 P l m -> In t l -> exists u, In u m /\ P t u.
  Proof.
    induction 1 as [|first u l m related _ IH]; [easy|]. intros [<-|(v & listed & later)%IH]; eauto with datatypes.
  Qed.

  Lemma Forall2_mapped P (P' : T -> V -> Prop) (g : U -> V) l m :
    Forall2 P l m -> (forall t u, In t l -> P t u -> P' t (g u)) -> Forall2 P' l (map g m).
  Proof. induction 1; intros implies; constructor; auto with datatypes. Qed.

  Lemma Forall2_unmapped P (g : V -> T) l m : Forall2 P (map g l) m -> Forall2 (fun v => P (g v)) l m.
  Proof. revert m. induction l; intros m related; inversion related; constructor; auto. Qed.

  Lemma Forall2_zipped P (P' : T -> V -> Prop) l m m' :
    Forall2 P l m -> Forall2 P' l m' -> Forall2 (fun t '(u, v) => P t u /\ P' t v) l (combine m m').
  Proof. intros first. revert m'. induction first; intros m' second; inversion second; constructor; auto. Qed.

  Lemma Forall2_split P l l' m : Forall2 P (l ++ l') m ->
    Forall2 P l (firstn (length l) m) /\ Forall2 P l' (skipn (length l) m).
  Proof.
    revert m. induction l as [|t l IH]; intros m related; [now split; [constructor|]|].
    inversion_clear related as [|? u ? rest first later]. destruct (IH _ later) as [front back].
    split; [now constructor|assumption].
  Qed.
End Entrywise.
