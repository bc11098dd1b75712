//! Programs of several files.

use serde_json::json;

use crate::support::{errors, serving};

const LIBRARY: &str = "\
(define-library (my lib) (export pick) (import (scheme base))
 (begin
  (define (pick x) (if (number? x) (- x) (if (pair? x) (car x) (list x))))))
";

fn program(operand: &str) -> String {
    format!("(import (scheme base) (my lib))\n(pick {operand})\n")
}

#[test]
fn a_library_is_analysed_from_the_programs_that_import_it() {
    let (one, two) = (program("1"), program("'(2)"));
    let (_folder, mut client) =
        serving(&[("my/lib.sld", LIBRARY), ("one.scm", &one), ("tests/two.sps", &two)]);
    let diagnostics = client.open("my/lib.sld", LIBRARY);
    assert_eq!(client.hover("my/lib.sld", 2, 16), "x: 1, pair@two.sps:2:8, unknown");
    assert_eq!(diagnostics, json!([]));
    let references = client.places("references", "my/lib.sld", 2, 12);
    assert!(
        ["one.scm:1:1", "tests/two.sps:1:1"].iter().all(|it| references.contains(&it.to_string()))
    );

    client.open("one.scm", &program("'unsaved"));
    assert_eq!(client.hover("my/lib.sld", 2, 16), "x: 'unsaved, pair@two.sps:2:8, unknown");
    assert_eq!(client.places("definition", "one.scm", 1, 1), ["my/lib.sld:2:11"]);
}

#[test]
fn a_new_program_adds_its_values_to_a_library() {
    let (folder, mut client) =
        serving(&[("my/lib.sld", LIBRARY), ("other.scm", "(import (my library))")]);
    assert_eq!(client.open("my/lib.sld", LIBRARY), json!([]));
    assert!(client.hover("my/lib.sld", 2, 16).contains("unknown"));
    std::fs::write(folder.path().join("new.scm"), program("7")).unwrap();
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    client.settled("my/lib.sld");
    assert_eq!(client.hover("my/lib.sld", 2, 16), "x: 7, unknown");
}

#[test]
fn an_included_file_is_analysed_from_what_includes_it() {
    let library = "(define-library (l) (export f) (import (scheme base)) (begin (define n 1)) (include \"body.scm\"))";
    let (_folder, mut client) = serving(&[("l.sld", library), ("body.scm", "")]);
    assert_eq!(errors(&client.open("body.scm", "(define (f) (car n))")), ["0:12 wrong-type"]);
}

#[test]
fn an_error_in_a_file_that_is_not_open_is_shown_until_it_is_mended() {
    let (folder, mut client) = serving(&[("my/lib.sld", "\n(define-library")]);
    client.open("p.scm", &program("1"));
    assert_eq!(errors(&client.settled("my/lib.sld")), ["1:0 syntax"]);
    std::fs::write(folder.path().join("my/lib.sld"), LIBRARY).unwrap();
    assert_eq!(client.settled("my/lib.sld"), json!([]));
    assert_eq!(client.settled("p.scm"), json!([]));
}

#[test]
fn the_projects_file_is_read_and_followed() {
    let program =
        "(import (scheme base) (my lib))\n(car (cond-expand (guile (pick 1)) (else '(1))))\n";
    let (folder, mut client) =
        serving(&[("vendor/my/lib.sld", LIBRARY), ("sscfa.toml", "library-path = ['vendor']")]);
    assert_eq!(errors(&client.open("p.scm", program)), [""; 0]);
    let mut after = |config: &str| {
        std::fs::write(folder.path().join("sscfa.toml"), config).unwrap();
        client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
        (errors(&client.settled("p.scm")), errors(&client.settled("sscfa.toml")))
    };
    let config = "library-path = ['vendor']\nscheme = 'guile'\n";
    assert_eq!(after(config).0, ["1:0 wrong-type"]);
    assert_eq!(after(&format!("{config}allow = ['wrong-type']")).0, [""; 0]);
    assert_eq!(after(&format!("{config}alow = []")).1, ["2:0 syntax"]);
}
