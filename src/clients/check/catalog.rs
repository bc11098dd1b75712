//! The rules by which findings are known.

use crate::query::Query;
use crate::results::Severity::{self, Certain, Note, Warning};

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub id: &'static str,
    /// The gravest that a finding of it can be.
    pub severity: Severity,
    pub summary: &'static str,
    pub description: &'static str,
    pub help: &'static str,
}

impl Rule {
    /// The one by which a query's answers are findings.
    pub fn of_query(query: &Query) -> Rule {
        let help = "This is an answer of a query in `rules/queries.rs`.";
        rule(query.name, Warning, [query.description, query.description, help])
    }
}

const fn rule(
    id: &'static str,
    severity: Severity,
    [summary, description, help]: [&'static str; 3],
) -> Rule {
    Rule { id, severity, summary, description, help }
}

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    rule("not-a-procedure", Certain, [
        "The operator of a call is not a procedure.",
        "A call's operator, or what a built-in procedure is to call, is a value of another type.",
        "Look for a stray pair of parentheses, or for operands in the wrong order.",
    ]),
    rule("wrong-arity", Certain, [
        "A procedure gets too few arguments or too many.",
        "No clause of the procedure takes this many arguments, or a form gets a wrong number of values.",
        "Compare the call with the procedure's parameters.",
    ]),
    rule("wrong-type", Certain, [
        "A built-in procedure or a record accessor gets a value of the wrong type.",
        "The value fails here, or further down in the calls that this call leads to.",
        "Follow the chain of calls. `sscfa why FILE NAME` shows how a variable gets its values.",
    ]),
    rule("out-of-range", Certain, [
        "An index or a size is out of range.",
        "The number is negative, is no exact integer, or is past the end of a sequence of known length.",
        "Indices start at 0, so the last is one less than the length.",
    ]),
    rule("division-by-zero", Certain, [
        "A divisor is zero.",
        "The divisor of `/`, `quotient`, `remainder`, `modulo` or their kin is an exact 0.",
        "Test the divisor first.",
    ]),
    rule("use-before-definition", Certain, [
        "A variable is used before its definition.",
        "Definitions run in order, and this use runs before the one that gives the variable its value.",
        "Move the definition up, or put the use in a procedure that is called later.",
    ]),
    rule("unbound-name", Certain, [
        "A name has no binding.",
        "Nothing defines or imports the name, and it is not built in. It is treated as unknown code.",
        "Check the spelling and the imports. `-I FOLDER` says where libraries are.",
    ]),
    rule("missing-import", Warning, [
        "A built-in name is used without its import.",
        "The analysis knows the name, but no import gives it, so a strict Scheme finds it unbound.",
        "Import the library that the finding names.",
    ]),
    rule("undefined-export", Warning, [
        "An exported name is not defined.",
        "The library neither defines nor imports a name that it exports.",
        "Check the spelling, define the name, or take it out of the exports.",
    ]),
    rule("assigned-import", Warning, [
        "An imported variable is assigned.",
        "R6RS and R7RS forbid `set!` on an import, and most Schemes refuse it.",
        "Have the variable's library export a procedure that assigns it, or use a parameter.",
    ]),
    rule("invalid-definition", Warning, [
        "A definition breaks a rule of the report.",
        "The analysis accepts it, but a strict Scheme does not: a record type has no protocol, though its parent has one.",
        "Give the child a `protocol` clause that calls its parent's constructor.",
    ]),
    rule("wrong-values", Warning, [
        "A call returns several values, or none, where one is used.",
        "R7RS leaves this unspecified: some systems fail, and others take the first value.",
        "Receive the values with `let-values`, `define-values` or `call-with-values`.",
    ]),
    rule("changed-literal", Warning, [
        "A literal constant is changed.",
        "The string, vector, bytevector or list is written in the program's text. Many Schemes fail here, and in others every later use sees the change.",
        "Make it with `list`, `vector` or `string-copy`.",
    ]),
    rule("unreached-procedure", Warning, [
        "A procedure is never entered.",
        "No run of the program enters the procedure: nothing calls it, or a fault comes first.",
        "Fix any certain fault first. Then call the procedure, export it or delete it.",
    ]),
    rule("unreached-branch", Warning, [
        "A branch is never taken.",
        "In every run of the program, the test goes the other way.",
        "Check the test, or delete the branch.",
    ]),
    rule("unused-definition", Warning, [
        "A definition is never used.",
        "Nothing refers to the variable or the macro, and it is not exported.",
        "Delete the definition, or start its name with `_`.",
    ]),
    rule("unused-import", Warning, [
        "An import is never used.",
        "Nothing refers to the imported name, or to any name of the imported library.",
        "Delete the import.",
    ]),
    rule("unknown-rule", Warning, [
        "A comment allows a rule that does not exist.",
        "A word after `sscfa: allow` in a comment is not the name of a rule.",
        "Use the name that the finding has in brackets. Put a reason after a further `;`.",
    ]),
    rule("missing-library", Note, [
        "An imported library was not found.",
        "Its names are treated as unknown code, so less can be found where they are used.",
        "Say where it is with `-I FOLDER`, or fill in what `sscfa signatures` prints.",
    ]),
    rule("outside-project", Note, [
        "A file outside the project is read.",
        "An `include` or a `load` names a file outside the project's folders, and results can quote it.",
        "Add its folder with `-I FOLDER`, or refuse such files with `--confine`.",
    ]),
    rule("unsound", Note, [
        "A form cannot be analysed.",
        "The analysis cannot see what `eval` or an unknown macro does, so nothing that it could affect is certain.",
        "Make the macro's library available, or give `eval` an environment of libraries alone.",
    ]),
    rule("malformed", Note, [
        "A form has a syntax error.",
        "With `--keep-going` the form is treated as unknown code, and the rest is analysed.",
        "Fix the form. Until then, nothing that it could affect is certain.",
    ]),
    rule("doubtful-syntax", Note, [
        "A form is not standard.",
        "The Scheme reports forbid the form, and the systems that accept it read it in different ways.",
        "Write it as the reports have it.",
    ]),
    rule("coarse", Note, [
        "The analysis gave up some precision.",
        "The program would not have fitted the budget otherwise. What is reported still holds, but less may be found.",
        "Raise `--max-configurations` and `--max-memory`.",
    ]),
    rule("provisional", Note, [
        "The answer reuses work on an earlier text.",
        "What is reported holds of the text as it is, but faults may be missed, and possible ones may be of the earlier text.",
        "Nothing needs doing: the answer of a fresh run follows once the edits pause.",
    ]),
    rule("partial", Note, [
        "A library's flows are partial.",
        "This is never reported, since every library is analysed whole. The name is accepted for scripts that allow it.",
        "Nothing needs doing.",
    ]),
    rule("encoding", Note, [
        "The encoding of a file was inferred.",
        "The file is not UTF-8 and has no byte-order mark, so its characters may be misread.",
        "Save the file as UTF-8.",
    ]),
];
