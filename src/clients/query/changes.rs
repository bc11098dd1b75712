//! Strings, bytevectors and ports have no site, so a change to one goes back to wherever it was made.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use syntax::signature::{Kind, Kinds};

use super::places::{Node, Place, Places};

pub const CHANGEABLE: Kinds = Kinds::of(&[Kind::String, Kind::Bytevector, Kind::Port]);

#[derive(Default)]
pub struct Changes {
    /// The steps by which the very value moves.
    pub moves: Vec<(Place, Place)>,
    /// The kinds of value that are made at a place.
    pub fresh: FxHashMap<Place, Kinds>,
    /// What is at the first place is written to a value of this kind at the second.
    pub writes: Vec<(Place, Kind, Place)>,
}

impl Changes {
    /// Steps from what is written to where its target was made. Places that have their values from
    /// the same makers mostly share one [`Node::Inside`], or these would outnumber all other steps.
    pub fn steps(self, places: &mut Places) -> Vec<(Place, Place)> {
        let mut back = DiGraph::<(), ()>::from_edges(self.moves.iter().map(|it| (it.1.0, it.0.0)));
        (back.node_count()..places.nodes.len()).for_each(|_| _ = back.add_node(()));
        let (makers_first, mut steps) = (kosaraju_scc(&back), Vec::new());
        for kind in CHANGEABLE.iter() {
            // Where a write goes, at each place that can have such a value.
            let mut inside: Vec<Option<Place>> = vec![None; back.node_count()];
            let mut next = Vec::new();
            for cycle in &makers_first {
                let members = cycle.iter().map(|it| Place(it.index() as u32));
                let sources = cycle.iter().flat_map(|&it| back.neighbors(it));
                next.clear();
                next.extend(members.filter(|it| self.fresh.get(it).is_some_and(|it| it.has(kind))));
                next.extend(sources.filter_map(|it| inside[it.index()]));
                next.sort_unstable();
                next.dedup();
                let here = match next[..] {
                    [] => continue,
                    [only] => only,
                    _ => places.nodes.intern(Node::Inside(Place(cycle[0].index() as u32), kind)),
                };
                steps.extend(next.iter().filter(|&&it| it != here).map(|&it| (here, it)));
                cycle.iter().for_each(|it| inside[it.index()] = Some(here));
            }
            let writes = self.writes.iter().filter(|it| it.1 == kind);
            steps.extend(writes.filter_map(|&(data, _, to)| Some((data, inside[to.0 as usize]?))));
        }
        steps
    }
}
