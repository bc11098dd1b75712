//! A whole program in A-normal form: section 3's grammar, with what Scheme adds to it.
//!
//! Expressions form a tree: each [`ExpId`], [`LambdaId`] and binding of a [`VarId`] occurs once.

use lasso::Rodeo;

use super::datum::Datum;
pub use super::notes::{Affects, Lack, Note, NoteKind, Remark, Sureness, UnboundUse, Unseen, Uses};
use super::source::{Sources, Span};
pub use crate::ids::Name;
use crate::ids::{IdVec, ids};
use crate::index::Index;
use crate::signature::PrimId;
use crate::written::Written;

ids! {
    /// An expression, and so a program point.
    ExpId;
    /// A variable. Shadowing is resolved: two bindings never share one.
    VarId;
    /// A λ-term.
    LambdaId;
    /// A literal or quoted datum.
    ConstId;
    /// A `define-record-type`.
    RecordId;
}

/// A Scheme program, read, expanded and linked with the built-in procedures that it uses.
#[derive(Debug)]
pub struct Program {
    /// It was loaded from an earlier text's expansion, and so need not be quite what a fresh load gives.
    #[doc(hidden)]
    pub is_provisional: bool,
    #[doc(hidden)]
    pub sources: Sources,
    #[doc(hidden)]
    pub names: Rodeo,
    #[doc(hidden)]
    pub exps: IdVec<ExpId, Node>,
    #[doc(hidden)]
    pub vars: IdVec<VarId, Variable>,
    #[doc(hidden)]
    pub lambdas: IdVec<LambdaId, Lambda>,
    #[doc(hidden)]
    pub constants: IdVec<ConstId, Datum>,
    #[doc(hidden)]
    pub records: IdVec<RecordId, RecordType>,
    #[doc(hidden)]
    pub root: ExpId,
    /// `%handler`: a failing primitive or call tail-calls its value with a kind, a message and a datum.
    /// It is set only where a handler can be installed. With no handler, a failure ends the program.
    #[doc(hidden)]
    pub on_failure: Option<VarId>,
    /// `%unknown-call`: it stands in for a callee that is `unknown`. Linked in open programs.
    #[doc(hidden)]
    pub on_unknown: Option<VarId>,
    #[doc(hidden)]
    pub landmarks: Landmarks,
    #[doc(hidden)]
    pub notes: Vec<Note>,
    /// Each use of a variable that the user wrote, and its binding. Atoms keep no place.
    #[doc(hidden)]
    pub references: Vec<(Span, Span)>,
    /// Each procedure that is bound earlier than the user defined it and may be used in between,
    /// with the first expression that runs after its definition.
    #[doc(hidden)]
    pub hoisted: Vec<(VarId, ExpId)>,
    #[doc(hidden)]
    pub written: Written,
    /// The code that the expander could not follow.
    #[doc(hidden)]
    pub unseen: Vec<Unseen>,
    /// Each import set of which nothing is used, or each such name of an `only`, and how it is shown.
    #[doc(hidden)]
    pub unused_imports: Vec<(Span, String)>,
    /// Each time that the user's code was found to use an unbound name.
    #[doc(hidden)]
    pub unbound: Vec<UnboundUse>,
    #[doc(hidden)]
    pub remarks: Vec<Remark>,
    #[doc(hidden)]
    pub lacks: Vec<Lack>,
    /// The values of the top-level definitions that run where no analysis sees it: those that the
    /// code of macros uses.
    #[doc(hidden)]
    pub for_macros: Vec<Span>,
    /// What the built-in libraries that the user imports call the things that they export.
    #[doc(hidden)]
    pub builtin_exports: Vec<BuiltinExport>,
    #[doc(hidden)]
    pub index: Index,
}

/// Other built-in variables that an analysis treats apart, where they are linked.
#[derive(Clone, Copy, Debug, Default, Hash)]
pub struct Landmarks {
    /// `%unknown-call` in a large closed program. Nothing calls it, unless `auto` needs it to stand for
    /// very many callees.
    pub reserve: Option<VarId>,
    /// `%unknown-code`, which calls what unknown code holds.
    pub unknown_code: Option<VarId>,
    /// `%any-handler`, and `%handlers`, which it calls.
    pub any_handler: Option<VarId>,
    pub handlers: Option<VarId>,
    /// `%handler`, `%winders` and `%port`: the fluids for handlers, `dynamic-wind` and the current ports.
    pub handler: Option<VarId>,
    pub winders: Option<VarId>,
    pub port: Option<VarId>,
    /// `error-object-irritants`.
    pub irritants: Option<VarId>,
    /// `%uncaught`, which only prints them.
    pub printer: Option<VarId>,
}

