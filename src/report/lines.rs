//! Measurements and fits as lines of a plot.

use super::plot::{Line, Style};
use crate::growth::statistics::{median, quantile};
use crate::growth::{self, Growth, Sample, Verdict};

/// The median over instances, with whiskers from the least to the greatest. Sizes with timeouts
/// have no median.
pub fn measured(label: impl Into<String>, colour: usize, samples: &[Sample]) -> Line {
    let complete = || {
        samples
            .iter()
            .filter(|sample| sample.censored == 0 && !sample.values.is_empty())
    };
    let medians = complete().map(|sample| (sample.size, median(&sample.values)));
    let extremes = |sample: &Sample| {
        (
            sample.size,
            quantile(&sample.values, 0.0),
            quantile(&sample.values, 1.0),
        )
    };
    Line {
        whiskers: complete().map(extremes).collect(),
        ..Line::new(label, colour, Style::Measured, medians)
    }
}

/// The log-log slope between neighbouring sizes, with 95% intervals as whiskers.
pub fn local_degree(label: impl Into<String>, colour: usize, samples: &[Sample]) -> Line {
    let degrees = growth::local_degrees(samples);
    let values = degrees.iter().map(|(size, degree)| (*size, degree.value));
    Line {
        whiskers: degrees
            .iter()
            .map(|(size, degree)| (*size, degree.low, degree.high))
            .collect(),
        ..Line::new(label, colour, Style::Measured, values)
    }
}

/// `value` over the sizes from `from` to `to`, finely enough for a curve.
pub fn sampled(from: f64, to: f64, value: impl Fn(f64) -> f64) -> impl Iterator<Item = (f64, f64)> {
    let sizes = (0..=60).map(move |step| from * (to / from).powf(f64::from(step) / 60.0));
    sizes.map(move |size| (size, value(size)))
}

/// The law that the verdict names, if it names one.
pub fn fitted(growth: &Growth, colour: usize) -> Option<Line> {
    let label = match growth.verdict {
        Verdict::Polynomial => format!("fit: degree {:.2}", growth.degree?.value),
        Verdict::Exponential => format!("fit: {}", growth.exponential_law()?),
        Verdict::Constant => "fit: constant".into(),
        Verdict::Inconclusive => return None,
    };
    let value = |size| growth.predicted(size).unwrap_or(f64::NAN);
    let points = sampled(*growth.sizes.first()?, *growth.sizes.last()?, value);
    Some(Line::new(label, colour, Style::Dashed, points))
}
