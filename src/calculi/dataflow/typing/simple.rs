//! Simple types, which the paper does not have: monomorphic, and with numbers, booleans and `()`
//! kept apart. They are the hypothesis of `never-stuck`, and ReScript's view of a program.

use smallvec::SmallVec;

use crate::calculi::dataflow::syntax::{Constant, Expr, Operator, Program};
use crate::engine::toolkit::{Buffer, Partition, reused};

reused!(Simple, Mark);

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
    types: Buffer<Simple>,
    classes: Partition,
    /// The type of the whole program.
    pub result: usize,
    /// Whether it may write a function to a cell, through which that could call itself.
    pub writes_function: bool,
}

type Typed<T = ()> = Result<T, &'static str>;

impl SimpleTypes {
    /// The types of a closed program, or why it has none. Annotations are ignored.
    pub fn infer(program: &Program<'_>) -> Typed<SimpleTypes> {
        let (variables, nodes) = (program.variables.len(), program.nodes.len());
        let capacity = variables + nodes + 8;
        let mut types = Buffer::with_capacity(capacity);
        types.resize(variables, Simple::Unknown);
        let classes = Partition::new(variables, capacity);
        let mut this = SimpleTypes { types, classes, result: 0, writes_function: false };
        let [int, bool, unit] = [Simple::Int, Simple::Bool, Simple::Unit].map(|ty| this.add(ty));
        let constant = |c| if let Constant::Number(_) = c { int } else { bool };
        let mut of: Buffer<usize> = Buffer::with_capacity(nodes);
        let [mut assumed, mut written]: [SmallVec<[usize; 16]>; 2] = Default::default();
        for (_, expr) in program.exprs() {
            this.result = match expr {
                Expr::Const(c) => constant(c),
                Expr::Var(x, _) => program.origin(x).map(|_| x).ok_or("a free variable")?,
                Expr::Abs(x, e) => {
                    assumed.push(x);
                    this.add(Simple::Arrow(x, of[e]))
                }
                Expr::App(e1, e2) => match this.get(of[e1]) {
                    Simple::Arrow(from, to) => this.unify(from, of[e2]).map(|()| to)?,
                    _ => this.part(of[e1], |result| Simple::Arrow(of[e2], result))?,
                },
                Expr::Op(op, e1, e2) => {
                    this.unify(of[e1], int)?;
                    this.unify(of[e2], int)?;
                    if Operator::ALL[..3].contains(&op) { int } else { bool }
                }
                Expr::Let(x, e1, e2) => this.unify(x, of[e1]).map(|()| of[e2])?,
                Expr::LetRec(f, e1, e2) => {
                    assumed.push(f);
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
                Expr::Read(e) => this.content(of[e])?,
                Expr::Write(e1, e2) => {
                    written.push(of[e2]);
                    let held = this.content(of[e1])?;
                    this.unify(held, of[e2]).map(|()| unit)?
                }
            };
            of.push(this.result);
        }
        this.writes_function = written.iter().any(|ty| matches!(this.get(*ty), Simple::Arrow(..)));
        // A type starts out unknown only in a parameter or a recursive name.
        let mut marks = Buffer::filled(this.types.len(), || Mark::New);
        let are_finite = assumed.into_iter().all(|x| this.is_finite(x, &mut marks));
        if are_finite { Ok(this) } else { Err(NOT_SIMPLY_TYPED) }
    }

    pub fn get(&self, ty: usize) -> Simple {
        self.types[self.classes.find(ty)]
    }

    fn add(&mut self, ty: Simple) -> usize {
        self.types.push(ty);
        self.classes.push()
    }

    fn content(&mut self, reference: usize) -> Typed<usize> {
        match self.get(reference) {
            Simple::Ref(content) => Ok(content),
            _ => self.part(reference, Simple::Ref),
        }
    }

    /// The part that `whole` must have to be of this `form`.
    fn part(&mut self, whole: usize, form: impl FnOnce(usize) -> Simple) -> Typed<usize> {
        let part = self.add(Simple::Unknown);
        let form = self.add(form(part));
        self.unify(whole, form).map(|()| part)
    }

    /// Classes merge before their parts do, so this ends on types that contain themselves.
    fn unify(&mut self, one: usize, other: usize) -> Typed {
        let (one, other) = (self.classes.find(one), self.classes.find(other));
        if one == other {
            return Ok(());
        }
        self.classes.merge(one, other);
        match (self.types[one], self.types[other]) {
            (Simple::Unknown, _) => {}
            (known, Simple::Unknown) => self.types[other] = known,
            (Simple::Ref(a), Simple::Ref(b)) => self.unify(a, b)?,
            (Simple::Arrow(a, x), Simple::Arrow(b, y)) => {
                self.unify(a, b)?;
                self.unify(x, y)?;
            }
            _ => return Err(NOT_SIMPLY_TYPED),
        }
        Ok(())
    }

    /// The occurs check, once for the whole program.
    fn is_finite(&self, ty: usize, marks: &mut [Mark]) -> bool {
        let class = self.classes.find(ty);
        if marks[class] == Mark::New {
            marks[class] = Mark::Open;
            let has_finite_parts = match self.types[class] {
                Simple::Ref(content) => self.is_finite(content, marks),
                Simple::Arrow(from, to) => self.is_finite(from, marks) && self.is_finite(to, marks),
                _ => true,
            };
            if has_finite_parts {
                marks[class] = Mark::Finite;
            }
        }
        marks[class] == Mark::Finite
    }
}

/// How far an occurs check has come with a type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    New,
    Open,
    Finite,
}
