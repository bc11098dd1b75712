//! What every identifier of a program names, and what its constants are, to compare after an edit.

use std::hash::BuildHasher;
use std::path::PathBuf;

use rustc_hash::{FxBuildHasher, FxHashSet};
use syntax::index::{Kind, Mention, Role, Sight};
use syntax::program::{NoteKind, Program};
use syntax::source::{FileId, Span};

use super::workspace::{Edits, Refusal, shown};
use crate::references::Place;

/// An identifier's place, and the place and a digest of the name of what it names.
type Meaning = (Span, Option<Span>, u64);

/// It is much smaller than the program, since a rename can concern hundreds.
pub struct Meanings {
    paths: Vec<PathBuf>,
    mentions: Vec<Meaning>,
    /// The place and a digest of each constant in the user's text.
    constants: Vec<(Span, u64)>,
    errors: Vec<Span>,
}

fn meaning(program: &Program, mention: &Mention) -> Meaning {
    let thing = &program.index.things[mention.thing];
    // Only a name that is not written at its place needs to be told from others there.
    let is_written = |place| {
        program
            .index
            .mentions_of(place)
            .iter()
            .any(|it| it.thing == mention.thing && it.sight != Sight::Made)
    };
    let name = match thing.place.is_some_and(is_written) {
        true => "",
        false => program.names.resolve(&thing.name),
    };
    (mention.span, thing.place, FxBuildHasher.hash_one((name, thing.is_builtin)))
}

impl Meanings {
    pub fn of(program: &Program) -> Self {
        let (sources, index) = (&program.sources, &program.index);
        let path = |(file, _)| Place::of(program, Span { file, start: 0, end: 0 }).path;
        // The value of a record type's name is that name.
        let types = index.things.iter().filter(|it| it.1.kind == Kind::RecordType);
        let types = FxHashSet::from_iter(types.filter_map(|it| it.1.place));
        let constants = program.constants.iter().map(|it| it.1);
        let constants =
            constants.filter(|it| !sources.is_builtin(it.span) && !types.contains(&it.span));
        let errors = Vec::from_iter(
            program.notes.iter().filter(|it| it.kind == NoteKind::Malformed).map(|it| it.span),
        );
        // What stands for a malformed form has its message.
        let is_message = |span: Span| errors.iter().any(|&it| span.contains(it));
        Self {
            paths: sources.files.iter().map(path).collect(),
            mentions: index.mentions.iter().map(|it| meaning(program, it)).collect(),
            constants: constants
                .filter(|it| !is_message(it.span))
                .map(|it| (it.span, FxBuildHasher.hash_one(it.to_string())))
                .collect(),
            errors,
        }
    }

    /// Fails unless the program `after` the `edits`, which turn `old` into `new`, means the same.
    /// If only a constant differs, it gives that as a reason.
    pub fn compare(
        self,
        after: &Program,
        edits: &Edits,
        old: &str,
        new: &str,
    ) -> Result<Option<Refusal>, Refusal> {
        let (now, shifts) = (Self::of(after), Shifts::new(&self.paths, edits));
        let at = |span| shown(after, span);
        let errors = FxHashSet::from_iter(self.errors.iter().map(|&it| shifts.moved(it)));
        if let Some(note) = after
            .notes
            .iter()
            .find(|it| it.kind == NoteKind::Malformed && !errors.contains(&it.span))
        {
            return Err(format!("there would be an error at {}: {}", at(note.span), note.message));
        }
        if self.paths != now.paths {
            return Err(format!("a macro that is given `{old}` would have other files read"));
        }
        let moved = |&(span, place, name): &Meaning| {
            (shifts.moved(span), place.map(|it| shifts.moved(it)), name)
        };
        let (before, later) = (
            FxHashSet::from_iter(self.mentions.iter().map(moved)),
            FxHashSet::from_iter(now.mentions),
        );
        let changed =
            after.index.mentions.iter().filter(|it| !before.contains(&meaning(after, it)));
        if let Some(mention) =
            changed.min_by_key(|it| (it.sight == Sight::Made, it.role != Role::Binding))
        {
            return Err(why(after, mention, shifts.is_edited(mention.span), old, new));
        }
        if let Some(lost) = before.difference(&later).min() {
            return Err(format!("a macro would expand differently at {}", at(lost.0)));
        }
        if self.constants.len() != now.constants.len() {
            return Err(format!("a macro that is given `{old}` would expand differently"));
        }
        let differing = self.constants.iter().zip(&now.constants).find(|(a, b)| a.1 != b.1);
        Ok(differing.map(|(_, constant)| {
            format!("a macro also makes data of `{old}`, at {}, so the program could print something else", at(constant.0))
        }))
    }
}

/// Why `mention`, in the program `after` the edits, does not name what it did.
fn why(after: &Program, mention: &Mention, is_edited: bool, old: &str, new: &str) -> Refusal {
    let (thing, at) = (&after.index.things[mention.thing], shown(after, mention.span));
    let name = after.names.resolve(&mention.name);
    let binding = thing.place.filter(|_| !thing.is_builtin).map(|it| shown(after, it));
    match (mention.role, binding) {
        _ if mention.sight == Sight::Made && name.ends_with(new) => {
            format!("the macro at {at} makes the name `{new}`")
        }
        _ if mention.sight == Sight::Made || !name.ends_with(new) => {
            format!(
                "a macro depends on the name `{old}`: `{name}` at {at} would mean something else"
            )
        }
        (Role::Binding, Some(other)) if thing.place != Some(mention.span) => {
            format!("`{name}` would be defined twice, at {other} and at {at}")
        }
        (_, Some(other)) if is_edited => {
            format!("`{old}` at {at} would be captured by the `{name}` that is bound at {other}")
        }
        _ if is_edited => format!("`{old}` at {at} would no longer name the same thing"),
        _ => format!("it would capture `{name}` at {at}, which names something else"),
    }
}

/// For each file, where each edit ends, and by how much the text up to there has grown.
struct Shifts(Vec<Vec<(u32, i64)>>);

impl Shifts {
    fn new(paths: &[PathBuf], edits: &Edits) -> Self {
        let of_file = |path: &PathBuf| {
            let from = Place { path: path.clone(), start: 0, end: 0 };
            let here = edits.range(from..).take_while(|it| it.0.path == *path);
            let grow = |growth: &mut i64, (place, text): (&Place, &String)| {
                *growth += text.len() as i64 - i64::from(place.end - place.start);
                Some((place.end, *growth))
            };
            here.scan(0, grow).collect()
        };
        Self(paths.iter().map(of_file).collect())
    }

    fn of(&self, file: FileId) -> &[(u32, i64)] {
        &self.0[file.0 as usize]
    }

    fn moved(&self, span: Span) -> Span {
        let ends = self.of(span.file);
        let moved = |offset: u32| {
            let growth =
                ends[..ends.partition_point(|it| it.0 <= offset)].last().map_or(0, |it| it.1);
            (i64::from(offset) + growth) as u32
        };
        Span { start: moved(span.start), end: moved(span.end), ..span }
    }

    /// Whether an edit has made the identifier at `span` of the new text.
    fn is_edited(&self, span: Span) -> bool {
        self.of(span.file).iter().any(|it| i64::from(it.0) + it.1 == i64::from(span.end))
    }
}
