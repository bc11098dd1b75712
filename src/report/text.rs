//! One answer, for a person at a terminal.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::Arc;

use super::dearest_procedures;
use super::layout::Align::{Left, Right};
use super::layout::{Page, count, duration, grouped, table, visible, widest};
use super::stack::{self, ProcedureNames};
use analysis::{Answer, Options, Procedure, Refinements, Reuse, Variable};
use syntax::source::Position;

/// A name or position past this width does not widen its whole column.
const WIDEST_COLUMN: usize = 28;

/// Writes the answer that `options` gave for the program called `file`.
pub fn write(
    out: &mut dyn Write,
    page: Page,
    file: &str,
    options: &Options,
    answer: &Answer,
) -> io::Result<()> {
    heading(out, page, file, options, answer)?;
    // A run that stopped early cannot say that anything never happens.
    let empty = |claim| if answer.incomplete.is_some() { "(none found so far)" } else { claim };

    writeln!(out)?;
    values(out, page, "result  ", &answer.result, empty("(never returns)"))?;

    if !answer.variables.is_empty() {
        writeln!(out, "\nvariables")?;
    }
    let at = widest(answer.variables.iter().map(|v| v.at.to_string())).min(WIDEST_COLUMN);
    let name = widest(answer.variables.iter().map(|v| &v.name)).min(WIDEST_COLUMN);
    for v in &answer.variables {
        let head = format!("  {}  {}  ", Left.pad(&v.at.to_string(), at), Left.pad(&v.name, name));
        values(out, page, &head, &with_groups(v, answer), empty("(never bound)"))?;
    }
    if !answer.escaped.is_empty() {
        writeln!(out, "\nescaped, so that `unknown` can be any of them")?;
        page.list(out, "  ", &answer.escaped)?;
    }
    merged(out, page, answer)?;

    if !answer.calls.is_empty() {
        writeln!(out, "\ncalls")?;
    }
    let names = ProcedureNames::of(answer);
    let at = widest(answer.calls.iter().map(|call| call.at.to_string())).min(WIDEST_COLUMN);
    for call in &answer.calls {
        let callees = names.add_to(&call.callees);
        let none = empty(if call.reached { "(no callee)" } else { "(never reached)" });
        values(out, page, &format!("  {}  ", Left.pad(&call.at.to_string(), at)), &callees, none)?;
    }
    stack::write_entries(out, page, answer)?;

    super::clients::sections(out, page, answer)?;
    if options.profile { profile(out, answer) } else { Ok(()) }
}

/// What to know before reading a result: whether it is complete, what gave it, and any warnings.
pub fn heading(
    out: &mut dyn Write,
    page: Page,
    file: &str,
    options: &Options,
    answer: &Answer,
) -> io::Result<()> {
    if let Some(caveat) = caveat(answer) {
        writeln!(out, "{caveat}")?;
    }
    write!(out, "{}: {}", visible(file), settings(options, answer))?;
    let stats = answer.stats;
    let (nodes, edges) = (count(stats.configurations, "configuration"), count(stats.edges, "edge"));
    writeln!(out, "\n{nodes}, {edges}, {}", duration(stats.seconds))?;

    let widened: Vec<_> = answer.procedures.iter().filter(|p| p.widened).map(label).collect();
    if !widened.is_empty() {
        page.list(out, "widened: ", &widened)?;
    }
    let lowered: Vec<_> = answer.procedures.iter().filter(|p| p.lowered).map(label).collect();
    if !lowered.is_empty() {
        page.list(out, "k lowered: ", &lowered)?;
    }
    if !answer.notes.is_empty() {
        writeln!(out)?;
    }
    warnings(out, file, answer)
}

/// What to say first about an incomplete answer.
pub fn caveat(answer: &Answer) -> Option<String> {
    let reason = answer.incomplete.as_ref()?;
    Some(format!("incomplete: {reason}; what follows is not sound"))
}

