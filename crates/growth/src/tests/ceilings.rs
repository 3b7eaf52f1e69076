//! The two error rates of the check against a law.

use super::*;

/// A time per step that doubles, gradually, as the data leave a cache.
fn cache(n: f64) -> f64 {
    1.0 + 1.0 / (1.0 + (1e5 / n).powi(2))
}

#[test]
fn errors_are_rare_on_either_side_of_a_ceiling() {
    use Compliance::*;
    let (wide, narrow) = (geometric(1e3, 1e6, 14), geometric(100.0, 3e3, 14));
    let small = every(1, 10, 26);
    type Case<'a> = (&'a str, &'a [f64], fn(f64) -> f64, &'a str, Compliance);
    #[rustfmt::skip]
    let cases: [Case; 12] = [
        ("n", &wide, |n| n + 2e3, "n", Holds),
        ("n log n in a cache", &wide, |n| n * n.ln() * cache(n) + 2e4, "n log n", Holds),
        ("log n", &wide, f64::ln, "sqrt n", Holds),
        ("n^2", &narrow, |n| n * n + 2e4, "n^2", Holds),
        ("n^3", &narrow, |n| n.powi(3) + 2e6, "polynomial", Holds),
        ("2^n", &small, |n| n.exp2() + 2e3, "2^n", Holds),
        ("n^1.5", &wide, |n| n.powf(1.5) + 6e4, "n", Exceeded),
        ("n^2", &narrow, |n| n * n + 2e4, "n log n", Exceeded),
        ("n log n + n^2", &wide, |n| n * n.ln() + n * n / 2e3, "n log n", Exceeded),
        ("n^3", &narrow, |n| n.powi(3) + 2e6, "n^2 log n", Exceeded),
        ("2^n", &small, |n| n.exp2() + 2e3, "polynomial", Exceeded),
        ("3^n", &small, |n| 3f64.powf(n) + 1e5, "2^n", Exceeded),
    ];
    for (name, sizes, law, ceiling, truth) in cases {
        let trials = trials(sizes, law, 0.1, 5);
        let outcomes = trials
            .iter()
            .map(|growth| growth.at_most(ceiling.parse().unwrap()));
        let count = |wanted| {
            outcomes
                .clone()
                .filter(|&outcome| outcome == wanted)
                .count()
        };
        let (right, unknown) = (count(truth), count(Unknown));
        println!("{name} against {ceiling}: {right} right, {unknown} unknown");
        assert!(right >= 85 && right + unknown >= 99, "{name}, {ceiling}");
    }
}

#[test]
fn exact_counts_have_next_to_no_margin() {
    let outcome = |law: fn(f64) -> f64, ceiling: &str| {
        exact(&geometric(10.0, 1e5, 17), law).at_most(ceiling.parse().unwrap())
    };
    let sorting = |n: f64| 1.4 * n * n.log2() - n;
    assert_eq!(outcome(sorting, "O(n log(n))"), Compliance::Holds);
    assert_eq!(outcome(sorting, "n"), Compliance::Exceeded);
    assert_eq!(outcome(|n| n.powf(2.1), "n^2"), Compliance::Exceeded);
    assert_eq!(outcome(|n| n.powf(2.1), "n^2.1"), Compliance::Holds);
    assert_eq!(outcome(|_| 3.0, "1"), Compliance::Holds);
    assert_eq!(outcome(|n| n.powi(9), "1.01^n"), Compliance::Holds);
}

#[test]
fn growth_that_a_start_up_hides_is_not_level_and_passes_nothing() {
    let hidden = |n: f64| 0.1 + 5e-9 * n * n;
    for growth in some_trials(20, &geometric(1.0, 3e3, 20), hidden, 0.03, 2) {
        assert_eq!(growth.caveat, Some(Caveat::FixedCost));
        assert_ne!(growth.at_most(Ceiling::Power(1.0)), Compliance::Holds);
    }
}

#[test]
fn too_little_data_cannot_tell() {
    for ceiling in ["1", "n^2", "polynomial", "2^n", "n!"] {
        for sizes in [&[10.0, 20.0, 40.0][..], &every(1, 100, 110)] {
            let outcome = exact(sizes, |n| n * n).at_most(ceiling.parse().unwrap());
            assert_eq!(outcome, Compliance::Unknown, "{ceiling}");
        }
    }
    for text in ["", "n^", "n^-1", "1^n", "n^inf", "fast"] {
        assert!(text.parse::<Ceiling>().is_err(), "{text}");
    }
}

#[test]
fn a_timed_factorial_exceeds_polynomials_even_with_no_verdict() {
    // Milliseconds of a search over all tours, above a start-up of 0.7.
    let medians = [0.7, 0.7, 0.7, 0.7, 0.7, 0.712, 0.79, 1.42, 7.2, 65.8, 713.9];
    let runs = |(median, n): (f64, u8)| {
        (-14..14).map(move |k| (f64::from(n), median * (1.0 + 0.005 * f64::from(k))))
    };
    let growth = crate::fit_growth(medians.into_iter().zip(1..).flat_map(runs)).unwrap();
    assert_eq!(growth.verdict, Verdict::Inconclusive, "{growth}");
    assert_eq!(growth.at_most(Ceiling::Polynomial), Compliance::Exceeded);
}

#[test]
fn a_steep_polynomial_with_no_verdict_does_not_exceed_polynomials() {
    let laws: [fn(f64) -> f64; 6] = [
        |n| 1e5 + n.powi(6),
        |n| 1e11 + n.powi(14),
        |n| 1e17 + 1e6 * n.powi(13) + n.powi(20),
        |n| 1e7 + n.powi(9),
        |n| 3e3 + (0..6).map(|k| n - f64::from(k)).product::<f64>().max(0.0),
        |n| 1e4 + 200.0 * n.powi(3) + n.powi(7),
    ];
    for (index, law) in laws.into_iter().enumerate() {
        let mut trials = some_trials(25, &every(1, 1, 11), law, 0.07, 30);
        trials.retain(|growth| growth.verdict == Verdict::Inconclusive);
        for growth in trials {
            let outcome = growth.at_most(Ceiling::Polynomial);
            assert_ne!(outcome, Compliance::Exceeded, "law {index}: {growth}");
        }
    }
}
