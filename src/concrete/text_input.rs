//! The characters and data of a textual input port.

use std::io::{self, BufRead, Cursor, Read};

use super::world::BUFFER;
use super::{Failure, FailureKind, Fallible};
use syntax::datum::Datum;
use syntax::reader::Reader;
use syntax::scheme::Scheme;
use syntax::source::FileId;

/// The most text that a port reads ahead, and so the longest line, datum or string that it reads.
const LOOKAHEAD: usize = 1 << 28;

/// Characters, read ahead in whole lines so that no token or character is cut in two.
pub struct TextInput {
    text: String,
    position: usize,
    /// A place in `text`, in bytes and in characters, so that counting need not start afresh.
    counted: (usize, usize),
    source: Option<Box<dyn BufRead>>,
    fold_case: bool,
}

impl TextInput {
    pub fn of(text: String) -> Self {
        Self { text, position: 0, counted: (0, 0), source: None, fold_case: false }
    }

    pub fn from(source: Box<dyn BufRead>) -> Self {
        Self { source: Some(source), ..Self::of(String::new()) }
    }

    /// How many bytes it has taken from its source and not given out.
    pub(crate) fn unread(&self) -> usize {
        self.rest().len()
    }

    /// The UTF-8 that is left.
    pub(crate) fn into_bytes(self) -> impl Read {
        Cursor::new(self.rest().to_owned()).chain(self.source.unwrap_or(Box::new(io::empty())))
    }

    /// The length of its text, unless that comes from a source.
    pub(super) fn held(&self) -> Option<usize> {
        self.source.is_none().then_some(self.text.len())
    }

    /// How many characters of a held text come before the next.
    pub(super) fn index(&mut self) -> usize {
        let (offset, index) = self.counted;
        let between = &self.text[offset.min(self.position)..offset.max(self.position)];
        let count = between.chars().count();
        let index = if offset <= self.position { index + count } else { index - count };
        self.counted = (self.position, index);
        index
    }

    /// Moves within a held text, if that is long enough.
    pub(super) fn set_index(&mut self, index: usize) -> Option<()> {
        let here = self.index();
        self.position = match index.checked_sub(here) {
            Some(ahead) => {
                let starts = self.rest().char_indices().map(|it| it.0);
                self.position + starts.chain([self.rest().len()]).nth(ahead)?
            }
            None => self.text[..self.position].char_indices().nth_back(here - index - 1)?.0,
        };
        Some(())
    }

    fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    /// Reads ahead as far as it can without a long wait. Returns whether there was any more.
    fn fill(&mut self) -> io::Result<bool> {
        let Some(source) = &mut self.source else { return Ok(false) };
        self.text.drain(..std::mem::take(&mut self.position));
        let mut bytes = Vec::new();
        // Doubling keeps the rereading of one huge datum linear.
        loop {
            let available = source.fill_buf()?;
            let count = available.len();
            bytes.extend_from_slice(available);
            source.consume(count);
            if count < BUFFER / 2 || bytes.len() >= self.text.len() {
                break;
            }
        }
        if bytes.last().is_some_and(|&last| last != b'\n') {
            source.take(LOOKAHEAD as u64).read_until(b'\n', &mut bytes)?;
        }
        if self.text.len() + bytes.len() > LOOKAHEAD {
            return Err(io::Error::other(format!("more than {LOOKAHEAD} bytes in one piece")));
        }
        self.text.push_str(&String::from_utf8_lossy(&bytes));
        Ok(!bytes.is_empty())
    }

    pub fn peek(&mut self) -> io::Result<Option<char>> {
        if self.rest().is_empty() {
            self.fill()?;
        }
        Ok(self.rest().chars().next())
    }

    pub fn character(&mut self) -> io::Result<Option<char>> {
        let next = self.peek()?;
        self.position += next.map_or(0, char::len_utf8);
        Ok(next)
    }

    /// The next line without its ending, which is a line feed, a carriage return or both.
    pub fn line(&mut self) -> io::Result<Option<&str>> {
        if self.peek()?.is_none() {
            return Ok(None);
        }
        let rest = &self.text[self.position..];
        let (line, after) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        self.position +=
            line.len() + if after.starts_with("\r\n") { 2 } else { after.len().min(1) };
        Ok(Some(line))
    }

    /// Up to `count` characters, or `None` if there are no more.
    pub fn string(&mut self, count: usize) -> io::Result<Option<Vec<char>>> {
        let mut characters = Vec::new();
        while characters.len() < count.min(LOOKAHEAD)
            && let Some(character) = self.character()?
        {
            characters.push(character);
        }
        Ok((count == 0 || !characters.is_empty()).then_some(characters))
    }

    pub fn datum(&mut self, scheme: Option<Scheme>) -> Fallible<Option<Datum>> {
        loop {
            let mut reader = Reader::new(&self.text, FileId::MAIN, self.position, self.fold_case)
                .with_notation(scheme);
            let result = reader.read();
            let (read, fold_case) = (reader.offset() - self.position, reader.folds_case());
            let cut_short = read == self.rest().len() && !matches!(result, Ok(Some(_)));
            if !(cut_short && self.fill()?) {
                (self.position, self.fold_case) = (self.position + read, fold_case);
                return result.map_err(|bad| Failure::of_kind(FailureKind::Read, bad.message, &[]));
            }
        }
    }
}
