//! What a session makes of edits: `cargo bench --bench edits -- FOLDER`.
//!
//! Each edit is undone before the next, with no pause to settle in. Times are from the text to
//! `check`'s findings, and so include loading.

mod edit;
#[expect(dead_code, reason = "the other bench uses the rest")]
#[path = "../mutants/mutate.rs"]
mod mutate;
#[expect(dead_code, reason = "each bench uses a part")]
#[path = "../support/mod.rs"]
mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use analysis::{Answer, Client, Options, Request, Session, Severity, Update};
use clap::{Parser, ValueEnum};
use sscfa::Loader;
use support::{APPLICATIONS, Targets, table};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
struct Args {
    /// The folder of the suites: see docs/performance.md
    folder: Option<PathBuf>,
    #[arg(long, value_enum, default_value = "speed")]
    only: Part,
    /// Only the programs whose path has this in it. The memory is that of the process, so name one for that
    #[arg(long, default_value = "")]
    program: String,
    /// How many edits or mutants [default: 100, or 1,000 for the memory]
    #[arg(long)]
    count: Option<u64>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Speed,
    Mutants,
    Memory,
}

/// A file, and its new text.
type Edit<'a> = Option<(&'a PathBuf, String)>;

struct Subject {
    name: &'static str,
    main: PathBuf,
    loader: Loader,
    files: Vec<(PathBuf, String)>,
}

impl Subject {
    fn loader(&self, edit: &Edit) -> Loader {
        edit.iter().fold(self.loader.clone(), |it, (path, text)| it.buffer(path, text[..].into()))
    }

    /// The answer of the session or else of a fresh run, and its seconds.
    fn check(&self, edit: &Edit, session: Option<(&mut Session, Update)>) -> (Answer, f64) {
        let options = &Options { clients: vec![Client::Check], ..Options::default() };
        let request = Request {
            options,
            catalog: sscfa::catalog(),
            queries: &Default::default(),
            flows: false,
        };
        let (loader, started) = (self.loader(edit), Instant::now());
        let answer = match session {
            Some((session, update)) => {
                let program = loader.reload(&self.main, session.reloader(update));
                session.answer(&mut program.expect("a program"), request, update)
            }
            None => request.answer(&loader.load(&self.main).expect("a program")),
        };
        (answer.expect("good options"), started.elapsed().as_secs_f64())
    }

    /// A file, each as likely as it is long.
    fn file(&self, seed: u64) -> &(PathBuf, String) {
        let shares = self.files.iter().flat_map(|it| std::iter::repeat_n(it, 1 + it.1.len() / 500));
        edit::pick(shares.collect(), seed, "file").expect("a file")
    }

    /// The edit with this number, and its kind.
    fn edit(&self, number: u64) -> (Edit<'_>, usize) {
        let kind = number as usize % edit::KINDS.len();
        let attempt =
            |seed| Some((&self.file(seed).0, edit::apply(&self.file(seed).1, kind, seed)?));
        ((number * 1000..).find_map(attempt), kind)
    }

