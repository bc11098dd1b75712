//! Failures on purpose, which is how a program with no `error` stops: `(or ok (car 0))`.

use domain::Primitive;
use rustc_hash::FxHashSet;
use syntax::program::{Atom, Exp, ExpId, Node, VarId};
use syntax::signature::Effect;

use crate::text::Text;

/// The calls and primitives whose failure would be on purpose. Each has only literals, written in
/// place. It is what an `or` falls back on, is in a macro's branch, or follows output to end a body.
pub fn failures(m: &Text, is_conditional: impl Fn(ExpId) -> bool) -> FxHashSet<ExpId> {
    let program = m.program;
    let is_template = |span| program.written.is_in_macro(span);
    let is_bare = |e: ExpId| {
        let Node { exp, span, written } = &program.exps[e];
        let is_in_place = |atom: &Atom| {
            let &Atom::Const(id) = atom else { return false };
            let at = program.constants[id].span;
            at.file == span.file && span.start <= at.start && at.end <= span.end
        };
        written.is_some() && exp.atoms().iter().all(is_in_place)
    };
    let is_last = |e: ExpId| match program.exps[e].exp {
        Exp::Prim { body, .. } => {
            matches!(program.exps[body].exp, Exp::Return(_)) && m.waiting[e].is_none()
        }
        _ => m.waiting[e].is_none(),
    };
    let clauses = program.lambdas.iter().flat_map(|(_, it)| &it.clauses);
    let rests: FxHashSet<VarId> = clauses.filter_map(|it| it.rest).collect();
    let mut found = FxHashSet::default();
    for (e, node) in program.exps.iter() {
        let next = match (&node.exp, Primitive::of(&node.exp)) {
            (&Exp::If { test, then, otherwise, .. }, _) => {
                matches!(program.exps[then].exp, Exp::Return(it) if it == test).then_some(otherwise)
            }
            (_, Some(p)) if p.signature.effect == Effect::World && m.outline.owner[e].is_some() => {
                Some(p.body).filter(|&it| is_last(it))
            }
            _ => None,
        };
        found.extend(next.filter(|&it| is_bare(it) && !program.exps[it].exp.atoms().is_empty()));
        found.extend(passed_on(m, e, &rests));
        found.extend((is_conditional(e) && is_bare(e) && is_template(node.span)).then_some(e));
    }
    found
}

/// The call by which a wrapper with no operands leaves the complaint to the procedure that it wraps:
/// `(f)` or `(apply f rest)`, if `e` is the test `(null? rest)`.
fn passed_on(m: &Text, e: ExpId, rests: &FxHashSet<VarId>) -> Option<ExpId> {
    let exps = &m.program.exps;
    let test = Primitive::of(&exps[e].exp).filter(|p| p.is("null?"))?;
    let (&[rest @ Atom::Var(var)], &Exp::If { then, .. }) =
        (&*test.operands.args, &exps[test.body].exp)
    else {
        return None;
    };
    let Exp::Call { f, operands } = &exps[then].exp else { return None };
    let known = if let &Atom::Var(f) = f { m.outline.usage[f].known } else { None };
    let is_passed = match known {
        Some(it) => {
            m.program.standard_name(it) == Some("apply") && operands.args.get(1..) == Some(&[rest])
        }
        None => operands.args.is_empty(),
    };
    (rests.contains(&var) && is_passed).then_some(then)
}
