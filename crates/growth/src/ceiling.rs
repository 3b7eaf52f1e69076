//! Whether growth stays within a given law: a check that a program can pass or fail.

use std::fmt;
use std::str::FromStr;

use super::{Caveat, Estimate, Growth, NamedLaw, Verdict};

/// In local degree. Caches and the like add less than this to a timed program's.
const MARGIN: f64 = 0.25;

/// The margin of a steep law, as a share of its local degree.
const STEEP_MARGIN: f64 = 0.1;

/// Exact counts have no caches, so their margin is this much of the usual one.
const EXACT_MARGIN: f64 = 0.1;

/// A law that growth is not to pass. It is parsed from a [`NamedLaw`], `n^D`, `B^n` or `polynomial`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Ceiling {
    /// Such as n log n.
    Named(NamedLaw),
    /// n to this power.
    Power(f64),
    /// This base to the power n.
    Base(f64),
    /// Any power of n.
    Polynomial,
}

/// What measurements say of a [`Ceiling`]. The worse outcome is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Compliance {
    /// The growth is at most the law's.
    Holds,
    /// The measurements cannot tell.
    Unknown,
    /// The growth is faster.
    Exceeded,
}

/// A text that is no [`Ceiling`].
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error(
    "expected 1, log n, sqrt n, n, n log n, n^2 log n, n!, n^D, B^n with B above 1, or polynomial"
)]
pub struct UnknownLaw;

impl FromStr for Ceiling {
    type Err = UnknownLaw;

    /// Spaces, brackets and the O of O(n) make no difference.
    fn from_str(text: &str) -> Result<Self, UnknownLaw> {
        let plain = |text: &str| {
            let text = text.to_lowercase().replace("**", "^");
            let text = text.replace('²', "^2").replace('³', "^3");
            let text = text.trim().trim_start_matches("o(");
            text.replace([' ', '(', ')', '*', '·'], "")
        };
        let text = plain(text);
        let number = |digits: &str| digits.parse::<f64>().ok().filter(|value| value.is_finite());
        let named = NamedLaw::ALL
            .iter()
            .find(|law| plain(&law.to_string()) == text);
        let power = text.strip_prefix("n^").and_then(number);
        let base = text.strip_suffix("^n").and_then(number);
        match (named, power, base) {
            (Some(&law), ..) => Ok(Self::Named(law)),
            (_, Some(degree), _) if degree >= 0.0 => Ok(Self::Power(degree)),
            (.., Some(base)) if base > 1.0 => Ok(Self::Base(base)),
            _ if text == "polynomial" => Ok(Self::Polynomial),
            _ => Err(UnknownLaw),
        }
    }
}

impl fmt::Display for Ceiling {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(law) => law.fmt(f),
            Self::Power(degree) => write!(f, "n^{degree}"),
            Self::Base(base) => write!(f, "{base}^n"),
            Self::Polynomial => f.write_str("polynomial"),
        }
    }
}

impl Ceiling {
    fn kind(self) -> Verdict {
        match self {
            Self::Named(NamedLaw::Factorial) => Verdict::Superexponential,
            Self::Named(NamedLaw::Doubling) | Self::Base(_) => Verdict::Exponential,
            _ => Verdict::Polynomial,
        }
    }

    /// The log-log slope at size `n`.
    fn local_degree(self, n: f64) -> f64 {
        const STEP: f64 = 1e-6;
        match self {
            Self::Named(law) => (law.log_at(n * (1.0 + STEP)) - law.log_at(n)) / STEP,
            Self::Power(degree) => degree,
            Self::Base(base) => n * base.ln(),
            Self::Polynomial => f64::INFINITY,
        }
    }
}

/// The kinds of growth, from the slowest.
fn rank(verdict: Verdict) -> Option<u8> {
    match verdict {
        Verdict::Inconclusive => None,
        Verdict::Constant | Verdict::Polynomial => Some(0),
        Verdict::Subexponential => Some(1),
        Verdict::Exponential => Some(2),
        Verdict::Superexponential => Some(3),
    }
}

impl Growth {
    /// Whether the growth is at most `ceiling`, within the margin that poolbench's docs/growth.md
    /// states.
    ///
    /// ```
    /// use poolbench_growth::{Compliance, fit_growth};
    ///
    /// let pairs = fit_growth((3..12).map(|k| 2f64.powi(k)).map(|n| (n, n * (n - 1.0) / 2.0)))?;
    /// assert_eq!(pairs.at_most("n^2".parse()?), Compliance::Holds);
    /// assert_eq!(pairs.at_most("n log n".parse()?), Compliance::Exceeded);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn at_most(&self, ceiling: Ceiling) -> Compliance {
        let (found, allowed) = (rank(self.verdict), rank(ceiling.kind()));
        match found {
            Some(_) if found < allowed => return Compliance::Holds,
            Some(_) if found > allowed => return Compliance::Exceeded,
            Some(_) if ceiling == Ceiling::Polynomial => return Compliance::Holds,
            None if allowed == Some(0) && self.outgrows_polynomials() => {
                return Compliance::Exceeded;
            }
            None if ceiling == Ceiling::Polynomial => return Compliance::Unknown,
            _ => {}
        }
        let Some((&largest, degree)) = self.sizes.last().zip(self.local_degree()) else {
            return Compliance::Unknown;
        };
        let most = ceiling.local_degree(largest);
        let mut margin = MARGIN.max(STEEP_MARGIN * most);
        if self.is_exact {
            // Lower terms tilt a degree by more than this margin, and a named law allows for them.
            let is_within = |&law| Ceiling::Named(law).local_degree(largest) <= most + 1e-3;
            if found.is_some() && self.named_laws.last().is_some_and(is_within) {
                return Compliance::Holds;
            }
            margin *= EXACT_MARGIN;
        }
        // A polynomial may be steeper than 2ⁿ over a short range, so only a verdict can exceed that.
        let may_exceed = found.is_some() || allowed == Some(0);
        let may_hold = !matches!(
            self.caveat,
            Some(Caveat::NeitherFits | Caveat::TimeoutsContradict | Caveat::FixedCost)
        );
        if may_exceed && degree.low > most + margin {
            Compliance::Exceeded
        } else if may_hold && degree.value <= most + margin && degree.high <= most + 2.0 * margin {
            Compliance::Holds
        } else {
            Compliance::Unknown
        }
    }

    /// Whether a steeper law beat the polynomials, and n! alone fits. The verdict may then lack only
    /// the kind of that law. To fit 2ⁿ is not enough: over a short range, a sum of high powers does.
    fn outgrows_polynomials(&self) -> bool {
        self.caveat == Some(Caveat::Steepening) && self.named_laws == [NamedLaw::Factorial]
    }

    /// At the largest size, without fixed costs and steps. With no verdict, it spans both laws.
    fn local_degree(&self) -> Option<Estimate> {
        if matches!(self.caveat, Some(Caveat::TooFewSizes | Caveat::NarrowRange)) {
            return None;
        }
        let largest = *self.sizes.last()?;
        let degrees = self.laws.iter();
        let degrees = degrees.map(|law| law.estimate(|curve| curve.local_degree(largest), 0.0));
        degrees.reduce(Estimate::spanning)
    }
}
