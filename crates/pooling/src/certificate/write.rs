//! Writes a certificate as the solver goes.

use std::io::{self, Write};
use std::sync::{Mutex, Once, PoisonError};

use super::HEADER;
use crate::error::{Error, Result};
use crate::model::{Arc, Flow, Network, Rational, Side, Subject};

/// Where a method puts the lines that prove its bound.
pub trait Proof: Sync {
    /// Must come before the first line, if any line needs version 2. Other proofs stay in version 1,
    /// which older checkers read too.
    fn need_version_2(&self);
    fn append(&self, lines: &str);
    /// Whether writing has failed, so that there is no point in going on.
    fn is_broken(&self) -> bool;
}

pub enum Claim<'a> {
    Optimal(&'a Flow),
    /// The best flow and bound that were found.
    Bound(Option<&'a Flow>, Option<f64>),
    Infeasible,
    /// A flow and a direction.
    Unbounded(&'a [Flow; 2]),
}

pub struct Writer<'a> {
    /// The destination, or the first error that it gave.
    out: Mutex<io::Result<&'a mut (dyn Write + Send)>>,
    header: Once,
}

impl Proof for Writer<'_> {
    fn need_version_2(&self) {
        self.begin(2);
    }

    fn append(&self, lines: &str) {
        self.begin(1);
        self.write(lines);
    }

    fn is_broken(&self) -> bool {
        self.out.lock().is_ok_and(|state| state.is_err())
    }
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut (dyn Write + Send)) -> Self {
        Self {
            out: Mutex::new(Ok(out)),
            header: Once::new(),
        }
    }

    fn begin(&self, version: u8) {
        self.header
            .call_once(|| self.write(&format!("{HEADER} {version}\n")));
    }

    fn write(&self, lines: &str) {
        let mut state = self.out.lock().unwrap_or_else(PoisonError::into_inner);
        if let Ok(out) = state.as_mut()
            && let Err(cause) = out.write_all(lines.as_bytes())
        {
            *state = Err(cause);
        }
    }

    pub fn finish(self, network: &Network, claim: Claim) -> Result<()> {
        let last_words = match claim {
            Claim::Optimal(flow) => {
                self.write_flow("flow", network, flow);
                "optimal".into()
            }
            Claim::Bound(flow, bound) => {
                flow.inspect(|flow| self.write_flow("flow", network, flow));
                // The shortest decimal of a float may lie above it, but not above the next one.
                let lowered = bound.map(|bound| {
                    format!("{:e}", if bound == 0.0 { 0.0 } else { bound.next_down() })
                });
                format!("bound {}", lowered.unwrap_or("none".into()))
            }
            Claim::Infeasible => "infeasible".into(),
            Claim::Unbounded([flow, direction]) => {
                self.write_flow("flow", network, flow);
                self.write_flow("direction", network, direction);
                "unbounded".into()
            }
        };
        self.append(&format!("claim {last_words}\nend\n"));
        let state = self
            .out
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        state
            .and_then(|out| out.flush())
            .map_err(|cause| Error::Io {
                path: "the certificate".into(),
                cause,
            })
    }

    fn write_flow(&self, word: &str, network: &Network, flow: &Flow) {
        let mut line = String::from(word);
        for (arc, amount) in flow.iter().enumerate() {
            if *amount != Rational::ZERO {
                line += &format!(" {}={amount}", key(network, Subject::Arc(arc)));
            }
        }
        self.append(&(line + "\n"));
    }
}

/// Nodes and qualities are named by position, counted from 1.
pub(super) fn key(network: &Network, subject: Subject) -> String {
    let pair =
        |word: &str, first: usize, second: usize| format!("{word}:{}:{}", first + 1, second + 1);
    let of_arc = |word: &str, arc: &Arc| pair(word, arc.from.index(), arc.to.index());
    match subject {
        Subject::Node(node) => {
            let word = ["input", "pool", "output"][node.kind() as usize];
            format!("{word}:{}", node.index() + 1)
        }
        Subject::Arc(number) => {
            let arc = &network.arcs[number];
            of_arc(
                ["feed", "delivery", "bypass", "transfer"][arc.kind() as usize],
                arc,
            )
        }
        Subject::Share(feed) => of_arc("share", &network.arcs[feed]),
        Subject::Balance(input, pool, side) => {
            pair(["least-feed", "feed"][side as usize], input, pool)
        }
        Subject::Limit(j, limit) => pair(["lower", "upper"][limit.side as usize], j, limit.quality),
    }
}

/// The name of a row of the routes' LP. Only a node's minimum flow limits from below.
pub fn route_key(network: &Network, subject: Subject, side: Side) -> String {
    let prefix = if side == Side::Lower { "least-" } else { "" };
    format!("{prefix}{}", key(network, subject))
}
