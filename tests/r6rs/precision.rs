//! Exact flows and findings.

use assert_cmd::Command;
use serde_json::{Value, json};

use super::SSCFA;

fn command(arguments: &str, body: &str) -> std::process::Output {
    let mut command = Command::new(SSCFA);
    command.args(arguments.split(' ')).write_stdin(format!("(import (rnrs))\n{body}"));
    command.output().unwrap()
}

fn answer(analysis: &str, body: &str) -> Value {
    let arguments = format!("analyze - --format json --client check --analysis {analysis}");
    serde_json::from_slice(&command(&arguments, body).stdout).unwrap()
}

/// Each finding of a fault, as its severity and its line in `body`.
fn faults(answer: &Value) -> Vec<String> {
    let findings = answer["findings"].as_array().unwrap().iter();
    let faults = findings.filter(|it| it["severity"] == "certain" || it["severity"] == "possible");
    let line = |it: &Value| it["at"].as_str()?.split(':').next()?.parse::<u32>().ok();
    faults
        .map(|it| format!("{} {}", it["severity"].as_str().unwrap(), line(it).unwrap() - 1))
        .collect()
}

/// Each variable has just its one value, and nothing can fail.
#[track_caller]
fn assert_exact(body: &str, flows: &[(&str, &str)]) {
    for analysis in ["auto", "adaptive"] {
        let answer = answer(analysis, body);
        for (name, value) in flows {
            let variables = answer["variables"].as_array().unwrap();
            let variable = variables.iter().find(|it| it["name"] == *name).unwrap();
            assert_eq!(variable["values"], json!([value]), "{name} under {analysis}");
        }
        assert_eq!(faults(&answer), [""; 0], "under {analysis}");
    }
}

const SHAPES: &str = "(define-record-type shape (fields a b c d e))
    (define-record-type disc (parent shape) (fields (mutable radius)))
    (define-record-type ring (parent disc) (fields hole))\n";

#[test]
fn each_field_of_each_record_has_its_own_cell() {
    assert_exact(
        &format!(
            "{SHAPES} (define one (make-ring 1 2 3 4 5 6 7))
            (define other (make-disc 'a 'b 'c 'd 'e 'f))
            (define fifth (shape-e one)) (define sixth (disc-radius one)) (define last (ring-hole one))
            (define far (disc-radius other)) (define yes (shape? one)) (define no (ring? other))"
        ),
        &[
            ("one", "record@5:14"),
            ("fifth", "5"),
            ("sixth", "6"),
            ("last", "7"),
            ("far", "'f"),
            ("yes", "#t"),
            ("no", "#f"),
        ],
    );
}

