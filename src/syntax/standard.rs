//! The names that each library of R7RS-small exports.

/// Each is `(scheme NAME)`. `r5rs` has only the names that no other has.
const LIBRARIES: &[(&str, &str)] = &[
    (
        "base",
        "* + - ... / < <= = => > >= _ abs and append apply assoc assq assv begin binary-port? \
         boolean=? boolean? bytevector bytevector-append bytevector-copy bytevector-copy! \
         bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector? caar cadr \
         call-with-current-continuation call-with-port call-with-values call/cc car case cdar cddr \
         cdr ceiling char->integer char-ready? char<=? char<? char=? char>=? char>? char? \
         close-input-port close-output-port close-port complex? cond cond-expand cons \
         current-error-port current-input-port current-output-port define define-record-type \
         define-syntax define-values denominator do dynamic-wind else eof-object eof-object? eq? \
         equal? eqv? error error-object-irritants error-object-message error-object? even? exact \
         exact-integer-sqrt exact-integer? exact? expt features file-error? floor floor-quotient \
         floor-remainder floor/ flush-output-port for-each gcd get-output-bytevector \
         get-output-string guard if include include-ci inexact inexact? input-port-open? \
         input-port? integer->char integer? lambda lcm length let let* let*-values let-syntax \
         let-values letrec letrec* letrec-syntax list list->string list->vector list-copy list-ref \
         list-set! list-tail list? make-bytevector make-list make-parameter make-string \
         make-vector map max member memq memv min modulo negative? newline not null? \
         number->string number? numerator odd? open-input-bytevector open-input-string \
         open-output-bytevector open-output-string or output-port-open? output-port? pair? \
         parameterize peek-char peek-u8 port? positive? procedure? quasiquote quote quotient raise \
         raise-continuable rational? rationalize read-bytevector read-bytevector! read-char \
         read-error? read-line read-string read-u8 real? remainder reverse round set! set-car! \
         set-cdr! square string string->list string->number string->symbol string->utf8 \
         string->vector string-append string-copy string-copy! string-fill! string-for-each \
         string-length string-map string-ref string-set! string<=? string<? string=? string>=? \
         string>? string? substring symbol->string symbol=? symbol? syntax-error syntax-rules \
         textual-port? truncate truncate-quotient truncate-remainder truncate/ u8-ready? unless \
         unquote unquote-splicing utf8->string values vector vector->list vector->string \
         vector-append vector-copy vector-copy! vector-fill! vector-for-each vector-length \
         vector-map vector-ref vector-set! vector? when with-exception-handler write-bytevector \
         write-char write-string write-u8 zero?",
    ),
    ("case-lambda", "case-lambda"),
    (
        "char",
        "char-alphabetic? char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase \
         char-foldcase char-lower-case? char-numeric? char-upcase char-upper-case? \
         char-whitespace? digit-value string-ci<=? string-ci<? string-ci=? string-ci>=? \
         string-ci>? string-downcase string-foldcase string-upcase",
    ),
    ("complex", "angle imag-part magnitude make-polar make-rectangular real-part"),
    (
        "cxr",
        "caaar caadr cadar caddr cdaar cdadr cddar cdddr caaaar caaadr caadar caaddr cadaar cadadr \
         caddar cadddr cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr",
    ),
    ("eval", "environment eval"),
    (
        "file",
        "call-with-input-file call-with-output-file delete-file file-exists? \
         open-binary-input-file open-binary-output-file open-input-file open-output-file \
         with-input-from-file with-output-to-file",
    ),
    ("inexact", "acos asin atan cos exp finite? infinite? log nan? sin sqrt tan"),
    ("lazy", "delay delay-force force make-promise promise?"),
    ("load", "load"),
    (
        "process-context",
        "command-line emergency-exit exit get-environment-variable get-environment-variables",
    ),
    ("read", "read"),
    ("repl", "interaction-environment"),
    ("time", "current-jiffy current-second jiffies-per-second"),
    ("write", "display write write-shared write-simple"),
    ("r5rs", "exact->inexact inexact->exact null-environment scheme-report-environment"),
];

/// The SRFIs whose every name is in the prelude.
const SRFIS: &[(&str, &str)] = &[
    ("0", "cond-expand"),
    ("6", "open-input-string open-output-string get-output-string"),
    ("9", "define-record-type"),
    ("11", "let-values let*-values"),
    ("16", "case-lambda"),
    ("23", "error"),
    ("30", ""),
    ("34", "with-exception-handler guard raise"),
    ("39", "make-parameter parameterize"),
    ("46", "syntax-rules"),
    ("62", ""),
    ("87", "case else =>"),
    ("98", "get-environment-variable get-environment-variables"),
];

/// The exports of `(first second)`, if the prelude has them all. `r5rs` gets more than its own.
pub fn exports(first: &str, second: &str) -> Option<impl Iterator<Item = &'static str>> {
    let table = match first {
        "scheme" => LIBRARIES,
        "srfi" => SRFIS,
        _ => return None,
    };
    let own = table.iter().position(|&(name, _)| name == second)?;
    let rows = if second == "r5rs" { table } else { &table[own..=own] };
    Some(rows.iter().flat_map(|(_, names)| names.split_whitespace()))
}

/// The last part of the name of each library of R7RS-small, and the names that are its own.
pub fn libraries() -> impl Iterator<Item = (&'static str, impl Iterator<Item = &'static str>)> {
    LIBRARIES.iter().map(|(library, names)| (*library, names.split_whitespace()))
}

/// The last part of the name of the first standard library that exports `name`.
pub fn library_of(name: &str) -> Option<&'static str> {
    let has = |(_, names): &&(&str, &str)| names.split(' ').any(|it| it == name);
    LIBRARIES.iter().find(has).map(|&(library, _)| library)
}

/// The number of a SRFI that exports `name`, among those whose names are all in the prelude.
pub fn srfi_of(name: &str) -> Option<&'static str> {
    SRFIS.iter().find(|it| it.1.split(' ').any(|it| it == name)).map(|it| it.0)
}
