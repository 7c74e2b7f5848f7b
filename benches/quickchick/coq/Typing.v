(* The typing relation of Redex.v and its generator, loaded once for each bug in it. *)
Inductive typed (gamma : context) : term -> type -> Prop :=
  | TVar : forall x t, has gamma x t -> typed gamma (Var x) t
  | TNum : forall n, typed gamma (Num n) Int
  | TPlus : typed gamma Plus (Arrow Int (Arrow Int Int))
  | TCons : typed gamma Cons (Arrow Int (Arrow Ints cell))
  | TNil : typed gamma Nil Ints
  | THd : typed gamma Hd (Arrow Ints Int)
  | TTl : typed gamma Tl (Arrow Ints Ints)
  | TAbs : forall x e from to, typed (Bind x from gamma) e to -> typed gamma (Abs x from e) (Arrow from to)
  | TApp : forall f a from to, call typed gamma f a from to.

Derive ArbitrarySizedSuchThat for (fun e => typed gamma e t).

Definition derived (depth size : nat) : G (option term) :=
  resize size (bindGen arbitrary (fun t => @arbitrarySizeST _ (fun e => typed Empty e t) _ depth)).
