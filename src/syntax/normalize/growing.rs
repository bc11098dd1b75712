//! A program that grows by one λ-term at a time: the code of procedural macros.

use std::mem::{swap, take};

use super::{Normalizer, TEMPORARY};
use crate::datum::{Datum, Form};
use crate::ids::IdVec;
use crate::prelude::NOWHERE;
use crate::program::{Atom, LambdaId, Program, VarId, Variable};
use crate::source::Sources;
use crate::term::{Core, TermId};

pub struct Growing {
    program: Program,
    meanings: IdVec<VarId, Option<Atom>>,
}

impl Default for Growing {
    fn default() -> Self {
        Self { program: Program::empty(), meanings: IdVec::default() }
    }
}

impl Growing {
    /// The program's variable for the core variable `var`, which any λ-term can use and assign.
    pub fn global(&mut self, core: &Core, var: VarId) -> VarId {
        self.keep_up(core);
        if let Some(Atom::Var(known)) = self.meanings[var] {
            return known;
        }
        let new = self.program.vars.push(Variable { assigned: true, ..core.vars[var] });
        self.meanings[var] = Some(Atom::Var(new));
        new
    }

    pub fn set_on_failure(&mut self, core: &Core, var: VarId) {
        self.program.on_failure = Some(self.global(core, var));
    }

    /// Adds a λ-term whose free variables are all global.
    pub fn add(&mut self, core: &mut Core, lambda: TermId) -> LambdaId {
        self.keep_up(core);
        let Growing { program, meanings } = self;
        let mut normalizer = Normalizer {
            unspecified: core.constants.push(Datum { form: Form::Unspecified, span: NOWHERE }),
            temporary: core.names.get_or_intern_static(TEMPORARY),
            meanings: take(meanings),
            core,
            exps: take(&mut program.exps),
            vars: take(&mut program.vars),
            lambdas: take(&mut program.lambdas),
            references: Vec::new(),
            hoisted: Vec::new(),
        };
        let added = normalizer.lambda(lambda);
        Normalizer {
            meanings: *meanings,
            exps: program.exps,
            vars: program.vars,
            lambdas: program.lambdas,
            ..
        } = normalizer;
        added
    }

    /// Lends the program the tables that it shares with the expander, for as long as `f` runs.
    pub fn with<T>(
        &mut self,
        core: &mut Core,
        sources: &mut Sources,
        f: impl FnOnce(&Program) -> T,
    ) -> T {
        self.trade(core, sources);
        let result = f(&self.program);
        self.trade(core, sources);
        result
    }

    fn trade(&mut self, core: &mut Core, sources: &mut Sources) {
        swap(&mut self.program.names, &mut core.names);
        swap(&mut self.program.constants, &mut core.constants);
        swap(&mut self.program.records, &mut core.records);
        swap(&mut self.program.sources, sources);
    }

    fn keep_up(&mut self, core: &Core) {
        while self.meanings.len() < core.vars.len() {
            self.meanings.push(None);
        }
    }
}
