//! What a primitive can do with abstract operands.

use ascent::Lattice;
use smallvec::{SmallVec, smallvec};

use super::object::cell;
use super::seen::{LAST_SLOT, Seen};
use super::value::{LITERALS, OBJECTS};
use super::{Addr, Conf, Domain, Home, Place, Refinement, Set, Site, Tag, Time, Val, Vals};
use number::Number;
use syntax::datum::Form;
use syntax::program::{Atom, Exp, ExpId, Op, Operands, RecordId, VarId};
use syntax::signature::{Effect, Kind, Kinds, Sameness, Signature, Transfer};

/// A test is decided on literals if they make no more combinations than this.
const COMBINATIONS: usize = 64;

/// How a primitive uses the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Scalar,
    Allocate,
    Load,
    Store,
    Escape,
}

/// A call of a primitive.
#[derive(Clone, Copy, Debug)]
pub struct Primitive<'p> {
    pub var: VarId,
    pub operands: &'p Operands,
    pub body: ExpId,
    pub signature: Signature,
    /// The record type that it makes or expects.
    pub record: Option<RecordId>,
    pub op: Op,
}

impl<'p> Primitive<'p> {
    #[inline]
    pub fn of(exp: &'p Exp) -> Option<Primitive<'p>> {
        let &Exp::Prim { var, op, ref operands, body } = exp else { return None };
        const RECORD: Kinds = Kinds::of(&[Kind::Record]);
        let on = |record, required, rest, transfer| {
            let effect = Effect::None;
            (
                Signature { required, optional: &[], rest, partial: false, transfer, effect },
                Some(record),
            )
        };
        let (signature, record) = match op {
            Op::Primitive(id) => (*id.signature(), None),
            Op::MakeRecord(record) => {
                on(record, &[], Some(Kinds::ANY), Transfer::Make(Kind::Record))
            }
            Op::IsRecord(record) => {
                on(record, &[Kinds::ANY], None, Transfer::Is { may: RECORD, must: RECORD })
            }
            Op::GetField(record, field) => {
                on(record, &[RECORD], None, Transfer::Get(Kind::Record, field))
            }
            Op::SetField(record, field) => {
                on(record, &[RECORD, Kinds::ANY], None, Transfer::Put(Kind::Record, field))
            }
        };
        Some(Primitive { var, operands, body, signature, record, op })
    }

    pub fn is(&self, name: &str) -> bool {
        matches!(self.op, Op::Primitive(id) if id.name() == name)
    }

    /// Whether its second operand says which element of a vector it reads or writes.
    pub fn is_indexed(&self) -> bool {
        match self.signature.transfer {
            Transfer::Get(Kind::Vector, _) => self.operands.args.len() == 2,
            Transfer::Put(Kind::Vector, _) => self.operands.args.len() == 3,
            _ => false,
        }
    }

    /// The fluid that it says the call before it has bound, and to what.
    pub fn unbinds(&self) -> Option<(VarId, Atom)> {
        let [Atom::Var(var), value] = *self.operands.args else { return None };
        self.is("%unbind").then_some((var, value))
    }

    /// Which operand is the port that it works on. If it has fewer, that is a current port.
    #[inline]
    pub fn port(&self) -> Option<usize> {
        if self.signature.effect != Effect::World {
            return None;
        }
        let mut operands = self.signature.required.iter().chain(self.signature.optional);
        let named = operands.position(|&kinds| kinds == Kinds::of(&[Kind::Port]));
        named.or(self.is("%current-port").then_some(1))
    }

    #[inline]
    pub fn class(&self) -> Class {
        use Transfer::*;
        match self.signature.transfer {
            Scalar(_) | Test(_) | Is { .. } | Same(_) | Datum | Unknown => Class::Scalar,
            Make(_) | List | Vector | MakeVector { .. } => Class::Allocate,
            Get(..) | Single => Class::Load,
            Put(..) => Class::Store,
            Escape => Class::Escape,
        }
    }

    /// How many operands it has. A spread counts once.
    pub fn count(&self) -> usize {
        self.operands.args.len() + usize::from(self.operands.spread.is_some())
    }

    /// The kinds whose very values matter in operand `index`; `None` if not even its kind does.
    pub fn inspects(&self, index: usize) -> Option<Kinds> {
        match self.signature.transfer {
            Transfer::Same(_) => Some(Kinds::ANY),
            Transfer::Single if index == 0 => Some(Kinds::NONE),
            Transfer::Test(_) => Some(LITERALS),
            Transfer::Is { may, .. } => Some(if self.record.is_some() { may } else { Kinds::NONE }),
            Transfer::Get(kind, _) | Transfer::Put(kind, _) if index == 0 => {
                Some(if self.record.is_some() { Kinds::of(&[kind]) } else { Kinds::NONE })
            }
            _ => (self.signature.operand(index) != Kinds::ANY).then_some(Kinds::NONE),
        }
    }

    /// The operands that it inspects, one for each slot of [`Seen`].
    pub fn slots(&self) -> impl Iterator<Item = usize> {
        (0..self.count().min(LAST_SLOT + 1)).filter(|&index| self.inspects(index).is_some())
    }
}

impl<'p> Domain<'p> {
    #[inline]
    pub fn primitive(&self, c: Conf) -> Option<Primitive<'p>> {
        self.exp(c).and_then(Primitive::of)
    }

