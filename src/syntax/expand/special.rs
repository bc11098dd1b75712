//! A form that starts with a keyword, and the errors about its shape.

use super::keyword::Keyword;
use super::object::Syntax;
use crate::error::Problem;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Special<'a> {
    pub keyword: Keyword,
    pub form: &'a Syntax,
    pub args: &'a [Syntax],
    pub span: Span,
}

impl<'a> Special<'a> {
    pub fn new(keyword: Keyword, form: &'a Syntax) -> Result<Self, Problem> {
        let special = Self { keyword, form, args: &[], span: form.span };
        match form.list() {
            Some([_, args @ ..]) => Ok(Self { args, ..special }),
            _ => Err(special.malformed()),
        }
    }

    pub fn malformed(&self) -> Problem {
        self.malformed_at(self.form)
    }

    /// An error that points at the faulty `part` and shows the form's right shape.
    pub fn malformed_at(&self, part: &Syntax) -> Problem {
        let (name, operands) =
            (self.keyword.name().trim_start_matches('%'), self.keyword.operands());
        Problem::new(part.span, format!("malformed `{name}`: expected ({name} {operands})"))
    }

    /// The elements of a `part` that must be a proper list.
    pub fn list<'b>(&self, part: &'b Syntax) -> Result<&'b [Syntax], Problem> {
        part.list().ok_or_else(|| self.malformed_at(part))
    }

    /// The first operand, and the others.
    pub fn split(&self) -> Result<(&'a Syntax, &'a [Syntax]), Problem> {
        self.args.split_first().ok_or_else(|| self.malformed())
    }

    /// The halves of each `(left right)` in the list `part`.
    pub fn pairs<'b>(&self, part: &'b Syntax) -> Result<Vec<(&'b Syntax, &'b Syntax)>, Problem> {
        let halves = |pair: &'b Syntax| match pair.list() {
            Some([left, right]) => Ok((left, right)),
            _ => Err(self.malformed_at(pair)),
        };
        self.list(part)?.iter().map(halves).collect()
    }
}
