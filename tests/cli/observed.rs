//! `run --dump` and `batch --observe`: a run as the floor under an analysis.

use serde_json::json;

use crate::support::{ID, Ran, Sandbox, column, repository};

#[test]
fn a_diff_from_a_run_shows_only_lost_precision() {
    let program = format!("(define seven 7)\n(define sum (+ 3 4))\n(define big (* sum sum))\n{ID}");
    let sandbox = Sandbox::with(&[("p.scm", &program)]);
    sandbox.run("run p.scm --dump run --value").exits(0).prints("4");
    let flows = sandbox.read("run/flows.facts");
    assert!(flows.contains("sum\t2:9\t7\n") && flows.contains("big\t3:9\tnumber\n"), "{flows}");

    sandbox.run("analyze p.scm --analysis pdcfa,ssgcfa --dump d").exits(0);
    sandbox.run("diff run d/ssgcfa").exits(0);
    sandbox.run("diff d/ssgcfa run").exits(0);
    let diff = sandbox.run("diff run d/pdcfa --format json").exits(1).json();
    assert_eq!(diff["a"]["analysis"], "run");
    assert_eq!(column(&diff["relations"], "name"), ["calls", "flows", "reached", "result"]);
    assert_eq!(diff["relations"][1]["tuples"], json!({"gained": [["b", "6:10", "3"]], "lost": []}));
}

#[test]
fn a_run_leaves_its_dump_however_it_ends() {
    let sandbox = Sandbox::with(&[("mine/notes.txt", "mine")]);
    for (ending, code, status) in [
        ("(exit 9)", 9, "complete"),
        ("(car x)", 1, "complete"),
        ("(let f () (f))", 3, "incomplete"),
    ] {
        sandbox.write("p.scm", format!("(define x 'before) {ending} (define y 'after)"));
        sandbox.run("run p.scm --max-steps 1000 --dump d").exits(code);
        let flows = sandbox.read("d/flows.facts");
        assert!(flows.contains("'before") && !flows.contains("'after"), "{flows}");
        assert_eq!(sandbox.run("diff d d --format json").exits(0).json()["status"], status);
    }
    sandbox.write("p.scm", "(display 'ran)");
    assert_eq!(sandbox.run("run p.scm --dump mine").fails_with("will not replace").stdout, "");
}

#[test]
fn no_analysis_misses_what_a_run_of_the_corpus_shows() {
    let sandbox = Sandbox::with(&[]);
    let mut batch =
        sandbox.command("batch --analysis global --observe --max-steps 20000 --format json");
    batch.arg(repository("corpus"));
    for run in Ran::of(batch, "").exits(0).json()["runs"].as_array().unwrap() {
        assert!(run["observed"]["missed"] == 0 && run["observed"]["shown"] != 0, "{run}");
    }
}

#[test]
fn a_batch_gives_the_share_that_the_run_showed() {
    let writes = "(call-with-output-file \"made\" (lambda (port) (write 1 port)))";
    let sandbox = Sandbox::with(&[("c/id.scm", ID), ("c/writes.scm", writes)]);
    let batch = "batch c --analysis pdcfa,ssgcfa --out out";
    sandbox.run(batch).exits(0);
    let runs = &sandbox.run(&format!("{batch} --observe --format json")).exits(0).json()["runs"];
    assert_eq!(
        runs[0]["observed"],
        json!({"facts": 13, "shown": 11, "share": 0.8462, "missed": 0})
    );
    assert_eq!(runs[1]["observed"]["share"], 1.0);
    assert!(!sandbox.path("made").exists());
    sandbox.run(&format!("{batch} --observe")).prints("84.6%").prints("(4 reused)");
    assert!(sandbox.read("out/summary.csv").contains(",13,11,0.8462,0,\n"));
    assert!(sandbox.read("out/index.html").contains("84.6%"));
}

#[test]
fn an_observed_run_reads_its_input_and_is_redone_when_that_changes() {
    let program = "(define (f x) x) (if (eq? (read) 'go) (f 1))";
    let sandbox = Sandbox::with(&[("c/p.scm", program), ("in/p.input", "stop")]);
    let shown = || {
        let table = sandbox.run("batch c --observe --inputs in --out out --format json").exits(0);
        table.json()["runs"][0]["observed"]["shown"].as_u64().unwrap()
    };
    let before = shown();
    sandbox.write("in/p.input", "go");
    assert!(shown() > before);
    sandbox.run("batch c --observe --inputs nowhere").fails_with("not a folder");
}

#[test]
fn a_known_length_is_no_missed_fact() {
    let program = "(define size (vector-length (vector 'a 'b 'c))) size";
    let sandbox = Sandbox::with(&[("c/p.scm", program)]);
    let table = sandbox.run("batch c --observe --format json").exits(0).json();
    let observed = &table["runs"][0]["observed"];
    assert_eq!((&observed["missed"], &observed["shown"]), (&0.into(), &observed["facts"]));
}

#[test]
fn unknown_covers_what_has_escaped() {
    let program = "(define all (vector (list 1) cons)) (if (char? (read-char)) (ext all))
                   (define old (vector-ref all 0)) (define made ((vector-ref all 1) 1 2))";
    let sandbox = Sandbox::with(&[("p.scm", program)]);
    sandbox.run("batch p.scm --analysis auto,global --observe").exits(0);
    sandbox.run("analyze p.scm --dump d").exits(0).prints("escaped, so that `unknown`");
    assert!(sandbox.read("d/escaped.facts").contains("pair@1:21\n"));
    sandbox.run("why p.scm unknown=pair@1:21").exits(0).prints("held by unknown code");
}
