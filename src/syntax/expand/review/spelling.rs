//! Which names are near misses of one another.

/// The first of the `candidates` that is one slip of the hand from `name`.
pub fn nearest<'c, T>(name: &str, mut candidates: impl Iterator<Item = (T, &'c str)>) -> Option<T> {
    candidates.find(|it| is_near(name, it.1)).map(|it| it.0)
}

pub fn is_near(a: &str, b: &str) -> bool {
    let (x, y) = (a.as_bytes(), b.as_bytes());
    x.len().abs_diff(y.len()) <= 1
        && (3..=80).contains(&x.len().max(y.len()))
        && (x.first() == y.first() || x.last() == y.last())
        && {
            // What they share at either end takes no part, and most pairs differ in too much else.
            let (rest, other) = differences(a, b);
            rest.len().max(other.len()) <= 2 && strsim::osa_distance(a, b) == 1
        }
}

/// What is left of each without the start and the end that they share.
fn differences<'a>(a: &'a str, b: &'a str) -> (&'a [u8], &'a [u8]) {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let start = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(|(x, y)| x == y).count();
    (&a[..a.len() - end], &b[..b.len() - end])
}

/// Whether two near names differ as the members of a family do, so that both may well exist:
/// `x1` and `x2`, `u8` and `s8`, `put` and `put!`, `line` and `lines`, `list` and `ilist`.
pub fn are_kin(written: &str, known: &str) -> bool {
    let (mine, theirs) = differences(written, known);
    if !mine.iter().chain(theirs).all(u8::is_ascii_lowercase) {
        return true;
    }
    let is_apart = |c: char| !c.is_ascii_alphanumeric();
    let mut words = written.split(is_apart).zip(known.split(is_apart)).enumerate();
    let Some((index, (word, other))) = words.find(|(_, (a, b))| a != b) else { return true };
    let (shorter, longer) = if word.len() < other.len() { (word, other) } else { (other, word) };
    let is_numbered = longer.bytes().any(|it| it.is_ascii_digit());
    match (mine.len(), theirs.len()) {
        _ if is_numbered || shorter.is_empty() => true,
        // Two letters are swapped.
        (2, 2) => false,
        (1, 1) => {
            word.len() < 5
                || word[1..] == other[1..]
                || [word, other].iter().all(|it| it.starts_with("fx") || it.starts_with("fl"))
                    && word[2..] == other[2..]
                || word[..word.len() - 1] == other[..word.len() - 1]
        }
        _ if longer.strip_prefix(shorter).is_some_and(|it| ["s", "d", "r"].contains(&it)) => true,
        // A letter is left out.
        (0, _) => index == 0 && (longer.ends_with(shorter) || longer.len() < 4),
        _ => shorter.len() < 4 || longer.ends_with(shorter) || longer.starts_with(shorter),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_are_told_from_families() {
        let slips =
            "heigth height vectr-set! vector-set! lenght length u1-or u1-ior resullt result";
        let kin =
            "x1 x2 buf1 buf2 u8-ref s8-ref put! put? line lines ilist list foo-x foo-y fxand fland";
        for (pairs, is_slip) in [(slips, true), (kin, false)] {
            for pair in Vec::from_iter(pairs.split(' ')).chunks(2) {
                let found = is_near(pair[0], pair[1]) && !are_kin(pair[0], pair[1]);
                assert_eq!(found, is_slip, "{pair:?}");
            }
        }
    }
}
