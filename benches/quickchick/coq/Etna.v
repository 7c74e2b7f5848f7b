(* The workload STLC of Etna (Shi, Keles, Goldstein, Pierce and Lampropoulos, ICFP 2023), as
   models/etna/stlc.rules has it, with a generator derived from its typing relation. *)
Require Import Machine.

Inductive type := TBool | Arrow (from to : type).
Inductive term := Var (n : nat) | Const (b : bool) | Abs (from : type) (e : term) | App (f e : term).

Inductive bug :=
  | NoBug | ShiftVarNone | ShiftVarAll | ShiftVarLeq | ShiftAbsNoIncr | SubstVarAll | SubstVarNone
  | SubstAbsNoShift | SubstAbsNoIncr | SubstTopNoShift | SubstTopNoShiftBack.

Fixpoint same_type (s t : type) : bool :=
  match s, t with
  | TBool, TBool => true
  | Arrow s1 s2, Arrow t1 t2 => same_type s1 t1 && same_type s2 t2
  | _, _ => false
  end.

(* Etna's indices are signed, and so are these once they are extracted. *)
Definition lower := Nat.pred.
Extract Inlined Constant lower => "Stdlib.pred".

Fixpoint lookup (gamma : list type) (n : nat) : option type :=
  match gamma with
  | [] => None
  | t :: outer => if same n 0 then Some t else lookup outer (lower n)
  end.

Fixpoint type_of (gamma : list type) (e : term) : option type :=
  match e with
  | Var n => lookup gamma n
  | Const _ => Some TBool
  | Abs from body => match type_of (from :: gamma) body with Some to => Some (Arrow from to) | None => None end
  | App f a =>
    match type_of gamma f, type_of gamma a with
    | Some (Arrow from to), Some given => if same_type from given then Some to else None
    | _, _ => None
    end
  end.

Fixpoint shift (b : bug) (up : bool) (cutoff : nat) (e : term) : term :=
  match e with
  | Var n =>
    let stays := match b with
      | ShiftVarNone => true | ShiftVarAll => false | ShiftVarLeq => less n (S cutoff) | _ => less n cutoff
      end in
    if stays then e else Var (if up then S n else lower n)
  | Const _ => e
  | Abs from body => Abs from (shift b up (match b with ShiftAbsNoIncr => cutoff | _ => S cutoff end) body)
  | App f a => App (shift b up cutoff f) (shift b up cutoff a)
  end.

Fixpoint raised (b : bug) (times : nat) (s : term) : term :=
  match times with 0 => s | S times => raised b times (shift b true 0 s) end.

(* Puts `s`, shifted once for each of the `binders` that it has passed, for the index `target`. *)
Fixpoint subst (b : bug) (target : nat) (s : term) (binders : nat) (e : term) : term :=
  match e with
  | Var n =>
    let is_target := match b with SubstVarAll => true | SubstVarNone => false | _ => same n target end in
    if is_target then raised b binders s else e
  | Const _ => e
  | Abs from body =>
    let inner := match b with SubstAbsNoIncr => target | _ => S target end in
    Abs from (subst b inner s (match b with SubstAbsNoShift => binders | _ => S binders end) body)
  | App f a => App (subst b target s binders f) (subst b target s binders a)
  end.

Definition beta (b : bug) (body s : term) : term :=
  match b with
  | SubstTopNoShift => subst b 0 s 0 body
  | SubstTopNoShiftBack => subst b 0 s 1 body
  | _ => shift b false 0 (subst b 0 s 1 body)
  end.

Definition or_else (stepped : option term) (e : term) := match stepped with Some next => next | None => e end.

(* One parallel step, which goes under binders. *)
Fixpoint step (b : bug) (e : term) : option term :=
  match e with
  | App (Abs _ body) a => Some (beta b (or_else (step b body) body) (or_else (step b a) a))
  | App f a =>
    match step b f, step b a with
    | None, None => None
    | f', a' => Some (App (or_else f' f) (or_else a' a))
    end
  | Abs from body => match step b body with Some next => Some (Abs from next) | None => None end
  | _ => None
  end.

Fixpoint normal_form (b : bug) (fuel : nat) (e : term) : option term :=
  match fuel with
  | 0 => None
  | S fuel => match step b e with Some next => normal_form b fuel next | None => Some e end
  end.

Definition preserves (reduce : term -> option term) (e : term) : option bool :=
  match type_of [] e with
  | None => None
  | Some t =>
    Some match reduce e with
      | None => true
      | Some next => match type_of [] next with Some after => same_type t after | None => false end
      end
  end.

Definition fuel := 40.
Definition single (b : bug) := preserves (step b).
Definition multi (b : bug) := preserves (normal_form b fuel).

Inductive bound : list type -> nat -> type -> Prop :=
  | Here : forall gamma t, bound (t :: gamma) 0 t
  | Outer : forall gamma n t other, bound gamma n t -> bound (other :: gamma) (S n) t.

Inductive typed (gamma : list type) : term -> type -> Prop :=
  | TVar : forall n t, bound gamma n t -> typed gamma (Var n) t
  | TConst : forall b, typed gamma (Const b) TBool
  | TAbs : forall e from to, typed (from :: gamma) e to -> typed gamma (Abs from e) (Arrow from to)
  | TApp : forall f a from to, typed gamma a from -> typed gamma f (Arrow from to) -> typed gamma (App f a) to.

#[global] Instance type_equality (s t : type) : Dec (s = t).
Proof. dec_eq. Defined.

Derive Arbitrary for type.
Derive ArbitrarySizedSuchThat for (fun n => bound gamma n t).
Derive ArbitrarySizedSuchThat for (fun e => typed gamma e t).

Definition derived (depth size : nat) : G (option term) :=
  resize size (bindGen arbitrary (fun t => @arbitrarySizeST _ (fun e => typed [] e t) _ depth)).
