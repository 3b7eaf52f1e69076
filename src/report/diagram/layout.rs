//! Where the boxes and bands of a flow diagram go: a layered drawing after Sugiyama, Tagawa and Toda
//! (1981). A band that skips a column gets a lane of its own there, so none runs behind a box.

/// Between the items of a column, and inside a box around its ports.
const GAP: f64 = 14.0;
const PADDING: f64 = 6.0;
const SWEEPS: usize = 6;

/// A box, or a lane. Its `top` is found here, and its `height` may grow.
pub struct Item {
    pub column: usize,
    pub top: f64,
    pub height: f64,
}

/// A band's part between two neighbouring columns.
struct Segment {
    items: [usize; 2],
    room: f64,
    /// The height of its middle at either end.
    ports: [f64; 2],
}

#[derive(Default)]
pub struct Layout {
    pub items: Vec<Item>,
    segments: Vec<Segment>,
    /// By band: its segments, from left to right.
    bands: Vec<std::ops::Range<usize>>,
}

impl Layout {
    pub fn add_item(&mut self, column: usize, height: f64) -> usize {
        self.items.push(Item {
            column,
            top: self.items.len() as f64,
            height,
        });
        self.items.len() - 1
    }

    /// From a box to one in a later column. It needs `room` across.
    pub fn add_band(&mut self, [mut left, right]: [usize; 2], room: f64) {
        let first = self.segments.len();
        while left != right {
            let column = self.items[left].column + 1;
            let next = if column < self.items[right].column {
                self.add_item(column, room)
            } else {
                right
            };
            self.segments.push(Segment {
                items: [left, next],
                room,
                ports: [0.0; 2],
            });
            left = next;
        }
        self.bands.push(first..self.segments.len());
    }

    /// For each of the band's segments: the column that it leaves, and its height at either end.
    pub fn course(&self, band: usize) -> impl Iterator<Item = (usize, [f64; 2])> {
        let segments = self.segments[self.bands[band].clone()].iter();
        segments.map(|segment| (self.items[segment.items[0]].column, segment.ports))
    }

    /// Places everything below 0, and returns the height that it takes. The first `boxes` items are
    /// boxes.
    pub fn arrange(&mut self, boxes: usize) -> f64 {
        for item in 0..boxes {
            let [right, left] = [0, 1].map(|end| self.room_at(item, end));
            self.items[item].height = self.items[item].height.max(left.max(right) + 2.0 * PADDING);
        }
        let columns = 1 + self.items.iter().map(|item| item.column).max().unwrap_or(0);
        let height = (0..columns)
            .map(|column| self.need(column))
            .fold(0.0, f64::max);
        (0..columns).for_each(|column| self.stack(column, height));
        // Each item in turn moves towards the middle of its neighbours, which undoes most crossings.
        for sweep in 0..SWEEPS {
            for step in 1..columns {
                let (column, end) = if sweep % 2 == 0 {
                    (step, 1)
                } else {
                    (columns - 1 - step, 0)
                };
                self.follow_neighbours(column, end);
                self.stack(column, height);
            }
        }
        for item in 0..self.items.len() {
            [0, 1]
                .into_iter()
                .for_each(|end| self.place_ports(item, end));
        }
        height
    }

    /// The segments that have `item` at this `end`: 0 for the left one.
    fn at(&self, item: usize, end: usize) -> Vec<usize> {
        (0..self.segments.len())
            .filter(|&segment| self.segments[segment].items[end] == item)
            .collect()
    }

    fn room_at(&self, item: usize, end: usize) -> f64 {
        self.at(item, end)
            .iter()
            .map(|&segment| self.segments[segment].room)
            .sum()
    }

    fn in_column(&self, column: usize) -> Vec<usize> {
        (0..self.items.len())
            .filter(|&item| self.items[item].column == column)
            .collect()
    }

    fn middle(&self, item: usize) -> f64 {
        self.items[item].top + self.items[item].height / 2.0
    }

    fn need(&self, column: usize) -> f64 {
        self.in_column(column)
            .iter()
            .map(|&item| self.items[item].height + GAP)
            .sum()
    }

    /// Keeps the column's order, and spreads its items evenly.
    fn stack(&mut self, column: usize, height: f64) {
        let mut items = self.in_column(column);
        items.sort_by(|&a, &b| self.middle(a).total_cmp(&self.middle(b)));
        let gap = GAP + (height - self.need(column)) / items.len() as f64;
        let mut top = gap / 2.0;
        for item in items {
            self.items[item].top = top;
            top += self.items[item].height + gap;
        }
    }

    fn follow_neighbours(&mut self, column: usize, end: usize) {
        for item in self.in_column(column) {
            let weight = self.room_at(item, end);
            let segments = self
                .at(item, end)
                .into_iter()
                .map(|segment| &self.segments[segment]);
            let pull: f64 = segments
                .map(|segment| segment.room * self.middle(segment.items[1 - end]))
                .sum();
            if weight > 0.0 {
                self.items[item].top = pull / weight - self.items[item].height / 2.0;
            }
        }
    }

    /// The ports are in the order of where their segments lead.
    fn place_ports(&mut self, item: usize, end: usize) {
        let mut segments = self.at(item, end);
        let far = |segment: usize| self.middle(self.segments[segment].items[1 - end]);
        segments.sort_by(|&a, &b| far(a).total_cmp(&far(b)));
        let mut top = self.middle(item) - self.room_at(item, end) / 2.0;
        for number in segments {
            let segment = &mut self.segments[number];
            segment.ports[end] = top + segment.room / 2.0;
            top += segment.room;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crossing_is_undone_and_a_long_band_passes_beside_the_box_between() {
        let mut layout = Layout::default();
        let [a, b, pool, x, y] = [0, 0, 1, 2, 2].map(|column| layout.add_item(column, 40.0));
        for ends in [[a, pool], [pool, y], [b, x]] {
            layout.add_band(ends, 10.0);
        }
        layout.arrange(5);
        let is_above =
            |first: usize, second: usize| layout.items[first].top < layout.items[second].top;
        assert_eq!(is_above(a, b), is_above(y, x));
        let (_, [_, lane]) = layout.course(2).next().unwrap();
        assert!((lane - layout.middle(pool)).abs() > 25.0);
    }
}
