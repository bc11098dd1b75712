//! The abstract value of a literal or a quoted datum: a few objects for each constant.

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::datum::{Datum, Form};
use syntax::ids::IdVec;
use syntax::program::{ConstId, Program, part};
use syntax::signature::Kind;

use super::object::{Object, Site, cell};
use super::refinement::Refinement;
use super::{Domain, Set, Val, Vals};

/// With `fields`, this many of a constant's inner lists, and of its vectors, are objects apart.
const LISTS_APART: u32 = 8;
const VECTORS_APART: u32 = 64;

#[derive(Default)]
pub struct Constants {
    values: IdVec<ConstId, Option<Set>>,
    /// What the fields of quoted objects hold at first.
    contents: FxHashMap<(Val, u32), Set>,
    /// The object of each pair and vector of a constant, in preorder.
    objects: FxHashMap<ConstId, Vec<Val>>,
    /// The length of each quoted vector that is an object apart.
    pub(super) lengths: FxHashMap<Val, u32>,
    /// The objects that stand for some quoted `#()`.
    pub(super) empty: FxHashSet<Val>,
}

impl Constants {
    pub(super) fn new(program: &Program) -> Self {
        let mut constants = Constants::default();
        constants.make_room(program);
        constants
    }

    pub(super) fn make_room(&mut self, program: &Program) {
        (self.values.len()..program.constants.len()).for_each(|_| _ = self.values.push(None));
    }

    pub(super) fn contents(&self, object: Val, field: u32) -> Set {
        self.contents.get(&(object, field)).copied().unwrap_or(Set::EMPTY)
    }
}

/// A part of a constant that has yet to be given its value.
#[derive(Clone, Copy)]
enum Piece<'p> {
    Whole(&'p Datum),
    /// The pairs of a list from a position on. Without a number, it is merged with other inner lists.
    Rest {
        items: &'p [Datum],
        tail: Option<&'p Datum>,
        at: usize,
        list: Option<u32>,
    },
}

/// The walk over one constant.
struct Walk<'p> {
    site: Site,
    apart: bool,
    lists: u32,
    vectors: u32,
    /// Each with the field that holds it. The next in the text is last.
    pending: Vec<(Piece<'p>, (Val, u32))>,
    labels: FxHashMap<u32, Val>,
    objects: Vec<Val>,
}

impl<'p> Domain<'p> {
    #[inline]
    pub fn constant(&mut self, id: ConstId) -> Set {
        self.constants.values[id].unwrap_or_else(|| self.new_constant(id))
    }

    /// The object that stands for the pair or vector of a constant that has this place in preorder.
    pub fn quoted_object(&mut self, id: ConstId, node: u32) -> Val {
        self.constant(id);
        self.constants.objects[&id][node as usize]
    }

    fn new_constant(&mut self, id: ConstId) -> Set {
        let mut walk = Walk {
            site: Site::Constant(id),
            apart: self.policy.has(Refinement::Fields),
            lists: 0,
            vectors: 0,
            pending: Vec::new(),
            labels: FxHashMap::default(),
            objects: Vec::new(),
        };
        let value = self.piece(&mut walk, Piece::Whole(&self.program.constants[id]));
        let mut fields: FxHashMap<(Val, u32), Vec<Val>> = FxHashMap::default();
        let mut order = Vec::new();
        while let Some((piece, (object, field))) = walk.pending.pop() {
            let val = self.piece(&mut walk, piece);
            let whole = (self.base_field(object, field) != field).then_some(cell::ALL);
            for field in whole.into_iter().chain([field]) {
                fields
                    .entry((object, field))
                    .or_insert_with(|| {
                        order.push((object, field));
                        Vec::new()
                    })
                    .extend(val);
            }
        }
        for field in order {
            let contents =
                self.set(fields[&field].iter().copied().collect::<Vals>().widen_literals());
            self.constants.contents.insert(field, contents);
        }
        if !walk.objects.is_empty() {
            self.constants.objects.insert(id, walk.objects);
        }
        let value = self.set(value.into_iter().collect());
        *self.constants.values[id].insert(value)
    }

    /// The value of a piece. What is inside it is left pending.
    fn piece(&mut self, walk: &mut Walk<'p>, piece: Piece<'p>) -> Option<Val> {
        let mut datum = match piece {
            Piece::Whole(datum) => datum,
            Piece::Rest { items: [], tail: None, .. } => return Some(Val::top(Kind::Null)),
            Piece::Rest { items: [], tail: Some(tail), .. } => tail,
            Piece::Rest { items: [first, items @ ..], tail, at, list } => {
                let part = if list.is_some() { part::along(at) } else { part::NESTED };
                let pair = self.quoted(walk, Kind::Pair, part, list.unwrap_or(0));
                walk.pending.push((Piece::Rest { items, tail, at: at + 1, list }, (pair, 1)));
                walk.pending.push((Piece::Whole(first), (pair, 0)));
                return Some(pair);
            }
        };
        let mut labels = Vec::new();
        while let Form::Labelled(label, inner) = &datum.form {
            labels.push(*label);
            datum = inner;
        }
        let val = match &datum.form {
            Form::Reference(label) => walk.labels.get(label).copied(),
            Form::List(items, tail) if !items.is_empty() => {
                let is_outermost = walk.objects.is_empty();
                walk.lists += u32::from(!is_outermost);
                let list =
                    (is_outermost || walk.apart && walk.lists <= LISTS_APART).then_some(walk.lists);
                self.piece(walk, Piece::Rest { items, tail: tail.as_deref(), at: 0, list })
            }
            Form::Vector(items) => Some(self.quoted_vector(walk, items)),
            _ => self.literals.atom(datum),
        }?;
        walk.labels.extend(labels.into_iter().map(|label| (label, val)));
        Some(val)
    }

    fn quoted_vector(&mut self, walk: &mut Walk<'p>, items: &'p [Datum]) -> Val {
        walk.vectors += 1;
        let is_apart = walk.apart && walk.vectors <= VECTORS_APART;
        let vector = self.quoted(walk, Kind::Vector, 0, if is_apart { walk.vectors } else { 0 });
        if is_apart {
            self.constants.lengths.insert(vector, items.len() as u32);
        }
        self.constants.empty.extend(items.is_empty().then_some(vector));
        for (index, item) in items.iter().enumerate().rev() {
            walk.pending.push((Piece::Whole(item), (vector, self.element(index))));
        }
        vector
    }

    fn quoted(&mut self, walk: &mut Walk<'p>, kind: Kind, part: u8, inner: u32) -> Val {
        let object =
            self.intern_object(kind, Object { site: walk.site, part, inner, record: None });
        walk.objects.push(object);
        object
    }
}
