//! What released versions promised: their programs still compile and run, and their files still
//! open. Nothing here or in tests/released is ever edited; a release adds to it.

use std::fs;
use std::path::Path;
use std::time::Duration;

use poolbench::{
    ArcFlow, CellCount, Error, Family, Format, Method, Network, Options, Shape, Solution, Status,
    count_cells, export, generate, solve,
};

use crate::support::*;

fn is_plain_value<T: Copy + std::fmt::Debug + PartialEq + Eq + Send + Sync + 'static>(_: T) {}
fn is_shared_data<T: Clone + std::fmt::Debug + serde::Serialize + Send + Sync + 'static>(_: &T) {}
fn is_a_choice<T: clap::ValueEnum>(_: T) {}

#[test]
fn the_whole_api_of_53175af_still_works() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let network: Network = Network::read("tests/released/53175af/glass.csv")?;
    assert_eq!((network.name(), network.known_objective()), ("glass", None));
    assert!(
        Network::parse("other", &network.to_json())? == network.clone()
            && Network::default() != network
    );

    let options: Options = Options::default()
        .threads(2)
        .time_limit(Duration::from_secs(600));
    for method in [
        Method::Naive,
        Method::Arrangement,
        Method::Thresholds,
        Method::Search,
        Method::Spatial,
        Method::Auto,
    ] {
        let solution = solve(&network, options.method(method))?;
        is_shared_data(&solution);
        let Solution {
            status,
            method,
            objective,
            objective_exact,
            lower_bound,
            exact,
            gap,
            tolerance,
            lps,
            cells,
            output_sets,
            cell_bound,
            sharper_bound,
            seconds,
            flows,
            ..
        } = solution;
        let _: (Status, Method, bool, f64, f64, u64, f64) =
            (status, method, exact, gap, tolerance, lps, seconds);
        let _: ([Option<u64>; 2], [Option<String>; 3]) = (
            [cells, output_sets],
            [objective_exact, cell_bound, sharper_bound],
        );
        let ArcFlow {
            from,
            to,
            flow,
            flow_exact,
            ..
        } = flows[0].clone();
        let _: (String, String, f64, Option<String>) = (from, to, flow, flow_exact);
        assert!(
            close(objective.unwrap(), -11800.0, 1e-6)
                && close(lower_bound.unwrap(), -11800.0, 1e-6)
        );
    }
    let CellCount {
        cells,
        output_sets,
        cell_bound,
        sharper_bound,
        seconds,
        ..
    } = count_cells(&network, options)?;
    let _: (Option<u64>, Option<u64>, String, f64) = (cells, output_sets, sharper_bound, seconds);
    assert_eq!(cell_bound, "49");

    let families = [
        Family::Anchored,
        Family::Tight,
        Family::Uniform,
        Family::Lattice,
        Family::Mis,
        Family::Multipool,
    ];
    for family in families {
        let shape = Shape::new(3, 3, 3).pools(1).two_sided(false);
        assert!(
            generate(family, shape, 1)?
                .name()
                .starts_with(&family.to_string())
        );
        assert_eq!(
            serde_json::from_value::<Family>(serde_json::to_value(family)?)?,
            family
        );
        is_plain_value((family, shape));
        is_a_choice(family);
    }
    for format in [
        Format::P,
        Format::Pq,
        Format::Milp,
        Format::Json,
        Format::Csv,
    ] {
        assert!(export(&network, format)?.contains("Dune sand"));
        is_plain_value(format);
        is_a_choice(format);
    }
    let statuses = [
        Status::Optimal,
        Status::Infeasible,
        Status::Unbounded,
        Status::TimeLimit,
        Status::NumericalTrouble,
    ];
    assert_eq!(
        statuses.map(|status| status.to_string()).join(" "),
        "optimal infeasible unbounded time_limit numerical_trouble"
    );
    is_plain_value((statuses, Method::default()));
    is_a_choice(Method::Lp);

    assert!(matches!(
        solve(&network, options.method(Method::Lp)),
        Err(Error::NotApplicable(_))
    ));
    assert!(matches!(Network::parse("x", ""), Err(Error::Invalid(_))));
    assert!(
        matches!(Network::read("absent"), Err(Error::Io { path, cause }) if path == "absent" && cause.kind() == std::io::ErrorKind::NotFound)
    );
    assert_eq!(Error::Failed("why".into()).to_string(), "why");
    Ok(())
}

