//! The mentions of a thing, in any program that has it.

use std::collections::BTreeSet;
use std::path::PathBuf;

use syntax::index::{Kind, Mention, Role, Sight, Thing, ThingId};
use syntax::program::Program;
use syntax::source::Span;

use crate::forms;

/// A place that is the same in every program that reads its file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The real path, or the name of a file that has none.
    pub path: PathBuf,
    pub start: u32,
    pub end: u32,
}

impl Place {
    pub fn of(program: &Program, span: Span) -> Self {
        let file = &program.sources.files[span.file];
        let path = file.path.as_deref().map_or_else(|| file.name[..].into(), syntax::identity);
        Self { path, start: span.start, end: span.end }
    }

    pub fn is(&self, program: &Program, span: Span) -> bool {
        (self.start, self.end) == (span.start, span.end) && *self == Self::of(program, span)
    }
}

/// What a thing is known by in other programs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Identity {
    pub name: String,
    /// A library has none, since an import that is never made names it too.
    pub place: Option<Place>,
    is_builtin: bool,
}

impl Identity {
    pub fn of(program: &Program, id: ThingId) -> Self {
        let thing = &program.index.things[id];
        let place = place_of(thing).map(|it| Place::of(program, it));
        Self {
            name: program.names.resolve(&thing.name).into(),
            place,
            is_builtin: thing.is_builtin,
        }
    }

    /// The things that it is in `program`. A file that is included twice defines two.
    pub fn find(&self, program: &Program) -> Vec<ThingId> {
        let name = program.names.get(&self.name);
        let is_it = |thing: &Thing| match (&self.place, place_of(thing)) {
            (Some(own), Some(span)) => own.is(program, span),
            (own, other) => own.is_none() && other.is_none() && thing.is_builtin == self.is_builtin,
        };
        let named = program.index.things.iter().filter(|(_, it)| Some(it.name) == name);
        named.filter(|(_, it)| is_it(it)).map(|it| it.0).collect()
    }

    /// Its mentions in the text of `program`.
    pub fn mentions<'p>(
        &self,
        program: &'p Program,
    ) -> impl Iterator<Item = &'p Mention> + use<'p> {
        let things = self.find(program);
        let is_shown = |it: &Mention| it.sight != Sight::Made || it.role == Role::Binding;
        program.index.mentions.iter().filter(move |it| things.contains(&it.thing) && is_shown(it))
    }
}

fn place_of(thing: &Thing) -> Option<Span> {
    thing.place.filter(|_| thing.kind != Kind::Library)
}

/// What the identifier or the library name at the cursor names.
pub fn named(program: &Program, cursor: Span) -> impl Iterator<Item = &Mention> {
    program.index.mentions_at(cursor).iter().filter(|it| it.sight != Sight::Made)
}

/// Where that is defined, if in a file.
pub fn definitions(program: &Program, cursor: Span) -> Vec<Span> {
    let places = named(program, cursor).filter_map(|it| program.index.things[it.thing].place);
    places.filter(|it| program.sources.files[it.file].path.is_some()).collect()
}

/// Its mentions in the cursor's file, each with whether that gives it a value.
pub fn highlights(program: &Program, cursor: Span) -> Vec<(Span, bool)> {
    let things = Vec::from_iter(named(program, cursor).map(|it| it.thing));
    let here = program
        .index
        .mentions
        .iter()
        .filter(|it| it.span.file == cursor.file && it.sight != Sight::Made);
    let is_write = |role| matches!(role, Role::Binding | Role::Assignment);
    let mut found = Vec::from_iter(
        here.filter(|it| things.contains(&it.thing)).map(|it| (it.span, is_write(it.role))),
    );
    found.dedup_by_key(|it| it.0);
    found
}

/// Whether no other program can mention what `mention` names.
pub fn is_private(program: &Program, mention: &Mention) -> bool {
    let mut global = program.index.top_levels.iter().flat_map(|it| &it.visible);
    program.index.things[mention.thing].scope.is_some()
        && global.all(|it| it.1 != mention.thing)
        && !program.written.is_in_macro(mention.span)
        && !program.sources.included.contains(&Place::of(program, mention.span).path)
}

/// What the text of any file has in it, if the thing comes to it the way that it came to `mention`.
pub fn word<'p>(program: &'p Program, mention: &Mention) -> &'p str {
    let name = program.names.resolve(&mention.name);
    match program.index.things[mention.thing].kind {
        Kind::Library => name.rsplit([' ', '(', ')']).find(|it| !it.is_empty()),
        _ => name.get(mention.route.prefix as usize..),
    }
    .unwrap_or(name)
}

/// The files that hold nothing but libraries which `program` has expanded.
pub fn libraries_of(program: &Program) -> BTreeSet<PathBuf> {
    let forms = Vec::from_iter(
        program.index.top_levels.iter().filter(|it| it.library.is_some()).map(|it| it.text[0]),
    );
    let is_whole =
        |span: &&Span| forms::of_file(program, span.file).iter().all(|it| forms.contains(&it.span));
    forms.iter().filter(is_whole).map(|&it| Place::of(program, it).path).collect()
}
