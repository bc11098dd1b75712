//! A comparison, for a person at a terminal: changes in source terms, then counts, then tuples.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::comparison::{BatchDiff, Change, Described, Diff, SPELLED_OUT};
use super::versions::Side;
use crate::Status;
use crate::dump::{Reading, Recorded};
use crate::layout::Align::{Left, Right};
use crate::layout::{Page, count, grouped, table, visible, widest};
use analysis::Refinements;
use syntax::source::Position;

impl Diff {
    pub fn write_text(&self, out: &mut dyn Write, page: Page, tuples: bool) -> io::Result<()> {
        self.flag_incomplete(out)?;
        for (side, dump) in [("A", &self.a), ("B", &self.b)] {
            writeln!(out, "{side}: {} ({})", visible(&dump.path), dump.description())?;
        }
        let runs = [&self.a, &self.b].map(Described::is_run);
        if runs[0] != runs[1] {
            let [surplus, missed] = if runs[0] { ["gained", "lost"] } else { ["lost", "gained"] };
            writeln!(out, "{surplus}: the run did not show it; {missed}: the analysis missed it")?;
        } else if self.a.analysis != self.b.analysis {
            writeln!(out, "the analyses differ, so only the source relations are compared")?;
        } else if self.source_only {
            writeln!(out, "code has moved, so only the source relations are compared")?;
        }
        writeln!(out)?;
        self.write_changes(out, page)?;
        if !self.different {
            return Ok(());
        }
        writeln!(out)?;
        counts(out, &self.relations)?;
        if tuples { self.tuples(out, "") } else { Ok(()) }
    }

    /// The edits, and what they did in source terms.
    pub fn write_changes(&self, out: &mut dyn Write, page: Page) -> io::Result<()> {
        if self.write_edits(out, "")? {
            writeln!(out)?;
        }
        match self.different {
            true => self.in_source_terms(out, page, ""),
            false if self.edits.is_empty() => writeln!(out, "no difference"),
            false => writeln!(out, "no difference in any relation"),
        }
    }

    pub fn flag_incomplete(&self, out: &mut dyn Write) -> io::Result<()> {
        for dump in [&self.a, &self.b].into_iter().filter(|d| d.status == Status::Incomplete) {
            let why = match dump.is_run() {
                true => "is of a run that a limit stopped",
                false => "is not sound, nor is its comparison",
            };
            writeln!(out, "incomplete: {} {why}", visible(&dump.path))?;
        }
        Ok(())
    }

    /// Writes the code that only one side has. Returns whether there is any.
    fn write_edits(&self, out: &mut dyn Write, indent: &str) -> io::Result<bool> {
        let edits = self.edits.iter();
        let rows: Vec<_> =
            edits.map(|it| vec![it.kind.into(), it.at.clone(), it.text.clone()]).collect();
        table(out, indent, &[Left; 3], &rows).map(|()| !rows.is_empty())
    }

    /// Writes a line for each thing in the source that changed, or else which relations did.
    fn in_source_terms(&self, out: &mut dyn Write, page: Page, indent: &str) -> io::Result<()> {
        let mut lines: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for change in &self.relations {
            let order = SPELLED_OUT.iter().position(|&name| name == change.name);
            let (Some(order), Some(tuples)) = (order, &change.tuples) else { continue };
            let sides = [
                (Side::B, ["gained", "added"], &tuples.gained),
                (Side::A, ["lost", "removed"], &tuples.lost),
            ];
            for (side, [changed, alone], rows) in sides {
                let shown = |cell: &str| {
                    self.versions.as_ref().map_or(cell.into(), |it| it.in_both(side, cell))
                };
                for row in rows {
                    let (at, what, object) = match (&*change.name, &row[..]) {
                        ("result", [value]) => ("", "result", &**value),
                        ("flows", [name, at, value]) => (&**at, &**name, &**value),
                        ("calls", [at, callee]) => (&**at, "call", &**callee),
                        ("reached", [at, kind]) => (&**at, &**kind, "reachability"),
                        ("stacks", [at, summary, mark]) => (&**at, &**summary, &**mark),
                        ("answers", [query, at, text]) => (&**at, &**query, &**text),
                        _ => continue,
                    };
                    let other = self
                        .versions
                        .as_ref()
                        .map_or(Some(at.into()), |it| it.counterpart(side, at));
                    // The edit says as much already.
                    if other.is_none() && change.name == "reached" {
                        continue;
                    }
                    let subject = if at.is_empty() {
                        what.into()
                    } else {
                        format!("{what} at {}", shown(at))
                    };
                    let place = other.as_deref().filter(|_| side == Side::A).unwrap_or(at);
                    let verb = if other.is_some() { changed } else { alone };
                    lines
                        .entry((order, Position::parse(place), subject, verb))
                        .or_default()
                        .push(shown(object));
                }
            }
        }
        if lines.is_empty() {
            let changes = self.relations.iter().filter(|change| change.is_different());
            let names: Vec<_> = changes.map(|change| &change.name).collect();
            return page.list(out, &format!("{indent}same flows and calls; changed: "), &names);
        }
        let width = widest(lines.keys().map(|(_, _, subject, _)| subject)).min(page.width / 2);
        let verbs = widest(lines.keys().map(|(.., verb)| verb)).max("gained".len());
        for ((_, _, subject, verb), objects) in &lines {
            page.list(
                out,
                &format!("{indent}{}  {verb:verbs$}  ", Left.pad(subject, width)),
                objects,
            )?;
        }
        Ok(())
    }

