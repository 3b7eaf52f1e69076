//! A series with its verdict.

use growth::{Caveat, Ceiling, Compliance, Estimate};
use poolbench::host;
use pooling::Error;
use pooling::text::quoted;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;

use crate::convert::exception;
use crate::worker;

#[pyclass(frozen, module = "poolbench._native")]
pub struct Finding(pub host::Finding);

/// The value, its interval's ends, and all three as text. JSON could not hold an infinite end.
type Parts = Option<(f64, f64, f64, String)>;

fn parts(estimate: Option<Estimate>) -> Parts {
    estimate.map(|known| (known.value, known.low, known.high, known.to_string()))
}

#[pymethods]
impl Finding {
    fn describe(&self) -> String {
        let Self(finding) = self;
        let growth = &finding.growth;
        let described = json!({
            "method": finding.name,
            "subject": finding.subject,
            "axis": finding.axis,
            "measure": finding.measure,
            "is_main": finding.is_main,
            "verdict": growth.verdict.to_string(),
            "note": growth.caveat.map_or("", Caveat::note),
            "brief": growth.brief(&finding.axis),
            "named_laws": Vec::from_iter(growth.named_laws.iter().map(ToString::to_string)),
            "sizes": growth.sizes,
            "censored": growth.censored,
            "foretold": growth.forecast.map(|forecast| forecast.foretold),
        });
        described.to_string()
    }

    fn estimates(&self) -> Vec<(&'static str, Parts)> {
        let growth = &self.0.growth;
        vec![
            ("degree", parts(growth.degree)),
            ("base", parts(growth.base)),
            ("factor_degree", parts(growth.factor_degree)),
            ("power", parts(growth.power)),
            ("doubling", parts(growth.doubling())),
        ]
    }

    fn predict(&self, size: f64) -> Parts {
        parts(self.0.growth.predict(size))
    }

    fn size_at(&self, value: f64) -> Parts {
        parts(self.0.growth.size_at(value))
    }

    fn at_most(&self, law: &str) -> PyResult<&'static str> {
        let unknown = |cause| PyValueError::new_err(format!("{}: {cause}", quoted(law)));
        let ceiling: Ceiling = law.parse().map_err(unknown)?;
        Ok(match self.0.growth.at_most(ceiling) {
            Compliance::Holds => "holds",
            Compliance::Unknown => "unknown",
            Compliance::Exceeded => "exceeded",
        })
    }

    fn svg(&self) -> PyResult<String> {
        host::picture(&self.0).map_err(exception)
    }
}

/// A value of `None` is a run that passed the `time_limit`, if that is known.
#[pyfunction]
pub fn fit(
    py: Python,
    measurements: Vec<(f64, Option<f64>)>,
    time_limit: Option<f64>,
    axis: String,
    measure: String,
) -> PyResult<Finding> {
    worker::run(py, None, move |_| {
        let samples = growth::checked_samples(measurements);
        let mut samples = samples.map_err(|cause| Error::Invalid(cause.to_string()))?;
        for sample in samples.iter_mut().filter(|sample| sample.censored > 0) {
            sample.at_least = time_limit;
        }
        Ok(Finding(host::Finding {
            name: measure.clone(),
            subject: measure.clone(),
            axis,
            measure,
            is_main: true,
            growth: growth::analyse(&samples),
            samples,
        }))
    })
}
