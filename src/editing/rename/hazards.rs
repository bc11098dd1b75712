//! What a second load would not show: clashes that sscfa tolerates, and names in code that it cannot see.

use std::collections::{BTreeMap, BTreeSet};

use syntax::datum::{Datum, Form};
use syntax::index::{Mention, Sight};
use syntax::program::Affects;
use syntax::source::Span;

use super::reach::{Check, Reach};
use super::workspace::{Refusal, shown};
use crate::forms::{self, around, has_word, head, symbol, within};
use crate::references::Place;

/// The identifiers with the old name or the new that some program does not expand. Another may.
#[derive(Default)]
pub struct Doubts {
    raised: BTreeMap<Place, Refusal>,
    settled: BTreeSet<Place>,
}

impl Doubts {
    pub fn check(self) -> Result<(), Refusal> {
        self.raised
            .into_iter()
            .find(|it| !self.settled.contains(&it.0))
            .map_or(Ok(()), |it| Err(it.1))
    }
}

impl Check<'_> {
    pub fn hazards(
        &self,
        reaches: &[Reach],
        new: &str,
        doubts: &mut Doubts,
    ) -> Result<(), Refusal> {
        if let Some(made) = self.found.mentions.iter().find(|it| it.sight == Sight::Made) {
            let at = shown(self.program, made.span);
            return Err(format!("the macro at {at} makes the name `{}`", self.target.name));
        }
        self.unreadable()?;
        self.foreign(reaches)?;
        reaches.iter().try_for_each(|it| self.unknown_macros(it))?;
        reaches.iter().for_each(|it| self.unexpanded(it, doubts));
        let is_either = |name: &str| name.ends_with(&self.target.name) || name.ends_with(new);
        let seen = self
            .program
            .index
            .mentions
            .iter()
            .filter(|it| it.sight == Sight::Seen && is_either(self.name(it.name)));
        let mut paths = BTreeMap::new();
        for Span { file, start, end } in seen.map(|it| it.span) {
            let path = paths
                .entry(file)
                .or_insert_with(|| Place::of(self.program, Span { file, start, end }).path);
            doubts.settled.insert(Place { path: path.clone(), start, end });
        }
        self.evaluated()
    }

    /// A form that does not read may be a whole library, with any imports.
    fn unreadable(&self) -> Result<(), Refusal> {
        let notes =
            self.program.notes.iter().filter(|it| it.kind == syntax::program::NoteKind::Malformed);
        for file in BTreeSet::from_iter(notes.map(|it| it.span.file))
            .into_iter()
            .filter(|_| self.target.home().is_some())
        {
            let forms = forms::of_file(self.program, file);
            let mut lost = forms.iter().filter(|it| matches!(it.form, Form::Unspecified));
            if let Some(form) =
                lost.find(|it| forms::text(self.program, it.span).contains(&self.target.name))
            {
                return Err(format!(
                    "the form at {} has `{}`, and does not read",
                    shown(self.program, form.span),
                    self.target.name
                ));
            }
        }
        Ok(())
    }

    fn unexpanded(&self, reach: &Reach, doubts: &mut Doubts) {
        let (program, index) = (self.program, &self.program.index);
        let names = [&reach.old, &reach.new].map(|it| program.names.get(it));
        // A guess at a variable that is plainly bound nearer by is no guess at the target.
        let is_bound_nearby = |it: &Mention| {
            let thing = &index.things[it.thing];
            let binders = thing.place.map(|place| index.mentions_of(place)).unwrap_or_default();
            thing.scope.is_some()
                && !self.found.things.contains(&it.thing)
                && binders.iter().any(|it| it.sight == Sight::Seen)
        };
        let guessed = index
            .mentions
            .iter()
            .filter(|it| it.sight == Sight::Guessed && names.contains(&Some(it.name)));
        let guessed = guessed.filter(|it| !is_bound_nearby(it));
        let doubtful = guessed.map(|it| (it.span, it.name)).chain(index.unread.iter().copied());
        let mut read = BTreeMap::new();
        for (span, name) in doubtful.filter(|it| names.contains(&Some(it.1)) && reach.has(it.0)) {
            let forms = read.entry(span.file).or_insert_with(|| forms::of_file(program, span.file));
            let place = match around(forms, span).iter().any(|it| head(it) == "cond-expand") {
                _ if program.written.is_in_macro(span) => {
                    "in a macro, where no use shows what it names"
                }
                true => "in another branch of `cond-expand`",
                false => "in code that is never expanded",
            };
            let why = format!("`{}` at {} is {place}", self.name(name), shown(program, span));
            doubts.raised.insert(Place::of(program, span), why);
        }
    }

    fn unknown_macros(&self, reach: &Reach) -> Result<(), Refusal> {
        let program = self.program;
        let touches = |form: Span| {
            reach
                .text
                .iter()
                .any(|it| it.file == form.file && it.start < form.end && form.start < it.end)
        };
        for form in
            program.unseen.iter().filter(|it| it.affects == Affects::Form && touches(it.span))
        {
            if has_word(forms::text(program, form.span), &reach.old)
                && !self.is_only_operator(form.span)
            {
                let at = shown(program, form.span);
                return Err(format!(
                    "`{}` is in the form at {at}, which is malformed or may be the use of an unknown macro",
                    reach.old
                ));
            }
        }
        Ok(())
    }

    /// Whether the target is the operator of `form`, and in none of its operands.
    fn is_only_operator(&self, form: Span) -> bool {
        let text = forms::text(self.program, form);
        let is_operator =
            |it: &&Mention| it.span.file == form.file && it.span.start == form.start + 1;
        self.found.mentions.iter().any(is_operator) && text.matches(&self.target.name).count() == 1
    }

    /// Nothing is sure in a module of another Scheme.
    fn foreign(&self, reaches: &[Reach]) -> Result<(), Refusal> {
        let program = self.program;
        for module in program.unseen.iter().filter(|it| it.affects == Affects::Everything) {
            let text = &program.sources.files[module.span.file].text;
            if let Some(reach) = reaches.iter().find(|it| has_word(text, &it.old)) {
                let at = shown(program, module.span);
                return Err(format!("`{}` is in a module of another Scheme, at {at}", reach.old));
            }
        }
        Ok(())
    }

    /// `eval` can make code of a symbol.
    fn evaluated(&self) -> Result<(), Refusal> {
        let (program, name) = (self.program, &self.target.name);
        let is_global =
            program.index.top_levels.iter().any(|it| !self.prefixes(&it.visible).is_empty());
        let Some(unseen) = program
            .unseen
            .iter()
            .find(|it| matches!(it.affects, Affects::Imports | Affects::TopLevel) && is_global)
        else {
            return Ok(());
        };
        let constants = program
            .constants
            .iter()
            .map(|it| it.1)
            .filter(|it| !program.sources.is_builtin(it.span));
        let mut data = constants.flat_map(|it| within(std::slice::from_ref(it)));
        // What is a mention as well is renamed with the rest.
        let is_own = |it: &Datum| self.found.mentions.iter().any(|own| own.span == it.span);
        match data.find(|it| symbol(it) == Some(name) && !is_own(it)) {
            Some(it) => Err(format!(
                "`{name}` is quoted at {}, and the code at {} may evaluate it",
                shown(program, it.span),
                shown(program, unseen.span)
            )),
            None => Ok(()),
        }
    }
}
