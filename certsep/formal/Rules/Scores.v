(** "Weights from scores", and the scores of a code. They are a function of the design, the shares, the code and
    the noise level alone, and Lemma 30 needs nothing more of them. *)

From Coq Require Import Qround.
From Certsep Require Export Targets Codes.
Local Open Scope Q_scope.

(** ** Weights from scores *)

Definition mean_below (zs : list Z) : Z := (shots_of zs / count_of zs)%Z.

(** The y of each z of a sample. *)
Definition centred_scores (zs : list Z) : list Z :=
  let middle := mean_below zs in
  let variance := mean_below (map (fun z => (z - middle) * (z - middle))%Z zs) in
  let offset := (middle + variance / (2 * Zpos weight_unit))%Z in
  map (fun z => z - offset)%Z zs.

Definition score_weights (dims : list nat) (d : design) (Y : xmatrix) (level : Q) : result (list (list Q)) :=
  let scores := map (fun '(xs, traces) => map (fun '(x, t) => x / t) (combine xs traces))
                    (combine (effect_means dims d Y) (effect_means dims d xidentity)) in
  let highest := fold_left (fun most w => qmax most (Qabs w)) (concat scores) 0 in
  require (qlt 0 highest) "every score is 0" ;;
  let scale := reduced (inject_Z (Zpos weight_unit) / highest) in
  let ys := map (fun ws => centred_scores (map (fun w => Qfloor (scale * w)) ws)) scores in
  let depth := fold_left (fun most y => Z.max most (- y)) (concat ys) 1%Z in
  let slope := (1 - level) / inject_Z depth in
  Ok (map (map (fun y => 1 + slope * inject_Z y)) ys).

(** ** The scores of a code *)

(** I, X, Y and Z, which are the letters 0 to 3 of a word. *)
Definition paulis : list table :=
  let i := Exact 0 1 1 in
  [[[xone; xzero]; [xzero; xone]]; [[xzero; xone]; [xone; xzero]];
   [[xzero; xopp i]; [i; xzero]]; [[xone; xzero]; [xzero; xopp xone]]].

(** Which of those a lettered measurement measures. Its first effect shows that, whatever the readout errors. *)
Definition axis (m : list table) : nat :=
  let E := entry (hd [] m) in
  (if negb (re (E 0 1)%nat =? 0)%Z then 1 else if negb (im (E 0 1)%nat =? 0)%Z then 2
   else if xeq (E 0 0) (E 1 1) then 0 else 3)%nat.

Fixpoint complex_entries (parts : list Z) : list exact :=
  match parts with x :: y :: later => Exact x y 1 :: complex_entries later | _ => [] end.

(** The words of a code on n qubits, each with its coefficient. *)
Definition code_terms (n : nat) (k : code) : list (label * Q) :=
  match k with
  | Words _ words coefficients =>
      let all := basis (repeat 4%nat n) in combine (map (fun w => nth w all []) words) (map inject_Z coefficients)
  | Ket B chosen place others =>
      let entries := complex_entries others in
      let v := firstn place entries ++ Exact (Z.of_nat B) 0 1 :: skipn place entries in
      let means := product_means [2; 2]%nat [paulis; paulis] (gram [2; 2]%nat [v]) in
      let letter_of letters party :=
        match find (fun '(p, _) => p =? party)%nat (combine chosen letters) with Some (_, a) => a | None => 0%nat end in
      map (fun '(letters, x) => (map (letter_of letters) (seq 0 n), if (nth 1 letters 0 =? 2)%nat then x else - x))
          (tl (combine (basis [4; 4]%nat) means))
  end.

(** Y, the sum of (a/share) P. The shares that are given are those of the samples. *)
Definition coded_scores (n : nat) (d : design) (shares : list Q) (k : code) : sparse :=
  let weighed := flat_map (fun '(xs, share) => map (fun x => (map axis (measurements x), share * time x)) xs)
                          (combine (sample_settings d) shares) in
  sparse_sum (code_terms n k) (fun '(word, a) =>
    let measures := pairwise (fun letter measured => (letter =? 0) || (letter =? measured))%nat word in
    let share := qsum (filter (fun '(axes, _) => measures axes) weighed) snd in
    if qlt 0 share then sum_by_parties (alone (map (fun letter => nth letter paulis []) word)) [reduced (a / share)]
    else Zeros).
