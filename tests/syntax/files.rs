//! Libraries, and programs in several files.

use std::fs;

use tempfile::TempDir;

use super::{Error, Loader, Program, assert_values, outcome, refusal};
use syntax::program::NoteKind;

/// Loads `main.scm` from a folder of these files, with `lib` on the search path.
fn load_among(files: &[(&str, &str)]) -> Result<Program, Error> {
    let folder = folder_of(files);
    Loader::default().library_path(folder.path().join("lib")).load(folder.path().join("main.scm"))
}

fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

const COUNTER: &str = "(define-library (counter) (export next! (rename twice! both!) filter)
    (import (scheme base))
    (begin (define n 0) (define (next!) (set! n (+ n 1)) n) (define filter 'mine)
           (define-syntax twice! (syntax-rules () ((_) (begin (set! n (+ n 1)) (next!)))))))";

#[test]
fn import_sets() {
    let with = |program: &str| format!("{COUNTER} {program}");
    assert_values(&[
        (
            &with("(import (counter) (scheme base)) (define n 9) (list (both!) n filter)"),
            "(2 9 mine)",
        ),
        (&with("(import (prefix (only (counter) next!) c:)) (c:next!)"), "1"),
        (&with("(import (except (counter) filter)) (filter odd? '(1 2))"), "(1)"),
        (
            &with(
                "(import (rename (counter) (next! filter) (filter next!))) (list (filter) next!)",
            ),
            "(1 mine)",
        ),
        (
            &with(
                "(import (counter)) (define a (next!)) (define (next!) 0) (list a (next!) (both!))",
            ),
            "(1 0 3)",
        ),
        (
            &with(
                "(define-library (b) (export a) (import (counter)) (begin (define a (next!))))
                (import (b) (counter)) (list a (next!))",
            ),
            "(1 2)",
        ),
        (
            "(import (prefix (scheme base) s:)) (s:cond (#f 1) (s:else (s:map s:cadr '((1 2)))))",
            "(2)",
        ),
        ("(import (rename (scheme base) (car cdr) (cdr car))) (car '(1 2))", "(2)"),
        (
            "(import (rename (only (scheme base) car) (car old))) (define (car x) (old x)) (car '(1))",
            "1",
        ),
    ]);
}

#[test]
fn libraries_are_found_beside_the_program_and_then_on_the_path() {
    let program = load_among(&[
        ("main.scm", "(import (a b) (c 1)) (list b c)"),
        ("a/b.sld", "(define-library (a b) (include-library-declarations \"b.inc\"))"),
        ("a/b.inc", "(export b) (cond-expand (r7rs (include-ci \"b.body\")))"),
        ("a/b.body", "(DEFINE B 'NEAR)"),
        ("lib/a/b.sld", "(define-library (a b) (export b) (begin (define b 'far)))"),
        ("lib/c/1.sls", "(define-library (c 1) (export c) (begin (define c 'far)))"),
    ]);
    let program = program.unwrap();
    assert_eq!(outcome(&program), "(near far)");
    let read = program.sources.files.iter().filter(|(_, file)| file.path.is_some()).skip(1);
    let names: Vec<_> = read.map(|(_, file)| &*file.name).collect();
    assert_eq!(names, ["a/b.sld", "a/b.inc", "a/b.body", "lib/c/1.sls"]);
}

#[test]
fn include_and_load_are_relative_to_their_file() {
    let program = load_among(&[
        ("main.scm", "(load \"sub/a.scm\") (list a (include \"sub/b.scm\"))"),
        ("sub/a.scm", "(define a (let () (include \"b.scm\" \"b.scm\")))"),
        ("sub/b.scm", "'b"),
    ]);
    assert_eq!(outcome(&program.unwrap()), "(b b)");
}

#[test]
fn faults_in_other_files_name_them() {
    let refused =
        |other| refusal(load_among(&[("main.scm", "(include \"d/a.scm\")"), ("d/a.scm", other)]));
    assert!(refused("\n(if)").starts_with("d/a.scm:2:1 malformed `if`"));
    assert!(refused("(include \"none\")").starts_with("d/a.scm:1:10 cannot read `d/none`"));
    assert_eq!(refused("(load \"a.scm\")"), "d/a.scm:1:7 `d/a.scm` includes itself");
    assert!(refused("(f (include \"../main.scm\"))").ends_with("main.scm` includes itself"));
    assert!(refused("(include \"../d\")").ends_with("it is not a regular file"));
}

