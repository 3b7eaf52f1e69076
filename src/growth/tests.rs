use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const LINEAR: [f64; 9] = [8.0, 12.0, 16.0, 20.0, 24.0, 28.0, 32.0, 36.0, 40.0];
const DOUBLING: [f64; 7] = [4.0, 8.0, 16.0, 32.0, 64.0, 128.0, 256.0];

/// `law` with log-normal noise.
fn series(
    sizes: &[f64],
    law: impl Fn(f64) -> f64,
    noise: f64,
    instances: usize,
    seed: u64,
) -> Vec<Sample> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut normal = move || (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
    let sample = |&size: &f64| Sample {
        size,
        values: (0..instances)
            .map(|_| law(size) * (noise * normal()).exp())
            .collect(),
        ..Sample::default()
    };
    sizes.iter().map(sample).collect()
}

fn trials(sizes: &[f64], law: fn(f64) -> f64, noise: f64, instances: usize) -> Vec<Growth> {
    use rayon::prelude::*;
    (0..100)
        .into_par_iter()
        .map(|seed| analyse(&series(sizes, law, noise, instances, seed)))
        .collect()
}

fn count(trials: &[Growth], verdict: Verdict) -> usize {
    trials
        .iter()
        .filter(|growth| growth.verdict == verdict)
        .count()
}

fn covers(estimate: Option<Estimate>, truth: f64) -> bool {
    estimate.is_some_and(|estimate| (estimate.low..=estimate.high).contains(&truth))
}

#[test]
fn tells_n_to_the_sixth_from_a_slow_exponential() {
    let power = trials(&LINEAR, |n| n.powi(6), 0.1, 5);
    let exponential = trials(&LINEAR, |n| 1.3f64.powf(n), 0.1, 5);
    // A rare draw may be inconclusive, but none may get the other law.
    assert!(
        count(&power, Verdict::Polynomial) >= 98 && count(&exponential, Verdict::Exponential) >= 98
    );
    assert_eq!(
        (
            count(&power, Verdict::Exponential),
            count(&exponential, Verdict::Polynomial)
        ),
        (0, 0)
    );
}

