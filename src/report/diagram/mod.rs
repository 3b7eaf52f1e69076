//! An answer as a flow diagram: a box for each node with what it holds, and a band for each arc
//! that is as wide as its flow.

mod layout;
mod marks;

use pooling::inspect::{Contents, Gauge};
use pooling::{Error, Kind, Network, Options, Result, Solution, Status, solve};

use layout::Layout;
use marks::{LINE_HEIGHT, Line, number, shortened};

/// Beyond these, a picture can no longer be read.
const MOST_NODES: usize = 80;
const MOST_ARCS: usize = 200;
/// A network with more arcs is drawn without what its flow leaves idle.
const MOST_ARCS_WITH_IDLE: usize = 24;
const MOST_QUALITIES_SHOWN: usize = 6;

const WIDEST_BAND: f64 = 36.0;
const COLUMN_GAP: f64 = 170.0;
const MARGIN: f64 = 20.0;
const HEADER: f64 = 84.0;

pub fn svg(network: &Network, options: Options) -> Result<String> {
    let solution = solve(network, options)?;
    let diagram = Diagram::new(network, &solution);
    let (nodes, arcs) = (diagram.nodes.len(), diagram.arcs.len());
    if nodes > MOST_NODES || arcs > MOST_ARCS {
        return Err(Error::NotApplicable(format!(
            "cannot draw this instance: it would take {nodes} nodes and {arcs} arcs, and a picture can show {MOST_NODES} and {MOST_ARCS}"
        )));
    }
    Ok(diagram.svg(&finding(&solution)))
}

fn finding(solution: &Solution) -> String {
    let worth = match solution.objective {
        Some(cost) if cost < 0.0 => format!("a profit of {}", number(-cost)),
        Some(cost) => format!("a cost of {}", number(cost)),
        None => "no flow was found".into(),
    };
    match solution.status {
        Status::Optimal => format!("Optimal: {worth}."),
        Status::Infeasible => "Infeasible: no flow meets the minimum flows.".into(),
        Status::Unbounded => "Unbounded: no capacity limits the profit.".into(),
        _ => format!("Not proved optimal: {worth}."),
    }
}

struct Diagram<'a> {
    title: &'a str,
    contents: Contents<'a>,
    /// Those that are drawn.
    nodes: Vec<usize>,
    arcs: Vec<usize>,
}

impl<'a> Diagram<'a> {
    fn new(network: &'a Network, solution: &Solution) -> Self {
        let contents = Contents::new(network, solution);
        let mut arcs =
            Vec::from_iter((0..contents.arcs.len()).filter(|&arc| !contents.arcs[arc].is_closed));
        let mut nodes: Vec<usize> = (0..contents.nodes.len()).collect();
        if arcs.len() > MOST_ARCS_WITH_IDLE && !solution.flows.is_empty() {
            arcs.retain(|&arc| contents.arcs[arc].flow > 0.0);
            nodes.retain(|&node| contents.nodes[node].amount > 0.0);
        }
        Self {
            title: network.name(),
            contents,
            nodes,
            arcs,
        }
    }

    /// Two pools that an arc joins never share a column. A cycle has an arc that runs back.
    fn columns(&self) -> Vec<usize> {
        let contents = &self.contents;
        let mut columns = vec![0; contents.nodes.len()];
        for &pool in &contents.pool_order {
            let arcs = self.arcs.iter().map(|&arc| &contents.arcs[arc]);
            let touching = arcs.filter(|arc| arc.from == pool || arc.to == pool);
            let beside = touching.map(|arc| columns[arc.from].max(columns[arc.to]));
            columns[pool] = 1 + beside.max().unwrap_or(0);
        }
        let last = 1 + self
            .nodes
            .iter()
            .map(|&node| columns[node])
            .max()
            .unwrap_or(0);
        contents
            .of_kind(Kind::Output)
            .for_each(|output| columns[output] = last);
        columns
    }

    /// The name, the amount and the qualities. Of too many, those that bind or have limits are kept.
    fn lines(&self, node: usize) -> Vec<Line> {
        let mut gauges = self.contents.gauges(node);
        let omitted = (gauges.len() - 1).saturating_sub(MOST_QUALITIES_SHOWN);
        if omitted > 0 {
            gauges[1..].sort_by_key(|gauge| (!gauge.binds(), !gauge.is_limited()));
            gauges.truncate(1 + MOST_QUALITIES_SHOWN);
        }
        let mut lines = vec![(shortened(self.contents.nodes[node].name, 24), "name")];
        lines.extend(gauges.iter().map(line));
        lines.extend((omitted > 0).then(|| (format!("and {omitted} more"), "note")));
        lines
    }

