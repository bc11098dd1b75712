//! What a thing is, in a few lines.

use syntax::index::{Kind, ThingId};
use syntax::program::Program;
use syntax::source::Span;

use crate::catalog::Catalog;
use crate::forms::line_start;
use crate::usage;

const MOST_USAGES: usize = 12;
const MOST_EXPORTS: usize = 60;

pub fn noun(kind: Kind) -> &'static str {
    match kind {
        Kind::Variable => "variable",
        Kind::Procedure => "procedure",
        Kind::Macro => "macro",
        Kind::PatternVariable => "pattern variable",
        Kind::RecordType => "record type",
        Kind::Field => "field",
        Kind::Module => "module",
        Kind::Library => "library",
        Kind::Unbound => "unbound name",
    }
}

/// What the thing that is called `name` at a place is, where it is from, and how it is used.
pub fn lines(program: &Program, at: Span, name: &str, id: ThingId) -> Vec<String> {
    let (index, thing) = (&program.index, &program.index.things[id]);
    let own = program.names.resolve(&thing.name);
    let catalog =
        index.top_level(at).filter(|_| thing.is_builtin).map(|top| Catalog::new(program, top, &[]));
    let (what, mut lines) = (noun(thing.kind), Vec::new());
    let home = match &catalog {
        _ if thing.kind == Kind::Library => None,
        Some(catalog) => {
            let providers = Vec::from_iter(catalog.providers(own).map(|it| &*it.0));
            let is_imported = |library: &&&str| {
                let mut mentions = index.mentions.iter().filter(|it| it.span.file == at.file);
                mentions.any(|it| program.names.resolve(&it.name) == **library)
            };
            providers.iter().find(is_imported).or(providers.first()).copied()
        }
        None => {
            thing.place.filter(|_| thing.scope.is_none()).and_then(|it| program.written.library(it))
        }
    };
    let (builtin, home) =
        (if thing.is_builtin { "built-in " } else { "" }, home.map(|it| format!(" of {it}")));
    let original = (own != name && !own.starts_with('%')).then(|| format!(", defined as {own}"));
    let is_missing = thing.kind == Kind::Library && !thing.is_builtin && thing.place.is_none();
    let missing = if is_missing { " that is not loaded" } else { "" };
    lines.push(format!(
        "{name}: {builtin}{what}{missing}{}{}",
        home.unwrap_or_default(),
        original.unwrap_or_default()
    ));

    let usages = usage::of_thing(program, id);
    lines.extend(usages.iter().take(MOST_USAGES).map(|it| format!("  {}", it.label(name))));
    lines.extend(
        (usages.len() > MOST_USAGES).then(|| format!("  and {} more", usages.len() - MOST_USAGES)),
    );
    if thing.kind == Kind::Library {
        let listed = catalog.as_ref().and_then(|it| it.libraries().find(|it| it.0 == own));
        let loaded =
            index.top_levels.iter().filter(|it| it.library == Some(id)).flat_map(|it| &it.exports);
        let mut names = Vec::from_iter(loaded.map(|it| program.names.resolve(&it.0)));
        names.extend(listed.into_iter().flat_map(|it| &it.1).map(|it| &**it));
        let more = names.len().saturating_sub(MOST_EXPORTS);
        let more = if more > 0 { format!(", and {more} more") } else { String::new() };
        names.truncate(MOST_EXPORTS);
        lines.extend((!names.is_empty()).then(|| format!("exports {}{more}", names.join(", "))));
    }
    lines
}

/// The comment just above the user's definition of a thing, without its semicolons.
pub fn comment(program: &Program, id: ThingId) -> Option<String> {
    let thing = &program.index.things[id];
    let is_defined = thing.scope.is_none() || thing.value.is_some();
    let place =
        thing.place.filter(|it| is_defined && program.sources.files[it.file].path.is_some())?;
    let text = &program.sources.files[place.file].text;
    let above = text[..line_start(text, place.start) as usize].lines().rev().map(str::trim_start);
    let words = |line: &str| {
        let words = line.trim_start_matches(';').trim_start_matches('>');
        words.strip_prefix(' ').unwrap_or(words).trim_end().to_owned()
    };
    let mut lines = Vec::from_iter(above.take_while(|it| it.starts_with(';')).map(words));
    lines.retain(|it| !it.starts_with("sscfa: allow"));
    lines.reverse();
    Some(lines.join("\n").trim().to_owned()).filter(|it| !it.is_empty())
}
