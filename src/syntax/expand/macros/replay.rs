//! The top-level forms that may have changed a macro's data by the time that it is used.
//!
//! An interpreter would have run the whole program so far. Only those forms run here that mention
//! the data, and one that fails or takes long is left unfinished.

use rustc_hash::FxHashSet;

use crate::expand::body::{Init, Pending, Target};
use crate::expand::keyword::Keyword;
use crate::expand::meaning::Binding;
use crate::expand::{Expander, Result};
use crate::program::VarId;
use crate::source::Span;

/// The steps that one such form may take, and all of them together.
const STEPS: u64 = 1_000_000;
const TOTAL_STEPS: u64 = 10 * STEPS;

#[derive(Default)]
pub struct Replay {
    /// The user's top-level forms, in the order of their times.
    forms: Vec<Pending>,
    /// The user's variables that macros need: those that are not procedures, and those that are.
    data: FxHashSet<VarId>,
    procedures: FxHashSet<VarId>,
    /// How many of the forms have been considered since those last grew.
    considered: usize,
    /// The variables and macros that are known to lead to none of `data`.
    clean: FxHashSet<Binding>,
    /// The forms that have run.
    done: FxHashSet<usize>,
    steps: u64,
    pub is_running: bool,
}

impl Replay {
    pub fn add(&mut self, form: &Pending) {
        self.forms.push(form.clone());
    }

    /// Whether some macro depends on what the program does to its data.
    pub fn has_data(&self) -> bool {
        !self.data.is_empty()
    }

    pub fn watch(&mut self, var: VarId, is_builtin: bool) {
        if !is_builtin && !self.is_running && self.data.insert(var) {
            self.considered = 0;
            self.clean.clear();
        }
    }

    pub fn watch_procedure(&mut self, var: VarId) {
        if !self.is_running && self.procedures.insert(var) {
            self.considered = 0;
        }
    }
}

impl Expander {
    /// Catches up with the forms before the current one.
    pub(super) fn replay(&mut self, at: Span) -> Result<()> {
        let replay = &self.stage.replay;
        if (replay.data.is_empty() && replay.procedures.is_empty()) || replay.is_running {
            return Ok(());
        }
        let end = replay.forms.partition_point(|it| it.time < self.scopes.time);
        let start = replay.considered;
        self.stage.replay.considered = start.max(end);
        for index in start..end {
            let pending = self.stage.replay.forms[index].clone();
            if !self.stage.replay.done.contains(&index)
                && self.can_have_effects(&pending)
                && self.touches_data(&pending)?
            {
                self.stage.replay.done.insert(index);
                self.run_tentatively(pending, at);
            }
        }
        Ok(())
    }

    fn can_have_effects(&mut self, pending: &Pending) -> bool {
        let Target::Define(var) = pending.target else { return true };
        let head = match &pending.init {
            Init::Expression(form) | Init::Values { expression: form, .. }
                if form.dotted().is_some() =>
            {
                form.head()
            }
            _ => return false,
        };
        use Keyword::{CaseLambda, Lambda, Quote};
        let head = head.map(|it| self.peek_in(it, pending.env));
        !self.stage.has_defined(var)
            && !matches!(head, Some(Binding::Keyword(CaseLambda | Lambda | Quote)))
    }

    fn touches_data(&mut self, pending: &Pending) -> Result<bool> {
        let mut work = self.mentioned_by(pending)?;
        // To call a procedure does not change it, but a form that names it beside `set!` may.
        let assigns = matches!(pending.target, Target::Redefine(..))
            || work.contains(&Binding::Keyword(Keyword::Set));
        let procedures = &self.stage.replay.procedures;
        if assigns
            && work.iter().any(|it| matches!(it, Binding::Var(var, _) if procedures.contains(var)))
        {
            return Ok(true);
        }
        let mut seen = FxHashSet::default();
        while let Some(binding) = work.pop() {
            if self.stage.replay.clean.contains(&binding) || !seen.insert(binding) {
                continue;
            }
            match binding {
                Binding::Var(var, _) if self.stage.replay.data.contains(&var) => return Ok(true),
                // Its code runs when it is used, and not when its use does.
                Binding::Macro(id) if self.macros[id].code().is_some() => {}
                _ => work.extend(self.mentioned_through(binding)?),
            }
        }
        self.stage.replay.clean.extend(seen);
        Ok(false)
    }

    fn run_tentatively(&mut self, pending: Pending, at: Span) {
        let steps = STEPS.min(TOTAL_STEPS.saturating_sub(self.stage.replay.steps));
        let allowed = std::mem::replace(&mut self.stage.allowance.steps, steps);
        self.stage.replay.is_running = true;
        _ = match pending.target {
            Target::Define(var) => self.provide(&[var], at).map(drop),
            _ => self.form_unit(pending).and_then(|(unit, _)| self.evaluate(unit, at)).map(drop),
        };
        self.stage.replay.is_running = false;
        self.stage.replay.steps += steps.saturating_sub(self.stage.allowance.steps);
        self.stage.allowance.steps = allowed;
    }
}
