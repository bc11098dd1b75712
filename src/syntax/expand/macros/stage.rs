//! The code that runs during expansion: transformers, and the definitions that they need.
//!
//! It is expanded apart from the code of the run, so the program links nothing for its macros.

use std::mem::{replace, take};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::replay::Replay;
use super::tables::Tables;
use super::wire::Style;
use crate::error::Problem;
use crate::evaluator::{Allowance, Evaluator, Object, Stop};
use crate::expand::body::Pending;
use crate::expand::meaning::{Env, MacroId, TopId};
use crate::expand::{Expander, Result};
use crate::limits::{MAX_MACRO_CODE_STEPS, MAX_MACRO_SECONDS};
use crate::normalize::Growing;
use crate::prelude::NOWHERE;
use crate::program::{LambdaId, VarId};
use crate::source::Span;
use crate::term::{Formals, Shape, TermId};

/// What a program gains for each datum of its text, so that a large one is not refused.
const STEPS_PER_DATUM: u64 = 100;
const TIME_PER_DATUM: Duration = Duration::from_micros(5);

/// How far the transformer of a procedural macro has got.
#[derive(Clone)]
pub enum State {
    Preparing,
    Ready(Style, LambdaId),
    /// It needs unknown code.
    Opaque,
    Faulty(Problem),
}

pub struct Stage {
    /// Where the code being expanded was written, if it is code to run now.
    pub boundary: Option<Env>,
    pub transformers: FxHashMap<MacroId, State>,
    pub tables: Tables,
    pub replay: Replay,
    /// The λ-term that answers the latest question.
    pub resume: Option<LambdaId>,
    pub allowance: Allowance,
    /// The latest use that a macro has refused on purpose.
    pub rejection: Option<Problem>,
    /// It has passed a limit.
    pub has_run_out: bool,
    /// How many times the allowance was renewed.
    renewals: u32,
    /// How many data have added to the allowance.
    credited: usize,
    /// The top-level forms that have run.
    done: FxHashSet<Key>,
    machine: Option<(Growing, Box<dyn Evaluator>)>,
}

impl Default for Stage {
    fn default() -> Self {
        let time = Duration::from_secs(MAX_MACRO_SECONDS);
        Self {
            boundary: None,
            transformers: FxHashMap::default(),
            tables: Tables::default(),
            replay: Replay::default(),
            resume: None,
            allowance: Allowance { steps: MAX_MACRO_CODE_STEPS, time },
            rejection: None,
            has_run_out: false,
            renewals: 0,
            credited: 0,
            done: FxHashSet::default(),
            machine: None,
        }
    }
}

impl Stage {
    /// Gives up on the macro `id`, if it has passed a limit, so that the others can go on. Each
    /// new allowance is half the last, which bounds their sum.
    pub fn start_afresh(&mut self, id: MacroId) -> bool {
        if !take(&mut self.has_run_out) {
            return false;
        }
        self.renewals = (self.renewals + 1).min(u32::BITS - 1);
        let time = Duration::from_secs(MAX_MACRO_SECONDS) / (1 << self.renewals);
        self.allowance = Allowance { steps: MAX_MACRO_CODE_STEPS >> self.renewals, time };
        self.transformers.insert(id, State::Opaque);
        true
    }

    /// Whether the `outcome` of a use of the macro `id` is a refusal, and not a failure.
    pub fn has_rejected<T>(&self, id: MacroId, outcome: &Result<T>) -> bool {
        matches!(self.transformers.get(&id), Some(State::Ready(..)))
            && outcome.as_ref().err() == self.rejection.as_ref()
    }

    pub fn has_defined(&self, var: VarId) -> bool {
        self.done.contains(&Key::Definition(var))
    }

    pub fn definitions_run(&self) -> impl Iterator<Item = VarId> {
        self.done
            .iter()
            .filter_map(|key| if let Key::Definition(var) = key { Some(*var) } else { None })
    }
}

