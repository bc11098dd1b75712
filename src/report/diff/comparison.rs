//! The comparison of two dumps and of two batches, as JSON has it.

use std::collections::{BTreeMap, BTreeSet};

use analysis::Analysis;
use serde::Serialize;

use super::rows::{self, Row};
use super::versions::{Edit, Side, Versions};
use crate::dump::{Dump, Error, Listing, Reading, Recorded};
use crate::{FORMAT, Status, cell};

/// The source relations whose changes are always spelled out, in the order that they are shown.
pub const SPELLED_OUT: [&str; 6] = ["answers", "result", "flows", "calls", "reached", "stacks"];

/// The comparison of two dumps.
#[derive(Debug, Serialize)]
pub struct Diff {
    /// Incomplete if either dump is.
    status: Status,
    pub different: bool,
    pub(super) a: Described,
    pub(super) b: Described,
    /// A graph is named by its analysis and its positions, so it is left out if either differs.
    pub(super) source_only: bool,
    pub(super) relations: Vec<Change>,
    pub(super) edits: Vec<Edit>,
    /// Where A has the positions of lost tuples in B, and the reverse. Only those that differ.
    moved: BTreeSet<Move>,
    #[serde(skip)]
    pub(super) versions: Option<Versions>,
}

#[derive(Debug, Serialize)]
pub struct Described {
    pub path: String,
    pub analysis: String,
    pub status: Status,
    pub options: Recorded,
    #[serde(flatten)]
    pub reading: Reading,
}

/// How one relation changed from A to B.
#[derive(Debug, Serialize)]
pub struct Change {
    pub name: String,
    pub columns: Vec<String>,
    pub source: bool,
    /// Rows in each dump, if it has the relation.
    pub a: Option<usize>,
    pub b: Option<usize>,
    pub gained: usize,
    pub lost: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tuples: Option<Tuples>,
}

/// Each as its own dump has it.
#[derive(Debug, Serialize)]
pub struct Tuples {
    pub gained: Vec<Vec<String>>,
    pub lost: Vec<Vec<String>>,
}

/// The positions of one form. A version that lacks the form has none.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
struct Move {
    a: Option<String>,
    b: Option<String>,
}

impl Diff {
    /// Keeps the changed tuples of the relations that `listed` accepts.
    pub fn of(a: &Dump, b: &Dump, listed: impl Fn(&str) -> bool) -> Result<Self, Error> {
        let versions = Versions::of(&a.manifest, &b.manifest);
        let source_only = a.manifest.analysis != b.manifest.analysis
            || versions.as_ref().is_some_and(Versions::has_moves);
        let all = a.manifest.relations.iter().chain(&b.manifest.relations);
        let all: BTreeMap<_, _> = all.map(|it| ((!it.source, &it.name), it)).collect();
        let (mut relations, mut escaped) = (Vec::new(), String::new());
        for dump in [a, b] {
            escaped.extend(dump.manifest.relation("escaped").map(|it| dump.facts(it)).transpose()?);
        }
        for listing in all.into_values() {
            let [in_a, in_b] = [a, b].map(|dump| dump.manifest.relation(&listing.name));
            // Every file is read, so that damage is noticed wherever it is.
            let old = in_a.map(|listing| a.facts(listing)).transpose()?.unwrap_or_default();
            let new = in_b.map(|listing| b.facts(listing)).transpose()?.unwrap_or_default();
            let kept = |dump: &Dump| dump.manifest.options.keeps(&listing.name, listing.source);
            let expected = a.manifest.analysis == b.manifest.analysis && kept(a) && kept(b);
            if source_only && !listing.source || !(expected || in_a.and(in_b).is_some()) {
                continue;
            }
            let versions = versions.as_ref().filter(|_| listing.source);
            let [lost, gained] = compare([a, b], [&old, &new], listing, versions, &escaped);
            relations.push(Change {
                name: listing.name.clone(),
                columns: listing.columns.clone(),
                source: listing.source,
                a: in_a.map(|listing| listing.rows),
                b: in_b.map(|listing| listing.rows),
                gained: gained.len(),
                lost: lost.len(),
                tuples: listed(&listing.name)
                    .then(|| Tuples { gained: cells(gained), lost: cells(lost) }),
            });
        }
        if relations.is_empty() {
            return Err(Error::Incomparable(a.dir.clone(), b.dir.clone()));
        }
        let [a, b] = [a, b].map(|dump| Described {
            path: dump.dir.display().to_string(),
            analysis: dump.manifest.analysis.clone(),
            status: dump.manifest.status,
            options: dump.manifest.options.clone(),
            reading: dump.manifest.reading.clone(),
        });
        Ok(Self {
            status: worst([a.status, b.status]),
            different: relations.iter().any(Change::is_different),
            a,
            b,
            source_only,
            edits: versions.as_ref().map(Versions::edits).unwrap_or_default(),
            moved: versions.as_ref().map(|it| moves(it, &relations)).unwrap_or_default(),
            relations,
            versions,
        })
    }