impl Program {
    /// Whether the model of unknown code is linked, if only in reserve.
    #[doc(hidden)]
    pub fn has_unknown_model(&self) -> bool {
        self.on_unknown.or(self.landmarks.reserve).is_some()
    }

    /// Whether `e` is in the model of unknown code, and that is only in reserve.
    #[doc(hidden)]
    pub fn is_in_reserve(&self, e: ExpId) -> bool {
        self.landmarks.reserve.is_some_and(|var| self.vars[var].span.file == self.exps[e].span.file)
    }

    /// The name of a procedure of the prelude, which means what R7RS says. That of a library need not.
    #[doc(hidden)]
    pub fn standard_name(&self, lambda: LambdaId) -> Option<&str> {
        let Lambda { span, name, kind, .. } = &self.lambdas[lambda];
        let is_standard = *kind == LambdaKind::Builtin && self.sources.prelude.contains(&span.file);
        name.filter(|_| is_standard).map(|name| self.names.resolve(&name))
    }

    /// A program without even a root.
    #[doc(hidden)]
    pub fn empty() -> Self {
        Self {
            is_provisional: false,
            sources: Sources::default(),
            names: Rodeo::default(),
            exps: IdVec::default(),
            vars: IdVec::default(),
            lambdas: IdVec::default(),
            constants: IdVec::default(),
            records: IdVec::default(),
            root: ExpId(0),
            on_failure: None,
            on_unknown: None,
            landmarks: Landmarks::default(),
            notes: Vec::new(),
            references: Vec::new(),
            hoisted: Vec::new(),
            written: Written::default(),
            unseen: Vec::new(),
            unused_imports: Vec::new(),
            unbound: Vec::new(),
            remarks: Vec::new(),
            lacks: Vec::new(),
            for_macros: Vec::new(),
            builtin_exports: Vec::new(),
            index: Index::default(),
        }
    }
}

/// An expression with its place.
#[derive(Debug)]
pub struct Node {
    pub exp: Exp,
    /// The form that it came from. Code made by a built-in macro has the span of the macro's use.
    pub span: Span,
    /// The operator of a call that the user wrote. Set on `Call` and `Prim` alone.
    pub written: Option<Operator>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// The operator is evaluated: the node is a `Call`.
    Computed,
    /// A built-in procedure, open-coded. `cadr` is two `Prim` nodes with one span and one name.
    Builtin(Name),
}

#[derive(Debug)]
pub enum Exp {
    /// `(let ((var call)) body)`: pushes a frame. `call` is a `Call`, or anything else that cannot
    /// be flattened into this sequence, such as an `If`. `with-mark` gives the frame a `mark`.
    Let { var: VarId, call: ExpId, body: ExpId, mark: Option<Name> },
    /// `(f æ …)`, in tail position.
    Call { f: Atom, operands: Operands },
    /// `æ`.
    Return(Atom),
    /// `arms` has the span of each branch that the user wrote: a missing `else` has none.
    If { test: Atom, then: ExpId, otherwise: ExpId, arms: [Option<Span>; 2] },
    /// `(let ((var æ)) body)`.
    Bind { var: VarId, value: Atom, body: ExpId },
    /// `(let ((var (op æ …))) body)`, without a frame. The operand count may be wrong: that fails.
    Prim { var: VarId, op: Op, operands: Operands, body: ExpId },
    /// `letrec` of λ-terms that are never assigned: one procedure, or one recursive component.
    Fix { procedures: Box<[(VarId, LambdaId)]>, body: ExpId },
    /// Binds variables that have no value until a `Set`. Reading one before that ends the program.
    Declare { vars: Box<[VarId]>, body: ExpId },
    /// `(begin (set! var æ) body)`.
    Set { var: VarId, value: Atom, body: ExpId },
    /// Binds `var` to the bare continuation. A `Call` of it with one operand reinstates the stack,
    /// binds `result` in an empty environment and goes to `resume`, which is `Return(result)`.
    Capture { var: VarId, result: VarId, resume: ExpId, body: ExpId },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(VarId),
    Lambda(LambdaId),
    Const(ConstId),
}

