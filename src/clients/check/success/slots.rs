//! What `rules/clients/success.rs` speaks of, and the relations that it is given.

use std::hash::{Hash, Hasher};

use syntax::outline::{Outline, Unit};
use syntax::program::{ExpId, RecordId, VarId};

use crate::check::fault::Fault;
use crate::check::sorts::Sorts;

/// Something that has values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Var(VarId),
    /// A literal, a λ-term, or a variable that has been narrowed, at this expression.
    Step(ExpId, u32),
    /// A parameter, as its procedure ends in this way.
    At(VarId, Exit),
    /// The operand at this place in a rest list.
    Optional(VarId, u8),
    /// What this body returns.
    Result(ExpId),
    /// It has a value if this body can be left on purpose: by a jump, an error or `exit`.
    Leaves(ExpId),
    Field(RecordId, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Exit {
    /// By a return or on purpose, and so by anything but a fault.
    Any,
    Return,
    True,
    False,
}

/// The indices go by a key's first id, so each kind of slot has a range of its own.
impl Hash for Slot {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (kind, id, rest) = match *self {
            Slot::Var(var) => (0, var.0, 0),
            Slot::Step(e, count) => (1, (e.0 << 1).wrapping_add(count), count),
            Slot::At(var, exit) => (2, var.0 << 2 | exit as u32, 0),
            Slot::Optional(var, at) => (3, var.0, at.into()),
            Slot::Result(body) => (4, body.0, 0),
            Slot::Leaves(body) => (5, body.0, 0),
            Slot::Field(record, field) => (6, record.0 << 4 ^ field, field),
        };
        state.write_u32(id.wrapping_add(kind * 0x2345_6780));
        state.write_u32(rest);
    }
}

impl Slot {
    /// This parameter, as its procedure ends by `exit`.
    pub fn at(self, exit: Exit) -> Option<Slot> {
        if let Slot::Var(var) = self { Some(Slot::At(var, exit)) } else { None }
    }

    /// The unit whose rules give it its sorts. A field has none.
    pub fn home(self, outline: &Outline) -> Option<Unit> {
        match self {
            Slot::Var(var) | Slot::At(var, _) | Slot::Optional(var, _) => {
                Some(outline.unit_around(outline.usage[var].owner))
            }
            Slot::Step(e, _) | Slot::Result(e) | Slot::Leaves(e) => Some(outline.unit(e)),
            Slot::Field(..) => None,
        }
    }
}

/// The rows of one unit. Each relation is described where it is declared.
#[derive(Default, Hash)]
pub struct Given {
    pub starts: Vec<(Slot, Sorts)>,
    pub parameter: Vec<(Slot,)>,
    pub flows: Vec<(Slot, Slot, Sorts)>,
    pub narrows: Vec<(Slot, Slot, Slot)>,
    pub opens: Vec<(Slot, Sorts, Slot, Slot)>,
    pub passes: Vec<(Slot, Slot, ExpId)>,
    pub lends: Vec<(Slot, Slot)>,
    pub joins: Vec<(Slot, Slot, ExpId)>,
    pub stores: Vec<(Slot, Slot)>,
    pub demands: Vec<(Slot, Sorts, ExpId, Fault)>,
    pub suits: Vec<(Slot, Sorts)>,
    /// The calls with a wrong number of operands, which need no rule.
    pub miscounts: Vec<(ExpId, Fault)>,
}

impl Given {
    /// Each slot that the rules read or write for these rows.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        let Given {
            starts,
            parameter,
            flows,
            narrows,
            opens,
            passes,
            lends: _,
            joins,
            stores,
            demands,
            suits,
            miscounts: _,
        } = self;
        let ends = |to: Slot| [Exit::Any, Exit::Return].map(|it| to.at(it)).into_iter().flatten();
        (starts.iter().chain(suits).map(|it| it.0))
            .chain(parameter.iter().map(|it| it.0))
            .chain(flows.iter().flat_map(|it| [it.0, it.1]))
            .chain(narrows.iter().flat_map(|it| [it.0, it.1, it.2]))
            .chain(opens.iter().flat_map(|it| [it.0, it.2, it.3]))
            .chain(passes.iter().chain(joins).flat_map(|it| [it.0, it.1]))
            .chain(passes.iter().flat_map(move |it| ends(it.1)))
            .chain(stores.iter().flat_map(|it| [it.0, it.1]))
            .chain(demands.iter().map(|it| it.0))
    }
}