    fn tuples(&self, out: &mut dyn Write, indent: &str) -> io::Result<()> {
        for change in self.relations.iter().filter(|change| change.gained + change.lost > 0) {
            let Some(tuples) = &change.tuples else { continue };
            let heading = format!("{}({})", change.name, change.columns.join(", "));
            writeln!(out, "\n{indent}{}", visible(&heading))?;
            for (sign, rows) in [('-', &tuples.lost), ('+', &tuples.gained)] {
                for row in rows {
                    let cells: Vec<_> = row.iter().map(|cell| visible(cell)).collect();
                    writeln!(out, "{indent}{sign} {}", cells.join("\t"))?;
                }
            }
        }
        Ok(())
    }
}

impl BatchDiff {
    pub fn write_text(&self, out: &mut dyn Write, page: Page, tuples: bool) -> io::Result<()> {
        self.programs.iter().try_for_each(|compared| compared.diff.flag_incomplete(out))?;
        writeln!(out, "A: {}\nB: {}", visible(&self.a), visible(&self.b))?;

        let changed: Vec<_> = self.programs.iter().filter(|p| p.diff.different).collect();
        for compared in &changed {
            let diff = &compared.diff;
            let (a, b) = (diff.a.description(), diff.b.description());
            let analyses = if a == b { a } else { format!("A: {a}; B: {b}") };
            writeln!(out, "\n{} ({analyses})", visible(&compared.program))?;
            diff.write_edits(out, "  ")?;
            diff.in_source_terms(out, page, "  ")?;
            if tuples {
                diff.tuples(out, "  ")?;
            }
        }
        if !self.unmatched.is_empty() {
            writeln!(out)?;
        }
        for run in &self.unmatched {
            let side = if run.only_in == Side::A { "A" } else { "B" };
            writeln!(out, "only in {side}: {} ({})", visible(&run.program), run.label)?;
        }

        let pairs = count(self.programs.len(), "pair");
        if !self.different {
            return writeln!(out, "\nno difference in {pairs} of dumps");
        }
        if !changed.is_empty() {
            writeln!(out)?;
            counts(out, self.programs.iter().flat_map(|compared| &compared.diff.relations))?;
        }
        writeln!(out, "\na difference in {} of {pairs} of dumps", changed.len())
    }
}

impl Described {
    fn is_run(&self) -> bool {
        matches!(self.options, Recorded::Run { .. })
    }

    fn description(&self) -> String {
        let mut words = vec![visible(&self.analysis).into_owned()];
        if let Recorded::Analysis(it) = &self.options {
            words.push(format!("k = {}", it.k));
            words.extend((it.refine != Refinements::NONE).then(|| format!("refine {}", it.refine)));
            words.extend(
                it.summaries.iter().chain(&it.queries).map(|name| visible(name).into_owned()),
            );
        }
        let Reading { scheme, features, signatures } = &self.reading;
        words.extend(scheme.iter().map(|it| format!("as {}", visible(it))));
        words.extend(features.iter().map(|it| format!("feature {}", visible(it))));
        words.extend((!signatures.is_empty()).then(|| "with signatures".into()));
        words.join(", ")
    }
}

/// Writes a table of the changes, summed for each relation.
fn counts<'a>(
    out: &mut dyn Write,
    changes: impl IntoIterator<Item = &'a Change>,
) -> io::Result<()> {
    let mut totals: BTreeMap<_, [Option<usize>; 4]> = BTreeMap::new();
    for change in changes {
        let total = totals.entry((!change.source, &change.name)).or_default();
        let figures = [change.a, change.b, Some(change.gained), Some(change.lost)];
        for (sum, figure) in total.iter_mut().zip(figures) {
            *sum = figure.map(|figure| figure + sum.unwrap_or(0)).or(*sum);
        }
    }
    let mut rows = vec![["relation", "A", "B", "gained", "lost"].map(String::from).to_vec()];
    for ((_, name), figures) in totals {
        let figures = figures.map(|n| n.map_or("absent".into(), |n| grouped(n as u64)));
        rows.push([name.clone()].into_iter().chain(figures).collect());
    }
    table(out, "", &[Left, Right, Right, Right, Right], &rows)
}
