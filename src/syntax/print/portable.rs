//! What printed code needs before it, so as to run in other implementations too.

use std::collections::{BTreeMap, BTreeSet};

use super::names::symbol;
use super::survey::{BIND, BIND_ALL, Survey};
use crate::ids::IdVec;
use crate::program::VarId;
use crate::standard::library_of;

/// Definitions of the names that built-in macros leave in a program, and of a few extensions.
const DEFINITIONS: &[(&str, &str)] = &[
    (BIND, "(define (%bind parameter value) (cons parameter value))"),
    (
        "%with-swap",
        "(define (%with-swap binding thunk)
  (parameterize (((car binding) (cdr binding))) (thunk)))",
    ),
    ("%outer-swap", "(define (%outer-swap binding thunk) (thunk))"),
    ("%delay", "(define (%delay thunk) (delay (thunk)))"),
    ("%delay-force", "(define (%delay-force thunk) (delay-force (thunk)))"),
    (
        "%guard",
        "(define (%guard body clauses)
  (define (handle leave condition)
    (raise-continuable (call/cc (lambda (back) (leave (lambda () (clauses condition back)))))))
  (define (attempt leave)
    (let ((results (with-exception-handler (lambda (condition) (handle leave condition))
                                           (lambda () (call-with-values body list)))))
      (lambda () (apply values results))))
  ((call/cc attempt)))",
    ),
    (
        "with-mark",
        "(cond-expand
 (sscfa)
 (else (define-syntax with-mark (syntax-rules () ((_ name body ...) (let () body ...))))))",
    ),
    ("add1", "(cond-expand (sscfa) (else (define (add1 n) (+ n 1))))"),
    ("sub1", "(cond-expand (sscfa) (else (define (sub1 n) (- n 1))))"),
    ("void", "(cond-expand (sscfa) (else (define (void . ignored) (if #f #f))))"),
];

/// The SRFIs that have the prelude's other extensions.
const EXTENSIONS: &[(&str, &str)] = &[
    ("(srfi 1)", "cons* filter fold fold-right iota last-pair list-index reduce"),
    (
        "(srfi 60)",
        "arithmetic-shift ash bitwise-and bitwise-ior bitwise-not bitwise-xor logand logior lognot logxor",
    ),
    ("(srfi 111)", "box box? set-box! unbox"),
];

/// The imports and definitions for the code that was surveyed, whose variables are spelled `vars`.
pub fn header(survey: &Survey, vars: &IdVec<VarId, String>) -> String {
    let (used, program) = (&survey.builtins, survey.program);
    if used.is_empty() && survey.imported.is_empty() {
        return String::new();
    }
    let text = |name| symbol(program.names.resolve(name));
    // For each library, its names and their spellings here.
    let mut taken: BTreeMap<&str, Vec<(String, String)>> = BTreeMap::new();
    for &(var, export) in &survey.imported {
        taken.entry(&export.library).or_default().push((text(&export.outer), vars[var].clone()));
    }
    let (mut standard, mut needs_internals) = (BTreeSet::new(), false);
    for &name in used {
        let mut exports = program.builtin_exports.iter();
        let mut extensions = EXTENSIONS.iter();
        if let Some(library) = library_of(name.trim_start_matches('%'))
            .filter(|it| *it == "lazy" || !name.starts_with('%'))
        {
            standard.insert(library);
        } else if let Some(export) =
            exports.find(|it| it.span.is_none() && program.names.resolve(&it.inner) == name)
        {
            taken.entry(&export.library).or_default().push((text(&export.outer), symbol(name)));
        } else if let Some((library, _)) =
            extensions.find(|it| it.1.split(' ').any(|it| it == name))
        {
            taken.entry(library).or_default().push((name.into(), name.into()));
        } else {
            let is_defined = name == BIND_ALL || DEFINITIONS.iter().any(|it| it.0 == name);
            needs_internals |= name.starts_with('%') && !is_defined;
        }
    }
    let mut sets = vec!["(scheme base)".to_owned()];
    sets.extend(standard.iter().filter(|&&it| it != "base").map(|it| format!("(scheme {it})")));
    sets.extend(taken.iter().map(|(library, names)| import_set(library, names)));
    sets.extend(needs_internals.then(|| "(sscfa internal)".to_owned()));
    let mut header = format!("(import {})\n\n", sets.join(" "));
    for (_, definition) in DEFINITIONS.iter().filter(|(name, _)| used.contains(name)) {
        header += &format!("{definition}\n\n");
    }
    if used.contains(BIND_ALL) {
        header += &bind_all(survey.parameters);
    }
    header
}

fn import_set(library: &str, names: &[(String, String)]) -> String {
    let only: String = names.iter().map(|(name, _)| format!(" {name}")).collect();
    let renamed = names.iter().filter(|(name, here)| name != here);
    match renamed.map(|(name, here)| format!(" ({name} {here})")).collect::<String>() {
        renamed if renamed.is_empty() => format!("(only {library}{only})"),
        renamed => format!("(rename (only {library}{only}){renamed})"),
    }
}

/// Binds up to `most` parameters in one `parameterize`, so that no converter sees a new value.
fn bind_all(most: usize) -> String {
    let mut text =
        format!("(define ({BIND_ALL} all thunk)\n  (define (p i) (car (list-ref all i)))\n");
    text += "  (define (v i) (cdr (list-ref all i)))\n  (case (length all)";
    for count in (2..=most).chain([0]) {
        let bindings: Vec<_> =
            (0..count).map(|index| format!("((p {index}) (v {index}))")).collect();
        text += &format!("\n    (({count}) (parameterize ({}) (thunk)))", bindings.join(" "));
    }
    text + "))\n\n"
}
