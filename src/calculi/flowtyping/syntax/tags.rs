//! Run-time tags, sets of them, and the constants and primitives that every form of term shares.

use std::fmt;
use std::ops::{BitAnd, BitOr, Sub};

use crate::Name;

/// What `typeof` says of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    Number,
    String,
    Boolean,
    Undefined,
    Function,
    Location,
}

impl Tag {
    pub const ALL: [Tag; 6] =
        [Tag::Number, Tag::String, Tag::Boolean, Tag::Undefined, Tag::Function, Tag::Location];

    /// The tags that have a base type.
    pub const BASE: [Tag; 4] = [Tag::Number, Tag::String, Tag::Boolean, Tag::Undefined];

    pub fn name(self) -> &'static str {
        ["number", "string", "boolean", "undefined", "function", "location"][self as usize]
    }

    pub fn named(name: &str) -> Option<Tag> {
        Tag::ALL.into_iter().find(|tag| tag.name() == name)
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.name())
    }
}

/// A set of tags, the paper's R.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tags(u8);

impl Tags {
    pub const NONE: Tags = Tags(0);
    pub const ALL: Tags = Tags(0b11_1111);

    /// A number below 64, which differs for each set.
    pub fn bits(self) -> u8 {
        self.0
    }

    pub fn contains(self, tag: Tag) -> bool {
        self & tag.into() != Tags::NONE
    }

    pub fn is_subset(self, other: Tags) -> bool {
        self - other == Tags::NONE
    }

    /// The tag, if there is exactly one.
    pub fn only(self) -> Option<Tag> {
        self.0.is_power_of_two().then(|| Tag::ALL[self.0.trailing_zeros() as usize])
    }

    pub fn toggled(self, tag: Tag) -> Tags {
        Tags(self.0 ^ Tags::from(tag).0)
    }

    pub fn iter(self) -> impl Iterator<Item = Tag> {
        Tag::ALL.into_iter().filter(move |tag| self.contains(*tag))
    }
}

impl From<Tag> for Tags {
    fn from(tag: Tag) -> Tags {
        Tags(1 << tag as u8)
    }
}

impl FromIterator<Tag> for Tags {
    fn from_iter<I: IntoIterator<Item = Tag>>(tags: I) -> Tags {
        tags.into_iter().fold(Tags::NONE, |set, tag| set | tag.into())
    }
}

impl BitOr for Tags {
    type Output = Tags;
    fn bitor(self, other: Tags) -> Tags {
        Tags(self.0 | other.0)
    }
}

impl BitAnd for Tags {
    type Output = Tags;
    fn bitand(self, other: Tags) -> Tags {
        Tags(self.0 & other.0)
    }
}

impl Sub for Tags {
    type Output = Tags;
    fn sub(self, other: Tags) -> Tags {
        Tags(self.0 & !other.0)
    }
}

impl fmt::Display for Tags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tags: Vec<String> = self.iter().map(|tag| tag.to_string()).collect();
        write!(f, "{{{}}}", tags.join(", "))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    Number(i64),
    /// A string that spells a tag.
    TagName(Tag),
    /// Any other string.
    Text(Name),
    Boolean(bool),
    Undefined,
}

impl Constant {
    pub fn string(text: &str) -> Constant {
        Tag::named(text).map_or_else(|| Constant::Text(Name::new(text)), Constant::TagName)
    }

    /// The simplest constant of each base type.
    pub fn simplest() -> [Constant; 4] {
        [Constant::Number(0), Constant::string("s"), Constant::Boolean(true), Constant::Undefined]
    }

    pub fn tag(self) -> Tag {
        match self {
            Constant::Number(_) => Tag::Number,
            Constant::TagName(_) | Constant::Text(_) => Tag::String,
            Constant::Boolean(_) => Tag::Boolean,
            Constant::Undefined => Tag::Undefined,
        }
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Constant::Number(n) => write!(f, "{n}"),
            Constant::TagName(tag) => write!(f, "{tag}"),
            Constant::Text(text) => write!(f, "\"{text}\""),
            Constant::Boolean(b) => write!(f, "{b}"),
            Constant::Undefined => f.write_str("undefined"),
        }
    }
}

/// The operations that CPS names with a `let`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Ref,
    Deref,
    SetRef,
    Typeof,
    Equal,
    Minus,
    TagCheck(Tags),
}
