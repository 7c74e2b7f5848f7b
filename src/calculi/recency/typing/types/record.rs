//! The types of an object's properties.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Locs, Type};
use crate::Name;
use crate::calculi::recency::catalog::InForce;

type Fields = SmallVec<[(Name, Type); 3]>;

/// A total map: Figs. 1 and 12 quantify over every property, so an unlisted one has type `udf`.
/// The fields are sorted, none is `udf`, and no fields is `None`, so equal maps compare equal.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Record(Option<Rc<Fields>>);

impl Record {
    #[inline]
    pub fn fields(&self) -> &[(Name, Type)] {
        self.0.as_ref().map_or(&[], |fields| fields)
    }

    fn place(&self, a: Name) -> Result<usize, usize> {
        self.fields().binary_search_by_key(&a, |(name, _)| *name)
    }

    pub fn get(&self, a: Name) -> &Type {
        self.place(a).map_or(&Type::Udf, |at| &self.fields()[at].1)
    }

    pub fn set(&mut self, a: Name, ty: Type) {
        if *self.get(a) == ty {
            return;
        }
        let place = self.place(a);
        let fields = Rc::make_mut(self.0.get_or_insert_default());
        match place {
            Ok(at) if ty == Type::Udf => drop(fields.remove(at)),
            Ok(at) => fields[at].1 = ty,
            Err(at) => fields.insert(at, (a, ty)),
        }
        if fields.is_empty() {
            self.0 = None;
        }
    }

    /// Each property that either record lists, with its type in both.
    pub fn zip<'a>(
        &'a self,
        other: &'a Record,
    ) -> impl Iterator<Item = (Name, &'a Type, &'a Type)> {
        let here = self.fields().iter().map(|(a, ty)| (*a, ty, other.get(*a)));
        let only_there = other.fields().iter().filter(|(a, _)| self.place(*a).is_err());
        here.chain(only_there.map(|(a, ty)| (*a, &Type::Udf, ty)))
    }

    pub fn is_subtype(&self, other: &Record, rules: InForce<'_>) -> bool {
        self.zip(other).all(|(_, t, u)| t.is_subtype(u, rules))
    }

    pub fn join(&self, other: &Record) -> Record {
        if self == other {
            return self.clone();
        }
        self.zip(other).map(|(a, t, u)| (a, t.join(u))).collect()
    }

    /// The locations whose demotion would change the record.
    pub fn singleton_locs(&self) -> Locs {
        self.fields().iter().filter_map(|(_, ty)| ty.singleton_locs()).collect()
    }

    #[inline]
    pub fn demote(&mut self, demoted: &Locs, rules: InForce<'_>) {
        if let Some(fields) = &mut self.0
            && fields.iter().any(|(_, ty)| ty.is_changed_by(demoted))
        {
            Rc::make_mut(fields).iter_mut().for_each(|(_, ty)| *ty = ty.demoted(demoted, rules));
        }
    }
}

impl FromIterator<(Name, Type)> for Record {
    /// The names must differ.
    fn from_iter<I: IntoIterator<Item = (Name, Type)>>(fields: I) -> Record {
        let mut fields: Fields = fields.into_iter().filter(|(_, ty)| *ty != Type::Udf).collect();
        fields.sort_unstable_by_key(|(a, _)| *a);
        Record((!fields.is_empty()).then(|| Rc::new(fields)))
    }
}