#[test]
fn libraries_in_files_cannot_form_a_cycle() {
    let refused = refusal(load_among(&[
        ("main.scm", "(import (a))"),
        ("a.sld", "(define-library (a) (import (b)))"),
        ("b.sld", "(define-library (b) (import (a)))"),
    ]));
    assert_eq!(refused, "b.sld:1:29 the library (a) imports itself");
}

#[test]
fn includes_that_multiply_are_refused() {
    let twice = |n: u32| (format!("{n}"), format!("(include \"{0}\" \"{0}\")", n + 1));
    let levels: Vec<_> = (0..40).map(twice).collect();
    let mut files = vec![("main.scm", "(include \"0\")"), ("40", "")];
    files.extend(levels.iter().map(|(name, text)| (&name[..], &text[..])));
    assert!(refusal(load_among(&files)).ends_with("exceeds the limit of 10000 files"));
}

#[test]
fn case_is_folded_and_a_guessed_encoding_is_noted() {
    let program = Loader::default().fold_case(true).load_bytes("a", b"(LIST \"caf\xe9\")").unwrap();
    assert_eq!(outcome(&program), "(\"café\")");
    let [note] = &program.notes[..] else { panic!("{:?}", program.notes) };
    assert_eq!((note.kind, note.span.start), (NoteKind::Encoding, 10));
}

/// The names of the user's other files.
fn others(program: &Program) -> Vec<&str> {
    let read = program.sources.files.iter().filter(|(_, file)| file.path.is_some());
    read.skip(1).map(|(_, file)| &*file.name).collect()
}

#[test]
fn a_librarys_own_name_gives_the_root() {
    let folder = folder_of(&[
        ("a/b.sld", "(define-library (a b) (import (a c) (d :1 e*)))"),
        ("a/c.ss", "(library (a c) (export) (import))"),
        ("d/%3a1/e%2a.sls", "(library (d :1 e*) (export) (import))"),
    ]);
    let program = Loader::default().load(folder.path().join("a/b.sld")).unwrap();
    assert_eq!(others(&program), ["c.ss", "../d/%3a1/e%2a.sls"]);
}

#[test]
fn a_projects_own_srfi_wins_if_it_is_whole() {
    for (import, expected) in [("(scheme base)", "own"), ("(far away)", "1")] {
        let own = format!(
            "(define-library (srfi 1) (export first) (import {import}) (begin (define (first a) 'own)))"
        );
        let program =
            load_among(&[("main.scm", "(import (srfi 1)) (first '(1))"), ("srfi/1.sld", &own)]);
        assert_eq!(outcome(&program.unwrap()), expected);
    }
}

#[test]
fn a_buffer_stands_for_a_file_and_every_path_is_told() {
    let folder = folder_of(&[("main.scm", "0")]);
    let [main, library] = ["main.scm", "a.sld"].map(|name| folder.path().join(name));
    let with = |body: &str| {
        let text = format!("(define-library (a) (export b) (begin {body}))");
        Loader::default()
            .buffer(&main, "(import (a)) b".into())
            .buffer(&library, text.into())
            .load(&main)
    };
    let program = with("(define b 1)").unwrap();
    assert_eq!(outcome(&program), "1");
    assert!(program.sources.paths().contains(&library));
    let error = with("(define b (if))").unwrap_err();
    assert!(error.path() == Some(&library) && error.paths().contains(&main));
}

#[test]
fn unused_imports_are_told() {
    let program = super::load(
        "(import (scheme base) (scheme char) (only (srfi 1) first second) (scheme write) (scheme read))
         (define-syntax m (syntax-rules () ((_) (read)))) (display (first '(1)))",
    );
    let unused: Vec<_> = program.unused_imports.iter().map(|it| &it.1).collect();
    assert_eq!(unused, ["(scheme char)", "second"]);
}

#[test]
fn unknown_code_calls_every_export_of_an_import_however_large() {
    let other = format!(
        "(define-library (a) (export run set-hook! pure) (begin (define hook #f)
           (define (set-hook! f) (set! hook f)) (define (run) hook) (define (pure) (list {}))))",
        "1 ".repeat(4_000)
    );
    let main = "(define-library (main) (export f) (import (a)) (begin (define (f) (run))))";
    let program = load_among(&[("main.scm", main), ("a.sld", &other)]).unwrap();
    assert!(program.notes.is_empty());
    let printed = super::anf(&program);
    let handed = printed.rsplit("%unknown-call").next().unwrap();
    assert!(handed.contains("set-hook!") && handed.contains("pure"), "{handed}");
}
