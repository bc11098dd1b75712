//! Text as the reader sees it, and changes to it.

use syntax::datum::{Datum, Form};
use syntax::program::Program;
use syntax::reader::{is_delimiter, read_as};
use syntax::scheme::Scheme;
use syntax::source::{FileId, Span};
use syntax::write::write_symbol;

/// Text to put in the place of other text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub(crate) fn insert(file: FileId, at: u32, text: String) -> Self {
        Self { span: Span { file, start: at, end: at }, text }
    }
}

/// The top-level forms of a text. One that does not read is `Unspecified`.
pub fn read(text: &str, file: FileId, scheme: Option<Scheme>) -> Vec<Datum> {
    read_as(scheme, text, file, false).map(|it| it.0).unwrap_or_default()
}

pub fn of_file(program: &Program, file: FileId) -> Vec<Datum> {
    read(&program.sources.files[file].text, file, program.sources.scheme)
}

pub fn slice(text: &str, span: Span) -> &str {
    text.get(span.start as usize..text.len().min(span.end as usize)).unwrap_or_default()
}

pub fn text(program: &Program, span: Span) -> &str {
    slice(&program.sources.files[span.file].text, span)
}

/// The elements of a list, without any tail.
pub fn items(form: &Datum) -> &[Datum] {
    match &form.form {
        Form::List(items, _) => items,
        _ => &[],
    }
}

pub fn symbol(form: &Datum) -> Option<&str> {
    match &form.form {
        Form::Symbol(name) => Some(name),
        _ => None,
    }
}

/// The symbol that a list starts with, or else nothing.
pub fn head(form: &Datum) -> &str {
    items(form).first().and_then(symbol).unwrap_or_default()
}

/// What follows the first element of a list.
pub fn operands(form: &Datum) -> &[Datum] {
    items(form).get(1..).unwrap_or_default()
}

/// `a`, given `a`, `(a …)`, `((a …) …)` and so on.
pub fn leading(form: &Datum) -> Option<&Datum> {
    std::iter::successors(Some(form), |it| items(it).first()).find(|it| symbol(it).is_some())
}

fn inner(form: &Datum) -> impl DoubleEndedIterator<Item = &Datum> {
    let (items, last) = match &form.form {
        Form::List(items, tail) => (&items[..], tail.as_deref()),
        Form::Vector(items) => (&items[..], None),
        Form::Labelled(_, inner) => (&[][..], Some(&**inner)),
        _ => (&[][..], None),
    };
    items.iter().chain(last)
}

/// These forms and all within them, in the order of the text.
pub fn within(forms: &[Datum]) -> impl Iterator<Item = &Datum> {
    let mut pending = Vec::from_iter(forms.iter().rev());
    std::iter::from_fn(move || pending.pop().inspect(|it| pending.extend(inner(it).rev())))
}

/// The forms that have `span`, outermost first. An empty span is in a word that it touches, but only
/// between the parentheses of a list.
pub fn around(forms: &[Datum], span: Span) -> Vec<&Datum> {
    let has = |it: &&Datum| match it.form {
        Form::List(..) | Form::Vector(_) | Form::String(_) if span.start == span.end => {
            let is_abbreviated = inner(it).last().is_some_and(|last| last.span.end == it.span.end);
            it.span.start < span.start && span.end < it.span.end + u32::from(is_abbreviated)
        }
        _ => it.span.contains(span),
    };
    let near = &forms[forms.partition_point(|it| it.span.end < span.end)..];
    std::iter::successors(near.iter().take(2).find(has), |it| inner(it).find(has)).collect()
}

/// Where the line that has `offset` starts.
pub fn line_start(text: &str, offset: u32) -> u32 {
    text[..offset as usize].rfind('\n').map_or(0, |end| end as u32 + 1)
}

/// Blanks that reach as far as `offset` does in its line.
pub fn indentation(text: &str, offset: u32) -> String {
    let before = &text[line_start(text, offset) as usize..offset as usize];
    before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect()
}

pub fn ends_word(c: char) -> bool {
    is_delimiter(c) || "'`,".contains(c)
}

/// Whether some word of `text` is `name`.
pub fn has_word(text: &str, name: &str) -> bool {
    text.contains(name) && text.split(ends_word).any(|it| it.trim_start_matches('@') == name)
}

/// The text that reads as the identifier `name`.
pub fn spelled(name: &str) -> String {
    let mut text = String::new();
    _ = write_symbol(&mut text, name);
    text
}
