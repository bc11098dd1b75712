//! The notations of particular Schemes. Each is one datum whatever the program is read as, so that
//! it can stand in a branch for another Scheme, but only its own Schemes give it a meaning.

use number::Number;

use super::{Datum, Form, Problem, Reader, Result};
use crate::limits::MAX_REPEATED;
use crate::scheme::Scheme::{self, *};

/// A literal that no [`Form`] can show. A `Form::Unspecified` stands in its place.
#[derive(Clone)]
pub enum Foreign {
    Eof,
    Box(Datum),
    /// Of a type that sscfa lacks, so it is a value from unknown code.
    Unknown,
}

enum Meaning {
    Form(Form),
    Foreign(Foreign),
}

const UNKNOWN: Meaning = Meaning::Foreign(Foreign::Unknown);

/// The tags of SRFI 4 and 160, but for `u8`.
const NUMERIC: [&str; 14] = [
    "u1", "s8", "u16", "s16", "u32", "s32", "u64", "s64", "f8", "f16", "f32", "f64", "c64", "c128",
];

/// How far to look for the end of a token that may have blanks in it.
const LONGEST: usize = 500;

/// What comes between the two names of one of Chez Scheme's gensyms. Only the first is its text.
pub const UNIQUE: &str = "\u{1f}";

/// `#\101`.
fn octal(tag: &str) -> Option<char> {
    let digits = tag.strip_prefix('\\').filter(|it| it.len() == 3 && !it.starts_with('+'))?;
    u8::from_str_radix(digits, 8).ok().map(char::from)
}

/// `#36rZ`.
fn with_radix(tag: &str) -> Option<i64> {
    let (radix, digits) = tag.split_once(['r', 'R'])?;
    i64::from_str_radix(digits, radix.parse().ok().filter(|it| (2..=36).contains(it))?).ok()
}

