//! Runs `rules/graph/refinements/disturbance.rs`: what each write and each call can change.

use std::hash::BuildHasher;
use std::ops::Deref;

use ::ascent::Lattice;
use domain::{Field, Primitive, Tag};
use rustc_hash::{FxBuildHasher, FxHashMap};
use syntax::program::{Exp, ExpId, LambdaKind, VarId};
use syntax::signature::{Effect, Kind, Kinds, Transfer};

use super::layout::Layout;
use crate::datalog::{ascent, expose};

/// A set of fields and variables. Several can share a bit, which only makes a change seem larger.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Changes(u128);

impl Changes {
    pub const NONE: Changes = Changes(0);
    const CAPTURE: Changes = Changes(1);
    const ELEMENT: Changes = Changes(2);
    const FIRST_OF_PAIR: u32 = 2;
    const FIRST_OF_RECORD: u32 = 4;
    const FIRST_VARIABLE: u32 = 32;
    const FIELDS: Changes = Changes((1 << Changes::FIRST_VARIABLE) - 2);

    pub fn field(field: Field) -> Changes {
        let Tag::Of(kind) = field.of.tag() else { return Changes::FIELDS };
        Changes::field_of(kind, field.index)
    }

    fn field_of(kind: Kind, index: u32) -> Changes {
        let records = Changes::FIRST_VARIABLE - Changes::FIRST_OF_RECORD;
        match kind {
            Kind::Vector => Changes::ELEMENT,
            Kind::Pair => Changes(1 << (Changes::FIRST_OF_PAIR + index)),
            _ => Changes(1 << (Changes::FIRST_OF_RECORD + index % records)),
        }
    }

    pub fn or(self, other: Changes) -> Changes {
        Changes(self.0 | other.0)
    }

    pub fn meets(self, other: Changes) -> bool {
        self.0 & other.0 != 0
    }
}

impl PartialOrd for Changes {
    fn partial_cmp(&self, other: &Changes) -> Option<std::cmp::Ordering> {
        domain::order(self.or(*other) == *other, self.or(*other) == *self)
    }
}

impl Lattice for Changes {
    fn join_mut(&mut self, other: Changes) -> bool {
        std::mem::replace(self, self.or(other)) != *self
    }

    fn meet_mut(&mut self, other: Changes) -> bool {
        std::mem::replace(self, Changes(self.0 & other.0)) != *self
    }
}

pub struct Disturbance<'a, 'p> {
    layout: &'a Layout<'p>,
    /// All that anything in the program changes.
    pub ever: Changes,
    /// All that a call of an unknown procedure can change.
    unknown: Changes,
    by_body: FxHashMap<ExpId, Changes>,
    /// Whether a program can hold a continuation. That of a `guard` never outlives it.
    has_continuations: bool,
}

impl<'a, 'p> Disturbance<'a, 'p> {
    pub fn of(layout: &'a Layout<'p>) -> Self {
        let program = layout.program;
        let name = program.names.get("continuation");
        let mut lambdas = program.lambdas.iter().map(|(_, lambda)| lambda);
        let mut this = Disturbance {
            layout,
            ever: Changes::NONE,
            unknown: Changes::NONE,
            by_body: FxHashMap::default(),
            has_continuations: program.on_unknown.is_some()
                || lambdas.any(|it| it.kind == LambdaKind::Labelled && it.name == name),
        };
        for &e in layout.all() {
            this.ever = this.ever.or(this.writes(e));
            if layout.outline.owner[e].is_some() {
                this.unknown = this.unknown.or(this.shows(e));
            }
        }
        expose!(s = this);
        let rules =
            ascent::ascent_run! { include_source!(rules::refinements::disturbance::disturbance); };
        Disturbance { by_body: rules.disturbs.into_iter().collect(), ..this }
    }

    /// A variable's bit follows from its name, so that it is the same wherever the code stands.
    pub fn variable(&self, var: VarId) -> Changes {
        let variable = &self.program.vars[var];
        if !variable.assigned {
            return Changes::NONE;
        }
        let hash = FxBuildHasher.hash_one(self.program.names.resolve(&variable.name)) >> 16;
        let variables = u64::from(u128::BITS - Changes::FIRST_VARIABLE);
        Changes(1 << (Changes::FIRST_VARIABLE + (hash % variables) as u32))
    }

    /// Whether `e` works on a port that can be unknown code's. The top level has the usual current ports.
    pub fn may_run_unknown_code(&self, e: ExpId) -> bool {
        let uses_port = |p: Primitive<'_>| {
            p.port().is_some_and(|index| index < p.count() || self.outline.owner[e].is_some())
        };
        self.program.on_unknown.is_some() && self.primitive(e).is_some_and(uses_port)
    }

    /// What can have changed once the primitive `e` is done.
    pub fn by_primitive(&self, e: ExpId) -> Changes {
        if self.may_run_unknown_code(e) { self.ever } else { self.writes(e) }
    }

    /// What `e` itself changes.
    fn writes(&self, e: ExpId) -> Changes {
        match (self.exp(e), self.primitive(e)) {
            (&Exp::Set { var, .. }, _) => self.variable(var),
            (Exp::Capture { .. }, _) => Changes::CAPTURE,
            (_, Some(p)) => match p.signature.transfer {
                Transfer::Put(kind, index) => Changes::field_of(kind, index),
                Transfer::Escape => Changes::FIELDS,
                _ if p.signature.effect == Effect::Writes
                    && p.signature.operand(0) == Kinds::of(&[Kind::Vector]) =>
                {
                    Changes::ELEMENT
                }
                _ => Changes::NONE,
            },
            _ => Changes::NONE,
        }
    }

    /// The same as its caller sees it: each call has its own variables.
    fn shows(&self, e: ExpId) -> Changes {
        match *self.exp(e) {
            Exp::Set { var, .. } if self.outline.usage[var].owner == self.outline.owner[e] => {
                Changes::NONE
            }
            _ => self.writes(e),
        }
    }

    /// What `e` adds to the changes of its body, known callees aside.
    fn does(&self, e: ExpId) -> Option<Changes> {
        let is_unknown_call = matches!(self.exp(e), Exp::Call { .. }) && self.clause(e).is_none();
        Some(if is_unknown_call || self.may_run_unknown_code(e) {
            self.unknown
        } else {
            self.shows(e)
        })
        .filter(|&it| it != Changes::NONE)
    }

    /// What can have changed whenever the call `e` returns. After a capture, that is anything.
    pub fn across(&self, e: ExpId) -> Changes {
        let of_body = |body: ExpId| self.by_body.get(&body).copied().unwrap_or_default();
        let changes = self.clause(e).map_or(self.unknown, |clause| of_body(clause.body));
        if changes.meets(Changes::CAPTURE) { self.ever } else { changes }
    }

    pub fn may_return_twice(&self, e: ExpId) -> bool {
        let changes =
            if let Exp::Call { .. } = self.exp(e) { self.across(e) } else { self.by_primitive(e) };
        self.has_continuations && changes.meets(Changes::CAPTURE)
    }
}

impl<'p> Deref for Disturbance<'_, 'p> {
    type Target = Layout<'p>;

    fn deref(&self) -> &Layout<'p> {
        self.layout
    }
}
