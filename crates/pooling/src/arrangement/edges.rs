//! The edges of a polytope, from the constraints that are tight at each of its corners: the
//! combinatorial adjacency test of the double description method (Fukuda and Prodon, 1996).

use std::ops::Range;

use super::Halt;
use super::mask::Mask;

#[derive(Clone, Copy)]
pub struct Corner<const W: usize> {
    pub tight: Mask<W>,
    pub vertex: u32,
    /// On the quality being sliced.
    pub position: u32,
}

/// Two places in a list of corners, lower end first.
pub type Edge = (u32, u32);

/// Sorts the polytope's corners by position, and pushes the edges whose ends differ in it.
#[inline]
pub fn push_rising<const W: usize>(
    corners: &mut [Corner<W>],
    polytope: Range<usize>,
    dimension: usize,
    edges: &mut Vec<Edge>,
    mut spend: impl FnMut(usize) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let first = polytope.start as u32;
    let all = &mut corners[polytope];
    all.sort_unstable_by_key(|corner| corner.position);
    let mut higher = 0;
    for (lower, place) in all.iter().zip(first..) {
        while higher < all.len() && all[higher].position <= lower.position {
            higher += 1;
        }
        spend(all.len() - higher)?;
        let candidates = all[higher..].iter().zip(first + higher as u32..);
        // The constraints at a simple vertex are independent, so all but one of them define an
        // edge.
        if lower.tight.count() == dimension {
            let neighbours =
                candidates.filter(|(other, _)| lower.tight.nearly_within(&other.tight));
            edges.extend(neighbours.map(|(_, other)| (place, other)));
            continue;
        }
        // Otherwise two corners share an edge if no third one lies on all their common constraints.
        for (other, other_place) in candidates {
            let shared = lower.tight & other.tight;
            if shared.count() + 1 >= dimension {
                spend(all.len())?;
                if all
                    .iter()
                    .filter(|third| third.tight.contains(&shared))
                    .nth(2)
                    .is_none()
                {
                    edges.push((place, other_place));
                }
            }
        }
    }
    Ok(())
}
