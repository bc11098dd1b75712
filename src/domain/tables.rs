//! The interned tables apart from their program, as they wait for its next version.

use std::mem;

use rustc_hash::FxHashMap;
use syntax::program::{ExpId, Program};
use syntax::signature::{Kind, Kinds};

use super::address::PlaceId;
use super::constant::Constants;
use super::object::ObjectId;
use super::{
    Addr, Addrs, Binding, Calls, Closure, ClosureId, Conf, Configuration, Context, Continuation,
    ContinuationId, Domain, Entry, Env, Filter, Frame, FrameData, Interner, Literals, Mark, MarkId,
    OBJECTS, Object, Place, Set, Shape, SliceInterner, Stack, Store, Summary, Survey, Tag, Time,
    Val, Vals, Writes,
};

/// How many ids the variables and the λ-terms have. Other places and closures come after them.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    pub vars: usize,
    pub lambdas: usize,
}

impl Room {
    /// Only a run with a heap can be taken on to another version, and needs any to spare.
    pub fn new(program: &Program, has_heap: bool) -> Room {
        let room = |used: usize| if has_heap { used + used / 8 + 512 } else { used };
        Room { vars: room(program.vars.len()), lambdas: room(program.lambdas.len()) }
    }
}

macro_rules! tables {
    ($($field:ident: $type:ty,)*) => {
        #[derive(Default)]
        pub struct Tables {
            literals: Literals,
            filters: Interner<Filter, Shape>,
            $($field: $type,)*
        }

        impl Tables {
            /// It names every field, so that a new table cannot be left out unseen.
            fn swap(&mut self, domain: &mut Domain<'_>) {
                let Domain {
                    $($field,)*
                    // Each version has its own.
                    program: _, policy: _, survey: _, outline: _, free: _, on_unknown: _, unknown_code: _,
                    shows_irritants: _, invoked: _, classes: _, mutable: _, literals: _, filters: _,
                } = domain;
                $(mem::swap(&mut self.$field, $field);)*
            }
        }
    };
}

tables! {
    room: Room,
    confs: Interner<Conf, Configuration>,
    envs: SliceInterner<Env, Binding>,
    stores: SliceInterner<Store, Entry>,
    writes: SliceInterner<Writes, Entry>,
    frames: Interner<Frame, FrameData>,
    summaries: SliceInterner<Summary, MarkId>,
    marks: Interner<MarkId, (&'static str, Mark)>,
    times: Interner<Time, Context>,
    calls: SliceInterner<Calls, ExpId>,
    addrs: SliceInterner<Addrs, Addr>,
    sets: Interner<Set, Vals>,
    constants: Constants,
    places: Interner<PlaceId, Place>,
    objects: Interner<ObjectId, Object>,
    closures: Interner<ClosureId, Closure>,
    continuations: Interner<ContinuationId, Continuation>,
    set_bytes: usize,
    references: Vec<Set>,
    singletons: FxHashMap<Val, Set>,
    unions: FxHashMap<(Set, Set), Set>,
    tops: FxHashMap<Kinds, Set>,
    narrowings: FxHashMap<(Set, Filter), Set>,
    touched: Vec<Option<Addrs>>,
    touched_by: FxHashMap<Stack, Addrs>,
}

impl Tables {
    pub fn take_from(&mut self, domain: &mut Domain<'_>) {
        self.swap(domain);
        (self.literals, self.filters) =
            (mem::take(&mut domain.literals), mem::take(&mut domain.filters));
    }

    /// An empty survey, with the literals and the filters so far.
    pub fn survey(&self, program: &Program) -> Survey {
        let (literals, filters) = (self.literals.clone(), self.filters.clone());
        Survey { literals, filters, ..Survey::empty(program) }
    }

    /// `domain` has no configuration yet, and its survey was made from [`survey`](Self::survey).
    pub fn give_to(mut self, domain: &mut Domain<'_>) {
        self.swap(domain);
        domain.constants.make_room(domain.program);
    }

    pub fn have_room_for(&self, program: &Program) -> bool {
        program.vars.len() <= self.room.vars && program.lambdas.len() <= self.room.lambdas
    }

    pub fn confs(&self) -> &Interner<Conf, Configuration> {
        &self.confs
    }

    pub fn times(&self) -> &Interner<Time, Context> {
        &self.times
    }
}

impl Domain<'_> {
    /// Makes `c` a configuration with no transitions. The one that it was gets a new id if it is reached again.
    pub fn retire(&mut self, c: Conf, nowhere: ExpId) {
        let (env, store, stack, time) = (Env::EMPTY, Store::EMPTY, Stack::EMPTY, Time::START);
        let merged = Some(Addr::RETIRED);
        self.confs.replace(c, Configuration { exp: nowhere, env, store, stack, time, merged });
    }

    #[inline]
    pub fn is_live(&self, c: Conf) -> bool {
        self.confs[c].merged != Some(Addr::RETIRED)
    }

    /// Every closure and object that can have been made, and more: an object has each kind here.
    pub fn made_values(&self) -> impl Iterator<Item = Val> + use<> {
        let others = self.room.lambdas..self.room.lambdas + self.closures.len();
        let closures = (0..self.program.lambdas.len()).chain(others);
        let objects = 1..self.objects.len() as u32;
        closures.map(|index| Val::new(Tag::Of(Kind::Procedure), index as u32 + 1)).chain(
            OBJECTS
                .iter()
                .flat_map(move |kind| objects.clone().map(move |it| Val::new(Tag::Of(kind), it))),
        )
    }
}
