(** The definitions of [Spec.v], tried on states whose answer is known. The checker plays no part. *)

From Certsep Require Import Matrices.
Local Open Scope C_scope.

Definition two_qubits : system := {| dimensions := [2; 2]%nat; separability := Across [[0]; [1]]%nat |}.

Local Ltac each_label listed := cbn in listed; decompose [or] listed; try contradiction; subst.

(** Work out finite sums, down to real arithmetic. *)
Local Ltac work_out := cbv -[IZR Rplus Rmult Ropp Rinv].

Definition basis_ket (a b : nat) : vector := identity [a; b].

Lemma basis_ket_product a b : (a < 2)%nat -> (b < 2)%nat -> allowed two_qubits (basis_ket a b).
Proof.
  intros a_level b_level. exists (fun g l => identity (levels g [a; b]) l). intros i listed.
  destruct a as [|[|]], b as [|[|]]; try lia; each_label listed; work_out; f_equal; ring.
Qed.

(** ** I/4 is separable *)

Theorem white_noise_is_separable : separable two_qubits (white [2; 2]%nat).
Proof.
  split; [work_out; f_equal; field|].
  exists (map (fun i => ((/ 4)%R, basis_ket (nth 0 i 0%nat) (nth 1 i 0%nat))) (basis [2; 2]%nat)). split.
  - intros w psi (i & [= <- <-] & listed)%in_map_iff. split; [lra|].
    each_label listed; apply basis_ket_product; cbn; lia.
  - intros i j i_in j_in. each_label i_in; each_label j_in; work_out; f_equal; field.
Qed.

(** ** A Bell state is a state, and is not separable *)

Definition phi : vector := fun i => basis_ket 0 0 i + basis_ket 1 1 i.
Definition bell : matrix := fun i j => (/ 2)%R * outer phi phi i j.

Lemma bell_in_cone (fits : vector -> Prop) : fits phi -> cone [2; 2]%nat fits bell.
Proof. intros. apply cone_scale; [lra|now apply cone_outer]. Qed.

Lemma bell_trace : trace [2; 2]%nat bell = 1.
Proof. work_out. f_equal; field. Qed.

Theorem bell_is_a_state : state [2; 2]%nat bell.
Proof. apply (cone_state _ (fun _ => True)); [now apply bell_in_cone|exact bell_trace]. Qed.

(** A product has a fidelity of at most one half with it. *)
Lemma bell_witness psi : allowed two_qubits psi -> 0 <= form [2; 2]%nat (gap (/ 2) bell) psi.
Proof.
  intros [ket factors]. set (a n := ket [0%nat] [n]). set (b n := ket [1%nat] [n]).
  rewrite (form_ext _ _ (gap (/ 2) bell) psi (fun i => a (nth 0 i 0%nat) * b (nth 1 i 0%nat))).
  - replace (form _ _ _) with (/ 2 * abs2 (Cconj (a 0%nat) * b 1%nat - Cconj (a 1%nat) * b 0%nat)%C)%R.
    + apply Rmult_le_pos; [lra|apply abs2_pos].
    + clearbody a b. work_out. destruct (a 0%nat), (a 1%nat), (b 0%nat), (b 1%nat). field.
  - easy.
  - intros i listed. rewrite factors by assumption. unfold a, b. cbn. ring.
Qed.

(** So does any separable state. *)
Lemma bell_fidelity X : separable two_qubits X -> mean [2; 2]%nat bell X <= / 2.
Proof.
  intros [normal inside]. apply (cone_mean _ _ _ _ bell_witness) in inside.
  unfold gap in inside. rewrite mean_blend_l, mean_identity in inside. cbn [dimensions two_qubits] in normal.
  rewrite normal in inside. cbn [Re RtoC fst] in inside. lra.
Qed.

(** With white noise, it is entangled above a visibility of one third. *)
Theorem werner_is_entangled (V : R) : / 3 < V -> ~ separable two_qubits (mixed V bell (white [2; 2]%nat)).
Proof.
  intros visible fidelity%bell_fidelity.
  replace (mean _ _ _) with ((1 + 3 * V) / 4)%R in fidelity by (work_out; field). lra.
Qed.

Theorem bell_is_not_separable : ~ separable two_qubits bell.
Proof. intros fidelity%bell_fidelity. replace (mean _ _ _) with 1%R in fidelity by (work_out; field). lra. Qed.

(** So no sound checker can call it separable, or call I/4 entangled. *)
Theorem bell_has_one_answer radius c : answer c = Separable -> ~ decide_holds two_qubits bell radius c.
Proof. unfold decide_holds. intros -> (_ & inside & _). now apply bell_is_not_separable. Qed.

Theorem white_noise_has_one_answer radius c : answer c = Entangled -> ~ decide_holds two_qubits (white [2; 2]%nat) radius c.
Proof. unfold decide_holds. intros -> (_ & (outside & _) & _). apply outside, white_noise_is_separable. Qed.

(** ** The other kinds of separability *)

(** Its Schmidt number is at most 2. *)
Theorem bell_has_schmidt_number_two :
  separable {| dimensions := [2; 2]%nat; separability := Schmidt [[0]; [1]]%nat 2 |} bell.
Proof.
  split; [exact bell_trace|]. apply bell_in_cone. exists [basis_ket 0 0; basis_ket 1 1]. repeat split.
  - reflexivity.
  - repeat apply Forall_cons; [..|constructor]; apply basis_ket_product; lia.
  - intros i _. unfold phi. cbn [sum]. ring.
Qed.

(** A product across a cut is biseparable, 2-separable, and producible by groups as large as the cut's. *)
Theorem a_cut_serves_the_weaker_kinds dims a b psi : partition dims [a; b] -> product dims [a; b] psi ->
  let is kind := allowed {| dimensions := dims; separability := kind |} psi in
  is (Biseparable [a; b]) /\ is (KSeparable 2) /\ is (Producible (Nat.max (length a) (length b))).
Proof.
  intros cut factors. repeat split; exists [a; b]; (split; [assumption|split; [|assumption]]).
  - split; [reflexivity|]. intros g listed. exists g. split; [assumption|apply incl_refl].
  - reflexivity.
  - intros g [<-|[<-|[]]]; lia.
Qed.

(** ** Tables and chances *)

Theorem party_zero_is_leftmost : map (position [2; 3]%nat) [[0; 2]; [1; 0]; [1; 2]]%nat = [2; 3; 5]%nat.
Proof. reflexivity. Qed.

(** Three tosses of a coin give two heads with the binomial probability. *)
Theorem chances_are_binomial (p : R) :
  let q := [[p; 1 - p]%R] in
  let two_heads r := if list_eq_dec (list_eq_dec Z.eq_dec) (tally q r) [[2; 1]%Z] then true else false in
  rsum (filter two_heads (runs q [3%nat])) (chance q) = (3 * p ^ 2 * (1 - p))%R.
Proof. cbn. ring. Qed.
