//! `batch --shard` and `sscfa merge`.

use std::process::Stdio;

use crate::support::{Sandbox, column};

const ANALYSES: &str = "--analysis pdcfa,auto";

/// A corpus with a bad program in it, and the folder `clean` of one whole run.
fn corpus() -> Sandbox {
    let sandbox = Sandbox::with(&[("c/bad.scm", "("), ("far/checkout/bad.scm", "(")]);
    sandbox.write_programs("c", 6);
    sandbox.write_programs("far/checkout", 6);
    sandbox.run(&format!("batch c {ANALYSES} --out clean")).exits(2);
    sandbox
}

fn assert_like_clean(sandbox: &Sandbox, out: &str) {
    let summary_without_times = |folder: &str| -> Vec<Vec<String>> {
        let mut csv = csv::Reader::from_path(sandbox.path(folder).join("summary.csv")).unwrap();
        let time = csv.headers().unwrap().iter().position(|name| name == "seconds").unwrap();
        let rows =
            csv.records().map(|row| row.unwrap().iter().map(String::from).collect::<Vec<_>>());
        rows.map(|row| [&row[..time], &row[time + 1..]].concat()).collect()
    };
    assert_eq!(sandbox.tree(&format!("{out}/dumps")), sandbox.tree("clean/dumps"));
    assert_eq!(summary_without_times(out), summary_without_times("clean"));
}

#[test]
fn shards_split_by_name_wherever_the_corpus_is() {
    let sandbox = corpus();
    for root in ["c", "far/checkout"] {
        let table = sandbox.run(&format!("batch {root} --shard 2/3 --format json")).exits(0).json();
        assert_eq!(column(&table["runs"], "program"), ["0/p3.scm", "2/p2.scm"]);
    }
    sandbox.run("batch c --shard 9/9").exits(0).prints("0 programs");
}

#[test]
fn merged_shards_are_one_clean_run() {
    let sandbox = corpus();
    sandbox.run(&format!("batch c {ANALYSES} --shard 1/2 --out one")).exits(2);
    sandbox.run(&format!("batch far/checkout {ANALYSES} --shard 2/2 --out two")).exits(0);
    sandbox.run("merge two one --out all").fails_with("bad.scm").prints("12 complete, 2 errors");
    assert_like_clean(&sandbox, "all");
    sandbox.run("diff all clean").exits(0);
    sandbox.run(&format!("batch c {ANALYSES} --out all")).prints("(12 reused)");

    sandbox.run("merge one two two --out one").exits(2);
    assert_like_clean(&sandbox, "one");
}

#[test]
fn shards_can_share_a_folder() {
    let sandbox = corpus();
    let start = |k| {
        let mut command =
            sandbox.command(&format!("batch c {ANALYSES} --shard {k}/3 --out shared"));
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    assert_eq!(
        [1, 2, 3].map(start).map(|mut shard| shard.wait().unwrap().code()),
        [2, 0, 0].map(Some)
    );
    assert_like_clean(&sandbox, "shared");
}

#[test]
fn merge_says_what_is_missing_damaged_or_unlike() {
    let sandbox = Sandbox::with(&[("c/a.scm", "1"), ("c/b.scm", "2")]);
    sandbox.run("batch c --shard 1/2 --out one").exits(0);
    sandbox.run("merge one --out all").fails_with("b.scm: no folder has this run");

    sandbox.run("batch c --shard 2/2 --out two -k 1").exits(0);
    sandbox.run("merge one two --out all").fails_with("other options");

    sandbox.run("batch c --shard 2/2 --out two").exits(0);
    sandbox.run("merge one two --out all").exits(0);
    sandbox.write("two/dumps/b.scm/auto/result.facts", "3\n");
    sandbox.run("merge one two --out fresh").fails_with("result.facts is damaged");

    sandbox.write("c/a.scm", "3");
    sandbox.run("batch c --out two").exits(0);
    sandbox.run("merge one two --out all").fails_with("different texts of a.scm");

    sandbox.write(
        "two/batch.json",
        sandbox.read("two/batch.json").replace(r#""build": ""#, r#""build": "0"#),
    );
    sandbox.run("merge one two --out all").fails_with("another build");
}
