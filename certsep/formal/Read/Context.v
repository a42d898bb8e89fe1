(** What the rules about matrices are given, besides their own part of the certificate. *)

From Certsep Require Export Fields.

Record context := {
  version : nat;
  parties : system;
  partitions : list (list group); (* the list of "Parties and partitions" *)
  rank : nat;                     (* how many products may be summed: 1, except for a Schmidt number *)
  radius : Q }.

Definition dims_of (c : context) : list nat := dimensions (parties c).

(** [Partitions.v] proves this of every context that it reads. The last part is Lemma 21. *)
Record well_formed (c : context) : Prop := {
  two_parties : (2 <= length (dims_of c))%nat;
  two_levels : Forall (fun d => 2 <= d)%nat (dims_of c);
  radius_pos : 0 <= radius c;
  rank_pos : (1 <= rank c)%nat;
  some_partition : partitions c <> [];
  true_partitions : forall P, In P (partitions c) -> partition (dims_of c) P /\ (2 <= length P)%nat;
  allowed_listed : forall psi,
    allowed (parties c) psi <-> exists P, In P (partitions c) /\ sum_of_products (dims_of c) P (rank c) psi }.

(** A bound proof shows that <x|A|x> <= b <x|x> on the sums of k product vectors. Each group of its partition
    has become one party by then. Its arguments are k, the dimensions, A, b and the proof's JSON. *)
Definition bound_rule : Type := nat -> list nat -> xmatrix -> Q -> json -> result unit.

Definition sound_rule (rule : bound_rule) : Prop :=
  forall k dims A b j, hermitian dims (values A) -> rule k dims A b j = Ok tt ->
    block_positive k dims (gap b (values A)).

(** The keys that every problem about matrices has. *)
Definition problem_keys : list string := ["question"; "dims"; "separability"; "radius"]%keys.
