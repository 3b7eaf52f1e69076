//! Graphs in the DIMACS edge format: `c` comments, one `p edge N M` line, and `e U V` lines counted
//! from 1. In the binary form, a triangle of bits takes the place of the `e` lines.

use std::collections::BTreeSet;

use super::text;
use crate::error::quoted;
use crate::model::Graph;
use crate::model::limits::QUALITIES;

#[derive(Clone, Copy)]
struct Header {
    line: usize,
    vertices: usize,
    edges: usize,
}

/// What a file lists, before it is compared with its header.
#[derive(Default)]
struct Listing {
    header: Option<Header>,
    edges: BTreeSet<(usize, usize)>,
    loops: BTreeSet<usize>,
    entries: usize,
    weights: BTreeSet<String>,
    weighted: BTreeSet<usize>,
}

/// The graph, and warnings of what was left out.
pub fn parse(bytes: Vec<u8>) -> Result<(Graph, Vec<String>), String> {
    let mut listing = Listing::default();
    // The binary form begins with a line that holds only the length of its text.
    let first_line = bytes
        .split(|&byte| byte == b'\n')
        .next()
        .unwrap_or_default();
    match str::from_utf8(first_line)
        .ok()
        .and_then(|line| line.trim().parse::<usize>().ok())
    {
        Some(length) => {
            let rest = bytes.get(first_line.len() + 1..).unwrap_or_default();
            let (preamble, matrix) = rest
                .split_at_checked(length)
                .ok_or("the file ends within its preamble; is it cut short?")?;
            listing.read_lines(&String::from_utf8_lossy(preamble), 2)?;
            listing.read_matrix(matrix)?;
        }
        None => listing.read_lines(&text::decode(bytes)?, 1)?,
    }
    listing.finish()
}

impl Listing {
    fn header(&self) -> Result<Header, String> {
        self.header
            .ok_or_else(|| "there is no `p edge VERTICES EDGES` line".into())
    }

    fn read_lines(&mut self, text: &str, first_line: usize) -> Result<(), String> {
        for (line, content) in (first_line..).zip(text.lines()) {
            self.read_line(line, &content.trim().to_lowercase())
                .map_err(|cause| format!("line {line}: {cause}"))?;
        }
        Ok(())
    }

    fn read_line(&mut self, line: usize, content: &str) -> Result<(), String> {
        let count = |word: &str| {
            word.parse::<usize>()
                .map_err(|_| format!("{} is not a whole number", quoted(word)))
        };
        let number = |word: &str| {
            word.parse::<f64>()
                .map_err(|_| format!("{} is not a number", quoted(word)))
        };
        let vertex = |word: &str, header: Header| match count(word)? {
            number if (1..=header.vertices).contains(&number) => Ok(number - 1),
            stray => Err(format!(
                "vertex {stray} is not between 1 and {}",
                header.vertices
            )),
        };
        let words: Vec<&str> = content.split_whitespace().take(5).collect();
        match (&words[..], self.header) {
            _ if content.is_empty() || content.starts_with(['c', '%', '#']) => {}
            (["p", "edge" | "edges" | "col" | "clq", vertices, edges], None) => {
                let vertices = count(vertices)?;
                if !(1..=QUALITIES).contains(&vertices) {
                    return Err(format!(
                        "{vertices} vertices is outside the limits of 1 to {QUALITIES}"
                    ));
                }
                self.header = Some(Header {
                    line,
                    vertices,
                    edges: count(edges)?,
                });
            }
            (["e", u, v], Some(header)) => self.add(vertex(u, header)?, vertex(v, header)?),
            (["n", v, weight], Some(header)) => {
                let weight = number(weight)?;
                self.weighted.insert(vertex(v, header)?);
                self.weights.insert(weight.to_string());
            }
            // These say how the edges were drawn, which are listed all the same.
            (["d", dimension, _metric], _) => drop(count(dimension)?),
            (["x", _parameter, _value], _) => {}
            (["v", _, ..], _) => {
                for coordinate in content.split_whitespace().skip(1) {
                    number(coordinate)?;
                }
            }
            (_, None) => {
                return Err(format!(
                    "expected `p edge VERTICES EDGES`, found {}",
                    quoted(content)
                ));
            }
            _ => return Err(format!("expected `e U V`, found {}", quoted(content))),
        }
        Ok(())
    }

    /// Row u holds the bits of vertices 0 to u, highest bit first, padded to whole bytes.
    fn read_matrix(&mut self, mut matrix: &[u8]) -> Result<(), String> {
        for u in 0..self.header()?.vertices {
            let row = matrix.split_off(..u / 8 + 1).ok_or_else(|| {
                format!(
                    "the row of vertex {} is missing; is the file cut short?",
                    u + 1
                )
            })?;
            (0..=u)
                .filter(|v| row[v / 8] << (v % 8) & 0x80 != 0)
                .for_each(|v| self.add(u, v));
        }
        Ok(())
    }

    fn add(&mut self, u: usize, v: usize) {
        self.entries += 1;
        if u == v {
            self.loops.insert(u);
        } else {
            self.edges.insert((u.min(v), u.max(v)));
        }
    }

    fn finish(mut self) -> Result<(Graph, Vec<String>), String> {
        let Header {
            line,
            vertices,
            edges: declared,
        } = self.header()?;
        let distinct = self.edges.len() + self.loops.len();
        let mut warnings = Vec::new();
        // A file that lists each edge in both directions counts either its lines or its edges. One
        // that lists each once may count it twice, as does half of a file, which is why that gets a
        // warning.
        if ![self.entries, distinct, self.edges.len()].contains(&declared) {
            let counts = format!(
                "line {line}: {declared} edges are declared but {} are listed",
                self.entries
            );
            if self.entries > distinct || declared != 2 * distinct {
                return Err(format!("{counts}; is the file cut short?"));
            }
            warnings.push(format!("{counts}; the header is taken to count each twice"));
        }
        if let Some(first) = self.loops.first() {
            warnings.push(format!(
                "self-loops are dropped: {}, the first at vertex {}",
                self.loops.len(),
                first + 1
            ));
        }
        // A vertex with no `n` line weighs 1.
        self.weights
            .extend((self.weighted.len() < vertices).then(|| "1".into()));
        if self.weights.len() > 1 {
            warnings.push("the vertices' weights differ, and are ignored".into());
        }
        Ok((
            Graph {
                vertices,
                edges: self.edges,
            },
            warnings,
        ))
    }
}
