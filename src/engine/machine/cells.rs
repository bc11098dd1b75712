//! The "where" clauses of primitives that allocate, read and write cells.

use domain::{Addr, Conf, Primitive, Refinement, Set, Site, Tag, Val, Vals, cell};
use smallvec::SmallVec;
use syntax::program::{ExpId, RecordId, part};
use syntax::signature::{Kind, Transfer};

use super::Machine;
use super::step::Step;

/// A store counts the cells of a vector from `make-vector` if it is no longer than this.
const COUNTED_LENGTH: u32 = 8;

impl Machine<'_> {
    /// What the load at `e` selects from objects in the heap, if anything.
    pub fn select_shared(&mut self, e: ExpId, field: u32, objects: &Vals) -> Option<Set> {
        let p = Primitive::of(&self.program.exps[e].exp)?;
        let found =
            self.select(&p, field, objects, |domain, cell| domain.one(Val::reference(cell)));
        (found != Set::EMPTY).then_some(found)
    }

    /// What the store at `c` writes, as the heap can hold it.
    pub fn stored(&mut self, c: Conf, p: &Primitive<'_>) -> Set {
        let value = p.operands.args.last().map_or(Set::EMPTY, |&value| self.eval(c, value));
        self.twin_set(value)
    }

    /// Where the store at `e` writes, if its operand is among `objects` in the heap.
    pub fn cells_written(&mut self, e: ExpId, field: u32, objects: &Vals) -> SmallVec<[Addr; 8]> {
        let mut cells: SmallVec<_> = objects.tagged(Tag::Unknown).map(|_| self.escaped()).collect();
        if let Some(p) = Primitive::of(&self.program.exps[e].exp)
            && let Transfer::Put(kind, _) = p.signature.transfer
        {
            for object in self.targets(&p, kind, objects) {
                cells.extend(self.cells_for_writing(object, field));
            }
        }
        cells
    }
}

impl Step<'_, '_> {
    fn object(&mut self, kind: Kind, part: u8, record: Option<RecordId>) -> Val {
        let conf = self.m.confs[self.from];
        self.m.new_object(kind, Site::Allocated(conf.exp, conf.time), part, record)
    }

    pub(super) fn put_field(&mut self, object: Val, field: u32, value: Set) {
        for cell in self.m.cells_for_writing(object, field) {
            self.put(cell, value);
        }
    }

    /// Gives a field of a new object its first value.
    fn fill(&mut self, object: Val, field: u32, value: Set) {
        if self.m.policy.counts()
            && self.m.is_mutable(object, field)
            && self.is_one_cell(object, field)
        {
            let cell = self.m.cell(object, field);
            self.count(cell);
        }
        if !self.m.survey.placeholders.contains(&(self.m.confs[self.from].exp, field)) {
            self.put_field(object, field, value);
        } else if !self.m.policy.has_heap() && value != Set::EMPTY {
            // Nothing reads it, but a store must cover the real one.
            let cell = self.m.cell(object, cell::PLACEHOLDER);
            self.join(cell, value);
        }
    }

    /// Whether each object has just one location for this field, and gets it when it is made.
    fn is_one_cell(&self, object: Val, field: u32) -> bool {
        object.tag() != Tag::Of(Kind::Vector)
            || (field >= cell::FIRST && self.m.length(object).is_some())
    }

    /// A fresh list of `items`, and then any number of `more`.
    pub(super) fn list(&mut self, items: &[Set], more: Option<Set>) -> Set {
        // The items of the last part are joined at once, and two pairs of it say as much as more.
        if let Some((apart, merged @ [_, _, _, ..])) = items.split_at_checked(part::LAST.into()) {
            let merged = self.m.union_all(merged);
            return self.list(&[apart, &[merged; 2]].concat(), more);
        }
        let null = self.m.one(Val::top(Kind::Null));
        // One more than there are parts, so that the last part comes to refer to itself.
        let padded = if more.is_some() { items.len().max(usize::from(part::LAST)) + 2 } else { 0 };
        (0..items.len().max(padded)).rev().fold(null, |rest, at| {
            let pair = self.object(Kind::Pair, part::along(at), None);
            self.fill(pair, 0, items.get(at).copied().or(more).unwrap_or(Set::EMPTY));
            self.fill(pair, 1, rest);
            let pair = self.m.one(pair);
            if at < items.len() { pair } else { self.m.union(pair, null) }
        })
    }

