//! Open programs: names with no binding, and forms that may be macros that we cannot expand.

use rustc_hash::FxHashMap;

use super::binding::split_formals;
use super::lacks::Lacks;
use super::meaning::Binding;
use super::object::Syntax;
use super::reentry::CALL_CC;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::index::Role;
use crate::program::{Affects, Name, Note, NoteKind, Operator, Program, Unseen};
use crate::source::Span;
use crate::standard;
use crate::term::{Callee, Shape, TermId};

#[derive(Clone, Default)]
pub struct Unknowns {
    notes: Vec<Note>,
    pub unseen: Vec<Unseen>,
    pub problems: Vec<Problem>,
    /// The expander is among the operands of what may be an unknown macro.
    pub is_guessing: bool,
    /// An `eval` or a `load` can define names at the main program's top level.
    pub evaluates: bool,
    pub lacks: Lacks,
    /// Why the macro of a dependency failed at each of these uses.
    pub failures: FxHashMap<Span, String>,
    /// What shows the program to be a module of another Scheme, and which.
    pub foreign: Option<(Span, &'static str)>,
}

impl Unknowns {
    pub fn note(&mut self, kind: NoteKind, message: impl Into<String>, span: Span) {
        self.notes.push(Note { kind, span, message: message.into() });
    }

    /// Whether there is unknown code other than `eval`.
    pub fn are_there(&self) -> bool {
        let is_open = |note: &Note| !matches!(note.kind, NoteKind::Doubtful | NoteKind::Encoding);
        self.notes.iter().any(is_open)
    }

    pub fn note_missing_library(&mut self, name: &str, span: Span) {
        let message = format!("the library {name} was not found, and is treated as unknown code");
        self.note(NoteKind::MissingLibrary, message, span);
    }

    pub fn note_unsound(&mut self, message: impl Into<String>, span: Span, affects: Affects) {
        self.note(NoteKind::Unsound, message, span);
        self.unseen.push(Unseen { span, affects });
    }
}

impl Expander {
    /// The notes and the like, in a program that has no code yet, and the syntax errors.
    pub(super) fn findings(&mut self) -> (Program, Vec<Problem>) {
        let mut unknowns = self.unknowns.clone();
        let mut program = Program::empty();
        if let Some((span, scheme)) = unknowns.foreign {
            // Whatever else looks wrong may be right there.
            unknowns = Unknowns::default();
            self.files
                .notes
                .retain(|note| matches!(note.kind, NoteKind::Encoding | NoteKind::Outside));
            let message = format!(
                "{scheme} modules are not supported: their macros are treated as calls of unknown code"
            );
            unknowns.note_unsound(message, span, Affects::Everything);
        } else {
            program.unused_imports = self.unused_imports();
            self.conclude(&unknowns, &mut program);
        }
        program.lacks = self.lacks(&unknowns.lacks);
        program.for_macros = self.idle.helpers.take().unwrap_or_else(|| self.helpers_of_macros());
        self.idle.helpers = Some(program.for_macros.clone());
        let forms = if self.is_indexing() { self.idle.forms.clone() } else { Vec::new() };
        program.written = self.written(&program.for_macros);
        program.index = self.index(forms, &program);
        program.builtin_exports = self.builtin_exports();
        let Unknowns { mut notes, unseen, problems, .. } = unknowns;
        notes.extend(self.files.notes.iter().cloned());
        (Program { notes, unseen, ..program }, [&self.files.errors[..], &problems].concat())
    }

    /// A value from unknown code, which fails when run.
    fn unknown(&mut self, name: Name, span: Span) -> TermId {
        self.linker.is_open = true;
        if self.is_expanding() {
            let question = vec![self.constant(Form::Symbol("unknown".into()), span)];
            if let Ok(term) = self.call_builtin("%ask", question, span) {
                return term;
            }
        }
        let name = self.symbol(name, span);
        self.prim("%unbound", vec![name], span)
    }

    pub(super) fn unbound(&mut self, name: Name, span: Span) -> TermId {
        self.unknowns.lacks.note(name);
        let message = format!("`{}` is not bound, and is treated as unknown code", self.text(name));
        self.unknowns.note(NoteKind::Unbound, message, span);
        self.unknown(name, span)
    }

