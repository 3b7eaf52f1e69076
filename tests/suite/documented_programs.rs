//! The programs that the released docs show, and the names that they list. An edit here breaks
//! users, so it needs an upgrade step in CHANGELOG.md.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use poolbench::*;

use crate::support::close;

#[test]
fn the_librarys_first_page() -> Result<(), Error> {
    let sheet = "\
kind,name,price,capacity,sulfur,sulfur max
input,sour,6,,3,
input,sweet,16,,1,
output,regular,9,100,,2.5
output,premium,15,200,,1.5";
    let network = Network::parse("refinery", sheet)?;
    let best = solve(&network, Options::default())?;
    assert_eq!(best.status, Status::Optimal);
    assert_eq!(best.objective_exact.as_deref(), Some("-300"));
    assert_eq!(count_cells(&network, Options::default())?.cells, Some(3));
    let naive = Options::default().method(Method::Naive);
    assert_eq!(solve(&network, naive)?.lps, 4);
    Ok(())
}

#[test]
fn reading_solving_and_exporting_a_file() -> Result<(), Error> {
    let network = Network::read("tests/released/53175af/glass.csv")?;
    assert_eq!((network.name(), network.known_objective()), ("glass", None));
    assert_eq!(Network::parse("other", &network.to_json())?, network);

    let options = Options::default()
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
        let costs = [solution.objective, solution.lower_bound];
        assert!(
            costs
                .iter()
                .all(|cost| close(cost.unwrap(), -11800.0, 1e-6))
        );
        let arc: &ArcFlow = &solution.flows[0];
        assert!(arc.from != arc.to && arc.flow > 0.0);
    }
    let count: CellCount = count_cells(&network, options)?;
    assert_eq!(count.cell_bound, "49");
    for format in [
        Format::P,
        Format::Pq,
        Format::Milp,
        Format::Json,
        Format::Csv,
    ] {
        assert!(export(&network, format)?.contains("Dune sand"));
    }
    let reading = Reading::of_file("tests/released/6fe49c8/tree.json", None)?;
    assert!(reading.warnings.is_empty());
    assert_eq!(
        Reading::from(reading.network.clone()).network,
        reading.network
    );
    Ok(())
}

#[test]
fn errors_and_statuses() {
    let glass = Network::read("tests/released/53175af/glass.csv").unwrap();
    assert!(matches!(
        solve(&glass, Options::default().method(Method::Lp)),
        Err(Error::NotApplicable(_))
    ));
    assert!(matches!(Network::parse("x", ""), Err(Error::Invalid(_))));
    assert!(matches!(fit_growth([(0.0, 1.0)]), Err(Error::Invalid(_))));
    let Err(Error::Io { path, cause }) = Network::read("absent") else {
        panic!("a missing file is an error of input");
    };
    assert_eq!(
        (&*path, cause.kind()),
        ("absent", std::io::ErrorKind::NotFound)
    );
    assert_eq!(Error::Failed("why".into()).to_string(), "why");

    let statuses = [
        Status::Optimal,
        Status::Infeasible,
        Status::Unbounded,
        Status::TimeLimit,
        Status::NumericalTrouble,
        Status::Interrupted,
    ];
    assert_eq!(
        statuses.map(|status| status.to_string()).join(" "),
        "optimal infeasible unbounded time_limit numerical_trouble interrupted"
    );
}

#[test]
fn generating_each_family() -> Result<(), Error> {
    for family in [
        Family::Anchored,
        Family::Tight,
        Family::Uniform,
        Family::Lattice,
        Family::Mis,
        Family::Multipool,
        Family::SparseMis,
        Family::TwoInputs,
        Family::TwoOutputs,
        Family::Partition,
        Family::Stars,
        Family::Layered,
    ] {
        let network = generate(family, Shape::new(4, 4, 4).pools(1).two_sided(false), 1)?;
        assert!(network.name().starts_with(&family.to_string()));
        let written = serde_json::to_value(family).unwrap();
        assert_eq!(serde_json::from_value::<Family>(written).unwrap(), family);
    }
    Ok(())
}

/// Half of each input meets the limit, and earns 1 on each of 10 units.
fn blend() -> Result<Network, Error> {
    let builder: NetworkBuilder = Network::builder("blend")
        .nodes([
            Node::input("sour", 1.0).quality("S", 3.0),
            Node::input("sweet", 5.0).quality("S", 1.0).capacity(10.0),
            Node::pool("tank"),
            Node::output("fine", 4.0)
                .minimum(1.0)
                .capacity(10.0)
                .at_least("S", 1.0)
                .at_most("S", 2.0),
        ])
        .links([
            Link::new("sour", "tank").max_share(0.9),
            Link::new("sweet", "tank").cost(0.0),
            Link::new("tank", "fine").capacity(10.0),
        ]);
    builder.build()
}

