//! The summary heap H and the singleton heap H₀.

use smallvec::SmallVec;

use crate::calculi::recency::catalog::Mutant;
use crate::calculi::recency::syntax::{Locations, Pointer, Show, Value};
use crate::calculi::recency::typing::{Loc, Locs, Qualifier};
use crate::{Context, Name};

#[derive(Clone)]
pub struct Object {
    pub location: Loc,
    /// Counts allocations over all locations.
    pub index: u32,
    pub properties: SmallVec<[(Name, Value); 2]>,
}

impl Object {
    /// `h$a`
    pub fn get(&self, a: Name) -> &Value {
        self.properties.iter().find(|(name, _)| *name == a).map_or(&Value::Udf, |(_, value)| value)
    }

    fn demote_properties(&mut self, demoted: &Locs) {
        for (_, value) in &mut self.properties {
            if let Value::Pointer(_) = value {
                *value = value.demoted(|l| demoted.contains(l));
            }
        }
    }
}

/// Both heaps, each sorted by index. The plain semantics uses only H.
#[derive(Clone, Default)]
pub struct Heap {
    /// H
    pub old: Vec<Object>,
    /// H₀
    pub recent: Vec<Object>,
    /// Objects, and the nodes of the values in them.
    size: usize,
}

fn place(objects: &[Object], index: u32) -> Result<usize, usize> {
    objects.binary_search_by_key(&index, |object| object.index)
}

impl Heap {
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn objects(&self) -> impl Iterator<Item = &Object> {
        self.old.iter().chain(&self.recent)
    }

    fn part(&mut self, qualifier: Qualifier) -> &mut Vec<Object> {
        match qualifier {
            Qualifier::Singleton => &mut self.recent,
            Qualifier::Summary => &mut self.old,
        }
    }

    /// `𝓗(ql, i)`. As in the proof of Lemma 10, `@` looks only in H₀ and `~` only in H.
    pub fn get(&self, pointer: Pointer) -> Option<&Object> {
        let objects = match pointer.qualifier {
            Qualifier::Singleton => &self.recent,
            Qualifier::Summary => &self.old,
        };
        place(objects, pointer.index).ok().map(|at| &objects[at])
    }

    pub fn recent_at(&self, l: Loc) -> Option<&Object> {
        self.recent.iter().find(|object| object.location == l)
    }

    pub(super) fn allocate(&mut self, qualifier: Qualifier, location: Loc) -> Pointer {
        let index = (self.old.len() + self.recent.len()) as u32;
        self.part(qualifier).push(Object { location, index, properties: SmallVec::new() });
        self.size += 1;
        Pointer { qualifier, location, index }
    }

    /// `𝓗{(ql, i)(a) ↦ v}`, if there is such an object.
    pub(super) fn write(&mut self, pointer: Pointer, a: Name, value: Value) -> Option<()> {
        let added = value.contents().size as usize;
        let objects = self.part(pointer.qualifier);
        let at = place(objects, pointer.index).ok()?;
        let properties = &mut objects[at].properties;
        let removed = match properties.iter_mut().find(|(name, _)| *name == a) {
            Some((_, stored)) => std::mem::replace(stored, value).contents().size as usize,
            None => {
                properties.push((a, value));
                0
            }
        };
        self.size = self.size + added - removed;
        Some(())
    }

    /// `𝓗♮L`, as the proof of Lemma 9 gives it: the objects of L move to H, and every stored
    /// pointer to them is demoted.
    pub fn demote(&mut self, demoted: &Locs, cx: &Context) {
        if !cx.has(Mutant::SdemSkipsOld) {
            self.old.iter_mut().for_each(|object| object.demote_properties(demoted));
        }
        self.recent.iter_mut().for_each(|object| object.demote_properties(demoted));
        for mut object in self.recent.extract_if(.., |object| demoted.contains(object.location)) {
            if cx.has(Mutant::SdemEmptiesObject) {
                object.properties.clear();
            }
            let (Ok(at) | Err(at)) = place(&self.old, object.index);
            self.old.insert(at, object);
        }
    }
}

impl Show for Object {
    fn show(&self, names: &Locations) -> String {
        let properties: Vec<String> = self
            .properties
            .iter()
            .map(|(a, value)| format!("{a} ↦ {}", value.show(names)))
            .collect();
        format!("({},{}) ↦ {{{}}}", names.name(self.location), self.index, properties.join(", "))
    }
}

impl Show for Heap {
    fn show(&self, names: &Locations) -> String {
        const SHOWN: usize = 12;
        let list = |objects: &[Object]| {
            let shown: Vec<String> = objects.iter().take(SHOWN).map(|o| o.show(names)).collect();
            format!("[{}{}]", shown.join(", "), if objects.len() > SHOWN { ", …" } else { "" })
        };
        format!("H = {}, H₀ = {}", list(&self.old), list(&self.recent))
    }
}
