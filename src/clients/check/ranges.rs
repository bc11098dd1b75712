//! Indices and divisors that are known to be out of range.
//!
//! The analysis does no arithmetic, so it cannot decide a test such as `(< i (vector-length v))`.
//! Where the program may have made such a test, nothing is claimed.

use domain::{Conf, Primitive, Site, Tag, Val, Vals};
use number::Number;
use rustc_hash::FxHashSet;
use syntax::datum::Form;
use syntax::program::{Atom, Exp, ExpId, VarId};
use syntax::signature::{Kind, Transfer};

use super::fault::{Bound, Fault};
use super::shape::{Shape, primitive_name, uses_primitive};
use crate::view::View;

/// What a built-in procedure demands of a number. The sequence is the first operand.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Divisor,
    Size,
    Index,
    /// An index that can be just past the end.
    End,
}

/// The operands that have a range, of `count` in all.
fn demands(name: &str, count: usize) -> impl Iterator<Item = (usize, Demand)> {
    let (operands, demand) = match name {
        "/" => (usize::from(count > 1)..count, Demand::Divisor),
        "quotient" | "remainder" | "modulo" | "floor-quotient" | "floor-remainder" => {
            (1..2, Demand::Divisor)
        }
        "truncate-quotient" | "truncate-remainder" => (1..2, Demand::Divisor),
        "make-vector" | "make-string" | "make-bytevector" => (0..1, Demand::Size),
        "vector-ref" | "vector-set!" | "string-ref" | "string-set!" | "list-ref" => {
            (1..2, Demand::Index)
        }
        "bytevector-u8-ref" | "bytevector-u8-set!" => (1..2, Demand::Index),
        "substring" | "string-copy" | "bytevector-copy" | "vector-copy" => (1..3, Demand::End),
        "list-tail" => (1..2, Demand::End),
        _ => (0..0, Demand::Size),
    };
    operands.filter(move |&index| index < count).map(move |index| (index, demand))
}

/// The bound that a literal breaks, given the greatest length of the sequence.
fn breaks(form: &Form, demand: Demand, length: Option<usize>) -> Option<Bound> {
    let Form::Number(number) = form else { return None };
    if demand == Demand::Divisor {
        return (number.is_exact() && number.is_zero()).then_some(Bound::NotZero);
    }
    if !number.is_exact_integer() || number.is_negative() {
        return Some(Bound::Natural);
    }
    let limit = length.filter(|_| demand != Demand::Size)? + usize::from(demand == Demand::End);
    natural(form).is_none_or(|index| index >= limit).then_some(Bound::Below(limit))
}

fn natural(form: &Form) -> Option<usize> {
    let &Form::Number(Number::Fixnum(n)) = form else { return None };
    n.try_into().ok()
}

fn literal_length(form: &Form) -> Option<usize> {
    match form {
        Form::String(text) => Some(text.chars().count()),
        Form::Bytevector(bytes) => Some(bytes.len()),
        Form::Vector(items) | Form::List(items, None) => Some(items.len()),
        _ => None,
    }
}

/// The length of what the primitive `e` makes.
fn made_length(shape: &Shape, e: ExpId) -> Option<usize> {
    let program = shape.program;
    let p = Primitive::of(&program.exps[e].exp).filter(|p| p.operands.spread.is_none())?;
    match primitive_name(program, e)? {
        "vector" | "string" | "bytevector" | "list" => Some(p.count()),
        "make-vector" | "make-string" | "make-bytevector" => {
            natural(&program.constants[shape.literal(*p.operands.args.first()?)?].form)
        }
        _ => None,
    }
}

fn value_length(m: &View, shape: &Shape, val: Val) -> Option<usize> {
    if val.tag() != Tag::Of(Kind::Vector) {
        return literal_length(&m.literals.get(val)?.form);
    }
    let known = m.length(val).map(|length| length as usize);
    let Site::Allocated(e, _) = m.object(val).site else { return known };
    known.or_else(|| made_length(shape, e))
}

/// Whether the primitive `e` takes a length, or computes a number that is then compared.
fn measures(m: &View, e: ExpId) -> bool {
    let (program, name) = (m.program, primitive_name(m.program, e).unwrap_or_default());
    let Some(p) = Primitive::of(&program.exps[e].exp) else { return false };
    let is_compared = Primitive::of(&program.exps[p.body].exp).is_some_and(|next| {
        matches!(next.signature.transfer, Transfer::Test(_))
            && next.operands.args.contains(&Atom::Var(p.var))
    });
    let computes = matches!(p.signature.transfer, Transfer::Scalar(_))
        && demands(name, p.count()).next().is_none();
    name.ends_with("length") || (is_compared && computes)
}

/// What the user's code measures, and so may have tested.
pub struct Measured {
    values: FxHashSet<Val>,
}