#[test]
fn building_a_network_and_looking_into_it() -> Result<(), Error> {
    let network = blend()?;
    let sizes = [
        network.inputs().len(),
        network.pools().len(),
        network.outputs().len(),
    ];
    assert_eq!(
        (sizes, network.qualities()),
        ([2, 1, 1], &["S".to_string()][..])
    );
    assert_eq!(network.outputs().next().unwrap().kind, Kind::Output);
    let link = network.links().next().unwrap();
    assert_eq!(
        (
            &*link.from,
            &*link.to,
            link.cost,
            link.capacity,
            link.max_share
        ),
        ("sour", "tank", 0.0, f64::INFINITY, 0.9)
    );
    Ok(())
}

#[test]
fn writing_a_method() -> Result<(), Error> {
    let network = blend()?;
    let flows = [
        ("sour", "tank", 5.0),
        ("sweet", "tank", 5.0),
        ("tank", "fine", 10.0),
    ];
    assert_eq!(check_flow(&network, flows, 0.0)?, -10.0);
    let sets = output_sets(&network, Options::default())?;
    let best = solve_sets(&network, &sets, Options::default())?;
    assert_eq!(best.objective, Some(-10.0));
    let answer = Answer::from(best);
    assert_eq!(
        Answer::new(answer.status, answer.objective).lps(7).lps,
        Some(7)
    );
    Ok(())
}

#[test]
fn certifying_a_solve() -> Result<(), Error> {
    let network = blend()?;
    let (flag, mut proof) = (AtomicBool::new(false), Vec::new());
    let watch =
        |progress: Progress| assert!(progress.lower_bound.is_none_or(|bound| bound <= -10.0));
    let hooks = Hooks::default()
        .cancel(&flag)
        .progress(&watch)
        .certificate(&mut proof);
    let best = solve_with(&network, Options::default().gap(1e-9), hooks)?;
    let proved: Proved = verify(&network, &proof[..])?;
    assert_eq!(proved.objective_exact, best.objective_exact);
    assert_eq!(proved.objective_exact.as_deref(), Some("-10"));
    assert_eq!(
        (proved.claim, proved.answer),
        (ClaimKind::Optimal, Some("optimal"))
    );
    assert!(proved.to_string().starts_with("optimal: "));
    Ok(())
}

#[test]
fn racing_a_method() -> Result<(), Error> {
    fn mine(network: &Network, time_limit: Duration) -> Result<Answer, Error> {
        Ok(solve(network, Options::default().time_limit(time_limit))?.into())
    }
    let definition = "family = 'stars'\nm = 2\nn = 2\nq = 1\nmethods = ['mine']";
    let race = Experiment::parse("race", definition)?.method("mine", mine);
    let folder = tempfile::tempdir().unwrap();
    let results: ExperimentResults = race.overwrite().run(&folder)?;
    assert!(format!("{results}").contains("optimal"));
    let run: &RunRecord = &results.runs[0];
    assert_eq!(run.status, RunStatus::Optimal);
    Ok(())
}

#[test]
fn judging_measurements() -> Result<(), Error> {
    let cubic = [4.0, 8.0, 16.0, 32.0, 64.0, 128.0].map(|n: f64| (n, n.powi(3)));
    let growth: Growth = fit_growth(cubic)?;
    assert_eq!(growth.to_string(), "polynomial, degree 3.00 [3.00, 3.00]");
    let degree: Estimate = growth.degree.unwrap();
    assert!(
        growth.verdict == Verdict::Polynomial && (degree.low..=degree.high).contains(&degree.value)
    );
    assert!(close(growth.predict(100.0).unwrap().value, 1e6, 0.01));
    assert!(growth.forecast.is_some_and(|test: Forecast| test.foretold));

    let doubling = (8..=20).map(|n| (f64::from(n), 2f64.powi(n)));
    let at_30 = fit_growth(doubling)?.predict(30.0).unwrap();
    assert_eq!(at_30.to_string(), "1.07e9 [1.07e9, 1.07e9]");

    let cut_short = fit_growth_with_timeouts([(1.0, Some(1.0)), (2.0, None)])?;
    assert_eq!(cut_short.caveat, Some(Caveat::TooFewSizes));
    Ok(())
}