impl Reader<'_> {
    /// The datum at the offset, if it is in such a notation.
    pub(super) fn notation(&mut self) -> Result<Option<Form>> {
        let (start, token) = (self.offset, self.token());
        let Some((schemes, meaning)) = self.recognise(token)? else {
            self.offset = start;
            return Ok(None);
        };
        let span = self.span(start, self.offset);
        let message = match meaning {
            _ if !self.scheme.is_some_and(|it| schemes.contains(&it)) => {
                format!("unknown syntax `{token}`: `--scheme {}` reads it", schemes[0])
            }
            Meaning::Form(form) => return Ok(Some(form)),
            Meaning::Foreign(value) => {
                self.remarks.foreign.push((span, value));
                format!("`{token}` cannot stand here")
            }
        };
        if !self.is_lenient {
            return Err(Problem::new(span, format!("unknown syntax `{token}`")));
        }
        self.remarks.faults.push((span, Problem::new(span, message)));
        Ok(Some(Form::Unspecified))
    }

    /// Steps over the datum that starts with `token`, and gives the Schemes that have it.
    fn recognise(&mut self, token: &str) -> Result<Option<(&'static [Scheme], Meaning)>> {
        let (start, tag) = (self.offset, &token[1..]);
        let next = self.rest().as_bytes().get(token.len()).copied();
        let own = self.scheme;
        let is = |scheme| own == Some(scheme);
        let (is_chez, has_objects) = (is(Chez), is(Chez) || is(Chicken) || is(Gambit));
        let count = tag.trim_end_matches(|c: char| !c.is_ascii_digit());
        self.offset += token.len();
        Ok(Some(match (tag, next) {
            // In any other program these are names that nothing binds.
            ("!eof", _) if has_objects => {
                (&[Chez, Chicken, Gambit], Meaning::Foreign(Foreign::Eof))
            }
            ("!void", _) if is(Gambit) => (&[Gambit], Meaning::Form(Form::Unspecified)),
            ("!bwp" | "!base-rtd", _) if is_chez => (&[Chez], UNKNOWN),
            _ if is_chez && tag.len() > 1 && tag.starts_with('%') => self.primitive(start, 0),
            _ if tag.len() > 2 && (tag.starts_with("2%") || tag.starts_with("3%")) => {
                self.primitive(start, 1)
            }
            _ if let Some(char) = octal(tag) => (&[Chez, Guile], Meaning::Form(Form::Char(char))),
            _ if let Some(number) = with_radix(tag) => {
                (&[Chez], Meaning::Form(Form::Number(Number::Fixnum(number))))
            }
            ("nil", _) => (&[Guile], UNKNOWN),
            ("vfx", Some(b'(')) => self.sequence("(").map(|_| (&[Chez][..], UNKNOWN))?,
            (_, Some(b'(')) if NUMERIC.contains(&tag) => {
                self.sequence("(")?;
                (&[Chibi, Chicken, Gambit, Gauche, Guile], UNKNOWN)
            }
            (_, Some(b'('))
                if count == tag
                    && let Ok(length) = count.parse() =>
            {
                let mut items = self.sequence("(")?;
                if !is_chez {
                    // To Guile the number is the rank of an array.
                    return Ok(Some((&[Chez, Guile], UNKNOWN)));
                }
                let last = items.last().filter(|_| (items.len()..=MAX_REPEATED).contains(&length));
                if length != items.len() {
                    let Some(last) = last.cloned().filter(|it| it.is_atom()) else {
                        return Ok(None);
                    };
                    items.resize(length, last);
                }
                (&[Chez], Meaning::Form(Form::Vector(items)))
            }
            _ if tag.starts_with('&') => {
                self.offset = start + 2;
                (&[Chez, Gambit], Meaning::Foreign(Foreign::Box(self.operand(start)?)))
            }
            _ if tag.starts_with('{') => {
                let closer = if is(Guile) { "}#" } else { "}" };
                let Some(name) = self.up_to(start + 2, closer) else { return Ok(None) };
                let name = if is_chez { name.replacen(' ', UNIQUE, 1) } else { name.into() };
                let symbol = Form::Symbol(name.into());
                self.eat("#");
                (&[Chez, Guile], Meaning::Form(symbol))
            }
            // The internals of these Schemes are names that nothing binds.
            _ if tag.len() > 1 && tag.starts_with('#') => {
                (&[Chicken, Gambit], Meaning::Form(Form::Symbol(token.into())))
            }
            _ if tag.starts_with('/') && self.up_to(start + 2, "/").is_some() => {
                self.eat("i");
                (&[Gauche], UNKNOWN)
            }
            ("", Some(b'[')) if is(Gauche) && self.up_to(start + 2, "]").is_some() => {
                (&[Gauche], UNKNOWN)
            }
            _ if tag.len() > 2 && tag.starts_with("<<") && (is(Chicken) || is(Gambit)) => {
                let unclosed = self.problem(start, "this string is never closed");
                let text = self.here_string(start + 3).ok_or(unclosed)?;
                (&[Chicken, Gambit], Meaning::Form(Form::String(text.into())))
            }
            _ => return Ok(None),
        }))
    }

    /// `#%name` as `($primitive name)`, where a level of `digits` digits comes before the `%`.
    fn primitive(&mut self, start: usize, digits: usize) -> (&'static [Scheme], Meaning) {
        let (span, text) = (self.span(start, self.offset), self.text);
        let mut forms = vec![self.symbol("$primitive")];
        forms.extend(text[start + 1..][..digits].parse().map(Number::Fixnum).map(Form::Number));
        forms.push(self.symbol(&text[start + 2 + digits..self.offset]));
        let items = forms.into_iter().map(|form| Datum { form, span }).collect();
        (&[Chez], Meaning::Form(Form::List(items, None)))
    }
}

impl<'a> Reader<'a> {
    /// Steps over the text from `from` to a `closer` on the same line that no backslash escapes.
    fn up_to(&mut self, from: usize, closer: &str) -> Option<&'a str> {
        let mut chars =
            self.text[from..].char_indices().take_while(|&(at, c)| c != '\n' && at < LONGEST);
        while let Some((at, c)) = chars.next() {
            if c == '\\' {
                chars.next();
            } else if self.text[from + at..].starts_with(closer) {
                self.offset = from + at + closer.len();
                return Some(&self.text[from..from + at]);
            }
        }
        None
    }

    /// Steps over the lines up to one that is the same as the rest of this one, from `from` on.
    fn here_string(&mut self, from: usize) -> Option<&'a str> {
        let (tag, rest) = self.text[from..].split_once('\n')?;
        let mut length = 0;
        for line in rest.split('\n') {
            if line == tag {
                self.offset = self.text.len() - rest.len() + length + tag.len();
                return Some(&rest[..length.saturating_sub(1)]);
            }
            length += line.len() + 1;
        }
        None
    }
}