impl Measured {
    pub fn of(m: &mut View) -> Measured {
        let mut sets = FxHashSet::default();
        for c in m.confs.ids() {
            if let Some(p) = m.primitive(c).filter(|_| m.is_users(c) && measures(m, m.confs[c].exp))
            {
                let variables = p.operands.atoms().filter(|atom| matches!(atom, Atom::Var(_)));
                sets.extend(variables.map(|atom| m.resolved(c, atom)));
            }
        }
        Measured { values: sets.iter().flat_map(Vals::iter).collect() }
    }

    /// The number that is always out of range for the primitive at `c`.
    pub fn misfit(&self, m: &mut View, shape: &Shape, c: Conf) -> Option<(Fault, Vals)> {
        let (e, p) = (m.confs[c].exp, m.primitive(c)?);
        let args = &p.operands.args;
        let is_plain = m.outline.owner[e].is_none() && !shape.is_conditional[e];
        demands(primitive_name(m.program, e).filter(|_| m.is_users(c))?, args.len()).find_map(
            |(index, demand)| {
                let (numbers, sequences) = (m.resolved(c, args[index]), m.resolved(c, args[0]));
                let forms = numbers.iter().map(|val| Some(&m.literals.get(val)?.form));
                let forms: Vec<&Form> = forms.collect::<Option<_>>()?;
                let is_trusted = |val| is_plain || !self.values.contains(&val);
                if matches!(args[index], Atom::Var(_)) && !numbers.iter().all(is_trusted) {
                    return None;
                }
                let lengths = sequences
                    .iter()
                    .map(|val| value_length(m, shape, val).filter(|_| is_trusted(val)));
                let longest =
                    lengths.collect::<Option<Vec<_>>>().and_then(|all| all.into_iter().max());
                let bounds: Option<Vec<Bound>> =
                    forms.iter().map(|it| breaks(it, demand, longest)).collect();
                Some((Fault::Range(e, bounds?.into_iter().max()?), numbers))
            },
        )
    }
}

/// The literals that are out of range by the syntax alone: the call, its fault and the operand.
pub fn literal_misfits(m: &View, shape: &Shape) -> Vec<(ExpId, Fault, Atom)> {
    let program = m.program;
    let measuring = program.exps.iter().filter(|&(e, _)| measures(m, e));
    let measured: FxHashSet<VarId> = (measuring.flat_map(|(_, node)| node.exp.atoms()))
        .filter_map(|atom| if let Atom::Var(var) = atom { Some(var) } else { None })
        .collect();
    let lists_change = uses_primitive(m, "set-cdr!") || m.on_unknown.is_some();
    let misfit = |e: ExpId| {
        let (name, args) = match &program.exps[e].exp {
            Exp::Prim { operands, .. } => (primitive_name(program, e)?, &operands.args),
            Exp::Call { f, operands } => {
                (program.standard_name(shape.procedure(*f)?)?, &operands.args)
            }
            _ => return None,
        };
        let is_trusted = |&atom: &Atom| {
            let is_measured = matches!(atom, Atom::Var(var) if measured.contains(&var));
            let is_plain = m.outline.owner[e].is_none() && !shape.is_conditional[e];
            is_plain || !(is_measured || shape.is_tested(atom))
        };
        demands(name, args.len()).find_map(|(index, demand)| {
            // A named number can have been compared directly, which only the graph follows.
            let number = Some(args[index]).filter(|it| {
                is_trusted(it) && (matches!(it, Atom::Const(_)) || !shape.is_conditional[e])
            })?;
            let sequence = Some(args[0])
                .filter(|it| is_trusted(it) && !(lists_change && name.starts_with("list")));
            let length = sequence.and_then(|atom| match shape.literal(atom) {
                Some(id) => literal_length(&program.constants[id].form),
                None => made_length(shape, shape.maker(atom)?),
            });
            let bound = breaks(&program.constants[shape.literal(number)?].form, demand, length)?;
            Some((e, Fault::Range(e, bound), number))
        })
    };
    program.exps.iter().filter(|&(e, _)| m.is_written(e)).filter_map(|(e, _)| misfit(e)).collect()
}

/// The conditional `car`s and `cdr`s in procedures that take the `length` of a list, as those with
/// optional arguments do. Where such a one finds `()`, a test of the length may keep control away.
pub fn counted(m: &View, shape: &Shape) -> FxHashSet<ExpId> {
    let (program, owner) = (m.program, &m.outline.owner);
    let named = |names: &'static [&str]| {
        let all = program.exps.iter().map(|(e, _)| e);
        all.filter(move |&e| primitive_name(program, e).is_some_and(|name| names.contains(&name)))
    };
    let counting: FxHashSet<_> = named(&["length"]).filter_map(|e| owner[e]).collect();
    let is_counted =
        |&e: &ExpId| shape.is_conditional[e] && owner[e].is_some_and(|it| counting.contains(&it));
    named(&["car", "cdr"]).filter(is_counted).collect()
}
