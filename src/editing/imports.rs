//! The edits that add an import and remove one, in the layout of the text around them.

use rustc_hash::FxHashMap;
use syntax::datum::Datum;
use syntax::index::TopLevel;
use syntax::program::Program;
use syntax::source::Span;

use crate::catalog::{Library, is_of_report};
use crate::forms::{self, Edit, around, head, indentation, items, line_start, operands, spelled};

/// Where a top level's imports are written.
pub struct Imports<'p> {
    text: &'p str,
    top: &'p TopLevel,
    forms: Vec<Datum>,
    /// Its names, each with whether it is a built-in one.
    taken: FxHashMap<&'p str, bool>,
}

impl<'p> Imports<'p> {
    pub fn of(program: &'p Program, top: &'p TopLevel) -> Self {
        let (file, things) = (top.text[0].file, &program.index.things);
        let taken = top
            .visible
            .iter()
            .map(|(name, id)| (program.names.resolve(name), things[*id].is_builtin));
        let (text, forms) = (&program.sources.files[file].text, forms::of_file(program, file));
        Self { text, top, forms, taken: taken.collect() }
    }

    /// The edit that has `name` imported from `library`. It takes no other name that would clash.
    pub fn add(&self, (library, exports): &Library, name: &str) -> Option<Edit> {
        let declarations = match self.top.library {
            Some(_) => items(around(&self.forms, self.top.text[0]).last()?),
            None => &self.forms,
        };
        let imports = declarations.iter().filter(|it| head(it) == "import");
        let is_ours =
            |set: &Datum| operands(set).first().is_some_and(|it| it.to_string() == *library);
        if let Some(only) =
            imports.clone().flat_map(operands).find(|it| head(it) == "only" && is_ours(it))
        {
            let end = items(only).last()?.span;
            return Some(Edit::insert(end.file, end.end, format!(" {}", spelled(name))));
        }
        let is_standard = is_of_report(library);
        let clashes = |it: &String| {
            self.taken.get(&**it).is_some_and(|&is_builtin| !(is_builtin && is_standard))
        };
        let set = match exports.iter().any(|it| it != name && clashes(it)) {
            true => format!("(only {library} {})", spelled(name)),
            false => library.clone(),
        };
        // An import that comes after code is no place for one that the code may need.
        let first = declarations.iter().position(|it| head(it) == "import");
        let run =
            first.map(|first| declarations[first..].iter().take_while(|it| head(it) == "import"));
        match run.and_then(Iterator::last) {
            Some(import) => Some(self.append(import, &set)),
            None => self.declare(declarations, &set),
        }
    }

    fn append(&self, import: &Datum, set: &str) -> Edit {
        let last = items(import)[items(import).len() - 1].span;
        let is_one_line = line_start(self.text, last.start) <= import.span.start;
        let width = last.end - line_start(self.text, last.end) + set.len() as u32;
        let gap = match is_one_line && (width < 78 || operands(import).is_empty()) {
            true => " ".into(),
            false if is_one_line => {
                format!("\n{}", indentation(self.text, operands(import)[0].span.start))
            }
            false => format!("\n{}", indentation(self.text, last.start)),
        };
        Edit::insert(last.file, last.end, gap + set)
    }

    /// A first `import`: in a library after its name and its exports, and in a program before its code.
    fn declare(&self, declarations: &[Datum], set: &str) -> Option<Edit> {
        let file = self.top.text[0].file;
        if self.top.library.is_none() {
            let code =
                declarations.iter().find(|it| !matches!(head(it), "define-library" | "library"));
            return Some(Edit::insert(
                file,
                code.map_or(0, |it| it.span.start),
                format!("(import {set})\n"),
            ));
        }
        let exports = declarations.iter().skip(2).take_while(|it| head(it) == "export");
        let last = exports.last().or(declarations.get(1))?.span;
        let indent =
            declarations.get(2).map_or("  ".into(), |it| indentation(self.text, it.span.start));
        Some(Edit::insert(file, last.end, format!("\n{indent}(import {set})")))
    }
}

/// The edit that takes away the import set, or the name of an `only`, at `span`.
pub fn remove(program: &Program, span: Span) -> Edit {
    let forms = forms::of_file(program, span.file);
    let path = around(&forms, span);
    let is_r6rs_library = path.first().is_some_and(|it| head(it) == "library");
    let span = match path[..] {
        [.., import, _]
            if head(import) == "import" && operands(import).len() == 1 && !is_r6rs_library =>
        {
            import.span
        }
        _ => span,
    };
    let text = &program.sources.files[span.file].text;
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let (line, next) =
        (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
    let starts_line = line.is_empty() || line.ends_with('\n');
    let has_comment = before.trim_end().rsplit('\n').next().is_some_and(|it| it.contains(';'));
    let follows_head = path
        .iter()
        .rev()
        .nth(1)
        .and_then(|it| operands(it).first())
        .is_some_and(|it| it.span == span);
    let (start, rest) = match next.chars().next() {
        Some('\n') if starts_line => (line.len(), next.len() - 1),
        Some('\n') if follows_head && !after.trim_start().starts_with([';', ')']) => {
            (before.len(), after.trim_start().len())
        }
        Some(')' | ']') if starts_line && has_comment => (before.len(), next.len()),
        Some(')' | ']' | '\n') | None => (before.trim_end().len(), next.len()),
        Some(_) => (before.len(), next.len()),
    };
    let span = Span { start: start as u32, end: (text.len() - rest) as u32, ..span };
    Edit { span, text: String::new() }
}
