//! A network for Graphviz.

use std::fmt::Write;

use akers_model::printable;
use akers_network::Network;

use crate::marks::Mark;

/// The network in the DOT language: vertices with their earliest dates, arcs with their lengths,
/// and the path to the earliest finish in bold.
pub fn dot(network: &Network<'_>) -> String {
    let (graph, instance) = (network.graph(), network.plane().instance());
    let earliest = network.finishes().iter().min_by_key(|finish| finish.ends().into_iter().max());
    let path = earliest.map(|&finish| network.path(finish)).unwrap_or_default();
    let mut next_on_path = vec![None; graph.node_count()];
    path.windows(2).for_each(|arc| next_on_path[arc[0].index()] = Some(arc[1]));

    // In a quoted label Graphviz reads backslashes and entities.
    let name =
        printable(instance.name()).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let mut text = format!(
        "digraph network {{\n  label=\"{name}\";\n  rankdir=LR;\n  node [shape=box, style=rounded];\n"
    );
    for index in graph.node_indices() {
        _ = writeln!(
            text,
            "  {} [label=\"{}\\n{}\"];",
            index.index(),
            graph[index],
            instance.display_instant(graph[index].date())
        );
    }
    for arc in graph.raw_edges() {
        let on_path = next_on_path[arc.source().index()] == Some(arc.target());
        let style = if on_path {
            format!(", color=\"{}\", penwidth=2.5", Mark::PATH_COLOUR)
        } else {
            String::new()
        };
        _ = writeln!(
            text,
            "  {} -> {} [label=\"{}\"{style}];",
            arc.source().index(),
            arc.target().index(),
            instance.display_length(arc.weight)
        );
    }
    text + "}\n"
}
