//! `--at-most`: a report as a check, with an exit status.

use anyhow::{Result, bail};
use growth::{Ceiling, Compliance};
use pooling::text::quoted;

use super::console::print;
use crate::experiment::row::one_line;
use crate::report::findings::{Finding, Findings};

const CANNOT_TELL: u8 = 3;

#[derive(clap::Args)]
pub struct Gate {
    /// Check the growth against a law, such as 'n log n', n^2.5, 2^n or polynomial. Exits with 0 if
    /// it holds, 1 if it is exceeded, and 3 if the data cannot tell
    #[arg(long, value_name = "LAW")]
    at_most: Option<Ceiling>,
    /// What --at-most checks, as fits.csv names it [default: the time; in a plain table, every series]
    #[arg(long, value_name = "NAME", requires = "at_most")]
    measure: Option<String>,
}

impl Gate {
    /// Prints each series' outcome. The worst decides.
    pub fn judge(&self, findings: &Findings) -> Result<u8> {
        let Some(ceiling) = self.at_most else {
            return Ok(0);
        };
        let is_checked = |finding: &&Finding| match &self.measure {
            Some(measure) => finding.measure == *measure,
            None => finding.is_main,
        };
        let mut worst = None;
        for finding in findings.series.iter().filter(is_checked) {
            let outcome = finding.growth.at_most(ceiling);
            worst = worst.max(Some(outcome));
            let word = match outcome {
                Compliance::Holds => "holds",
                Compliance::Unknown => "cannot be told",
                Compliance::Exceeded => "is exceeded",
            };
            let subject = one_line(&finding.subject);
            let brief = finding.growth.brief(&finding.axis);
            print(&format!(
                "At most {ceiling} {word} for {subject}: {brief}.\n"
            ))?;
        }
        Ok(match (worst, &self.measure) {
            (Some(Compliance::Holds), _) => 0,
            (Some(Compliance::Exceeded), _) => 1,
            (Some(Compliance::Unknown), _) => CANNOT_TELL,
            (None, Some(measure)) => bail!(
                "no series has the measure {}; see fits.csv",
                quoted(measure)
            ),
            (None, None) => {
                print(&format!(
                    "At most {ceiling} cannot be told: no series was timed.\n"
                ))?;
                CANNOT_TELL
            }
        })
    }
}
