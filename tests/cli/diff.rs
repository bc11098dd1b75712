//! `sscfa diff`.

use serde_json::json;

use crate::support::{ID, Sandbox, column};

fn dumps() -> Sandbox {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    sandbox.run("analyze id.scm --analysis pdcfa,ssgcfa --dump d").exits(0);
    sandbox
}

#[test]
fn equal_dumps_have_no_difference() {
    let sandbox = dumps();
    sandbox.run("diff d/pdcfa d/pdcfa").exits(0).prints("no difference");
    assert_eq!(
        sandbox.run("diff d/pdcfa d/pdcfa --format json").exits(0).json()["different"],
        false
    );
}

#[test]
fn different_analyses_compare_in_source_terms() {
    let sandbox = dumps();
    (sandbox.run("diff d/pdcfa d/ssgcfa").exits(1))
        .prints("result lost 3")
        .prints("b at 3:10 lost 3")
        .prints("flows 6 5 0 1");
    sandbox.run("diff d/ssgcfa d/pdcfa --tuples").exits(1).prints("gained 3").prints("+ b 3:10 3");

    let diff = sandbox.run("diff d/pdcfa d/ssgcfa --format json").exits(1).json();
    let relations = diff["relations"].as_array().unwrap();
    assert!(relations.iter().all(|relation| relation["source"] == true));
    let flows = relations.iter().find(|relation| relation["name"] == "flows").unwrap();
    assert_eq!(flows["tuples"], json!({"gained": [], "lost": [["b", "3:10", "3"]]}));

    // Their graphs differ, and that is no difference.
    sandbox.run("analyze id.scm --analysis gcfa --dump gcfa").exits(0);
    sandbox.run("diff gcfa d/ssgcfa").exits(0);
}

#[test]
fn one_analysis_compares_by_its_graph_too() {
    let sandbox = dumps();
    sandbox.run("analyze id.scm --analysis ssgcfa -k 1 --dump k1").exits(0);
    let changed = |flag: &str| {
        let diff = sandbox.run(&format!("diff d/ssgcfa k1 --format json {flag}")).exits(1).json();
        let mut relations = diff["relations"].as_array().unwrap().iter();
        relations.find(|relation| relation["gained"] != 0).unwrap().clone()
    };
    assert_eq!(changed("")["source"], false);
    assert!(changed("").get("tuples").is_none());
    assert_eq!(
        changed("--tuples")["tuples"]["gained"].as_array().unwrap().len(),
        changed("")["gained"]
    );
}

#[test]
fn calls_and_escaped_values_read_as_in_the_source() {
    let program = |test| format!("(define (f) \"s\")\n(if {test} (f) 0)");
    let sandbox = Sandbox::with(&[("a.scm", &program("#f")), ("b.scm", &program("#t"))]);
    sandbox.run("analyze a.scm --dump a").exits(0);
    sandbox.run("analyze b.scm --dump b").exits(0);
    (sandbox.run("diff a b").exits(1))
        .prints("result gained \"s\"")
        .prints("call at 2:8 gained lambda@1:1")
        .prints("at 1:1 gained reachability");
}

#[test]
fn an_incomplete_dump_is_flagged_first() {
    let sandbox = dumps();
    sandbox.run("analyze id.scm --analysis pdcfa --max-configurations 2 --dump cut").exits(3);
    assert!(sandbox.run("diff d/pdcfa cut").exits(1).stdout.starts_with("incomplete: cut "));
    assert_eq!(sandbox.run("diff d/pdcfa cut --format json").json()["status"], "incomplete");
}

#[test]
fn damage_is_an_error_and_not_a_difference() {
    let sandbox = dumps();
    sandbox.write("d/pdcfa/result.facts", "3\n5\n");
    sandbox.run("diff d/pdcfa d/ssgcfa").fails_with("result.facts is damaged");
    std::fs::remove_file(sandbox.path("d/ssgcfa/calls.facts")).unwrap();
    sandbox.run("diff d/ssgcfa d/ssgcfa").fails_with("calls.facts");
    sandbox.write("d/ssgcfa/manifest.json", "{");
    sandbox.run("diff d/ssgcfa d/ssgcfa").fails_with("manifest.json is damaged");
}

#[test]
fn batch_folders_pair_up_by_program() {
    let sandbox = Sandbox::with(&[("c/id.scm", ID), ("c/one.scm", "1")]);
    sandbox.run("batch c --analysis pdcfa --out p").exits(0);
    sandbox.run("batch c --analysis ssgcfa --out s").exits(0);
    sandbox.run("diff p p").exits(0).prints("no difference in 2 pairs");
    sandbox.run("diff p s").exits(1).prints("b at 3:10 lost 3").prints("in 1 of 2 pairs");
    sandbox.run("diff p s/dumps/id.scm/ssgcfa").fails_with("a dump with a batch folder");

    sandbox.run("batch c --analysis pdcfa,ssgcfa --out both").exits(0);
    sandbox.run("diff p both").exits(1).prints("only in B: id.scm (ssgcfa)");
    let diff = sandbox.run("diff both p --format json").exits(1).json();
    assert_eq!(column(&diff["programs"], "different"), ["false", "false"]);
    assert_eq!(column(&diff["unmatched"], "only_in"), ["a", "a"]);
}
