//! Types as they are written, with names for locations.

use super::{LOCATIONS, PROPERTIES, Term};
use crate::calculi::recency::typing::Qualifier;
use crate::{Name, Node};

#[derive(Clone, Debug, PartialEq)]
pub enum WrittenType {
    Top,
    Udf,
    Int,
    String,
    Object(Qualifier, Vec<Name>),
    Function(Box<Signature>),
}

/// `(entry, parameter) -><effect; access> (exit, result)`
#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub entry: Env,
    pub parameter: WrittenType,
    pub effect: Vec<Name>,
    pub access: Vec<Name>,
    pub exit: Env,
    pub result: WrittenType,
}

/// A singleton environment. A program can write at most one alternative at each level.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Env {
    pub entries: Vec<(Name, Fields)>,
    pub alternatives: Vec<[Env; 2]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields(pub Vec<(Name, WrittenType)>);

type Described<'a> = Node<'a, Term>;

pub(super) fn mention_set<'a>(set: &'a mut [Name], node: Described<'a>) -> Described<'a> {
    set.iter_mut().fold(node, |node, l| node.mention(LOCATIONS, l))
}

impl WrittenType {
    pub(super) fn mention<'a>(&'a mut self, node: Described<'a>) -> Described<'a> {
        match self {
            WrittenType::Object(_, set) => mention_set(set, node),
            WrittenType::Function(signature) => signature.mention(node),
            _ => node,
        }
    }
}

impl Signature {
    /// The type of a function that touches no singleton object.
    pub fn pure(parameter: WrittenType, result: WrittenType) -> Signature {
        let (entry, exit) = Default::default();
        Signature { entry, parameter, effect: Vec::new(), access: Vec::new(), exit, result }
    }

    pub(super) fn mention<'a>(&'a mut self, node: Described<'a>) -> Described<'a> {
        let node = self.parameter.mention(self.entry.mention(node));
        let node = mention_set(&mut self.access, mention_set(&mut self.effect, node));
        self.result.mention(self.exit.mention(node))
    }
}

impl Env {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty() && self.alternatives.is_empty()
    }

    fn mention<'a>(&'a mut self, node: Described<'a>) -> Described<'a> {
        let node = (self.entries.iter_mut())
            .fold(node, |node, (l, fields)| fields.mention(node.mention(LOCATIONS, l)));
        self.alternatives.iter_mut().flatten().fold(node, |node, side| side.mention(node))
    }
}

impl Fields {
    pub(super) fn mention<'a>(&'a mut self, node: Described<'a>) -> Described<'a> {
        self.0.iter_mut().fold(node, |node, (a, ty)| ty.mention(node.mention(PROPERTIES, a)))
    }
}
