(* A written generator for Etna's STLC. It makes the same choices as the one in ../etna.rs. It branches
   on numbers, since `freq` would build a list of generators at each node. *)
Require Import Machine Etna.

Definition up_to (most : nat) : G nat := choose (0, most).

Fixpoint any_type (depth : nat) : G type :=
  match depth with
  | 0 => returnGen TBool
  | S depth =>
    bindGen (up_to 1) (fun choice =>
      if same choice 0 then returnGen TBool else
        bindGen (any_type depth) (fun from => fmap (Arrow from) (any_type depth)))
  end.

Fixpoint count (goal : type) (gamma : list type) : nat :=
  match gamma with
  | [] => 0
  | t :: outer => if same_type t goal then S (count goal outer) else count goal outer
  end.

(* The index of the variable of type `goal` that has `skipped` others inside it. *)
Fixpoint index (goal : type) (gamma : list type) (skipped : nat) : nat :=
  match gamma with
  | [] => 0
  | t :: outer =>
    if same_type t goal then (if same skipped 0 then 0 else S (index goal outer (lower skipped)))
    else S (index goal outer skipped)
  end.

(* With a `call`, one chance for that; one for a value, and one for a variable if any fits. *)
Fixpoint form (call : option (list type -> type -> G term)) (gamma : list type) (goal : type) : G term :=
  let fitting := count goal gamma in
  let calls := match call with Some _ => 1 | None => 0 end in
  bindGen (up_to (if same fitting 0 then calls else S calls)) (fun choice =>
    match call, less choice calls with
    | Some call, true => call gamma goal
    | _, _ =>
      if less calls choice then fmap (fun at' => Var (index goal gamma at')) (up_to (lower fitting))
      else match goal with
        | TBool => fmap (fun choice => Const (same choice 1)) (up_to 1)
        | Arrow from to => fmap (Abs from) (form call (from :: gamma) to)
        end
    end).

Fixpoint term_of (depth : nat) (gamma : list type) (goal : type) : G term :=
  match depth with
  | 0 => form None gamma goal
  | S depth =>
    let call gamma goal :=
      bindGen (any_type 2) (fun from =>
        bindGen (term_of depth gamma (Arrow from goal)) (fun f => fmap (App f) (term_of depth gamma from))) in
    form (Some call) gamma goal
  end.

Definition written : G (option term) := bindGen (any_type 2) (fun goal => fmap Some (term_of 3 [] goal)).
