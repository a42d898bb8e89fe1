(** Lemma 13, the cone rule: G is positive definite if tr G > 0 and (tr G)^2 > (n - 1) tr G^2.

    From one vertex of a pencil to the next, both traces cost a few additions. *)

From Certsep Require Export Vertices.

Fixpoint htrace (n : nat) (M : hmatrix) : Z := match n with O => 0 | S n => corner M + htrace n (tl M) end.

Fixpoint row_inner (r s : list gaussian) : Z :=
  match r, s with a :: r, b :: s => fst a * fst b + snd a * snd b + row_inner r s | _, _ => 0 end.

(** tr MN *)
Fixpoint hinner (M N : hmatrix) : Z :=
  match M, N with
  | (d, r) :: M, (e, s) :: N => let beside := row_inner r s in d * e + beside + beside + hinner M N
  | _, _ => 0
  end.

Definition in_cone (n trace square : Z) : bool :=
  ((1 <? n) && (0 <? trace) && (Z.pred n * square <? trace * trace))%Z.

(** An edge E, with -E, tr E, tr E^2, and tr EF for each later edge F. *)
Record step := { forth : hmatrix; back : hmatrix; own_trace : Z; own_square : Z; with_later : list Z }.

Fixpoint steps_along (n : nat) (edges : list hmatrix) : list step :=
  match edges with
  | [] => []
  | E :: later => Build_step E (hopp E) (htrace n E) (hinner E E) (map (hinner E) later) :: steps_along n later
  end.

Fixpoint in_step (f : Z -> Z -> Z) (xs ys : list Z) : list Z :=
  match xs, ys with x :: xs, y :: ys => f x y :: in_step f xs ys | _, _ => [] end.

(** The matrix M is worked out only on demand. The walk holds tr M, tr M^2, and tr ME for each edge E to come. *)
Fixpoint walk_cone (n : Z) (test : hmatrix -> bool) (M : unit -> hmatrix) (trace square : Z) (products : list Z)
    (steps : list step) : bool :=
  match steps with
  | [] => in_cone n trace square || test (M tt)
  | e :: later =>
      let both := (square + own_square e)%Z in let cross := (hd 0 products + hd 0 products)%Z in
      walk_cone n test (fun _ => hadd (M tt) (forth e)) (trace + own_trace e) (both + cross)
        (in_step Z.add (tl products) (with_later e)) later &&
      walk_cone n test (fun _ => hadd (M tt) (back e)) (trace - own_trace e) (both - cross)
        (in_step Z.sub (tl products) (with_later e)) later
  end.

(** Whether the test holds at each vertex that the cone rule leaves in doubt. *)
Definition outside_cone (n : nat) (test : hmatrix -> bool) (centre : hmatrix) (edges : list hmatrix) : bool :=
  walk_cone (Z.of_nat n) test (fun _ => centre) (htrace n centre) (hinner centre centre) (map (hinner centre) edges)
    (steps_along n edges).

(** ** The rule *)

Lemma row_inner_pos r : (0 <= row_inner r r)%Z.
Proof. induction r; cbn [row_inner]; nia. Qed.

Lemma hinner_pos M : (0 <= hinner M M)%Z.
Proof. induction M as [|[d r] M IH]; cbn [hinner]; [|pose proof (row_inner_pos r)]; nia. Qed.

Lemma row_against_outer r (c : R) x v :
  0 <= IZR (row_inner r r) + 2 * c * Re (Cconj x * row_times r v) + c ^ 2 * abs2 x * length2 v.
Proof.
  revert r. induction v as [|y v IH]; intros r.
  - pose proof (IZR_le _ _ (row_inner_pos r)). unfold length2. simpl. lra.
  - specialize (IH (tl r)). pose proof (abs2_pos (gvalue (hd gzero r) + c * (x * Cconj y))%C) as entry.
    cbn [row_times]. rewrite length2_cons. revert IH entry.
    destruct r; cbn [row_inner hd tl]; gaussian_parts; lra.
