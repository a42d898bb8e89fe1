(** The ways to select j entries of a list, and how many there are. *)

From Certsep Require Export Numbers.

(** Each keeps the order of the list. *)
Fixpoint selections {T} (l : list T) (j : nat) : list (list T) :=
  match l, j with
  | _, O => [[]]
  | [], S _ => []
  | t :: rest, S fewer => map (cons t) (selections rest fewer) ++ selections rest j
  end.

(** C(m, j) *)
Fixpoint binomial (m : Q) (j : nat) : Q :=
  match j with O => 1 | S fewer => reduced (binomial m fewer * (m - of_nat fewer) / of_nat j) end.

(** The list ascends strictly, from [least] or more to below [limit]. *)
Fixpoint ascends (least limit : nat) (l : list nat) : bool :=
  match l with [] => true | a :: rest => (least <=? a)%nat && (a <? limit)%nat && ascends (S a) limit rest end.

Lemma binomial_next m j : Q2R (binomial m (S j)) = binomial m j * (m - INR j) / (INR j + 1).
Proof. cbn [binomial]. autorewrite with exact. now rewrite S_INR. Qed.

Lemma pascal (m next : Q) j : Q2R next = m + 1 -> Q2R (binomial next (S j)) = binomial m j + binomial m (S j).
Proof.
  intros above. induction j as [|j IH].
  - rewrite !binomial_next, above. cbn [binomial INR]. rewrite Q2R_1. field.
  - rewrite binomial_next, IH, !binomial_next, above, S_INR. pose proof (pos_INR j). field. lra.
Qed.

Lemma length_selections {T} (l : list T) : forall j, INR (length (selections l j)) = binomial (of_nat (length l)) j.
Proof.
  induction l as [|t l IH]; intros [|j]; try (symmetry; apply Q2R_1); cbn [selections length].
  - induction j as [|j none]; rewrite binomial_next, <- ?none, Q2R_nat; cbn [INR]; lra.
  - rewrite app_length, map_length, plus_INR, !IH. symmetry. apply pascal. rewrite !Q2R_nat. apply S_INR.
Qed.

Lemma ascends_selected m :
  forall least l, ascends least (least + m) l = true -> In l (selections (seq least m) (length l)).
Proof.
  induction m as [|m IH]; intros least [|a l]; try (now left).
  all: intros [[above%Nat.leb_le below%Nat.ltb_lt]%andb_prop later]%andb_prop; try lia.
  fold ascends in later. rewrite Nat.add_succ_r in *. cbn [seq selections length]. apply in_or_app.
  destruct (Nat.eq_dec a least) as [->|larger]; [left; now apply in_map, IH|right].
  apply (IH (S least) (a :: l)). cbn [ascends Nat.add]. rewrite later, andb_true_r.
  apply andb_true_intro. split; [apply Nat.leb_le|apply Nat.ltb_lt]; lia.
Qed.

Lemma length_selected {T} (l : list T) : forall j picked, In picked (selections l j) -> length picked = j.
Proof.
  induction l as [|t l IH]; intros [|j] picked; try (now intros [<-|[]]); [easy|].
  intros [(rest & <- & <-%IH)%in_map_iff|later%IH]%in_app_or; auto.
Qed.

(** ** Lists of j entries, with repeats *)

Definition tuples {T} (l : list T) (j : nat) : list (list T) := choices (repeat l j).

Lemma length_tuples {T} (l : list T) j : length (tuples l j) = (length l ^ j)%nat.
Proof.
  unfold tuples. induction j as [|j IH]; [reflexivity|]. cbn [repeat choices Nat.pow]. rewrite <- IH.
  generalize (choices (repeat l j)) as later. clear IH. intros later.
  induction l as [|t l rest]; [reflexivity|]. cbn [flat_map]. now rewrite app_length, map_length, rest.
Qed.

Lemma in_tuples {T} (l picked : list T) : Forall (fun t => In t l) picked -> In picked (tuples l (length picked)).
Proof. intros all. apply in_choices. induction all; now constructor. Qed.
