//! What a file defines and exports, found by reading it. A workspace is too large to expand for that.

use syntax::datum::Datum;
use syntax::index::Kind;
use syntax::source::Span;

use crate::forms::{head, items, leading, operands, symbol};

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// The name of each library, and those that it lists as exports.
    pub libraries: Vec<(String, Vec<String>)>,
    pub definitions: Vec<Definition>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub kind: Kind,
    pub span: Span,
    /// Which of the file's libraries it is in.
    pub library: Option<usize>,
}

impl Summary {
    /// `forms` are those of a whole file.
    pub fn of(forms: &[Datum]) -> Self {
        let mut summary = Self::default();
        let mut pending = Vec::from_iter(forms.iter().rev().map(|it| (it, None)));
        while let Some((form, mut library)) = pending.pop() {
            let inner: Vec<&Datum> = match (head(form), operands(form)) {
                ("define-library" | "library", [name, body @ ..]) if !items(name).is_empty() => {
                    let parts = items(name).iter().filter(|it| it.is_atom()).map(Datum::to_string);
                    let shown = format!("({})", Vec::from_iter(parts).join(" "));
                    let (kind, span) = (Kind::Library, name.span);
                    summary.definitions.push(Definition {
                        name: shown.clone(),
                        kind,
                        span,
                        library,
                    });
                    library = Some(summary.libraries.len());
                    summary.libraries.push((shown, Vec::new()));
                    body.iter().collect()
                }
                ("begin" | "module", body) => body.iter().collect(),
                ("cond-expand", clauses) => clauses.iter().flat_map(operands).collect(),
                ("export", specs) if let Some(library) = library => {
                    summary.libraries[library].1.extend(specs.iter().flat_map(exported));
                    continue;
                }
                _ => {
                    let definition = |(name, kind): (&Datum, Kind)| {
                        Some(Definition {
                            name: symbol(name)?.into(),
                            kind,
                            span: name.span,
                            library,
                        })
                    };
                    summary.definitions.extend(defined(form).into_iter().filter_map(definition));
                    continue;
                }
            };
            pending.extend(inner.into_iter().rev().map(|it| (it, library)));
        }
        for (_, exports) in &mut summary.libraries {
            exports.sort();
            exports.dedup();
        }
        summary
    }
}

fn exported(spec: &Datum) -> Vec<String> {
    let outer = match operands(spec) {
        [inside, outside] if symbol(inside).is_some() => vec![outside],
        [] => vec![spec],
        pairs => pairs.iter().filter_map(|it| items(it).last()).collect(),
    };
    outer.into_iter().filter_map(symbol).map(String::from).collect()
}

/// The names that `form` seems to define.
fn defined(form: &Datum) -> Vec<(&Datum, Kind)> {
    let (word, [header, rest @ ..]) = (head(form), operands(form)) else { return Vec::new() };
    let is_procedure =
        !items(header).is_empty() || rest.first().is_some_and(|it| head(it).ends_with("lambda"));
    let (kind, more): (_, Vec<&Datum>) = match word {
        "define-values" => return items(header).iter().map(|it| (it, Kind::Variable)).collect(),
        // R6RS names the procedures in the header, and has clauses where R7RS has a constructor.
        "define-record-type"
            if !items(header).is_empty() || rest.get(1).and_then(symbol).is_none() =>
        {
            (Kind::RecordType, operands(header).iter().collect())
        }
        "define-record-type" => {
            let accessors = rest[2..].iter().flat_map(operands);
            (Kind::RecordType, rest[..2].iter().filter_map(leading).chain(accessors).collect())
        }
        _ if !word.starts_with("define") && word != "defmacro" => return Vec::new(),
        _ if word.contains("syntax") || word.contains("macro") => (Kind::Macro, Vec::new()),
        _ => (if is_procedure { Kind::Procedure } else { Kind::Variable }, Vec::new()),
    };
    let first = leading(header).map(|it| (it, kind));
    first.into_iter().chain(more.into_iter().map(|it| (it, Kind::Procedure))).collect()
}
