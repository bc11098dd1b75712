//! Quick fixes: for a name that is not bound or not imported, an unused import, and any finding.

use syntax::program::Program;
use syntax::source::Span;

use crate::catalog::{Catalog, Library};
use crate::forms::{self, Edit, around, indentation, line_start, spelled};
use crate::imports::{self, Imports};

/// A name such as `assert` is in many of a large workspace's libraries.
const MOST_PROVIDERS: usize = 8;
/// A selection can be a whole file.
const MOST_NAMES: usize = 16;

#[derive(Debug)]
pub struct Fix {
    pub title: String,
    /// The text that is at fault.
    pub subject: Span,
    pub edit: Edit,
}

/// The fixes for the names and the imports that `ranges` touch, the likeliest first.
pub fn of_names<'w>(
    program: &Program,
    ranges: &[Span],
    workspace: &dyn Fn() -> Vec<&'w Library>,
) -> Vec<Fix> {
    let touches = |it: Span| {
        ranges
            .iter()
            .any(|range| it.file == range.file && it.start <= range.end && range.start <= it.end)
    };
    let mut fixes = Vec::new();
    for wanting in program.index.wanting.iter().filter(|it| touches(it.span)).take(MOST_NAMES) {
        let (name, subject) = (program.names.resolve(&wanting.name), wanting.span);
        if let Some(top) = program.index.top_level(subject) {
            let (catalog, imports) =
                (Catalog::new(program, top, &workspace()), Imports::of(program, top));
            for library in catalog.providers(name).take(MOST_PROVIDERS) {
                let title = format!("Import `{name}` from {}", library.0);
                fixes.extend(imports.add(library, name).map(|edit| Fix { title, subject, edit }));
            }
        }
        // A macro may have made the name.
        if let Some(meant) =
            wanting.meant.as_ref().filter(|_| forms::text(program, subject) == spelled(name))
        {
            let edit = Edit { span: subject, text: spelled(meant) };
            fixes.push(Fix { title: format!("Change `{name}` to `{meant}`"), subject, edit });
        }
    }
    for (span, shown) in program.unused_imports.iter().filter(|it| touches(it.0)) {
        let (title, edit) =
            (format!("Remove the import of `{shown}`"), imports::remove(program, *span));
        fixes.push(Fix { title, subject: *span, edit });
    }
    let mut distinct: Vec<Fix> = Vec::new();
    for fix in fixes {
        if !distinct.iter().any(|it| it.edit == fix.edit) {
            distinct.push(fix);
        }
    }
    distinct
}

/// The comment that allows the finding of `rule` that starts where `subject` does. It is about the
/// form after it, so it goes above the line if the form that starts the line has the finding.
pub fn allow(program: &Program, subject: Span, rule: &str) -> Option<Fix> {
    let (text, forms) =
        (&program.sources.files[subject.file].text, forms::of_file(program, subject.file));
    let path = around(&forms, Span { end: subject.start + 1, ..subject });
    let line = line_start(text, path.last()?.span.start);
    let blanks = text[line as usize..].find(|c: char| c != ' ' && c != '\t')? as u32;
    let (start, gap) = match path.iter().any(|it| it.span.start == line + blanks) {
        true => (line + blanks, String::new()),
        false => {
            let start = path.last()?.span.start;
            (start, format!("\n{}", indentation(text, start)))
        }
    };
    let from = if gap.is_empty() {
        start
    } else {
        text[..start as usize].trim_end_matches([' ', '\t']).len() as u32
    };
    let comment = format!("{gap}; sscfa: allow {rule}\n{}", indentation(text, start));
    let edit = Edit { span: Span { start: from, end: start, ..subject }, text: comment };
    Some(Fix { title: format!("Allow `{rule}` here"), subject, edit })
}
