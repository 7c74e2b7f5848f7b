(* What driver.ml calls, as one OCaml file. Terms are printed in the notation of the models. *)
Require Import Machine String.
Require Etna Written Redex.
Local Open Scope string_scope.

Module OfEtna.
  Import Etna.

  Fixpoint size (e : term) : nat :=
    match e with Abs _ body => S (size body) | App f a => S (size f + size a) | _ => 1 end.

  Fixpoint type_text (t : type) : string :=
    match t with TBool => "Bool" | Arrow from to => "(" ++ type_text from ++ " -> " ++ type_text to ++ ")" end.

  Fixpoint text (e : term) : string :=
    match e with
    | Var n => show n
    | Const b => show b
    | Abs from body => "(\" ++ type_text from ++ ". " ++ text body ++ ")"
    | App f a => "(" ++ text f ++ " " ++ text a ++ ")"
    end.

  Definition bugs := [
    ("shift-var-none", ShiftVarNone); ("shift-var-all", ShiftVarAll); ("shift-var-leq", ShiftVarLeq);
    ("shift-abs-no-incr", ShiftAbsNoIncr); ("subst-var-all", SubstVarAll); ("subst-var-none", SubstVarNone);
    ("subst-abs-no-shift", SubstAbsNoShift); ("subst-abs-no-incr", SubstAbsNoIncr);
    ("subst-top-no-shift", SubstTopNoShift); ("subst-top-no-shift-back", SubstTopNoShiftBack)].
End OfEtna.

Module OfRedex.
  Import Redex.

  Fixpoint size (e : term) : nat :=
    match e with Abs _ _ body => S (size body) | App f a => S (size f + size a) | _ => 1 end.

  Fixpoint type_text (t : type) : string :=
    match t with
    | Int => "int"
    | Ints => "(list int)"
    | Arrow from to => "(" ++ type_text from ++ " → " ++ type_text to ++ ")"
    end.

  Fixpoint text (e : term) : string :=
    match e with
    | Var x => "x" ++ show (S x)
    | Num n => show n
    | Plus => "+" | Cons => "cons" | Nil => "nil" | Hd => "hd" | Tl => "tl"
    | Abs x from body => "(λ (x" ++ show (S x) ++ " " ++ type_text from ++ ") " ++ text body ++ ")"
    | App f a => "(" ++ text f ++ " " ++ text a ++ ")"
    end.

  Definition bugs := map (fun n => ("stlc-" ++ show n, n)) (seq 1 9).
End OfRedex.

Definition etna_derived := Etna.derived.
Definition redex_derived := Redex.derived.

Extraction "models.ml" search draw OfEtna OfRedex etna_derived redex_derived
  Etna.single Etna.multi Written.written Redex.sound.
