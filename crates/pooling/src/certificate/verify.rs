//! Reads a certificate, and decides in rationals whether it proves its claim.

use std::collections::HashMap;
use std::io::{BufRead, Read};

use super::bound::Bound;
use super::boxes::Boxes;
use super::fields::{number, pairs};
use super::proved::{ClaimKind, Proved};
use super::tree::Tree;
use super::{HEADER, ray, write};
use crate::error::{Error, Result, quoted};
use crate::model::{Flow, Network, Number, Rational, Subject, check, float_below, limits, to_f64};

/// `claim optimal` allows a gap of one part in so many.
const OPTIMAL_PARTS: u32 = 1_000_000_000;
/// A flow and a bound this close still answer the instance.
const ANSWER_PARTS: u32 = 1_000_000;

/// Checks that `certificate` proves its claim for `network`. The error says where it does not, and
/// why.
pub fn verify(network: &Network, mut certificate: impl BufRead) -> Result<Proved, Error> {
    let mut checker = Checker {
        network,
        is_version_1: false,
        search: Search::None,
        bound: Bound::None,
        flow: None,
        direction: None,
        proved: None,
    };
    let mut line = String::new();
    let mut has_ended = false;
    for number in 1u64.. {
        let fault = |cause: String| Error::at(format!("line {number}"), cause);
        line.clear();
        let length = certificate
            .by_ref()
            .take(limits::FILE_BYTES)
            .read_line(&mut line);
        let length = length.map_err(|cause| fault(cause.to_string()))?;
        let unmarked = line.strip_prefix('\u{feff}').filter(|_| number == 1);
        let words: Vec<&str> = unmarked.unwrap_or(&line).split_ascii_whitespace().collect();
        match words[..] {
            _ if length == 0 => break,
            [first, second, version @ ("1" | "2")]
                if number == 1 && [first, second].join(" ") == HEADER =>
            {
                checker.is_version_1 = version == "1"
            }
            _ if number == 1 => {
                return Err(fault(format!(
                    "expected {} and the version 1 or 2, found {}",
                    quoted(HEADER),
                    quoted(line.trim())
                )));
            }
            [] => {}
            ["end"] if checker.proved.is_some() && !has_ended => has_ended = true,
            _ if checker.proved.is_some() => {
                return Err(fault("only `end` may follow the claim".into()));
            }
            [word, ref rest @ ..] => checker.read(word, rest).map_err(fault)?,
        }
    }
    let cut_short =
        || Error::Invalid("the certificate has no `claim` and `end`; is it cut short?".into());
    checker.proved.filter(|_| has_ended).ok_or_else(cut_short)
}

/// The kind of tree that the records are about.
enum Search<'a> {
    None,
    OnePool(Box<Tree<'a>>),
    Boxes(Box<Boxes<'a>>),
}

struct Checker<'a> {
    network: &'a Network,
    is_version_1: bool,
    search: Search<'a>,
    /// From the routes' LP.
    bound: Bound,
    flow: Option<Flow>,
    direction: Option<Flow>,
    proved: Option<Proved>,
}

impl Checker<'_> {
    fn read(&mut self, word: &str, rest: &[&str]) -> Result<(), String> {
        if self.is_version_1 && matches!(word, "boxes" | "groups") {
            return Err(format!("{} needs version 2", quoted(word)));
        }
        if word == "boxes" && !matches!(self.search, Search::Boxes(_)) {
            self.search = Search::Boxes(Box::new(Boxes::new(self.network)));
        }
        match (word, rest) {
            ("tree", []) => self.search = Search::OnePool(Box::new(Tree::new(self.network)?)),
            ("routes", [kind @ ("leaf" | "empty"), terms @ ..]) => {
                self.bound = Boxes::new(self.network).root_bound(kind, terms)?;
            }
            ("flow", _) => self.flow = Some(self.amounts(rest)?),
            ("direction", _) => self.direction = Some(self.amounts(rest)?),
            ("claim", _) => self.proved = Some(self.judge(rest)?),
            _ => match &mut self.search {
                Search::OnePool(tree) => tree.read(word, rest)?,
                Search::Boxes(boxes) => boxes.read(word, rest)?,
                Search::None => {
                    let word = quoted(word);
                    return Err(format!(
                        "{word} is no record, or comes before `tree` and `boxes`"
                    ));
                }
            },
        }
        Ok(())
    }

    fn amounts(&self, words: &[&str]) -> Result<Flow, String> {
        let mut flow = self.network.no_flow();
        let keys = (0..flow.len()).map(|arc| write::key(self.network, Subject::Arc(arc)));
        let mut by_key: HashMap<String, &mut Rational> = keys.zip(&mut flow).collect();
        for (key, amount) in pairs(words)? {
            let arc = by_key
                .remove(&key)
                .ok_or_else(|| format!("{} is no arc", quoted(&key)))?;
            *arc = amount;
        }
        Ok(flow)
    }

    fn judge(&self, words: &[&str]) -> Result<Proved, String> {
        let cost = self
            .flow
            .as_ref()
            .map(|flow| check::cost_if_feasible(self.network, flow, Number::ZERO));
        let cost = cost
            .transpose()
            .map_err(|cause| format!("the flow is not feasible: {cause}"))?;
        let bound = || match &self.search {
            Search::None => Ok(self.bound.clone()),
            Search::OnePool(tree) => tree.bound(),
            Search::Boxes(boxes) => boxes.bound(),
        };
        let (claim, needed) = match (words, &cost) {
            (["optimal"], Some(cost)) => (ClaimKind::Optimal, Bound::near(cost, OPTIMAL_PARTS)),
            (["bound", "none"], _) => (ClaimKind::Bound, Bound::None),
            (["bound", value], _) => (ClaimKind::Bound, Bound::Finite(number(value)?)),
            (["infeasible"], _) => (ClaimKind::Infeasible, Bound::Infinite),
            (["unbounded"], _) => {
                let (flow, direction) = self
                    .flow
                    .as_ref()
                    .zip(self.direction.as_ref())
                    .ok_or("`unbounded` needs a flow and a direction")?;
                ray::check(self.network, flow, direction)?;
                (ClaimKind::Unbounded, Bound::None)
            }
            (["optimal"], None) => return Err("`optimal` needs a flow".into()),
            _ => return Err(format!("{} is no claim", quoted(&words.join(" ")))),
        };
        let proved = if needed == Bound::None {
            Bound::None
        } else {
            bound()?
        };
        let lower_bound = match &proved {
            Bound::Finite(bound) => Some(float_below(bound)),
            _ => None,
        };
        if proved < needed {
            let shown = lower_bound.map_or("no bound".into(), |bound| {
                format!("only a bound of {bound}")
            });
            return Err(format!(
                "the multipliers prove {shown}, which falls short of the claim"
            ));
        }
        let is_near = |cost: &Rational| proved >= Bound::near(cost, ANSWER_PARTS);
        let answer = match claim {
            ClaimKind::Bound => cost
                .as_ref()
                .is_some_and(is_near)
                .then_some(ClaimKind::Optimal),
            settled => Some(settled),
        };
        Ok(Proved {
            claim,
            answer: answer.map(ClaimKind::word),
            objective: cost.as_ref().map(to_f64),
            objective_exact: cost.map(|cost| cost.to_string()),
            lower_bound,
        })
    }
}
