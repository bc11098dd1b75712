//! Changes to literal constants, which the reports forbid and compilers punish.

use std::collections::BTreeMap;

use domain::{Primitive, Site, Val};
use syntax::program::{Exp, ExpId};
use syntax::signature::{Effect, Kind, Kinds, Transfer};
use syntax::source::Span;

use super::shape::Shape;
use super::unseen::Unseen;
use crate::results::{Finding, Related, Severity};
use crate::view::View;

fn changes(p: &Primitive<'_>) -> bool {
    p.signature.effect == Effect::Writes
        || matches!(p.signature.transfer, Transfer::Put(Kind::Pair | Kind::Vector, _))
}

/// A warning for each form that changes a literal and nothing else, in some context or by its text.
pub fn findings(m: &mut View, shape: &Shape, unseen: &Unseen) -> Vec<Finding> {
    let (program, mut found) = (m.program, BTreeMap::<ExpId, Option<Span>>::new());
    for (e, node) in program.exps.iter().filter(|&(e, _)| m.is_written(e)) {
        let target =
            Primitive::of(&node.exp).filter(changes).and_then(|it| it.operands.args.first());
        let literal = target.and_then(|&it| shape.literal(it).filter(|_| !shape.is_tested(it)));
        found.extend(literal.map(|id| (e, Some(program.constants[id].span))));
    }
    for c in m.confs.ids() {
        let Some(Exp::Prim { operands, .. }) = m.exp(c) else { continue };
        let Some(p) = m.primitive(c).filter(changes).filter(|_| !operands.args.is_empty()) else {
            continue;
        };
        let kinds = p.signature.operand(0);
        let vals = m.resolved(c, operands.args[0]);
        // The place of a literal object. Equal strings are one value, and so have none.
        let place = |val: Val| match val.is_one_of(Kinds::of(&[Kind::Pair, Kind::Vector])) {
            true => match m.object(val).site {
                Site::Constant(id) => Some(Some(program.constants[id].span))
                    .filter(|it| it.is_some_and(|it| !program.sources.is_builtin(it))),
                _ => None,
            },
            false => m.literals.get(val).map(|_| None),
        };
        let fits = vals.iter().filter(|&val| val == Val::UNKNOWN || val.is_one_of(kinds));
        let places: Option<Vec<_>> =
            fits.map(|val| place(val).filter(|_| val != Val::UNKNOWN)).collect();
        if let Some(&[first, ..]) = places.as_deref() {
            found.entry(m.blame(c)).or_insert(first);
        }
    }
    let finding = |(e, literal): (ExpId, Option<Span>)| {
        let (sources, message) = (&program.sources, "this changes a literal constant".into());
        let others = Vec::from_iter(
            literal.map(|it| Related::new(sources, it, "it is written here".into())),
        );
        Finding {
            calls: others,
            ..Finding::new(
                sources,
                Severity::Warning,
                "changed-literal",
                program.exps[e].span,
                message,
            )
        }
    };
    found.into_iter().filter(|&(e, _)| m.is_written(e) && !unseen.affects(e)).map(finding).collect()
}
