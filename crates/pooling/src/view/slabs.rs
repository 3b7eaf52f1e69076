//! The quality limits as q families of parallel hyperplanes.
//!
//! Each distinct (value, side) of a quality is a *cut*; cut c separates *slab* c from slab c + 1. A
//! blend on a limit satisfies it, so a lower limit cuts just below its value and an upper limit
//! just above.
//!
//! A *box* is a run of slabs per quality, stored as the number of slabs trimmed from each of its 2q
//! *faces*: face 2k is quality k's low end, face 2k + 1 its high end. Intersecting boxes is then an
//! element-wise maximum.

use crate::model::{Limit, Number, Side};

#[derive(Clone, Debug)]
pub struct Slabs {
    /// Per quality, in increasing order.
    pub cuts: Vec<Vec<(Number, Side)>>,
    /// The box that each output accepts, back to back.
    boxes: Vec<u32>,
    pub outputs: usize,
}

impl Slabs {
    pub fn new(qualities: usize, outputs: &[&[Limit]]) -> Self {
        let mut limits: Vec<Vec<(&Limit, usize, f64)>> = vec![Vec::new(); qualities];
        for (output, accepted_limits) in outputs.iter().enumerate() {
            accepted_limits
                .iter()
                .for_each(|limit| limits[limit.quality].push((limit, output, limit.value.float())));
        }
        let mut boxes = vec![0; outputs.len() * 2 * qualities];
        let mut cuts = Vec::with_capacity(qualities);
        for (k, limits) in limits.iter_mut().enumerate() {
            // Rounding is monotone, so only equal floats need the decimals.
            limits.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
            for tied in limits.chunk_by_mut(|a, b| a.2 == b.2) {
                tied.sort_unstable_by_key(|(limit, ..)| (limit.value, limit.side));
            }
            let groups = || limits.chunk_by(|a, b| a.2 == b.2 && a.0 == b.0);
            let distinct: Vec<_> = groups()
                .map(|group| (group[0].0.value, group[0].0.side))
                .collect();
            for (cut, group) in groups().enumerate() {
                for (limit, output, _) in group {
                    let depth = if limit.side == Side::Lower {
                        cut + 1
                    } else {
                        distinct.len() - cut
                    };
                    boxes[(output * qualities + k) * 2 + limit.side as usize] = depth as u32;
                }
            }
            cuts.push(distinct);
        }
        Self {
            cuts,
            boxes,
            outputs: outputs.len(),
        }
    }

    pub fn faces(&self) -> usize {
        2 * self.cuts.len()
    }

    /// The faces on which some output has a limit.
    pub fn limited_faces(&self) -> Vec<usize> {
        let is_limited = |&face: &usize| {
            self.cuts[face / 2]
                .iter()
                .any(|(_, side)| *side == Self::side(face))
        };
        (0..self.faces()).filter(is_limited).collect()
    }

    pub fn side(face: usize) -> Side {
        if face.is_multiple_of(2) {
            Side::Lower
        } else {
            Side::Upper
        }
    }

    pub fn accepted_box(&self, output: usize) -> &[u32] {
        &self.boxes[output * self.faces()..][..self.faces()]
    }

    /// The first and last slab of quality `k` that `output` accepts. Crossed limits give first >
    /// last.
    pub fn accepted_run(&self, output: usize, k: usize) -> (usize, usize) {
        let accepted = self.accepted_box(output);
        (
            accepted[2 * k] as usize,
            self.cuts[k].len() - accepted[2 * k + 1] as usize,
        )
    }

    /// Whether `output` accepts every blend of `region`. It takes no branch.
    #[inline]
    pub fn accepts(&self, output: usize, region: &[u32]) -> bool {
        let depths = self.accepted_box(output).iter().zip(region);
        depths.fold(true, |all, (needed, depth)| all & (needed <= depth))
    }

    /// Shrinks `region` to what `output` accepts.
    pub fn impose(&self, output: usize, region: &mut [u32]) {
        region
            .iter_mut()
            .zip(self.accepted_box(output))
            .for_each(|(depth, &needed)| *depth = needed.max(*depth));
    }

    /// The deepest trim of `face` that leaves a slab of `region`.
    pub fn room(&self, face: usize, region: &[u32]) -> u32 {
        self.cuts[face / 2].len() as u32 - region[face ^ 1]
    }

    /// The quality value at which `face` stands when trimmed by `depth` ≥ 1.
    pub fn level(&self, face: usize, depth: u32) -> Number {
        let cuts = &self.cuts[face / 2];
        let depth = depth as usize;
        cuts[if Self::side(face) == Side::Lower {
            depth - 1
        } else {
            cuts.len() - depth
        }]
        .0
    }
}