    /// Each operand that `p` inspects: its index, the kinds that matter, and its value at `c`.
    pub fn inspected(&mut self, c: Conf, p: &Primitive<'_>) -> SmallVec<[(usize, Kinds, Vals); 2]> {
        let atoms = p.operands.atoms().enumerate();
        let inspected = atoms.filter_map(|(index, atom)| Some((index, p.inspects(index)?, atom)));
        let has_fields = self.policy.has(Refinement::Fields);
        let exact = |index: usize, usual: Kinds| match index {
            0 if has_fields && p.is("vector-length") => Kinds::of(&[Kind::Vector]),
            1 if has_fields && p.is_indexed() => Kinds::of(&[Kind::Number]),
            _ => usual,
        };
        inspected
            .map(|(index, usual, atom)| (index, exact(index, usual), self.values(c, atom)))
            .collect()
    }

    /// What `p` sees of its operands at `c`, references aside.
    pub fn see(&mut self, c: Conf, p: &Primitive<'_>) -> Seen {
        let mut seen = Seen::default();
        for (index, exact, vals) in self.inspected(c, p) {
            seen.join_mut(Seen::one(index, exact, &vals));
        }
        seen
    }

    /// The primitive at `c`, if it is of this class and can accept these operands.
    #[inline]
    pub fn applied(&self, c: Conf, seen: &Seen, class: Class) -> Option<Primitive<'p>> {
        let is_of_class = self.classes[self.confs[c].exp] == Some(class);
        is_of_class.then(|| self.primitive(c).filter(|p| self.may_accept(p, seen)))?
    }

    /// Whether `val` is a record of a type other than `p`'s.
    pub(super) fn is_foreign(&self, p: &Primitive<'_>, val: Val) -> bool {
        p.record.is_some()
            && val.tag() == Tag::Of(Kind::Record)
            && self.object(val).record != p.record
    }

    /// Whether some of `vals` are among `kinds`, where a record must be of `p`'s type.
    pub fn may_be(&self, p: &Primitive<'_>, vals: &Vals, kinds: Kinds) -> bool {
        match p.record {
            Some(_) => {
                vals.iter().any(|val| val.tag().kinds().meets(kinds) && !self.is_foreign(p, val))
            }
            None => vals.kinds().meets(kinds),
        }
    }

    /// Whether some of `vals` are not.
    pub fn may_not_be(&self, p: &Primitive<'_>, vals: &Vals, kinds: Kinds) -> bool {
        vals.kinds().without(kinds) != Kinds::NONE
            || (p.record.is_some() && vals.iter().any(|val| self.is_foreign(p, val)))
    }

    /// Whether some choice of the operands fits the signature.
    pub fn may_accept(&self, p: &Primitive<'_>, seen: &Seen) -> bool {
        let fits = |index: usize| match p.signature.operand(index) {
            kinds if p.record.is_none() || kinds == Kinds::ANY => seen.kinds(index).meets(kinds),
            kinds => self.may_be(p, &seen.exact(index), kinds),
        };
        (p.operands.spread.is_some() || p.signature.accepts_count(p.count())) && p.slots().all(fits)
    }

    /// Whether some choice of the operands makes it fail.
    pub fn may_fail(&self, p: &Primitive<'_>, seen: &Seen) -> bool {
        let misfits = |index: usize| match p.signature.operand(index) {
            Kinds::ANY => false,
            kinds if p.record.is_none() => seen.kinds(index).without(kinds) != Kinds::NONE,
            kinds => self.may_not_be(p, &seen.operand(index), kinds),
        };
        p.signature.partial || !p.signature.accepts_count(p.count()) || p.slots().any(misfits)
    }

    /// The results of a primitive that touches no cell. With a heap they come one at a time, so that
    /// what it has seen so far makes no configuration of its own.
    pub fn results(&mut self, c: Conf, p: &Primitive<'_>, seen: &Seen) -> SmallVec<[Set; 2]> {
        let Some(all) = self.scalar(c, p, seen) else { return SmallVec::new() };
        let can_grow = match p.signature.transfer {
            Transfer::Is { .. } | Transfer::Same(_) | Transfer::Test(_) => true,
            _ => p.is("vector-length"),
        };
        match can_grow && self.policy.has_heap() {
            true => self.sets[all].clone().iter().map(|val| self.one(val)).collect(),
            false => smallvec![all],
        }
    }

    fn datum_or_eof(&mut self, exp: ExpId, time: Time) -> Set {
        let (datum, eof) = (self.any_datum(exp, time), self.one(Val::top(Kind::Eof)));
        self.union(datum, eof)
    }

    /// What the primitive `p` at `exp` gives if its port is unknown code's.
    pub fn on_unknown_port(&mut self, p: &Primitive<'_>, exp: ExpId, time: Time) -> Set {
        match p.signature.transfer {
            Transfer::Scalar(kinds) if !kinds.has(Kind::Port) => self.tops(kinds),
            Transfer::Datum => self.datum_or_eof(exp, time),
            _ => self.one(Val::UNKNOWN),
        }
    }

    /// The lengths of some vectors.
    fn lengths(&mut self, vectors: &Vals) -> Set {
        let mut lengths = Vals::default();
        for vector in vectors.iter() {
            let length =
                Some(vector).filter(|it| it.is_one_of(OBJECTS)).and_then(|it| self.length(it));
            let literal = length.map(|n| self.literals.integer(n.into()));
            lengths.join_mut(Vals::one(literal.unwrap_or(Val::top(Kind::Number))));
        }
        self.set(lengths)
    }

    fn scalar(&mut self, c: Conf, p: &Primitive<'_>, seen: &Seen) -> Option<Set> {
        let (may_be_true, may_be_false) = match p.signature.transfer {
            Transfer::Scalar(Kinds::NONE) => return None,
            Transfer::Scalar(_) if self.policy.has(Refinement::Fields) && p.is("vector-length") => {
                return Some(self.lengths(&seen.exact(0)));
            }
            Transfer::Scalar(kinds) => return Some(self.tops(kinds)),
            Transfer::Unknown => return Some(self.one(Val::UNKNOWN)),
            Transfer::Datum => {
                return Some(self.datum_or_eof(self.confs[c].exp, self.confs[c].time));
            }
            Transfer::Is { may, must } if p.record.is_none() => {
                (seen.kinds(0).meets(may), seen.kinds(0).without(must) != Kinds::NONE)
            }
            Transfer::Is { may, must } => {
                let vals = seen.operand(0);
                (self.may_be(p, &vals, may), self.may_not_be(p, &vals, must))
            }
            Transfer::Same(sameness) => {
                let (a, b) = (seen.operand(0), seen.operand(1));
                (self.may_be_same(sameness, &a, &b), !self.must_be_same(sameness, &a, &b))
            }
            Transfer::Test(decide) => self.decide(p, seen, decide).unwrap_or((true, true)),
            _ => return None,
        };
        let outcome = |may: bool, kind: Kind| if may { Kinds::of(&[kind]) } else { Kinds::NONE };
        Some(self.tops(outcome(may_be_true, Kind::True).or(outcome(may_be_false, Kind::False))))
    }

    /// Whether a test can be true, and whether false, if all its operands are literals.
    fn decide(
        &self,
        p: &Primitive<'_>,
        seen: &Seen,
        decide: fn(&[&Form]) -> Option<bool>,
    ) -> Option<(bool, bool)> {
        if p.operands.spread.is_some() || p.count() > LAST_SLOT {
            return None;
        }
        let mut choices: SmallVec<[SmallVec<[&Form; 4]>; 2]> = SmallVec::new();
        for index in 0..p.count() {
            let (vals, kinds) = (seen.operand(index), p.signature.operand(index));
            let accepted = vals.iter().filter(|val| val.tag().kinds().meets(kinds));
            choices.push(
                accepted.map(|val| Some(&self.literals.get(val)?.form)).collect::<Option<_>>()?,
            );
        }
        let combinations =
            choices.iter().try_fold(1, |n: usize, forms| n.checked_mul(forms.len()))?;
        if combinations > COMBINATIONS {
            return None;
        }
        (0..combinations).try_fold((false, false), |(may_be_true, may_be_false), mut number| {
            let forms = choices.iter().map(|forms| {
                let form = forms[number % forms.len()];
                number /= forms.len();
                form
            });
            let truth = decide(&forms.collect::<SmallVec<[&Form; 2]>>())?;
            Some((may_be_true || truth, may_be_false || !truth))
        })
    }

    fn may_be_same(&self, sameness: Sameness, a: &Vals, b: &Vals) -> bool {
        if a.meets(b) || a.contains(Val::UNKNOWN) || b.contains(Val::UNKNOWN) {
            return true;
        }
        a.kinds().iter().filter(|&kind| b.kinds().has(kind)).any(|kind| {
            let [xs, ys] = [a, b].map(|vals| move || vals.tagged(Tag::Of(kind)));
            if xs().chain(ys()).any(|val| val.is_top() || val.is_crowd()) {
                return true;
            }
            if kind == Kind::Procedure {
                // One closure can have several abstract environments.
                let lambda = |val: Val| self.closure(val).map(|closure| closure.lambda);
                return xs().any(|x| ys().any(|y| lambda(x) == lambda(y)));
            }
            // A Scheme may have just one empty vector.
            let is_empty = |val: Val| self.may_be_empty(val);
            if kind == Kind::Vector && xs().any(is_empty) && ys().any(is_empty) {
                return true;
            }
            // A compiler may give equal constants one location.
            let quoted = |val: Val| matches!(self.object(val).site, Site::Constant(_));
            OBJECTS.has(kind)
                && (sameness == Sameness::Equal || (xs().any(quoted) && ys().any(quoted)))
        })
    }

    fn may_be_empty(&self, vector: Val) -> bool {
        if let Some(length) = self.length(vector) {
            return length == 0;
        }
        let made = match self.object(vector).site {
            Site::Allocated(exp, _) => Primitive::of(&self.program.exps[exp].exp),
            Site::Constant(_) => return self.constants.empty.contains(&vector),
            _ => None,
        };
        match made.map(|p| (p.signature.transfer, &*p.operands.args)) {
            Some((Transfer::Vector, [_, ..])) => false,
            Some((Transfer::MakeVector { .. }, &[Atom::Const(size), ..])) => {
                matches!(&self.program.constants[size].form, Form::Number(size) if size.is_zero())
            }
            _ => true,
        }
    }

    /// Most abstract values stand for many concrete ones, which can differ from each other.
    fn must_be_same(&self, sameness: Sameness, a: &Vals, b: &Vals) -> bool {
        use Kind::{Eof, False, Null, True};
        let Some(val) = a.single().filter(|_| a == b) else { return false };
        match self.literals.get(val).map(|datum| &datum.form) {
            Some(Form::String(_)) => sameness == Sameness::Equal,
            Some(Form::Number(number)) => {
                sameness != Sameness::Eq || matches!(number, Number::Fixnum(_))
            }
            Some(_) => true,
            None => val.is_one_of(Kinds::of(&[False, True, Null, Eof])),
        }
    }

    /// The fields that a load or a store can work on: one for each index that it has seen.
    pub fn fields_used(&self, p: &Primitive<'_>, seen: &Seen) -> SmallVec<[u32; 2]> {
        let (Transfer::Get(_, field) | Transfer::Put(_, field)) = p.signature.transfer else {
            return smallvec![0];
        };
        if !(p.is_indexed() && self.policy.has(Refinement::Fields)) {
            return smallvec![field];
        }
        let element = |val: Val| match self.literals.get(val).map(|datum| &datum.form) {
            Some(&Form::Number(Number::Fixnum(index))) => {
                Some(self.element(index.try_into().ok()?))
            }
            _ => Some(cell::ALL),
        };
        seen.exact(1).iter().filter_map(element).collect()
    }

    /// Where the heap gathers what the load at `c` finds behind references.
    pub fn loaded(&mut self, c: Conf, var: VarId) -> Addr {
        let twin = self.alloc(var, self.confs[c].time).twin();
        match self.survey.narrowed.get(self.confs[c].exp, var) {
            Some(_) => self.address(Place::Loaded(twin), Home::Shared),
            None => twin,
        }
    }

    /// What `p` selects from `operand`, given how to read a cell.
    pub fn select(
        &mut self,
        p: &Primitive<'_>,
        field: u32,
        operand: &Vals,
        read: impl Fn(&mut Self, Addr) -> Set + Copy,
    ) -> Set {
        let Transfer::Get(kind, _) = p.signature.transfer else {
            return self.set(operand.only(p.signature.operand(0)));
        };
        let objects = self.targets(p, kind, operand).into_iter();
        let mut selected: SmallVec<[Set; 8]> =
            objects.map(|it| self.field(it, field, read)).collect();
        selected.extend(operand.contains(Val::UNKNOWN).then(|| self.one(Val::UNKNOWN)));
        self.union_all(&selected)
    }

    /// The objects among `vals` whose field `p` reads or writes.
    pub fn targets(&self, p: &Primitive<'_>, kind: Kind, vals: &Vals) -> SmallVec<[Val; 8]> {
        vals.tagged(Tag::Of(kind)).filter(|&val| !self.is_foreign(p, val)).collect()
    }
}
