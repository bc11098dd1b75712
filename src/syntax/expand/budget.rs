//! Counts the expander's work, so that an endless or exploding macro is refused.

use super::{Expander, Result};
use crate::error::Problem;
use crate::limits::{MAX_EXPANSION_DEPTH, MAX_EXPANSION_SIZE, MAX_MACRO_STEPS, deeper};
use crate::source::Span;

/// An expression or a constant's node lasts, so it costs this many of the forms that macros move.
pub const LASTING: usize = 8;

#[derive(Default)]
pub struct Budget {
    steps: usize,
    size: usize,
    depth: usize,
    /// A limit was passed or a file is unreadable, which no unknown macro can explain.
    pub is_fatal: bool,
}

impl Expander {
    /// Counts one use of a macro.
    pub(super) fn charge_step(&mut self, span: Span) -> Result<()> {
        self.budget.steps += 1;
        if self.budget.steps > MAX_MACRO_STEPS {
            return Err(self.refuse(span, format!("{MAX_MACRO_STEPS} macro uses")));
        }
        Ok(())
    }

    /// Counts `size` forms. Text that the user wrote pays for itself.
    pub(super) fn charge(&mut self, size: usize, span: Span) -> Result<()> {
        self.budget.size += size;
        let allowance = MAX_EXPANSION_SIZE + 2 * LASTING * self.labels.converted;
        if self.budget.size + self.scopes.hops > allowance {
            return Err(self.refuse(span, format!("{MAX_EXPANSION_SIZE} forms")));
        }
        if self.files.settings.cancel.is_cancelled() {
            return Err(self.refuse(span, "its time".into()));
        }
        Ok(())
    }

    /// Runs `f` one level further inside the expanded program.
    pub(super) fn nested<T>(
        &mut self,
        span: Span,
        f: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.charge(LASTING, span)?;
        self.nested_data(span, f)
    }

    /// Runs `f` one level further inside something that does not last.
    pub(super) fn nested_data<T>(
        &mut self,
        span: Span,
        f: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.budget.depth >= MAX_EXPANSION_DEPTH {
            return Err(self.refuse(span, format!("{MAX_EXPANSION_DEPTH} levels of nesting")));
        }
        self.budget.depth += 1;
        let result = deeper(|| f(self));
        self.budget.depth -= 1;
        result
    }

    fn refuse(&mut self, span: Span, limit: String) -> Problem {
        self.budget.is_fatal = true;
        Problem::new(span, format!("expansion exceeds the limit of {limit}"))
    }
}
