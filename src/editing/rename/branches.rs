//! What a rename would do to the branches of `cond-expand` that are for other Schemes.

use std::collections::BTreeSet;
use std::path::Path;

use syntax::datum::{Datum, Form};
use syntax::index::{Kind, Mention, Role, Sight, TopLevel};

use super::reach::{Check, Reach};
use super::workspace::{Refusal, Workspace, shown};
use crate::forms::{self, around, has_word, head, operands, within};

/// A library that only another branch imports is not loaded, so this is gathered from all the programs.
#[derive(Default)]
pub struct Importers {
    /// The libraries that export the target.
    exporters: BTreeSet<String>,
    /// What other branches import into code that has the target's name for something else, and which code.
    imports: Vec<(String, String)>,
}

impl Importers {
    pub fn check(&self, name: &str) -> Result<(), Refusal> {
        match self.imports.iter().find(|it| self.exporters.contains(&it.0)) {
            Some((_, code)) => {
                Err(format!("another branch of `cond-expand` in {code} imports `{name}`"))
            }
            None => Ok(()),
        }
    }
}

impl Check<'_> {
    pub fn branches(
        &self,
        reaches: &[Reach],
        importers: &mut Importers,
        workspace: &dyn Workspace,
    ) -> Result<(), Refusal> {
        let (program, index, name) = (self.program, &self.program.index, &self.target.name);
        let exporters = index.top_levels.iter().filter(|it| !self.prefixes(&it.exports).is_empty());
        importers.exporters.extend(exporters.map(|it| self.name_of(it)));
        let is_import = |it: &&Mention| {
            it.role == Role::Listing && index.things[it.thing].kind == Kind::Library
        };
        let imports = Vec::from_iter(index.mentions.iter().filter(is_import));
        for top in &index.top_levels {
            let text = self.text_of(top);
            let own =
                imports.iter().copied().filter(|it| text.iter().any(|own| own.contains(it.span)));
            let (others, taken): (Vec<&Mention>, Vec<_>) =
                own.partition(|it| it.sight == Sight::Guessed);
            let has_name = |&span| {
                let text = forms::text(program, span);
                has_word(text, name) || (text.contains("(prefix ") && text.contains(name))
            };
            if !others.is_empty()
                && self.prefixes(&top.visible).is_empty()
                && text.iter().any(has_name)
            {
                importers
                    .imports
                    .extend(others.iter().map(|it| (self.name(it.name).into(), self.name_of(top))));
            }
            let sources =
                taken.into_iter().filter(|it| importers.exporters.contains(self.name(it.name)));
            self.choices(top, sources.collect())?;
        }
        reaches.iter().try_for_each(|it| self.unread_files(it, workspace))
    }

    /// A name that one branch gives to the code outside it, by a definition or one of `imports`, the
    /// others may give too.
    fn choices(&self, top: &TopLevel, imports: Vec<&Mention>) -> Result<(), Refusal> {
        let text = self.text_of(top);
        let here = Vec::from_iter(
            self.found
                .mentions
                .iter()
                .copied()
                .filter(|it| text.iter().any(|own| own.contains(it.span))),
        );
        let binders = here.iter().copied().filter(|it| it.role == Role::Binding);
        for source in binders.chain(imports).map(|it| it.span).filter(|_| !here.is_empty()) {
            let forms = forms::of_file(self.program, source.file);
            let is_choice = |it: &&Datum| head(it) == "cond-expand" && operands(it).len() > 1;
            let choice = around(&forms, source).into_iter().rfind(is_choice);
            if choice.is_some_and(|choice| here.iter().any(|it| !choice.span.contains(it.span))) {
                let (name, at) = (&self.target.name, shown(self.program, source));
                return Err(format!(
                    "`{name}` comes from one branch of `cond-expand`, at {at}, and the others may give it too"
                ));
            }
        }
        Ok(())
    }

    /// The files that only another branch of `cond-expand` includes.
    fn unread_files(&self, reach: &Reach, workspace: &dyn Workspace) -> Result<(), Refusal> {
        for file in BTreeSet::from_iter(reach.text.iter().map(|it| it.file)) {
            let source = &self.program.sources.files[file];
            let Some(folder) = source
                .path
                .as_deref()
                .and_then(Path::parent)
                .filter(|_| source.text.contains("include"))
            else {
                continue;
            };
            let forms = forms::of_file(self.program, file);
            let includes =
                within(&forms).filter(|it| head(it).starts_with("include") && reach.has(it.span));
            for name in includes.flat_map(operands) {
                let Form::String(name) = &name.form else { continue };
                let path = syntax::identity(&folder.join(&**name));
                if !self.program.sources.included.contains(&path)
                    && workspace.text(&path).is_some_and(|it| has_word(&it, &reach.old))
                {
                    return Err(format!(
                        "{name} has `{}`, and only another branch of `cond-expand` includes it",
                        reach.old
                    ));
                }
            }
        }
        Ok(())
    }
}
