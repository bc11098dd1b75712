//! From text to data: the structure of lists, vectors and quotations.

mod atmosphere;
mod atom;
mod label;
mod notation;
mod recovery;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::datum::{Datum, Form};
use super::error::Problem;
use super::limits::{MAX_NESTING, deeper};
use super::scheme::Scheme;
use super::source::{FileId, Span};
pub use atom::{CHARACTER_NAMES, MNEMONIC_ESCAPES, fold_case, is_delimiter};
pub(crate) use notation::Foreign;
pub use notation::UNIQUE;
use number::Number;
pub use recovery::{Remarks, read_as, read_leniently};

type Result<T> = std::result::Result<T, Problem>;

/// Every datum of a file, which may start as a script does.
pub fn read_all(text: &str, file: FileId, fold_case: bool) -> Result<Vec<Datum>> {
    let mut reader = Reader::new(text, file, 0, fold_case);
    std::iter::from_fn(|| reader.read().transpose()).collect()
}

/// The prefixes that stand for a list of a symbol and the next datum. Longer ones come first.
const ABBREVIATIONS: [(&str, &str); 8] = [
    ("'", "quote"),
    ("`", "quasiquote"),
    (",@", "unquote-splicing"),
    (",", "unquote"),
    ("#'", "syntax"),
    ("#`", "quasisyntax"),
    ("#,@", "unsyntax-splicing"),
    ("#,", "unsyntax"),
];

/// Reads one datum at a time.
pub struct Reader<'a> {
    text: &'a str,
    file: FileId,
    offset: usize,
    fold_case: bool,
    depth: usize,
    /// Each spelling is allocated once.
    symbols: FxHashMap<&'a str, Arc<str>>,
    /// The labels in scope, as written. They are renumbered to be unique in an outermost datum.
    labels: FxHashMap<u64, u32>,
    /// For each new number, the label as written and the number that it had before.
    definitions: Vec<(u64, Option<u32>)>,
    literal_bits: u64,
    /// Whether it goes on after a fault, with `remarks`.
    is_lenient: bool,
    scheme: Option<Scheme>,
    is_hopeless: bool,
    remarks: Remarks,
    /// Where the current outermost datum starts.
    form_start: usize,
}

impl<'a> Reader<'a> {
    /// A reader of `text` from the byte `offset` on.
    pub fn new(text: &'a str, file: FileId, offset: usize, fold_case: bool) -> Self {
        Self {
            text,
            file,
            offset,
            fold_case,
            depth: 0,
            symbols: FxHashMap::default(),
            labels: FxHashMap::default(),
            definitions: Vec::new(),
            literal_bits: 0,
            is_lenient: false,
            scheme: None,
            is_hopeless: false,
            remarks: Remarks::default(),
            form_start: offset,
        }
    }

    #[must_use]
    pub fn with_notation(self, scheme: Option<Scheme>) -> Self {
        Self { scheme, ..self }
    }

    /// The next datum, or `None` at the end of the text.
    pub fn read(&mut self) -> Result<Option<Datum>> {
        self.forget_labels(0);
        self.form_start = self.offset;
        self.skip_atmosphere()?;
        self.form_start = self.offset;
        if self.rest().is_empty() { Ok(None) } else { self.datum().map(Some) }
    }

    /// How far it has read. After an error that more text could mend, this is the text's end.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The setting that the latest directive left.
    pub fn folds_case(&self) -> bool {
        self.fold_case
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.offset += prefix.len();
        }
        found
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    /// A problem with the text from `start` up to the offset.
    fn problem(&self, start: usize, message: impl Into<String>) -> Problem {
        Problem::new(self.span(start, self.offset), message)
    }

