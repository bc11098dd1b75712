//! What `rules/clients/success.rs` speaks of, and the relations that it is given.

use std::hash::{Hash, Hasher};

use syntax::program::{ExpId, RecordId, VarId};

use crate::check::fault::Fault;
use crate::check::sorts::Sorts;

/// Something that has values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Var(VarId),
    /// A literal, a λ-term, or a variable that has been narrowed.
    Step(u32),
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
        let (kind, id) = match *self {
            Slot::Var(var) => (0, var.0),
            Slot::Step(id) => (1, id),
            Slot::At(var, exit) => (2, var.0 << 2 | exit as u32),
            Slot::Optional(var, _) => (3, var.0),
            Slot::Result(body) => (4, body.0),
            Slot::Leaves(body) => (5, body.0),
            Slot::Field(record, field) => (6, record.0 << 4 ^ field),
        };
        state.write_u32(id.wrapping_add(kind * 0x2345_6780));
    }
}

impl Slot {
    /// This parameter, as its procedure ends by `exit`.
    pub fn at(self, exit: Exit) -> Option<Slot> {
        if let Slot::Var(var) = self { Some(Slot::At(var, exit)) } else { None }
    }
}

/// Each relation is described where it is declared.
#[derive(Default)]
pub struct Given {
    pub starts: Vec<(Slot, Sorts)>,
    pub parameter: Vec<(Slot,)>,
    pub flows: Vec<(Slot, Slot, Sorts)>,
    pub narrows: Vec<(Slot, Slot, Slot)>,
    pub opens: Vec<(Slot, Sorts, Slot, Slot)>,
    pub passes: Vec<(Slot, Slot, ExpId, ExpId)>,
    pub joins: Vec<(Slot, Slot, ExpId)>,
    pub stores: Vec<(Slot, Slot)>,
    pub ends: Vec<(ExpId,)>,
    pub ends_in: Vec<(ExpId, ExpId)>,
    pub entered: Vec<(ExpId,)>,
    pub demands: Vec<(Slot, Sorts, ExpId, Fault)>,
    pub suits: Vec<(Slot, Sorts)>,
    /// The calls with a wrong number of operands, which need no rule.
    pub miscounts: Vec<(ExpId, Fault)>,
}
