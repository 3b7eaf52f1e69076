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
fn certificates_of_6fe49c8_still_pass_both_checkers() {
    for kind in ["tree", "routes"] {
        let path = Path::new("tests/released/6fe49c8").join(kind);
        let network = Network::read(path.with_extension("json")).unwrap();
        let proof = fs::read_to_string(path.with_extension("proof")).unwrap();
        assert!(crate::certificates::both_accept(&network, &proof), "{kind}");
    }
}
