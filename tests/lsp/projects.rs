//! Programs of several files.

use serde_json::json;

use crate::client::Client;
use crate::support::{dimmed, each, errors, serving, start, workspace};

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

#[test]
fn a_librarys_exports_are_roots_whoever_imports_it() {
    let library = "(define-library (l) (export f g) (import (scheme base))
(begin (define (f x) (car x))\n(define (g) (car 1))\n(define (h) 2)))";
    let (_folder, mut client) = serving(&[("l.sld", library), ("p.scm", "(import (l))\n(f 5)")]);
    let rules = each(&client.open("l.sld", library), |it| {
        format!("{} {}", start(&it["range"]), it["code"])
    });
    assert_eq!(
        rules,
        ["1:21 \"wrong-type\"", "2:12 \"wrong-type\"", "3:0 \"unreached-procedure\""]
    );
}

#[test]
fn an_included_file_is_dead_only_where_it_is_in_every_program() {
    let common = "(define (f x) (if (number? x) (- x) (if (pair? x) (car x) (list x))))";
    let [one, two] = ["1", "'(2)"].map(|it| format!("(include \"common.scm\") (f {it})"));
    let (_folder, mut client) =
        serving(&[("common.scm", common), ("one.scm", &one), ("two.scm", &two)]);
    assert_eq!(dimmed(&client.open("common.scm", common)), ["0:58 unreached-branch"]);
}

fn constant(value: &str) -> String {
    format!("(define-library (k) (export k) (import (scheme base)) (begin (define k {value})))")
}

const USES_K: &str = "(import (scheme base) (k))\n(define v k) (car v)";

#[test]
fn each_file_keeps_to_its_own_folder_and_project() {
    let (pair, number) = (constant("'(1)"), constant("2"));
    let folder = workspace(&[
        ("a/k.sld", &number),
        ("b/k.sld", &pair),
        ("b/inner/sscfa.toml", ""),
        ("c/README", ""),
    ]);
    let mut client = Client::start(&folder.path().join("a"), &[], json!({}));
    client.root.pop();
    let change = |key: &str, names: &[&str], client: &mut Client| {
        let mut event = json!({"added": [], "removed": []});
        event[key] = names.iter().map(|it| json!({"uri": client.uri(it), "name": it})).collect();
        client.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
    };
    change("added", &["b", "c"], &mut client);
    let codes = |diagnostics| each(&diagnostics, |it| it["code"].as_str().unwrap().to_owned());
    assert_eq!(codes(client.open("a/tests/p.scm", USES_K)), ["wrong-type"]);
    assert_eq!(codes(client.open("b/tests/p.scm", USES_K)), [""; 0]);
    for name in ["c/p.scm", "b/inner/p.scm"] {
        assert!(codes(client.open(name, USES_K)).contains(&"missing-library".into()), "{name}");
    }
    change("removed", &["b"], &mut client);
    assert!(codes(client.settled("b/tests/p.scm")).contains(&"missing-library".into()));
}

#[test]
fn nothing_outside_the_project_is_read() {
    let folder = workspace(&[("secret.scm", "(hidden-word)"), ("in/README", "")]);
    let mut client = Client::start(&folder.path().join("in"), &[], json!({}));
    let diagnostics = client.open("p.scm", "(include \"../secret.scm\")");
    assert!(diagnostics[0]["message"].as_str().unwrap().contains("outside the project"));
    assert!(!json!(client.published).to_string().contains("hidden-word"));
}

#[test]
fn a_library_outside_the_workspace_finds_its_neighbours() {
    let library = "(define-library (my l) (import (scheme base) (k))\n(begin (car k)))";
    let config = ("in/sscfa.toml", "library-path = ['../vendor', '../more']");
    let number = constant("2");
    let folder = workspace(&[
        config,
        ("vendor/my/l.sld", library),
        ("more/k.sld", &number),
        ("far/k.sld", &number),
        ("far/my/l.sld", library),
    ]);
    let mut client = Client::start(&folder.path().join("in"), &[], json!({}));
    client.root.pop();
    for name in ["vendor/my/l.sld", "far/my/l.sld"] {
        assert_eq!(errors(&client.open(name, library)), ["1:7 wrong-type"], "{name}");
    }
}

#[cfg(unix)]
#[test]
fn no_spelling_of_a_path_keeps_a_stale_diagnostic() {
    let (folder, mut client) =
        serving(&[("k.sld", "(define-library"), ("pair.sld", &constant("'(1)"))]);
    let link = |target, name| std::os::unix::fs::symlink(target, folder.path().join(name)).unwrap();
    link(".", "here");
    client.open("p.scm", USES_K);
    assert_eq!(errors(&client.settled("k.sld")), ["0:0 syntax"]);
    let faulty =
        |client: &Client| client.published.values().filter(|it| !errors(it).is_empty()).count();
    for name in ["here/k.sld", "%6b.sld"] {
        client.open(name, &constant("'(1)"));
        assert_eq!(faulty(&client), 0, "{name}");
        client.close(name);
        client.settled(name);
        assert_eq!(faulty(&client), 1, "{name}");
    }

    for name in ["q.scm", "here/q.scm"] {
        assert_eq!(errors(&client.open(name, "(car 1)")), ["0:0 wrong-type"]);
    }
    assert_eq!(faulty(&client), 3);
    client.replace("q.scm", "(car '(1))");
    assert_eq!(faulty(&client), 1);
    client.close("q.scm");
    assert_eq!(errors(&client.settled("here/q.scm")), ["0:0 wrong-type"]);
    client.close("here/q.scm");

    std::fs::write(folder.path().join("number.sld"), constant("2222")).unwrap();
    for (target, count) in [("number.sld", 1), ("pair.sld", 0)] {
        std::fs::remove_file(folder.path().join("k.sld")).unwrap();
        link(target, "k.sld");
        assert_eq!(errors(&client.settled("p.scm")).len(), count);
        assert_eq!(faulty(&client), count);
    }
}
