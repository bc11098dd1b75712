//! Addresses and their allocation: the paper's `alloc`.

use std::hash::{Hash, Hasher};

use super::survey::{Filter, Version};
use super::{Conf, Domain, Tag, Time, Val};
use syntax::ids::{Id, ids};
use syntax::program::{ExpId, VarId};

ids! {
    /// A [`Place`]. What has escaped, and the variables at the initial time, need no table.
    PlaceId;
}

/// What an address holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Variable(VarId, Time),
    /// A field of an object. A field of a crowd has what any of its members has there.
    Cell(Val, u32),
    /// What is written to a field of a crowd, on its way to each member.
    CrowdWrite(Val, u32),
    /// The frames of one `let`, when the stack is in the store.
    ReturnPointer(ExpId, Time),
    /// The merged results of a procedure entry.
    Result(Conf),
    /// What unknown code holds.
    Escaped,
    /// The procedures among that.
    Held,
    /// Those operands of a configuration that can be to blame if it fails.
    Culprits(Conf),
    /// `narrow`: those values of a reference, or of one object, that pass a filter.
    Narrowed(Val, Filter),
    /// `narrow`: what a load finds for the variable at this address, before it is filtered.
    Loaded(Addr),
    /// `count`: what is assigned to the variable at this address, without what it was bound to.
    Assigned(Addr, Version),
}

/// A place, and where its contents live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Addr(pub(super) u32);

/// The engine's indices keep neighbouring ids together, so the addresses of one home must be dense.
impl Hash for Addr {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.rotate_right(Addr::HOMES.ilog2()));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// In a configuration's store.
    Local,
    /// In the heap.
    Shared,
    /// In a configuration's store, and always a root: any code can name it.
    Pinned,
    /// In the heap, and not a place: it holds the members of a crowd.
    Members,
}

impl Addr {
    /// How many addresses a place has room for.
    pub(super) const HOMES: usize = 4;
    /// [`Place::Escaped`] in the heap, which must know it without the tables.
    pub const ESCAPED: Addr = Addr(Home::Shared as u32);
    /// What a configuration that an edit has retired returns. It is no place.
    pub const RETIRED: Addr = Addr(Home::Members as u32);

    #[inline]
    fn of_variable(var: VarId, home: Home) -> Addr {
        Addr::new(1 + var.index(), home)
    }

    #[inline]
    fn new(place: usize, home: Home) -> Addr {
        Addr((place * Addr::HOMES) as u32 + home as u32)
    }

    /// A dense number for its place.
    #[inline]
    pub fn slot(self) -> usize {
        self.0 as usize / Addr::HOMES
    }

    #[inline]
    pub fn is(self, home: Home) -> bool {
        self.0 % Addr::HOMES as u32 == home as u32
    }

    /// Where the heap lists the members of a crowd.
    pub fn members(crowd: Val) -> Addr {
        Addr::new(crowd.founder().index() as usize, Home::Members)
    }

    /// The crowd of which this address lists `member`.
    pub fn crowd_of(self, member: Val) -> Val {
        Val::new(member.tag(), self.slot() as u32).crowd()
    }

    /// The shared address with this [`slot`](Self::slot).
    pub fn shared(slot: usize) -> Addr {
        Addr::new(slot, Home::Shared)
    }

    /// The shared address for the same place.
    #[inline]
    pub fn twin(self) -> Addr {
        Addr::new(self.slot(), Home::Shared)
    }
}

impl Domain<'_> {
    /// The address of `place`: in the heap if there is one, else at `home`.
    pub fn address(&mut self, place: Place, home: Home) -> Addr {
        let slot = self.slot(place);
        Addr::new(slot, if self.policy.has_heap() { Home::Shared } else { home })
    }

    #[inline]
    fn slot(&mut self, place: Place) -> usize {
        match place {
            Place::Variable(var, Time::START) => 1 + var.index(),
            Place::Escaped => 0,
            _ => 1 + self.room.vars + self.places.intern(place).index(),
        }
    }

    #[inline]
    pub fn slots(&self) -> usize {
        1 + self.room.vars + self.places.len()
    }

    #[inline]
    pub fn place(&self, addr: Addr) -> Place {
        let Some(slot) = addr.slot().checked_sub(1) else { return Place::Escaped };
        match slot.checked_sub(self.room.vars) {
            Some(index) => self.places[PlaceId::new(index)],
            None => Place::Variable(VarId::new(slot), Time::START),
        }
    }

    /// The value that a reference would be without `narrow` and `count`, which only filter it.
    pub fn unfiltered(&self, val: Val) -> Val {
        match (val.tag() == Tag::Reference).then(|| self.place(val.referent())) {
            Some(Place::Narrowed(source, _)) => self.unfiltered(source),
            Some(Place::Loaded(addr) | Place::Assigned(addr, _)) => Val::reference(addr),
            _ => val,
        }
    }

    /// The variable that an address binds.
    pub fn variable(&self, addr: Addr) -> Option<VarId> {
        if let Place::Variable(var, _) = self.place(addr) { Some(var) } else { None }
    }

    /// `alloc(v, ς)`.
    #[inline]
    pub fn alloc(&mut self, var: VarId, time: Time) -> Addr {
        if !self.free.tracks(var) {
            return self.fixed_address(var);
        }
        let shared =
            self.policy.is_global() || (self.policy.has_heap() && self.program.vars[var].assigned);
        Addr::new(
            self.slot(Place::Variable(var, time)),
            if shared { Home::Shared } else { Home::Local },
        )
    }

    /// The address of a variable that an environment does not list.
    #[inline]
    pub fn fixed_address(&self, var: VarId) -> Addr {
        Addr::of_variable(var, if self.policy.has_heap() { Home::Shared } else { Home::Pinned })
    }

    /// An address under which to record a binding that no store needs.
    pub fn unstored_address(&self, var: VarId) -> Addr {
        Addr::of_variable(var, Home::Local)
    }

    pub fn escaped(&mut self) -> Addr {
        self.address(Place::Escaped, Home::Pinned)
    }
}
