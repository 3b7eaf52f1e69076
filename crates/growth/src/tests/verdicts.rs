use super::*;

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
            .any(|growth| growth.caveat == Some(Caveat::DegreeMayBeZero))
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
fn one_run_per_size_is_enough_where_the_data_decide() {
    let doubling = some_trials(40, &every(1, 8, 26), f64::exp2, 0.1, 1);
    let square = some_trials(40, &every(1000, 1000, 20_000), |n| n * n, 0.03, 1);
    assert!(count(&doubling, Verdict::Exponential) >= 38);
    assert!(count(&square, Verdict::Polynomial) >= 38);
    assert!(
        doubling
            .iter()
            .filter(|growth| growth.sizes.len() == 19)
            .count()
            >= 36
    );
    // Scatter is no misfit, however large.
    let loud = some_trials(40, &every(1, 8, 40), f64::exp2, 0.5, 1);
    assert!(count(&loud, Verdict::Exponential) >= 34);
    let short = some_trials(40, &every(2, 10, 22), |n| n.powi(6), 0.2, 1);
    assert!(count(&short, Verdict::Inconclusive) >= 38);
}

#[test]
fn a_size_that_stands_out_from_the_residuals_is_dropped() {
    let cold_start = |n: f64| n * n * if n == 1.0 { 30.0 } else { 1.0 };
    for growth in some_trials(10, &every(1, 1, 20), cold_start, 0.03, 1) {
        assert_eq!(growth.verdict, Verdict::Polynomial);
        assert!(
            growth.sizes[0] > 1.0 && growth.sizes.len() > 15,
            "{growth:?}"
        );
    }
}

#[test]
fn falling_values_are_named() {
    let growth = exact(&DOUBLING, |n| 1e9 / n.powi(3));
    assert!(growth.is_falling() && growth.predict(512.0).is_none());
    assert!((growth.degree.unwrap().value + 3.0).abs() < 1e-6);
}

#[test]
fn wild_tables_get_some_verdict_and_no_panic() {
    (0..300).into_par_iter().for_each(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let [size_span, value_span] =
            [0; 2].map(|_| [1e-12, 1.0, 20.0, 700.0][random.random_range(0..4)]);
        let mut number = |span: f64| (span * f64::from(random.random_range(-6..=6)) / 6.0).exp();
        let run = |_| {
            (
                number(size_span),
                Some(number(value_span)).filter(|_| number(1.0) < 2.0),
            )
        };
        let growth = fit_growth_with_timeouts((0..seed % 30).map(run)).unwrap();
        growth.predict(1e6);
        growth.size_at(3600.0);
        assert!(!growth.to_string().contains("NaN"), "seed {seed}: {growth}");
    });
}

#[test]
fn two_sizes_are_too_few() {
    let growth = fit_growth([(1.0, 1.0), (2.0, 4.0)]).unwrap();
    assert_eq!(growth.caveat, Some(Caveat::TooFewSizes));
    assert_eq!(
        Caveat::TooFewSizes.note(),
        "fewer than 4 sizes: add sizes, or raise the time limit"
    );
}

#[test]
fn a_staircase_at_every_size_has_its_degree() {
    for largest in [100, 200, 1000] {
        let growth = exact(&every(1, 1, largest), |n| n.sqrt().floor());
        assert_eq!(growth.verdict, Verdict::Polynomial, "{largest}: {growth}");
        assert!((growth.degree.unwrap().value - 0.5).abs() < 0.1, "{growth}");
    }
}

#[test]
fn crowded_sizes_keep_their_law() {
    let noisy = analyse(&series(&every(1, 1, 20_000), |n| n * n + 500.0, 0.2, 1, 1));
    assert!(
        noisy.verdict == Verdict::Polynomial && covers(noisy.degree, 2.0),
        "{noisy}"
    );
    assert_eq!(noisy.sizes.last(), Some(&20_000.0));
    let doubling = exact(&every(1, 1, 1000), f64::exp2);
    assert_eq!(doubling.base.unwrap().to_string(), "2.00 [2.00, 2.00]");
    assert_eq!(doubling.named_laws, [NamedLaw::Doubling]);
}

#[test]
fn a_start_up_and_a_lower_term_together_are_no_steepening() {
    // The nanoseconds of three nested loops, as a quiet machine times them.
    let loops = |n: f64| 5.9e5 + 7.0 * n * n + 0.117 * n.powi(3);
    let trials = some_trials(20, &geometric(16.0, 2400.0, 16), loops, 0.02, 10);
    assert_eq!(count(&trials, Verdict::Polynomial), 20);
    let is_cubic = |growth: &&Growth| covers(growth.degree, 3.0);
    assert!(trials.iter().filter(is_cubic).count() >= 17);
}

#[test]
fn a_degree_that_rises_without_end_is_no_lower_term() {
    let rising = |n: f64| 100.0 + n.powf(0.5 * n.ln());
    let trials = some_trials(20, &geometric(4.0, 500.0, 14), rising, 0.15, 5);
    assert_eq!(count(&trials, Verdict::Polynomial), 0);
}
