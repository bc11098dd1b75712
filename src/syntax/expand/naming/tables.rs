//! From the notes to the index, once everything has been expanded.

use rustc_hash::{FxHashMap, FxHashSet};

use super::extents::Extents;
use super::things::Things;
use super::{Extent, Noted};
use crate::expand::Expander;
use crate::expand::link::builtin_names;
use crate::expand::meaning::{Env, Ident, TopId};
use crate::expand::object::{Kind, Syntax};
use crate::index::{Index, Mention, Role, Route, Sight, ThingId, TopLevel};
use crate::program::{Name, Program};
use crate::source::{FileId, Span};

impl Expander {
    /// `forms` are those of the user's files, as they were read.
    pub(in crate::expand) fn index(&mut self, mut forms: Vec<Syntax>, program: &Program) -> Index {
        let Some(mut naming) = self.naming.take() else { return Index::default() };
        forms.sort_by_key(|it| it.span);
        let wanting = std::mem::take(&mut naming.wanting);
        let extents =
            Extents::new(&forms, &program.written.macros, &naming.forms, &self.scopes.outer);
        let mut written = identifiers(&forms);
        let mut things = Things::new(self, &naming);

        let mut mentions = things.mentions(&naming.mentions);
        for mention in &mut mentions {
            if written.get(&mention.span) != Some(&mention.name) {
                mention.sight = Sight::Made;
            }
        }
        mentions.retain(|it| it.sight == Sight::Seen || !things.all[it.thing].is_builtin);
        mentions
            .iter()
            .filter(|it| it.sight == Sight::Seen)
            .for_each(|it| _ = written.remove(&it.span));
        let is_for_macros = |span: Span| program.for_macros.iter().any(|it| it.contains(span));
        let data = Span::outermost(naming.data.iter().copied().filter(|&it| !is_for_macros(it)));
        written.retain(|span, _| !span.is_within_any(&data) || naming.live.contains(span));
        let is_new = |it: &&Noted| written.get(&it.span) == Some(&it.name);
        let mut skimmed = things.mentions(naming.skimmed.iter().filter(is_new));
        // What is passed over may have been read as well.
        skimmed.sort_unstable_by_key(|it| (it.span, it.sight));
        skimmed.dedup_by_key(|it| it.span);
        skimmed.iter().for_each(|it| _ = written.remove(&it.span));
        mentions.extend(skimmed);

        for &(span, ref name, role, sight) in &naming.library_names {
            let thing = things.library(name);
            let (name, route) = (things.all[thing].name, Route::default());
            mentions.push(Mention { span, thing, name, role, route, sight });
        }
        let libraries = Span::outermost(naming.library_names.iter().map(|it| it.0));
        let mut unread =
            Vec::from_iter(written.into_iter().filter(|it| !it.0.is_within_any(&libraries)));
        unread.sort_unstable();
        mentions.sort_unstable();
        mentions.dedup_by_key(|it| (it.span, it.thing, it.name));

        for &(binder, name, extent) in &naming.locals {
            let Some(&thing) = things.by_place.get(&(Some(binder), name, false)) else { continue };
            let scope = &mut things.all[thing].scope;
            *scope = match (extent, *scope) {
                (Extent::Form(form), known) => known.or(Some(form)),
                (Extent::Scope(_, false), _) if !program.written.is_in_macro(binder) => {
                    Some(binder)
                }
                (Extent::Scope(id, _), known) => Some(wider(known, extents.of(binder, id))),
            };
        }

        let whole = Span { file: FileId::MAIN, start: 0, end: u32::MAX };
        let mut top_levels = vec![things.top_level(things.expander.main, whole)];
        for (top, name, form, exports) in &naming.libraries {
            let exports =
                exports.names.iter().filter_map(|it| Some((it.name, things.meant(it.binding)?)));
            let (exports, library) = (exports.collect(), Some(things.library(name)));
            top_levels.push(TopLevel { library, exports, ..things.top_level(*top, *form) });
        }
        Index { things: things.all, mentions, unread, top_levels, wanting }
    }
}

fn wider(known: Option<Span>, span: Span) -> Span {
    known.map_or(span, |it| Span {
        start: it.start.min(span.start),
        end: it.end.max(span.end),
        ..span
    })
}

/// Every identifier in `forms`.
fn identifiers(forms: &[Syntax]) -> FxHashMap<Span, Name> {
    let (mut found, mut labels) = (FxHashMap::default(), FxHashSet::default());
    let mut work = Vec::from_iter(forms);
    while let Some(form) = work.pop() {
        match &form.kind {
            Kind::Ident(ident) => _ = found.insert(form.span, ident.name),
            Kind::List(parts) | Kind::Vector(parts)
                if parts.label.is_none_or(|it| labels.insert(it)) =>
            {
                work.extend(parts.items.iter().chain(&parts.tail));
            }
            _ => {}
        }
    }
    found
}

impl Things<'_> {
    fn mentions<'n>(&mut self, noted: impl IntoIterator<Item = &'n Noted>) -> Vec<Mention> {
        let mention = |&Noted { span, name, named, role, route, sight }: &Noted| {
            let thing = self.named(named, name)?;
            // A `do` without a step uses the very identifier that binds its variable.
            let role = if self.all[thing].place == Some(span) { Role::Binding } else { role };
            Some(Mention { span, thing, name, role, route, sight })
        };
        noted.into_iter().filter_map(mention).collect()
    }

    fn top_level(&mut self, id: TopId, form: Span) -> TopLevel {
        let expander = &mut *self.expander;
        let top = &expander.scopes.tops[id];
        let included = top.included.iter().map(|&file| Span { file, start: 0, end: u32::MAX });
        let text = [form].into_iter().chain(included).collect();
        let mut names =
            Vec::from_iter(top.names().chain(top.imports.keys().chain(&top.granted).copied()));
        if !top.has_imports {
            let builtins = builtin_names(expander.files.prelude);
            names.extend(
                builtins.iter().filter(|it| !it.starts_with('%')).map(|it| expander.intern(it)),
            );
        }
        names.sort_unstable();
        names.dedup();
        let is_r6rs = expander.is_r6rs(id);
        // The latest definition of each name is the one that more text would see.
        expander.scopes.time = u32::MAX;
        let mut meant = |name| -> Option<(Name, ThingId)> {
            let binding = self.expander.glance(Ident::plain(name), Env::at_top(id));
            Some((name, self.meant(binding)?))
        };
        let visible = names.into_iter().filter_map(&mut meant).collect();
        TopLevel { library: None, text, is_r6rs, visible, exports: Vec::new() }
    }
}
