//! What is being typed at the cursor, as far as the text alone tells.

use syntax::datum::{Datum, Form};
use syntax::reader::read_as;
use syntax::scheme::Scheme;
use syntax::source::{FileId, Span};

use crate::forms::{self, around, ends_word, head, items, operands, slice, symbol};

/// How many lists may be open at the cursor for want of their ends.
const MOST_UNCLOSED: usize = 24;

/// The spans are those of the text that it was found in.
#[derive(Debug)]
pub struct Spot {
    /// The part of a word that is before the cursor.
    pub word: Span,
    pub typed: String,
    pub wants: Wants,
    /// The forms around the cursor whose operators it is past, innermost first.
    pub calls: Vec<Call>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Wants {
    /// It is in a comment, a literal or a quotation.
    Nothing,
    Name,
    Export,
    /// The name of a library, to take the place of this text.
    Library(Span),
    /// One of the names that this library exports.
    Import(String),
}

#[derive(Debug)]
pub struct Call {
    /// Where its opening parenthesis is.
    pub start: u32,
    /// Its operator, if that is a name.
    pub name: Option<String>,
    /// Which operand has the cursor, from 0.
    pub operand: usize,
    pub operands: usize,
}

fn cursor_at(offset: usize) -> Span {
    Span { file: FileId::MAIN, start: offset as u32, end: offset as u32 }
}

/// `text` with the lists closed that are left open at `offset`, if that makes the form there read.
pub fn mended(text: &str, offset: usize, scheme: Option<Scheme>) -> Option<String> {
    let read = |text: &str| read_as(scheme, text, FileId::MAIN, false).ok();
    let is_lost = |data: &[Datum]| {
        let is_here = |it: &&Datum| it.span.contains(cursor_at(offset));
        data.iter().filter(is_here).any(|it| matches!(it.form, Form::Unspecified))
    };
    if !is_lost(&read(text)?.0) {
        return None;
    }
    let (mut text, mut end) =
        (text.to_owned(), text[offset..].find(ends_word).map_or(text.len(), |it| offset + it));
    for _ in 0..MOST_UNCLOSED {
        let closed = |closer| {
            let text = [&text[..end], closer, &text[end..]].concat();
            let (data, remarks) = read(&text)?;
            let fits = remarks.errors.iter().all(|it| it.span.start as usize != end);
            fits.then(|| (is_lost(&data), text))
        };
        let (is_lost, more) = closed(")").or_else(|| closed("]"))?;
        if !is_lost {
            return Some(more);
        }
        (text, end) = (more, end + 1);
    }
    None
}

impl Spot {
    pub fn at(text: &str, offset: usize, scheme: Option<Scheme>) -> Self {
        let (data, cursor) = (forms::read(text, FileId::MAIN, scheme), cursor_at(offset));
        let typed = text[..offset].rsplit(ends_word).next().unwrap_or_default();
        let is_spliced = text[..offset - typed.len()].ends_with(',');
        let typed = typed.strip_prefix('@').filter(|_| is_spliced).unwrap_or(typed);
        let word = Span { start: (offset - typed.len()) as u32, ..cursor };
        let path = around(&data, cursor);
        let lists =
            Vec::from_iter(path.iter().copied().filter(|it| matches!(it.form, Form::List(..))));
        let is_code = match path.last().map(|it| &it.form) {
            Some(Form::Symbol(_) | Form::Unspecified) => true,
            Some(Form::List(parts, _)) => {
                !is_in_comment(text, parts, path[path.len() - 1].span.start, cursor)
            }
            None => !is_in_comment(text, &data, 0, cursor),
            Some(_) => false,
        };
        let quotation = lists.iter().map(|it| head(it)).rfind(|it| it.contains("quote"));
        let wants = match is_code && !matches!(quotation, Some("quote" | "quasiquote")) {
            true => in_declaration(&lists, text, cursor).unwrap_or(Wants::Name),
            false => Wants::Nothing,
        };
        let calls = lists.iter().rev().filter_map(|it| call(it, cursor)).collect();
        Self { word, typed: typed.into(), wants, calls }
    }
}

/// Whether a comment is open at the cursor, which is between `forms` of a list from `start`.
fn is_in_comment(text: &str, forms: &[Datum], start: u32, cursor: Span) -> bool {
    let before = forms.iter().rfind(|it| it.span.end <= cursor.start);
    let gap = slice(text, Span { start: before.map_or(start, |it| it.span.end), ..cursor });
    gap.rsplit('\n').next().is_some_and(|line| line.contains(';'))
        || gap.matches("#|").count() > gap.matches("|#").count()
}

fn call(form: &Datum, cursor: Span) -> Option<Call> {
    let operator = items(form).first().filter(|it| it.span.start > form.span.start)?;
    let operand = operands(form).partition_point(|it| it.span.end < cursor.start);
    let (name, operands) =
        (symbol(operator).map(String::from), operands(form).len().max(operand + 1));
    (operator.span.end < cursor.start).then_some(Call {
        start: form.span.start,
        name,
        operand,
        operands,
    })
}

/// What is wanted in an `import` or an `export`, if one of `lists` is that.
fn in_declaration(lists: &[&Datum], text: &str, cursor: Span) -> Option<Wants> {
    let is_past_head = |it: &Datum| items(it).first().is_some_and(|it| it.span.end < cursor.start);
    let at =
        lists.iter().position(|it| matches!(head(it), "import" | "export") && is_past_head(it))?;
    if head(lists[at]) == "export" {
        return Some(Wants::Export);
    }
    let is_modifier = |it: &Datum| {
        matches!(head(it), "only" | "except" | "prefix" | "rename" | "for") && is_past_head(it)
    };
    let mut set = None;
    for &list in &lists[at + 1..] {
        match set.and_then(|it| operands(it).first()) {
            Some(inner) if inner.span != list.span => break,
            _ if is_modifier(list) => set = Some(list),
            _ => return Some(Wants::Library(list.span)),
        }
    }
    let Some(inner) =
        set.and_then(|it| operands(it).first()).filter(|it| it.span.end <= cursor.start)
    else {
        return Some(Wants::Library(cursor));
    };
    let takes_names = set.is_some_and(|it| matches!(head(it), "only" | "except" | "rename"));
    Some(match takes_names && !items(inner).iter().any(|it| !it.is_atom()) {
        true => {
            Wants::Import(slice(text, inner.span).split_whitespace().collect::<Vec<_>>().join(" "))
        }
        false => Wants::Nothing,
    })
}
