//! A closed program is split into a library and its client. With the client taken away, the
//! analysis must still cover all that the library did in the whole run.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use concrete::{Event, Limits, Object, Observer, Sandbox, Site, State, Value, observe};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use sscfa::{Analysis, Options, Position, Program, analyze};
use syntax::program::Origin;

use super::load;

/// A form with a part in place of each lone `?`.
fn fill((form, parts): (&str, Vec<String>)) -> String {
    let (mut text, mut parts) = (String::new(), parts.iter().cycle());
    for next in form.chars() {
        match next {
            '?' if !text.ends_with(char::is_alphabetic) => text += parts.next().unwrap(),
            _ => text.push(next),
        }
    }
    text
}

/// An expression over the `names`, in which `forms` have a `?` for each expression within them.
fn expression(names: &'static [&str], forms: &'static [&str]) -> BoxedStrategy<String> {
    const DATA: &[&str] = &["#f", "1", "'a", "(vector #f)", "(list #f)"];
    const FORMS: &[&str] = &[
        "(if ? ? ?)",
        "(lambda (x) ?)",
        "(? ?)",
        "(cons ? ?)",
        "(car ?)",
        "(vector-ref ? 0)",
        "(vector-set! ? 0 ?)",
        "(set-car! ? ?)",
        "(let ((x ?)) ?)",
    ];
    let leaves = prop_oneof![select(DATA), select(names), select(names)].prop_map(String::from);
    let compound = move |inner| {
        (prop_oneof![select(FORMS), select(forms)], prop::collection::vec(inner, 3)).prop_map(fill)
    };
    leaves.prop_recursive(2, 8, 3, compound).boxed()
}

