//! What a failing primitive or call hands to a handler.

use syntax::program::{Atom, Exp, ExpId, LambdaKind, part};
use syntax::signature::{Kind, Kinds};

use super::value::LITERALS;
use super::{Closure, Context, Domain, Primitive, Site, Tag, Time, Val, Vals};

impl Domain<'_> {
    /// The time at which a hook runs: that of the user's call which made it, if one did.
    pub fn home(&mut self, hook: Closure) -> Time {
        let site = hook.site.or(Some(self.program.lambdas[hook.lambda].clauses[0].body));
        self.time(Context { site, ..Context::START })
    }

    /// Whether `e` is directly in a hook, such as the handler that makes the error of a failure.
    pub fn is_in_hook(&self, e: ExpId) -> bool {
        self.outline.owner[e].is_some_and(|it| self.program.lambdas[it].kind == LambdaKind::Hook)
    }

    /// The pairs of the list of irritants that the handler with this `body` gets at `time`.
    pub fn irritants(&mut self, body: ExpId, time: Time) -> Val {
        self.new_object(Kind::Pair, Site::Read(body, time), part::NESTED, None)
    }

    /// The atoms of the call or the primitive `e`, each with its index for [`culprits`](Self::culprits).
    pub fn suspects(&self, e: ExpId) -> impl Iterator<Item = (u32, Atom)> + use<> {
        (0..).zip(self.program.exps[e].exp.atoms())
    }

    /// Those values of an atom of `e` that can be irritants. Any datum is one in any case.
    pub fn culprits(&self, e: ExpId, index: u32, vals: &Vals) -> Vals {
        let exp = &self.program.exps[e].exp;
        let vals = vals.without(Tag::Reference).only(Kinds::ANY.without(LITERALS));
        match (exp, Primitive::of(exp)) {
            (Exp::Call { operands, .. }, _) if index == 0 => {
                vals.iter().filter(|&f| self.may_refuse(f, operands)).collect()
            }
            // A primitive that can only refuse a type names the value of that type.
            (_, Some(p)) if !p.signature.partial && p.signature.accepts_count(p.count()) => {
                let kinds = p.signature.operand(index as usize);
                let misfits = vals.only(Kinds::ANY.without(kinds));
                match p.record.filter(|_| kinds != Kinds::ANY) {
                    Some(_) => vals
                        .iter()
                        .filter(|&it| self.is_foreign(&p, it))
                        .chain(misfits.iter())
                        .collect(),
                    None => misfits,
                }
            }
            _ => vals,
        }
    }
}
