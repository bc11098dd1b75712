//! The hygienic expander: from data to core terms, linked with the libraries that they use.

mod again;
mod binding;
mod body;
mod budget;
mod build;
mod catalog;
mod control;
mod declarations;
mod definition;
mod dormant;
mod environments;
mod exposure;
mod expression;
mod foreign;
mod idle;
mod import;
mod include;
mod intent;
mod inward;
mod keyword;
mod lacks;
mod library;
mod link;
mod macros;
mod meaning;
mod mentions;
mod module;
mod naming;
mod object;
mod open;
mod quote;
mod record;
mod recovery;
mod reentry;
mod resolve;
mod review;
mod scope;
mod signatures;
mod special;
mod spelling;
mod twins;
mod unused;
mod variable;
mod whole;

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::again::Definition;
use self::again::Editable;
use self::budget::Budget;
use self::environments::Environments;
use self::idle::Idle;
use self::intent::Intent;
pub use self::keyword::Keyword;
use self::library::Libraries;
pub use self::link::builtin_names;
use self::link::{Definitions, Linker};
use self::macros::{Macro, Stage};
use self::meaning::{Binding, Env, Ident, MacroId, ModuleId, TopId};
use self::naming::Naming;
use self::object::{Kind, Labels, Syntax};
use self::open::Unknowns;
use self::reentry::Reentry;
use self::review::Review;
pub use self::review::builtin_libraries;
use self::scope::Scopes;
use self::whole::Whole;
use super::datum::Datum;
use super::error::Problem;
use super::files::Files;
use super::normalize::normalize;
use super::program::{Name, Program, VarId};
use super::source::{FileId, Span};
use super::term::{Core, Entry, TermId};
use crate::ids::IdVec;

type Result<T> = std::result::Result<T, Problem>;

/// A program in core terms, with the expander that made it.
pub struct Expansion {
    expander: Expander,
    whole: Whole,
    entry: Entry,
}

/// Why there is no expansion. Its files have the other errors.
pub struct Fatal(pub Problem, pub Box<Files>);

/// Expands the main file. It fails only past a limit. A program that `is_open` is linked as if it had
/// unknown code.
pub fn expand(mut files: Files, is_open: bool) -> std::result::Result<Expansion, Fatal> {
    let data = match files.parse(FileId::MAIN, false) {
        Ok(data) => data,
        Err(problem) => return Err(Fatal(problem, files.into())),
    };
    // Calls of built-ins are open-coded as they are met, so a `set!` of one means starting again.
    // So does a record type whose definition turns out to run twice.
    let (mut assigned, mut reentered) = (BTreeSet::new(), BTreeSet::new());
    loop {
        let mut expander = Expander::new(files.clone());
        expander.generative.clone_from(&reentered);
        expander.linker.stays_open = is_open;
        let outcome = expander.parts_of_program(&data, &assigned);
        match outcome.and_then(|whole| Ok((expander.put_together(&whole)?, whole))) {
            Ok((entry, whole))
                if expander.assigned_builtins.is_empty() && expander.generative == reentered =>
            {
                return Ok(Expansion { expander, whole, entry });
            }
            Ok(_) => {}
            Err(problem) => {
                expander.files.errors = expander.findings().1;
                return Err(Fatal(problem, expander.files.into()));
            }
        }
        assigned.append(&mut expander.assigned_builtins);
        reentered = expander.generative;
    }
}

impl Expansion {
    pub fn files(&mut self) -> &mut Files {
        &mut self.expander.files
    }

    /// The program, and its syntax errors.
    pub fn into_program(mut self) -> (Program, Vec<Problem>) {
        let (program, errors) = self.normalize();
        let Expander { core: Core { names, constants, records, .. }, files, .. } = self.expander;
        (Program { names, constants, records, sources: files.sources, ..program }, errors)
    }

    /// The same, at the cost of a copy.
    pub fn program(&mut self) -> (Program, Vec<Problem>) {
        let (program, errors) = self.normalize();
        let Expander { core, files, .. } = &self.expander;
        let (names, sources) = (core.names.clone(), files.sources.clone());
        let (constants, records) = (core.constants.clone(), core.records.clone());
        (Program { names, constants, records, sources, ..program }, errors)
    }

