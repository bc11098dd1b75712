//! What a rename is of: one spelling of one thing, from its definition or a `rename` to the next `rename`.

use std::path::Path;

use syntax::index::{Kind, Mention, Role, Sight, ThingId};
use syntax::program::Program;
use syntax::source::Span;

use crate::forms;
use crate::references::{Identity, Place, is_private, named, word};

pub struct Target {
    /// The spelling, without what `prefix` has put before it.
    pub name: String,
    /// Its part of the identifier at the cursor.
    pub span: Span,
    things: Vec<Identity>,
    alias: Option<Place>,
    /// The identifier that gives the spelling.
    pub binder: Place,
    /// No other program can mention it.
    is_private: bool,
}

/// The target in one program.
pub struct Found<'p> {
    pub things: Vec<ThingId>,
    pub mentions: Vec<&'p Mention>,
}

impl Target {
    /// What the cursor is on, or why that cannot be renamed to anything.
    pub fn at(program: &Program, cursor: Span) -> Result<Self, String> {
        let (index, here) = (&program.index, Vec::from_iter(named(program, cursor)));
        let first = *here.first().ok_or("there is no name here that is ever expanded")?;
        let name = word(program, first);
        let mut binder = None;
        for mention in &here {
            let thing = &index.things[mention.thing];
            let is_binder = |it: &&Mention| {
                (it.thing, it.role, it.route.alias)
                    == (mention.thing, Role::Binding, mention.route.alias)
                    && program.names.resolve(&it.name) == name
            };
            let found = index.mentions.iter().find(is_binder);
            binder = binder.or(found);
            let why = match found.map(|it| it.sight) {
                _ if thing.kind == Kind::Library => {
                    "is a library, whose name is that of its file too"
                }
                Some(Sight::Seen) => continue,
                Some(Sight::Guessed) => "is defined in code that is not expanded",
                None if thing.is_builtin => "is built in",
                None if thing.kind == Kind::Unbound => "has no definition that can be seen",
                Some(Sight::Made) | None => "is a name that a macro makes",
            };
            return Err(format!("`{}` {why}", program.names.resolve(&mention.name)));
        }
        let binder = binder.expect("each mention has one");
        let is_private = here.iter().all(|it| is_private(program, it));
        let written = forms::text(program, first.span);
        let prefix = if written.ends_with(name) { first.route.prefix } else { 0 };
        Ok(Self {
            name: name.into(),
            span: Span { start: first.span.start + prefix, ..first.span },
            things: here.iter().map(|it| Identity::of(program, it.thing)).collect(),
            alias: first.route.alias.map(|it| Place::of(program, it)),
            binder: Place::of(program, binder.span),
            is_private,
        })
    }

    /// The file that every program which mentions it reads, unless only the cursor's can.
    pub(super) fn home(&self) -> Option<&Path> {
        (!self.is_private).then_some(&self.binder.path)
    }

    pub(super) fn find<'p>(&self, program: &'p Program) -> Found<'p> {
        let things = Vec::from_iter(self.things.iter().flat_map(|it| it.find(program)));
        let has_route = |it: &Mention| match (&self.alias, it.route.alias) {
            (Some(own), Some(alias)) => own.is(program, alias),
            (own, alias) => own.is_none() && alias.is_none(),
        };
        let is_it = |it: &&Mention| {
            things.contains(&it.thing) && word(program, it) == self.name && has_route(it)
        };
        let mentions = program.index.mentions.iter().filter(is_it).collect();
        Found { things, mentions }
    }
}
