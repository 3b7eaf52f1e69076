//! What one pass of the search works from.

use super::conflicts::Conflicts;
use super::watch::Watch;
use crate::lp::kernel::BlendData;
use crate::solve::Job;
use crate::solve::incumbent::Pruning;
use crate::view::LimitOrder;

/// What it takes for a flow to become the incumbent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trust {
    Floats,
    Rationals,
}

/// What stays the same throughout one pass of the search.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub data: &'a BlendData<'a>,
    pub order: &'a LimitOrder,
    pub conflicts: Option<&'a Conflicts>,
    pub job: &'a Job<'a>,
    pub watch: Option<&'a Watch<'a>>,
    pub pruning: Pruning,
    pub trust: Trust,
}