#[derive(Debug, Default)]
pub struct Operands {
    pub args: Box<[Atom]>,
    pub spread: Option<Spread>,
}

/// One or more further operands, whose number is known only at run time.
#[derive(Clone, Copy, Debug)]
pub struct Spread {
    /// A non-empty vector of them, which the concrete machine spreads.
    pub vector: Atom,
    /// One element of it. A vector has one abstract cell, so to an analysis this is all of them.
    pub element: Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Primitive(PrimId),
    /// Takes every field, in order.
    MakeRecord(RecordId),
    IsRecord(RecordId),
    /// `(record)`.
    GetField(RecordId, u32),
    /// `(record value)`.
    SetField(RecordId, u32),
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    /// The identifier that binds it.
    pub span: Span,
    pub origin: Origin,
    /// The target of some `Set`.
    pub assigned: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The user wrote the binding.
    User,
    /// Made by normalization or by a built-in macro, or local to a built-in procedure.
    Internal,
    /// Defined at the top level of the built-in library, before any of the user's code runs.
    Library,
}

#[derive(Debug)]
pub struct Lambda {
    /// A call takes the first that accepts its operand count. Only `case-lambda` has several.
    pub clauses: Box<[Clause]>,
    /// From the opening parenthesis of `(lambda`, `(define (f`, `(let loop` and so on.
    pub span: Span,
    /// The variable that it is defined as, if any.
    pub name: Option<Name>,
    pub kind: LambdaKind,
}

impl Lambda {
    /// The clauses that a call with these operands can take.
    pub fn taken_by<'a>(
        &'a self,
        operands: &Operands,
    ) -> impl Iterator<Item = &'a Clause> + use<'a> {
        let (count, spread) = (operands.args.len(), operands.spread.is_some());
        let accepts = move |clause: &&Clause| match (spread, clause.rest) {
            (false, None) => clause.params.len() == count,
            (false, Some(_)) => clause.params.len() <= count,
            (true, None) => clause.params.len() > count,
            (true, Some(_)) => true,
        };
        self.clauses.iter().filter(accepts).take(if spread { usize::MAX } else { 1 })
    }

    /// The clause that a failure calls, if this is a handler.
    pub fn on_failure(&self) -> Option<&Clause> {
        self.clauses.last().filter(|it| self.kind == LambdaKind::Hook && it.params.len() == 3)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LambdaKind {
    /// A procedure that the user wrote, a named `let` included.
    User,
    /// The user's code, wrapped by a built-in macro: the loop of `do`, the thunk of `delay`.
    Wrapper,
    /// A constructor, predicate, accessor or modifier of the user's record type.
    Record,
    /// Part of the built-in library. It is shown as `builtin:NAME`.
    Builtin,
    /// A built-in closure that programs can hold, shown as `NAME@POS`: `continuation`, `parameter`.
    Labelled,
    /// A handler, a winder or the like, which programs never hold. It runs on behalf of the call that
    /// made it.
    Hook,
}

impl LambdaKind {
    /// Whether its body is the user's code. Any other body runs on behalf of the user's call.
    pub fn is_user_code(self) -> bool {
        matches!(self, Self::User | Self::Wrapper)
    }
}

#[derive(Debug)]
pub struct Clause {
    pub params: Box<[VarId]>,
    pub rest: Option<VarId>,
    pub body: ExpId,
}

#[derive(Clone, Debug)]
pub struct RecordType {
    pub name: Name,
    pub fields: Box<[Name]>,
    /// A built-in type is shown by its name (`promise@POS`), the user's as `record@POS`.
    pub builtin: bool,
}

#[derive(Debug)]
pub struct BuiltinExport {
    pub library: String,
    pub outer: Name,
    /// The variable's own name, and its place unless it is the prelude's.
    pub inner: Name,
    pub span: Option<Span>,
}

/// Which of an allocation site's few abstract objects a concrete pair belongs to.
pub mod part {
    /// The pairs of a `list` call or a rest list are told apart up to this position.
    pub const LAST: u8 = 3;
    /// Every pair of a constant that is not on its outermost spine.
    pub const NESTED: u8 = LAST + 1;

    /// The part of the pair at `position` along a list or a constant's outermost spine.
    pub fn along(position: usize) -> u8 {
        position.min(LAST as usize) as u8
    }
}
