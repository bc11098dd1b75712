//! The chains of `sscfa why`, for a person at a terminal.

use std::io::{self, Write};

use analysis::{Explanation, FlowStep};

use super::layout::Align::Left;
use super::layout::{table, visible};
use super::text::place;

/// The chains, in the program whose main file is `file`.
pub fn chains(out: &mut dyn Write, file: &str, variables: &[Explanation]) -> io::Result<()> {
    for variable in variables {
        let name = variable
            .at
            .as_ref()
            .map_or(variable.name.clone(), |at| format!("{}@{at}", variable.name));
        match variable.at {
            _ if !variable.values.is_empty() => {}
            Some(_) => writeln!(out, "\n{} is never bound", visible(&name))?,
            None => writeln!(out, "\nno such value escapes")?,
        }
        for chain in &variable.values {
            writeln!(out, "\n{} can be {}", visible(&name), visible(&chain.value))?;
            let at = chain.origin.as_ref().map_or("(built in)".into(), |at| place(file, at));
            let origin = vec![at, format!("{} starts here", chain.starts_as)];
            let steps = chain.steps.iter().map(|step| vec![place(file, &step.at), sentence(step)]);
            table(out, "  ", &[Left; 2], &[origin].into_iter().chain(steps).collect::<Vec<_>>())?;
        }
    }
    Ok(())
}

fn sentence(step: &FlowStep) -> String {
    let FlowStep { from, to, .. } = step;
    let is_builtin = |name: &str| name.starts_with("builtin@");
    let is_variable = !is_builtin(to) && !to.starts_with("value@") && !to.starts_with("result");
    let bound = if is_variable { format!(", and bound to {to}") } else { String::new() };
    match step.kind {
        "argument" if is_builtin(to) => "passed to a built-in procedure".into(),
        "argument" if is_builtin(from) => format!("passed by a built-in procedure to {to}"),
        "argument" => format!("passed to {to}"),
        "return" if !is_variable => format!("returned by {}", to.trim_start_matches("result:")),
        "result" => format!("the value of this call{bound}"),
        "throw" => "passed to a continuation".into(),
        "assign" if is_builtin(to) => "assigned by a built-in procedure".into(),
        "assign" => format!("assigned to {to}"),
        "store" => format!("stored in {to}"),
        "load" if from.starts_with("origin@") => format!("taken out of the datum{bound}"),
        "load" => format!("loaded from {from}{bound}"),
        "unknown" if &**to == "unknown" => "held by unknown code".into(),
        "unknown" => format!("stored by unknown code in {to}"),
        _ => format!("bound to {to}"),
    }
}