Qed.

(** The squared norm of M - t I + c |v><v| is not negative. *)
Lemma against_outer M (t c : R) v :
  0 <= IZR (hinner M M) - 2 * t * IZR (htrace (length v) M) + INR (length v) * t ^ 2
       + 2 * c * (hform M v - t * length2 v) + (c * length2 v) ^ 2.
Proof.
  revert M. induction v as [|x v IH]; intros M.
  - pose proof (IZR_le _ _ (hinner_pos M)). unfold length2. simpl. lra.
  - specialize (IH (tl M)). pose proof (row_against_outer (border M) c x v) as beside.
    pose proof (pow2_ge_0 (IZR (corner M) - t + c * abs2 x)) as diagonal.
    cbn [length htrace hform]. rewrite S_INR, length2_cons.
    replace (hinner M M) with (corner M * corner M + 2 * row_inner (border M) (border M) + hinner (tl M) (tl M))%Z
      by (destruct M as [|[d r] M]; unfold corner, border; cbn [hd tl fst snd hinner zero_row row_inner]; ring).
    rewrite !plus_IZR, !mult_IZR. lra.
Qed.

Lemma in_cone_sound M v : in_cone (Z.of_nat (length v)) (htrace (length v) M) (hinner M M) = true -> 0 <= hform M v.
Proof.
  intros [[several%Z.ltb_lt%IZR_lt positive%Z.ltb_lt%IZR_lt]%andb_prop narrow%Z.ltb_lt%IZR_lt]%andb_prop.
  rewrite <- Z.sub_1_r, !mult_IZR, minus_IZR, <- INR_IZR_INZ in *. destruct (length2_pos v) as [v_pos|v_zero].
  - assert (exists t, 0 < t /\ IZR (htrace (length v) M) = (INR (length v) - 1) * t) as (t & t_pos & trace).
    { exists (IZR (htrace (length v) M) / (INR (length v) - 1)). split; [apply Rdiv_lt_0_compat|field]; lra. }
    assert (exists c, 0 < c /\ t = c * length2 v) as (c & c_pos & t_is).
    { exists (t / length2 v). split; [apply Rdiv_lt_0_compat|field]; lra. }
    pose proof (against_outer M t c v) as squares. rewrite trace in narrow, squares.
    assert (small : IZR (hinner M M) < (INR (length v) - 1) * t ^ 2)
      by (apply (Rmult_lt_reg_l (INR (length v) - 1)); lra).
    apply (Rmult_le_reg_l _ _ _ c_pos). subst t. lra.
  - apply Rnot_lt_le. intros negative.
    assert (exists c, 2 * c * hform M v = - (IZR (hinner M M) + 1)) as [c large].
    { exists (- (IZR (hinner M M) + 1) / (2 * hform M v)). field. lra. }
    pose proof (against_outer M 0 c v) as squares. rewrite <- v_zero in squares. lra.
Qed.

(** ** The walk *)

Lemma htrace_nil n : htrace n [] = 0%Z.
Proof. now induction n. Qed.

Lemma htrace_add n M N : htrace n (hadd M N) = (htrace n M + htrace n N)%Z.
Proof.
  revert M N. induction n as [|n IH]; intros M N; [reflexivity|].
  destruct M as [|[d r] M], N as [|[e s] N]; cbn [hadd]; rewrite ?htrace_nil; try ring.
  cbn [htrace tl]. unfold corner. cbn [hd fst]. rewrite IH. ring.
Qed.

Lemma htrace_scale n c M : htrace n (hscale c M) = (c * htrace n M)%Z.
Proof.
  revert M. unfold hscale. induction n as [|n IH]; intros [|[d r] M]; cbn [map]; rewrite ?htrace_nil; try (simpl; ring).
  cbn [htrace tl]. unfold corner. cbn [hd fst]. rewrite IH. ring.
