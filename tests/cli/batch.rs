//! `sscfa batch`: finding programs, its tables, and going on past trouble.

use crate::support::{ID, Sandbox, column, exponential};

fn programs(sandbox: &Sandbox, paths: &str) -> Vec<String> {
    column(&sandbox.run(&format!("batch {paths} --format json")).json()["runs"], "program")
}

#[test]
fn programs_are_found_and_named_below_their_common_folder() {
    let files = ["a/p.scm", "a/q.SS", "a/deep/r.rkt", "a/notes.txt", "a/.git/s.scm", "b/p.scm"];
    let sandbox = Sandbox::with(&files.map(|file| (file, "1")));
    assert_eq!(programs(&sandbox, "a"), ["deep/r.rkt", "p.scm", "q.SS"]);
    assert_eq!(programs(&sandbox, "b/../a ./a/ a/p.scm"), programs(&sandbox, "a"));
    assert_eq!(
        programs(&sandbox, "b/p.scm a/p.scm a/notes.txt"),
        ["a/notes.txt", "a/p.scm", "b/p.scm"]
    );
}

#[test]
#[cfg(target_os = "linux")]
fn links_loops_pipes_and_odd_names_are_handled() {
    let sandbox = Sandbox::with(&[("c/real/p.scm", "1"), ("elsewhere/q.scm", "2")]);
    let setup = r"cd c; ln -s real alias; ln -s .. real/loop; ln -s ../elsewhere far;
        ln -s nowhere gone.scm; mkfifo pipe.scm; echo 3 >$(printf 'x\377.scm')";
    sandbox.shell(setup).exits(0);
    let runs =
        &sandbox.run("batch c --out out --format json").fails_with("gone.scm").json()["runs"];
    assert_eq!(column(runs, "program"), ["far/q.scm", "gone.scm", "real/p.scm", "x%FF.scm"]);
    assert_eq!(column(runs, "status"), ["complete", "error", "complete", "complete"]);
    sandbox.run("batch c/pipe.scm").fails_with("not a regular file");
}

#[test]
fn the_table_has_a_group_of_columns_for_each_analysis() {
    let sandbox = Sandbox::with(&[("c/id.scm", ID)]);
    let ran = sandbox
        .run("batch c --analysis pdcfa,auto")
        .exits(0)
        .prints("1 program, 2 runs: 2 complete");
    assert_eq!(ran.stderr, "");
    let line = ran.stdout.lines().find(|line| line.starts_with("id.scm")).unwrap();
    let cells: Vec<_> = line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect();
    assert_eq!([cells[3], cells[4], cells[6], cells[9]], ["2/4", "2/2", "ssgcfa", "3/4"]);

    let stats = &sandbox.run("analyze c/id.scm --format json").json()["stats"];
    let run = &sandbox.run("batch c --format json").json()["runs"][0];
    assert_eq!(
        (&run["configurations"], &run["edges"]),
        (&stats["configurations"], &stats["edges"])
    );
}

#[test]
fn a_batch_goes_past_bad_files_and_exits_with_the_highest_code() {
    let sandbox =
        Sandbox::with(&[("c/bad.scm", "(let"), ("c/big.scm", &exponential(40)), ("c/id.scm", ID)]);
    sandbox
        .run("batch c/bad.scm c/id.scm c/absent.scm")
        .fails_with("c/bad.scm:1:1")
        .prints("1 complete, 2 errors");

    let ran = sandbox.run("batch c --analysis ssgcfa --max-memory 1M --out out").exits(3);
    assert!(ran.stdout.starts_with("incomplete: "), "{}", ran.stdout);
    let mut csv = csv::Reader::from_path(sandbox.path("out/summary.csv")).unwrap();
    let statuses: Vec<_> = csv.records().map(|record| record.unwrap()[2].to_owned()).collect();
    assert_eq!(statuses, ["error", "incomplete", "complete"]);
    assert!(sandbox.read("out/index.html").contains("the budget on memory ran out"));
    assert!(!sandbox.path("out/dumps/bad.scm").exists());
}

#[test]
fn dumps_are_the_same_at_any_number_of_jobs() {
    let sandbox = Sandbox::with(&[("c/big.scm", &exponential(4))]);
    sandbox.write_programs("c", 12);
    for jobs in [1, 5] {
        sandbox
            .run(&format!("batch c --analysis gcfa,adaptive,auto --jobs {jobs} --out out{jobs}"))
            .exits(0);
    }
    let dumps = sandbox.tree("out1/dumps");
    assert_eq!(dumps.keys().filter(|path| path.ends_with("manifest.json")).count(), 39);
    assert_eq!(dumps, sandbox.tree("out5/dumps"));
}

