//! What the clients claim, against what concrete runs do.

use super::watcher::{Access, Watcher};
use super::*;
use concrete::{Limits, Sandbox, observe};
use sscfa::{Severity, Values};

/// The limit on memory stops a mutant that squares a number without end.
pub fn watch(program: &Program) -> Watcher<'_> {
    let (mut watcher, limits) = (
        Watcher::new(program),
        Limits { steps: Some(60_000), memory: 1 << 22, ..Limits::default() },
    );
    observe(program, &mut Sandbox::default(), limits, &mut watcher);
    watcher
}

/// Whether a list has the location, or that field of the crowd.
fn covers(list: &Values, location: &str) -> bool {
    let crowd = location.split_once('@').zip(location.rsplit_once('.'));
    let crowd = crowd.map(|((kind, _), (_, field))| format!("{kind}@*.{field}"));
    list.iter().any(|it| **it == *location || Some(&**it) == crowd.as_deref())
}

/// The claims that the run refutes.
pub fn refuted(program: &Program, answer: &Answer, run: &Watcher<'_>) -> Vec<String> {
    let mut wrong = Vec::new();
    for finding in answer.findings.iter().flatten() {
        let unfailed = run.unfailed.get(&finding.span).is_some_and(|&count| count > 0);
        // A call that fails further down is not itself blamed for that.
        let completes = match finding.calls.is_empty() {
            true => unfailed,
            false => run.survived.contains(&finding.span) || (unfailed && run.failures == 0),
        };
        if (finding.severity == Severity::Certain && completes)
            || (finding.rule.starts_with("unreached-") && run.entered.contains(&finding.span))
        {
            wrong.push(format!("{}: {}", finding.at, finding.message));
        }
    }
    let locals = answer.allocations.iter().flatten().filter(|it| it.escapes.is_empty());
    let survivors = locals.filter(|it| run.survivors.contains(&*it.value));
    wrong.extend(survivors.map(|it| format!("{} is local", it.value)));

    let Some(effects) = &answer.effects else { return wrong };
    let written: Vec<&str> =
        run.accesses.iter().filter(|it| it.is_write).map(|it| &*it.location).collect();
    for Access { procedure, location, is_write, is_old } in &run.accesses {
        let at = program.sources.position(*procedure);
        let claim = effects.iter().find(|it| it.at == at).expect("an entered procedure is listed");
        let listed = covers(if *is_write { &claim.writes } else { &claim.reads }, location);
        if !listed && written.contains(&location.as_str()) {
            wrong.push(format!(
                "{at} does not {} {location}",
                if *is_write { "write" } else { "read" }
            ));
        }
        if listed && *is_old && (claim.pure || covers(&claim.fresh, location)) {
            wrong.push(format!("{location} is fresh in {at}"));
        }
    }
    wrong
}

