use super::*;

#[test]
fn growth_between_the_laws_is_named_or_called_steepening() {
    let laws: [fn(f64) -> f64; 2] = [|n| n.powf(n.ln()), |n| n.powf(0.3 * n.ln())];
    for (law, noise) in laws.into_iter().flat_map(|law| [(law, 0.0), (law, 0.2)]) {
        let found = trials(&DOUBLING, law, noise, 10);
        let warned = found.iter().filter(|growth| {
            growth.verdict == Verdict::Subexponential || growth.caveat == Some(Caveat::Steepening)
        });
        assert!(warned.count() >= 90, "noise {noise}: {:?}", found[0]);
    }
    let level = trials(&DOUBLING, |n| n.powi(3), 0.2, 10);
    assert!(
        level
            .iter()
            .filter(|growth| growth.caveat.is_some())
            .count()
            <= 2
    );
}

/// Allows one more size of part at a time.
fn partitions(n: f64) -> f64 {
    let mut counts = vec![0.0; n as usize + 1];
    counts[0] = 1.0;
    for part in 1..counts.len() {
        for sum in part..counts.len() {
            counts[sum] += counts[sum - part];
        }
    }
    counts[n as usize]
}

/// By Bell's triangle.
fn bell(n: f64) -> f64 {
    let mut row = vec![1.0];
    for _ in 0..n as usize {
        let mut next = vec![row[row.len() - 1]];
        for above in row {
            next.push(next[next.len() - 1] + above);
        }
        row = next;
    }
    row[0]
}

fn catalan(n: f64) -> f64 {
    factorial(2.0 * n) / factorial(n) / factorial(n + 1.0)
}

#[test]
fn counting_sequences_get_their_classes() {
    assert_eq!((partitions(100.0), bell(10.0)), (190_569_292.0, 115_975.0));
    let found = exact(&every(20, 20, 500), partitions);
    assert_eq!(found.verdict, Verdict::Subexponential);
    assert!((found.power.unwrap().value - 0.5).abs() < 0.01, "{found}");
    let found = exact(&every(1, 4, 20), factorial);
    assert_eq!(found.brief("m"), "superexponential, m^(1.00·m)");
    assert_eq!(
        exact(&every(1, 3, 25), bell).verdict,
        Verdict::Superexponential
    );
    // Its base rises from 2.8 to 3.8, on its way to 4.
    assert_eq!(
        exact(&every(1, 3, 25), catalan).verdict,
        Verdict::Exponential
    );
}

#[test]
fn noisy_series_get_the_two_rarer_verdicts() {
    let root = some_trials(30, &every(40, 40, 1200), |n| n.sqrt().exp2(), 0.05, 3);
    assert!(count(&root, Verdict::Subexponential) >= 28);
    assert!(
        root.iter()
            .filter(|growth| covers(growth.power, 0.5))
            .count()
            >= 26
    );
    let square = some_trials(30, &every(1, 4, 20), |n| (n * n / 10.0).exp2(), 0.1, 1);
    assert!(count(&square, Verdict::Superexponential) >= 28);
}

#[test]
fn a_fixed_cost_a_cache_or_a_sum_earns_neither() {
    use Verdict::{Exponential, Polynomial};
    fn cache(n: f64, size: f64, factor: f64) -> f64 {
        1.0 + (factor - 1.0) / (1.0 + (size / n).powi(12))
    }
    type Case = (Vec<f64>, fn(f64) -> f64, Verdict);
    let cases: [Case; 8] = [
        (every(1, 4, 26), |n| 3000.0 + n.exp2(), Exponential),
        (
            every(5, 10, 90),
            |n| 1.3f64.powf(n) + n.powi(3),
            Exponential,
        ),
        (
            every(2, 6, 40),
            |n| n.exp2() + 1e3 * 1.5f64.powf(n),
            Exponential,
        ),
        (
            every(1, 8, 26),
            |n| n.exp2() * cache(n, 13.0, 5.0),
            Exponential,
        ),
        (
            every(1, 8, 26),
            |n| n.exp2() * if n > 22.0 { 4.0 } else { 1.0 },
            Exponential,
        ),
        (every(1, 1, 20), |n| n * n * cache(n, 14.0, 4.0), Polynomial),
        (every(3, 3, 60), |n| 1e6 * n + n.powi(6), Polynomial),
        (
            DOUBLING.into(),
            |n| 1e4 + 100.0 * n * n + n.powi(4),
            Polynomial,
        ),
    ];
    for (index, (sizes, law, verdict)) in cases.into_iter().enumerate() {
        for (noise, instances) in [(0.03, 1), (0.05, 5)] {
            let found = some_trials(10, &sizes, law, noise, instances);
            let right = count(&found, verdict);
            let undecided = count(&found, Verdict::Inconclusive);
            assert!(
                right + undecided == 10 && right >= 5,
                "case {index}, {instances}: {right}, {undecided}"
            );
        }
    }
}
