(** Limits, and the Bolzano-Weierstrass theorem.

    To pick a sequence of ever better approximations would take the axiom of choice. So a limit is taken along a
    filter F instead. Read [F P] as "P holds for all good enough t". A finer filter stands for a subsequence. *)

From Coq Require Import Classical_Prop.
From Certsep Require Export Sums.

Section Filters.
  Context {T : Type}.
  Implicit Types (F G : (T -> Prop) -> Prop) (P Q S : T -> Prop).

  Record proper F : Prop := {
    always : forall P, (forall t, P t) -> F P;
    jointly : forall P Q S, F P -> F Q -> (forall t, P t -> Q t -> S t) -> F S;
    somewhere : forall P, F P -> exists t, P t }.

  Definition refines G F : Prop := proper G /\ forall P, F P -> G P.

  Definition real_tends F (f : T -> R) (l : R) : Prop := forall eps, 0 < eps -> F (fun t => Rabs (f t - l) < eps).

  Definition tends F (f : T -> C) (l : C) : Prop :=
    real_tends F (fun t => Re (f t)) (Re l) /\ real_tends F (fun t => Im (f t)) (Im l).

  Lemma implied F P S : proper F -> F P -> (forall t, P t -> S t) -> F S.
  Proof. intros HF known implies. apply (jointly F HF P P); auto. Qed.

  Lemma refines_refl F : proper F -> refines F F.
  Proof. now split. Qed.

  Lemma refines_trans F G G' : refines G F -> refines G' G -> refines G' F.
  Proof. intros [_ finer] [HG' finest]. split; auto. Qed.

  Lemma tends_refined F G f l : refines G F -> tends F f l -> tends G f l.
  Proof. intros [_ finer] [real imag]. split; intros eps eps_pos; auto. Qed.

  (** Sets that shrink with eps, and are never empty, give a filter. *)
  Lemma shrinking_proper (good : R -> T -> Prop) :
    (forall eps, 0 < eps -> exists t, good eps t) -> (forall eps wider t, eps <= wider -> good eps t -> good wider t) ->
    proper (fun P => exists eps, 0 < eps /\ forall t, good eps t -> P t).
  Proof.
    intros inhabited shrinks. split.
    - intros P all. exists 1. split; [lra|auto].
    - intros P Q S (a & a_pos & HP) (b & b_pos & HQ) implies. exists (Rmin a b). split; [now apply Rmin_pos|].
      intros t best. apply implies; [apply HP|apply HQ]; eauto using Rmin_l, Rmin_r.
    - intros P (eps & [t fits]%inhabited & HP). eauto.
  Qed.

  (** ** Arithmetic of limits *)

  Section Arithmetic.
    Variable F : (T -> Prop) -> Prop.
    Hypothesis HF : proper F.

    Lemma real_tends_const c : real_tends F (fun _ => c) c.
    Proof. intros eps eps_pos. apply (always F HF). intros _. split_Rabs; lra. Qed.

    Lemma real_tends_opp f a : real_tends F f a -> real_tends F (fun t => - f t) (- a).
    Proof. intros Hf eps near%Hf. apply (implied _ _ _ HF near). intros t. split_Rabs; lra. Qed.

    Lemma real_tends_add f g a b : real_tends F f a -> real_tends F g b -> real_tends F (fun t => f t + g t) (a + b).
    Proof.
      intros Hf Hg eps eps_pos. assert (half : 0 < eps / 2) by lra.
      apply (jointly F HF _ _ _ (Hf _ half) (Hg _ half)). intros t. split_Rabs; lra.
    Qed.

    Lemma real_tends_mul f g a b : real_tends F f a -> real_tends F g b -> real_tends F (fun t => f t * g t) (a * b).
    Proof.
      intros Hf Hg eps eps_pos. pose proof (Rabs_pos a) as a_pos. pose proof (Rabs_pos b) as b_pos.
      set (delta := eps / (Rabs a + Rabs b + 1)).
      assert (share : delta * (Rabs a + Rabs b + 1) = eps) by (unfold delta; field; lra).
      assert (small : 0 < Rmin 1 delta) by (apply Rmin_pos; nra).
      apply (jointly F HF _ _ _ (Hf _ small) (Hg _ small)). intros t [f_one f_near]%Rmin_Rgt [_ g_near]%Rmin_Rgt.
      replace (f t * g t - a * b) with ((f t - a + a) * (g t - b) + b * (f t - a)) by ring.
      eapply Rle_lt_trans; [apply Rabs_triang|]. rewrite !Rabs_mult.
      pose proof (Rabs_triang (f t - a) a). pose proof (Rabs_pos (g t - b)). nra.
    Qed.

    Lemma real_tends_le f a b : real_tends F f a -> (forall eps, 0 < eps -> F (fun t => f t <= b + eps)) -> a <= b.
    Proof.
      intros Hf below. apply Rnot_lt_le. intros beyond. assert (half : 0 < (a - b) / 2) by lra.
      destruct (somewhere F HF (fun _ => False)) as [_ []].
      apply (jointly F HF _ _ _ (Hf _ half) (below _ half)). intros t. split_Rabs; lra.
    Qed.

    Lemma real_tends_unique f g a b : real_tends F f a -> real_tends F g b -> F (fun t => f t = g t) -> a = b.
    Proof.
      intros Hf Hg same. apply Rle_antisym.
      - apply (real_tends_le f _ _ Hf). intros eps near%Hg.
        apply (jointly F HF _ _ _ same near). intros t. split_Rabs; lra.
      - apply (real_tends_le g _ _ Hg). intros eps near%Hf.
        apply (jointly F HF _ _ _ same near). intros t. split_Rabs; lra.
    Qed.

    Lemma tends_const c : tends F (fun _ => c) c.
    Proof. split; apply real_tends_const. Qed.

    Lemma tends_conj f a : tends F f a -> tends F (fun t => Cconj (f t)) (Cconj a).
    Proof. intros [real imag]. split; [exact real|exact (real_tends_opp _ _ imag)]. Qed.

    Lemma tends_add f g a b : tends F f a -> tends F g b -> tends F (fun t => f t + g t)%C (a + b).
    Proof. intros [f_real f_imag] [g_real g_imag]. split; now apply real_tends_add. Qed.

    Lemma tends_mul f g a b : tends F f a -> tends F g b -> tends F (fun t => f t * g t)%C (a * b).
    Proof.
      intros [f_real f_imag] [g_real g_imag].
      split; apply real_tends_add; try apply real_tends_opp; now apply real_tends_mul.
    Qed.

    Lemma tends_sum {U} (l : list U) f a :
      (forall u, In u l -> tends F (fun t => f t u) (a u)) -> tends F (fun t => sum l (f t)) (sum l a).
    Proof. induction l as [|u l IH]; simpl; intros each; [apply tends_const|apply tends_add; auto]. Qed.

    Lemma tends_unique f g a b : tends F f a -> tends F g b -> F (fun t => f t = g t) -> a = b.
    Proof.
      intros [f_real f_imag] [g_real g_imag] same. apply injective_projections.
      - apply (real_tends_unique _ _ _ _ f_real g_real), (implied _ _ _ HF same). congruence.
      - apply (real_tends_unique _ _ _ _ f_imag g_imag), (implied _ _ _ HF same). congruence.
    Qed.
  End Arithmetic.

  (** ** Bolzano-Weierstrass *)

  Lemma limit_superior F (f : T -> R) bound : proper F -> F (fun t => - bound <= f t <= bound) ->
    exists l, forall eps, 0 < eps -> F (fun t => f t < l + eps) /\ ~ F (fun t => f t <= l - eps).
  Proof.
    intros HF bounded. set (reached y := ~ F (fun t => f t < y)).
    assert (above : forall y, F (fun t => f t <= y) -> is_upper_bound reached y).
    { intros y below x often. apply Rnot_lt_le. intros beyond. apply often, (implied _ _ _ HF below). intros. lra. }
    destruct (completeness reached) as (l & upper & least).
    - exists bound. apply above, (implied _ _ _ HF bounded). tauto.
    - exists (- bound). intros under. destruct (somewhere F HF (fun _ => False)) as [_ []].
      apply (jointly F HF _ _ _ bounded under). intros. lra.
    - exists l. intros eps eps_pos. split.
      + apply NNPP. intros often%upper. lra.
      + intros under%above%least. lra.
  Qed.

  Lemma real_cluster F (f : T -> R) bound : proper F -> F (fun t => - bound <= f t <= bound) ->
    exists G l, refines G F /\ real_tends G f l.
  Proof.
    intros HF bounded. destruct (limit_superior F f bound HF bounded) as [l superior].
    exists (fun P => exists eps, 0 < eps /\ F (fun t => l - eps < f t -> P t)), l. repeat split.
    - intros P all. exists 1. split; [lra|]. apply (always F HF). auto.
    - intros P Q S (a & a_pos & HP) (b & b_pos & HQ) implies. exists (Rmin a b). split; [now apply Rmin_pos|].
      apply (jointly F HF _ _ _ HP HQ). intros t in_P in_Q high. pose proof (Rmin_l a b). pose proof (Rmin_r a b).
      apply implies; [apply in_P|apply in_Q]; lra.
    - intros P (eps & [_ often]%superior & HP). apply NNPP. intros nowhere.
      apply often, (implied _ _ _ HF HP). intros t in_P. apply Rnot_lt_le. eauto.
    - intros P HP. exists 1. split; [lra|]. apply (implied _ _ _ HF HP). auto.
    - intros eps eps_pos. exists eps. split; [assumption|].
      apply (implied _ _ _ HF (proj1 (superior eps eps_pos))). intros t. split_Rabs; lra.
  Qed.

  Lemma complex_cluster F (f : T -> C) bound : proper F -> F (fun t => abs2 (f t) <= bound) ->
    exists G l, refines G F /\ tends G f l.
  Proof.
    unfold abs2. intros HF bounded.
    destruct (real_cluster F (fun t => Re (f t)) (bound + 1) HF) as (G & x & [HG finer] & real).
    { apply (implied _ _ _ HF bounded). intros t small. split; nra. }
    destruct (real_cluster G (fun t => Im (f t)) (bound + 1) HG) as (G' & y & [HG' finest] & imag).
    { apply finer, (implied _ _ _ HF bounded). intros t small. split; nra. }
    exists G', (x, y). split; split; auto. intros eps eps_pos. auto.
  Qed.

  Theorem vector_cluster F (f : T -> vector) (labels : list label) bound : proper F ->
    F (fun t => forall i, In i labels -> abs2 (f t i) <= bound) ->
    exists G (l : vector), refines G F /\ forall i, In i labels -> tends G (fun t => f t i) (l i).
  Proof.
    intros HF. induction labels as [|k labels IH]; intros bounded.
    - exists F, (fun _ => RtoC 0). split; [now apply refines_refl|easy].
    - destruct IH as (G & l & finer & others); [apply (implied _ _ _ HF bounded); auto with datatypes|].
      destruct (complex_cluster G (fun t => f t k) bound) as (G' & z & finest & first); [apply finer|..].
      { apply finer, (implied _ _ _ HF bounded). auto with datatypes. }
      exists G', (fun i => if list_eq_dec Nat.eq_dec k i then z else l i). split; [eauto using refines_trans|].
      intros i listed. destruct (list_eq_dec _ k i) as [<-|other]; [assumption|].
      apply (tends_refined G); [assumption|]. apply others. now destruct listed.
  Qed.
End Filters.

(** A function that is bounded below comes within eps of its infimum on a set. *)
Lemma nearly_least {T} (set : T -> Prop) (f : T -> R) start eps : set start -> (forall t, 0 <= f t) -> 0 < eps ->
  exists t, set t /\ forall other, set other -> f t <= f other + eps.
Proof.
  intros inhabited f_pos eps_pos.
  destruct (completeness (fun y => forall t, set t -> y <= f t)) as (low & upper & least).
  - exists (f start). intros y below. auto.
  - exists 0. auto.
  - apply NNPP. intros none. enough (low + eps <= low) by lra.
    apply upper. intros t inside. apply Rnot_lt_le. intros near. apply none. exists t. split; [assumption|].
    intros other listed. enough (low <= f other) by lra. apply least. intros y below. auto.
Qed.
