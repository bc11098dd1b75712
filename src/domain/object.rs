//! Pairs, vectors and records: allocation sites, and their cells.

use smallvec::SmallVec;

use super::refinement::Refinement;
use super::value::OBJECTS;
use super::{Addr, Domain, Home, Place, Set, Tag, Time, Val, Vals};
use syntax::ids::ids;
use syntax::program::{ConstId, ExpId, RecordId, part};
use syntax::signature::Kind;

ids! {
    /// An interned [`Object`].
    ObjectId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// The expression that allocates it, and when.
    Allocated(ExpId, Time),
    /// Quoted. Its initial contents are in no store.
    Constant(ConstId),
    /// A datum of any shape, such as `read` gives. Its initial contents are in no store either.
    Read(ExpId, Time),
    /// Sites that were merged in the heap.
    Crowd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Object {
    pub site: Site,
    /// See [`part`].
    pub part: u8,
    /// Which list or vector of a constant, where they are kept apart.
    pub inner: u32,
    pub record: Option<RecordId>,
}

/// The field numbers of a vector. Without `fields` it has only the first.
pub mod cell {
    /// Every element. A read at a computed index looks here, and every write comes here too.
    pub const ALL: u32 = 0;
    /// What may be at any index, because it was written at a computed one.
    pub const ANYWHERE: u32 = 1;
    /// What was written at index 0. Those of the next [`INDICES`] follow.
    pub const FIRST: u32 = 2;
    pub const INDICES: u32 = 64;
    /// Of any object: the first values of its fields that `count` knows are never read.
    pub const PLACEHOLDER: u32 = u32::MAX;
}

impl Object {
    pub(super) const CROWD: Object = Object { site: Site::Crowd, part: 0, inner: 0, record: None };
}

impl Domain<'_> {
    pub fn new_object(
        &mut self,
        kind: Kind,
        site: Site,
        part: u8,
        record: Option<RecordId>,
    ) -> Val {
        self.intern_object(kind, Object { site, part, inner: 0, record })
    }

    pub(super) fn intern_object(&mut self, kind: Kind, object: Object) -> Val {
        Val::new(Tag::Of(kind), self.objects.intern(object).0)
    }

    #[inline]
    pub fn object(&self, val: Val) -> Object {
        if val.is_crowd() { Object::CROWD } else { self.objects[ObjectId(val.index())] }
    }

    /// The field for a vector's element at this index.
    pub fn element(&self, index: usize) -> u32 {
        let has_cell = self.policy.has(Refinement::Fields) && index < cell::INDICES as usize;
        if has_cell { cell::FIRST + index as u32 } else { cell::ALL }
    }

    /// The field among [`fields`](Self::fields) that has all that `field` has.
    pub fn base_field(&self, object: Val, field: u32) -> u32 {
        if object.tag() == Tag::Of(Kind::Vector) { cell::ALL } else { field }
    }

    /// The length of every vector that `object` stands for, if `fields` knows it.
    pub fn length(&self, object: Val) -> Option<u32> {
        match (object.tag(), self.object(object).site) {
            (Tag::Of(Kind::Vector), Site::Allocated(exp, _)) => {
                self.survey.lengths.get(&exp).copied()
            }
            (Tag::Of(Kind::Vector), Site::Constant(_)) => {
                self.constants.lengths.get(&object).copied()
            }
            _ => None,
        }
    }

    /// Whether `object` can have this field. A vector has none past its end.
    pub fn has_field(&self, object: Val, field: u32) -> bool {
        field < cell::FIRST || self.length(object).is_none_or(|length| field - cell::FIRST < length)
    }

    /// The fields that between them have all that a value holds. Only objects have any.
    pub fn fields(&self, val: Val) -> std::ops::Range<u32> {
        if !val.is_one_of(OBJECTS) {
            return 0..0;
        }
        match self.object(val).record {
            Some(record) => 0..self.program.records[record].fields.len() as u32,
            None if val.tag() == Tag::Of(Kind::Pair) => 0..2,
            None => 0..1,
        }
    }

    pub fn cell(&mut self, object: Val, field: u32) -> Addr {
        // A constant is there again whenever it is evaluated, with what was written to it.
        let constant = matches!(self.object(object).site, Site::Constant(_));
        self.address(Place::Cell(object, field), if constant { Home::Pinned } else { Home::Local })
    }

    /// Where a write to the field goes first.
    pub fn cell_for_writing(&mut self, object: Val, field: u32) -> Addr {
        if object.is_crowd() {
            self.address(Place::CrowdWrite(object, field), Home::Shared)
        } else {
            self.cell(object, field)
        }
    }

    /// Everywhere that a write to the field goes.
    pub fn cells_for_writing(&mut self, object: Val, field: u32) -> SmallVec<[Addr; 2]> {
        let is_split = self.policy.has(Refinement::Fields)
            && object.tag() == Tag::Of(Kind::Vector)
            && !object.is_crowd();
        let fields: &[u32] = match field {
            _ if !is_split => &[field],
            cell::ALL => &[cell::ANYWHERE, cell::ALL],
            _ if self.has_field(object, field) => &[field, cell::ALL],
            _ => &[],
        };
        fields.iter().map(|&field| self.cell_for_writing(object, field)).collect()
    }

    /// The addresses of all of an object's cells.
    pub fn cells(&mut self, val: Val) -> SmallVec<[Addr; 2]> {
        let fields = match self.policy.has(Refinement::Fields) && val.tag() == Tag::Of(Kind::Vector)
        {
            true => {
                0..cell::FIRST + self.length(val).map_or(cell::INDICES, |n| n.min(cell::INDICES))
            }
            false => self.fields(val),
        };
        let placeholder = self.has_placeholder(val).then_some(cell::PLACEHOLDER);
        fields.chain(placeholder).map(|field| self.cell(val, field)).collect()
    }

    pub fn has_placeholder(&self, val: Val) -> bool {
        val.is_one_of(OBJECTS)
            && matches!(self.object(val).site, Site::Allocated(exp, _) if self.survey.has_placeholder.contains(&exp))
    }

    /// Whether something in the program can write the field.
    pub fn is_mutable(&self, object: Val, field: u32) -> bool {
        matches!(object.tag(), Tag::Of(kind) if self.mutable.contains(&(kind, self.base_field(object, field))))
    }

    /// What a field holds, given how to read a cell.
    pub fn field(&mut self, object: Val, field: u32, read: impl Fn(&mut Self, Addr) -> Set) -> Set {
        if !self.has_field(object, field) {
            return Set::EMPTY;
        }
        let site = self.object(object).site;
        let (initial, is_stored) = match site {
            Site::Constant(_) => (self.constants.contents(object, field), false),
            // The irritants of a failure are a datum, or its operands.
            Site::Read(exp, time) => {
                (self.any_datum(exp, time), self.shows_irritants && self.is_in_hook(exp))
            }
            Site::Allocated(..) | Site::Crowd => (Set::EMPTY, true),
        };
        if !is_stored && !self.is_mutable(object, field) {
            return initial;
        }
        let is_indexed = self.base_field(object, field) != field && site != Site::Crowd;
        let fields = is_indexed.then_some(cell::ANYWHERE).into_iter().chain([field]);
        fields.fold(initial, |held, field| {
            let cell = self.cell(object, field);
            let written = read(self, cell);
            self.union(held, written)
        })
    }

    /// What a field of an object in the heap holds.
    pub fn shared_field(&mut self, object: Val, field: u32) -> Set {
        self.field(object, field, |domain, cell| domain.one(Val::reference(cell)))
    }

    /// Every external representation, with the objects allocated by `exp`.
    pub fn any_datum(&mut self, exp: ExpId, time: Time) -> Set {
        use Kind::{Bytevector, Char, False, Null, Number, Pair, String, Symbol, True, Vector};
        let objects = [Pair, Vector]
            .map(|kind| self.new_object(kind, Site::Read(exp, time), part::NESTED, None));
        let atoms = [False, True, Null, Bytevector, Number, Char, String, Symbol].map(Val::top);
        self.set(atoms.into_iter().chain(objects).collect::<Vals>())
    }

    /// For the pair of a [`Site::Read`], its vector, and the other way round.
    pub(super) fn read_sibling(&self, val: Val) -> Option<Val> {
        let other = match val.tag() {
            Tag::Of(Kind::Pair) => Kind::Vector,
            Tag::Of(Kind::Vector) => Kind::Pair,
            _ => return None,
        };
        matches!(self.object(val).site, Site::Read(..))
            .then(|| Val::new(Tag::Of(other), val.index()))
    }
}
