//! A program that is loaded from an earlier text's expansion, against one that is loaded whole.

use std::collections::BTreeSet;
use std::fs::File;
use std::time::{Duration, SystemTime};

use concrete::{Limits, Sandbox};
use sscfa::Loader;
use syntax::reload::Reloader;

use super::sessions::both;
use super::*;

/// The program, and the one that a fresh load gives.
fn reload(kept: &mut Reloader, text: &str) -> [Program; 2] {
    let loader = Loader::default().keep_going(true).buffer("p.scm", text.into());
    [loader.reload("p.scm".as_ref(), kept), loader.load("p.scm")].map(Result::unwrap)
}

/// All that has a place in the user's text, and what a run does.
fn account(program: &Program) -> BTreeSet<String> {
    let name = |it| program.names.resolve(it);
    let mut all = Vec::new();
    let calls = program.exps.iter().filter(|it| it.1.written.is_some());
    all.extend(calls.map(|(_, it)| (it.span, "call".to_owned())));
    let vars = program.vars.iter().filter(|it| it.1.origin == syntax::program::Origin::User);
    all.extend(vars.map(|(_, it)| (it.span, format!("variable {}", name(&it.name)))));
    all.extend(program.lambdas.iter().map(|(_, it)| (it.span, format!("{:?}", it.kind))));
    all.extend(program.references.iter().map(|it| (it.0, format!("use of {:?}", it.1))));
    all.extend(program.notes.iter().map(|it| (it.span, it.message.clone())));
    all.extend(program.remarks.iter().map(|it| (it.span, it.message.clone())));
    all.extend(program.unbound.iter().map(|it| (it.span, format!("{:?}", it.sureness))));
    all.extend(program.unseen.iter().map(|it| (it.span, format!("{:?}", it.affects))));
    all.extend(program.written.libraries.iter().cloned());
    all.retain(|it| !program.sources.is_builtin(it.0));
    let limits = Limits { steps: Some(3_000), memory: 1 << 22, ..Limits::default() };
    let outcome = match concrete::run(program, &mut Sandbox::default(), limits) {
        concrete::Outcome::Error(error) => error.to_string(),
        other => format!("{other:?}"),
    };
    let place = |(span, what)| format!("{} {span:?} {what}", program.sources.position(span));
    all.into_iter().map(place).chain([outcome]).collect()
}

#[track_caller]
fn assert_alike([reloaded, fresh]: &[Program; 2], text: &str) {
    let [a, b] = [reloaded, fresh].map(account);
    assert!(a == b, "more: {:?}\nless: {:?}\n{text}", &a - &b, &b - &a);
    let unused = |it: &Program| {
        let definitions = it.written.unused.iter().map(|it| it.span);
        BTreeSet::from_iter(definitions.chain(it.unused_imports.iter().map(|it| it.0)))
    };
    assert!(unused(reloaded).is_subset(&unused(fresh)), "something is wrongly unused in\n{text}");
}

#[test]
fn edits_of_the_corpus_give_the_program_of_a_fresh_load() {
    let (mut edits, mut local) = (0, 0);
    for (number, (path, program)) in (0..).zip(support::corpus()).step_by(3) {
        if program.sources.paths().len() > 1 {
            continue;
        }
        let (mut kept, mut text) = (Reloader::default(), std::fs::read_to_string(path).unwrap());
        for _ in 0..2 {
            let programs = reload(&mut kept, &text);
            assert!(!programs[0].is_provisional);
            assert_alike(&programs, &text);
        }
        for step in 0..7 {
            let Some(next) = edit::apply(&text, step, number * 7 + step as u64) else { continue };
            text = next;
            let programs = reload(&mut kept, &text);
            assert_alike(&programs, &text);
            (edits, local) = (edits + 1, local + usize::from(programs[0].is_provisional));
        }
    }
    assert!(local > 30 && local * 4 > edits * 3, "only {local} of {edits} edits were local");
}

/// Edits inside one procedure whose effects are not.
const LOCAL: &[&str] = &[
    // The order of the top level, and what is linked.
    "(define (f) «1|(g)») (define (g) (h)) (define (h) 2) (f)",
    "(define (f) «1|(vector-map car '#((1)))») (f)",
    "(define (f) «1|n») (define y (f)) (define n 2) y",
    "(define n 1) (define (f) «0|(set! n 2)») (f) n",
    "(define (f) «1|(length '(1))») (define y (f)) (define (length x) 7) y",
    "(define k #f) (define (f) «0|(call/cc (lambda (c) (set! k c) 0))») (define n (f))
     (define (get) n) (define first (if (= n 0) get first)) (if (= n 0) (k 1) (first))",
    "(define (f) «(car '(1))|(guard (e (#t 2)) (car 1))») (f)",
    // Names, and what is unused.
    "(define (f) «1|(native 1)») (define (g) (native 2)) 0",
    "(define (f) (list (lenght '()) «1|2»)) (define (g) (lenght '())) 0",
    "(import (scheme base) (scheme char)) (define (f) «1|(char-upcase #\\a)») (f)",
    "(import (scheme base)) (define (f) (display «1|2»)) 0",
    "(define (idle) 1) (define (f) «1|(idle)») (f)",
    "(define (f) «1|(if)») (define (g) (let)) 0",
    "(define (f) «1|(eval 'x (interaction-environment))») (define (g) x) 0",
    // Places after the edit, in templates and libraries too.
    "(define (f) «1|(list\n 1\n 2)») (define-syntax m (syntax-rules () ((_) (car 5)))) (define (g) (m)) (g)",
    "(define-library (l) (export f) (import (scheme base)) (begin (define (f) «1|(cons 1 'é)»)))
     (import (scheme base) (l)) (car (f))",
    "(define f (lambda («|x») 1)) (f)",
];

