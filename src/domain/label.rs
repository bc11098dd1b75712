//! The names of abstract values in results: `4`, `number`, `lambda@1:12`, `pair@3:7`.

use std::sync::Arc;

use super::{Domain, Frame, Mark, MarkId, Place, Site, Tag, Val};
use syntax::program::{Exp, ExpId, LambdaId, LambdaKind, Origin};
use syntax::signature::Kind;
use syntax::source::Span;

/// Abstract values as they are printed, sorted: `4`, `'sym`, `number`, `lambda@1:12`.
pub type Values = Arc<[Arc<str>]>;

/// What a procedure is called as a callee. A built-in macro such as `guard` calls a private one of its
/// own name, and the model of unknown code has none.
pub fn callee_name(name: &str) -> Option<&str> {
    (name != "%unknown-call").then(|| name.trim_start_matches('%'))
}

impl Domain<'_> {
    /// The name of a value. Values that differ only in context or part have the same name.
    pub fn label(&self, val: Val) -> String {
        let kind = match val.tag() {
            Tag::Of(kind) => kind,
            Tag::Unknown => return "unknown".into(),
            Tag::Continuation => return "stack".into(),
            Tag::Frame => return "frame".into(),
            Tag::Reference => return "reference".into(),
            Tag::Remark => return "alone".into(),
        };
        if let Some(literal) = self.literals.get(val) {
            return if kind == Kind::Symbol { format!("'{literal}") } else { literal.to_string() };
        }
        if let Some(closure) = self.closure(val) {
            return self.procedure_label(closure.lambda, closure.site);
        }
        if !val.is_one_of(super::value::OBJECTS) {
            return kind.name().into();
        }
        let object = self.object(val);
        let builtin =
            object.record.map(|id| &self.program.records[id]).filter(|record| record.builtin);
        let name = builtin.map_or(kind.name(), |record| self.program.names.resolve(&record.name));
        match self.site_span(object.site) {
            Some(span) => format!("{name}@{}", self.at(span)),
            None => format!("{name}@*"),
        }
    }

    /// Whether an escaped value is worth listing: not a crowd, nor what only the library holds.
    pub fn is_shown(&self, val: Val) -> bool {
        let is_private = |lambda| {
            self.program.lambdas[lambda].kind == LambdaKind::Hook || self.on_unknown == Some(lambda)
        };
        !val.is_crowd() && !self.closure(val).is_some_and(|it| is_private(it.lambda))
    }

    /// `car`, `cdr`, `element`, or the name of a record's field.
    pub fn field_name(&self, object: Val, field: u32) -> &str {
        let program = self.program;
        match self.object(object).record {
            Some(record) => program.names.resolve(&program.records[record].fields[field as usize]),
            None if object.tag() == Tag::Of(Kind::Pair) => ["car", "cdr"][field as usize],
            None => "element",
        }
    }

    /// The user's code that allocates at a site. The crowd has none.
    pub fn site_span(&self, site: Site) -> Option<Span> {
        match site {
            Site::Allocated(exp, time) | Site::Read(exp, time) => {
                Some(self.program.exps[self.allocator(exp, time)].span)
            }
            Site::Constant(constant) => Some(self.program.constants[constant].span),
            Site::Crowd => None,
        }
    }

    /// The name of a closure of `lambda`, made on behalf of the user's call `site`.
    pub fn procedure_label(&self, lambda: LambdaId, site: Option<ExpId>) -> String {
        let lambda = &self.program.lambdas[lambda];
        let name = lambda.name.map_or("lambda", |name| self.program.names.resolve(&name));
        match lambda.kind {
            LambdaKind::Builtin | LambdaKind::Hook => format!("builtin:{name}"),
            LambdaKind::Labelled => {
                let span = site.map_or(lambda.span, |site| self.program.exps[site].span);
                format!("{name}@{}", self.at(span))
            }
            _ => format!("lambda@{}", self.at(lambda.span)),
        }
    }

    /// The name of a mark. Frames and addresses that differ only in context have the same name.
    pub fn mark_label(&self, mark: MarkId) -> String {
        let program = self.program;
        match &self.marks[mark].1 {
            Mark::Empty => "empty".into(),
            Mark::Count(count) => count.to_string(),
            Mark::Name(text) => text.to_string(),
            Mark::Procedure(lambda) => self.procedure_label(*lambda, None),
            &Mark::Frame(frame) => {
                let at = self.at(self.awaited(frame));
                match self.frame_parts(frame) {
                    (.., Some(label)) => format!("mark:{}@{at}", program.names.resolve(&label)),
                    _ if self.times[self.frames[frame].time].site.is_some() => {
                        format!("builtin-frame@{at}")
                    }
                    _ => format!("frame@{at}"),
                }
            }
            &Mark::Address(addr) => {
                let Place::Variable(var, _) = self.place(addr) else { return "address".into() };
                let var = &program.vars[var];
                match var.origin {
                    _ if program.sources.is_builtin(var.span) => "temporary@builtin".into(),
                    Origin::User => {
                        format!("{}@{}", program.names.resolve(&var.name), self.at(var.span))
                    }
                    _ => format!("temporary@{}", self.at(var.span)),
                }
            }
        }
    }

    /// The user's expression that a frame waits for: for a frame in built-in code, the call of it.
    pub fn awaited(&self, frame: Frame) -> Span {
        let frame = self.frames[frame];
        let running = &self.program.exps[self.on_behalf_of(frame.exp, frame.time)];
        match running.exp {
            Exp::Let { call, mark: None, .. } => self.program.exps[call].span,
            _ => running.span,
        }
    }

    /// A position, or `builtin` for any in the built-in library.
    pub fn at(&self, span: Span) -> String {
        let sources = &self.program.sources;
        if sources.is_builtin(span) { "builtin".into() } else { sources.position(span).to_string() }
    }
}
