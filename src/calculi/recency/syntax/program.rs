//! The expressions that the rules work on (Fig. 2), with pointers and annotated lets.
//!
//! A step shares what it does not change, and each node knows enough about its subtree for
//! substitution and the claims to pass it by.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::calculi::recency::typing::{FunctionType, Loc, Locs, Qualifier, Type};
use crate::{Name, Span};

/// A variable, identified by the number of binders around its own in the source.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Var {
    pub level: u32,
    pub name: Name,
}

/// The level of a variable that has no binder. No substitution reaches it.
pub const UNBOUND: u32 = u32::MAX;

/// `(ql, i)`
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Pointer {
    pub qualifier: Qualifier,
    pub location: Loc,
    pub index: u32,
}

#[derive(Clone)]
pub enum Value {
    Var(Var, Span),
    Udf,
    Int(i64),
    String(Arc<str>),
    Pointer(Pointer),
    Function(Rc<Function>),
    /// An explicit SUBSUMPTION. Evaluation looks through it.
    Ascribed(Rc<(Value, Type, Span)>),
}

/// `rec f(x).e`
pub struct Function {
    pub f: Var,
    pub x: Var,
    pub ty: Rc<FunctionType>,
    pub body: Expr,
    pub span: Span,
    /// The free variables, outermost first.
    pub captured: SmallVec<[Var; 2]>,
    /// Set once a closed function has been re-typed: its typing depends on nothing around it.
    pub is_retyped: Cell<bool>,
}

#[derive(Clone)]
pub enum Statement {
    Value(Value),
    Call(Value, Value),
    New(Loc),
    Read(Value, Name),
    Write(Value, Name, Value),
    If(Value, Expr, Expr),
    Add(Value, Value),
}

/// The `let^L x` of a let. `effect` and `ty` mean nothing until the program is elaborated.
#[derive(Clone)]
pub struct Binder {
    pub x: Var,
    /// Numbers the lets of the source.
    pub site: u32,
    /// The place of the header.
    pub span: Span,
    pub effect: Locs,
    pub ty: Type,
}

pub enum Form {
    Value(Value),
    Let(Binder, Statement, Expr),
    Demote(Locs, Span, Expr),
}

#[derive(Clone)]
pub struct Expr(Rc<(Form, Contents)>);

/// What a subtree holds.
#[derive(Clone, Copy)]
pub struct Contents {
    /// The least level of a free variable, or [`UNBOUND`]. Evaluation always substitutes for the
    /// outermost variable, so this says whether that one occurs.
    pub outermost_free: u32,
    /// Nodes, with shared subtrees counted each time.
    pub size: u32,
    pub has_pointers: bool,
}

impl Contents {
    const LEAF: Contents = Contents { outermost_free: UNBOUND, size: 1, has_pointers: false };

    #[inline]
    fn and(self, other: Contents) -> Contents {
        Contents {
            outermost_free: self.outermost_free.min(other.outermost_free),
            size: self.size.saturating_add(other.size),
            has_pointers: self.has_pointers || other.has_pointers,
        }
    }

    #[inline]
    fn under(self, binder: Var) -> Contents {
        let is_free = self.outermost_free < binder.level;
        Contents { outermost_free: if is_free { self.outermost_free } else { UNBOUND }, ..self }
    }
}

impl Pointer {
    pub fn ty(self) -> Type {
        Type::Object(self.qualifier, Locs::of(self.location))
    }
}

impl Value {
    #[inline]
    pub fn contents(&self) -> Contents {
        match self {
            Value::Var(x, _) => Contents { outermost_free: x.level, ..Contents::LEAF },
            Value::Udf | Value::Int(_) | Value::String(_) => Contents::LEAF,
            Value::Pointer(_) => Contents { has_pointers: true, ..Contents::LEAF },
            Value::Function(function) => {
                Contents::LEAF.and(function.body.contents().under(function.f))
            }
            Value::Ascribed(_) => self.bare().contents(),
        }
    }

    /// The value without its ascriptions.
    #[inline]
    pub fn bare(&self) -> &Value {
        let mut value = self;
        while let Value::Ascribed(inner) = value {
            value = &inner.0;
        }
        value
    }

