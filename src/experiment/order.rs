//! The seeded order in which an experiment's runs go.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Interleaves the series at random. Each keeps its sizes in order, which skipping needs, but runs
/// in a window of its own, so that a drift in the machine's speed does not follow size. Also gives
/// each series' turn to start. A plan's fingerprint depends on this order, so it may never change.
pub fn shuffled<T>(series: Vec<Vec<T>>, seed: u64) -> (Vec<T>, Vec<usize>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut timed = Vec::new();
    let mut starts = Vec::new();
    for runs in series {
        let start = u64::from(random.next_u32()) * 2;
        let mut moments: Vec<u64> = runs
            .iter()
            .map(|_| start + u64::from(random.next_u32()))
            .collect();
        moments.sort_unstable();
        starts.push((start, starts.len()));
        timed.extend(moments.into_iter().zip(runs));
    }
    timed.sort_by_key(|(moment, _)| *moment);
    starts.sort_unstable();
    let mut turns = vec![0; starts.len()];
    for (turn, &(_, series)) in starts.iter().enumerate() {
        turns[series] = turn;
    }
    (timed.into_iter().map(|(_, run)| run).collect(), turns)
}
