//! Rename: it leaves every program of the workspace meaning what it did, or is refused with the reason.
//!
//! The edits come from the index. Then each program is loaded with them, and must have the same
//! meanings as before.

mod branches;
mod hazards;
mod meanings;
mod reach;
mod target;
mod workspace;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use syntax::datum::Form;
use syntax::program::Program;
use syntax::reader::read_all;
use syntax::source::{FileId, Span};

use self::branches::Importers;
use self::hazards::Doubts;
use self::meanings::Meanings;
use self::reach::Check;
pub use self::target::Target;
pub use self::workspace::{Edits, Refusal, Workspace};
use crate::forms::spelled;
use crate::references::{Place, libraries_of};

#[derive(Default)]
pub struct Renamed {
    pub edits: Edits,
    /// A reason to refuse it that the user may know to be harmless: a macro quotes the name, as one
    /// for tests does to report a failure.
    pub objection: Option<Refusal>,
}

/// Gives the name at the `cursor` the spelling `new`. `program` is of the text as it is, from `main`.
pub fn rename(
    (main, program): (&Path, &Program),
    cursor: Span,
    new: &str,
    workspace: &dyn Workspace,
) -> Result<Renamed, Refusal> {
    let (target, new) = (Target::at(program, cursor)?, identifier(new)?);
    if new == target.name {
        return Ok(Renamed::default());
    }
    let (mut edits, mut texts, mut before) = (Edits::new(), BTreeMap::new(), Vec::new());
    let (mut importers, mut doubts) = (Importers::default(), Doubts::default());
    let mut take_in = |main: &Path, program: &Program| {
        let check = Check { program, target: &target, found: target.find(program) };
        let reaches = check.reaches(&new)?;
        check.branches(&reaches, &mut importers, workspace)?;
        check.hazards(&reaches, &new, &mut doubts)?;
        for mention in &check.found.mentions {
            let prefix = &program.names.resolve(&mention.name)[..mention.route.prefix as usize];
            let place = Place::of(program, mention.span);
            texts.insert(
                place.path.clone(),
                Arc::clone(&program.sources.files[mention.span.file].text),
            );
            edits.insert(place, spelled(&format!("{prefix}{new}")));
        }
        before.push((main.to_owned(), Meanings::of(program)));
        Ok::<_, Refusal>(libraries_of(program))
    };
    let mut seen = take_in(main, program)?;
    seen.insert(main.to_owned());
    for other in target.home().map(|it| workspace.readers(it)).unwrap_or_default() {
        if seen.insert(other.clone()) {
            match workspace.load(&other, &BTreeMap::new()) {
                Ok(program) => seen.extend(take_in(&other, &program)?),
                Err(error) => {
                    let read = error.paths().iter().map(|it| syntax::identity(it));
                    let mut unseen = read.filter(|it| !seen.contains(it)).chain([other.clone()]);
                    if unseen
                        .any(|it| workspace.text(&it).is_some_and(|it| it.contains(&target.name)))
                    {
                        let (name, why) = (&target.name, error.message());
                        return Err(format!(
                            "{} may use `{name}`, and does not load: {why}",
                            other.display()
                        ));
                    }
                }
            }
        }
    }
    importers.check(&target.name)?;
    doubts.check()?;

    for (path, text) in &mut texts {
        let mut edited = text.to_string();
        for (place, new) in edits.iter().rev().filter(|it| it.0.path == *path) {
            edited.replace_range(place.start as usize..place.end as usize, new);
        }
        *text = edited.into();
    }
    let mut objection = None;
    for (main, meanings) in before {
        let after = workspace.load(&main, &texts);
        let after =
            after.map_err(|it| format!("{} would not load: {}", main.display(), it.message()))?;
        objection = objection.or(meanings.compare(&after, &edits, &target.name, &new)?);
    }
    Ok(Renamed { edits, objection })
}

fn identifier(text: &str) -> Result<String, Refusal> {
    match read_all(text, FileId::MAIN, false).as_deref() {
        Ok([only])
            if let Form::Symbol(name) = &only.form
                && !matches!(&**name, "" | "..." | "_") =>
        {
            Ok(name.to_string())
        }
        _ => Err(format!("`{text}` cannot be the name of anything")),
    }
}
