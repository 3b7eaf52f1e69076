//! Inequalities on one pool, one output and one limit, after Luedtke, D'Ambrosio, Linderoth and
//! Schweiger (ZIB-Report 18-12). They see what McCormick's cannot: that dilution takes up room.
//!
//! Let x be the pool's delivery as a fraction of the output's capacity, t ∈ [t₋, t₊] the pool's
//! excess over the limit, and u = x·t. The other streams fill at most 1 − x, with an excess per
//! unit between b₋ and b₊, and bring y in all. The limit is u + y ≤ 0.

use crate::lp::rounding;
use crate::lp::sparse::{Program, Range};
use crate::solve::spatial::formulation::model::{Model, Quality};
use crate::solve::spatial::formulation::problem::{QualityRow, Stream};

/// Outputs with more room than this, in scaled units, get no cuts.
const LARGEST_CAPACITY: f64 = 1e4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CutKind {
    /// x·(t − b₋) ≤ −b₋, multiplied by t − t₋ ≥ 0. The left side is x times a convex function of t,
    /// which is replaced by its tangent at this value.
    Tangent(f64),
    /// The same inequality multiplied by t₊ − t ≥ 0, with t − b₋ ≥ t₋ − b₋.
    Diluted,
    /// y ≤ b₊·(1 − x) multiplied by t − t₋, plus y ≤ −x·t₋ multiplied by t₊ − t.
    Diluting,
}

/// A cut as `Σ coefficient × (x, u, y, t) ≤ rhs`.
struct Cut {
    coefficients: [f64; 4],
    rhs: f64,
}

pub struct Site<'a> {
    row: &'a QualityRow,
    stream: &'a Stream,
    quality: &'a Quality,
    capacity: f64,
    /// t = `offset` + `slope` × the quality's variable.
    offset: f64,
    slope: f64,
    /// b₋ and b₊, with 0 between them.
    others: Range,
}

pub fn sites<'a>(model: &'a Model) -> Vec<Site<'a>> {
    let problem = model.problem;
    let mut sites = Vec::new();
    for row in &problem.quality_rows {
        let capacity = problem.capacity(problem.network.outputs[row.output].node.capacity);
        let streams = &problem.outlets[row.output].streams;
        if streams.len() < 2 || !(1.0 / LARGEST_CAPACITY..LARGEST_CAPACITY).contains(&capacity) {
            continue;
        }
        for stream in streams {
            let Some(quality) = stream
                .pool
                .and_then(|pool| model.quality(pool, row.limit.quality))
            else {
                continue;
            };
            let others = row.excess[..stream.routes.start]
                .iter()
                .chain(&row.excess[stream.routes.end..]);
            let others = Range::new(
                others.clone().copied().fold(0.0, f64::min),
                others.copied().fold(0.0, f64::max),
            );
            let slope = row.limit.side.sign() * quality.span / row.scale;
            let offset = -slope * quality.level(row.limit.value);
            sites.push(Site {
                row,
                stream,
                quality,
                capacity,
                offset,
                slope,
                others,
            });
        }
    }
    sites
}

