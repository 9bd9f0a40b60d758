//! Tries every single outage of a network, and ranks them by what is cut off from its source.
//!
//! With no arguments it takes a small power grid. `outages FILE SOURCE` takes any graph file.

use std::cmp::Reverse;
use std::error::Error;

use unprune::io::{self, ReadOptions};
use unprune::{Constraint, Graph, NodeId, Store};

const GRID: &str = "\
from,to
plant,north
plant,south
north,centre
south,centre
north,quarry
centre,hospital
south,hospital
centre,valley
valley,mill
valley,farm
farm,dairy
mill,farm
";

const OUTAGES_SHOWN: usize = 10;
const NAMES_SHOWN: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let mut options = ReadOptions::default();
    options.merge_pairs = true;
    let (graph, source) = match &Vec::from_iter(std::env::args().skip(1))[..] {
        [] => (io::read_from(GRID.as_bytes(), "grid", &options)?.graph, "plant".into()),
        [file, source] => (io::read(file, &options)?.graph, source.clone()),
        _ => return Err("give a graph file and the name of its source, or nothing".into()),
    };
    let source = graph.node(&source)?;
    let mut store = Store::new(graph.clone());
    store.set_history_limit(0);
    store.post(Constraint::connected())?;
    store.post(Constraint::require_node(source))?;

    let lines = graph.edges().map(|edge| {
        let [one, other] = [edge.tail, edge.head].map(|end| graph.name(end));
        (format!("the line from {one} to {other}"), Constraint::forbid_edge(edge.id))
    });
    let stations = graph
        .nodes()
        .filter(|&node| node != source)
        .map(|node| (format!("the station {}", graph.name(node)), Constraint::forbid_node(node)));
    let (mut tried, mut harmful) = (0, Vec::new());
    for (name, outage) in lines.chain(stations) {
        // Each of these three costs about what the outage changes, however large the network is.
        let handle = store.post(outage)?;
        let islands = store.islands();
        store.retract(handle)?;
        tried += 1;
        harmful.extend((!islands.is_empty()).then_some((name, islands)));
    }

    let size = |islands: &[Vec<NodeId>]| islands.iter().map(Vec::len).sum::<usize>();
    harmful.sort_by_key(|(_, islands)| Reverse(size(islands)));
    println!("{} of {tried} single outages cut something off", harmful.len());
    for (name, islands) in harmful.iter().take(OUTAGES_SHOWN) {
        let listed: Vec<_> = islands.iter().map(|island| names(&graph, island)).collect();
        println!("{:>6}  {name}: {}", size(islands), listed.join(" | "));
    }
    Ok(())
}

fn names(graph: &Graph, nodes: &[NodeId]) -> String {
    let shown: Vec<_> = nodes.iter().take(NAMES_SHOWN).map(|&node| graph.name(node)).collect();
    shown.join(", ") + if nodes.len() > NAMES_SHOWN { ", …" } else { "" }
}
