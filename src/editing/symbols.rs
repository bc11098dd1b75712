//! The outline of a file: what it defines, and what is within what.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use syntax::index::{Kind, Role, Sight};
use syntax::program::Program;
use syntax::source::{FileId, Span};

use crate::forms::{self, around, leading};

#[derive(Debug)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    /// The identifier that binds it, and the form that does.
    pub place: Span,
    pub form: Span,
    pub children: Vec<Symbol>,
}

/// Deeper definitions are shown beside the one that they are in.
const DEEPEST: usize = 16;

pub fn of_file(program: &Program, file: FileId) -> Vec<Symbol> {
    let (index, forms) = (&program.index, forms::of_file(program, file));
    let global =
        FxHashSet::from_iter(index.top_levels.iter().flat_map(|it| &it.visible).map(|it| it.1));
    let (mut flat, mut taken) = (Vec::new(), FxHashSet::default());
    for mention in
        index.mentions.iter().filter(|it| it.span.file == file && it.role == Role::Binding)
    {
        let (thing, place) = (&index.things[mention.thing], mention.span);
        let is_shown = match thing.kind {
            Kind::PatternVariable => false,
            Kind::Variable if mention.sight == Sight::Guessed => true,
            Kind::Variable => thing.scope.is_none() || global.contains(&mention.thing),
            _ => mention.sight != Sight::Made || global.contains(&mention.thing),
        };
        if !is_shown
            || thing.name != mention.name
            || mention.route.alias.is_some()
            || program.written.is_in_macro(place)
        {
            continue;
        }
        // A name is never the first word of its definition, but it is of a header within that.
        let is_definition = |it: &&_| leading(it).is_some_and(|first| first.span != place);
        let whole = || {
            Some(
                around(&forms, place)
                    .into_iter()
                    .filter(|it| it.span != place)
                    .rfind(is_definition)?
                    .span,
            )
        };
        let form = match thing.value {
            _ if thing.kind == Kind::Field || mention.sight == Sight::Made => None,
            Some(value) if value == place => None,
            Some(value)
                if thing.scope.is_some() && value.file == file && value.start > place.start =>
            {
                Some(Span { end: value.end, ..place })
            }
            _ => whole(),
        };
        let form = form.filter(|&it| taken.insert(it)).unwrap_or(place);
        let name = program.names.resolve(&thing.name).into();
        flat.push(Symbol { name, kind: thing.kind, place, form, children: Vec::new() });
    }
    flat.sort_by_key(|it| (it.form.start, Reverse(it.form.end), it.form == it.place));
    let mut roots: Vec<Symbol> = Vec::new();
    for symbol in flat {
        let mut siblings = &mut roots;
        for _ in 0..DEEPEST {
            match siblings.last().filter(|it| it.form != it.place && it.form.contains(symbol.form))
            {
                Some(_) => siblings = &mut siblings.last_mut().expect("it was just found").children,
                None => break,
            }
        }
        siblings.push(symbol);
    }
    roots
}
