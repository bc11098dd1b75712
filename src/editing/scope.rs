//! The names that are in scope at a place.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use syntax::index::{Kind, Sight, ThingId};
use syntax::program::Program;
use syntax::source::Span;

/// Each name once: the local ones from the innermost out, and then those of the top level.
pub fn visible(program: &Program, at: Span) -> Vec<(&str, ThingId)> {
    let index = &program.index;
    let mut locals = Vec::from_iter(index.things.iter().filter(|(_, it)| {
        it.kind != Kind::Field && it.scope.is_some_and(|scope| scope.contains(at))
    }));
    locals.sort_by_key(|(_, it)| Reverse((it.scope.map(|it| it.start), it.place)));
    let global = index.top_level(at).into_iter().flat_map(|it| it.visible.iter().copied());
    let mut seen = FxHashSet::default();
    let all = locals.into_iter().map(|(id, it)| (it.name, id)).chain(global);
    all.filter(|it| seen.insert(it.0))
        .map(|(name, id)| (program.names.resolve(&name), id))
        .collect()
}

/// What `name` means at a place, where it may have been typed since the program was loaded.
pub fn lookup(program: &Program, at: Span, name: &str) -> Option<ThingId> {
    let mut mentions = program.index.mentions_at(at).iter();
    let known =
        mentions.find(|it| it.sight != Sight::Made && program.names.resolve(&it.name) == name);
    known
        .map(|it| it.thing)
        .or_else(|| Some(visible(program, at).into_iter().find(|it| it.0 == name)?.1))
}

/// How well `name` fits what was `typed`, from 0 for the best: by its start, by a part of it, or
/// by having its letters in order.
pub fn fit(typed: &str, name: &str) -> Option<u8> {
    let mut letters = name.chars();
    let has_letters =
        typed.chars().all(|wanted| letters.any(|it| it.eq_ignore_ascii_case(&wanted)));
    has_letters.then(|| u8::from(!name.starts_with(typed)) + u8::from(!name.contains(typed)))
}