    /// Binds the variable of `p` to the object that it makes.
    pub fn allocate(mut self, p: &Primitive<'_>) -> Self {
        let args = self.m.eval_all(self.from, p.operands);
        let unspecified = self.m.one(Val::top(Kind::Unspecified));
        let (kind, fields): (Kind, SmallVec<[(u32, Set); 4]>) = match p.signature.transfer {
            Transfer::Make(kind) => (kind, (0..).zip(args.listed).collect()),
            Transfer::Vector => {
                let has_cell = |index: &usize| self.m.element(*index) != cell::ALL;
                let (apart, rest) =
                    args.listed.split_at((0..args.listed.len()).take_while(has_cell).count());
                let rest = self.m.union_all(&[rest, args.spread.as_slice()].concat());
                (
                    Kind::Vector,
                    (cell::FIRST..).zip(apart.iter().copied()).chain([(cell::ALL, rest)]).collect(),
                )
            }
            Transfer::MakeVector { blank } => {
                let fill = args.listed.get(1).copied().unwrap_or(if blank {
                    Set::EMPTY
                } else {
                    unspecified
                });
                (Kind::Vector, self.fields_to_fill().map(|field| (field, fill)).collect())
            }
            _ => {
                let list = self.list(&args.listed, args.spread);
                return self.bind(p.var, list);
            }
        };
        let object = self.object(kind, 0, p.record);
        for (field, value) in fields {
            self.fill(object, field, value);
        }
        let object = self.m.one(object);
        self.bind(p.var, object)
    }

    /// `make-vector` fills each index apart only where `count` may take that value away again.
    fn fields_to_fill(&self) -> std::ops::Range<u32> {
        let (exp, survey) = (self.m.confs[self.from].exp, &self.m.survey);
        let length = survey.lengths.get(&exp).filter(|_| self.m.policy.has(Refinement::Count));
        let apart = |&length: &u32| cell::FIRST..cell::FIRST + length;
        let is_placeholder = |field: u32| survey.placeholders.contains(&(exp, field));
        let is_worth_it = |&length: &&u32| {
            let is_counted = self.m.policy.counts() && *length <= COUNTED_LENGTH;
            !is_placeholder(cell::ALL)
                && (is_counted || *length <= cell::INDICES && apart(length).any(is_placeholder))
        };
        length.filter(is_worth_it).map_or(cell::ALL..cell::ALL + 1, apart)
    }

    /// Binds the variable of `p` to a field of its operand. `None` if there is nothing to select.
    pub fn load(mut self, p: &Primitive<'_>, field: u32) -> Option<Self> {
        let from = self.from;
        let operand = self.m.values(from, *p.operands.args.first()?);
        let mut value = self.m.select(p, field, &operand, |domain, cell| domain.read(from, cell));
        let filter = self.m.survey.narrowed.get(self.m.confs[from].exp, p.var);
        // What is behind a reference grows with the heap, so it goes through the heap too.
        if operand.references().next().is_some() || (filter.is_some() && self.m.policy.has_heap()) {
            let loaded = self.m.loaded(from, p.var);
            if filter.is_some() {
                self.put(loaded, std::mem::replace(&mut value, Set::EMPTY));
            }
            let loaded = self.m.one(Val::reference(loaded));
            value = self.m.union(value, loaded);
        }
        let value = filter.map_or(value, |filter| self.m.narrow(from, value, filter));
        (value != Set::EMPTY).then(|| self.bind(p.var, value))
    }

    /// Writes the last operand of `p` into a field of its first. The heap's rules follow references.
    pub fn store(mut self, p: &Primitive<'_>, field: u32) -> Self {
        if let (Transfer::Put(kind, _), &[subject, .., value]) =
            (p.signature.transfer, &*p.operands.args)
        {
            let (subjects, value) =
                (self.m.values(self.from, subject), self.m.eval(self.from, value));
            let value = if self.m.policy.has_heap() { self.share(value) } else { value };
            let (objects, is_unknown) =
                (self.m.targets(p, kind, &subjects), subjects.contains(Val::UNKNOWN));
            if let ([object], false) = (&objects[..], is_unknown)
                && self.m.policy.counts()
                && self.m.has_field(*object, field)
                && self.is_one_cell(*object, field)
            {
                let cell = self.m.cell(*object, field);
                self.overwrite(cell, value);
            }
            objects.into_iter().for_each(|object| self.put_field(object, field, value));
            if is_unknown {
                self.escape(value);
            }
        }
        let unspecified = self.m.one(Val::top(Kind::Unspecified));
        self.bind(p.var, unspecified)
    }
}
