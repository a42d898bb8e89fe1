(** "Weights from a target". They are a function of the design and the noise level alone, and Lemma 19
    needs nothing more of them. *)

From Coq Require Import Qround.
From Certsep Require Export Weights.
Local Open Scope Q_scope.

Definition noise_levels : list Q := map (fun n => n # 64) [1; 4; 8; 16; 24; 32; 40; 48; 56; 60; 62; 63]%Z.

Definition weight_unit : positive := 1048576.

(** Down to a multiple of 2^-20, and to the nearest one with a tie rounded up. *)
Definition round_weight_down (x : Q) : Q := Qfloor (x * (Zpos weight_unit # 1)) # weight_unit.
Definition round_weight (x : Q) : Q := Qfloor (x * (Zpos weight_unit # 1) + (1 # 2)) # weight_unit.

(** For one sample, to which the target gives the probabilities t, and white noise u. *)
Definition sample_weights (level : Q) (t u : list Q) : list Q :=
  let ratios := map (fun '(x, y) => x / y) (combine t u) in
  let highest := reduced (largest ratios) in
  let bets := map (fun ratio => level + (1 - level) * round_weight_down (ratio / highest)) ratios in
  let average := reduced (qsum (combine bets (combine t u)) (fun '(bet, (x, y)) => bet * (x + y)) / 2) in
  map (fun bet => round_weight (bet / average)) bets.

Definition target_weights (dims : list nat) (d : design) (aim : table) (level : Q) : result (list (list Q)) :=
  let t := map (map (qmax 0)) (effect_means dims d (of_table dims aim)) in
  let u := effect_means dims d xidentity in
  require (forallb (existsb (qlt 0)) t) "the target is zero on a whole sample" ;;
  Ok (map (fun '(xs, ys) => sample_weights level (proportions xs) (proportions ys)) (combine t u)).
