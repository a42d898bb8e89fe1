(** Lists that run side by side: a list with an entry for each outcome, cut into one piece for each owner. *)

From Certsep Require Export Sums.

(** Each owner in turn takes as many entries as its width. *)
Fixpoint pieces {T U} (width : T -> nat) (owners : list T) (l : list U) : list (T * list U) :=
  match owners with
  | [] => []
  | t :: rest => let n := width t in (t, firstn n l) :: pieces width rest (skipn n l)
  end.

Lemma pieces_owner {T U} width (owners : list T) (l : list U) t piece :
  In (t, piece) (pieces width owners l) -> In t owners.
Proof. revert l. induction owners as [|first owners IH]; intros l; [easy|]. intros [[= ->]|]; simpl; eauto. Qed.

Lemma combine_app_l {T U} (l m : list T) (us : list U) :
  combine (l ++ m) us = combine l (firstn (length l) us) ++ combine m (skipn (length l) us).
Proof.
  revert us. induction l as [|t l IH]; intros [|u us]; simpl; rewrite ?IH, ?combine_nil; reflexivity.
Qed.

Lemma combine_flat_map {T U V} (owned : T -> list V) width owners (l : list U) :
  (forall t, length (owned t) = width t) ->
  combine (flat_map owned owners) l = flat_map (fun '(t, piece) => combine (owned t) piece) (pieces width owners l).
Proof.
  intros widths. revert l. induction owners as [|t owners IH]; intros l; [reflexivity|].
  cbn [flat_map pieces]. now rewrite combine_app_l, IH, widths.
Qed.

Lemma combine_map_l {T U V} (f : T -> V) l (m : list U) :
  combine (map f l) m = map (fun '(t, u) => (f t, u)) (combine l m).
Proof. revert m. induction l as [|t l IH]; intros [|u m]; simpl; congruence. Qed.

Lemma combine_map_r {T U V} (f : U -> V) (l : list T) m :
  combine l (map f m) = map (fun '(t, u) => (t, f u)) (combine l m).
Proof. revert m. induction l as [|t l IH]; intros [|u m]; simpl; congruence. Qed.

Lemma map_flat_map {T U V} (f : U -> V) (g : T -> list U) l : map f (flat_map g l) = flat_map (fun t => map f (g t)) l.
Proof. induction l; simpl; rewrite ?map_app; congruence. Qed.

(** The lists have one length, and each pair passes the test. *)
Fixpoint pairwise {T U} (test : T -> U -> bool) (l : list T) (m : list U) : bool :=
  match l, m with
  | [], [] => true
  | t :: l, u :: m => test t u && pairwise test l m
  | _, _ => false
  end.

Lemma pairwise_sound {T U V} (test : T -> U -> bool) (f : U -> V) (P : T -> V -> Prop) :
  (forall t u, test t u = true -> P t (f u)) -> forall l m, pairwise test l m = true -> Forall2 P l (map f m).
Proof.
  intros implies. induction l as [|t l IH]; intros [|u m]; try easy; [constructor|].
  intros [first rest]%andb_prop. constructor; auto.
Qed.

Lemma Forall2_combine_map {T U V} (P : T -> V -> Prop) (f : U -> V) l m t u :
  Forall2 P l (map f m) -> In (t, u) (combine l m) -> P t (f u).
Proof.
  revert m. induction l as [|first l IH]; intros [|v m] all; try easy.
  inversion_clear all. intros [[= <- <-]|]; eauto.
Qed.

Lemma forallb_Forall {T} (test : T -> bool) (P : T -> Prop) l :
  (forall t, test t = true -> P t) -> forallb test l = true -> Forall P l.
Proof. rewrite forallb_forall, Forall_forall. auto. Qed.
