//! `sscfa stack`, and summaries in `analyze` and `diff`.

use serde_json::json;

use crate::support::Sandbox;

const PROGRAM: &str = "\
(define (leaf x) (display x))
(define (dead) (leaf 0))

; Two stacks.
(with-mark privileged (leaf 1))
(leaf 2)
";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("p.scm", PROGRAM)])
}

#[test]
fn summaries_in_configurations_are_whole_and_propagated_ones_are_a_union() {
    let stack = |analysis| {
        let options = format!("--summary privilege,depth --format json --analysis {analysis}");
        sandbox().run(&format!("stack p.scm 1:18 {options}")).exits(0).json()
    };
    let kept = stack("ssgcfa");
    let stacks = json!([
        {"depth": ["1"], "privilege": ["privileged"]},
        {"depth": ["empty"], "privilege": ["empty"]},
    ]);
    assert_eq!([&kept["stacks"], &kept["propagated"]], [&stacks, &json!({})]);
    let union = json!({"depth": ["empty", "1"], "privilege": ["empty", "privileged"]});
    let propagated = stack("global");
    assert_eq!([&propagated["stacks"], &propagated["propagated"]], [&json!([]), &union]);
}

#[test]
fn text_shows_the_expression_and_the_usual_summaries() {
    (sandbox().run("stack p.scm 5:23").exits(0))
        .prints("5:23 (leaf 1)")
        .prints("depth 1")
        .prints("privilege privileged")
        .prints("top-frame mark:privileged@5:1");
    (sandbox().run("stack p.scm 1:1 --analysis sscfa").exits(0))
        .prints("1:1 on entry to (define (leaf x)")
        .prints("in configurations: stack 2 of 2")
        .prints("frame-set mark:privileged@5:1");
}

#[test]
fn a_place_stands_for_the_innermost_expression_around_it() {
    for (at, start, kind) in [
        ("1:27", "1:18", "expression"),
        ("1:28", "1:18", "expression"),
        ("1:10", "1:1", "procedure"),
        ("5:5", "5:1", "expression"),
    ] {
        let found = sandbox().run(&format!("stack p.scm {at} --format json")).exits(0).json();
        assert_eq!([&found["at"], &found["kind"]], [start, kind], "{at}");
    }
}

#[test]
fn a_place_can_be_in_another_file() {
    let files = [("p.scm", "(include \"f.scm\")\n(+ (f) 1)"), ("f.scm", "(define (f) (+ 1 2))")];
    let ran = Sandbox::with(&files).run("stack p.scm f.scm:1:13 --summary top-frame");
    ran.exits(0).prints("f.scm:1:13 (+ 1 2)").prints("top-frame frame@2:4");
}

#[test]
fn dead_code_is_never_reached_unless_the_analysis_is_incomplete() {
    sandbox().run("stack p.scm 2:16").exits(0).prints("never reached");
    let ran = sandbox().run("stack p.scm 2:16 --max-configurations 2").exits(3);
    assert!(ran.stdout.starts_with("incomplete") && !ran.stdout.contains("never reached"));
}

#[test]
fn a_bad_place_or_analysis_is_refused() {
    for at in ["3:1", "4:3", "1:99", "99:1", "other.scm:1:1"] {
        sandbox().run(&format!("stack p.scm {at}")).fails_with("there is no expression here");
    }
    for at in ["1", "0:1", "one:two", "1:99999999999"] {
        sandbox().run(&format!("stack p.scm {at}")).fails_with("expected LINE:COL");
    }
    sandbox().run("stack p.scm 1:1 --analysis cfa").fails_with("not a pushdown analysis");
}

#[test]
fn analyze_shows_the_marks_on_entry_to_each_procedure() {
    (sandbox().run("analyze p.scm --summary privilege --analysis adaptive").exits(0))
        .prints("privilege, on entry to each procedure")
        .prints("lambda@1:1 (leaf) empty, privileged");
    let found = sandbox().run("analyze p.scm --summary privilege --format json").exits(0).json();
    let entry = json!({"summary": "privilege", "at": "1:1", "marks": ["empty", "privileged"]});
    assert_eq!(found["stacks"], json!([entry]));
}

#[test]
fn diff_compares_summaries_across_analyses() {
    let sandbox = Sandbox::with(&[]);
    let program = std::fs::read(crate::support::repository("corpus/stack/privilege.scm"));
    sandbox.write("p.scm", program.unwrap());
    sandbox.run("analyze p.scm --summary privilege --analysis ssgcfa,global --dump out").exits(0);
    let ran = sandbox.run("diff out/ssgcfa out/global").exits(1);
    ran.prints("privilege at 13:1 gained unprivileged");
}