impl Site<'_> {
    /// The cut that `point` breaks most, and by how much.
    pub fn separate(
        &self,
        model: &Model,
        ranges: &[Range],
        point: &[f64],
    ) -> Option<(CutKind, f64)> {
        let x = point[self.stream.arc] / self.capacity;
        if x < 1e-6 {
            return None;
        }
        let mut values = [
            x,
            0.0,
            0.0,
            self.offset + self.slope * point[self.quality.variable],
        ];
        for (part, variable, excess) in self.routes(model) {
            values[part] += excess * point[variable] / self.capacity;
        }
        let excess = self.excess(ranges);
        let violation = |kind: CutKind| {
            let cut = self.cut(kind, excess);
            let activity: f64 = cut
                .coefficients
                .iter()
                .zip(values)
                .map(|(a, b)| a * b)
                .sum();
            (kind, (activity - cut.rhs) / cut.size())
        };
        let tangent = CutKind::Tangent((values[1] / x).max(excess.low).min(excess.high));
        let kinds = [tangent, CutKind::Diluted, CutKind::Diluting];
        kinds
            .into_iter()
            .map(violation)
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }

    pub fn write(&self, kind: CutKind, model: &Model, program: &mut Program) {
        let excess = self.excess(&program.ranges);
        let cut = self.cut(kind, excess);
        let scale = 1.0 / cut.size();
        let [x, .., t] = cut.coefficients;
        // Every excess, and so every value of (x, u, y, t) but x, is at most `largest` in size.
        // docs/rounding.md, "Cuts", derives the allowance.
        let largest = self.offset.abs() + self.slope.abs() + self.others.width();
        let rhs = cut.rhs - t * self.offset + rounding::of_steps(200) * largest * largest;
        let routes = self.routes(model).map(|(part, variable, excess)| {
            (variable, cut.coefficients[part] * excess / self.capacity)
        });
        let terms = routes.chain([
            (self.stream.arc, x / self.capacity),
            (self.quality.variable, t * self.slope),
        ]);
        program.row(
            terms.map(|(variable, entry)| (variable, scale * entry)),
            Range::at_most(scale * rhs),
        );
    }

    /// Each route into the output: its place among (x, u, y, t), its variable and its excess.
    fn routes(&self, model: &Model) -> impl Iterator<Item = (usize, usize, f64)> {
        let routes = model.problem.outlets[self.row.output]
            .routes
            .iter()
            .zip(&self.row.excess);
        routes.enumerate().map(|(place, (&route, &excess))| {
            let part = if self.stream.routes.contains(&place) {
                1
            } else {
                2
            };
            (part, model.route_variables[route], excess)
        })
    }

    /// t₋ and t₊.
    fn excess(&self, ranges: &[Range]) -> Range {
        let range = ranges[self.quality.variable];
        let [a, b] = [range.low, range.high].map(|end| self.offset + self.slope * end);
        Range::new(a.min(b), a.max(b))
    }

    fn cut(&self, kind: CutKind, Range { low, high }: Range) -> Cut {
        let Range {
            low: best,
            high: worst,
        } = self.others;
        let (coefficients, rhs) = match kind {
            CutKind::Tangent(at) => (
                [best * low - at * at, 2.0 * at - best - low, 0.0, best],
                best * low,
            ),
            CutKind::Diluted => ([(low - best) * high, best - low, 0.0, -best], -best * high),
            CutKind::Diluting => (
                [low * (high - worst), worst - low, high - low, -worst],
                -worst * low,
            ),
        };
        Cut { coefficients, rhs }
    }
}

impl Cut {
    fn size(&self) -> f64 {
        self.coefficients
            .iter()
            .fold(1e-3, |size, entry| entry.abs().max(size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::deadline::Deadline;
    use crate::lp::exact::{self, Terms};
    use crate::model::{Network, Rational};
    use crate::solve::Effort;
    use crate::solve::spatial::formulation::problem::Problem;
    use crate::view::Routes;

    /// The output is full and on its limit, and the rest of it is the best diluent: where the cuts
    /// touch.
    #[test]
    fn cuts_hold_in_rationals_with_no_slack() {
        let text = "kind,name,price,capacity,s,s max\ninput,A,1,,3.1,\ninput,B,1,,0.7,\ndirect,C,1,,0.3,\ndirect,D,1,,2.9,\n\
                    output,X,2,0.7,,1.3\noutput,Y,2,0.7,,";
        let network = Network::parse("test", text).unwrap();
        let problem = Problem::new(
            Routes::new(&network).unwrap(),
            &[],
            &Effort::USUAL,
            Deadline::NEVER,
        )
        .unwrap();
        let model = Model::new(&problem);
        let site = &sites(&model)[0];
        let number = |text: &str| text.parse::<crate::model::Number>().unwrap().exact();
        let exact = |value: f64| Rational::try_from(value).unwrap();
        let capacity = number("0.7") / exact(problem.units.flow);
        let mut nearest = Rational::ONE;
        for share in (26..=100).map(|per_cent| Rational::from(per_cent) / Rational::from(100)) {
            let excess = &share * number("2.4") - number("0.6");
            let delivery = &capacity / (Rational::ONE + &excess);
            let mut point = vec![Rational::ZERO; model.linear.costs.len()];
            let [a, b, c, _] =
                [0, 1, 2, 3].map(|place| model.route_variables[problem.outlets[0].routes[place]]);
            point[a] = &share * &delivery;
            point[b] = (Rational::ONE - &share) * &delivery;
            point[c] = &capacity - &delivery;
            (point[site.stream.arc], point[site.quality.variable]) =
                (delivery, share * exact(site.quality.weights[0]));
            for kind in [
                CutKind::Tangent(excess.to_f64_fast() / site.row.scale),
                CutKind::Diluted,
                CutKind::Diluting,
            ] {
                let mut program = Program {
                    ranges: model.linear.ranges.clone(),
                    ..Program::default()
                };
                site.write(kind, &model, &mut program);
                let terms: Terms = program
                    .rows
                    .get(0)
                    .iter()
                    .map(|&(variable, entry)| (variable as usize, exact(entry)))
                    .collect();
                let slack = exact(program.row_ranges[0].high) - exact::dot(&terms, &point);
                assert!(slack >= Rational::ZERO, "{kind:?}");
                nearest = nearest.min(slack);
            }
        }
        assert!(nearest < number("1e-11"));
    }
}
