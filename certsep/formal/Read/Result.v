(** A step of the checker gives a value, or the reason why the certificate is refused. *)

From Coq Require Export String.
From Certsep Require Export Tables.

Inductive result (T : Type) := Ok (t : T) | Refused (reason : string).
Arguments Ok {T} t.
Arguments Refused {T} reason%string.

Definition bind {T U} (first : result T) (next : T -> result U) : result U :=
  match first with Ok t => next t | Refused reason => Refused reason end.

Notation "x <- first ;; next" := (bind first (fun x => next))
  (at level 61, first at next level, right associativity).
Notation "' p <- first ;; next" := (bind first (fun x => match x with p => next end))
  (at level 61, p pattern, first at next level, right associativity).
Notation "first ;; next" := (bind first (fun _ => next)) (at level 61, right associativity).

Definition require (condition : bool) (reason : string) : result unit :=
  if condition then Ok tt else Refused reason.

Fixpoint each {T} (l : list T) (check : T -> result unit) : result unit :=
  match l with [] => Ok tt | t :: rest => check t ;; each rest check end.

Fixpoint traverse_onto {T U} (done : list U) (l : list T) (read : T -> result U) : result (list U) :=
  match l with [] => Ok (rev' done) | t :: rest => u <- read t ;; traverse_onto (u :: done) rest read end.

Definition traverse {T U} (l : list T) (read : T -> result U) : result (list U) := traverse_onto [] l read.

Lemma bind_ok {T U} (first : result T) (next : T -> result U) u :
  bind first next = Ok u -> exists t, first = Ok t /\ next t = Ok u.
Proof. destruct first as [t|]; [now exists t|discriminate]. Qed.

Lemma require_ok condition reason u : require condition reason = Ok u -> condition = true.
Proof. now destruct condition. Qed.

Lemma each_ok {T} (l : list T) check u : each l check = Ok u -> forall t, In t l -> check t = Ok tt.
Proof.
  induction l as [|first l IH]; [easy|]. intros ([] & passed & rest)%bind_ok t [<-|later]; auto.
Qed.

Lemma traverse_ok {T U} (l : list T) (read : T -> result U) us :
  traverse l read = Ok us -> Forall2 (fun t u => read t = Ok u) l us.
Proof.
  enough (general : forall done, traverse_onto done l read = Ok us ->
            exists later, us = rev done ++ later /\ Forall2 (fun t u => read t = Ok u) l later).
  { now intros (later & -> & all)%general. }
  induction l as [|t l IH]; intros done.
  - intros [= <-]. exists []. unfold rev'. now rewrite rev_append_rev.
  - intros (u & first & (later & -> & all)%IH)%bind_ok. exists (u :: later). cbn [rev]. rewrite <- app_assoc. auto.
Qed.

Lemma Forall2_length {T U} (P : T -> U -> Prop) l m : Forall2 P l m -> length l = length m.
Proof. induction 1; simpl; congruence. Qed.

Lemma traverse_in {T U} (l : list T) (read : T -> result U) us :
  traverse l read = Ok us -> forall u, In u us -> exists t, In t l /\ read t = Ok u.
Proof.
  intros all%traverse_ok. induction all as [|t first l us passed _ IH]; [easy|].
  intros u [<-|(t' & listed & later)%IH]; eauto with datatypes.
Qed.

(** ** Walking through a check that succeeded

    [H] says that a sequence of steps gave [Ok]. Each tactic takes the first step off it. *)

(** The step gave a value. *)
Tactic Notation "step" hyp(H) "as" simple_intropattern(t) simple_intropattern(fact) :=
  cbv zeta in H; apply bind_ok in H; destruct H as (t & fact & H); cbv beta iota zeta in H.

(** The step required a condition. *)
Tactic Notation "required" hyp(H) "as" simple_intropattern(fact) :=
  let passed := fresh in
  cbv zeta in H; apply bind_ok in H; destruct H as ([] & passed & H); apply require_ok in passed;
  revert passed; intros fact.

(** The step concerns only the form of the certificate, and the proof does not need it. *)
Tactic Notation "skip" hyp(H) := cbv zeta in H; apply bind_ok in H; destruct H as (? & _ & H).
