use super::Files;

const LIBRARY: &str = "(define-library (l) (export f (rename g h)) (import (scheme base))
  (begin (define (f x) (g x)) (define (g x) x)))";

fn renamed(text: &str, new: &str) -> String {
    Files::one(text).renamed(new).map_or_else(|why| why, |it| it.of("main.scm").into())
}

#[test]
fn a_name_is_followed_through_imports_as_far_as_a_rename() {
    let rename = |main: &str| {
        let other = "(import (scheme base) (rename (l) (f own))) (own (h 1))";
        let files = Files::new(&[("l.sld", LIBRARY), ("main.scm", main), ("other.scm", other)]);
        let after = files.renamed("new").unwrap();
        let changed = after.texts.iter().filter(|(path, text)| files.texts[*path] != **text);
        Vec::from_iter(changed.map(|it| it.1.to_string()))
    };
    assert_eq!(
        rename("(import (prefix (only (l) f) l:)) (l:$f 'f)"),
        [
            &LIBRARY.replace("export f", "export new").replace("(f x)", "(new x)"),
            "(import (prefix (only (l) new) l:)) (l:new 'f)",
            "(import (scheme base) (rename (l) (new own))) (own (h 1))"
        ]
    );
    assert_eq!(
        rename("(import (l)) ($h 1)"),
        [
            &LIBRARY.replace("g h", "g new"),
            "(import (l)) (new 1)",
            "(import (scheme base) (rename (l) (f own))) (own (new 1))"
        ]
    );
    assert_eq!(
        rename("(import (rename (l) (f own))) ($own 1)"),
        ["(import (rename (l) (f new))) (new 1)"]
    );
}

#[test]
fn every_kind_of_name_is_renamed() {
    for text in [
        "(import (rename (scheme base) (car @))) ($@ '(1))",
        "(define-syntax $@ (syntax-rules () ((_) 1) ((_ x) (@)))) (@ 2) (let ((old 1)) old)",
        "(define-syntax m (syntax-rules () ((_ $@ ...) '(@ ...)) ((_ old) old)))",
        "(define ($@) 1) (define-syntax unused (syntax-rules () ((_) (@))))",
        "(define-syntax m (lambda (s) (syntax-case s () ((_ $@) #`(#,#'@ @))))) (m list)",
        "(define $@ 1) (define-syntax m (syntax-rules (@) ((_ @) 1))) (m @)",
        "(define-record-type point (make $@) point? (@ get)) (define old 1)",
        "(define-record-type $@ (make) is?)",
        "(define $@ 1) (cond-expand (other (display @) (lambda (old) old)) (else `(old ,@)))",
        "(define-syntax m (syntax-rules () ((_ e) (let (($@ 1)) (+ @ e))))) (let ((old 2) (new 3)) (m (+ old new)))",
    ] {
        let spell = |name: &str| text.replace(",@", &format!(", {name}")).replace('@', name);
        assert_eq!(renamed(&spell("old"), "new"), spell("new").replace('$', ""));
    }
    assert_eq!(renamed("(define |a$ b| 1) |a b|", "|c d|"), "(define |c d| 1) |c d|");
    assert_eq!(renamed("#!fold-case (define $Old 1) OLD", "new"), "#!fold-case (define new 1) new");
}

#[test]
fn a_refusal_gives_its_reason() {
    for (text, new, reason) in [
        (
            "(let (($a 1)) (let ((b 2)) a))",
            "b",
            "`a` at main.scm:1:27 would be captured by the `b` that is bound at main.scm:1:21",
        ),
        ("(lambda ($a) (car a))", "car", "it would capture `car` at main.scm:1:16"),
        ("(define (f) (define $a 1) (define b 2) 0)", "b", "`b` would be defined twice"),
        ("(lambda ($a b) 1)", "b", "`b` is bound twice"),
        ("(define $a 1) (define b 2)", "b", "`b` is already defined or imported in main.scm"),
        ("(define $a 1)", "list", "`list` is a built-in name"),
        ("($car '(1))", "head", "`car` is built in"),
        ("($f)", "g", "`f` has no definition"),
        ("(import (scheme $base))", "g", "is a library"),
        ("(define $a 1)", "1", "`1` cannot be the name"),
        ("(define $a 1)", "b c", "`b c` cannot be the name"),
        (
            "(import (rnrs)) (define-record-type point) ($make-point)",
            "g",
            "is a name that a macro makes",
        ),
        ("(import (rnrs)) (define-record-type $point) (make-point)", "g", "`make-point` at"),
        (
            "(define-syntax m (syntax-rules () ((_ e) (list 'e e)))) (define $a 1) (m a)",
            "b",
            "makes data of `a`",
        ),
        ("(define $a 1) (define-macro (m) 'a) (m)", "b", "makes the name `a`"),
        ("(define $a 1) (define-macro (m) 'a)", "b", "in a macro, where no use shows"),
        (
            "(define-syntax m (syntax-rules () ((_ e) 1))) (define $a 1) (m a)",
            "b",
            "never expanded",
        ),
        (
            "(cond-expand (other (define a 1)) (else (define $a 2))) a",
            "b",
            "one branch of `cond-expand`",
        ),
        ("(define $a 1) (cond-expand (other (when-other a)) (else))", "b", "in another branch"),
        ("(import (scheme base) (gone)) (define $a 1) (its-macro a)", "b", "unknown macro"),
        ("(define $a 1) (eval 'a (interaction-environment))", "b", "may evaluate it"),
        ("#lang racket\n(define $a 1)", "b", "module of another Scheme"),
        ("(define $a 1)\n(display a", "b", "does not read"),
    ] {
        let why = renamed(text, new);
        assert!(why.contains(reason), "{text}: {why}");
    }
}

#[test]
fn a_use_in_another_program_shows_what_a_template_names() {
    let library = "(define-library (l) (export m) (import (scheme base)) (begin (define ($f) 1)
      (define-syntax id (syntax-rules () ((_ e) e))) (define-syntax m (syntax-rules () ((_) (id (f)))))))";
    assert!(Files::new(&[("l.sld", library)]).renamed("g").unwrap_err().contains("no use shows"));
    let after =
        Files::new(&[("l.sld", library), ("main.scm", "(import (l)) (m)")]).renamed("g").unwrap();
    assert_eq!(after.of("l.sld"), library.replace("($f)", "(g)").replace("(f)", "(g)"));
}

#[test]
fn other_files_can_be_the_reason() {
    let refusal = |other: &[(&str, &str)], new| {
        let library = LIBRARY.replace("(f x)", "($f x)");
        Files::new(&[&[("l.sld", &*library)], other].concat()).renamed(new).unwrap_err()
    };
    assert!(refusal(&[], "h").contains("`h` is already exported in (l)"));
    let clash = "(import (scheme base) (prefix (l) l:)) (define l:new 1)";
    assert!(refusal(&[("main.scm", clash)], "new").contains("`l:new` is already defined"));
    let endless = "(import (l)) (define-syntax m (syntax-rules () ((_ x) (list (m x))))) (m f)";
    assert!(
        refusal(&[("main.scm", endless)], "new")
            .contains("main.scm may use `f`, and does not load")
    );
    let branch = "(define-library (m) (cond-expand (other (import (l))) (else)) (export f))";
    assert!(
        refusal(&[("m.sld", branch)], "new").contains("another branch of `cond-expand` in (m)")
    );
    let includer =
        "(define-library (m) (import (l)) (cond-expand (other (include \"m.part\")) (else)))";
    assert!(refusal(&[("m.sld", includer), ("m.part", "(f 1)")], "new").contains("m.part has `f`"));
}