#[test]
fn intervals_cover_the_truth_nineteen_times_in_twenty() {
    type Case = (&'static [f64], fn(f64) -> f64, f64, usize, Verdict, f64);
    let cases: [Case; 7] = [
        (&LINEAR, |n| n.powi(6), 0.1, 5, Verdict::Polynomial, 6.0),
        (&DOUBLING, |n| n * n, 0.3, 3, Verdict::Polynomial, 2.0),
        (&DOUBLING, |n| n * n, 0.1, 1, Verdict::Polynomial, 2.0),
        (
            &DOUBLING,
            |n| 2000.0 + n.powi(3),
            0.1,
            5,
            Verdict::Polynomial,
            3.0,
        ),
        (
            &DOUBLING,
            |n| n.powi(3) + 6.0 * n * n,
            0.05,
            5,
            Verdict::Polynomial,
            3.0,
        ),
        (
            &LINEAR,
            |n| 1.3f64.powf(n),
            0.1,
            5,
            Verdict::Exponential,
            1.3,
        ),
        (
            &LINEAR,
            |n| 1e5 + 2f64.powf(n),
            0.2,
            3,
            Verdict::Exponential,
            2.0,
        ),
    ];
    for (index, (sizes, law, noise, instances, kind, truth)) in cases.into_iter().enumerate() {
        let estimates: Vec<_> = trials(sizes, law, noise, instances)
            .iter()
            .map(|g| {
                if kind == Verdict::Polynomial {
                    g.degree
                } else {
                    g.base
                }
            })
            .collect();
        let covered = estimates
            .iter()
            .filter(|&&estimate| covers(estimate, truth))
            .count();
        let width = mean(
            &estimates
                .iter()
                .flatten()
                .map(|estimate| estimate.high - estimate.low)
                .collect::<Vec<_>>(),
        );
        println!("case {index}: covered {covered} of 100, mean width {width:.3}");
        // A true 95% falls below 89 of 100 less than once in 200 tries. Coverage must not be bought
        // with width: an interval has to tell neighbouring degrees and bases apart.
        let widest = match kind {
            Verdict::Polynomial => 1.0,
            // Only six sizes rise above the fixed cost, and over so few nᵈ and bⁿ can trade places.
            _ if truth == 2.0 => 0.3,
            _ => 0.1,
        };
        assert!(
            covered >= 89 && width < widest,
            "case {index}: {covered}, {width}"
        );
    }
}

#[test]
fn overhead_does_not_pass_for_exponential_growth() {
    let bent = trials(&LINEAR, |n| 3000.0 + n.powi(3), 0.05, 5);
    assert_eq!(count(&bent, Verdict::Exponential), 0);
    assert_eq!(
        count(
            &trials(&DOUBLING, |n| 2e4 + n * n + n.powi(3) / 1e3, 0.1, 5),
            Verdict::Exponential
        ),
        0
    );
    assert_eq!(
        count(
            &trials(&DOUBLING, |n| 4e4 + n * n, 0.05, 5),
            Verdict::Exponential
        ),
        0
    );
    assert!(
        count(
            &trials(&DOUBLING, |n| 2000.0 + n.powi(3), 0.1, 5),
            Verdict::Polynomial
        ) >= 98
    );
}

#[test]
fn one_stray_size_is_not_read_as_a_steep_slope() {
    for stray in [4.0, 256.0] {
        let growth = analyse(&series(
            &DOUBLING,
            |n| if n == stray { 3.0 } else { 1.0 },
            0.1,
            5,
            0,
        ));
        assert!(growth.verdict == Verdict::Inconclusive || growth.verdict == Verdict::Constant);
        assert!(
            growth.degree.is_some_and(|degree| degree.value.abs() < 1.0),
            "{growth:?}"
        );
    }
}

#[test]
fn a_noisy_constant_is_never_called_growth() {
    let quiet = trials(&DOUBLING, |_| 7.0, 0.2, 5);
    assert!(count(&quiet, Verdict::Constant) >= 95);
    let loud = trials(&LINEAR, |_| 7.0, 1.0, 2);
    assert_eq!(
        count(&loud, Verdict::Polynomial) + count(&loud, Verdict::Exponential),
        0
    );
}

#[test]
fn a_short_or_noisy_range_is_inconclusive() {
    assert_eq!(
        count(
            &trials(&[20.0, 21.0, 22.0, 23.0, 24.0], |n| n.powi(6), 0.1, 5),
            Verdict::Inconclusive
        ),
        100
    );
    assert!(
        count(
            &trials(&[20.0, 24.0, 28.0, 32.0], |n| n.powi(6), 0.5, 3),
            Verdict::Inconclusive
        ) >= 98
    );
    assert_eq!(
        analyse(&series(&[4.0, 8.0, 12.0], f64::exp2, 0.0, 3, 0)).verdict,
        Verdict::Inconclusive
    );
}

#[test]
fn growth_is_not_named_when_its_interval_allows_none() {
    let saturating = trials(
        &[2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0],
        |m| 1.0 / (0.2f64.powf(m) + 1e-4),
        0.6,
        5,
    );
    assert!(
        saturating
            .iter()
            .any(|growth| growth.note.starts_with("the degree could be 0"))
    );
    assert!(saturating.iter().all(|growth| growth.verdict != Verdict::Polynomial || growth.degree.unwrap().low > 0.0));
}

#[test]
fn lower_order_terms_of_an_exact_count_do_not_hide_its_degree() {
    let growth = analyse(&series(
        &DOUBLING,
        |n| 1.0 + 6.0 * n + 15.0 * n * n + 20.0 * n.powi(3),
        0.0,
        2,
        0,
    ));
    assert_eq!(growth.verdict, Verdict::Polynomial);
    assert!(
        covers(growth.degree, 3.0) && (growth.degree.unwrap().value - 3.0).abs() < 0.01,
        "{growth:?}"
    );
}

#[test]
fn censored_sizes_are_counted_but_not_fitted() {
    let mut samples = series(&LINEAR, f64::exp2, 0.05, 4, 1);
    for sample in &mut samples[6..] {
        // One implausibly quick survivor among the timeouts.
        sample.values = vec![1.0];
        sample.censored = 3;
        sample.at_least = Some(1e9);
    }
    let growth = analyse(&samples);
    assert_eq!(
        (growth.verdict, growth.censored, growth.sizes.last()),
        (Verdict::Exponential, 9, Some(&28.0))
    );
    assert!(covers(growth.base, 2.0));
}

#[test]
fn timeouts_overrule_a_fit_that_cannot_explain_them() {
    let mut samples = series(&DOUBLING, |_| 0.001, 0.05, 4, 1);
    samples.push(Sample {
        size: 512.0,
        values: Vec::new(),
        censored: 4,
        at_least: Some(10.0),
    });
    assert!(
        analyse(&samples)
            .note
            .starts_with("timeouts contradict the fit")
    );
}

#[test]
fn a_polynomial_factor_does_not_hide_an_exponential() {
    let sizes: Vec<f64> = (2..=12).map(|step| f64::from(5 * step)).collect();
    let masked = trials(&sizes, |n| n.powi(4) * 1.1f64.powf(n), 0.3, 10);
    assert!(count(&masked, Verdict::Polynomial) <= 2);
    let clear = trials(&DOUBLING, |n| n.powi(3) * 1.1f64.powf(n), 0.2, 10);
    assert!(count(&clear, Verdict::Exponential) >= 98);
    let both = |growth: &&Growth| covers(growth.base, 1.1) && covers(growth.factor_degree, 3.0);
    assert!(clear.iter().filter(both).count() >= 89);
}

#[test]
fn two_polynomial_terms_do_not_pass_for_an_exponential() {
    let laws: [fn(f64) -> f64; 4] = [
        |n| 1e5 * n + n.powi(4),
        |n| 1e8 * n + n.powi(6),
        |n| 3e3 * n * n + n.powi(4),
        |n| n * n * n.ln().powi(2),
    ];
    for (index, law) in laws.into_iter().enumerate() {
        let wrong = count(&trials(&DOUBLING, law, 0.1, 10), Verdict::Exponential);
        assert!(wrong <= 2, "law {index}: {wrong}");
    }
}

#[test]
fn growth_between_the_laws_is_called_steepening() {
    let laws: [fn(f64) -> f64; 2] = [|n| n.powf(n.ln()), |n| n.powf(0.3 * n.ln())];
    for (law, noise) in laws.into_iter().flat_map(|law| [(law, 0.0), (law, 0.2)]) {
        let found = trials(&DOUBLING, law, noise, 10);
        let warned = found
            .iter()
            .filter(|growth| growth.note.starts_with("still steepening"));
        assert!(warned.count() >= 90, "noise {noise}: {:?}", found[0]);
    }
    let level = trials(&DOUBLING, |n| n.powi(3), 0.2, 10);
    assert!(
        level
            .iter()
            .filter(|growth| !growth.note.is_empty())
            .count()
            <= 2
    );
}

#[test]
fn the_local_degree_of_a_doubling_rises_with_size() {
    let degrees = local_degrees(&series(&[4.0, 8.0, 16.0], f64::exp2, 0.0, 2, 0));
    let values: Vec<f64> = degrees
        .iter()
        .map(|(_, degree)| (degree.value * 1e9).round() / 1e9)
        .collect();
    assert_eq!(values, [4.0, 8.0]);
}