/// `shown` is exported. `hidden`, `passed` and `lent` are each reached through one kind of macro.
fn library() -> impl Strategy<Value = String> {
    const NAMES: &[&str] = &["x", "shown", "hidden", "passed", "lent"];
    const FORMS: &[&str] =
        &["(set! shown ?)", "(if hidden ? ?)", "(if passed ? ?)", "(if lent ? ?)"];
    prop::collection::vec(expression(NAMES, FORMS), 2).prop_map(|bodies| {
        format!(
            "(define-library (lib) (export shown fill! f g hide! pass lend!) (import (scheme base))
               (begin (define shown #f) (define hidden #f) (define passed #f) (define lent #f)
                 (define (fill! x) (set! shown (vector #f)))
                 (define (f x) (let ((seen (if shown (vector-ref shown 0) #f))) {}))
                 (define (g x) {})
                 (define-syntax assign! (syntax-rules () ((_ name v) (set! name v))))
                 (define-syntax hide! (syntax-rules () ((_ v) (set! hidden v))))
                 (define-syntax pass (syntax-rules () ((_ form v) (form passed v))))
                 (define-syntax lend! (syntax-rules () ((_ v) (assign! lent v))))))\n",
            bodies[0], bodies[1]
        )
    })
}

fn client() -> impl Strategy<Value = String> {
    const NAMES: &[&str] = &["x", "shown", "f", "g"];
    const FORMS: &[&str] = &[
        "(f ?)",
        "(g ?)",
        "(begin (fill! 0) (vector-set! shown 0 ?))",
        "(hide! ?)",
        "(pass set! ?)",
        "(lend! ?)",
    ];
    let statement = (select(FORMS), expression(NAMES, FORMS));
    let guarded = |(form, operand): (&str, String)| {
        format!("(guard (e (#t #f)) {})", form.replace('?', &operand))
    };
    prop::collection::vec(statement.prop_map(guarded), 4..8)
        .prop_map(|all| format!("(define x 2) {}", all.join(" ")))
}

/// Its procedures raise, catch, wind, capture, parameterize and use ports, around state that no
/// export reaches. `peek` shows that state.
fn dynamic_library() -> impl Strategy<Value = String> {
    const STEPS: &[&str] = &[
        "(x)",
        "(let ((got (raise-continuable cell))) got)",
        "(error \"no\" irritant)",
        "(guard (caught (#t 0)) (put-string (current-output-port) \"a\"))",
        "(let ((got (own))) got)",
        "(let ((got (shared))) got)",
        "(let ((got (car cell))) got)",
        "(let ((got (vector-ref box 0))) got)",
        "(begin (set! stage 'waiting) (get-u8 x) (let ((got stage)) got))",
        "(begin (set! stage 'writing) (put-string (current-output-port) \"a\") (let ((got stage)) got))",
        "(begin (set! stage 'calling) (x) (let ((got stage)) (set! stage 'called)))",
        "(let ((got (call/cc (lambda (k) (set! saved k) 1)))) got)",
        "(if saved (saved 'again))",
    ];
    const AROUND: &[&str] = &[
        "?",
        "(begin ? ?)",
        "(guard (caught (#t (let ((got (own))) got))) ?)",
        "(guard (caught ((symbol? caught) 0)) ?)",
        "(with-exception-handler (lambda (caught) (let ((got (own))) 'handled)) (lambda () ?))",
        "(parameterize ((own 'inner)) ?)",
        "(parameterize ((own 'other) (shared 'ours)) ?)",
        "(dynamic-wind (lambda () (let ((got stage)) got)) (lambda () ?) (lambda () (let ((got (own))) (set! stage 'left))))",
    ];
    let around = |inner: BoxedStrategy<String>| {
        (select(AROUND), prop::collection::vec(inner, 2)).prop_map(fill).boxed()
    };
    let body = around(around(select(STEPS).prop_map(String::from).boxed()));
    prop::collection::vec(body, 2).prop_map(|bodies| {
        format!(
            "(define-library (lib) (export f g peek poke! shared)
               (import (scheme base) (only (rnrs io ports) get-u8 put-string))
               (begin (define cell (list 'first)) (define box (vector 'first)) (define stage 'start)
                 (define irritant (list 'first))
                 (define saved #f) (define own (make-parameter 'outer)) (define shared (make-parameter 0))
                 (define (peek) (let ((a (car cell)) (b (vector-ref box 0)) (c (own)) (d stage) (e (car irritant))) 0))
                 (define (poke!) (set! stage 'poked))
                 (define (f x) {})
                 (define (g x) {})))\n",
            bodies[0], bodies[1]
        )
    })
}

/// It handles, changes irritants, re-enters, parameterizes and lends custom ports.
fn dynamic_client() -> impl Strategy<Value = String> {
    const ACTS: &[&str] = &[
        "(peek)",
        "(poke!)",
        "(raise 'theirs)",
        "(raise-continuable (list 1))",
        "(call/cc (lambda (k) (set! back k)))",
        "(out 0)",
        "(car 0)",
        "(g (lambda () (peek)))",
    ];
    const CALLS: &[&str] = &[
        "(f (lambda () ? ?))",
        "(g (lambda () ? ?))",
        "(f (make-custom-binary-input-port \"in\" (lambda (bytes start count) ? ? 0) #f #f #f))",
        "(g (make-custom-binary-input-port \"in\" (lambda (bytes start count) ? ? 0) #f #f #f))",
    ];
    const AROUND: &[&str] = &[
        "?",
        "(with-exception-handler (lambda (e) (spoil! e) (peek) 'answer) (lambda () ?))",
        "(parameterize ((shared 'theirs)) ?)",
        "(dynamic-wind peek (lambda () ?) poke!)",
        "(parameterize ((current-output-port
                         (make-custom-textual-output-port \"out\" (lambda (text start count) (poke!) (peek) count) #f #f #f)))
           ?)",
        "(parameterize ((current-output-port
                         (make-custom-textual-output-port \"out\" (lambda (text start count) (raise 'full)) #f #f #f)))
           ?)",
        "(begin ? (when back (let ((k back)) (set! back #f) (poke!) (k 0))))",
    ];
    let call = (select(CALLS), prop::collection::vec(select(ACTS).prop_map(String::from), 2))
        .prop_map(fill);
    let statement = (select(AROUND), call).prop_map(|(around, call)| {
        format!(
            "(call/cc (lambda (out) (guard (e (#t (spoil! e))) {}))) (peek)",
            around.replace('?', &call)
        )
    });
    prop::collection::vec(statement, 6..10).prop_map(|all| {
        format!(
            "(define back #f)
             (define (spoil! e)
               (cond ((pair? e) (set-car! e 'spoilt))
                     ((vector? e) (vector-set! e 0 'spoilt))
                     ((error-object? e) (for-each spoil! (error-object-irritants e)))))
             {}",
            all.join("\n")
        )
    })
}

const PORTS: &str =
    "(only (rnrs io ports) make-custom-binary-input-port make-custom-textual-output-port)";

/// What the library's text, which ends at `end`, was seen to do.
struct Watcher<'p> {
    program: &'p Program,
    end: u32,
    calls: BTreeSet<Position>,
    /// Each variable, a word that the name of its value has in it, and whether the library made that
    /// value, so that it must have escaped for `unknown` to cover it.
    values: BTreeSet<(Position, String, bool)>,
}

impl Observer for Watcher<'_> {
    fn step(&mut self, state: &State) -> ControlFlow<()> {
        let node = &self.program.exps[state.exp()];
        if node.written.is_some()
            && !self.program.sources.is_builtin(node.span)
            && node.span.end < self.end
        {
            self.calls.insert(self.program.sources.position(node.span));
        }
        ControlFlow::Continue(())
    }

    fn event(&mut self, state: &State, event: Event) {
        let (Event::Bind(binding) | Event::Assign(binding)) = event else { return };
        let (variable, sources) = (&self.program.vars[binding.var], &self.program.sources);
        let made_at = match binding
            .value
            .reference()
            .map(|it| (&state.heap()[it], state.heap().birth(it).site))
        {
            Some((&Object::Closure(lambda, _), _)) => Some(self.program.lambdas[lambda].span),
            Some((Object::Pair(_) | Object::Vector(_), Site::Exp(e))) => {
                Some(self.program.exps[e].span)
            }
            _ => None,
        };
        let own = made_at.filter(|&span| !sources.is_builtin(span) && span.end < self.end);
        let word = match (binding.value, own) {
            (Value::Closure(_), Some(span)) => format!("lambda@{}", sources.position(span)),
            (value, Some(span)) => format!("{}@{}", value.kind().name(), sources.position(span)),
            (Value::Closure(_) | Value::Record(_), _) => "@".into(),
            (Value::Pair(_) | Value::Vector(_) | Value::Unspecified, _) => {
                binding.value.kind().name().into()
            }
            (value, _) if state.show(value).starts_with("#<") => value.kind().name().into(),
            (value, _) => state.show(value),
        };
        if variable.origin == Origin::User
            && !sources.is_builtin(variable.span)
            && variable.span.end < self.end
        {
            self.values.insert((sources.position(variable.span), word, own.is_some()));
        }
    }
}

/// `open` is `whole` without its client.
fn assert_covers(library: &str, whole: &str, open: &str) {
    let program = load(&format!("{library}{whole}"));
    let (calls, values) = Default::default();
    let mut watcher = Watcher { program: &program, end: library.len() as u32, calls, values };
    let limits = Limits { steps: Some(20_000), ..Limits::default() };
    observe(&program, &mut Sandbox::default(), limits, &mut watcher);
    let open = load(&format!("{library}{open}"));
    for analysis in [Analysis::Adaptive, Analysis::Auto] {
        let options = Options { analysis, ..Options::default() };
        let answer = analyze(&open, &options).unwrap();
        assert_eq!(answer.incomplete, None);
        for call in answer.calls.iter().filter(|call| watcher.calls.contains(&call.at)) {
            assert!(call.reached, "{analysis}: the call at {} ran", call.at);
        }
        for (at, word, is_own) in &watcher.values {
            let claimed =
                answer.variables.iter().filter(|it| it.at == *at).flat_map(|it| it.values.iter());
            let has_escaped = !is_own || answer.escaped.iter().any(|it| **it == *word);
            let covers = |name: &str| (name == "unknown" && has_escaped) || name.contains(word);
            assert!(
                claimed.clone().any(|name| covers(name)),
                "{analysis}: {at} held {word}: {:?}",
                Vec::from_iter(claimed)
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_library_alone_covers_any_client(library in library(), client in client()) {
        assert_covers(&library, &format!("(import (scheme base) (lib)) {client}"), "");
    }

    #[test]
    fn a_library_alone_covers_a_client_that_takes_control(library in dynamic_library(), client in dynamic_client()) {
        assert_covers(&library, &format!("(import (scheme base) (lib) {PORTS}) {client}"), "");
    }

    #[test]
    fn a_missing_library_may_be_the_client(library in library(), client in client()) {
        let main = "(import (plugin) (scheme base) (lib)) (g 1) (f 1)";
        let plugin = format!("(define-library (plugin) (import (scheme base) (lib)) (begin {client}))");
        assert_covers(&library, &format!("{plugin} {main}"), main);
    }
}
