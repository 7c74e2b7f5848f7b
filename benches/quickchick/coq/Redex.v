(* The model stlc of the PLT Redex benchmark (Findler, Klein and Fetscher), as models/redex/stlc.rules
   has it. Bugs have the benchmark's numbers, and 0 is none. *)
Require Import Machine.

Inductive type := Int | Ints | Arrow (from to : type).
Inductive term :=
  | Var (x : nat) | Num (n : nat) | Plus | Cons | Nil | Hd | Tl
  | Abs (x : nat) (from : type) (e : term) | App (f e : term).
Inductive context := Empty | Bind (x : nat) (t : type) (outer : context).

Fixpoint same_type (s t : type) : bool :=
  match s, t with
  | Int, Int | Ints, Ints => true
  | Arrow s1 s2, Arrow t1 t2 => same_type s1 t1 && same_type s2 t2
  | _, _ => false
  end.

Fixpoint lookup (bug : nat) (gamma : context) (x : nat) : option type :=
  match gamma with
  | Empty => None
  | Bind y t outer =>
    if same x y then Some (if same bug 8 then Int else t) else if same bug 9 then Some t else lookup bug outer x
  end.

Fixpoint type_of (bug : nat) (gamma : context) (e : term) : option type :=
  match e with
  | Var x => lookup bug gamma x
  | Num _ => Some Int
  | Plus => Some (Arrow Int (Arrow Int Int))
  | Cons => Some (Arrow Int (Arrow Ints (if same bug 4 then Int else Ints)))
  | Nil => Some Ints
  | Hd => Some (Arrow Ints Int)
  | Tl => Some (Arrow Ints Ints)
  | Abs x from body =>
    match type_of bug (Bind x from gamma) body with Some to => Some (Arrow from to) | None => None end
  | App f a =>
    match type_of bug gamma f, type_of bug gamma a with
    | Some (Arrow from to), Some given =>
      let wanted := if same bug 1 || same bug 3 then to else from in
      if same_type given wanted then Some (if same bug 3 then from else to) else None
    | _, _ => None
    end
  end.

Fixpoint is_value (bug : nat) (e : term) : bool :=
  match e with
  | Var _ => false
  | App Plus v | App Cons v => is_value bug v
  | App (App Cons v) w => negb (same bug 2) && is_value bug v && is_value bug w
  | App _ _ => false
  | _ => true
  end.

(* Only bug 9 types a value that has a free variable, and no counterexample to it needs capture. *)
Fixpoint subst (x : nat) (v e : term) : term :=
  match e with
  | Var y => if same x y then v else e
  | Abs y from body => if same x y then e else Abs y from (subst x v body)
  | App f a => App (subst x v f) (subst x v a)
  | _ => e
  end.

Inductive reduct := Stuck | Error | Next (e : term).

Definition contract (bug : nat) (f v : term) : reduct :=
  match f, v with
  | Abs x _ body, _ => Next (subst x v body)
  | App Plus (Num m), Num n => Next (Num (m + n))
  | Hd, Nil | Tl, Nil => Error
  | Hd, App Cons head => if same bug 6 then Next head else Stuck
  | Hd, App (App Cons head) _ => if same bug 6 then Stuck else Next head
  | Tl, App (App Cons head) tail => Next (if same bug 5 then head else tail)
  | _, _ => Stuck
  end.

Fixpoint step (bug : nat) (e : term) : reduct :=
  match e with
  | App f a =>
    if negb (is_value bug f) then match step bug f with Next f => Next (App f a) | other => other end
    else if is_value bug a then contract bug f a
    else if same bug 7 then Stuck
    else match step bug a with Next a => Next (App f a) | other => other end
  | _ => Stuck
  end.

(* A typed term is a value, or steps to the error or to a term of its type. *)
Definition sound (bug : nat) (e : term) : option bool :=
  match type_of bug Empty e with
  | None => None
  | Some t =>
    Some (is_value bug e || match step bug e with
      | Stuck => false
      | Error => true
      | Next e => match type_of bug Empty e with Some after => same_type t after | None => false end
      end)
  end.

#[global] Instance type_equality (s t : type) : Dec (s = t).
Proof. dec_eq. Defined.
Derive Arbitrary for type.

(* A bug in typing needs its own relation and generator. Typing.v makes them from a few notations. *)
Inductive bound : context -> nat -> type -> Prop :=
  | Here : forall x t outer, bound (Bind x t outer) x t
  | Outer : forall x y t other outer, bound outer x t -> x <> y -> bound (Bind y other outer) x t.
Inductive bound8 : context -> nat -> type -> Prop :=
  | Here8 : forall x t outer, bound8 (Bind x t outer) x Int
  | Outer8 : forall x y t other outer, bound8 outer x t -> x <> y -> bound8 (Bind y other outer) x t.
Inductive bound9 : context -> nat -> type -> Prop :=
  | Here9 : forall x y t outer, bound9 (Bind y t outer) x t.
Derive ArbitrarySizedSuchThat for (fun x => bound gamma x t).
Derive ArbitrarySizedSuchThat for (fun x => bound8 gamma x t).
Derive ArbitrarySizedSuchThat for (fun x => bound9 gamma x t).

Local Notation has := bound (only parsing).
Local Notation cell := Ints (only parsing).
Local Notation call typed gamma f a from to :=
  (typed gamma a from -> typed gamma f (Arrow from to) -> typed gamma (App f a) to) (only parsing).

Module Correct. Load "Typing". End Correct.
Module Bug1.
  Local Notation call typed gamma f a from to :=
    (typed gamma a to -> typed gamma f (Arrow from to) -> typed gamma (App f a) to) (only parsing).
  Load "Typing".
End Bug1.
Module Bug3.
  Local Notation call typed gamma f a from to :=
    (typed gamma a from -> typed gamma f (Arrow to from) -> typed gamma (App f a) to) (only parsing).
  Load "Typing".
End Bug3.
Module Bug4. Local Notation cell := Int (only parsing). Load "Typing". End Bug4.
Module Bug8. Local Notation has := bound8 (only parsing). Load "Typing". End Bug8.
Module Bug9. Local Notation has := bound9 (only parsing). Load "Typing". End Bug9.

Definition derived (bug : nat) : nat -> nat -> G (option term) :=
  match bug with
  | 1 => Bug1.derived | 3 => Bug3.derived | 4 => Bug4.derived | 8 => Bug8.derived | 9 => Bug9.derived
  | _ => Correct.derived
  end.
