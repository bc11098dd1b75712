//! `sscfa summaries` and `sscfa queries`.

use super::exit::{Exit, Failure};
use super::output;
use crate::built;
use analysis::choose_summaries;
use report::layout::{Align, table};

// Choosing none still finds any mistake in the rules.

pub fn summaries() -> Result<Exit, Failure> {
    choose_summaries(built::catalog(), &[])?;
    list(built::catalog().summaries.iter().copied())
}

pub fn queries() -> Result<Exit, Failure> {
    list(built::queries().choose(&[])?.known.iter().map(|it| (it.name, it.description)))
}

fn list(all: impl Iterator<Item = (&'static str, &'static str)>) -> Result<Exit, Failure> {
    let rows: Vec<_> = all.map(|(name, about)| vec![name.into(), about.trim().into()]).collect();
    output::print(|out| table(out, "", &[Align::Left; 2], &rows))?;
    Ok(Exit::Done)
}
