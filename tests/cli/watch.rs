//! `analyze --watch` and `check --watch`.

use std::fs::{self, File};
use std::process::Child;

use crate::support::{Sandbox, wait_for};

/// A command whose output and errors go to the file `log`.
struct Watching<'a> {
    sandbox: &'a Sandbox,
    child: Child,
    read: usize,
}

impl<'a> Watching<'a> {
    fn start(sandbox: &'a Sandbox, arguments: &str) -> Self {
        let log = File::create(sandbox.path("log")).unwrap();
        let mut command = sandbox.command(arguments);
        let child = command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap();
        Self { sandbox, child, read: 0 }
    }

    /// Waits for these words, and gives what was printed since the last wait.
    fn until(&mut self, words: &str) -> String {
        wait_for(|| {
            let log = self.sandbox.read("log");
            let new = log[self.read..].split_whitespace().collect::<Vec<_>>().join(" ");
            new.contains(words).then(|| self.read = log.len()).map(|()| new)
        })
    }

    /// As editors do: aside, and then renamed.
    fn save(&self, path: &str, text: &str) {
        self.sandbox.write("draft", text);
        fs::rename(self.sandbox.path("draft"), self.sandbox.path(path)).unwrap();
    }
}

impl Drop for Watching<'_> {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[test]
fn analyze_prints_what_changed_since_its_last_answer() {
    let main = "(import (scheme base) (later))\n(define kept 0)\n(include \"part.scm\")";
    let sandbox = Sandbox::with(&[("p.scm", main), ("part.scm", "(define x 1)")]);
    let mut watching = Watching::start(&sandbox, "analyze p.scm --watch");
    watching.until("kept 0");
    watching.save("part.scm", "\n(define x 2");
    watching.until("never closed");
    watching.save("part.scm", "\n(define x 2)");
    let printed = watching.until("x at part.scm:1:9 → part.scm:2:9 lost 1");
    assert!(printed.contains("gained 2") && !printed.contains("kept"), "{printed}");
    watching
        .save("later.sld", "(define-library (later) (import (scheme base)) (begin (define y 3)))");
    watching.until("y at later.sld:1:63 added 3");
}

#[test]
fn check_sees_changed_and_new_programs() {
    let sandbox = Sandbox::with(&[("c/a.scm", "(car 1)")]);
    let mut watching = Watching::start(&sandbox, "check c --watch");
    watching.until("1 program checked: 1 certain fault");
    watching.save("c/a.scm", "(car '(1))");
    watching.until("1 program checked: 0 certain faults");
    watching.save("c/b.scm", "(cdr 2)");
    watching.until("2 programs checked: 1 certain fault");
}

#[test]
fn what_cannot_be_watched_is_refused() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("analyze - --watch").fails_with("not standard input");
    sandbox.run("check absent.scm --watch").fails_with("absent.scm");
}

#[test]
fn a_reused_answer_says_so_in_every_format_and_is_then_settled() {
    let text = |operand| format!("(define (f x) (+ x 1))\n(define (g) (f {operand}))\n(f 1) (g)");
    // What each answer has once, and what only the reused one has.
    for (command, each, reused) in [
        ("check", "1 program checked", "facts of earlier text [provisional]"),
        ("check --profile", "1 program checked", "p.scm: incremental: "),
        ("check --format json", r#""programs":"#, r#""rule":"provisional""#),
        ("check --format sarif", r#""results":"#, r#""ruleId": "provisional""#),
        ("analyze", "p.scm: global", "1:1: warning: this answer is sound, but"),
        ("analyze --profile", "tuples kept", "incremental: "),
        ("analyze --format json", r#""format":"#, r#""provisional":true"#),
    ] {
        let sandbox = Sandbox::with(&[("p.scm", &text("2"))]);
        let watching =
            Watching::start(&sandbox, &format!("{command} p.scm --watch --analysis global"));
        let after = |answers| {
            wait_for(|| Some(sandbox.read("log")).filter(|it| it.matches(each).count() >= answers))
        };
        assert!(!after(1).contains(reused), "{command}");
        watching.save("p.scm", &text("'two"));
        assert_eq!(after(3).matches(reused).count(), 1, "{command}: {}", sandbox.read("log"));
    }
}