/// Those for which the rest of the program must be expanded again.
const WIDE: &[&str] = &[
    "(define («f|g») 1) (f)",
    "(define (f) «1|1) (define (g) 2») (f)",
    "(define (f) «1|(1») (define (g) 2) (f)",
    "(define (f) «1|(set! car cdr)») (f) (car '(1 2))",
    "(define (f) «1|#!fold-case 1») 'Ab",
    "#!fold-case (define (f) «1|(CAR '(1))») (f)",
    "(define-syntax m (syntax-rules () ((_ d) (begin d 'd)))) (m (define (f) «1|2»))",
    "(define (help) «1|2») (define-macro (m) (help)) (m)",
    "(define-syntax m (let ((n 0)) (lambda (x) (set! n (+ n 1)) n))) (define (f) «(m)|0») (define (g) (m)) (g)",
    "(define n «1|2») n",
];

#[test]
fn an_edit_is_expanded_alone_only_where_nothing_else_depends_on_it() {
    for (sources, is_local) in [(LOCAL, true), (WIDE, false)] {
        for [before, after] in sources.iter().map(|it| both(it)) {
            for (first, second) in [(&before, &after), (&after, &before)] {
                let mut kept = Reloader::default();
                reload(&mut kept, first);
                let programs = reload(&mut kept, second);
                assert!(first == &after || programs[0].is_provisional == is_local, "{second}");
                assert_alike(&programs, second);
                assert_alike(&reload(&mut kept, first), first);
            }
        }
    }
}

#[test]
fn a_version_that_is_refused_leaves_the_program_closed() {
    let mut kept = Reloader::default();
    let [good, bad] = both("(define (f) «1|(if)») (f)");
    let is_open = [&good, &bad, &good].map(|text| {
        let loader = Loader::default().buffer("p.scm", text[..].into());
        loader.reload("p.scm".as_ref(), &mut kept).ok().map(|it| it.on_unknown.is_some())
    });
    assert_eq!(is_open, [Some(false), None, Some(false)]);
}

#[test]
fn a_file_that_has_not_changed_is_not_read() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str, age: u64| {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        let file = File::options().write(true).open(&path).unwrap();
        file.set_modified(
            SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 30) - Duration::from_secs(age),
        )
        .unwrap();
    };
    let library = |value| {
        format!(
            "(define-library (l) (export g) (import (scheme base)) (begin (define (g) {value})))"
        )
    };
    let main = |value| format!("(import (scheme base) (l)) (define (f) (list (g) {value})) (f)");
    let mut kept = Reloader::default();
    let mut value = || {
        let program = Loader::default().reload(&folder.path().join("p.scm"), &mut kept).unwrap();
        format!("{:?}", concrete::run(&program, &mut Sandbox::default(), Limits::default()))
    };
    write("l.scm", &library(1), 9);
    write("p.scm", &main(1), 9);
    assert_eq!(value(), "Value(\"(1 1)\")");
    // Only by reading it could this be seen.
    write("l.scm", &library(2), 9);
    write("p.scm", &main(2), 8);
    assert_eq!(value(), "Value(\"(1 2)\")");
    write("l.scm", &library(3), 7);
    assert_eq!(value(), "Value(\"(3 2)\")");
    // A better file for the library has come.
    write("l.sld", &library(4), 6);
    assert_eq!(value(), "Value(\"(4 2)\")");
}

#[test]
fn the_public_session_settles_on_the_text_that_it_was_given() {
    let options = Options { analysis: Analysis::Global, ..Options::default() };
    let mut session = sscfa::Session::new(&options, &[]).unwrap();
    for text in both("(define (f) «(native)|2») (f)") {
        let program = session.load(&Loader::default().buffer("p.scm", text.into()), "p.scm");
        session.update(program.unwrap()).unwrap();
    }
    let settled = session.settle().unwrap().unwrap();
    assert_eq!((settled.result.join(" "), settled.notes.len()), ("2".into(), 0));
}
