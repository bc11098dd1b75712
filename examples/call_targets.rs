//! Prints the calls that have one target, which a compiler could inline.
//!
//!     cargo run --example call_targets -- corpus/precision/single-target.scm

use std::error::Error;
use std::path::PathBuf;

use sscfa::{Loader, Options, analyze};

fn main() -> Result<(), Box<dyn Error>> {
    let path: PathBuf = std::env::args_os().nth(1).ok_or("usage: call_targets FILE")?.into();
    let program = Loader::default().load(&path)?;
    let answer = analyze(&program, &Options::default())?;
    if let Some(reason) = answer.incomplete {
        return Err(reason.into());
    }
    for call in &answer.calls {
        if let [callee] = &call.callees[..] {
            println!("{} always calls {callee}", call.at);
        }
    }
    Ok(())
}