/// Code, and the top-level variables that it uses.
pub struct Unit {
    pub term: TermId,
    pub needs: Vec<VarId>,
}

/// A top-level form: a variable's definition, or an expression of a built-in library.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Definition(VarId),
    Effect(TopId, usize),
}

struct Form {
    key: Key,
    top: TopId,
    time: u32,
    serial: usize,
    is_procedure: bool,
    unit: Unit,
}

impl Expander {
    pub(in crate::expand) fn is_expanding(&self) -> bool {
        self.stage.boundary.is_some()
    }

    /// Whether a variable of the scope at `depth` has no value until the program runs.
    pub(in crate::expand) fn is_out_of_phase(&self, depth: usize) -> bool {
        self.stage.boundary.is_some_and(|env| (1..=env.depth).contains(&depth))
    }

    /// Expands code of `env` to run now. That leaves the program's notes and links as they were.
    pub(super) fn unit(
        &mut self,
        env: Env,
        f: impl FnOnce(&mut Self) -> Result<TermId>,
    ) -> Result<Unit> {
        let outside = self.scopes.suspend(env);
        let boundary = self.stage.boundary.replace(self.scopes.env);
        let kept = (take(&mut self.linker), take(&mut self.unknowns), take(&mut self.reentry));
        let term = self.nested(NOWHERE, f);
        let needs = replace(&mut self.linker, kept.0).wanted.into();
        (self.unknowns, self.reentry, self.stage.boundary) = (kept.1, kept.2, boundary);
        self.scopes.resume(outside);
        Ok(Unit { term: term?, needs })
    }

    /// A top-level form as code that gives its variable, if it has one, a value.
    pub(super) fn form_unit(&mut self, pending: Pending) -> Result<(Unit, bool)> {
        let mut is_procedure = false;
        let unit = self.unit(pending.env, |this| {
            let item = match this.scopes.in_builtin() {
                true => this.builtin_item(pending)?,
                false => this.item(pending)?,
            };
            let (init, span) = (item.init, this.core.terms[item.init].span);
            is_procedure = matches!(this.core.terms[init].shape, Shape::Lambda(_));
            Ok(item.var.map_or(init, |var| {
                this.refer(var, 0);
                this.core.push(Shape::Set { var, value: init }, span)
            }))
        });
        Ok((unit?, is_procedure))
    }

    /// Runs the definitions of `needs`, and those that they need. False if one needs unknown code.
    pub(super) fn provide(&mut self, needs: &[VarId], at: Span) -> Result<bool> {
        let mut forms = self.forms_for(needs)?;
        // Expanding them may have run other macros, and so some of them.
        forms.retain(|form| !self.stage.done.contains(&form.key));
        forms.sort_by_key(|form| (!form.is_procedure, form.time, form.serial));
        // What cannot fail runs bare, which is how the prelude's own way to run code gets defined.
        let (bare, data): (Vec<_>, Vec<_>) =
            forms.into_iter().partition(|form| form.is_procedure || form.top == TopId::PRELUDE);
        if !bare.is_empty() {
            let term = self.sequence(bare.iter().map(|form| form.unit.term).collect(), NOWHERE);
            let needs = bare.iter().flat_map(|form| &form.unit.needs).copied().collect();
            let entry = self.entry(Vec::new(), &Unit { term, needs });
            self.run_entry(entry, &[]).map_err(|stop| self.stopped(stop, at))?;
        }
        let (prelude, others): (Vec<_>, Vec<_>) =
            bare.iter().partition(|it| it.top == TopId::PRELUDE);
        self.stage.done.extend(prelude.iter().map(|form| form.key));
        for Form { key, top, unit, .. } in data {
            let entry = self.turn_entry(Vec::new(), unit, at)?;
            if self.take_turn(entry, &[], None, at)?.is_none() {
                return Ok(false);
            }
            self.stage.done.insert(key);
            if let Key::Definition(var) = key {
                self.stage.replay.watch(var, self.scopes.tops[top].is_builtin);
            }
        }
        // A procedure is ready only once its data is.
        for &Form { key, top, .. } in others {
            self.stage.done.insert(key);
            if let (Key::Definition(var), false) = (key, self.scopes.tops[top].is_builtin) {
                self.stage.replay.watch_procedure(var);
            }
        }
        Ok(true)
    }

