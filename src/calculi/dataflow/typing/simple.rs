//! Simple types, which the paper does not have: monomorphic, and with numbers, booleans and `()`
//! kept apart. They are the hypothesis of `never-stuck`, and ReScript's view of a program.

use crate::calculi::dataflow::syntax::{Constant, Expr, Operator, Program};
use crate::engine::toolkit::Partition;

const NOT_SIMPLY_TYPED: &str = "not simply typed";

/// The outermost constructor of a type. Types are numbered, and that of a variable is its id.
#[derive(Clone, Copy, PartialEq)]
pub enum Simple {
    Unknown,
    Int,
    Bool,
    Unit,
    Ref(usize),
    Arrow(usize, usize),
}

pub struct SimpleTypes {
    types: Vec<Simple>,
    classes: Partition,
    /// The type of the whole program.
    pub result: usize,
}

type Typed<T = ()> = Result<T, &'static str>;

impl SimpleTypes {
    /// The types of a closed program, or why it has none. Annotations are ignored.
    pub fn infer(program: &Program<'_>) -> Typed<SimpleTypes> {
        let (variables, nodes) = (program.variables.len(), program.nodes.len());
        let capacity = variables + nodes + 8;
        let mut types = Vec::with_capacity(capacity);
        types.resize(variables, Simple::Unknown);
        let mut this =
            SimpleTypes { types, classes: Partition::new(variables, capacity), result: 0 };
        let [int, bool, unit] = [Simple::Int, Simple::Bool, Simple::Unit].map(|ty| this.add(ty));
        let constant = |c| if let Constant::Number(_) = c { int } else { bool };
        let mut of: Vec<usize> = Vec::with_capacity(nodes);
        for (_, expr) in program.exprs() {
            this.result = match expr {
                Expr::Const(c) => constant(c),
                Expr::Var(x, _) => program.origin(x).map(|_| x).ok_or("a free variable")?,
                Expr::Abs(x, e) => this.add(Simple::Arrow(x, of[e])),
                Expr::App(e1, e2) => this.part(of[e1], |result| Simple::Arrow(of[e2], result))?,
                Expr::Op(op, e1, e2) => {
                    this.unify(of[e1], int)?;
                    this.unify(of[e2], int)?;
                    if Operator::ALL[..3].contains(&op) { int } else { bool }
                }
                Expr::Let(x, e1, e2) => this.unify(x, of[e1]).map(|()| of[e2])?,
                Expr::LetRec(f, e1, e2) => {
                    let parameter = this.add(Simple::Unknown);
                    this.part(f, |result| Simple::Arrow(parameter, result))?;
                    this.unify(f, of[e1]).map(|()| of[e2])?
                }
                Expr::Case(e, arms) => {
                    let result = of[program[arms][0].body];
                    for arm in &program[arms] {
                        let pattern = arm.variable.or(arm.constant.map(constant));
                        this.unify(pattern.unwrap_or(of[e]), of[e])?;
                        this.unify(result, of[arm.body])?;
                    }
                    result
                }
                Expr::Ref(_, e) => this.add(Simple::Ref(of[e])),
                Expr::Read(e) => this.part(of[e], Simple::Ref)?,
                Expr::Write(e1, e2) => {
                    let cell = this.add(Simple::Ref(of[e2]));
                    this.unify(of[e1], cell).map(|()| unit)?
                }
            };
            of.push(this.result);
        }
        if this.are_finite() { Ok(this) } else { Err(NOT_SIMPLY_TYPED) }
    }

    pub fn get(&self, ty: usize) -> Simple {
        self.types[self.classes.find(ty)]
    }

    fn add(&mut self, ty: Simple) -> usize {
        self.types.push(ty);
        self.classes.push()
    }

    /// The part that `whole` must have to be of this `form`.
    fn part(&mut self, whole: usize, form: impl FnOnce(usize) -> Simple) -> Typed<usize> {
        let part = self.add(Simple::Unknown);
        let form = self.add(form(part));
        self.unify(whole, form).map(|()| part)
    }

    /// Classes merge before their parts do, so this ends on types that contain themselves.
    fn unify(&mut self, one: usize, other: usize) -> Typed {
        let mut pending = smallvec::SmallVec::<[_; 4]>::from_slice(&[(one, other)]);
        while let Some((one, other)) = pending.pop() {
            let (one, other) = (self.classes.find(one), self.classes.find(other));
            match (self.types[one], self.types[other]) {
                _ if one == other => continue,
                (Simple::Unknown, _) => {}
                (known, Simple::Unknown) => self.types[other] = known,
                (Simple::Ref(a), Simple::Ref(b)) => pending.push((a, b)),
                (Simple::Arrow(a, x), Simple::Arrow(b, y)) => pending.extend([(a, b), (x, y)]),
                _ => return Err(NOT_SIMPLY_TYPED),
            }
            self.classes.merge(one, other);
        }
        Ok(())
    }

    /// The occurs check, once for the whole program: types that are part of no other are taken
    /// away, and a cycle would be left.
    fn are_finite(&self) -> bool {
        let parts = |ty: usize| {
            let parts = match self.get(ty) {
                Simple::Ref(content) => [Some(content), None],
                Simple::Arrow(parameter, result) => [Some(parameter), Some(result)],
                _ => [None, None],
            };
            parts.into_iter().flatten().map(|part| self.classes.find(part))
        };
        let mut free: Vec<usize> =
            (0..self.types.len()).filter(|ty| self.classes.find(*ty) == *ty).collect();
        let mut uses = vec![0u32; self.types.len()];
        free.iter().flat_map(|ty| parts(*ty)).for_each(|part| uses[part] += 1);
        free.retain(|ty| uses[*ty] == 0);
        while let Some(ty) = free.pop() {
            for part in parts(ty) {
                uses[part] -= 1;
                free.extend((uses[part] == 0).then_some(part));
            }
        }
        uses.iter().all(|count| *count == 0)
    }
}