/// What gave an answer: `ssgcfa (chosen by auto), k = 0`.
pub fn settings(options: &Options, answer: &Answer) -> String {
    let mut text = answer.analysis.to_string();
    if options.analysis != answer.analysis {
        text += &format!(" (chosen by {})", options.analysis);
    }
    text += &format!(", k = {}", options.k);
    let lowered = answer.procedures.iter().filter(|p| p.lowered).count();
    if lowered > 0 {
        text += &format!(" (lowered to 0 in {})", count(lowered, "procedure"));
    }
    if options.refinements() != Refinements::NONE {
        text += &format!(", refine {}", options.refinements());
    }
    if !options.summaries.is_empty() {
        text += &format!(", with {}", options.summaries.join(" and "));
    }
    text
}

/// Writes a line for each note.
pub fn warnings(out: &mut dyn Write, file: &str, answer: &Answer) -> io::Result<()> {
    for note in &answer.notes {
        write!(out, "{}: warning: {}", visible(&place(file, &note.at)), visible(&note.message))?;
        match note.others.len() {
            0 => writeln!(out)?,
            others => writeln!(out, " (and in {})", count(others, "other place"))?,
        }
    }
    Ok(())
}

/// `FILE:LINE:COL` as an editor opens it, for a position in the program whose main file is `file`.
pub fn place(file: &str, at: &Position) -> String {
    let main = std::path::Path::new(file);
    let path = at
        .file
        .as_ref()
        .map_or_else(|| main.to_owned(), |other| main.with_file_name("").join(&**other));
    format!("{}:{}:{}", path.display(), at.line, at.column)
}

/// A variable's values, with the numbers of the groups that a merged one stands for: `pair@* #1 #3`.
fn with_groups<'a>(variable: &'a Variable, answer: &Answer) -> Vec<Cow<'a, str>> {
    let numbered = |value: &'a Arc<str>| {
        let groups = variable.merged.iter().filter(|&&group| answer.merged[group].value == *value);
        groups.fold(Cow::from(&**value), |text, group| format!("{text} #{}", group + 1).into())
    };
    variable.values.iter().map(numbered).collect()
}

fn merged(out: &mut dyn Write, page: Page, answer: &Answer) -> io::Result<()> {
    if !answer.merged.is_empty() {
        writeln!(out, "\nmerged")?;
    }
    let heads = (1..)
        .zip(&answer.merged)
        .map(|(n, it)| format!("{} #{n}  {}", it.value, count(it.sites.len(), "site")));
    let heads: Vec<_> = heads.collect();
    let width = widest(&heads);
    (heads.iter().zip(&answer.merged)).try_for_each(|(head, it)| {
        page.list(out, &format!("  {}  ", Left.pad(head, width)), &it.sites)
    })
}

fn values(
    out: &mut dyn Write,
    page: Page,
    head: &str,
    values: &[impl AsRef<str>],
    none: &str,
) -> io::Result<()> {
    if values.is_empty() { writeln!(out, "{head}{none}") } else { page.list(out, head, values) }
}

fn label(procedure: &Procedure) -> String {
    format!("{}@{}", procedure.name.as_deref().unwrap_or("lambda"), procedure.at)
}

/// How a session came by an answer.
pub fn reuse(reuse: Reuse) -> String {
    let (kept, derived) = (grouped(reuse.kept), grouped(reuse.derived));
    let how = reuse.afresh.map_or("incremental".into(), |why| format!("fresh, since {why}"));
    format!("{how}: {kept} tuples kept, {derived} derived")
}

fn profile(out: &mut dyn Write, answer: &Answer) -> io::Result<()> {
    writeln!(out, "\nprofile")?;
    if let Some(it) = answer.reuse {
        writeln!(out, "  {}\n", reuse(it))?;
    }
    let mut rows = vec![["time", "tuples", "rule"].map(String::from).to_vec()];
    for cost in &answer.profile {
        rows.push(vec![duration(cost.seconds), grouped(cost.tuples), cost.rule.clone()]);
    }
    table(out, "  ", &[Right, Right, Left], &rows)?;

    writeln!(out)?;
    let mut rows = vec![["configurations", "procedure"].map(String::from).to_vec()];
    for procedure in dearest_procedures(answer) {
        let widened = if procedure.widened { " (widened)" } else { "" };
        rows.push(vec![grouped(procedure.configurations as u64), label(procedure) + widened]);
    }
    table(out, "  ", &[Right, Left], &rows)
}
