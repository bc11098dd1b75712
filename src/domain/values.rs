//! Sets of abstract values: the lattice of the store and the heap, as sparse bit sets.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use ascent::Lattice;
use smallvec::SmallVec;

use super::value::{ESCAPING, LITERALS, SITES};
use super::{Addr, Tag, Val};
use syntax::signature::{Kind, Kinds};

/// More literals of one kind than this, at one shared address or in one constant, become the kind's
/// top. More pair sites or vector sites at one shared address become a crowd.
pub const WIDEST: u32 = 32;

/// Up to 64 neighbouring values, which have one tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
struct Block {
    first: Val,
    bits: u64,
}

impl Block {
    #[inline]
    fn of(val: Val) -> Block {
        Block { first: Val(val.0 & !63), bits: 1 << (val.0 & 63) }
    }

    fn top(tag: Tag) -> Block {
        Block::of(Val::new(tag, 0))
    }

    #[inline]
    fn has_top(self) -> bool {
        self.first.is_top() && self.bits & 1 != 0
    }

    #[inline]
    fn vals(self) -> impl Iterator<Item = Val> {
        let rest = |&bits: &u64| Some(bits & (bits - 1)).filter(|&rest| rest != 0);
        std::iter::successors(Some(self.bits), rest)
            .map(move |bits| Val(self.first.0 + bits.trailing_zeros()))
    }
}

type Blocks = SmallVec<[Block; 128]>;

/// A set of values, cheap to clone. A top such as `number` absorbs the literals of its kind.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Vals(Option<Rc<[Block]>>);

impl Vals {
    pub fn one(val: Val) -> Vals {
        Vals(Some(Rc::new([Block::of(val)])))
    }

    /// From blocks in any order, of which several may cover the same values.
    fn from_unsorted(blocks: &mut Blocks) -> Vals {
        blocks.sort_unstable_by_key(|block| block.first);
        blocks.dedup_by(|next, kept| {
            kept.bits |= if next.first == kept.first { next.bits } else { 0 };
            next.first == kept.first
        });
        Vals::absorbed(blocks)
    }

    /// From distinct blocks in order, less the literals whose top is there.
    fn absorbed(blocks: &mut Blocks) -> Vals {
        // The kinds of literal are neighbours, and this is the first.
        let mut at = blocks.partition_point(|block| block.first < Val::top(Kind::Number));
        while let Some(&cover) = blocks.get(at).filter(|it| it.first.is_one_of(LITERALS)) {
            at += 1;
            if cover.has_top() {
                blocks[at - 1].bits = 1;
                let covered = blocks[at..].iter().take_while(|&&it| absorbs(cover, it)).count();
                if covered > 0 {
                    blocks.drain(at..at + covered);
                }
            }
        }
        Vals::of_blocks(blocks)
    }

    fn of_blocks(blocks: &[Block]) -> Vals {
        Vals((!blocks.is_empty()).then(|| Rc::from(blocks)))
    }