    fn speed(&self, count: u64, targets: &mut Targets) {
        let mut session = Session::default();
        self.check(&None, Some((&mut session, Update::Quick)));
        let (mut rows, mut reasons) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, usize>::new());
        let mut fresh = vec![self.check(&None, None).1, self.check(&None, None).1];
        for number in 0..count {
            // A shared machine changes its speed.
            fresh.extend((number % 3 == 0).then(|| self.check(&None, None).1));
            let (edit, kind) = self.edit(number);
            let (answer, seconds) = self.check(&edit, Some((&mut session, Update::Quick)));
            let afresh = answer.reuse.and_then(|it| it.afresh);
            afresh.into_iter().for_each(|why| *reasons.entry(why).or_default() += 1);
            let ratio = seconds / percentile(fresh[fresh.len() - 3..].to_vec(), 50);
            for key in [(kind, edit::KINDS[kind]), (usize::MAX, "**All**")] {
                rows.entry(key).or_default().push((ratio, afresh.is_some()));
            }
            self.check(&None, Some((&mut session, Update::Quick)));
        }
        let title = format!("{}, whose fresh run takes {:.2} s", self.name, percentile(fresh, 50));
        table(&title, &["Edit", "Count", "Median", "90th percentile", "Worst", "Fell back"]);
        let mut figures = [0.0; 3];
        for ((_, name), row) in rows {
            figures = [50, 90, 100].map(|it| percentile(row.iter().map(|it| it.0).collect(), it));
            let ([median, high, worst], fell) = (figures, row.iter().filter(|it| it.1).count());
            println!("| {name} | {} | {median:.2} | {high:.2} | {worst:.2} | {fell} |", row.len());
        }
        println!("\nIt fell back since: {reasons:?}");
        for (figure, (name, most)) in
            figures.into_iter().zip([("median", 0.1), ("90th percentile", 0.5), ("worst", 1.3)])
        {
            targets.check(figure <= most, format!("{}: the {name} is at most {most}×", self.name));
        }
    }

    /// A mutant is found if some fault is new. Each starts from a settled session.
    fn mutants(&self, count: u64, targets: &mut Targets) {
        let faults = |answer: Answer| -> BTreeSet<_> {
            let all = answer.findings.into_iter().flatten();
            all.filter(|it| it.severity == Severity::Certain)
                .map(|it| (it.at.file, it.at.line, it.rule))
                .collect()
        };
        let (mut session, before) = (Session::default(), faults(self.check(&None, None).0));
        let (mut counted, mut found, mut gone) = (0, 0, 0);
        for seed in 0..count {
            let (path, text) = self.file(seed);
            // Lines must stay where they are.
            let keeps_lines = |it: &mutate::Mutant| {
                text[it.range.clone()].matches('\n').count() == it.replacement.matches('\n').count()
            };
            let mutant = edit::pick(
                mutate::all(text).into_iter().filter(keeps_lines).collect(),
                seed,
                "mutant",
            );
            let edit = mutant.map(|it| (path, it.apply(text)));
            let fresh = faults(self.check(&edit, None).0);
            if fresh.is_subset(&before) {
                continue;
            }
            self.check(&None, Some((&mut session, Update::Settled)));
            let [first, undone] = [&edit, &None]
                .map(|it| faults(self.check(it, Some((&mut session, Update::Quick))).0));
            let (is_missed, is_gone) = (first.is_subset(&before), undone.is_subset(&before));
            let surplus = first.difference(&fresh).chain(&undone).filter(|it| !before.contains(it));
            for it in surplus {
                println!("Seed {seed}, in {}: a fresh run lacks {it:?}", path.display());
            }
            (counted, found, gone) =
                (counted + 1, found + u64::from(!is_missed), gone + u64::from(is_gone));
        }
        println!(
            "\n{}: a fresh run finds {counted} of {count} mutants, and the first answer {found} of those; {gone} go with the undoing",
            self.name
        );
        targets.check(
            counted > 0 && found * 10 >= counted * 9,
            format!("{}: the first answer finds 90%", self.name),
        );
        targets.check(gone == counted, format!("{}: each is gone once undone", self.name));
    }

    fn memory(&self, count: u64, targets: &mut Targets) {
        self.check(&None, None);
        let (fresh, mut session) = (peak_megabytes(), Session::default());
        for number in 0..count {
            let edit = if number % 2 == 0 { None } else { self.edit(number / 2).0 };
            self.check(&edit, Some((&mut session, Update::Quick)));
        }
        let peak = peak_megabytes();
        println!(
            "\n{}: a fresh run peaks at {fresh:.0} MB, and {count} edits at {peak:.0} MB",
            self.name
        );
        targets.check(peak <= 2.0 * fresh, format!("{}: within twice the memory", self.name));
    }
}

fn percentile(mut all: Vec<f64>, percent: usize) -> f64 {
    all.sort_by(f64::total_cmp);
    all[(all.len() * percent).div_ceil(100) - 1]
}

fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("Linux");
    let peak = status.lines().find_map(|it| it.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"));
    peak.and_then(|it| it.parse::<f64>().ok()).expect("a size") * 1024.0 / 1e6
}

fn main() -> ExitCode {
    let (args, mut targets) = (Args::parse(), Targets::default());
    let Some(folder) = &args.folder else {
        println!("This bench needs a folder: see docs/performance.md.");
        return ExitCode::SUCCESS;
    };
    let programs = [("r7rs/compiler.scm", &[][..]), APPLICATIONS[0], APPLICATIONS[2]];
    for (name, paths) in programs.into_iter().filter(|it| it.0.contains(&args.program)) {
        let loader = paths.iter().fold(Loader::default().keep_going(true), |it, path| {
            it.library_path(folder.join(path))
        });
        let mut subject = Subject { name, main: folder.join(name), loader, files: Vec::new() };
        let sources = subject.loader.load(&subject.main).expect("a program").sources;
        subject.files = sources
            .files
            .iter()
            .filter_map(|(_, it)| Some((it.path.clone()?, it.text.to_string())))
            .collect();
        match args.only {
            Part::Speed => subject.speed(args.count.unwrap_or(100), &mut targets),
            Part::Mutants => subject.mutants(args.count.unwrap_or(100), &mut targets),
            Part::Memory => subject.memory(args.count.unwrap_or(1000), &mut targets),
        }
    }
    targets.report()
}
