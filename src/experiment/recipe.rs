//! What makes an instance of a shape and a seed: one of our families, or the user's own.

use std::sync::Arc as Shared;
use std::time::Duration;

use pooling::text::quoted;
use pooling::{Error, Family, Network, Reading, Result, Shape, generate, group_by};

use super::axis::{AXES, Axis};
use super::closure::{Closure, Maker};
use super::definition::{Definition, Grid};
use super::row::Row;
use super::template::Template;
use super::{fingerprint, process, verify};

/// The `family` of a probe's rows.
pub const PROBE: &str = "probe";

/// For making a small instance once more.
const CHECKING_LIMIT: Duration = Duration::from_secs(60);

#[derive(Clone, Debug)]
pub enum Recipe {
    BuiltIn(Family),
    /// Each with the family's name.
    Command(String, Shared<Template>),
    Closure(String, Closure<Maker>),
    /// A probed command gets the size itself.
    Probe,
}

impl Recipe {
    /// `None` for a grid of files.
    pub fn of(grid: &Grid, definition: &Definition) -> Result<Option<Self>, String> {
        if grid.prepare.is_some() && grid.commands.is_none() {
            return Err("`prepare` goes with `commands`".into());
        }
        Ok(
            match (grid.family, &grid.files, &grid.generator, &grid.commands) {
                (None, Some(_), None, None) => None,
                (Some(family), None, None, None) => Some(Self::BuiltIn(family)),
                (None, None, Some(generator), None) => {
                    Some(Self::own(generator, grid, definition)?)
                }
                (None, None, None, Some(commands)) => {
                    let is_program = |command: &&Template| definition.function(command).is_none();
                    for command in commands.iter().filter(is_program) {
                        check_places([command].into_iter().chain(&grid.prepare), grid)?;
                    }
                    Some(Self::Probe)
                }
                _ => {
                    return Err(
                        "give either `family` or `files`, or else `generator` or `commands`; \
                            use a [[grid]] for each to have several"
                            .into(),
                    );
                }
            },
        )
    }

    fn own(generator: &Template, grid: &Grid, definition: &Definition) -> Result<Self, String> {
        let closure_of = |generator: &Template| {
            definition
                .generators
                .get_key_value(&generator.words().join(" "))
        };
        if let Some((name, closure)) = closure_of(generator) {
            let plain = super::row::one_line(&name.to_lowercase());
            let is_taken =
                ["", "file", PROBE].contains(&&*plain) || Family::named(&plain).is_some();
            return match is_taken {
                true => Err(format!(
                    "the generator {} needs a name of its own",
                    quoted(name)
                )),
                false => Ok(Self::Closure(plain, closure.clone())),
            };
        }
        check_places([generator].into_iter(), grid)?;
        let all = definition
            .grids
            .iter()
            .filter_map(|grid| grid.generator.as_ref());
        let earlier = all.take_while(|&other| other != generator);
        let earlier = earlier.filter(|other| closure_of(other).is_none());
        let name = match group_by(earlier, |other| other.words()).len() {
            0 => "generator".into(),
            count => format!("generator-{}", count + 1),
        };
        Ok(Self::Command(name, Shared::new(generator.clone())))
    }

    pub fn built_in(&self) -> Option<Family> {
        match self {
            Self::BuiltIn(family) => Some(*family),
            _ => None,
        }
    }

    /// The `family` in runs.csv.
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn(family) => family.to_string(),
            Self::Command(name, _) | Self::Closure(name, _) => name.clone(),
            Self::Probe => PROBE.into(),
        }
    }

    /// What a plan's fingerprint holds of it, besides the instances' names.
    pub fn identity(&self) -> String {
        match self {
            Self::Command(_, command) => command.words().join("\t"),
            _ => String::new(),
        }
    }

    pub fn instance_name(&self, shape: Shape, seed: u64) -> String {
        if let Self::BuiltIn(family) = self {
            return shape.instance_name(*family, seed);
        }
        // Each size beside the value that it has if the grid leaves it out.
        let sizes = [
            ("m", shape.m, 0),
            ("n", shape.n, 0),
            ("q", shape.q, 0),
            ("p", shape.pools, 1),
        ];
        let given = sizes.into_iter().filter(|(_, size, absent)| size != absent);
        let sizes = String::from_iter(given.map(|(letter, size, _)| format!("-{letter}{size}")));
        let sides = if shape.two_sided { "-2s" } else { "" };
        format!("{}{sizes}-s{seed}{sides}", self.name())
    }

    pub fn network(&self, shape: Shape, seed: u64, time_limit: Duration) -> Result<Network> {
        match self {
            Self::BuiltIn(family) => generate(*family, shape, seed),
            Self::Closure(_, closure) => (closure.call)(shape, seed)
                .map_err(|cause| Error::Failed(format!("the generator failed: {cause}"))),
            Self::Command(_, command) => {
                let words = command.filled(shape, seed);
                let ended = process::prepare(&words, "the generator", time_limit, &false.into())?;
                let file = ended.output();
                let reading = Reading::of_file(&file, None).map_err(|cause| {
                    let place = file.display().to_string();
                    Error::Failed(cause.to_string().replace(&place, "the generator's output"))
                });
                Ok(reading?.network)
            }
            Self::Probe => Err(Error::Invalid("a probe has no networks".into())),
        }
    }
}

/// Refuses a place that no axis fills, and an axis that varies and fills none.
fn check_places<'a>(
    commands: impl Iterator<Item = &'a Template> + Clone,
    grid: &Grid,
) -> Result<(), String> {
    let takes = |name: &str| commands.clone().any(|command| command.takes(name));
    let axes = || AXES.into_iter().zip(grid.axes());
    for (name, axis) in axes() {
        let varies =
            |axis: &Axis| axis.is_auto() || matches!(axis, Axis::Values(all) if all.len() > 1);
        let leads = Some(Axis::Named(name.into()));
        let is_used = takes(name) || axes().any(|(other, axis)| *axis == leads && takes(other));
        match axis {
            None if takes(name) => {
                return Err(format!("`{name}` is missing, for the command's {{{name}}}"));
            }
            Some(axis) if varies(axis) && !is_used => {
                return Err(format!(
                    "the command has no {{{name}}}, so every size would be the same"
                ));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Has each of the user's own `recipes` make its smallest instance among `rows` again, and says so
/// if that is no longer the same.
pub fn changed(recipes: &[&Recipe], rows: &[Row]) -> Option<String> {
    let own = recipes.iter().filter(|recipe| recipe.built_in().is_none());
    group_by(own, |recipe| recipe.name())
        .into_iter()
        .find_map(|(name, recipes)| {
            let made = rows
                .iter()
                .filter(|row| row.family == name && !row.instance_hash.is_empty());
            let row = made.min_by_key(|row| (row.n, row.q, row.m, row.pools))?;
            let shape = Shape::new(row.m, row.n, row.q)
                .pools(row.pools)
                .two_sided(row.two_sided == 1);
            let again = recipes[0].network(shape, row.seed?, CHECKING_LIMIT).ok()?;
            let change = verify::change(row, &fingerprint(again.to_json()))?;
            Some(format!("{}: {change}", row.instance))
        })
}
