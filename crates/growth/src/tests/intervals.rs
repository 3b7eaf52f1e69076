use super::*;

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
fn a_base_near_one_keeps_its_digits() {
    let growth = exact(&every(500, 500, 6000), |n| 1.002f64.powf(n));
    assert_eq!(growth.brief("q"), "exponential, 1.00200^q");
    let doubling = growth.doubling().unwrap().value;
    assert!((1.002f64.powf(doubling) - 2.0).abs() < 1e-6, "{growth}");
}
