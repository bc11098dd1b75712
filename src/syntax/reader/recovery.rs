//! Reading a program's file to its end, whatever is wrong in it.

use super::{Datum, Foreign, Form, Problem, Reader, Result};
use crate::scheme::Scheme;
use crate::source::{FileId, Span};

/// After this many faults of structure, the rest of a file is not worth reading.
const MOST_ERRORS: usize = 100;

/// What the reader has to say about a file.
#[derive(Default)]
pub struct Remarks {
    /// Spellings that Schemes read in different ways.
    pub doubts: Vec<Problem>,
    /// Each fault, with the span of the `Form::Unspecified` that stands in its place.
    pub faults: Vec<(Span, Problem)>,
    /// The values of some of those, where a literal can stand.
    pub(crate) foreign: Vec<(Span, Foreign)>,
    /// The faults that count even where nothing uses the datum.
    pub errors: Vec<Problem>,
    /// What follows `#lang`.
    pub language: Option<(Span, String)>,
}

/// Every datum of a file. It fails only past a limit, or on what is not text.
pub fn read_leniently(text: &str, file: FileId, fold_case: bool) -> Result<(Vec<Datum>, Remarks)> {
    read_as(None, text, file, fold_case)
}

/// The same, with the notation of `scheme`.
pub fn read_as(
    scheme: Option<Scheme>,
    text: &str,
    file: FileId,
    fold_case: bool,
) -> Result<(Vec<Datum>, Remarks)> {
    let mut reader = Reader { is_lenient: true, scheme, ..Reader::new(text, file, 0, fold_case) };
    let mut data = Vec::new();
    while reader.remarks.errors.len() < MOST_ERRORS {
        match reader.read() {
            Ok(Some(datum)) => data.push(datum),
            Ok(None) => break,
            Err(problem) if reader.is_hopeless => return Err(problem),
            Err(problem) => data.extend(reader.skip_form(problem)),
        }
    }
    Ok((data, reader.remarks))
}

impl Reader<'_> {
    /// Gives up on a top-level form. The next one is taken to start a line.
    fn skip_form(&mut self, problem: Problem) -> Option<Datum> {
        self.remarks.errors.push(problem.clone());
        let (start, fault) = (self.form_start, problem.span.start as usize);
        if start == fault && self.text[start..].starts_with([')', ']']) {
            return None;
        }
        let next = self.text[fault..].find("\n(").map_or(self.text.len(), |at| fault + at);
        let span = self.span(start.min(fault), next);
        self.offset = next;
        self.remarks.faults.retain(|(within, _)| within.start < span.start);
        self.remarks.faults.push((span, problem));
        Some(Datum { form: Form::Unspecified, span })
    }

    /// Puts off a fault in the token from `start`, which may be in a branch for another Scheme.
    pub(super) fn put_off(&mut self, start: usize, problem: Problem) -> Result<Form> {
        if !self.is_lenient || self.is_hopeless {
            return Err(problem);
        }
        // `#u32(1 2)` and `#rx"a"` are one datum.
        let token = &self.text[start..self.offset];
        if token.starts_with('#') && !token.starts_with("#\\") && !token.ends_with(')') {
            match self.peek() {
                Some(b'(') => _ = self.sequence("(")?,
                Some(b'"') => _ = self.atom()?,
                _ => {}
            }
        }
        self.remarks.faults.push((self.span(start, self.offset), problem));
        Ok(Form::Unspecified)
    }

    /// Accepts what `problem` is about as `meaning`, unless this is a running program's `read`.
    pub(super) fn tolerate(&mut self, problem: Problem, meaning: &str) -> Result<()> {
        if !self.is_lenient {
            return Err(problem);
        }
        let message = format!("{}: {meaning}", problem.message);
        self.remarks.doubts.push(Problem::new(problem.span, message));
        Ok(())
    }

    /// A problem after which nothing more is read.
    pub(super) fn hopeless(&mut self, problem: Problem) -> Problem {
        self.is_hopeless = true;
        problem
    }
}
