//! Going on after a fault: what is tolerated, and what stands in for a malformed form.

use super::object::Syntax;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::program::{Affects, NoteKind, Unseen};
use crate::source::Span;
use crate::term::TermId;

impl Expander {
    /// Runs `f`. If it fails, keeps the problem and gives `None`, unless a caller needs to know.
    pub(super) fn attempt<T>(
        &mut self,
        form: &Syntax,
        f: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let env = self.scopes.env;
        match f(self) {
            Ok(value) => Ok(Some(value)),
            Err(problem)
                if self.budget.is_fatal || self.unknowns.is_guessing || self.is_expanding() =>
            {
                Err(problem)
            }
            Err(problem) => {
                self.scopes.leave(env.depth);
                self.scopes.env = env;
                self.report(problem, form.span);
                self.note_unseen(form)?;
                Ok(None)
            }
        }
    }

    pub(super) fn report(&mut self, problem: Problem, form: Span) {
        // What the reader could not read is the cause, whatever was expected there.
        let problem = self.files.faults.get(&problem.span).cloned().unwrap_or(problem);
        self.unknowns.problems.push(problem);
        self.unknowns.unseen.push(Unseen { span: form, affects: Affects::Form });
    }

    /// What stands for the form that was last reported. A run fails there, and an analysis goes on.
    pub(super) fn failure(&mut self, span: Span) -> TermId {
        let message = self.unknowns.problems.last().map_or("", |problem| &problem.message).into();
        let message = self.constant(Form::String(message), span);
        self.linker.is_open = true;
        self.prim("%malformed", vec![message], span)
    }

    /// Fails if `syntax` stands for something that the reader could not read.
    pub(super) fn check_readable(&mut self, syntax: &Syntax) -> Result<()> {
        let is_placeholder = matches!(syntax.literal(), Some(Form::Unspecified));
        let Some(fault) = self.files.faults.get(&syntax.span).filter(|_| is_placeholder).cloned()
        else {
            return Ok(());
        };
        // No unknown macro can explain this.
        if self.unknowns.is_guessing {
            self.report(fault.clone(), syntax.span);
        }
        Err(fault)
    }

    /// Accepts what some Schemes do, with a note. Among the operands of what may be an unknown
    /// macro, it is a sign that they are not expressions.
    pub(super) fn tolerate(&mut self, message: &str, span: Span) -> Result<()> {
        if self.unknowns.is_guessing {
            return Err(Problem::new(span, message));
        }
        self.unknowns.note(NoteKind::Doubtful, message, span);
        Ok(())
    }
}
