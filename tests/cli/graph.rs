//! `sscfa graph`.

use crate::support::{ID, Sandbox, exponential};

const CALLS: &str = "\
(define (double x) (* 2 x))
(define (count n) (if (zero? n) 0 (count (- n 1))))
(define (main) (count 3) (map double '(1 2)))
(define (unused) (double 1))
(main)
";

/// Each edge of a DOT file, as the first lines of its nodes' labels around its own label.
fn edges(dot: &str) -> Vec<String> {
    let label =
        |line: &str| line.split('"').nth(1).unwrap().split("\\n").next().unwrap().to_owned();
    let node = |id: &str| label(dot.lines().find(|l| l.starts_with(&format!("  {id} ["))).unwrap());
    let edge = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [from, "->", to, ..] => Some(format!("{} |{}| {}", node(from), label(line), node(to))),
        _ => None,
    };
    dot.lines().filter_map(edge).collect()
}

#[test]
fn the_papers_example_is_a_chain_of_matched_pushes_and_pops() {
    let dot = Sandbox::with(&[("id.scm", ID)]).run("graph id.scm").exits(0).stdout;
    let expected = [
        "(lambda (x) x) |ε| a ← (id 3)",
        "a ← (id 3) |push a| (id 3)",
        "(id 3) |ε| x",
        "b ← (id 4) |push b| (id 4)",
        "x |pop a| b ← (id 4)",
        "(id 4) |ε| x",
        "x |pop b| b",
    ];
    assert_eq!(edges(&dot), expected);
    for styled in [r#""push a", style=bold"#, r#""pop a", style=dashed"#, r#""ε", style=solid"#] {
        assert!(dot.contains(styled), "{dot}");
    }
}

#[test]
fn every_analysis_draws_each_configuration_and_its_throws() {
    let sandbox = Sandbox::with(&[("k.scm", "(+ 1 (call/cc (lambda (k) (+ 2 (k 3)))))")]);
    for analysis in ["cfa", "gcfa", "pdcfa", "sscfa", "ssgcfa", "adaptive", "global"] {
        let run = |command| sandbox.run(&format!("{command} k.scm --analysis {analysis}")).exits(0);
        let stats = &run("analyze --format json").json()["stats"];
        let svg = run("graph --format svg").stdout;
        assert_eq!(stats["configurations"], svg.matches(r#"<g class="node"#).count());
        assert!(svg.contains(r#"class="edge throw""#), "{analysis}");
    }
}

#[test]
fn the_call_graph_has_recursion_and_calls_through_built_ins() {
    let sandbox = Sandbox::with(&[("p.scm", CALLS)]);
    let whole = ["top level || main", "main || double", "main || count", "count || count"];
    let ran = sandbox.run("graph p.scm --kind calls").exits(0);
    assert_eq!(edges(&ran.stdout), whole);
    assert_eq!(ran.stdout.matches("style=dashed").count(), 1);
    ran.prints(r#"n1 -> n2 [label="", style=dashed"#);
    let around = sandbox.run("graph p.scm --kind calls --procedure count").exits(0);
    assert_eq!(edges(&around.stdout), ["count || count", "main || count"]);
}

#[test]
fn a_call_from_a_macro_belongs_to_the_procedure_that_uses_the_macro() {
    let program =
        "(define (f) 1) (define-syntax m (syntax-rules () ((_) (f)))) (define (g) (m)) (g)";
    let ran = Sandbox::with(&[("p.scm", program)]).run("graph p.scm --kind calls").exits(0);
    assert_eq!(edges(&ran.stdout), ["top level || g", "g || f"]);
}

#[test]
fn a_procedure_is_chosen_by_its_name_or_by_a_position_inside_it() {
    let twice = "(define (f) (let loop () 1))\n(define (g) (let loop () 2))";
    let sandbox = Sandbox::with(&[("p.scm", CALLS), ("twice.scm", twice)]);
    let draw = |procedure| sandbox.run(&format!("graph p.scm --procedure {procedure}"));
    let by_name = draw("count").exits(0).stdout;
    assert!(edges(&by_name).iter().any(|edge| edge == "main |ε| (zero? n)"), "{by_name}");
    assert!(!by_name.contains("(* 2 x)"));
    assert_eq!([draw("2:1").stdout, draw("2:30").stdout], [&*by_name; 2]);
    draw("top-level").exits(0).prints("(main)");
    draw("unused").exits(0).prints("(never reached)");
    draw("missing").fails_with("no procedure `missing`");
    draw("5:1").fails_with("no procedure `5:1`");
    sandbox.run("graph twice.scm --procedure loop").fails_with("give one of 1:13, 2:13");
}

#[test]
fn the_programs_text_stays_text() {
    let sandbox = Sandbox::with(&[("a<b>.scm", "(list \"\\\\N\\\"</svg>&lt;\x1b\")")]);
    let dot = sandbox.run("graph a<b>.scm").exits(0).stdout;
    assert!(dot.contains(r#"(list \"\\\\N\\\"</svg>&amp;lt;\\u{1b}\")"#), "{dot}");
    let svg = sandbox.run("graph a<b>.scm --format svg").exits(0).stdout;
    assert!(
        svg.contains(r"\\N\&quot;&lt;/svg&gt;&amp;lt;\u{1b}") && svg.contains("a&lt;b&gt;.scm")
    );
    assert_eq!(svg.matches("</svg>").count(), 1);
    sandbox.write("not-xml.scm", "\"\u{fffe}\u{ffff}\"");
    sandbox.run("graph not-xml.scm --format svg").exits(0).prints(r"\u{fffe}\u{ffff}");
}

#[test]
fn the_format_follows_the_extension_and_the_bytes_repeat() {
    let sandbox = Sandbox::with(&[("p.scm", CALLS)]);
    for (out, format) in [("new/p.SVG", "svg"), ("p.dot", "dot"), ("p", "dot")] {
        assert_eq!(sandbox.run(&format!("graph p.scm --out {out}")).exits(0).stdout, "");
        assert_eq!(
            sandbox.read(out),
            sandbox.run(&format!("graph p.scm --format {format}")).stdout
        );
    }
    assert_eq!(sandbox.tree("new").len(), 1);
    sandbox.run("graph p.scm --out p.png").fails_with("DOT or SVG");
    sandbox.run("graph p.scm --analysis cfa,pdcfa").fails_with("one analysis");
}

#[test]
fn an_incomplete_graph_says_so_first() {
    let sandbox = Sandbox::with(&[("p.scm", &exponential(12))]);
    let command = "graph p.scm --analysis pdcfa --max-configurations 20";
    assert!(sandbox.run(command).exits(3).stdout.starts_with("// incomplete: "));
    sandbox.run(&format!("{command} --format svg")).exits(3).prints("<title>incomplete: ");
}

#[test]
fn a_graph_too_large_to_lay_out_is_refused_with_advice() {
    let sandbox = Sandbox::with(&[("p.scm", &"(newline)\n".repeat(5100))]);
    sandbox.run("graph p.scm --analysis global --out p.svg").fails_with("try --procedure NAME");
    assert!(!sandbox.path("p.svg").exists());
}