    #[inline]
    fn blocks(&self) -> &[Block] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The same for a set and its clones, and for no other set while one of them lives.
    #[inline]
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |blocks| blocks.as_ptr().addr())
    }

    /// The blocks of each tag.
    #[inline]
    fn runs(&self) -> impl Iterator<Item = (Tag, &[Block])> {
        let same_tag = |a: &Block, b: &Block| a.first.has_tag_of(b.first);
        self.blocks().chunk_by(same_tag).map(|run| (run[0].first.tag(), run))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Val> {
        self.blocks().iter().flat_map(|block| block.vals())
    }

    /// The values with this tag.
    #[inline]
    pub fn tagged(&self, tag: Tag) -> impl Iterator<Item = Val> {
        self.blocks()[self.span(tag)].iter().flat_map(|block| block.vals())
    }

    /// Where the blocks of a tag are.
    #[inline]
    fn span(&self, tag: Tag) -> Range<usize> {
        let top = Val::new(tag, 0);
        let start = self.blocks().partition_point(|block| block.first < top);
        start..start + self.blocks()[start..].partition_point(|it| it.first.has_tag_of(top))
    }

    #[inline]
    pub fn references(&self) -> impl Iterator<Item = Addr> {
        self.tagged(Tag::Reference).map(Val::referent)
    }

    /// Its only member.
    pub fn single(&self) -> Option<Val> {
        let mut vals = self.iter();
        vals.next().filter(|_| vals.next().is_none())
    }

    #[inline]
    pub fn contains(&self, val: Val) -> bool {
        self.meets_block(Block::of(val))
    }

    #[inline]
    fn meets_block(&self, block: Block) -> bool {
        self.bits_at(block.first) & block.bits != 0
    }

    #[inline]
    fn bits_at(&self, first: Val) -> u64 {
        let found = self.blocks().binary_search_by_key(&first, |block| block.first);
        found.map_or(0, |at| self.blocks()[at].bits)
    }

    pub fn meets(&self, other: &Vals) -> bool {
        self.blocks().iter().any(|&block| other.meets_block(block))
    }

    /// The types that its members can have, references aside.
    pub fn kinds(&self) -> Kinds {
        self.runs().fold(Kinds::NONE, |kinds, (tag, _)| kinds.or(tag.kinds()))
    }

    /// The outcomes of an `if` on it.
    pub fn truths(&self) -> impl Iterator<Item = bool> + use<> {
        let kinds = self.kinds();
        let may_be_true = kinds.without(Kinds::of(&[Kind::False])) != Kinds::NONE;
        may_be_true.then_some(true).into_iter().chain(kinds.has(Kind::False).then_some(false))
    }

    /// The order ⊑.
    pub fn is_subset(&self, other: &Vals) -> bool {
        if self.identity() == other.identity() {
            return true;
        }
        // The heap mostly asks about a few new values and a large set.
        if self.blocks().len() * 4 <= other.blocks().len() {
            return self.blocks().iter().all(|&block| other.uncovered(block) == 0);
        }
        let mut theirs = other.blocks().iter().peekable();
        let mut passed = None;
        self.blocks().iter().all(|&block| {
            while let Some(&next) = theirs.next_if(|next| next.first <= block.first) {
                passed = Some(next);
            }
            passed.is_some_and(|cover: Block| {
                (cover.first == block.first && block.bits & !cover.bits == 0)
                    || absorbs(cover, block)
            })
        })
    }

    pub fn union(&self, other: &Vals) -> Vals {
        let mut union = self.clone();
        union.join_mut(other.clone());
        union
    }

    /// The union, for sets of which neither is likely to have the other.
    pub fn merge(&self, other: &Vals) -> Vals {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self }.clone();
        }
        let (mut many, mut few) = (self.blocks(), other.blocks());
        if many.len() < few.len() {
            std::mem::swap(&mut many, &mut few);
        }
        let mut blocks = Blocks::new();
        for &block in few {
            let (before, rest) = many.split_at(many.partition_point(|it| it.first < block.first));
            blocks.extend_from_slice(before);
            many = rest;
            let same = many.first().filter(|it| it.first == block.first);
            blocks.push(Block { bits: block.bits | same.map_or(0, |it| it.bits), ..block });
            many = &many[usize::from(same.is_some())..];
        }
        blocks.extend_from_slice(many);
        Vals::absorbed(&mut blocks)
    }

    pub fn union_all<'a>(sets: impl Iterator<Item = &'a Vals>) -> Vals {
        let mut blocks = Blocks::new();
        sets.for_each(|set| blocks.extend_from_slice(set.blocks()));
        Vals::from_unsorted(&mut blocks)
    }

    /// The values that can be of these kinds.
    pub fn only(&self, kinds: Kinds) -> Vals {
        self.edit(|tag, _| if tag.kinds().meets(kinds) { Edit::Keep } else { Edit::Drop })
    }

    /// The kinds of the values that are not of the `exact` ones, and the other values.
    pub fn split(&self, exact: Kinds) -> (Kinds, Vals) {
        let is_kept = |tag: Tag| tag == Tag::Unknown || tag.kinds().meets(exact);
        let others = self.runs().filter(|&(tag, _)| !is_kept(tag));
        let kinds = others.fold(Kinds::NONE, |kinds, (tag, _)| kinds.or(tag.kinds()));
        (kinds, self.edit(|tag, _| if is_kept(tag) { Edit::Keep } else { Edit::Drop }))
    }

    /// What a call tells apart: each procedure, and the other kinds.
    pub fn callees(&self) -> impl Iterator<Item = Val> {
        self.runs().filter(|&(tag, _)| tag != Tag::Reference).flat_map(|(tag, run)| {
            let (exact, top) = match tag.kinds().has(Kind::Procedure) {
                true => (run, None),
                false => (&[][..], Some(Val::new(tag, 0))),
            };
            exact.iter().flat_map(|block| block.vals()).chain(top)
        })
    }

    /// The members that `other` does not cover.
    pub fn difference(&self, other: &Vals) -> Vals {
        if other.is_empty() {
            return self.clone();
        }
        let rest = |&block: &Block| Block { bits: other.uncovered(block), ..block };
        let mut blocks = Blocks::new();
        self.blocks().iter().map(rest).filter(|it| it.bits != 0).for_each(|it| blocks.push(it));
        if blocks[..] == *self.blocks() { self.clone() } else { Vals::of_blocks(&blocks) }
    }

    /// Without what has `escaped`, if it has `unknown`, which stands for all that.
    pub fn implicit(&self, escaped: &Vals) -> Vals {
        if self.contains(Val::UNKNOWN) { self.difference(escaped) } else { self.clone() }
    }

    /// The objects and procedures.
    pub fn escaping(&self) -> Vals {
        self.only(ESCAPING).without(Tag::Unknown)
    }

    /// The bits of `block` that this set neither has nor has the top of.
    #[inline]
    fn uncovered(&self, block: Block) -> u64 {
        let after = self.blocks().partition_point(|other| other.first <= block.first);
        match after.checked_sub(1).map(|at| self.blocks()[at]) {
            Some(cover) if absorbs(cover, block) => 0,
            Some(cover) if cover.first == block.first => block.bits & !cover.bits,
            _ => block.bits,
        }
    }

    /// Without the values that have this tag.
    pub fn without(&self, dropped: Tag) -> Vals {
        let span = self.span(dropped);
        if span.is_empty() {
            return self.clone();
        }
        let mut blocks = Blocks::new();
        blocks.extend_from_slice(&self.blocks()[..span.start]);
        blocks.extend_from_slice(&self.blocks()[span.end..]);
        Vals::of_blocks(&blocks)
    }

    /// With each kind of literal that has too many members replaced by its top.
    pub fn widen_literals(&self) -> Vals {
        let is_wide = |run: &[Block]| run[0].first.is_one_of(LITERALS) && is_too_wide(run);
        self.edit(|_, run| if is_wide(run) { Edit::Top } else { Edit::Keep })
    }

    /// The kinds of literal or site that `among` has, and of which these have too many members, or a crowd among them.
    pub fn too_wide(&self, among: &Vals) -> Kinds {
        let kinds = among.runs().map(|(tag, _)| tag);
        let kinds = kinds.filter_map(|tag| if let Tag::Of(kind) = tag { Some(kind) } else { None });
        let mergeable = kinds.filter(|&kind| LITERALS.or(SITES).has(kind));
        let wide = mergeable.filter(|&kind| is_too_wide(&self.blocks()[self.span(Tag::Of(kind))]));
        wide.fold(Kinds::NONE, |kinds, kind| kinds.or(Kinds::of(&[kind])))
    }

    fn edit(&self, edit: impl Fn(Tag, &[Block]) -> Edit) -> Vals {
        let unchanged = |(tag, run): (Tag, &[Block])| match edit(tag, run) {
            Edit::Keep => true,
            Edit::Top => run == [Block::top(tag)],
            Edit::Drop => false,
        };
        if self.runs().all(unchanged) {
            return self.clone();
        }
        let mut blocks = Blocks::new();
        for (tag, run) in self.runs() {
            match edit(tag, run) {
                Edit::Keep => blocks.extend_from_slice(run),
                Edit::Top => blocks.push(Block::top(tag)),
                Edit::Drop => {}
            }
        }
        Vals::of_blocks(&blocks)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.blocks()) + 2 * size_of::<usize>()
    }
}

