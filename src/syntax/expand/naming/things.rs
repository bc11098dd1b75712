//! The thing that each meaning stands for. What has one name and one place is one thing.

use rustc_hash::FxHashMap;

use super::{Named, Naming};
use crate::expand::Expander;
use crate::expand::library::{Key, LibraryName, shown};
use crate::expand::meaning::{Binding, TopId};
use crate::ids::IdVec;
use crate::index::{Kind, Thing, ThingId};
use crate::prelude::NOWHERE;
use crate::program::Name;
use crate::source::Span;

pub struct Things<'t> {
    pub expander: &'t mut Expander,
    pub naming: &'t Naming,
    pub all: IdVec<ThingId, Thing>,
    pub by_place: FxHashMap<(Option<Span>, Name, bool), ThingId>,
    by_meaning: FxHashMap<Binding, Option<ThingId>>,
}

impl<'t> Things<'t> {
    pub fn new(expander: &'t mut Expander, naming: &'t Naming) -> Self {
        let (all, by_place, by_meaning) = Default::default();
        Self { expander, naming, all, by_place, by_meaning }
    }

    fn add(&mut self, name: Name, kind: Kind, place: Option<Span>, is_builtin: bool) -> ThingId {
        let thing = Thing { name, kind, is_builtin, place, scope: None, value: None };
        *self.by_place.entry((place, name, is_builtin)).or_insert_with(|| self.all.push(thing))
    }

    fn placed(&mut self, name: Name, kind: Kind, place: Span, value: Option<&Span>) -> ThingId {
        let files = &self.expander.files;
        if files.prelude.has(place.file) {
            return self.of_prelude(name, kind);
        }
        let is_builtin = files.sources.is_builtin(place);
        let id = self.add(name, kind, Some(place), is_builtin);
        self.all[id].value = self.all[id].value.or(value.copied().filter(|_| !is_builtin));
        id
    }

    fn of_prelude(&mut self, name: Name, kind: Kind) -> ThingId {
        let definition = self.expander.files.prelude.definition(self.expander.text(name));
        let kind = if kind == Kind::Variable { Kind::Procedure } else { kind };
        self.add(name, kind, definition.map(|it| it.span).filter(|&it| it != NOWHERE), true)
    }

    /// `name` is how the identifier that names it is spelled.
    pub fn named(&mut self, named: Named, name: Name) -> Option<ThingId> {
        match named {
            Named::Binding(binding) => self.meant(binding),
            Named::Placed(place, kind) => Some(self.placed(name, kind, place, None)),
        }
    }

    pub fn meant(&mut self, binding: Binding) -> Option<ThingId> {
        if let Some(&known) = self.by_meaning.get(&binding) {
            return known;
        }
        let found = self.first_meant(*self.naming.fluids.get(&binding).unwrap_or(&binding));
        self.by_meaning.insert(binding, found);
        found
    }

    fn first_meant(&mut self, binding: Binding) -> Option<ThingId> {
        let (binding, naming) = (self.expander.if_awake(binding), self.naming);
        let expander = &mut *self.expander;
        let kind = match binding {
            Binding::Var(var, _) => {
                let (variable, value) = (&expander.core.vars[var], naming.procedures.get(&var));
                let (name, span) = (variable.name, variable.span);
                if expander.stand_ins.get(&name) == Some(&var) {
                    return Some(self.of_prelude(name, Kind::Procedure));
                }
                let kind = match value {
                    _ if naming.record_types.contains(&var) => Kind::RecordType,
                    None if !expander.files.sources.is_builtin(span) => Kind::Variable,
                    _ => Kind::Procedure,
                };
                return Some(self.placed(name, kind, span, value));
            }
            Binding::Builtin { name, .. } | Binding::Doubtful(name) => {
                return Some(self.of_prelude(name, Kind::Procedure));
            }
            Binding::Dormant(TopId::PRELUDE, name) => {
                return Some(self.of_prelude(name, Kind::Macro));
            }
            Binding::Dormant(top, name) => {
                let is_procedure = expander.dormant_procedure(top, name).is_some();
                let kind = if is_procedure { Kind::Procedure } else { Kind::Macro };
                let place = expander.definitions.dormant.get(&(top, name))?.place(name)?;
                return Some(self.placed(name, kind, place, None));
            }
            Binding::Keyword(keyword) => {
                let name = expander.intern(keyword.name());
                return Some(self.of_prelude(name, Kind::Macro));
            }
            Binding::Unbound(name) if expander.is_auxiliary(name) => {
                return Some(self.of_prelude(name, Kind::Macro));
            }
            Binding::Unbound(name) | Binding::Missing(name) => {
                return Some(self.add(name, Kind::Unbound, None, false));
            }
            Binding::Opaque => return None,
            Binding::Macro(_) => Kind::Macro,
            Binding::Module(_) => Kind::Module,
            Binding::Pattern { .. } => Kind::PatternVariable,
        };
        let &(place, name) = naming.binders.get(&binding)?;
        Some(self.placed(name, kind, place, naming.transformers.get(&binding)))
    }

    pub fn library(&mut self, name: &LibraryName) -> ThingId {
        let expander = &mut *self.expander;
        let path = expander.builtin_path(name);
        let keys = [Key::Signature(name.clone()), Key::User(name.clone())];
        let mut keys = keys.into_iter().chain(path.map(Key::Builtin));
        let key = keys.find(|key| expander.libraries.ready(key).is_some());
        let place =
            key.and_then(|key| Some(expander.libraries.known[&key].form.list()?.get(1)?.span));
        let is_builtin = match place {
            Some(place) => expander.files.sources.is_builtin(place),
            None => path.is_some() || expander.in_prelude(name).is_some(),
        };
        let name = expander.intern(&shown(name));
        self.add(name, Kind::Library, place, is_builtin)
    }
}