    /// With `all_tuples`, keeps the changed tuples of every relation.
    pub fn new(a: &Dump, b: &Dump, all_tuples: bool) -> Result<Self, Error> {
        Self::of(a, b, |name| all_tuples || SPELLED_OUT.contains(&name))
    }

    /// Over all relations: the rows of B, those of them that were gained, and those that were lost.
    pub fn totals(&self) -> [usize; 3] {
        let sum = |figure: fn(&Change) -> usize| self.relations.iter().map(figure).sum();
        [sum(|it| it.b.unwrap_or(0)), sum(|it| it.gained), sum(|it| it.lost)]
    }
}

/// The rows that were lost, and those that were gained.
fn compare<'a>(
    dumps: [&Dump; 2],
    [old, new]: [&'a str; 2],
    listing: &Listing,
    versions: Option<&Versions>,
    escaped: &str,
) -> [Vec<Row<'a>>; 2] {
    let keyed = |facts, side| rows::keyed(facts, &listing.columns, versions, side);
    let [mut lost, mut gained] = rows::difference([keyed(old, Side::A), keyed(new, Side::B)]);
    if listing.columns.last().is_some_and(|column| column == "value" || column == "callee") {
        match dumps.map(|dump| matches!(dump.manifest.options, Recorded::Run { .. })) {
            [true, false] => rows::forgive(&mut lost, &mut gained, escaped),
            [false, true] => rows::forgive(&mut gained, &mut lost, escaped),
            _ => {}
        }
    }
    [lost, gained]
}

fn cells(mut rows: Vec<Row>) -> Vec<Vec<String>> {
    rows.sort_by_key(|&(_, line)| line);
    rows.iter().map(|(_, line)| line.split('\t').map(cell::unescape).collect()).collect()
}

fn moves(versions: &Versions, relations: &[Change]) -> BTreeSet<Move> {
    let tuples = || relations.iter().filter(|it| it.source).filter_map(|it| it.tuples.as_ref());
    let lost = tuples().flat_map(|it| it.lost.iter().flatten()).map(|cell| (Side::A, cell));
    let gained = tuples().flat_map(|it| it.gained.iter().flatten()).map(|cell| (Side::B, cell));
    let mut moves = BTreeSet::new();
    for (side, cell) in BTreeSet::from_iter(lost.chain(gained)) {
        for at in versions.positions(side, cell).into_iter().map(|range| &cell[range]) {
            let (here, there) = (Some(at.into()), versions.counterpart(side, at));
            let (a, b) = if side == Side::A { (here, there) } else { (there, here) };
            moves.extend((a != b).then_some(Move { a, b }));
        }
    }
    moves
}

impl Change {
    pub fn is_different(&self) -> bool {
        self.gained + self.lost > 0 || self.a.is_some() != self.b.is_some()
    }
}

/// The comparison of two batch folders.
#[derive(Debug, Serialize)]
pub struct BatchDiff {
    status: Status,
    pub different: bool,
    pub(super) a: String,
    pub(super) b: String,
    pub(super) unmatched: Vec<Unmatched>,
    pub(super) programs: Vec<Compared>,
}

/// A program that has a dump on one side alone.
#[derive(Debug, Serialize)]
pub struct Unmatched {
    pub program: String,
    pub analysis: Analysis,
    /// The analysis as the batch heads its column.
    pub label: String,
    pub only_in: Side,
}

/// A program that has a dump on both sides.
#[derive(Debug, Serialize)]
pub struct Compared {
    pub program: String,
    #[serde(flatten)]
    pub diff: Diff,
}

impl BatchDiff {
    pub fn new(a: String, b: String, programs: Vec<Compared>, unmatched: Vec<Unmatched>) -> Self {
        let status = worst(programs.iter().map(|compared| compared.diff.status));
        let different = !unmatched.is_empty() || programs.iter().any(|p| p.diff.different);
        Self { status, different, a, b, unmatched, programs }
    }
}

/// A comparison as a JSON document.
#[derive(Serialize)]
pub struct Document<T> {
    format: u32,
    #[serde(flatten)]
    comparison: T,
}

impl<T> Document<T> {
    pub fn new(comparison: T) -> Self {
        Self { format: FORMAT, comparison }
    }
}

fn worst(statuses: impl IntoIterator<Item = Status>) -> Status {
    statuses.into_iter().find(|&status| status == Status::Incomplete).unwrap_or(Status::Complete)
}
