//! Help, usage errors, the small commands, and output that cannot be written.

use std::process::Stdio;

use crate::support::{ID, Ran, Sandbox};

#[test]
fn help_has_examples_and_version_has_the_build() {
    let sandbox = Sandbox::with(&[]);
    for command in
        "analyze batch merge diff report graph anf run verify stack check why completions"
            .split(' ')
            .chain([""])
    {
        sandbox.run(&format!("{command} --help")).exits(0).prints("Examples:");
    }
    let version = concat!("sscfa ", env!("CARGO_PKG_VERSION"));
    sandbox.run("--version").exits(0).prints(version).prints("build ");
}

#[test]
fn bad_usage_exits_2_and_prints_no_result() {
    let sandbox = Sandbox::with(&[("id.scm", ID), ("empty/notes.txt", "")]);
    for (arguments, message) in [
        ("", "Usage"),
        ("analyze", "<FILE>"),
        ("analyze id.scm --analysis best", "ssgcfa"),
        ("analyze id.scm -k many", "-k"),
        ("analyze id.scm --timeout=-1", "number of seconds"),
        ("analyze id.scm --max-memory 2X", "512M"),
        ("analyze id.scm --summary nonesuch", "no summary `nonesuch`"),
        ("analyze id.scm --analysis cfa,gcfa --summary frame-set", "takes no summary"),
        ("analyze id.scm --full-closure", "--dump"),
        ("analyze absent.scm", "absent.scm"),
        ("analyze empty", "empty"),
        ("batch absent", "absent"),
        ("batch id.scm -", "a batch takes files"),
        ("check id.scm --analysis cfa,pdcfa", "one analysis"),
        ("batch empty", "no programs"),
        ("batch id.scm --jobs 0", "--jobs"),
        ("batch id.scm --shard 0/2", "from 1 to N"),
        ("batch id.scm --shard 3/2", "from 1 to N"),
        ("batch id.scm --out id.scm", "cannot write"),
        ("diff empty empty", "not a dump"),
        ("merge empty --out all", "not a batch folder"),
    ] {
        assert_eq!(sandbox.run(arguments).fails_with(message).stdout, "", "{arguments}");
    }
}

#[test]
fn standard_input_can_be_one_of_several_paths() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    let run = |arguments| Ran::of(sandbox.command(arguments), "(car 5)");
    run("check id.scm - -").exits(1).prints("<stdin>:1:1").prints("2 programs checked");
    run("verify id.scm -").exits(0).prints("<stdin>: ssgcfa: covered").prints("id.scm: ssgcfa");
    run("check absent.scm -").fails_with("absent.scm").prints("<stdin>:1:1");
}

#[test]
fn out_never_replaces_a_scheme_file() {
    let sandbox = Sandbox::with(&[("a.scm", ID), ("b.scm", ID)]);
    for arguments in ["graph --out *.scm", "report --out *.scm", "graph - --out a.scm <a.scm"] {
        sandbox.shell(&format!("$SSCFA {arguments}")).fails_with("would be lost");
        assert_eq!(sandbox.read("a.scm"), ID, "{arguments}");
    }
}

#[test]
fn every_view_of_an_answer_warns_of_eval() {
    let sandbox = Sandbox::with(&[("p.scm", "(define x (if #t 1 (eval 2 3)))")]);
    let warning = "p.scm:1:21: warning: `eval`";
    for arguments in ["analyze p.scm", "why p.scm x", "stack p.scm 1:11"] {
        sandbox.run(arguments).exits(0).prints(warning);
        let document = sandbox.run(&format!("{arguments} --format json")).exits(0).json();
        assert_eq!(document["notes"][0]["kind"], "unsound", "{arguments}");
    }
    assert!(sandbox.run("graph p.scm").exits(0).stderr.starts_with(warning));
}

#[test]
fn a_position_can_be_anywhere_in_a_form_of_an_included_file() {
    let sandbox = Sandbox::with(&[
        ("main.scm", "(include \"part.scm\")\n(id 4)"),
        ("part.scm", "(define (id item)\n  item)"),
    ]);
    sandbox.run("why main.scm part.scm:2:4").exits(0).prints("item@part.scm:1:13 can be 4");
    sandbox.run("why main.scm part.scm:1:1").fails_with("that line binds `id` at part.scm:1:10");
    sandbox.run("stack main.scm part.scm:2:4").exits(0).prints("part.scm:2:3 item");
    sandbox.run("graph main.scm --procedure part.scm:2:4").exits(0).prints("Dyck graph of id");
}

#[test]
fn each_listed_summary_is_accepted() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    let listed = sandbox.run("summaries").exits(0).stdout;
    let names: Vec<_> = listed.lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert!(names.contains(&"frame-set"), "{listed}");
    sandbox.run(&format!("analyze id.scm --summary {}", names.join(","))).exits(0);
}

#[test]
fn anf_prints_a_program_with_the_same_result() {
    let sandbox = Sandbox::with(&[("p.scm", "(define (f x) x) (f (f (if (f #f) 'a 'b)))")]);
    let anf = sandbox.run("anf p.scm").exits(0).stdout;
    let answer = Ran::of(sandbox.command("analyze - --format json"), &anf).exits(0).json();
    assert_eq!(answer["result"], serde_json::json!(["'b"]));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        Sandbox::with(&[])
            .run(&format!("completions {shell}"))
            .exits(0)
            .prints("max-configurations");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    for arguments in
        ["analyze id.scm", "anf id.scm", "batch id.scm --format csv", "completions bash"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(arguments).stdout(writer).stderr(Stdio::piped()).output();
        assert_eq!(Ran::from(output.unwrap()).exits(0).stderr, "", "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    for arguments in ["analyze id.scm --format json", "batch id.scm", "summaries"] {
        sandbox.shell(&format!("$SSCFA {arguments} >/dev/full")).fails_with("No space left");
    }
}