/// Checks each program under each choice of options, and counts the claims that were at stake.
fn survive(programs: &[(String, Program)], all: &[Options]) -> (usize, usize) {
    let (mut wrong, mut local, mut pure) = (Vec::new(), 0, 0);
    for (name, program) in programs {
        let run = watch(program);
        for options in all {
            let answer = analyze(program, options).unwrap();
            let place =
                |claim| format!("{name}\n  {}, k = {}: {claim}", options.analysis, options.k);
            wrong.extend(refuted(program, &answer, &run).into_iter().map(place));
            local += answer.allocations.iter().flatten().filter(|it| it.escapes.is_empty()).count();
            pure += answer.effects.iter().flatten().filter(|it| it.pure).count();
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    (local, pure)
}

#[test]
fn no_run_of_the_corpus_refutes_a_claim() {
    let all = [Analysis::Adaptive, Analysis::Global].map(options);
    let (local, pure) = survive(&corpus(), &all);
    let is_corpus = std::env::var_os("SSCFA_PROGRAMS").is_none();
    assert!(
        !is_corpus || (local > 50 && pure > 200),
        "only {local} local sites and {pure} pure procedures"
    );
}

/// `SSCFA_MUTANTS` asks for more of each program.
#[test]
fn no_run_of_a_mutant_refutes_a_fault() {
    let each = std::env::var("SSCFA_MUTANTS").map_or(3, |count| count.parse().unwrap());
    let options = Options { clients: vec![Client::Check], ..Options::default() };
    let (mut wrong, mut chains) = (Vec::new(), 0);
    let paths = corpus()
        .into_iter()
        .map(|(path, _)| path)
        .filter(|it| each > 3 || it.contains("precision"));
    let texts = paths.map(|path| (std::fs::read_to_string(&path).unwrap(), path));
    // A wrong literal in the last call of this one is sure to have a chain.
    let small = ("(define (f x) (- x)) (f 1) (f 2)".to_owned(), "the small one".to_owned());
    for (text, path) in texts.chain([small]) {
        let mut mutants = mutate::all(&text);
        mutants
            .retain(|it| ["swapped operands", "wrong literal"].contains(&mutate::KINDS[it.kind]));
        for mutant in mutants.iter().step_by(mutants.len().div_ceil(each).max(1)) {
            let Ok(program) =
                sscfa::Loader::default().load_bytes("mutant.scm", mutant.apply(&text).as_bytes())
            else {
                continue;
            };
            let answer = analyze(&program, &options).unwrap();
            if answer.findings.iter().flatten().all(|it| it.calls.is_empty()) && each <= 3 {
                continue;
            }
            chains += 1;
            let place =
                |claim| format!("{path}, `{}` at {:?}: {claim}", mutant.replacement, mutant.range);
            wrong.extend(refuted(&program, &answer, &watch(&program)).into_iter().map(place));
        }
    }
    assert!(wrong.is_empty() && chains > 0, "{chains} chains\n{}", wrong.join("\n"));
}

#[test]
fn no_run_of_a_tricky_program_refutes_a_claim() {
    let sources = TRICKY.iter().map(ToString::to_string).chain([crowd()]);
    let programs: Vec<_> = sources.map(|source| (source.clone(), load(&source))).collect();
    for (source, program) in &programs {
        let run = watch(program);
        assert!(
            !run.survivors.is_empty() || !run.accesses.is_empty(),
            "nothing happens in {source}"
        );
    }
    let mut all = Vec::from(ANALYSES.map(options));
    all.extend([Analysis::Ssgcfa, Analysis::Global].map(|it| Options { k: 1, ..options(it) }));
    all.push(Options { cap: 1, ..options(Analysis::Adaptive) });
    survive(&programs, &all);
}

#[test]
fn a_run_does_refute_a_false_claim() {
    let program = load("(define n 0) (define (f) (set! n 1) (list n)) (define (g) 0) (car (f))");
    let (run, right) = (watch(&program), analyze(&program, &options(Analysis::Auto)).unwrap());
    let falsified = |falsify: &dyn Fn(&mut Answer) -> Option<()>| {
        let mut answer = right.clone();
        falsify(&mut answer).unwrap();
        refuted(&program, &answer, &run)
    };
    assert_eq!(falsified(&|_| Some(())), [""; 0]);
    let local = falsified(&|it| it.allocations.as_mut().map(|all| all[0].escapes.clear()));
    assert_eq!(local, ["pair@1:37 is local"]);
    let unwritten = falsified(&|it| it.effects.as_mut().map(|all| all[0].writes = [].into()));
    assert_eq!(unwritten, ["1:14 does not write n@1:9"]);
    let pure = falsified(&|it| it.effects.as_mut().map(|all| all[0].pure = true));
    assert_eq!(pure, ["n@1:9 is fresh in 1:14"; 2]);
    let certain = falsified(&|it| {
        let finding = it.findings.as_mut()?.first_mut()?;
        (finding.severity, finding.span) = (Severity::Certain, *run.unfailed.keys().next()?);
        Some(())
    });
    assert_eq!(certain.len(), 1);
}