#[test]
#[cfg(unix)]
fn names_are_text_in_the_csv_and_the_page() {
    let sandbox =
        Sandbox::with(&[("c/=1+1,\"x\".scm", ID), ("c/<script>&\n.scm", ID), ("c/<b>.scm", "(")]);
    let printed = sandbox.run("batch c --out out --format csv").exits(2).stdout;
    assert_eq!(printed, sandbox.read("out/summary.csv"));
    let mut csv = csv::Reader::from_reader(printed.as_bytes());
    let names: Vec<_> = csv.records().map(|record| record.unwrap()[0].to_owned()).collect();
    assert_eq!(names, ["<b>.scm", r"<script>&\n.scm", r#"\=1+1,"x".scm"#]);

    let page = sandbox.read("out/index.html");
    assert!(page.contains("&lt;script&gt;&amp;") && page.contains("<svg"));
    assert!(!page.contains("<script") && !page.contains("<b>") && !page.contains("http"));
}

#[test]
fn files_that_a_batch_did_not_write_are_kept() {
    for file in ["summary.csv", "index.html", "batch.json"] {
        let sandbox = Sandbox::with(&[("id.scm", ID), (&format!("out/{file}"), "mine")]);
        let before = sandbox.tree("");
        sandbox.run("batch id.scm --out out").fails_with("will not replace");
        assert_eq!(sandbox.tree(""), before);
    }

    let sandbox = Sandbox::with(&[("c/a.scm", "1"), ("c/b.scm", "2"), ("out/log.txt", "mine")]);
    sandbox.run("batch c --out out").exits(0);
    sandbox.write("out/dumps/a.scm/auto/mine.facts", "mine");
    sandbox.run("batch c --out out").exits(0).prints("(2 reused)");
    sandbox
        .run("batch c --out out -k 1")
        .fails_with("holds `mine.facts`")
        .prints("1 complete, 1 error");
    assert_eq!(
        sandbox.read("out/log.txt") + &sandbox.read("out/dumps/a.scm/auto/mine.facts"),
        "minemine"
    );
}

#[cfg(target_os = "linux")]
mod workers {
    use std::fs;
    use std::process::{Child, Stdio};

    use crate::support::{ID, Ran, Sandbox, column, exponential, wait_for};

    /// Starts a batch whose first program takes very long, and returns it with its worker's id.
    fn stuck_batch(sandbox: &Sandbox) -> (Child, u32) {
        sandbox.write("c/big.scm", exponential(40));
        sandbox.write("c/id.scm", ID);
        let mut command = sandbox.command("batch c --analysis ssgcfa --jobs 1 --format json --timeout 900 --max-configurations 999999999");
        let batch = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let ids = || {
            fs::read_dir("/proc")
                .unwrap()
                .filter_map(|e| e.ok()?.file_name().to_str()?.parse().ok())
        };
        let parent = batch.id().to_string();
        // Once it has used some processor time, it is in the middle of its job.
        let is_busy = |stat: Vec<String>| stat[1] == parent && stat[11].parse::<u32>().unwrap() > 5;
        (batch, wait_for(|| ids().find(|&id| stat(id).is_some_and(is_busy))))
    }

    /// The fields of a process's status that follow its name: its state, its parent and so on.
    fn stat(id: u32) -> Option<Vec<String>> {
        let text = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
        Some(text.rsplit_once(") ")?.1.split(' ').map(String::from).collect())
    }

    #[test]
    fn a_crash_costs_one_run() {
        let sandbox = Sandbox::with(&[]);
        let (batch, worker) = stuck_batch(&sandbox);
        sandbox.shell(&format!("kill -KILL {worker}")).exits(0);
        let ran = Ran::from(batch.wait_with_output().unwrap()).fails_with("big.scm: sscfa crashed");
        assert_eq!(column(&ran.json()["runs"], "status"), ["error", "complete"]);
    }

    #[test]
    fn a_worker_dies_with_its_parent() {
        let sandbox = Sandbox::with(&[]);
        let (mut batch, worker) = stuck_batch(&sandbox);
        batch.kill().unwrap();
        batch.wait().unwrap();
        wait_for(|| stat(worker).is_none_or(|stat| stat[0] == "Z").then_some(()));
    }
}