    /// The forms that have yet to run for `needs` to have values.
    fn forms_for(&mut self, needs: &[VarId]) -> Result<Vec<Form>> {
        let mut wanted: Vec<Key> = needs.iter().copied().map(Key::Definition).collect();
        let (mut forms, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(key) = wanted.pop() {
            let pending = match key {
                _ if self.stage.done.contains(&key) || !seen.insert(key) => None,
                Key::Definition(var) => self.definitions.variables.get(&var),
                Key::Effect(top, index) => {
                    self.definitions.effects.get(&top).and_then(|it| it.get(index))
                }
            };
            let Some(pending) = pending.cloned() else { continue };
            let (top, time, serial) = (pending.env.top, pending.time, pending.serial);
            if self.scopes.tops[top].is_builtin {
                let next = if let Key::Effect(_, index) = key { index + 1 } else { 0 };
                wanted.push(Key::Effect(top, next));
            }
            let (unit, is_procedure) = self.form_unit(pending)?;
            wanted.extend(unit.needs.iter().copied().map(Key::Definition));
            forms.push(Form { key, top, time, serial, is_procedure, unit });
        }
        Ok(forms)
    }

    /// A λ-term that runs `unit` as a turn, in which it can ask questions.
    pub(super) fn turn_entry(
        &mut self,
        params: Vec<VarId>,
        unit: Unit,
        at: Span,
    ) -> Result<LambdaId> {
        let mut on_failure = None;
        let mut turn = self.unit(Env::at_top(TopId::PRELUDE), |this| {
            on_failure = this.hook("%handler", true)?;
            let thunk = this.wrapper(Formals::default(), unit.term, NOWHERE);
            this.call_builtin("%take-turn", vec![thunk], NOWHERE)
        })?;
        self.provide(&turn.needs, at)?;
        turn.needs.extend(unit.needs);
        let entry = self.entry(params, &turn);
        if let (Some((program, _)), Some(var)) = (&mut self.stage.machine, on_failure) {
            program.set_on_failure(&self.core, var);
        }
        Ok(entry)
    }

    pub(super) fn entry(&mut self, params: Vec<VarId>, unit: &Unit) -> LambdaId {
        let lambda = self.wrapper(Formals { params, rest: None }, unit.term, NOWHERE);
        let files = &self.files;
        let start = || (Growing::default(), (files.prelude.evaluator)());
        let (program, evaluator) = self.stage.machine.get_or_insert_with(start);
        evaluator.let_read(files.for_macros());
        unit.needs.iter().for_each(|&var| _ = program.global(&self.core, var));
        program.add(&mut self.core, lambda)
    }

    pub(super) fn run_entry(
        &mut self,
        entry: LambdaId,
        operands: &[Object],
    ) -> std::result::Result<Object, Stop> {
        let Stage { machine, allowance, credited, .. } = &mut self.stage;
        let fresh = self.labels.converted - replace(credited, self.labels.converted);
        allowance.steps += fresh as u64 * STEPS_PER_DATUM;
        allowance.time += TIME_PER_DATUM.saturating_mul(fresh as u32);
        let (program, evaluator) = machine.as_mut().expect("an entry belongs to the machine");
        program.with(&mut self.core, &mut self.files.sources, |program| {
            evaluator.call(program, entry, operands, allowance, &self.files.settings.cancel)
        })
    }

    /// Ends a turn. The files that it read are the program's too, since a change in one matters.
    pub(super) fn end_turn(&mut self) {
        let read = self.stage.machine.as_mut().map(|(_, evaluator)| evaluator.finish());
        read.into_iter().flatten().for_each(|path| self.files.remember(&path));
    }
}
