//! Sets of types, in which record types are told apart.

use ascent::Lattice;
use domain::{Domain, Primitive, Tag, Val, Vals};
use rustc_hash::FxHashSet;
use syntax::datum::Form;
use syntax::program::{Clause, Lambda, Program, RecordId};
use syntax::signature::{Kind, Kinds, Transfer};

/// A bit for each [`Kind`], for procedures of each small fixed count of parameters, and for each of
/// the first record types. Other procedures have the kind's, and other record types share some.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub struct Sorts(u128);

const FIRST_COUNT: u32 = Kind::ALL.len() as u32;
const FIRST_RECORD: u32 = FIRST_COUNT + 7;
const FIRST_SHARED: u32 = u128::BITS - 24;

impl Sorts {
    pub const NONE: Sorts = Sorts(0);
    pub const ANY: Sorts = Sorts(u128::MAX);
    pub const FALSE: Sorts = Sorts::one(Kind::False);
    pub const PLACEHOLDERS: Sorts = Sorts(Sorts::FALSE.0 | Sorts::one(Kind::Unspecified).0);
    pub const TRUTHY: Sorts = Sorts(!Sorts::FALSE.0);

    pub const fn one(kind: Kind) -> Sorts {
        let parts = match kind {
            Kind::Record => u128::MAX << FIRST_RECORD,
            Kind::Procedure => (1 << FIRST_RECORD) - (1 << FIRST_COUNT),
            _ => 0,
        };
        Sorts(1 << kind as u8 | parts)
    }

    fn of_count(count: usize) -> Option<Sorts> {
        (count < (FIRST_RECORD - FIRST_COUNT) as usize)
            .then(|| Sorts(1 << (FIRST_COUNT + count as u32)))
    }

    pub fn of_lambda(lambda: &Lambda) -> Sorts {
        let fixed = match &*lambda.clauses {
            [Clause { params, rest: None, .. }] => Sorts::of_count(params.len()),
            _ => None,
        };
        fixed.unwrap_or(Sorts(1 << Kind::Procedure as u8))
    }

    /// The procedures that may take this many operands, if the count is known.
    pub fn taking(count: Option<usize>) -> Sorts {
        let others = 1 << Kind::Procedure as u8;
        count.map_or(Sorts::one(Kind::Procedure), |it| {
            Sorts(Sorts::of_count(it).map_or(0, |it| it.0) | others)
        })
    }

    /// How many parameters its procedures have, if they agree.
    pub fn count(self) -> Option<usize> {
        let fixed = self.within(Sorts::one(Kind::Procedure))?.0 & !(1 << Kind::Procedure as u8);
        fixed.is_power_of_two().then(|| (fixed.trailing_zeros() - FIRST_COUNT) as usize)
    }

    pub fn of(kinds: Kinds) -> Sorts {
        kinds.iter().map(Sorts::one).fold(Sorts::NONE, Lattice::join)
    }

    fn own_bit(record: RecordId) -> Option<Sorts> {
        (record.0 < FIRST_SHARED - FIRST_RECORD).then(|| Sorts(1 << (FIRST_RECORD + record.0)))
    }

    fn record(record: RecordId) -> Sorts {
        let shared = || Sorts(1 << (FIRST_SHARED + record.0 % (u128::BITS - FIRST_SHARED)));
        Sorts::own_bit(record).unwrap_or_else(shared)
    }

    /// What a primitive means by `kinds`: if it has a record type, that one.
    pub fn for_primitive(p: &Primitive<'_>, kinds: Kinds) -> Sorts {
        p.record.filter(|_| kinds != Kinds::ANY).map_or_else(|| Sorts::of(kinds), Sorts::record)
    }

    /// The sorts on which a type predicate can be true, and those on which it can be false.
    pub fn tested_by(p: &Primitive<'_>) -> Option<(Sorts, Sorts)> {
        let Transfer::Is { may, must } = p.signature.transfer else { return None };
        let must = p.record.map_or(Some(Sorts::of(must)), Sorts::own_bit).unwrap_or(Sorts::NONE);
        Some((Sorts::for_primitive(p, may), Sorts(!must.0)))
    }