Qed.

Lemma row_inner_sym r s : row_inner r s = row_inner s r.
Proof. revert s. induction r as [|a r IH]; intros [|b s]; cbn [row_inner]; rewrite ?IH; ring. Qed.

Lemma hinner_sym M N : hinner M N = hinner N M.
Proof.
  revert N. induction M as [|[d r] M IH]; intros [|[e s] N]; cbn [hinner]; rewrite ?IH, ?(row_inner_sym r); ring.
Qed.

Lemma row_inner_add r s t : row_inner (row_add r s) t = (row_inner r t + row_inner s t)%Z.
Proof.
  revert s t. induction r as [|a r IH]; intros [|b s] [|c t]; cbn [row_add row_inner gadd fst snd]; rewrite ?IH; ring.
Qed.

Lemma hinner_add M N E : hinner (hadd M N) E = (hinner M E + hinner N E)%Z.
Proof.
  revert N E. induction M as [|[d r] M IH]; intros [|[e s] N] [|[f t] E]; cbn [hadd hinner];
    rewrite ?IH, ?row_inner_add; ring.
Qed.

Lemma row_inner_scale c r s : row_inner (row_scale c r) s = (c * row_inner r s)%Z.
Proof.
  revert s. unfold row_scale.
  induction r as [|a r IH]; intros [|b s]; cbn [map row_inner gscale fst snd]; rewrite ?IH; ring.
Qed.

Lemma hinner_scale c M N : hinner (hscale c M) N = (c * hinner M N)%Z.
Proof.
  revert N. unfold hscale.
  induction M as [|[d r] M IH]; intros [|[e s] N]; cbn [map hinner]; rewrite ?IH, ?row_inner_scale; ring.
Qed.

Lemma in_step_map {T} f (g h : T -> Z) l : in_step f (map g l) (map h l) = map (fun t => f (g t) (h t)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma hinner_square M N : hinner (hadd M N) (hadd M N) = (hinner M M + hinner N N + 2 * hinner M N)%Z.
Proof. rewrite hinner_add, !(hinner_sym _ (hadd M N)), !hinner_add, (hinner_sym N M). ring. Qed.

Lemma walk_cone_eq n test M edges :
  walk_cone (Z.of_nat n) test M (htrace n (M tt)) (hinner (M tt) (M tt)) (map (hinner (M tt)) edges)
    (steps_along n edges) =
  at_vertices (fun G => in_cone (Z.of_nat n) (htrace n G) (hinner G G) || test G) (M tt) edges.
Proof.
  unfold at_vertices. revert M. induction edges as [|E edges IH]; intros M; [reflexivity|].
  cbn [steps_along map walk_cone walk_vertices hd tl forth back own_trace own_square with_later].
  rewrite <- (IH (fun _ => hadd (M tt) E)), <- (IH (fun _ => hadd (M tt) (hopp E))).
  rewrite !in_step_map, !htrace_add, !hinner_square, (hinner_sym (M tt) (hopp E)). unfold hopp, minus_one.
  rewrite htrace_scale, !hinner_scale, (hinner_sym E (hscale _ E)), hinner_scale, (hinner_sym E (M tt)).
  f_equal; f_equal; try ring; apply map_ext; intros F; rewrite hinner_add, ?hinner_scale; ring.
Qed.

Theorem outside_cone_sound n floor test centre edges : floor < 0 -> (forall M, test M = true -> exceeds n floor M) ->
  outside_cone n test centre edges = true -> pencil_exceeds n floor centre edges.
Proof.
  intros negative tested. unfold outside_cone. rewrite (walk_cone_eq n test (fun _ => centre)).
  apply at_vertices_sound. intros G [inside|passed]%orb_prop; [|auto].
  exists 0. split; [assumption|]. intros v <-. rewrite Rmult_0_l. now apply in_cone_sound.
Qed.
