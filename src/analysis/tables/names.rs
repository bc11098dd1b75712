//! Names for the engine's ids that follow from content, never from the order of discovery.
//!
//! Addresses and values are spelled out. Environments, stores, frames, summaries and configurations
//! are too large for that, so each is a letter and a hash of its parts' names.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

use domain::{Addr, Conf, Domain, Env, Frame, Home, Mark, Place, Set, Site, Stack, Store};
use domain::{Shape, Tag, Time, Val, cell};
use syntax::ids::{Id, IdVec};
use syntax::program::{ExpId, LambdaId, RecordId, VarId};
use syntax::signature::Kind;
use syntax::source::{FileId, Span};

pub type Name = Arc<str>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Point(ExpId),
    Variable(VarId),
    Time(Time),
    Addr(Addr),
    Val(Val),
    Set(Set),
    Env(Env),
    Store(Store),
    Frame(Frame),
    Stack(Stack),
}

pub struct Names<'d, 'p> {
    domain: &'d Domain<'p>,
    /// Macros and normalization put several expressions, or variables, at one position.
    exp_ordinals: Vec<u32>,
    var_ordinals: Vec<u32>,
    known: FxHashMap<Key, Name>,
    confs: IdVec<Conf, Name>,
}

fn ordinals<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> Vec<u32> {
    let mut counts: FxHashMap<K, u32> = FxHashMap::default();
    keys.map(|key| *counts.entry(key).and_modify(|count| *count += 1).or_default()).collect()
}

fn start(span: Span) -> (FileId, u32) {
    (span.file, span.start)
}

fn numbered(name: String, ordinal: u32) -> String {
    if ordinal == 0 { name } else { format!("{name}#{ordinal}") }
}

/// A letter, and 64 bits of hash.
fn digest(letter: char, parts: impl IntoIterator<Item = Name>) -> String {
    let mut hasher = Xxh3Default::new();
    for part in parts {
        hasher.update(&(part.len() as u64).to_le_bytes());
        hasher.update(part.as_bytes());
    }
    format!("{letter}{:016x}", hasher.digest())
}

fn digest_map(letter: char, mut entries: Vec<[Name; 2]>) -> String {
    entries.sort_unstable();
    digest(letter, entries.into_iter().flatten())
}

impl<'d, 'p> Names<'d, 'p> {
    pub fn new(domain: &'d Domain<'p>) -> Self {
        let program = domain.program;
        Names {
            domain,
            exp_ordinals: ordinals(program.exps.iter().map(|(_, node)| start(node.span))),
            var_ordinals: ordinals(program.vars.iter().map(|(_, var)| (start(var.span), var.name))),
            known: FxHashMap::default(),
            confs: IdVec::default(),
        }
    }

    fn memo(&mut self, key: Key, make: impl FnOnce(&mut Self) -> String) -> Name {
        if let Some(name) = self.known.get(&key) {
            return name.clone();
        }
        let name = Name::from(make(self));
        self.known.insert(key, name.clone());
        name
    }

    /// A configuration mentions only earlier ones, so naming them in order needs no recursion.
    pub fn conf(&mut self, c: Conf) -> Name {
        while self.confs.len() <= c.index() {
            let conf = self.domain.confs[Conf::new(self.confs.len())];
            let parts = [
                self.point(conf.exp),
                self.env(conf.env),
                self.store(conf.store),
                self.stack(conf.stack),
                self.time(conf.time),
            ];
            let merged = conf.merged.map(|addr| self.addr(addr));
            self.confs.push(digest('c', parts.into_iter().chain(merged)).into());
        }
        self.confs[c].clone()
    }

    fn position(&self, span: Span) -> String {
        self.domain.program.sources.position(span).to_string()
    }

    pub fn point(&mut self, exp: ExpId) -> Name {
        self.memo(Key::Point(exp), |names| {
            let position = names.position(names.domain.program.exps[exp].span);
            numbered(position, names.exp_ordinals[exp.index()])
        })
    }

