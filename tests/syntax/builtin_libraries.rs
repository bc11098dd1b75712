//! The libraries that come with sscfa, and R6RS's way of writing one.

use sscfa::Loader;
use syntax::datum::{Datum, Form};
use syntax::program::{Note, NoteKind};
use syntax::reader::read_all;
use syntax::source::FileId;

use super::{assert_values, load};

fn elements(datum: &Datum) -> &[Datum] {
    match &datum.form {
        Form::List(items, _) => items,
        _ => &[],
    }
}

/// The outer names in an `export` declaration.
fn exported(declaration: &Datum) -> Vec<String> {
    let [head, specs @ ..] = elements(declaration) else { return Vec::new() };
    let outer = |spec: &Datum| match elements(spec) {
        [] => vec![spec.to_string()],
        [_, inner, outer] if elements(inner).is_empty() => vec![outer.to_string()],
        [_, pairs @ ..] => pairs.iter().map(|pair| elements(pair)[1].to_string()).collect(),
    };
    specs.iter().filter(|_| head.to_string() == "export").flat_map(outer).collect()
}

/// The names that `(export-all)` takes from a `begin`.
fn defined(declaration: &Datum) -> Vec<String> {
    let first = |datum: &Datum| elements(datum).first().unwrap_or(datum).to_string();
    let names = |form: &Datum| match elements(form) {
        [head, names, ..] if head.to_string() == "declare-alike" => {
            elements(names).iter().map(first).collect()
        }
        [head, name, ..] if ["declare", "define"].contains(&&*head.to_string()) => {
            vec![first(name)]
        }
        _ => Vec::new(),
    };
    let all = elements(declaration).iter().flat_map(names);
    all.filter(|it| !it.starts_with('%')).collect()
}

/// A definition is looked at only when it is named, so this names them all.
#[test]
fn every_export_links_with_nothing_unbound() {
    let public = |path: &str| path.ends_with(".sld") && !path.contains("private");
    for (path, text) in builtins::prelude().libraries().iter().filter(|file| public(file.0)) {
        let (loader, path) = match path.strip_prefix("hosts/").and_then(|it| it.split_once('/')) {
            Some((scheme, path)) => (Loader::default().scheme(scheme.parse().unwrap()), path),
            None => (Loader::default(), *path),
        };
        let data = read_all(text, FileId::MAIN, false).unwrap();
        let [_, name, declarations @ ..] = elements(&data[0]) else { panic!("{path}") };
        assert_eq!(name.to_string(), format!("({})", path.replace(".sld", "").replace('/', " ")));
        let mut names: Vec<_> = declarations.iter().flat_map(exported).collect();
        if text.contains("(export-all)") {
            names.extend(declarations.iter().flat_map(defined));
        }
        names.retain(|name| !["...", "_", "eval"].contains(&&name[..]));
        let program = loop {
            let source = format!("(import {name})\n{}", names.join("\n"));
            match loader.load_bytes("test.scm", source.as_bytes()) {
                Ok(program) => break program,
                // Syntax has no value.
                Err(errors) => {
                    for error in Vec::from_iter(errors.all()).into_iter().rev() {
                        let at = error.position().filter(|at| at.file.is_none() && at.line > 1);
                        names.remove(at.unwrap_or_else(|| panic!("{error}")).line as usize - 2);
                    }
                }
            }
        };
        // A Scheme's own libraries have kin of `eval`.
        let is_news = |it: &&Note| {
            it.kind != NoteKind::Unsound
                || it.span.file != FileId::MAIN
                || program.sources.scheme.is_none()
        };
        let notes = Vec::from_iter(program.notes.iter().filter(is_news));
        assert!(notes.is_empty(), "{path}: {notes:?}");
    }
}

#[test]
fn an_import_alone_links_nothing() {
    assert_eq!(load("(import (rnrs syntax-case (6))) 1").exps.len(), 1);
}

#[test]
fn an_r6rs_library_has_versions_levels_and_renamed_exports() {
    let library = "(library (a b (1 2)) (export f (rename (g h) (f i))) (import (scheme base))
        (define (f) 1) (define (g) 2))";
    assert_values(&[
        (&format!("{library} (import (a b)) (list (f) (h) (i))"), "(1 2 1)"),
        (&format!("{library} (import (for (only (a b ((>= 1))) h) run (meta 1))) (h)"), "2"),
        (&format!("{library} (import (prefix (library (a b ())) a:)) (a:f)"), "1"),
        ("(define (library a b) b) (library 1 2)", "2"),
    ]);
}
