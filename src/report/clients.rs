//! What the clients found, for a person at a terminal.

use std::io::{self, Write};

use super::layout::Align::Left;
use super::layout::{Page, table, visible};
use analysis::{Allocation, Answer, Effects, FlowStep};

/// A section for each client that ran, and one for the queries.
pub fn sections(out: &mut dyn Write, page: Page, answer: &Answer) -> io::Result<()> {
    if let Some(findings) = &answer.findings {
        let rows = findings
            .iter()
            .map(|f| vec![f.at.to_string(), f.severity.name().into(), f.message.clone()]);
        section(out, "findings", rows.collect())?;
    }
    if let Some(allocations) = &answer.allocations {
        section(out, "escape", allocations.iter().map(allocation).collect())?;
    }
    if let Some(effects) = &answer.effects {
        writeln!(out, "\ndependence{}", if effects.is_empty() { "\n  (none)" } else { "" })?;
        effects.iter().try_for_each(|effects| procedure(out, page, effects))?;
    }
    if let Some(steps) = &answer.steps {
        let row =
            |s: &FlowStep| vec![s.at.to_string(), s.kind.into(), format!("{} -> {}", s.from, s.to)];
        section(out, "flow steps", steps.iter().map(row).collect())?;
    }
    if let Some(answers) = &answer.answers {
        let rows =
            answers.iter().map(|it| vec![it.at.to_string(), it.query.into(), it.text.clone()]);
        section(out, "answers", rows.collect())?;
    }
    Ok(())
}

fn section(out: &mut dyn Write, title: &str, rows: Vec<Vec<String>>) -> io::Result<()> {
    writeln!(out, "\n{title}")?;
    if rows.is_empty() { writeln!(out, "  (none)") } else { table(out, "  ", &[Left; 3], &rows) }
}

fn allocation(allocation: &Allocation) -> Vec<String> {
    let verdict = match &allocation.escapes[..] {
        [] => "local".into(),
        ways => format!("escapes: {}", ways.join(", ")),
    };
    vec![allocation.value.to_string(), format!("in {}", allocation.maker), verdict]
}

fn procedure(out: &mut dyn Write, page: Page, effects: &Effects) -> io::Result<()> {
    let name = visible(effects.name.as_deref().unwrap_or("lambda"));
    let verdict = if effects.pure { "pure" } else { "impure" };
    writeln!(out, "  {name}@{}  {verdict}", visible(&effects.at.to_string()))?;
    let lists =
        [("reads ", &effects.reads), ("writes", &effects.writes), ("fresh ", &effects.fresh)];
    let mut lists = lists.into_iter().filter(|(_, locations)| !locations.is_empty());
    lists.try_for_each(|(head, locations)| page.list(out, &format!("    {head}  "), locations))
}
