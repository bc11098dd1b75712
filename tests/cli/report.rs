//! `sscfa report`, as a file. `tests/page` drives it in a browser.

use crate::support::{ID, Sandbox, exponential};

/// The text of the source that the first analysis dims, with blanks and parentheses left out.
fn dimmed(page: &str) -> Vec<&str> {
    let elements = page.split('<').filter_map(|element| element.split_once('>'));
    let dead = elements.filter(|(tag, _)| tag.contains("dead0"));
    dead.map(|(_, text)| text.trim_matches([' ', '(', ')'])).filter(|t| !t.is_empty()).collect()
}

#[test]
fn the_page_is_one_file_whose_bytes_repeat() {
    let sandbox = Sandbox::with(&[("id.scm", ID)]);
    sandbox.run("report id.scm --analysis pdcfa,ssgcfa --out out/id.html").exits(0);
    let page = sandbox.read("out/id.html");
    assert_eq!(page, sandbox.run("report id.scm --analysis pdcfa,ssgcfa").exits(0).stdout);
    assert!(page.contains("default-src 'none'") && !page.contains(" src="));
    assert_eq!(sandbox.tree("out").len(), 1);
    sandbox.run("report id.scm --analysis cfa,pdcfa,ssgcfa").fails_with("one analysis or two");
}

#[test]
fn only_code_in_which_nothing_runs_is_dimmed() {
    let program = "\
(define-syntax both (syntax-rules () ((_ e) (if #t e e))))
(define (unused x) x)
(both (newline))
(if #f 1 2)
(display (error \"stop\"))
(write 3)";
    let page = Sandbox::with(&[("p.scm", program)]).run("report p.scm").exits(0).stdout;
    assert_eq!(dimmed(&page), ["define", "unused", "x", "x", "1", "write", "3"]);
}

#[test]
fn an_incomplete_page_says_so_first_and_dims_nothing() {
    let sandbox = Sandbox::with(&[("p.scm", &exponential(12))]);
    for budget in ["--max-configurations 5", "--timeout 0"] {
        let ran = sandbox.run(&format!("report p.scm --analysis pdcfa {budget}")).exits(3);
        assert!(ran.stderr.starts_with("incomplete: "));
        assert_eq!(dimmed(&ran.stdout), [""; 0]);
        ran.prints("<title>incomplete: p.scm").prints(r#"role="alert"><p>incomplete: "#);
    }
}

#[test]
fn out_never_replaces_a_file_of_the_program() {
    let files = [("p.scm", "(include \"part.scm\")"), ("part.scm", ID), ("folder/other", "")];
    let sandbox = Sandbox::with(&files);
    let before = sandbox.tree("");
    for command in ["report", "graph"] {
        for out in ["p.scm", "./part.scm", "folder/../p.scm", "new/../p.scm"] {
            sandbox.run(&format!("{command} p.scm --out {out}")).fails_with("part of the program");
        }
        sandbox.run(&format!("{command} p.scm --out folder")).fails_with("this is a folder");
        sandbox.run(&format!("{command} missing.scm --out folder/other")).exits(2);
    }
    assert_eq!(sandbox.tree(""), before);
}

#[cfg(unix)]
#[test]
fn out_follows_links_and_writes_into_pipes() {
    let sandbox = Sandbox::with(&[("p.scm", ID), ("real.html", "old")]);
    sandbox.shell("ln -s p.scm alias && $SSCFA report p.scm --out alias").fails_with("the program");
    sandbox
        .shell("ln -s real.html link && $SSCFA report p.scm --out link && test -L link")
        .exits(0);
    assert!(sandbox.read("real.html").starts_with("<!doctype html>"));
    let script = "mkfifo pipe; cat pipe & $SSCFA report p.scm --out pipe; wait; test -p pipe";
    sandbox.shell(script).exits(0).prints("</html>");
}