    /// Whether two closed, bare values are certainly the same.
    pub fn is_same(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Udf, Value::Udf) => true,
            (Value::Int(m), Value::Int(n)) => m == n,
            (Value::String(s), Value::String(t)) => s == t,
            (Value::Pointer(p), Value::Pointer(q)) => p == q,
            (Value::Function(f), Value::Function(g)) => Rc::ptr_eq(f, g),
            _ => false,
        }
    }

    /// The least type of a closed value, taking its annotation on trust.
    pub fn evident_type(&self) -> Type {
        match self {
            Value::Var(..) => Type::Top,
            Value::Udf => Type::Udf,
            Value::Int(_) => Type::Int,
            Value::String(_) => Type::String,
            Value::Pointer(pointer) => pointer.ty(),
            Value::Function(function) => Type::Function(function.ty.clone()),
            Value::Ascribed(inner) => inner.1.clone(),
        }
    }

    /// `v♮L`, which the report does not define. By P3 a function has no pointer to demote.
    #[inline]
    pub fn demoted(&self, is_demoted: impl Fn(Loc) -> bool) -> Value {
        match self {
            Value::Pointer(pointer) if is_demoted(pointer.location) => {
                Value::Pointer(Pointer { qualifier: Qualifier::Summary, ..*pointer })
            }
            _ => self.clone(),
        }
    }
}

impl Statement {
    #[inline]
    pub fn operands(&self) -> impl Iterator<Item = &Value> {
        let (first, second) = match self {
            Statement::New(_) => (None, None),
            Statement::Value(v) | Statement::Read(v, _) | Statement::If(v, ..) => (Some(v), None),
            Statement::Call(v, w) | Statement::Write(v, _, w) | Statement::Add(v, w) => {
                (Some(v), Some(w))
            }
        };
        first.into_iter().chain(second)
    }

    #[inline]
    pub fn contents(&self) -> Contents {
        let own = self.operands().fold(Contents::LEAF, |all, value| all.and(value.contents()));
        match self {
            Statement::If(_, yes, no) => own.and(yes.contents()).and(no.contents()),
            _ => own,
        }
    }
}

impl Expr {
    #[inline]
    pub fn new(form: Form) -> Expr {
        let contents = match &form {
            Form::Value(value) => value.contents(),
            Form::Let(binder, header, body) => {
                header.contents().and(body.contents().under(binder.x))
            }
            Form::Demote(.., body) => Contents::LEAF.and(body.contents()),
        };
        Expr(Rc::new((form, contents)))
    }

    #[inline]
    pub fn form(&self) -> &Form {
        &self.0.0
    }

    #[inline]
    pub fn contents(&self) -> Contents {
        self.0.1
    }

    /// Tells the nodes of one program apart.
    #[inline]
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// This expression, and each that follows an `in` of it.
    #[inline]
    pub fn spine(&self) -> impl Iterator<Item = &Expr> {
        std::iter::successors(Some(self), |expr| match expr.form() {
            Form::Let(.., body) | Form::Demote(.., body) => Some(body),
            Form::Value(_) => None,
        })
    }

    /// Visits the bare values outside functions, in the subtrees whose contents are of interest.
    pub fn each_value(
        &self,
        of_interest: impl Fn(Contents) -> bool + Copy,
        visit: &mut impl FnMut(&Value),
    ) {
        for expr in self.spine().take_while(|expr| of_interest(expr.contents())) {
            match expr.form() {
                Form::Value(value) => visit(value.bare()),
                Form::Let(_, header, _) => {
                    header.operands().for_each(|value| visit(value.bare()));
                    if let Statement::If(_, yes, no) = header {
                        yes.each_value(of_interest, visit);
                        no.each_value(of_interest, visit);
                    }
                }
                Form::Demote(..) => {}
            }
        }
    }
}

impl Function {
    pub fn new(f: Var, x: Var, ty: Rc<FunctionType>, body: Expr, span: Span) -> Function {
        let mut captured = SmallVec::<[Var; 2]>::new();
        body.each_value(|contents| contents.outermost_free < f.level, &mut |value| {
            let used = match value {
                Value::Var(y, _) => std::slice::from_ref(y),
                Value::Function(inner) => &inner.captured,
                _ => &[],
            };
            captured.extend(used.iter().copied().filter(|y| y.level < f.level));
        });
        captured.sort_by_key(|y| y.level);
        captured.dedup();
        Function { f, x, ty, body, span, captured, is_retyped: Cell::new(false) }
    }

    /// The same function with another body, whose free variables are `captured`.
    pub fn with_body(&self, body: Expr, captured: &[Var]) -> Value {
        Value::Function(Rc::new(Function {
            ty: self.ty.clone(),
            body,
            captured: SmallVec::from_slice(captured),
            is_retyped: Cell::new(false),
            ..*self
        }))
    }
}