    fn normalize(&mut self) -> (Program, Vec<Problem>) {
        let (program, errors) = self.expander.findings();
        (normalize(&mut self.expander.core, &self.entry, program), errors)
    }
}

struct Expander {
    files: Files,
    core: Core,
    scopes: Scopes,
    labels: Labels,
    macros: IdVec<MacroId, Rc<Macro>>,
    /// What each module exports.
    modules: IdVec<ModuleId, Vec<(Name, Binding)>>,
    /// What `fluid-let-syntax` has some bindings stand for, innermost last.
    fluids: Vec<(Binding, Binding)>,
    stage: Stage,
    budget: Budget,
    /// The main program's top level.
    main: TopId,
    definitions: Definitions,
    /// Counts the forms of all top levels.
    clock: u32,
    linker: Linker,
    libraries: Libraries,
    unknowns: Unknowns,
    review: Review,
    environments: Environments,
    /// Top-level variables that replace a built-in or an import, with what they replace.
    redefined: FxHashMap<VarId, Binding>,
    /// The variables that stand for built-ins that the user assigns.
    stand_ins: FxHashMap<Name, VarId>,
    /// Built-ins that the user assigns and that have no stand-in.
    assigned_builtins: BTreeSet<String>,
    reentry: Reentry,
    /// The definitions of record types, outside any procedure, that a continuation can run again.
    generative: BTreeSet<Span>,
    editable: Editable,
    idle: Idle,
    intent: Intent,
    naming: Option<Naming>,
    /// The variables of R6RS's `letrec`s whose initializers have yet to be passed.
    unready: FxHashSet<VarId>,
}

impl Expander {
    fn new(files: Files) -> Self {
        let mut scopes = Scopes::new();
        Self {
            main: scopes.new_top(false),
            definitions: Definitions::default(),
            clock: 0,
            naming: files.settings.index.then(Naming::default),
            files,
            core: Core::default(),
            scopes,
            labels: Labels::default(),
            environments: Environments::default(),
            macros: IdVec::default(),
            modules: IdVec::default(),
            fluids: Vec::new(),
            stage: Stage::default(),
            budget: Budget::default(),
            linker: Linker::default(),
            libraries: Libraries::default(),
            unknowns: Unknowns::default(),
            review: Review::default(),
            redefined: FxHashMap::default(),
            stand_ins: FxHashMap::default(),
            assigned_builtins: BTreeSet::new(),
            reentry: Reentry::default(),
            generative: BTreeSet::new(),
            editable: Editable::default(),
            idle: Idle::default(),
            intent: Intent::default(),
            unready: FxHashSet::default(),
        }
    }

    fn convert(&mut self, data: &[Datum]) -> Vec<Syntax> {
        let convert = |datum: &Datum| {
            let written = !self.files.sources.is_builtin(datum.span);
            self.labels.convert(datum, written, &mut self.core.names)
        };
        let forms: Vec<Syntax> = data.iter().map(convert).collect();
        self.idle.forms.extend(forms.iter().filter(|it| it.written).cloned());
        forms
    }

    /// `(name operands …)` at the place of `at`, where `name` means what it does in the prelude.
    fn prelude_form(&mut self, name: &str, operands: &[Syntax], at: &Syntax) -> Syntax {
        let head = Ident::plain(self.intern(name));
        let head = at.with(Kind::Ident(self.scopes.alias(head, Env::at_top(TopId::PRELUDE))));
        at.with_list([&[head], operands].concat(), None)
    }

    /// Whether `name` is `...` or `_`, which mean something only to macros.
    fn is_auxiliary(&self, name: Name) -> bool {
        matches!(self.text(name), "..." | "_")
    }

    fn intern(&mut self, text: &str) -> Name {
        self.core.names.get_or_intern(text)
    }

    fn text(&self, name: Name) -> &str {
        self.core.names.resolve(&name)
    }

    /// The name of an identifier, whatever it is bound to.
    fn spelling(&self, syntax: &Syntax) -> Option<&str> {
        syntax.ident().map(|ident| self.text(ident.name))
    }

    fn expressions(&mut self, forms: &[Syntax]) -> Result<Vec<TermId>> {
        forms.iter().map(|form| self.expression(form)).collect()
    }
}
