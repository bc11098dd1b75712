//! The rows of one relation that only one dump has.

use std::borrow::Cow;
use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::versions::{Side, Versions};
use crate::cell;

/// A line of a `.facts` file, after the text by which it is compared.
pub type Row<'a> = (Cow<'a, str>, &'a str);

/// The rows of a file, sorted by their keys.
pub fn keyed<'a>(
    facts: &'a str,
    columns: &[String],
    versions: Option<&Versions>,
    side: Side,
) -> Vec<Row<'a>> {
    let Some(versions) = versions else {
        return facts.lines().map(|line| (line.into(), line)).collect();
    };
    let mut keys: Vec<FxHashMap<&str, String>> = vec![FxHashMap::default(); columns.len()];
    let row = |line: &'a str| {
        let mut key = String::new();
        for ((cell, column), keys) in line.split('\t').zip(columns).zip(&mut keys) {
            key.push('\t');
            key.push_str(keys.entry(cell).or_insert_with(|| {
                let key = match column.as_str() {
                    "variable" | "query" => return cell.into(),
                    "message" | "text" => versions.sentence_key(side, &cell::unescape(cell)),
                    _ => versions.key(side, &cell::unescape(cell)),
                };
                cell::escape(&key).into()
            }));
        }
        (key.into(), line)
    };
    let mut rows: Vec<Row> = facts.lines().map(row).collect();
    rows.sort_unstable();
    rows
}

/// The rows that only the first side has, and those that only the second has.
pub fn difference<'a>(sides: [Vec<Row<'a>>; 2]) -> [Vec<Row<'a>>; 2] {
    let [mut old, mut new] = sides.map(|rows| rows.into_iter().peekable());
    let (mut lost, mut gained) = (Vec::new(), Vec::new());
    while let (Some(x), Some(y)) = (old.peek(), new.peek()) {
        match x.0.cmp(&y.0) {
            Ordering::Less => lost.extend(old.next()),
            Ordering::Greater => gained.extend(new.next()),
            Ordering::Equal => _ = (old.next(), new.next()),
        }
    }
    lost.extend(old);
    gained.extend(new);
    [lost, gained]
}

/// Takes out of a difference what a run showed and an analysis has under a wider name.
///
/// `number` is borne out by a run's 7, since no analysis is asked to compute. A merged value covers
/// the run's objects but stays in the difference: to merge is to lose precision. So does `unknown`,
/// which covers the lines of `escaped`, and whatever has no site.
pub fn forgive(run: &mut Vec<Row>, analysis: &mut Vec<Row>, escaped: &str) {
    let escaped: FxHashSet<&str> = escaped.lines().collect();
    let is_open = !escaped.is_empty();
    let claimed: FxHashSet<&str> = analysis.iter().map(|(key, _)| &**key).collect();
    let mut borne_out = FxHashSet::default();
    run.retain(|(key, _)| {
        let (subject, value) = key.split_at(key.rfind('\t').map_or(0, |tab| tab + 1));
        let name = cell::unescape(value);
        let has = |value: &str| claimed.contains(&*format!("{subject}{value}"));
        let is_held = |value: &str| has("unknown") && escaped.contains(value);
        // An analysis leaves calls of what has escaped to unknown code, which allocates at no place.
        let placeless = name.split_once('@').map(|(kind, _)| format!("{kind}@builtin"));
        let is_covered = match has_site(&name) {
            true => {
                is_held(value) || placeless.is_some_and(|it| is_held(&it) || (is_open && has(&it)))
            }
            false => has("unknown"),
        };
        if is_covered {
            return false;
        }
        let Some(wider) = wider(&name) else { return true };
        let claim = format!("{subject}{wider}");
        let covered = claimed.contains(&*claim);
        if covered && !wider.contains('@') {
            borne_out.insert(claim);
        }
        !covered
    });
    analysis.retain(|(key, _)| !borne_out.contains(&**key));
}

/// Whether a value is an object or a procedure.
fn has_site(value: &str) -> bool {
    !value.starts_with(['"', '\'', '#']) && (value.contains('@') || value.starts_with("builtin:"))
}

/// The name of the value that stands for this one and others of its type.
fn wider(value: &str) -> Option<&'static str> {
    Some(match value.as_bytes() {
        [b'"', ..] => "string",
        [b'\'', ..] => "symbol",
        [b'#', b'\\', ..] => "char",
        [b'0'..=b'9' | b'+' | b'-' | b'.', ..] => "number",
        _ if value.starts_with("pair@") => "pair@*",
        _ if value.starts_with("vector@") => "vector@*",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compared<'a>(sides: [&'a str; 2]) -> [Vec<Row<'a>>; 2] {
        difference(sides.map(|facts| keyed(facts, &[], None, Side::A)))
    }

    fn lines<'a>(sides: [Vec<Row<'a>>; 2]) -> [Vec<&'a str>; 2] {
        sides.map(|rows| rows.into_iter().map(|(_, line)| line).collect())
    }

    #[test]
    fn sorted_lines_are_compared_as_sets() {
        assert_eq!(lines(compared(["a\nb\nd\nz\n", "b\nc\nd\n"])), [vec!["a", "z"], vec!["c"]]);
        assert_eq!(lines(compared(["", "a\n"])), [vec![], vec!["a"]]);
    }

    #[test]
    fn unknown_covers_literals_and_what_has_escaped() {
        let [mut run, mut analysis] =
            compared(["x\t7\nx\tpair@1:1\nx\tpair@2:2\ny\t7\n", "x\tunknown\n"]);
        forgive(&mut run, &mut analysis, "pair@1:1\n");
        assert_eq!(lines([run, analysis]), [vec!["x\tpair@2:2", "y\t7"], vec!["x\tunknown"]]);

        let [mut run, mut analysis] = compared(["x\tpair@2:2\nx\tvector@3:3\n", "x\tunknown\n"]);
        forgive(&mut run, &mut analysis, "pair@builtin\n");
        assert_eq!(lines([run, analysis])[0], ["x\tvector@3:3"]);
    }

    #[test]
    fn a_type_covers_its_literals_at_one_place_and_never_the_reverse() {
        let run = "w\t\\\"s\"\nw\t\\-1/2\nx\t7\ny\tnumber\nz\tpair@1:1\n";
        let analysis = "v\tnumber\nw\tnumber\nw\tstring\nw\tsymbol\ny\t7\nz\tpair@*\n";
        let [mut run, mut analysis] = compared([run, analysis]);
        forgive(&mut run, &mut analysis, "");
        assert_eq!(
            lines([run, analysis]),
            [vec!["x\t7", "y\tnumber"], vec!["v\tnumber", "w\tsymbol", "y\t7", "z\tpair@*"]]
        );
    }
}