    /// The built-in `name` when run. To an analysis it may be unknown code instead.
    pub(super) fn doubtful(&mut self, name: Name, span: Span) -> Result<TermId> {
        self.note_builtin(name, span);
        if standard::library_of(self.text(name)).is_none() {
            self.unknowns.lacks.note(name);
        }
        self.linker.is_open = true;
        let test = self.prim("%analysed?", Vec::new(), span);
        let (unknown, builtin) =
            (self.prim("%unknown", Vec::new(), span), self.builtin(name, span)?);
        Ok(self.branch([test, unknown, builtin], span))
    }

    /// Fails when run. To an analysis, unknown code receives `value` and may do anything with it.
    pub(super) fn set_unbound(&mut self, name: Name, value: TermId, span: Span) -> TermId {
        let var = self.temporary(span);
        let (f, args) = (self.unbound(name, span), vec![self.var(var, span)]);
        let effects = vec![self.call(f, args, span), self.unspecified(span)];
        let body = self.sequence(effects, span);
        self.let_one(var, value, body, span)
    }

    pub(super) fn note_builtin(&mut self, name: Name, span: Span) {
        self.reentry.mentions += usize::from(CALL_CC.contains(&self.text(name)));
        self.note_evaluation(name, span);
    }

    /// `load`, anywhere but at the top level with a literal path.
    pub(super) fn unknown_load(&mut self, span: Span) -> TermId {
        let message = "this `load` is not followed: it needs a literal path, at the top level";
        self.unknowns.note_unsound(message, span, Affects::TopLevel);
        self.unknowns.evaluates = true;
        let name = self.intern("load");
        self.unknown(name, span)
    }

    /// A form whose head is unbound or opaque, as a call of unknown code on what can be parsed.
    pub(super) fn unknown_form(&mut self, form: &Syntax, binding: Binding) -> Result<TermId> {
        let (items, tail) = split_formals(form);
        let head = items.first().unwrap_or(form);
        let ident = self.identifier(head)?;
        let is_opaque = binding == Binding::Opaque;
        let f = match is_opaque {
            true => self.unknown(ident.name, head.span),
            false => {
                self.mention(head, binding, Role::Use);
                self.watch(head, binding);
                self.unbound(binding.free_name().unwrap_or(ident.name), head.span)
            }
        };
        let first_use = self.uses_so_far();
        let (mut args, known) = (Vec::new(), self.unknowns.lacks.order.len());
        let mut parses = tail.is_none();
        let env = self.scopes.env;
        let was_guessing = std::mem::replace(&mut self.unknowns.is_guessing, true);
        for operand in items.iter().skip(1) {
            match self.expression(operand) {
                Ok(term) => args.push(term),
                Err(problem) if self.budget.is_fatal => return Err(problem),
                Err(_) => {
                    self.scopes.leave(env.depth);
                    self.scopes.env = env;
                    parses = false;
                }
            }
        }
        self.unknowns.is_guessing = was_guessing;
        if !parses {
            self.unknowns.lacks.forget_after(known);
        }
        if let Some(uses) = binding.free_name().and_then(|it| self.unknowns.lacks.uses.get_mut(&it))
        {
            uses.is_syntax |= !parses;
            uses.others -= usize::from(form.written);
            uses.counts.extend(form.written.then_some(args.len()));
        }
        let may_be_macro = is_opaque || !parses || matches!(binding, Binding::Missing(_));
        self.watch_operands(form, first_use, may_be_macro);
        if may_be_macro {
            let (name, is) = (self.text(ident.name), if is_opaque { "is" } else { "may be" });
            let mut message =
                format!("`{name}` {is} an unknown macro: this use is treated as a call");
            if let Some(why) = self.unknowns.failures.get(&form.span) {
                message += &format!(", since {why}");
            }
            self.unknowns.note_unsound(message, form.span, Affects::Form);
            self.note_unseen(form)?;
        }
        let written = form.written.then_some(Operator::Computed);
        let shape = Shape::Apply { callee: Callee::Term(f), args, spread: false, written };
        Ok(self.core.push(shape, form.span))
    }
}