#[test]
fn what_6fe49c8_added_to_the_api_still_works() -> Result<(), Error> {
    use poolbench::{
        Answer, Estimate, Experiment, Growth, Hooks, Kind, Link, NetworkBuilder, Node, Progress,
        Proved, Reading, Verdict, check_flow, fit_growth, output_sets, solve_sets, solve_with,
        verify,
    };

    let nodes = [
        Node::input("sour", 1.0).quality("S", 3.0),
        Node::input("sweet", 5.0).quality("S", 1.0).capacity(10.0),
        Node::pool("tank"),
        Node::output("fine", 4.0)
            .minimum(1.0)
            .capacity(10.0)
            .at_least("S", 1.0)
            .at_most("S", 2.0),
    ];
    let links = [
        Link::new("sour", "tank").max_share(0.9),
        Link::new("sweet", "tank").cost(0.0),
        Link::new("tank", "fine").capacity(10.0),
    ];
    let builder: NetworkBuilder = Network::builder("blend").nodes(nodes).links(links);
    let network = builder.clone().build()?;
    let sizes = [
        network.inputs().len(),
        network.pools().len(),
        network.outputs().len(),
    ];
    assert_eq!(
        (sizes, network.qualities()),
        ([2, 1, 1], &["S".to_string()][..])
    );
    let Node {
        kind,
        name,
        price,
        minimum,
        capacity,
        qualities,
        lower_limits,
        upper_limits,
        ..
    } = network.outputs().next().unwrap();
    let _: (String, [f64; 3]) = (name, [price, minimum, capacity]);
    let _: [Vec<(String, f64)>; 3] = [qualities, lower_limits, upper_limits];
    assert!(kind == Kind::Output && kind != Kind::Input && kind != Kind::Pool);
    let Link {
        from,
        to,
        cost,
        capacity,
        max_share,
        ..
    } = network.links().next().unwrap();
    assert_eq!(
        (&from[..], &to[..], cost, capacity, max_share),
        ("sour", "tank", 0.0, f64::INFINITY, 0.9)
    );

    let flows = [
        ("sour", "tank", 5.0),
        ("sweet", "tank", 5.0),
        ("tank", "fine", 10.0),
    ];
    assert_eq!(check_flow(&network, flows, 0.0)?, -10.0);
    let sets: Vec<Vec<usize>> = output_sets(&network, Options::default())?;
    assert_eq!(
        solve_sets(&network, &sets, Options::default())?.objective,
        Some(-10.0)
    );

    let (flag, mut proof) = (std::sync::atomic::AtomicBool::new(false), Vec::new());
    let watch = |Progress {
                     objective,
                     lower_bound,
                     lps,
                     ..
                 }| {
        let _: (Option<f64>, Option<f64>, u64) = (objective, lower_bound, lps);
    };
    let hooks = Hooks::default()
        .cancel(&flag)
        .progress(&watch)
        .certificate(&mut proof);
    let solution = solve_with(&network, Options::default().gap(1e-9), hooks)?;
    let proved: Proved = verify(&network, &proof[..])?;
    assert!(proved.to_string().starts_with("optimal: ") && proved == proved.clone());
    let Proved {
        claim,
        objective,
        objective_exact,
        lower_bound,
        ..
    } = proved;
    let _: (&'static str, [Option<f64>; 2]) = (claim, [objective, lower_bound]);
    assert_eq!(objective_exact.as_deref(), Some("-10"));
    assert_eq!(Status::Interrupted.to_string(), "interrupted");

    let Answer {
        status,
        objective,
        lps,
        ..
    } = Answer::from(solution);
    assert_eq!(Answer::new(status, objective).lps(7).lps, lps.and(Some(7)));
    let definition = "family = 'stars'\nm = 2\nn = 2\nq = 1\nmethods = ['own']";
    let ours = |network: &Network, _: Duration| Ok(solve(network, Options::default())?.into());
    let experiment = Experiment::parse("pinned", definition)?
        .method("own", ours)
        .overwrite();
    let summary: String = experiment.run(tempfile::tempdir().unwrap())?;
    assert!(summary.contains("optimal"));

    let Reading {
        network,
        warnings,
        columns,
        has_implied_pool,
        ..
    } = Reading::of_file("tests/released/6fe49c8/tree.json", None)?;
    let _: (Vec<String>, Vec<(String, String)>, bool) = (warnings, columns, has_implied_pool);
    assert!(Reading::from(network.clone()).network == network);

    let growth: Growth =
        fit_growth((1..=12).map(|n| (f64::from(1 << n), f64::from(1 << n).powi(2))))?;
    assert!(
        close(growth.predicted(100.0).unwrap(), 1e4, 0.01)
            && growth.to_string().contains("polynomial")
    );
    let Growth {
        verdict,
        note,
        degree,
        base,
        factor_degree,
        sizes,
        ..
    } = growth;
    let _: (&'static str, [Option<Estimate>; 2], Vec<f64>) = (note, [base, factor_degree], sizes);
    let Estimate {
        value, low, high, ..
    } = degree.unwrap();
    assert!(verdict == Verdict::Polynomial && low <= value && value <= high);
    is_plain_value([
        Verdict::Exponential,
        Verdict::Constant,
        Verdict::Inconclusive,
    ]);
    for family in [
        Family::SparseMis,
        Family::TwoInputs,
        Family::TwoOutputs,
        Family::Partition,
        Family::Stars,
    ] {
        assert!(
            generate(family, Shape::new(4, 4, 4), 1)?
                .name()
                .starts_with(&family.to_string())
        );
    }
    Ok(())
}

/// A scratch folder with a release's experiment, its manifest, and the files that are `named`.
fn copy_of(stored: &Path, named: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("results")).unwrap();
    for name in ["experiment.toml", "results/sweep.json"]
        .iter()
        .chain(named)
    {
        fs::copy(stored.join(name), folder.path().join(name)).unwrap();
    }
    folder
}

#[test]
fn the_files_of_53175af_still_open_report_and_compare() {
    let stored = Path::new("tests/released/53175af");
    let names = [
        "glass.csv",
        "lattice.csv",
        "multipool.json",
        "results/runs.csv",
    ];
    let folder = copy_of(stored, &names);
    let at = folder.path();
    let json = fs::read_to_string(at.join("multipool.json")).unwrap();
    assert_eq!(
        succeeds(at, "export multipool.json --format json", b""),
        json
    );
    assert_eq!(
        succeeds(at, "export lattice.csv --format csv", b""),
        fs::read_to_string(at.join("lattice.csv")).unwrap()
    );

    assert!(succeeds(at, "report results", b"").contains("20 runs: 20 optimal"));
    for name in ["results/fits.csv", "results/crossovers.csv"] {
        let [old, new] = [stored, at].map(|root| fs::read_to_string(root.join(name)).unwrap());
        assert!(
            new.starts_with(old.lines().next().unwrap()),
            "{name} lost a column"
        );
    }
    succeeds(at, "sweep experiment.toml --out again", b"");
    assert!(
        succeeds(at, "compare results again --check", b"")
            .contains("20 runs in common; 0 only in A, 0 only in B")
    );
    // Only the build differs, so the definition still has its fingerprint, and nothing is left to
    // run.
    fails(
        at,
        "sweep experiment.toml --out results",
        b"",
        "another build",
    );
    succeeds(at, "sweep experiment.toml --out results --mix", b"");
    assert_eq!(
        fs::read(at.join("results/runs.csv")).unwrap(),
        fs::read(stored.join("results/runs.csv")).unwrap()
    );
}

#[test]
fn a_folder_of_6fe49c8_resumes_with_the_new_columns() {
    let stored = Path::new("tests/released/6fe49c8");
    let folder = copy_of(stored, &["routes.json", "tree.json"]);
    let at = folder.path();
    // The last row is torn, as after a crash.
    let runs = fs::read_to_string(stored.join("results/runs.csv")).unwrap();
    fs::write(at.join("results/runs.csv"), &runs[..runs.len() - 20]).unwrap();
    assert!(succeeds(at, "report results", b"").contains("7 runs: "));
    fails(
        at,
        "sweep experiment.toml --out results",
        b"",
        "another build",
    );
    assert!(succeeds(at, "sweep experiment.toml --out results --mix", b"").contains("8 runs: "));

    let resumed = fs::read_to_string(at.join("results/runs.csv")).unwrap();
    for (old, new) in runs.lines().zip(resumed.lines()).take(8) {
        assert!(new.starts_with(old), "{new}");
    }
    assert!(!table(&at.join("results/runs.csv"))[7]["best_objective"].is_empty());
    fs::write(at.join("before.csv"), runs).unwrap();
    assert!(succeeds(at, "compare before.csv results --check", b"").contains("8 runs in common"));
}

#[test]
fn a_whole_folder_of_752a884_resumes_and_grows() {
    let flags = "sweep --family anchored -m 2 -q 1 --seeds 1 --methods naive --out . --mix";
    for (sizes, tally) in [("2..3", "2 runs: "), ("2..4", "3 runs: ")] {
        let folder = tempfile::tempdir().unwrap();
        for entry in fs::read_dir("tests/released/752a884/results").unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        assert!(succeeds(folder.path(), &format!("{flags} -n {sizes}"), b"").contains(tally));
    }
}

#[test]
fn certificates_of_6fe49c8_still_pass_both_checkers() {
    for kind in ["tree", "routes"] {
        let path = Path::new("tests/released/6fe49c8").join(kind);
        let network = Network::read(path.with_extension("json")).unwrap();
        let proof = fs::read_to_string(path.with_extension("proof")).unwrap();
        assert!(crate::certificates::both_accept(&network, &proof), "{kind}");
    }
}
