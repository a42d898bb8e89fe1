(** The question `sweep`: the cells of Lemma 27 tile the ranges, and their shares give the bracket. *)

From Certsep Require Export Context.
From Certsep Require Import Cells Claims.

Definition detected_share (f : family) (cells : list cell) : Q :=
  qsum cells (fun x => match found x with AllEntangled | AllInseparable => share_of f (sides x) | _ => 0%Q end).

Definition excluded_share (f : family) (cells : list cell) : Q :=
  qsum cells (fun x => match found x with AllSeparable | AllUnphysical => share_of f (sides x) | _ => 0%Q end).

(** The tree alone gives each cell's place. *)
Definition check_cells (c : context) (f : family) (proof : json) : result (list cell) :=
  p <- prepare (parties c) f ;;
  listed <- items_between (field proof "cells") "cells" 1 max_cells ;;
  leaves <- read_tiling (field proof "tree") (ranges f) (count_of listed) ;;
  pairs <- one_each (field proof "cells") "cells" leaves ;;
  known <- read_stock c proof ;;
  traverse pairs (fun '(box, j) => check_cell c f p known box j).

Definition check_sweep (c : context) (problem stated proof : json) : result (family * list cell * claim) :=
  require (2 <=? version c)%nat "a sweep needs version 2" ;;
  fields problem "the problem" (problem_keys ++ ["parameters"; "domain"; "components"; "visibility"]) [] ;;
  fields proof "the proof" ["tree"; "cells"; "witnesses"; "mixtures"] [] ;;
  f <- read_family (dims_of c) problem ;;
  cl <- read_claim stated [bracketed] [] ;;
  require (qle 0 (lower cl)) "lower is negative" ;;
  check_bracket_only cl ;;
  cells <- check_cells c f proof ;;
  require (qle (lower cl) (detected_share f cells)) "lower exceeds the share that is detected" ;;
  require (qle (1 - upper cl) (excluded_share f cells)) "upper is below the share that is left" ;;
  Ok (f, cells, cl).

Lemma cells_apart cells :
  ForallOrdPairs apart (map sides cells) -> ForallOrdPairs (fun x y => apart (sides x) (sides y)) cells.
Proof.
  induction cells as [|x cells IH]; [constructor|]. cbn [map]. inversion_clear 1 as [|? ? first later].
  rewrite Forall_map in first. constructor; auto.
Qed.

Lemma cells_sound c f proof cells : well_formed c -> true_family (parties c) f -> part_of (ranges f) (ranges f) ->
  check_cells c f proof = Ok cells ->
  Forall (fun x => part_of (sides x) (ranges f) /\ cell_holds (parties c) f (radius c) x) cells /\
  ForallOrdPairs apart (map sides cells).
Proof.
  intros formed valid proper H. step H as p ready. skip H.
  step H as leaves [disjoint inside]%(tiling_sound _ _ _ _ proper).
  step H as pairs <-%one_each_ok. step H as known stocked%(read_stock_sound c formed). apply traverse_ok in H.
  enough (map sides cells = map fst pairs /\
          Forall (fun x => part_of (sides x) (ranges f) /\ cell_holds (parties c) f (radius c) x) cells) as [-> each]
            by easy.
  clear disjoint. induction H as [|[box j] first pairs cells checked _ IH]; [now split|]. cbn [map fst] in *.
  assert (part : part_of box (ranges f)) by auto with datatypes.
  destruct (cell_sound c formed f p known box j first valid ready stocked (Forall2_length _ _ _ part) checked)
    as [<- true_cell].
  destruct IH as [-> later]; auto with datatypes.
Qed.

Theorem sweep_sound c problem stated proof f cells cl : well_formed c ->
  check_sweep c problem stated proof = Ok (f, cells, cl) -> sweep_holds (parties c) f (radius c) cells cl.
Proof.
  intros formed H. do 3 skip H. step H as f' (valid & proper & square)%(read_family_sound (parties c)).
  step H as cl' _. skip H. step H as [] narrow%check_bracket_only_sound.
  step H as cells' [each disjoint%cells_apart]%(cells_sound _ _ _ _ formed valid proper).
  required H as detected%qle_true. required H as excluded%qle_true. injection H as -> -> ->.
  unfold detected_share, excluded_share in *. autorewrite with exact in detected, excluded.
  repeat split; try assumption.
  all: erewrite rsum_ext; [eassumption|]; intros one _; cbv beta; destruct (found one); now rewrite ?Q2R_share, ?Q2R_0.
Qed.
