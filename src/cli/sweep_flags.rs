//! An experiment given by flags. It is turned into TOML, so that it is checked and stored like any
//! other.

use std::path::Path;

use crate::experiment::definition::Definition;
use crate::{Error, Family};

const AXIS_FORMS: &str =
    "expected 5, 4..20, 4..20+2, 8..512x2, a list of these, or another axis's name";

#[derive(clap::Args)]
#[command(next_help_heading = "Instead of a file")]
#[group(id = "flags", conflicts_with = "experiment")]
pub struct Flags {
    /// The instances' family
    #[arg(long, ignore_case = true)]
    family: Option<Family>,
    /// Inputs: 5, 4..20, in steps 4..20+2, doubling 8..512x2, a list of these, or n to follow -n
    #[arg(short, value_parser = axis)]
    m: Option<String>,
    /// Outputs, or the size of a family that has only one
    #[arg(short, value_parser = axis)]
    n: Option<String>,
    /// Qualities
    #[arg(short, value_parser = axis)]
    q: Option<String>,
    /// Pools, for `multipool`
    #[arg(long, value_parser = axis)]
    pools: Option<String>,
    /// Give outputs lower quality limits too
    #[arg(long)]
    two_sided: bool,
    /// Methods, separated by commas, or `cells`
    #[arg(long, value_delimiter = ',', default_value = "auto")]
    methods: Vec<String>,
    /// Instances per size
    #[arg(long, default_value_t = 5)]
    seeds: usize,
    /// Threads per run [default: 1]
    #[arg(long, value_parser = axis)]
    threads: Option<String>,
    /// Seconds per run [default: 60]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
}

impl Flags {
    pub fn definition(&self) -> Result<Definition, Error> {
        let family = self
            .family
            .map(|family| family.to_string())
            .unwrap_or_default();
        let keys = [
            (
                "family",
                Some(toml::Value::from(family.as_str()).to_string()),
            ),
            ("m", self.m.clone()),
            ("n", self.n.clone()),
            ("q", self.q.clone()),
            ("pools", self.pools.clone()),
            ("two_sided", self.two_sided.then(|| "true".into())),
            ("seeds", Some(self.seeds.to_string())),
            (
                "methods",
                Some(toml::Value::from(self.methods.clone()).to_string()),
            ),
            ("threads", self.threads.clone()),
            (
                "time_limit",
                self.time_limit
                    .map(|limit| toml::Value::from(limit).to_string()),
            ),
        ];
        let lines = keys
            .into_iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", value?)));
        Definition::parse(&family, &lines.collect::<String>(), Path::new(""))
    }
}

/// The axis as a TOML value.
fn axis(text: &str) -> Result<String, &'static str> {
    if ["m", "n", "q", "pools", "all"].contains(&text) {
        return Ok(format!("\"{text}\""));
    }
    let parts: Option<Vec<String>> = text.split(',').map(|part| axis_part(part.trim())).collect();
    match parts.ok_or(AXIS_FORMS)?.as_slice() {
        [only] => Ok(only.clone()),
        several => Ok(format!("[{}]", several.join(", "))),
    }
}

fn axis_part(text: &str) -> Option<String> {
    let whole = |text: &str| text.parse::<u32>().ok();
    let Some((from, rest)) = text.split_once("..") else {
        return whole(text).map(|value| value.to_string());
    };
    let rest = rest.trim_start_matches('=');
    let (to, spacing) = if let Some((to, step)) = rest.split_once('+') {
        (to, format!(", step = {}", whole(step)?))
    } else if let Some((to, factor)) = rest.split_once('x') {
        (
            to,
            format!(
                ", factor = {}",
                toml::Value::from(factor.parse::<f64>().ok()?)
            ),
        )
    } else {
        (rest, String::new())
    };
    Some(format!(
        "{{ from = {}, to = {}{spacing} }}",
        whole(from)?,
        whole(to)?
    ))
}
