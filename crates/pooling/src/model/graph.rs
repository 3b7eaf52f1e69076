//! Nodes, by their kind and position, and the arcs between them.

use std::ops::{Index, IndexMut};

use super::Number;

/// A node's layer in the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A raw material.
    Input,
    /// A place where inputs mix.
    Pool,
    /// A product.
    Output,
}

/// A node, by its position among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeId {
    Input(usize),
    Pool(usize),
    Output(usize),
}

impl NodeId {
    pub fn kind(self) -> Kind {
        match self {
            Self::Input(_) => Kind::Input,
            Self::Pool(_) => Kind::Pool,
            Self::Output(_) => Kind::Output,
        }
    }

    pub fn index(self) -> usize {
        let (Self::Input(index) | Self::Pool(index) | Self::Output(index)) = self;
        index
    }

    /// Its position, if it is a pool.
    pub fn pool(self) -> Option<usize> {
        (self.kind() == Kind::Pool).then(|| self.index())
    }
}

/// A value for each node: those of the inputs, the pools and the outputs.
#[derive(Clone, Debug, Default)]
pub struct ByNode<T>(pub [Vec<T>; 3]);

impl<T> ByNode<T> {
    pub fn of(&self, kind: Kind) -> &[T] {
        &self.0[kind as usize]
    }
}

impl<T> Index<NodeId> for ByNode<T> {
    type Output = T;

    fn index(&self, node: NodeId) -> &T {
        &self.0[node.kind() as usize][node.index()]
    }
}

impl<T> IndexMut<NodeId> for ByNode<T> {
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        &mut self.0[node.kind() as usize][node.index()]
    }
}

/// In the order in which a network lists its arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ArcKind {
    /// Input to pool.
    Feed,
    /// Pool to output.
    Delivery,
    /// Input to output.
    Bypass,
    /// Pool to pool. A network that has none is *standard*.
    Transfer,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arc {
    pub from: NodeId,
    pub to: NodeId,
    pub capacity: Option<Number>,
    pub cost: Number,
    /// The largest fraction of a pool that this feed may supply; 1 on other arcs.
    pub share: Number,
}

impl Arc {
    /// Unlimited and free.
    pub fn open(from: NodeId, to: NodeId) -> Self {
        Self {
            from,
            to,
            capacity: None,
            cost: Number::ZERO,
            share: Number::ONE,
        }
    }

    pub fn kind(&self) -> ArcKind {
        match (self.from, self.to) {
            (NodeId::Pool(_), NodeId::Pool(_)) => ArcKind::Transfer,
            (_, NodeId::Pool(_)) => ArcKind::Feed,
            (NodeId::Pool(_), _) => ArcKind::Delivery,
            _ => ArcKind::Bypass,
        }
    }

    /// Public files list absent arcs with a bound of 0.
    pub fn is_closed(&self) -> bool {
        self.capacity == Some(Number::ZERO)
    }
}
