//! Which missing library each unknown name is from, and how the program uses it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Expander;
use super::library::LibraryName;
use crate::datum::{Datum, Form};
use crate::prelude::NOWHERE;
use crate::program::{Lack, Name, Uses};

/// A missing library, and the prefix that its names are imported with.
#[derive(Clone, PartialEq, Eq)]
pub struct Absent {
    pub library: LibraryName,
    pub prefix: String,
}

#[derive(Clone, Default)]
pub struct Lacks {
    /// The names that an import set asks of a missing library.
    pub named: FxHashMap<Name, Absent>,
    pub uses: FxHashMap<Name, Uses>,
    /// The keys of `uses`, as they were met.
    pub order: Vec<Name>,
}

impl Lacks {
    pub fn note(&mut self, name: Name) {
        let uses = self.uses.entry(name).or_insert_with(|| {
            self.order.push(name);
            Uses::default()
        });
        uses.others += 1;
    }

    /// The names in a macro's use need not be references.
    pub fn forget_after(&mut self, count: usize) {
        self.order.drain(count..).for_each(|name| _ = self.uses.remove(&name));
    }
}

/// The name as it is read back.
fn shown(name: &[String]) -> String {
    let part = |it: &String| match it.parse::<u64>() {
        Ok(_) => it.clone(),
        Err(_) => Datum { form: Form::Symbol(it[..].into()), span: NOWHERE }.to_string(),
    };
    format!("({})", Vec::from_iter(name.iter().map(part)).join(" "))
}

impl Expander {
    /// A row for each name, and one with no name for each library.
    pub(super) fn lacks(&self, lacks: &Lacks) -> Vec<Lack> {
        let absent = self.scopes.tops.iter().flat_map(|(_, top)| &top.absent).map(|it| &it.library);
        let libraries = BTreeSet::from_iter(absent.chain(self.libraries.missing.keys()));
        let bare = |it: &LibraryName| Lack { libraries: vec![shown(it)], ..Lack::default() };
        let mut all: Vec<Lack> = libraries.into_iter().map(bare).collect();
        for &name in BTreeSet::from_iter(lacks.uses.keys().chain(lacks.named.keys())) {
            let text = self.text(name);
            let sources =
                lacks.named.get(&name).map_or_else(|| self.sources_of(name), |it| vec![it]);
            all.extend(sources.first().map(|first| Lack {
                libraries: sources.iter().map(|it| shown(&it.library)).collect(),
                name: Some(text.strip_prefix(&first.prefix).unwrap_or(text).to_owned()),
                uses: lacks.uses.get(&name).cloned().unwrap_or_default(),
            }));
        }
        all
    }

    /// The missing libraries that could give `name` to the most top levels that use it.
    fn sources_of(&self, name: Name) -> Vec<&Absent> {
        let users = self.scopes.tops.iter().map(|(_, top)| top);
        let users = users.filter(|it| it.used.contains(&name) && !it.imports.contains_key(&name));
        let all =
            users.flat_map(|it| &it.absent).filter(|it| self.text(name).starts_with(&it.prefix));
        let mut counted: Vec<(&Absent, usize)> = Vec::new();
        for absent in all {
            match counted.iter_mut().find(|it| it.0 == absent) {
                Some((_, count)) => *count += 1,
                None => counted.push((absent, 1)),
            }
        }
        let fit = |&(absent, count): &(&Absent, usize)| (absent.prefix.len(), count);
        let best = counted.iter().map(fit).max();
        counted.into_iter().filter(|it| Some(fit(it)) == best).map(|it| it.0).collect()
    }
}
