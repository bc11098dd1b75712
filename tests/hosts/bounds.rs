//! Reading stays in the project.

use std::os::unix::fs::symlink;

use crate::NONE;
use crate::support::Sandbox;

const SECRET: &str = "(car 'hunter2)";

/// A macro that gives the first datum of a file, or #f.
const PEEK: &str = "(define-syntax peek (er-macro-transformer (lambda (form r c)
  (and (file-exists? (cadr form)) (list 'quote (call-with-input-file (cadr form) read))))))";

#[test]
fn a_librarys_name_does_not_widen_what_its_macros_read() {
    let sandbox = Sandbox::with(&[("secret.scm", SECRET), ("a/b/near.scm", "near")]);
    let secret = sandbox.path("secret.scm");
    let library = format!(
        "(define-library (a b c) (import (scheme base) (scheme file) (scheme read)) (begin {PEEK}
           (define far (peek \"secret.scm\")) (define whole (peek {secret:?})) (define near (peek \"a/b/near.scm\"))))"
    );
    sandbox.write("a/b/c.sld", library);
    let values = |flags: &str| {
        ["far", "whole", "near"].map(|it| sandbox.values(&format!("a/b/c.sld {flags}"), it))
    };
    assert_eq!(values(""), ["#f", "#f", "'near"]);
    assert_eq!(values("-I ."), ["pair", "pair", "'near"]);
}

#[test]
fn a_file_outside_gets_a_note_and_is_refused_when_confined() {
    for form in
        ["(include \"../secret.scm\")", "(load \"../secret.scm\")", "(include \"link.scm\")"]
    {
        let sandbox = Sandbox::with(&[("secret.scm", SECRET), ("p/main.scm", form)]);
        symlink("../secret.scm", sandbox.path("p/link.scm")).unwrap();
        assert_eq!(sandbox.notes("p/main.scm"), ["outside"]);
        sandbox.run("check p/main.scm").exits(1).prints("[outside-project]");
        for operands in ["p/main.scm", "p/main.scm --keep-going", "p"] {
            let ran = sandbox.run(&format!("check --confine --format sarif {operands}"));
            let all = ran.stdout + &ran.stderr;
            assert!(all.contains("`--confine` refuses it") && !all.contains("hunter2"), "{all}");
        }
        assert_eq!(sandbox.notes("p/main.scm -I . --confine"), NONE);
        sandbox.run("check . --confine").exits(1).prints("0 warnings");
        sandbox.write("sscfa.toml", "");
        assert_eq!(sandbox.notes("p/main.scm --confine"), NONE);
    }
}

#[test]
fn a_library_beside_the_main_one_includes_its_own_files() {
    let sandbox = Sandbox::with(&[
        ("a/main.sld", "(define-library (a main) (import (b other)))"),
        ("b/other.sld", "(define-library (b other) (import (scheme base)) (include \"body.scm\"))"),
        ("b/body.scm", "(define x 1)"),
    ]);
    assert_eq!(sandbox.notes("a/main.sld"), NONE);
    sandbox.run("check a/main.sld --confine").fails_with("`--confine` refuses it");
}

#[test]
fn a_confined_projects_file_cannot_lead_outside() {
    let sandbox = Sandbox::with(&[("secret.scm", SECRET), ("p/main.scm", "1")]);
    for key in ["library-path", "signatures", "programs"] {
        sandbox.write("p/sscfa.toml", format!("{key} = [\"..\"]"));
        sandbox.shell("cd p && $SSCFA check --confine").fails_with("is not within the project");
    }
}
