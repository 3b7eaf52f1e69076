//! A part of an experiment, for one task of a cluster.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::limits;

/// Part `index` of `count`, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers
            .filter(|&(index, count)| index < count && count <= limits::RUNS)
            .map(|(index, count)| Self { index, count });
        shard.ok_or_else(|| "expected I/N with I from 0 to N − 1, such as 0/3".into())
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
