//! Sweeps from Rust, with a caller's method beside ours.

use poolbench::{Answer, Experiment, Method, Options, RunStatus, Status, solve};

#[test]
fn a_sweep_times_a_callers_method_and_catches_its_mistakes() {
    let folder = tempfile::tempdir().unwrap();
    let experiment = || {
        Experiment::parse(
            "e",
            "family = 'sparse-mis'\nn = [4, 6]\nmethods = ['search', 'mine']\nmin_time = 0",
        )
        .unwrap()
    };
    let right = experiment().method("mine", |network, _| {
        Ok(solve(network, Options::default().method(Method::Naive))?.into())
    });
    assert!(
        right
            .run(folder.path())
            .unwrap()
            .to_string()
            .contains("4 runs: 4 optimal")
    );
    let wrong = experiment().method("mine", |_, _| Ok(Answer::new(Status::Optimal, Some(-1.0))));
    assert!(
        wrong
            .overwrite()
            .run(folder.path())
            .unwrap_err()
            .to_string()
            .contains("but the answer is -1")
    );
    assert!(
        experiment()
            .run(folder.path())
            .unwrap_err()
            .to_string()
            .contains("unknown method")
    );
}

#[test]
fn a_disagreement_is_an_error_unless_it_is_allowed() {
    let folder = tempfile::tempdir().unwrap();
    let definition = "min_time = 0\n[[grid]]\nfamily = 'anchored'\nm = 2\nn = [3, 5]\nq = 1\nseeds = 1\n\
                      methods = ['naive', 'liar']";
    let experiment = Experiment::parse("typed", definition).unwrap();
    let experiment = experiment.method("liar", |_, _| Ok(Answer::new(Status::Infeasible, None)));
    assert!(experiment.run(folder.path()).is_err());
    let results = experiment.allow_faults().run(folder.path()).unwrap();
    let naive = results.runs.iter().filter(|run| run.method == "naive");
    let mut counts: Vec<_> = naive.map(|run| (run.n, run.status, run.lps)).collect();
    counts.sort();
    counts.dedup();
    assert_eq!(
        counts,
        [
            (3, RunStatus::Optimal, Some(8)),
            (5, RunStatus::Optimal, Some(32))
        ]
    );
    assert!(results.faults[0].contains("disagree"));
}