    /// Runs `read` one level further in.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            let message = format!("nesting exceeds the limit of {MAX_NESTING} levels");
            return Err(self.hopeless(self.problem(self.offset, message)));
        }
        self.depth += 1;
        let result = deeper(|| read(self));
        self.depth -= 1;
        result
    }

    /// The datum that starts at the offset.
    fn datum(&mut self) -> Result<Datum> {
        let start = self.offset;
        let form = match self.rest().as_bytes() {
            [b'(' | b'[', ..] => self.nested(Self::list)?,
            [closer @ (b')' | b']'), ..] => {
                self.offset += 1;
                return Err(
                    self.problem(start, format!("this `{}` closes nothing", *closer as char))
                );
            }
            [b'\'' | b'`' | b',', ..] | [b'#', b'\'' | b'`' | b',', ..] => self.abbreviation()?,
            [b'#', b'(', ..] => Form::Vector(self.sequence("#(")?),
            [b'#', b'u' | b'U', b'8', b'(', ..] => self.bytevector("#u8(")?,
            [b'#', b'v', b'u', b'8', b'(', ..] => self.bytevector("#vu8(")?,
            [b'#', ..]
                if (self.is_lenient || self.scheme.is_some())
                    && let Some(form) = self.notation()? =>
            {
                form
            }
            [b'#', b'0'..=b'9', ..] => self.label()?,
            [b'"' | b'|', ..] => self.atom()?,
            _ => self.atom().or_else(|problem| self.put_off(start, problem))?,
        };
        Ok(Datum { form, span: self.span(start, self.offset) })
    }

    /// The datum that must follow the prefix between `start` and the offset.
    fn operand(&mut self, start: usize) -> Result<Datum> {
        let end = self.offset;
        self.nested(|reader| {
            reader.skip_atmosphere()?;
            if let None | Some(b')' | b']') = reader.peek() {
                let message = format!("expected a datum after `{}`", &reader.text[start..end]);
                return Err(Problem::new(reader.span(start, end), message));
            }
            reader.datum()
        })
    }

    fn abbreviation(&mut self) -> Result<Form> {
        let start = self.offset;
        let (_, name) = ABBREVIATIONS
            .into_iter()
            .find(|(prefix, _)| self.eat(prefix))
            .expect("the caller saw a prefix");
        let head = Datum { form: self.symbol(name), span: self.span(start, self.offset) };
        Ok(Form::List(vec![head, self.operand(start)?], None))
    }

    /// Steps over an opening parenthesis and what leads it, `length` bytes in all.
    fn open(&mut self, length: usize) -> Span {
        self.offset += length;
        self.span(self.offset - length, self.offset)
    }

    /// Steps over the partner of `opener`, if that comes next.
    fn closes(&mut self, opener: Span) -> Result<bool> {
        self.skip_atmosphere()?;
        let opening = &self.text[opener.start as usize..opener.end as usize];
        match self.peek() {
            None => Err(Problem::new(opener, format!("this `{opening}` is never closed"))),
            Some(closer @ (b')' | b']')) => {
                self.offset += 1;
                if (closer == b']') == (opening == "[") {
                    return Ok(true);
                }
                let line = self.text[..opener.start as usize].matches('\n').count() + 1;
                let closer = closer as char;
                let message =
                    format!("this `{closer}` does not match the `{opening}` on line {line}");
                Err(self.problem(self.offset - 1, message))
            }
            Some(_) => Ok(false),
        }
    }

    fn list(&mut self) -> Result<Form> {
        let mut opener = self.open(1);
        // `(a . (b))` is `(a b)`. These openers have had their dot, and wait to be closed.
        let mut dotted = Vec::new();
        let mut items = Vec::new();
        let mut before_opener = 0;
        let mut tail = None;
        while !self.closes(opener)? {
            let dot = self.offset;
            if self.peek() != Some(b'.') || self.token() != "." || items.len() == before_opener {
                items.push(self.datum()?);
                continue;
            }
            self.offset += 1;
            dotted.push(opener);
            self.skip_atmosphere()?;
            match self.peek() {
                Some(b'(' | b'[') => (opener, before_opener) = (self.open(1), items.len()),
                None | Some(b')' | b']') => {
                    return Err(Problem::new(
                        self.span(dot, dot + 1),
                        "expected a datum after `.`",
                    ));
                }
                Some(_) => {
                    let mut last = self.datum()?;
                    match &mut last.form {
                        Form::List(abbreviated, _) => items.append(abbreviated),
                        _ => tail = Some(Box::new(last)),
                    }
                    break;
                }
            }
        }
        for opener in dotted.into_iter().rev() {
            if !self.closes(opener)? {
                return Err(self.problem(self.offset, "only one datum can follow `.` in a list"));
            }
        }
        Ok(Form::List(items, tail))
    }

    fn sequence(&mut self, opening: &str) -> Result<Vec<Datum>> {
        self.nested(|reader| {
            let opener = reader.open(opening.len());
            let mut items = Vec::new();
            while !reader.closes(opener)? {
                items.push(reader.datum()?);
            }
            Ok(items)
        })
    }

    fn bytevector(&mut self, opening: &str) -> Result<Form> {
        let byte = |item: &Datum| match item.form {
            Form::Number(Number::Fixnum(byte @ 0..=255)) => Ok(byte as u8),
            _ => Err(Problem::new(item.span, "a bytevector holds exact integers from 0 to 255")),
        };
        let start = self.offset;
        let bytes = self.sequence(opening)?.iter().map(byte).collect::<Result<_>>();
        bytes.map(Form::Bytevector).or_else(|problem| self.put_off(start, problem))
    }
}
