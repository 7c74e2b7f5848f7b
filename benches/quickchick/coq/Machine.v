(* What both models share: machine integers, and tests that print nothing. *)
From QuickChick Require Export QuickChick.
From Coq Require Export Bool List.
Export ListNotations.
#[global] Open Scope bool_scope.

(* QuickChick extracts nat to int, but would compare through OCaml's slow polymorphic operators. *)
Definition less := Nat.ltb.
Definition same := Nat.eqb.
Extract Inlined Constant less => "(fun (m : int) n -> m < n)".
Extract Inlined Constant same => "(fun (m : int) n -> m = n)".

(* Unlike forAllMaybe, this does not render each term as text, which would take most of the time. *)
Definition silently {A} (terms : G (option A)) (holds : A -> option bool) : Checker :=
  bindGen terms (fun term =>
    match match term with Some term => holds term | None => None end with
    | Some verdict => checker verdict
    | None => checker tt
    end).

(* Whether it failed, and after how many tests that were not discarded. *)
Definition search {A} (terms : G (option A)) holds (seed : RandomSeed) (tests : nat) : bool * nat :=
  match quickCheckWith (MkArgs (Some (seed, 0)) tests tests 0 7 false) (silently terms holds) with
  | Failure tested _ _ _ _ _ _ _ => (true, tested)
  | Success tested _ _ _ => (false, Nat.pred tested)
  | GaveUp tested _ _ | NoExpectedFailure tested _ _ => (false, tested)
  end.

Definition draw {A} (terms : G (option A)) (seed : RandomSeed) : option A := run terms 0 seed.
