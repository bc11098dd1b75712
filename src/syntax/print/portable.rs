//! What printed code needs before it, so as to run in other implementations too.

use std::collections::BTreeSet;

/// Stands for `(parameter '%bind value)`, which only our own parameters understand.
pub const BIND: &str = "%bind";

/// Definitions of the names that built-in macros leave in a program, and of a few extensions.
const DEFINITIONS: &[(&str, &str)] = &[
    (BIND, "(define (%bind parameter value) (cons parameter value))"),
    (
        "%with-swap",
        "(define (%with-swap binding thunk)
  (parameterize (((car binding) (cdr binding))) (thunk)))",
    ),
    (
        "%with-swaps",
        "(define (%with-swaps bindings thunk)
  (if (null? bindings)
      (thunk)
      (parameterize (((caar bindings) (cdar bindings))) (%with-swaps (cdr bindings) thunk))))",
    ),
    ("%delay", "(define (%delay thunk) (delay (thunk)))"),
    ("%delay-force", "(define (%delay-force thunk) (delay-force (thunk)))"),
    (
        "%guard",
        "(define (%guard body clauses)
  (define (handle leave condition)
    (call/cc (lambda (back) (leave (lambda () (clauses condition (lambda () (back #f)))))))
    (raise-continuable condition))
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

/// The standard libraries beyond `(scheme base)`, with their names. `cxr` is told by its shape.
const LIBRARIES: &[(&str, &str)] = &[
    ("case-lambda", "case-lambda"),
    (
        "char",
        "char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase \
         char-foldcase char-lower-case? char-numeric? char-upcase char-upper-case? \
         char-whitespace? digit-value string-ci<=? string-ci<? string-ci=? string-ci>=? \
         string-ci>? string-downcase string-foldcase string-upcase",
    ),
    ("complex", "angle imag-part magnitude make-polar make-rectangular real-part"),
    ("eval", "environment eval"),
    (
        "file",
        "call-with-input-file call-with-output-file delete-file file-exists? \
         open-binary-input-file open-binary-output-file open-input-file open-output-file \
         with-input-from-file with-output-to-file",
    ),
    ("inexact", "acos asin atan cos exp finite? infinite? log nan? sin sqrt tan"),
    ("lazy", "%delay %delay-force force make-promise promise?"),
    (
        "process-context",
        "command-line emergency-exit exit get-environment-variable get-environment-variables",
    ),
    ("read", "read"),
    ("repl", "interaction-environment"),
    ("time", "current-jiffy current-second jiffies-per-second"),
    ("write", "display write write-shared write-simple"),
];

/// The imports and definitions for code that uses these built-in names.
pub fn header(used: &BTreeSet<&str>) -> String {
    if used.is_empty() {
        return String::new();
    }
    let mut header = String::from("(import (scheme base)");
    for (library, names) in LIBRARIES {
        if names.split(' ').any(|name| used.contains(name)) {
            header += &format!(" (scheme {library})");
        }
    }
    let is_cxr = |name: &&str| {
        let path = name.strip_prefix('c').and_then(|name| name.strip_suffix('r'));
        path.is_some_and(|path| path.len() > 2 && path.trim_matches(['a', 'd']).is_empty())
    };
    if used.iter().any(is_cxr) {
        header += " (scheme cxr)";
    }
    let is_portable = |name: &str| DEFINITIONS.iter().any(|&(defined, _)| defined == name);
    if used.iter().any(|name| name.starts_with('%') && !is_portable(name)) {
        header += " (sscfa internal)";
    }
    header += ")\n\n";
    for (_, definition) in DEFINITIONS.iter().filter(|(name, _)| used.contains(name)) {
        header += &format!("{definition}\n\n");
    }
    header
}
