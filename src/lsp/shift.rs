//! Offsets between the text that was analysed and the text that the editor has now.

use similar::{Algorithm, DiffOp, capture_diff_slices};

/// The stretches that both texts have: where each starts in the old and the new, and its length.
#[derive(Debug)]
pub struct Shift(Vec<([usize; 2], usize)>);

impl Shift {
    pub fn between(old: &str, new: &str) -> Self {
        if old == new {
            return Self(vec![([0, 0], old.len())]);
        }
        let lines = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
        let (mut kept, mut at) = (Vec::new(), [0, 0]);
        for op in capture_diff_slices(Algorithm::Myers, &lines[0], &lines[1]) {
            let (a, b) = (lines[0][op.old_range()].concat(), lines[1][op.new_range()].concat());
            let ends = [at[0] + a.len(), at[1] + b.len()];
            if let DiffOp::Equal { .. } | DiffOp::Replace { .. } = op {
                let same = |(x, y): &(u8, u8)| x == y;
                let prefix = a.bytes().zip(b.bytes()).take_while(same).count();
                let suffix = a
                    .bytes()
                    .skip(prefix)
                    .rev()
                    .zip(b.bytes().skip(prefix).rev())
                    .take_while(same)
                    .count();
                kept.extend([(at, prefix), (ends.map(|end| end - suffix), suffix)]);
            }
            at = ends;
        }
        kept.retain(|&(_, length)| length > 0);
        Self(kept)
    }

    /// Where an old range is now, unless its first or last byte is gone.
    pub fn forward(&self, start: usize, end: usize) -> Option<(usize, usize)> {
        let new = self.across(0, start)?;
        Some((new, if end > start { self.across(0, end - 1)? + 1 } else { new }))
    }

    /// Where a new offset was, unless it is in new text.
    pub fn back(&self, offset: usize) -> Option<usize> {
        self.across(1, offset)
    }

    /// The same, but new text is at the end of what was kept before it.
    pub fn back_near(&self, offset: usize) -> usize {
        let before = self.0[..self.0.partition_point(|(starts, _)| starts[1] <= offset)].last();
        before.map_or(0, |&(starts, length)| starts[0] + length.min(offset - starts[1]))
    }

    /// The end of a stretch counts as in it, if no other starts there.
    fn across(&self, from: usize, offset: usize) -> Option<usize> {
        let index = self.0.partition_point(|(starts, _)| starts[from] <= offset).checked_sub(1)?;
        let (starts, length) = self.0[index];
        let within = offset - starts[from];
        (within < length || within == length && index + 1 == self.0.len())
            .then_some(starts[1 - from] + within)
    }
}

#[cfg(test)]
mod tests {
    use super::Shift;

    #[test]
    fn text_between_and_beside_edits_keeps_its_place() {
        let (old, new) = ("(a b)\n(xyz)\n(c)\n(d f)\n", "; new\n(a b)\n(c)\n(d (( f)\n");
        let shift = Shift::between(old, new);
        for word in ["b", "c", "d", "f"] {
            let (was, is) = (old.find(word).unwrap(), new.rfind(word).unwrap());
            assert_eq!(shift.forward(was, was + 1), Some((is, is + 1)), "{word}");
            assert_eq!(shift.back(is), Some(was), "{word}");
        }
        assert_eq!(shift.back(2), None);
        assert_eq!(shift.forward(7, 10), None);
    }
}
