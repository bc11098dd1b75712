//! Signatures to fill in, for the libraries that some programs lack.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use syntax::datum::{Datum, Form};
use syntax::prelude::NOWHERE;
use syntax::program::{Lack, Program, Uses};

const HEADER: &str = "\
;;; Each declaration is a guess from how its name is used. As it stands, a procedure is unknown code.
;;; Give it types and a result, as in (declare (directory-files string) (list-of string)).
;;; If it is a macro, write it here with define-syntax, or say (declare-syntax name).";

#[derive(Default)]
pub struct Skeleton {
    libraries: BTreeSet<String>,
    /// Each name, with the libraries that it may be from. Names that are spelled alike but are
    /// surely from different libraries stay apart.
    names: BTreeMap<String, Vec<(Vec<String>, Uses)>>,
}

impl Skeleton {
    pub fn add(&mut self, program: &Program) {
        for Lack { libraries, name, uses } in &program.lacks {
            self.libraries.extend(libraries.iter().cloned());
            let Some(name) = name else { continue };
            let known = self.names.entry(name.clone()).or_default();
            match known.iter_mut().find(|it| it.0.iter().any(|it| libraries.contains(it))) {
                Some((sources, all)) => {
                    sources.retain(|it| libraries.contains(it));
                    all.counts.extend(&uses.counts);
                    all.others += uses.others;
                    all.is_syntax |= uses.is_syntax;
                }
                None => known.push((libraries.clone(), uses.clone())),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.libraries.is_empty()
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if !self.is_empty() {
            writeln!(out, "{HEADER}")?;
        }
        for library in &self.libraries {
            writeln!(out, "\n(define-library {library}")?;
            write!(out, "  (import (sscfa signatures))\n  (export-all)\n  (begin")?;
            for (name, all) in &self.names {
                for (sources, uses) in all.iter().filter(|it| it.0[0] == *library) {
                    if sources.len() > 1 {
                        write!(
                            out,
                            "\n    ;; It may be from {} instead.",
                            sources[1..].join(" or ")
                        )?;
                    }
                    write!(out, "\n    {}", declaration(name, uses))?;
                }
            }
            writeln!(out, "))")?;
        }
        Ok(())
    }
}

fn declaration(name: &str, Uses { counts, others, is_syntax }: &Uses) -> String {
    let name = Datum { form: Form::Symbol(name.into()), span: NOWHERE };
    match counts.first().zip(counts.last()) {
        _ if *is_syntax => format!("(declare-syntax {name})"),
        None => format!("(declare {name} any)"),
        Some(_) if *others > 0 => format!("(declare {name})"),
        Some((&least, &most)) => {
            let operands = " any".repeat(least) + &" (optional any)".repeat(most - least);
            format!("(declare ({name}{operands}))")
        }
    }
}