    fn svg(&self, finding: &str) -> String {
        let contents = &self.contents;
        let columns = self.columns();
        let lines: Vec<Vec<Line>> = self.nodes.iter().map(|&node| self.lines(node)).collect();
        let mut layout = Layout::default();
        let mut items = vec![0; contents.nodes.len()];
        for (&node, node_lines) in self.nodes.iter().zip(&lines) {
            items[node] =
                layout.add_item(columns[node], LINE_HEIGHT * node_lines.len() as f64 + 12.0);
        }
        for &number in &self.arcs {
            let arc = &contents.arcs[number];
            let mut ends = [arc.from, arc.to];
            ends.sort_by_key(|&end| columns[end]);
            // A band that carries anything needs room for its amount.
            let least = if arc.flow > 0.0 { LINE_HEIGHT } else { 6.0 };
            layout.add_band(
                ends.map(|end| items[end]),
                least.max(self.width(number) + 3.0),
            );
        }
        let height = HEADER + layout.arrange(self.nodes.len()) + MARGIN;

        let widths = lines.iter().flatten().map(|(text, _)| marks::width(text));
        let box_width = widths.fold(80.0, f64::max) + 16.0;
        let left_of = |column: usize| MARGIN + column as f64 * (box_width + COLUMN_GAP);
        let (bands, amounts): (String, String) = (0..self.arcs.len())
            .map(|band| {
                let curve = |(column, [from, to]): (usize, [f64; 2])| {
                    [
                        [left_of(column) + box_width, HEADER + from],
                        [left_of(column + 1), HEADER + to],
                    ]
                };
                self.band(
                    self.arcs[band],
                    &Vec::from_iter(layout.course(band).map(curve)),
                    &columns,
                )
            })
            .unzip();
        let boxes = self.nodes.iter().zip(&lines).map(|(&node, lines)| {
            let item = &layout.items[items[node]];
            let class = match self.contents.nodes[node].amount > 0.0 {
                true => ["input", "pool", "output"][contents.nodes[node].kind as usize],
                false => "idle",
            };
            let place = [
                left_of(item.column),
                HEADER + item.top,
                box_width,
                item.height,
            ];
            marks::node(place, class, contents.nodes[node].name, lines)
        });
        let last = layout
            .items
            .iter()
            .map(|item| item.column)
            .max()
            .unwrap_or(0);
        let (header, header_width) = self.header(finding);
        let width = (left_of(last) + box_width + MARGIN).max(header_width);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">\n\
             {}<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{header}{bands}{}{amounts}</svg>\n",
            marks::STYLE,
            boxes.collect::<String>()
        )
    }

    /// With the width that it needs.
    fn header(&self, finding: &str) -> (String, f64) {
        let title = shortened(self.title, 50);
        let open = self.contents.arcs.iter().filter(|arc| !arc.is_closed);
        let idle = if self.arcs.len() < open.count() {
            "What is idle is left out"
        } else {
            "Dashed arcs are idle"
        };
        let key = format!("Widths show flow. * marks a limit that binds. {idle}.");
        let header = marks::text([MARGIN, 28.0], "title", &title)
            + &marks::text([MARGIN, 50.0], "", finding)
            + &marks::text([MARGIN, 68.0], "note", &key);
        (
            header,
            2.0 * MARGIN + marks::width(&key).max(1.5 * marks::width(&title)),
        )
    }

    fn width(&self, arc: usize) -> f64 {
        let arcs = &self.contents.arcs;
        let most = arcs
            .iter()
            .map(|arc| arc.flow)
            .fold(f64::MIN_POSITIVE, f64::max);
        (WIDEST_BAND * (arcs[arc].flow / most)).max(1.0)
    }

    /// The band, and its amount at its left end.
    fn band(&self, number: usize, curves: &[[[f64; 2]; 2]], columns: &[usize]) -> (String, String) {
        let arc = &self.contents.arcs[number];
        let flow = arc.flow;
        let (class, arrow) = match columns[arc.to] < columns[arc.from] {
            _ if flow == 0.0 => ("idle", ""),
            true => ("back", "← "),
            false => ("", ""),
        };
        let [from, to] = [arc.from, arc.to].map(|end| self.contents.nodes[end].name);
        let amount = marks::number(flow);
        let band = marks::band(
            curves,
            self.width(number),
            class,
            &format!("{from} → {to}: {amount}"),
        );
        let [x, y] = curves[0][0];
        let label = (flow > 0.0)
            .then(|| marks::text([x + 5.0, y + 4.0], "amount", &format!("{arrow}{amount}")));
        (band, label.unwrap_or_default())
    }
}

/// Such as `sulfur: 1.5 (≤ 1.5*)`.
fn line(gauge: &Gauge) -> Line {
    let limit = |(sign, limit): (char, Option<(f64, bool)>)| {
        limit.map(|(level, binds)| {
            format!("{sign} {}{}", number(level), if binds { "*" } else { "" })
        })
    };
    let limits: Vec<String> = ['≥', '≤']
        .into_iter()
        .zip(gauge.limits)
        .filter_map(limit)
        .collect();
    let mut text = format!(
        "{}: {}",
        shortened(gauge.quality.unwrap_or("flow"), 14),
        number(gauge.value)
    );
    if !limits.is_empty() {
        text += &format!(" ({})", limits.join(", "));
    }
    (text, if gauge.binds() { "binds" } else { "" })
}