    pub fn result_of(p: &Primitive<'_>) -> Sorts {
        match p.signature.transfer {
            Transfer::Scalar(kinds) => Sorts::of(kinds),
            Transfer::Test(_) | Transfer::Is { .. } | Transfer::Same(_) => {
                Sorts::of(Kinds::BOOLEAN)
            }
            Transfer::Make(kind) => Sorts::for_primitive(p, Kinds::of(&[kind])),
            Transfer::List => Sorts::one(if p.count() == 0 { Kind::Null } else { Kind::Pair }),
            Transfer::Vector | Transfer::MakeVector { .. } => Sorts::one(Kind::Vector),
            Transfer::Put(..) => Sorts::one(Kind::Unspecified),
            _ => Sorts::ANY,
        }
    }

    pub fn of_literal(form: &Form) -> Sorts {
        Sorts::one(match form {
            Form::Boolean(true) => Kind::True,
            Form::Boolean(false) => Kind::False,
            Form::Number(_) => Kind::Number,
            Form::Char(_) => Kind::Char,
            Form::String(_) => Kind::String,
            Form::Symbol(_) => Kind::Symbol,
            Form::Bytevector(_) => Kind::Bytevector,
            Form::List(items, _) if items.is_empty() => Kind::Null,
            Form::List(..) => Kind::Pair,
            Form::Vector(_) => Kind::Vector,
            Form::Unspecified => Kind::Unspecified,
            _ => return Sorts::ANY,
        })
    }

    pub fn of_values(m: &Domain<'_>, vals: &Vals) -> Sorts {
        let record =
            |val: Val| m.object(val).record.map_or(Sorts::one(Kind::Record), Sorts::record);
        let others = Sorts::of(vals.without(Tag::Of(Kind::Record)).kinds());
        vals.tagged(Tag::Of(Kind::Record)).map(record).fold(others, Lattice::join)
    }

    pub fn kinds(self) -> impl Iterator<Item = Kind> {
        Kind::ALL.into_iter().filter(move |&kind| self.meets(Sorts::one(kind)))
    }

    /// The name of each type, as a signature has it.
    pub fn names(self, program: &Program) -> Vec<String> {
        let has = |kinds: Kinds| kinds.iter().all(|it| self.meets(Sorts::one(it)));
        let record = program
            .records
            .iter()
            .find(|&(id, _)| self.within(Sorts::one(Kind::Record)) == Sorts::own_bit(id));
        let name = |kind: Kind| match (kind, record) {
            (Kind::False | Kind::True, _) if has(Kinds::BOOLEAN) => "boolean",
            (Kind::Null | Kind::Pair, _) if has(Kinds::LIST) => "list",
            (Kind::Record, Some((_, it))) => {
                program.names.resolve(&it.name).trim_matches(['%', '<', '>'])
            }
            _ => kind.name(),
        };
        let mut seen = FxHashSet::default();
        self.kinds().map(name).filter(|&it| seen.insert(it)).map(String::from).collect()
    }

    pub fn as_type(self, program: &Program) -> String {
        let spelled = |name: String| match (&name[..], self.count()) {
            ("()", _) => "null".into(),
            ("procedure", Some(count)) => format!("(->{} any)", " any".repeat(count)),
            _ => name,
        };
        match &Vec::from_iter(self.names(program).into_iter().map(spelled))[..] {
            [one] => one.clone(),
            several if several.len() <= 4 => format!("(or {})", several.join(" ")),
            _ => "any".into(),
        }
    }

    pub fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }

    /// Those that are among `other`, if there are any.
    pub fn within(self, other: Sorts) -> Option<Sorts> {
        self.meets(other).then_some(Sorts(self.0 & other.0))
    }

    /// Those that are not, if there are any.
    pub fn outside(self, other: Sorts) -> Option<Sorts> {
        self.within(Sorts(!other.0))
    }
}

impl PartialOrd for Sorts {
    fn partial_cmp(&self, other: &Sorts) -> Option<std::cmp::Ordering> {
        let (below, above) = (self.outside(*other).is_none(), other.outside(*self).is_none());
        (below || above).then(|| above.cmp(&below))
    }
}

impl Lattice for Sorts {
    fn join_mut(&mut self, other: Sorts) -> bool {
        std::mem::replace(self, Sorts(self.0 | other.0)) != *self
    }

    fn meet_mut(&mut self, other: Sorts) -> bool {
        std::mem::replace(self, Sorts(self.0 & other.0)) != *self
    }
}