    pub fn variable(&mut self, id: VarId) -> Name {
        self.memo(Key::Variable(id), |names| {
            let (program, ordinal) = (names.domain.program, names.var_ordinals[id.index()]);
            let var = &program.vars[id];
            numbered(
                format!("{}@{}", program.names.resolve(&var.name), names.position(var.span)),
                ordinal,
            )
        })
    }

    /// `[5:3 2:1 in 7:2 for 9:4]`: the last call sites, the chain that `context` keeps, and the user's
    /// call of a built-in procedure.
    pub fn time(&mut self, time: Time) -> Name {
        self.memo(Key::Time(time), |names| {
            let (domain, context) = (names.domain, names.domain.times[time]);
            let mut parts: Vec<Name> =
                domain.calls[context.calls].iter().map(|&call| names.point(call)).collect();
            for &call in &domain.calls[context.chain] {
                parts.extend(["in".into(), names.point(call)]);
            }
            parts.extend(
                context.site.into_iter().flat_map(|site| ["for".into(), names.point(site)]),
            );
            if parts.is_empty() { String::new() } else { format!("[{}]", parts.join(" ")) }
        })
    }

    pub fn addr(&mut self, addr: Addr) -> Name {
        self.memo(Key::Addr(addr), |names| match names.domain.place(addr) {
            Place::Variable(var, time) => {
                let shared = if addr.is(Home::Shared) { "heap:" } else { "" };
                format!("{shared}{}{}", names.variable(var), names.time(time))
            }
            Place::Cell(object, field) => names.field(object, field),
            Place::CrowdWrite(crowd, field) => format!("set-{}", names.field(crowd, field)),
            Place::ReturnPointer(exp, time) => {
                format!("return@{}{}", names.point(exp), names.time(time))
            }
            Place::Result(entry) => format!("result({})", names.conf(entry)),
            Place::Escaped => "escaped".into(),
            Place::Held => "held".into(),
            Place::Culprits(c) => format!("culprits({})", names.conf(c)),
            Place::Narrowed(source, filter) => {
                let shape = names.shape(names.domain.filter(filter));
                format!("narrowed({}, {shape})", names.val(source))
            }
            Place::Loaded(addr) => format!("loaded({})", names.addr(addr)),
            Place::Assigned(addr, None) => format!("assigned({})", names.addr(addr)),
            Place::Assigned(addr, Some(set)) => {
                format!("assigned({} at {})", names.addr(addr), names.point(set))
            }
        })
    }

    fn field(&mut self, object: Val, field: u32) -> String {
        if field == cell::PLACEHOLDER {
            return format!("placeholder({})", self.val(object));
        }
        let index = match field {
            _ if self.domain.base_field(object, field) == field => String::new(),
            cell::ANYWHERE => "[?]".into(),
            _ => format!("[{}]", field - cell::FIRST),
        };
        format!("{}{index}({})", self.domain.field_name(object, field), self.val(object))
    }

    /// A hash of what a filter lets pass.
    fn shape(&self, shape: &Shape) -> String {
        let program = self.domain.program;
        let name = |val: Val| match (val.tag(), val.index()) {
            (Tag::Of(Kind::Record), class) => {
                program.names.resolve(&program.records[RecordId(class - 1)].name).into()
            }
            (Tag::Of(kind @ (Kind::Pair | Kind::Vector)), _) => kind.name().into(),
            _ => Name::from(self.domain.label(val)),
        };
        let mut parts: Vec<Name> = shape.listed().iter().map(|&val| name(val)).collect();
        parts.sort_unstable();
        parts.extend(shape.open().iter().map(|kind| kind.name().into()));
        for (field, contents) in shape.fields() {
            parts.extend([
                name(field.of),
                field.index.to_string().into(),
                self.shape(contents).into(),
            ]);
        }
        digest('n', parts)
    }

    /// Its label, then after `/` whatever tells it from other values with that label.
    pub fn val(&mut self, val: Val) -> Name {
        self.memo(Key::Val(val), |names| {
            let domain = names.domain;
            let label = domain.label(val);
            match val.tag() {
                Tag::Reference => format!("*{}", names.addr(val.referent())),
                Tag::Frame => names.frame(Frame(val.index())).to_string(),
                _ => match names.details(val) {
                    Some(details) => format!("{label}/{}", digest('v', details)),
                    None => label,
                },
            }
        })
    }

