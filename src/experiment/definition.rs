//! Experiment definitions in TOML. docs/experiments.md describes every key.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pooling::text::quoted;
use pooling::{Error, Family, Result};
use serde::Deserialize;

use super::axis::Axis;
use super::closure::Closure;
#[cfg(feature = "cli")]
#[cfg(feature = "cli")]
use pooling::text;

/// The files of generators/, by name.
#[cfg(feature = "cli")]
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/experiments.rs"));

/// The keys at the top of a file, or of one `[[grid]]`, which inherits what it leaves out.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grid {
    pub family: Option<Family>,
    pub files: Option<Vec<String>>,
    pub m: Option<Axis>,
    pub n: Option<Axis>,
    pub q: Option<Axis>,
    pub pools: Option<Axis>,
    pub two_sided: Option<bool>,
    pub seeds: Option<usize>,
    pub first_seed: Option<u32>,
    pub methods: Option<Vec<String>>,
    pub threads: Option<Axis>,
    pub repeats: Option<usize>,
    pub time_limit: Option<f64>,
    pub min_time: Option<f64>,
    pub memory_limit: Option<u64>,
    // The rest belong to the top of the file only.
    description: Option<String>,
    side_by_side: Option<bool>,
    order_seed: Option<u64>,
    files_in: Option<PathBuf>,
    solvers: Option<BTreeMap<String, Vec<String>>>,
    grid: Option<Vec<Grid>>,
}

impl Grid {
    fn inheriting(self, top: &Self) -> Result<Self, String> {
        let whole =
            self.description.is_some() || self.side_by_side.is_some() || self.order_seed.is_some();
        if whole || self.files_in.is_some() || self.solvers.is_some() || self.grid.is_some() {
            return Err(
                "description, side_by_side, order_seed, files_in and solvers belong above the first [[grid]]"
                    .into(),
            );
        }
        let top = top.clone();
        let names_its_source = self.family.is_some() || self.files.is_some();
        Ok(Self {
            family: if names_its_source {
                self.family
            } else {
                top.family
            },
            files: if names_its_source {
                self.files
            } else {
                top.files
            },
            m: self.m.or(top.m),
            n: self.n.or(top.n),
            q: self.q.or(top.q),
            pools: self.pools.or(top.pools),
            two_sided: self.two_sided.or(top.two_sided),
            seeds: self.seeds.or(top.seeds),
            first_seed: self.first_seed.or(top.first_seed),
            methods: self.methods.or(top.methods),
            threads: self.threads.or(top.threads),
            repeats: self.repeats.or(top.repeats),
            time_limit: self.time_limit.or(top.time_limit),
            min_time: self.min_time.or(top.min_time),
            memory_limit: self.memory_limit.or(top.memory_limit),
            ..Self::default()
        })
    }
}

#[derive(Debug)]
pub struct Definition {
    /// The file or built-in name, for messages.
    pub origin: String,
    pub text: String,
    /// What `files` patterns are relative to.
    pub folder: PathBuf,
    pub description: String,
    pub side_by_side: bool,
    pub order_seed: u64,
    /// Outside solvers' commands.
    pub solvers: BTreeMap<String, Vec<String>>,
    /// A library user's own methods.
    pub closures: BTreeMap<String, Closure>,
    pub grids: Vec<Grid>,
}

impl Definition {
    /// A built-in experiment, a file, or `-` for standard input.
    #[cfg(feature = "cli")]
    pub fn load(name: &Path) -> Result<Self> {
        if let Some((name, text)) = BUILT_IN
            .iter()
            .find(|(built_in, _)| Path::new(built_in) == name)
        {
            return Self::parse(name, text, Path::new(""));
        }
        if name != Path::new("-") && name.extension().is_none() && !name.is_file() {
            let names = BUILT_IN
                .iter()
                .map(|(name, _)| *name)
                .collect::<Vec<_>>()
                .join(", ");
            return Err(Error::Invalid(format!(
                "{} is neither a file nor a built-in experiment ({names})",
                quoted(&name.to_string_lossy())
            )));
        }
        Self::parse(
            &text::display_name(name),
            &text::read(name, super::limits::DEFINITION_BYTES)?,
            name.parent().unwrap_or(Path::new("")),
        )
    }

    pub fn parse(origin: &str, text: &str, folder: &Path) -> Result<Self> {
        let mut top: Grid = toml::from_str(text).map_err(|error| {
            let before =
                &text.as_bytes()[..error.span().map_or(0, |span| span.start.min(text.len()))];
            let line = before.iter().filter(|&&byte| byte == b'\n').count();
            let content = quoted(text.lines().nth(line).unwrap_or("").trim());
            Error::at(
                origin,
                format!("line {} ({content}): {}", line + 1, error.message()),
            )
        })?;
        let grids = top.grid.take().unwrap_or_else(|| vec![Grid::default()]);
        let grids = grids
            .into_iter()
            .map(|grid| grid.inheriting(&top))
            .collect::<Result<_, _>>();
        Ok(Self {
            grids: grids.map_err(|cause| Error::at(origin, cause))?,
            origin: origin.into(),
            text: text.into(),
            folder: top
                .files_in
                .map_or(folder.into(), |files_in| folder.join(files_in)),
            description: top.description.unwrap_or_default(),
            side_by_side: top.side_by_side.unwrap_or(false),
            order_seed: top.order_seed.unwrap_or(0),
            solvers: top.solvers.unwrap_or_default(),
            closures: BTreeMap::new(),
        })
    }

    pub fn name(&self) -> String {
        Path::new(&self.origin)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(' ', "-")
    }
}
