//! The names of abstract values in results: `4`, `number`, `lambda@1:12`, `pair@3:7`.

use super::{Domain, Site, Tag, Val};
use crate::builtins::Kind;
use crate::syntax::program::{ExpId, LambdaId, LambdaKind};
use crate::syntax::source::Span;

impl Domain<'_> {
    /// The name of a value. Values that differ only in context or part have the same name.
    pub fn label(&self, val: Val) -> String {
        let kind = match val.tag() {
            Tag::Of(kind) => kind,
            Tag::Unknown => return "unknown".into(),
            Tag::Continuation => return "stack".into(),
            Tag::Frame => return "frame".into(),
            Tag::Reference => return "reference".into(),
        };
        if let Some(literal) = self.constants.literal(val) {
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
        let name = name.trim_matches(['%', '<', '>']);
        match self.site_span(object.site) {
            Some(span) => format!("{name}@{}", self.at(span)),
            None => format!("{name}@*"),
        }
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
                Some(self.program.exps[self.on_behalf_of(exp, time)].span)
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
            LambdaKind::Builtin => format!("builtin:{name}"),
            LambdaKind::Labelled => {
                let span = site.map_or(lambda.span, |site| self.program.exps[site].span);
                format!("{name}@{}", self.at(span))
            }
            _ => format!("lambda@{}", self.at(lambda.span)),
        }
    }

    /// A position, or `builtin` for any in the built-in library.
    pub fn at(&self, span: Span) -> String {
        let sources = &self.program.sources;
        if sources.is_builtin(span) { "builtin".into() } else { sources.position(span).to_string() }
    }
}
