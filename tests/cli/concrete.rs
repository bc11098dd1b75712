//! `run` and `verify`.

use crate::support::{ID, Ran, Sandbox, exponential};

#[test]
fn run_has_the_real_streams_arguments_and_files() {
    let source = "(write (list (read) (command-line))) (display 'oh (current-error-port))
                  (write 'unclosed (open-output-file \"made\")) (exit 42)";
    let sandbox = Sandbox::with(&[("p.scm", source)]);
    let ran = Ran::of(sandbox.command("run p.scm -- a -b"), "(1 2)").exits(42);
    assert_eq!((&*ran.stdout, &*ran.stderr), (r#"((1 2) ("p.scm" "a" "-b"))"#, "oh"));
    assert_eq!(sandbox.read("made"), "unclosed");
}

#[test]
fn run_writes_the_value_on_request() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    assert_eq!(sandbox.run("run id.scm").exits(0).stdout, "");
    assert_eq!(sandbox.run("run id.scm --value").exits(0).stdout, "4\n");
}

#[test]
fn run_says_where_it_stopped() {
    let sandbox = Sandbox::with(&[
        ("fails.scm", "(display 'before)\n(vector-ref (vector) 0)"),
        ("deep.scm", "(define (f) (+ 1 (f)))\n(f)"),
    ]);
    let failed = sandbox.run("run fails.scm").exits(1).prints("before");
    assert!(failed.stderr.contains("fails.scm:2:1"), "{failed:?}");
    let stopped = sandbox.run("run deep.scm --max-memory 1M").exits(3);
    assert!(stopped.stderr.contains("the recursion is too deep"), "{stopped:?}");
}

#[test]
fn verify_says_what_it_checked_and_how_each_run_ended() {
    let sandbox = Sandbox::with(&[
        ("all/id.scm", ID),
        ("all/endless.scm", "(let loop () (loop))"),
        ("all/reads.scm", "(exit (read))"),
        ("all/fails.scm", "(car 5)"),
        ("input", "7"),
    ]);
    sandbox
        .run("verify all --analysis ssgcfa,global --max-steps 100 --input input")
        .exits(0)
        .prints("id.scm: ssgcfa: covered: flows and configurations of")
        .prints("endless.scm: global: covered: flows of 100 steps, to the limit of --max-steps")
        .prints("to an exit with code 7")
        .prints("to an error at 1:1 (car: expected a pair, but got 5)");
}

#[test]
fn verify_changes_no_file_and_prints_nothing_of_the_programs() {
    let source = "(display 'noise) (delete-file \"data\") (write 1 (open-output-file \"p.scm\"))";
    let sandbox = Sandbox::with(&[("p.scm", source), ("data", "kept")]);
    let before = sandbox.tree("");
    assert!(!sandbox.run("verify p.scm").exits(0).prints("to the end").stdout.contains("noise"));
    assert_eq!(sandbox.tree(""), before);
}

#[test]
fn verify_goes_on_past_a_bad_file_and_an_incomplete_analysis() {
    let sandbox = Sandbox::with(&[("a.scm", "("), ("b.scm", &exponential(12)), ("c.scm", ID)]);
    sandbox.run("verify a.scm c.scm").prints("c.scm: ssgcfa: covered").fails_with("a.scm:1:1");
    sandbox
        .run("verify b.scm c.scm --analysis pdcfa --max-configurations 50")
        .exits(3)
        .prints("b.scm: pdcfa: incomplete, so not checked")
        .prints("c.scm: pdcfa: covered");
}