enum Edit {
    Keep,
    Top,
    Drop,
}

/// Whether `cover` holds the top of the literals in `block`.
#[inline]
fn absorbs(cover: Block, block: Block) -> bool {
    cover.has_top() && cover.first.has_tag_of(block.first) && cover.first.is_one_of(LITERALS)
}

fn is_too_wide(run: &[Block]) -> bool {
    run.len() > WIDEST as usize
        || run.last().is_some_and(|block| block.first.is_crowd())
        || run.iter().map(|block| block.bits.count_ones()).sum::<u32>() > WIDEST
}

impl FromIterator<Val> for Vals {
    fn from_iter<I: IntoIterator<Item = Val>>(vals: I) -> Vals {
        let mut blocks = Blocks::new();
        vals.into_iter().for_each(|val| blocks.push(Block::of(val)));
        Vals::from_unsorted(&mut blocks)
    }
}

impl PartialOrd for Vals {
    fn partial_cmp(&self, other: &Vals) -> Option<Ordering> {
        order(self.is_subset(other), other.is_subset(self))
    }
}

/// A partial order, from whether each side is below the other.
pub fn order(below: bool, above: bool) -> Option<Ordering> {
    (below || above).then(|| above.cmp(&below))
}

impl Lattice for Vals {
    fn join_mut(&mut self, other: Vals) -> bool {
        if other.is_subset(self) {
            return false;
        }
        if self.is_subset(&other) {
            *self = other;
            return true;
        }
        *self = self.merge(&other);
        true
    }

