//! What `check` and each shipped query add to `analyze`: `cargo bench --bench costs -- FOLDER`.

#[expect(dead_code, reason = "each bench uses a part")]
mod support;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use support::{APPLICATIONS, Targets, measure, median, table};

/// Each command, and the most that it may take for each second of `analyze`.
const COMMANDS: [(&str, f64); 4] = [
    ("check", 1.25),
    ("analyze --query uncaught", 1.3),
    ("analyze --query tainted", 1.3),
    ("analyze --query recursion", 1.3),
];
const ROUNDS: usize = 5;

fn main() -> ExitCode {
    let Some(folder) = std::env::args().skip(1).find(|arg| arg != "--bench") else {
        println!("This bench needs a folder: see docs/performance.md.");
        return ExitCode::SUCCESS;
    };
    let (folder, mut targets) = (Path::new(&folder), Targets::default());
    table(
        "Times that of `analyze`",
        &["Program", "`analyze`: s", "`check`", "`uncaught`", "`tainted`", "`recursion`"],
    );
    for (main, paths) in [("r7rs/compiler.scm", &[][..])].into_iter().chain(APPLICATIONS) {
        let seconds = |command: &str| {
            let paths = paths.iter().flat_map(|path| ["-I".into(), folder.join(path).into()]);
            let words = command.split(' ').map(OsString::from);
            let run = measure(words.chain([folder.join(main).into()]).chain(paths));
            assert!(!run.output.is_empty(), "`{command}` gives no answer for {main}");
            run.wall
        };
        // A shared machine changes its speed, so each run is compared with those on either side of it.
        let (mut plain, mut ratios) = (vec![seconds("analyze")], COMMANDS.map(|_| Vec::new()));
        for _ in 0..ROUNDS {
            for ((command, _), ratios) in COMMANDS.iter().zip(&mut ratios) {
                let (before, with, after) =
                    (plain[plain.len() - 1], seconds(command), seconds("analyze"));
                ratios.push(2.0 * with / (before + after));
                plain.push(after);
            }
        }
        print!("| {main} | {:.2} |", median(plain));
        for ((command, most), ratio) in COMMANDS.into_iter().zip(ratios.map(median)) {
            print!(" {ratio:.2} |");
            targets.check(ratio <= most, format!("`{command}` on {main} takes at most {most}×"));
        }
        println!();
    }
    targets.report()
}