#[test]
fn children_of_one_protocol_stay_apart() {
    assert_exact(
        "(define-record-type node (fields kind line)
           (protocol (lambda (new) (lambda (kind) (new kind 0)))))
         (define-record-type leaf (parent node) (fields value)
           (protocol (lambda (up) (lambda (value) ((up 'leaf) value)))))
         (define-record-type fork (parent node) (fields left right)
           (protocol (lambda (up) (lambda (left right) ((up 'fork) left right)))))
         (define plain (make-node 'plain)) (define a (make-leaf 1)) (define b (make-fork #\\l #\\r))
         (define held (leaf-value a)) (define second (fork-right b)) (define sort (node-kind b))
         (define yes (leaf? a)) (define no (leaf? b)) (define neither (fork? plain))",
        &[
            ("held", "1"),
            ("second", "#\\r"),
            ("sort", "'fork"),
            ("yes", "#t"),
            ("no", "#f"),
            ("neither", "#f"),
        ],
    );
}

#[test]
fn a_nongenerative_type_is_exact_wherever_it_is_defined() {
    assert_exact(
        "(define-record-type shape (nongenerative shape-uid) (fields name))
         (define-record-type disc (parent shape) (nongenerative disc-uid) (fields radius))
         (define (local)
           (define-record-type round (parent shape) (nongenerative disc-uid) (fields radius))
           (make-round 'ring 2))
         (define (other) (define-record-type disc (nongenerative) (fields radius)) (make-disc 3))
         (define size (disc-radius (local))) (define yes (disc? (local)))
         (define no (disc? (other)))
         (define found
           (make-record-type-descriptor 'shape #f 'shape-uid #f #f '#((immutable name))))
         (define called (record-type-name found))",
        &[("size", "2"), ("yes", "#t"), ("no", "#f"), ("called", "'shape")],
    );
}

#[test]
fn each_component_of_a_condition_has_its_own_cells() {
    assert_exact(
        "(define-condition-type &http &error make-http http? (status http-status))
         (define c (condition (make-who-condition 'me) (make-http 404) (make-message-condition \"no\")))
         (define code (http-status c)) (define text (condition-message c))
         (define no (warning? c))",
        &[("code", "404"), ("text", "\"no\""), ("no", "#f")],
    );
}

#[test]
fn a_table_keeps_its_keys_and_values_apart() {
    assert_exact(
        "(define table (make-eq-hashtable)) (hashtable-set! table 'key 1)
         (define-values (keys items) (hashtable-entries table))
         (define key (vector-ref keys 0)) (define item (vector-ref items 0))",
        &[("key", "'key"), ("item", "1")],
    );
}

#[test]
fn misuse_is_a_certain_fault_of_the_call() {
    for misuse in [
        "(ring-hole (make-disc 1 2 3 4 5 6))",
        "(disc-radius-set! (make-shape 1 2 3 4 5) 0)",
        "(disc-radius '(6))",
        "(make-ring 1 2 3 4 5 6)",
        "(hashtable-ref '() 1 #f)",
        "(bytevector-u16-ref \"ab\" 0 'big)",
        "(div 'a 1)",
        "(get-line \"file\")",
    ] {
        assert_eq!(
            faults(&answer("auto", &format!("{SHAPES}{misuse}"))),
            ["certain 4"],
            "{misuse}"
        );
    }
}

#[test]
fn malformed_definitions_are_refused_at_their_place() {
    for (body, place) in [
        ("(define-record-type p (fields (changeable x)))", "2:31"),
        ("(define-record-type p (fields x) (fields y))", "2:34"),
        ("(define-record-type p (sealed 1))", "2:23"),
        ("(define-enumeration day (mon) days) (days sun)", "2:43"),
        ("(endianness middle)", "2:13"),
    ] {
        let output = command("run -", body);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(place), "{body}: {message}");
    }
}

#[test]
fn a_record_is_written_with_all_its_fields() {
    let output = command("run -", &format!("{SHAPES}(write (make-disc 1 2 3 4 5 \"r\"))"));
    assert_eq!(output.stdout, b"#<disc a: 1 b: 2 c: 3 d: 4 e: 5 radius: \"r\">");
}

// Chez takes neither: it wants each keyword imported, and `mutable` spelled so.
#[test]
fn record_keywords_count_by_binding_and_then_by_spelling() {
    let body = "(library (bare) (export make-p p-x) (import (only (rnrs) define-record-type))
          (define-record-type p (fields (mutable x))))
        (import (bare) (prefix (rnrs) r:))
        (define-record-type q (fields (r:mutable y) (r:immutable z)))
        (define it (make-q 1 2)) (q-y-set! it 3)
        (write (list (p-x (make-p 1)) (q-y it) (q-z it)))";
    assert_eq!(command("run -", body).stdout, b"(1 3 2)");
}

#[test]
fn definitions_of_one_uid_must_agree() {
    for clauses in ["(fields y)", "(fields (mutable x))", "(fields x) (sealed #t)"] {
        let body = format!(
            "(define-record-type p (nongenerative uid) (fields x))
             (define-record-type q (nongenerative uid) {clauses})"
        );
        let message = String::from_utf8(command("run -", &body).stderr).unwrap();
        assert!(message.contains("another type has the uid"), "{clauses}: {message}");
    }
}

#[test]
fn a_program_can_import_both_reports() {
    let body = "(import (scheme base) (scheme write))
        (define-record-type old (fields x))
        (define-record-type new (make-new y) new? (y new-y))
        (write (list (old-x (make-old 1)) (new-y (make-new 2))
                     (guard (c ((error-object? c) (error-object-message c))) (error 'me \"no\"))))";
    assert_eq!(command("run -", body).stdout, b"(1 2 \"no\")");
}