    fn meet_mut(&mut self, other: Vals) -> bool {
        let both = |val: &Val| [&*self, &other].iter().all(|set| Vals::one(*val).is_subset(set));
        let meet: Vals = self.iter().chain(other.iter()).filter(both).collect();
        std::mem::replace(self, meet) != *self
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[inline]
    fn vals() -> impl Strategy<Value = Vec<Val>> {
        let kind = prop::sample::select(
            [&[Kind::Pair][..], &LITERALS.iter().collect::<Vec<_>>()].concat(),
        );
        let val = (kind, prop_oneof![0..4u32, 60..200u32]);
        prop::collection::vec(val.prop_map(|(kind, index)| Val::new(Tag::Of(kind), index)), 0..12)
    }

    fn model(vals: &[Val]) -> BTreeSet<Val> {
        let absorbed = |val: &Val| {
            val.is_one_of(LITERALS) && !val.is_top() && vals.contains(&Val::new(val.tag(), 0))
        };
        vals.iter().copied().filter(|val| !absorbed(val)).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn join_is_union_with_absorption(a in vals(), b in vals()) {
            let (mut x, y): (Vals, Vals) = (a.iter().copied().collect(), b.iter().copied().collect());
            let expected = model(&[a.clone(), b].concat());
            prop_assert_eq!(y.is_subset(&x), expected == model(&a));
            prop_assert_eq!(y.difference(&x).is_empty(), y.is_subset(&x));
            prop_assert_eq!(x.join_mut(y), expected != model(&a));
            prop_assert_eq!(&x, &expected.iter().copied().collect::<Vals>());
            prop_assert_eq!(x.iter().collect::<BTreeSet<_>>(), expected);
        }
    }

    #[test]
    fn widening_starts_past_the_limit() {
        let pairs = |n| (1..=n).map(|i| Val::new(Tag::Of(Kind::Pair), i * 7)).collect::<Vals>();
        assert_eq!(pairs(WIDEST).too_wide(&pairs(1)), Kinds::NONE);
        assert_eq!(pairs(WIDEST + 1).too_wide(&Vals::one(Val::UNKNOWN)), Kinds::NONE);
        assert_eq!(pairs(WIDEST + 1).too_wide(&pairs(1)), Kinds::of(&[Kind::Pair]));
        assert_eq!(
            pairs(1).iter().map(Val::crowd).collect::<Vals>().too_wide(&pairs(1)),
            Kinds::of(&[Kind::Pair])
        );
    }
}
