//! What lies between data: blanks, comments, directives and script headers.

use super::atom::{OBJECTS, is_blank};
use super::{Problem, Reader, Result};
use crate::scheme::Scheme;

impl Reader<'_> {
    pub(super) fn skip_atmosphere(&mut self) -> Result<()> {
        loop {
            let start = self.offset;
            match &self.text.as_bytes()[start..] {
                [b' ' | b'\t'..=b'\r', ..] => self.offset += 1,
                [b';', ..] => self.skip_line(),
                [b'#', b'|', ..] => self.skip_block_comment()?,
                [b'#', b';', ..] => {
                    // The labels of a dropped datum go with it.
                    let labels = self.definitions.len();
                    self.offset += 2;
                    self.operand(start)?;
                    self.forget_labels(labels);
                }
                [b'#', b'!', ..] if self.is_lenient && self.is_datum(self.token()) => return Ok(()),
                [b'#', b'!', ..] => self.directive()?,
                [b'#', b'l', ..] if self.depth == 0 && self.token() == "#lang" => {
                    self.skip_line();
                    let name = self.text[start + "#lang".len()..self.offset].split(';').next();
                    let name = name.unwrap_or_default().trim().to_owned();
                    self.remarks.language = Some((self.span(start, self.offset), name));
                }
                [0x80..=0xFF, ..]
                    if let Some(blank) = self.rest().chars().next().filter(|&c| is_blank(c)) =>
                {
                    self.offset += blank.len_utf8();
                }
                _ => return Ok(()),
            }
        }
    }

    fn skip_line(&mut self) {
        let rest = self.rest();
        self.offset += rest.bytes().position(|b| b == b'\n' || b == b'\r').unwrap_or(rest.len());
    }

    fn skip_block_comment(&mut self) -> Result<()> {
        let opener = self.open(2);
        let mut depth = 1;
        while depth > 0 {
            match &self.text.as_bytes()[self.offset..] {
                [] => return Err(Problem::new(opener, "this `#|` comment is never closed")),
                [b'|', b'#', ..] => (depth, self.offset) = (depth - 1, self.offset + 2),
                [b'#', b'|', ..] => (depth, self.offset) = (depth + 1, self.offset + 2),
                _ => self.offset += 1,
            }
        }
        Ok(())
    }

    /// Whether to skip `token` would change the form around it.
    fn is_datum(&self, token: &str) -> bool {
        self.depth > 0
            && (OBJECTS.contains(&token)
                || ["#!key", "#!optional", "#!rest"].contains(&token)
                || (token == "#!base-rtd" && self.scheme == Some(Scheme::Chez)))
    }

    fn directive(&mut self) -> Result<()> {
        let (start, token) = (self.offset, self.token());
        self.offset += token.len();
        match token.to_ascii_lowercase().as_str() {
            "#!fold-case" => self.fold_case = true,
            "#!no-fold-case" => self.fold_case = false,
            "#!r5rs" | "#!r6rs" | "#!r7rs" => {}
            "#!chezscheme" if self.scheme == Some(Scheme::Chez) => {}
            _ if start == 0 && (token == "#!" || token.contains('/')) => self.skip_script_header(),
            "#!" if let Some(end) = self.rest().find("!#") => self.offset += end + 2,
            _ => {
                let problem = self.problem(start, format!("unknown directive `{token}`"));
                self.tolerate(problem, "it is skipped")?;
            }
        }
        Ok(())
    }

    /// Skips the first line, or as Guile does, up to a `!#` that ends it or starts a later one.
    fn skip_script_header(&mut self) {
        let start = self.offset;
        self.skip_line();
        if self.text[start..self.offset].trim_end().ends_with("!#") {
            return;
        }
        let rest = self.rest();
        let starts_line = |at: usize| rest[..at].trim_end_matches([' ', '\t']).ends_with('\n');
        if let Some((at, mark)) = rest.match_indices("!#").find(|&(at, _)| starts_line(at)) {
            self.offset += at + mark.len();
        }
    }
}
