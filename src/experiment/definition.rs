//! Experiment definitions in TOML. docs/experiments.md describes every key.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;
use std::sync::atomic::AtomicBool;

use pooling::text::quoted;
use pooling::{Error, Family, Result};
use serde::Deserialize;

use super::axis::Axis;
use super::closure::{Closure, Maker, NamedMethod, Probed};
use super::template::Template;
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
    pub generator: Option<Template>,
    pub commands: Option<Vec<Template>>,
    pub prepare: Option<Template>,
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
    budget: Option<f64>,
    side_by_side: Option<bool>,
    order_seed: Option<u64>,
    files_in: Option<PathBuf>,
    solvers: Option<BTreeMap<String, Vec<String>>>,
    grid: Option<Vec<Grid>>,
}

impl Grid {
    /// In the order of [`AXES`](super::axis::AXES).
    pub fn axes(&self) -> [&Option<Axis>; 4] {
        [&self.n, &self.q, &self.m, &self.pools]
    }

    pub fn set_axis(&mut self, place: usize, value: usize) {
        *[&mut self.n, &mut self.q, &mut self.m, &mut self.pools][place] =
            Some(Axis::Values(vec![value]));
    }

    /// The places of those whose sizes poolbench is to choose.
    pub fn auto_axes(&self) -> Vec<usize> {
        let is_auto = |&place: &usize| self.axes()[place].as_ref().is_some_and(Axis::is_auto);
        (0..4)
            .filter(|_| self.files.is_none())
            .filter(is_auto)
            .collect()
    }

    fn inheriting(self, top: &Self) -> Result<Self, String> {
        let whole = self.description.is_some()
            || self.side_by_side.is_some()
            || self.order_seed.is_some()
            || self.budget.is_some();
        if whole || self.files_in.is_some() || self.solvers.is_some() || self.grid.is_some() {
            return Err(
                "description, budget, side_by_side, order_seed, files_in and solvers belong above the first [[grid]]"
                    .into(),
            );
        }
        let top = top.clone();
        let names_its_source = self.family.is_some()
            || self.files.is_some()
            || self.generator.is_some()
            || self.commands.is_some();
        let source = if names_its_source { &self } else { &top }.clone();
        Ok(Self {
            family: source.family,
            files: source.files,
            generator: source.generator,
            commands: source.commands,
            prepare: self.prepare.or(top.prepare),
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
    /// Seconds for the grids whose sizes are `auto`.
    pub budget: Option<f64>,
    /// Outside solvers' commands.
    pub solvers: BTreeMap<String, Vec<String>>,
    /// A library user's own methods and families, and the functions that stand among `commands`.
    pub methods: BTreeMap<String, NamedMethod>,
    pub generators: BTreeMap<String, Closure<Maker>>,
    pub functions: BTreeMap<String, Closure<Probed>>,
    /// Setting it ends the sweep. The run under way leaves no row.
    pub cancel: Shared<AtomicBool>,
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
            budget: top.budget,
            methods: BTreeMap::new(),
            generators: BTreeMap::new(),
            functions: BTreeMap::new(),
            cancel: Shared::default(),
        })
    }

    /// The function that `command` stands for, if any.
    pub fn function(&self, command: &Template) -> Option<&Closure<Probed>> {
        self.functions.get(&command.words().join(" "))
    }

    pub fn name(&self) -> String {
        Path::new(&self.origin)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(' ', "-")
    }
}
