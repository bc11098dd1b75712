//! Time, the process, the ways to end a run, and the hooks of the model of unknown code.

use std::time::{SystemTime, UNIX_EPOCH};

use crate::Style;
use crate::primitives::row::prelude::*;
use syntax::signature::Transfer;

const NEVER_RETURNS: Transfer = Scalar(Kinds::NONE);

const JIFFIES_PER_SECOND: i64 = 1_000_000;

pub const ROWS: &[Primitive] = &[
    row("current-second", &[], Scalar(NUMBER)).world().run(|_, _| {
        let since = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Ok(Value::Real(since.as_secs_f64()))
    }),
    row("current-jiffy", &[], Scalar(NUMBER))
        .world()
        .run(|rt, _| Ok(Value::Fixnum(rt.started.elapsed().as_micros() as i64))),
    row("jiffies-per-second", &[], Scalar(NUMBER)).run(|_, _| Ok(JIFFIES_PER_SECOND.into())),
    row("%argument", &[NUMBER], Scalar(STRING.or(FALSE))).partial().world().run(|rt, a| {
        let argument = rt.world.arguments().get(a[0].count()?);
        Ok(argument.map_or(Value::False, |argument| rt.heap.make_string(argument.chars())))
    }),
    row("%environment-entry", &[NUMBER], Scalar(STRING.or(FALSE))).partial().world().run(
        |rt, a| {
            let entry = rt.world.environment().into_iter().nth(a[0].count()?);
            let entry = entry.map(|(name, value)| format!("{name}={value}"));
            Ok(entry.map_or(Value::False, |entry| rt.heap.make_string(entry.chars())))
        },
    ),
    row("%exit", &[ANY], NEVER_RETURNS).world().run(|_, a| {
        Err(Failure::exit(match a[0] {
            Value::False => 1,
            Value::Fixnum(code) => code as u8,
            _ => 0,
        }))
    }),
    row("%abort", &[ANY, ANY], NEVER_RETURNS).world().run(|rt, a| {
        let irritants = rt.heap.list(a[1]).unwrap_or_else(|_| vec![a[1]]);
        let message = rt.print(a[0], Style::Display).unwrap_or_else(|_| rt.show(a[0]));
        Err(Failure::abort(rt.complaint(&message, &irritants)))
    }),
    row("%unbound", &[SYMBOL], Unknown)
        .partial()
        .world()
        .run(|_, a| Err(Failure::new("no variable is named", a))),
    row("%malformed", &[STRING], Unknown)
        .world()
        .run(|rt, a| Err(Failure::abort(rt.heap.text(a[0])?))),
    row("%unready", &[SYMBOL], NEVER_RETURNS)
        .partial()
        .world()
        .run(|_, a| Err(Failure::new("a variable is used before it has a value:", a))),
    row("%analysed?", &[], Scalar(BOOLEAN)).run(|_, _| Ok(Value::False)),
    row("%unknown", &[], Unknown).world().run(unknown_code),
    row("%escape", &[ANY], Escape).world().run(unknown_code),
    // What signatures are made of. To an analysis native code returns, or fails on its operands.
    row("%native", &[SYMBOL], Scalar(UNSPECIFIED)).rest(ANY).partial().world().run(native_code),
    row("%cannot-run", &[SYMBOL], NEVER_RETURNS).world().run(native_code),
    row("%any-number", &[], Scalar(NUMBER)).run(unknown_code),
    row("%any-char", &[], Scalar(CHAR)).run(unknown_code),
    row("%any-string", &[], Scalar(STRING)).run(unknown_code),
    row("%any-symbol", &[], Scalar(SYMBOL)).run(unknown_code),
    row("%any-bytevector", &[], Scalar(BYTEVECTOR)).run(unknown_code),
    row("%any-port", &[], Scalar(PORT)).run(unknown_code),
    row("%any-datum", &[], Datum).run(unknown_code),
    need("%need-number", &[NUMBER]),
    need("%need-char", &[CHAR]),
    need("%need-string", &[STRING]),
    need("%need-symbol", &[SYMBOL]),
    need("%need-bytevector", &[BYTEVECTOR]),
    // A port of unknown code's runs that code.
    row("%need-port", &[PORT], Scalar(UNSPECIFIED)).world().run(|_, _| Ok(Value::Unspecified)),
    need("%need-boolean", &[BOOLEAN]),
    need("%need-true", &[Kinds::of(&[Kind::True])]),
    need("%need-false", &[FALSE]),
    need("%need-null", &[Kinds::of(&[Kind::Null])]),
    need("%need-eof", &[EOF]),
    need("%need-pair", &[PAIR]),
    need("%need-list", &[LIST]),
    need("%need-vector", &[VECTOR]),
    need("%need-procedure", &[Kinds::of(&[Kind::Procedure])]),
];

/// Fails on an operand of another kind, and does nothing else.
const fn need(name: &'static str, kinds: &'static [Kinds]) -> Primitive {
    row(name, kinds, Scalar(UNSPECIFIED)).run(|_, _| Ok(Value::Unspecified))
}

fn native_code(rt: &mut Runtime, operands: &[Value]) -> Fallible<Value> {
    let name = rt.show(operands[0]);
    Err(Failure::abort(format!("cannot run `{name}`: it has only a signature")))
}

fn unknown_code(_: &mut Runtime, _: &[Value]) -> Fallible<Value> {
    Err(Failure::abort("this needs code that is not part of the program, so it cannot run".into()))
}
