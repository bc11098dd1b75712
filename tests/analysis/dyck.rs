//! A Dyck configuration graph of a core program with nothing interned, and how to read one from an
//! answer's relations.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use sscfa::Answer;

use crate::core::Column;
use crate::support::rows;

/// The last call sites, the latest first.
pub type Time = Vec<Column>;
pub type Addr = (Column, Time);
pub type Env = BTreeMap<Column, Addr>;
pub type Closure = (Column, Env);
pub type Store = BTreeMap<Addr, BTreeSet<Closure>>;
/// The variable, which names its `let`, and the environment.
pub type Frame = (Column, Env);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Frame(Frame),
    Address(Addr),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Conf {
    pub exp: Column,
    pub time: Time,
    pub env: Env,
    pub summary: BTreeSet<Mark>,
    pub store: Rc<Store>,
}

/// Everything else refers to a configuration by its index in `confs`.
#[derive(Debug, Default)]
pub struct Graph {
    pub confs: Vec<Conf>,
    pub epsilon: BTreeSet<(usize, usize)>,
    pub push: BTreeSet<(usize, Frame, usize)>,
    pub pop: BTreeSet<(usize, Frame, usize)>,
    pub closure: BTreeSet<(usize, usize)>,
    pub pred: BTreeSet<(usize, Frame, usize)>,
}

impl Graph {
    /// The graph in an answer that has its relations, the full closure among them.
    pub fn of(answer: &Answer) -> Graph {
        let env: BTreeMap<_, Env> = grouped(
            rows(answer, "environment", ["id", "variable", "address"]),
            |[_, var, addr]| (column(var), address(addr)),
        );
        let env = |id: &str| env.get(id).cloned().unwrap_or_default();
        let pairs = |name, columns| -> BTreeMap<&str, (Column, Env)> {
            let pair = |[id, at, environment]: [_; 3]| (id, (column(at), env(environment)));
            rows(answer, name, columns).into_iter().map(pair).collect()
        };
        let closures = pairs("closure", ["value", "procedure", "environment"]);
        let frames = pairs("frame", ["id", "variable", "environment"]);

        let mut stores: BTreeMap<&str, Store> = BTreeMap::new();
        for [id, addr, value] in rows(answer, "store", ["id", "address", "value"]) {
            let store = stores.entry(id).or_default();
            store.entry(address(addr)).or_default().insert(closures[value].clone());
        }
        let summaries: BTreeMap<_, BTreeSet<Mark>> =
            grouped(rows(answer, "summary", ["id", "mark"]), |[_, mark]| match frames.get(mark) {
                Some(frame) => Mark::Frame(frame.clone()),
                None => Mark::Address(address(mark)),
            });

        let columns = ["id", "point", "context", "environment", "store", "stack"];
        let confs = rows(answer, "configuration", columns);
        let index: BTreeMap<&str, usize> = confs.iter().map(|row| row[0]).zip(0..).collect();
        let conf = |&[_, point, context, environment, store, stack]: &[&str; 6]| Conf {
            exp: column(point),
            time: positions(context).collect(),
            env: env(environment),
            summary: summaries.get(stack).cloned().unwrap_or_default(),
            store: stores.get(store).cloned().unwrap_or_default().into(),
        };
        let plain = |name| {
            rows(answer, name, ["from", "to"]).iter().map(|[a, b]| (index[a], index[b])).collect()
        };
        let labelled = |name, columns| {
            let edge = |[a, frame, b]: &[&str; 3]| (index[a], frames[frame].clone(), index[b]);
            rows(answer, name, columns).iter().map(edge).collect()
        };
        Graph {
            confs: confs.iter().map(conf).collect(),
            epsilon: plain("epsilon"),
            push: labelled("push", ["from", "frame", "to"]),
            pop: labelled("pop", ["from", "frame", "to"]),
            closure: plain("full_epsilon_closure"),
            pred: labelled("full_pred", ["configuration", "frame", "pusher"]),
        }
    }

    /// The same graph with its configurations in order, so that equal graphs have equal parts.
    pub fn sorted(self) -> Graph {
        let mut confs = self.confs.clone();
        confs.sort();
        let rank: Vec<usize> = self.confs.iter().map(|c| confs.binary_search(c).unwrap()).collect();
        let plain = |(a, b): (usize, usize)| (rank[a], rank[b]);
        let labelled = |(a, frame, b): (usize, Frame, usize)| (rank[a], frame, rank[b]);
        Graph {
            confs,
            epsilon: self.epsilon.into_iter().map(plain).collect(),
            push: self.push.into_iter().map(labelled).collect(),
            pop: self.pop.into_iter().map(labelled).collect(),
            closure: self.closure.into_iter().map(plain).collect(),
            pred: self.pred.into_iter().map(labelled).collect(),
        }
    }
}

/// Rows by their first cell.
fn grouped<'a, T, Group: Default + Extend<T>, const N: usize>(
    rows: Vec<[&'a str; N]>,
    item: impl Fn([&'a str; N]) -> T,
) -> BTreeMap<&'a str, Group> {
    let mut groups: BTreeMap<&str, Group> = BTreeMap::new();
    for row in rows {
        groups.entry(row[0]).or_default().extend([item(row)]);
    }
    groups
}

/// The columns of the positions in a name such as `v9@1:9[1:40]`.
fn positions(name: &str) -> impl Iterator<Item = Column> {
    let digits = |rest: &str| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    name.split(':').skip(1).map(move |rest| digits(rest).expect(name))
}

fn column(name: &str) -> Column {
    positions(name).next().expect(name)
}

fn address(name: &str) -> Addr {
    (column(name), positions(name).skip(1).collect())
}
