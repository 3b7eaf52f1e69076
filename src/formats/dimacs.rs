//! Graphs in the DIMACS edge format: `c` comments, one `p edge N M` line, and `e U V` lines counted from 1.

use std::collections::BTreeSet;

use crate::error::quoted;
use crate::model::limits::QUALITIES;

#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub vertices: usize,
    /// Counted from 0, smaller end first.
    pub edges: BTreeSet<(usize, usize)>,
}

pub fn parse(text: &str) -> Result<Graph, String> {
    let (mut problem, mut edges, mut edge_lines) = (None, BTreeSet::new(), 0);
    for (line, content) in (1..).zip(text.lines()) {
        let fault = |cause: String| format!("line {line}: {cause}");
        let count = |word: &str| {
            word.parse::<usize>()
                .map_err(|_| fault(format!("{} is not a whole number", quoted(word))))
        };
        let content = content.trim().to_lowercase();
        match (
            content
                .split_whitespace()
                .take(5)
                .collect::<Vec<_>>()
                .as_slice(),
            problem,
        ) {
            _ if content.is_empty() || content.starts_with(['c', '%', '#']) => {}
            (["p", "edge" | "edges" | "col" | "clq", vertices, declared], None) => {
                let vertices = count(vertices)?;
                if !(1..=QUALITIES).contains(&vertices) {
                    return Err(fault(format!(
                        "{vertices} vertices is outside the limits of 1 to {QUALITIES}"
                    )));
                }
                problem = Some((line, vertices, count(declared)?));
            }
            (["e", u, v], Some((_, vertices, _))) => {
                let (u, v) = (count(u)?, count(v)?);
                if let Some(stray) = [u, v].into_iter().find(|end| !(1..=vertices).contains(end)) {
                    return Err(fault(format!(
                        "vertex {stray} is not between 1 and {vertices}"
                    )));
                } else if u == v {
                    return Err(fault(format!("vertex {u} has an edge to itself")));
                }
                edges.insert((u.min(v) - 1, u.max(v) - 1));
                edge_lines += 1;
            }
            (_, None) => {
                return Err(fault(format!(
                    "expected `p edge VERTICES EDGES`, found {}",
                    quoted(&content)
                )));
            }
            _ => {
                return Err(fault(format!(
                    "expected `e U V`, found {}",
                    quoted(&content)
                )));
            }
        }
    }
    let (line, vertices, declared) = problem.ok_or("there is no `p edge VERTICES EDGES` line")?;
    // Public files that list each edge in both directions count either the lines or the edges.
    if ![edge_lines, edges.len()].contains(&declared) {
        return Err(format!(
            "line {line}: {declared} edges are declared but {edge_lines} are listed; is the file cut short?"
        ));
    }
    Ok(Graph { vertices, edges })
}
