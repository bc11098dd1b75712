//! `sscfa.toml`.

use serde_json::{Value, json};

use crate::NONE;
use crate::support::{Sandbox, column};

const HOST: &str = "(define-library (host) (export host) (import (scheme base))
  (begin (define host (cond-expand (extra 'extra) (chibi 'chibi) (guile 'guile) (else 'none)))))";

const MAIN: &str = "(import (scheme write) (host)) (write host)";

fn project(config: &str) -> Sandbox {
    Sandbox::with(&[("sscfa.toml", config), ("lib/host.sld", HOST), ("bin/main.scm", MAIN)])
}

#[test]
fn the_nearest_file_holds_from_any_folder_and_flags_win() {
    let sandbox = project("scheme = 'chibi'\nlibrary-path = ['lib']");
    let output = |script: &str| sandbox.shell(script).exits(0).stdout;
    for script in [
        "$SSCFA run bin/main.scm",
        "cd bin; $SSCFA run main.scm",
        "cd lib; $SSCFA run ../bin/main.scm",
        "cd /; $SSCFA run $OLDPWD/bin/main.scm",
        "cd bin; $SSCFA run - < main.scm",
    ] {
        assert_eq!(output(script), "chibi", "{script}");
    }
    assert_eq!(sandbox.output("bin/main.scm --scheme guile"), "guile");
    assert_eq!(sandbox.output("bin/main.scm --feature extra"), "extra");
    assert_eq!(sandbox.output("bin/main.scm --no-config -I lib"), "none");
    sandbox.write("first/host.sld", HOST.replace("'chibi", "'first"));
    assert_eq!(sandbox.output("bin/main.scm -I first"), "first");
    sandbox.write("bin/sscfa.toml", "library-path = ['../lib']\nfeatures = ['extra']");
    assert_eq!(sandbox.output("bin/main.scm"), "extra");
}

#[test]
fn a_dump_is_the_same_from_any_folder_and_says_how_the_program_was_read() {
    let sandbox = project("scheme = 'chibi'\nlibrary-path = ['lib']\nfeatures = ['x']");
    let script = "$SSCFA analyze bin/main.scm --dump a && $SSCFA analyze $PWD/bin/main.scm --dump b
                  cd bin && $SSCFA analyze main.scm --dump ../c";
    sandbox.shell(script).exits(0);
    assert_eq!([sandbox.tree("b"), sandbox.tree("c")], [sandbox.tree("a"), sandbox.tree("a")]);
    let manifest: Value = serde_json::from_str(&sandbox.read("a/manifest.json")).unwrap();
    assert_eq!([&manifest["scheme"], &manifest["features"]], [&json!("chibi"), &json!(["x"])]);
    sandbox.run("analyze bin/main.scm --scheme guile --dump d").exits(0);
    sandbox.run("diff a d").exits(1).prints("as chibi, feature x)").prints("as guile, feature x)");
}

#[test]
fn check_alone_checks_the_project() {
    let sandbox = project(
        "library-path = ['lib']\nsignatures = ['sig']\nexclude = ['old', 'bin/*.bak.scm']\nallow = ['wrong-arity']",
    );
    for path in ["old/a.scm", "lib/old/b.scm", "bin/c.bak.scm"] {
        sandbox.write(path, "(car 1)");
    }
    sandbox.write("sig/n.sld", "(define-library (n))");
    sandbox.write("lib/whole.sld", "(define-library (whole) (export f) (import (scheme base)) (begin (define n 1)) (include \"part.scm\"))");
    sandbox.write("lib/part.scm", "(define (f) n) (f)");
    sandbox.write("allowed.scm", "(car)");
    let programs =
        |script: &str| column(&sandbox.shell(script).exits(0).json()["programs"], "program");
    let all = ["./allowed.scm", "./bin/main.scm", "./lib/host.sld", "./lib/whole.sld"];
    assert_eq!(programs("$SSCFA check --format json"), all);
    assert_eq!(programs("cd lib; $SSCFA check --format json"), all.map(|it| format!(".{it}")));
    sandbox.run("check old/a.scm").exits(1);
    sandbox.run("check allowed.scm --no-config").exits(1);

    sandbox
        .write("sscfa.toml", "library-path = ['lib']\nprograms = ['bin/m*.scm', 'lib/host.sld']");
    assert_eq!(programs("$SSCFA check --format json"), ["bin/main.scm", "lib/host.sld"]);
    sandbox.run("check --no-config").fails_with("name some programs");
}

#[test]
fn a_bad_key_or_value_is_an_error_with_its_place() {
    for (line, column, message) in [
        ("schema = 'chez'", 1, "unknown key `schema`"),
        ("scheme = 'mit'", 10, "unknown Scheme `mit`"),
        ("features = 'a'", 12, "expected an array"),
        ("features = ['a b']", 13, "one word"),
        ("library-path = ['lib', 'nowhere']", 24, "there is no folder `nowhere`"),
        ("signatures = ['bin/main.scm']", 15, "there is no folder"),
        ("allow = ['wrong-typo']", 10, "unknown rule `wrong-typo`"),
        ("exclude = ['a[']", 12, "no pattern"),
        ("programs = ['*.sps']", 13, "no file matches"),
        ("queries = ['nothing']", 12, "unknown query `nothing`"),
        ("scheme = chez", 10, "quoted"),
    ] {
        let sandbox = project(&format!("# é\n{line}\n"));
        sandbox.run("check").fails_with(message).fails_with(&format!("sscfa.toml:2:{column}"));
    }
    let sandbox = project("scheme = 1");
    for command in ["analyze", "run", "anf", "verify", "batch", "signatures", "graph"] {
        sandbox.run(&format!("{command} bin/main.scm")).fails_with("sscfa.toml:1:10");
    }
    sandbox.run("anf bin/main.scm --no-config").exits(0);
    let saved_on_windows = project("\u{feff}scheme = \"guile\"\r\nlibrary-path = [\"lib\"]\r\n");
    assert_eq!(saved_on_windows.output("bin/main.scm"), "guile");
}

#[test]
fn akkus_libraries_are_found() {
    let sandbox = Sandbox::with(&[(".akku/lib/host.sld", HOST), ("bin/main.scm", MAIN)]);
    assert_eq!(sandbox.notes("bin/main.scm"), NONE);
    sandbox.run("check").exits(0).prints("1 program checked");
}

#[test]
fn a_batch_redoes_what_the_settings_change() {
    let sandbox = project("library-path = ['lib']");
    let is_reused = |flags: &str| {
        let table =
            sandbox.run(&format!("batch bin --out out --format json {flags}")).exits(0).json();
        table["runs"][0]["reused"] == true
    };
    let redone_once =
        |flags: &str| assert_eq!([is_reused(flags), is_reused(flags)], [false, true], "{flags}");
    redone_once("");
    for flags in ["--scheme guile", "--feature extra", "--no-config", ""] {
        redone_once(flags);
    }
    sandbox.write("sig/a.sld", "(define-library (a))");
    for (path, text) in [
        ("sscfa.toml", "library-path = ['lib']\nscheme = 'chibi'"),
        ("sscfa.toml", "library-path = ['lib']\nsignatures = ['sig']"),
        ("sig/host.sld", "(define-library (host) (export host) (begin (define host 1)))"),
        ("sig/host.sld", "(define-library (host) (export host) (begin (define host 2)))"),
        ("bin/sscfa.toml", ""),
    ] {
        sandbox.write(path, text);
        redone_once("");
    }
}
