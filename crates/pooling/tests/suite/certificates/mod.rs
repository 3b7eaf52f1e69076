//! Proofs, and the two checkers.

mod forged_boxes;
mod forged_trees;
mod forging;
mod networks;
mod one_pool;
mod stored;