    fn details(&mut self, val: Val) -> Option<Vec<Name>> {
        let domain = self.domain;
        if let Some(closure) = domain.closure(val) {
            let site = closure.site.map(|site| self.point(site));
            let chain: Vec<Name> =
                domain.calls[closure.chain].iter().map(|&call| self.point(call)).collect();
            return Some(
                [self.lambda(closure.lambda), self.env(closure.env)]
                    .into_iter()
                    .chain(site)
                    .chain(chain)
                    .collect(),
            );
        }
        if let Some(k) = domain.continuation(val) {
            return Some(vec![self.point(k.exp), self.time(k.time), self.stack(k.stack)]);
        }
        if domain.fields(val).is_empty() && val.tag() != Tag::Of(Kind::Record) {
            return None;
        }
        let object = domain.object(val);
        let mut details = match object.site {
            Site::Allocated(exp, time) | Site::Read(exp, time) => {
                vec![self.point(exp), self.time(time)]
            }
            Site::Constant(constant) => vec![constant.0.to_string().into()],
            Site::Crowd => vec![self.val(val.founder())],
        };
        details.push(object.part.to_string().into());
        details.extend((object.inner > 0).then(|| object.inner.to_string().into()));
        Some(details)
    }

    fn lambda(&mut self, lambda: LambdaId) -> Name {
        let first = self.domain.program.lambdas[lambda].clauses.first();
        first.map(|clause| self.point(clause.body)).unwrap_or_default()
    }

    fn set(&mut self, set: Set) -> Name {
        self.memo(Key::Set(set), |names| {
            let mut vals: Vec<Name> =
                names.domain.sets[set].iter().map(|val| names.val(val)).collect();
            vals.sort_unstable();
            digest('d', vals)
        })
    }

    pub fn env(&mut self, env: Env) -> Name {
        self.memo(Key::Env(env), |names| {
            let bindings = names.domain.envs[env].iter();
            digest_map(
                'e',
                bindings.map(|&(var, addr)| [names.variable(var), names.addr(addr)]).collect(),
            )
        })
    }

    pub fn store(&mut self, store: Store) -> Name {
        self.memo(Key::Store(store), |names| {
            let entries = names.domain.stores[store].iter();
            digest_map(
                's',
                entries.map(|&(addr, set)| [names.addr(addr), names.set(set)]).collect(),
            )
        })
    }

    pub fn frame(&mut self, frame: Frame) -> Name {
        self.memo(Key::Frame(frame), |names| {
            let frame = names.domain.frames[frame];
            let parts = [names.point(frame.exp), names.env(frame.env), names.time(frame.time)];
            digest('f', parts.into_iter().chain([names.stack(frame.below)]))
        })
    }

    /// A return pointer, the id of a summary, or `empty`.
    pub fn stack(&mut self, stack: Stack) -> Name {
        self.memo(Key::Stack(stack), |names| match stack {
            Stack::EMPTY => "empty".into(),
            Stack::Pointer(addr) => names.addr(addr).to_string(),
            Stack::Summary(summary) => {
                let marks =
                    names.domain.summaries[summary].iter().map(|&mark| &names.domain.marks[mark]);
                let marks: Vec<&(&str, Mark)> = marks.collect();
                digest_map(
                    'u',
                    marks
                        .into_iter()
                        .map(|(name, mark)| [Name::from(*name), names.mark(mark)])
                        .collect(),
                )
            }
        })
    }

    pub fn mark(&mut self, mark: &Mark) -> Name {
        match mark {
            Mark::Empty => "empty".into(),
            Mark::Frame(frame) => self.frame(*frame),
            Mark::Address(addr) => self.addr(*addr),
            Mark::Procedure(lambda) => self.domain.procedure_label(*lambda, None).into(),
            Mark::Count(count) => count.to_string().into(),
            Mark::Name(text) => Name::from(&**text),
        }
    }
}
