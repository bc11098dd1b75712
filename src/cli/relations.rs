//! `--relations`: what a dump holds.

use analysis::Options;
use builtins::Loader;
use report::dump::{SOURCE, Settings};

use super::args::LoadArgs;
use super::built;
use super::exit::Failure;

const ALL: &str = "all";

#[derive(Debug, clap::Args)]
pub struct RelationArgs {
    /// What a dump holds: source, all, or names with commas between them [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    relations: Vec<String>,
}

impl RelationArgs {
    /// What a dump records of an analysis with these options.
    pub fn settings(
        &self,
        options: &Options,
        queries: Vec<String>,
        load: &LoadArgs,
    ) -> Result<Settings, Failure> {
        let mut settings = Settings {
            queries,
            fold_case: load.fold_case,
            keep_going: load.keep_going,
            ..Settings::new(options)
        };
        if self.relations.is_empty() {
            return Ok(settings);
        }
        // Any program has every relation that the options give, so the least one lists them.
        let least = Loader::default().load_bytes("", b"0")?;
        let options = Options { relations: true, ..options.clone() };
        // A project can ask for queries too.
        let plain = built::queries().all.iter().filter(|it| it.summaries.is_empty());
        let queries: Vec<_> =
            plain.take(1).map(|it| it.name.into()).chain(settings.queries.clone()).collect();
        let known = built::analyze(&least, &options, &queries)?.relations;
        settings.source_only = true;
        for name in self.relations.iter().filter(|&name| name != SOURCE && name != ALL) {
            let Some(relation) = known.iter().find(|relation| relation.name == *name) else {
                let names: Vec<_> = known.iter().map(|relation| &*relation.name).collect();
                return Err(Failure::new(format!(
                    "--relations: these options give no relation `{name}`; choose {SOURCE}, {ALL}, or some of {}",
                    names.join(", ")
                )));
            };
            settings.source_only &= relation.source;
        }
        if self.relations.iter().any(|name| name == ALL) {
            settings.source_only = false;
        } else {
            settings.relations = self.relations.clone();
            settings.relations.sort();
            settings.relations.dedup();
        }
        Ok(settings)
    }
}
