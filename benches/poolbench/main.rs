//! `cargo bench`. docs/performance.md holds the current figures.

#[cfg(feature = "clp-benchmark")]
mod clp;
mod engines;
mod scaling;
mod textbook;

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{
    BenchmarkGroup, BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group,
    criterion_main,
};
use poolbench::{Family, Method, Network, Options, Shape, count_cells, generate, solve};
use rayon::ThreadPool;
use textbook::Instance;

fn instance(family: Family, (m, n, q): (usize, usize, usize)) -> Network {
    generate(family, Shape::new(m, n, q), 1).expect("the shape is valid")
}

/// Made once, so that starting threads is not timed.
fn threads(count: usize) -> ThreadPool {
    rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .build()
        .expect("threads start")
}

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    group
}

/// Times `work` on `pool`'s own threads.
fn bench<T>(
    group: &mut BenchmarkGroup<WallTime>,
    id: BenchmarkId,
    pool: &ThreadPool,
    work: impl Fn() -> T + Sync,
) {
    group.bench_function(id, |bencher| {
        bencher.iter_custom(|iterations| {
            pool.install(|| {
                let start = std::time::Instant::now();
                (0..iterations).for_each(|_| drop(black_box(work())));
                start.elapsed()
            })
        });
    });
}

fn solved(network: &Network, method: Method) -> Option<f64> {
    solve(network, Options::default().method(method))
        .expect("the method applies")
        .objective
}

fn cells(network: &Network) -> (u64, u64) {
    let count = count_cells(network, Options::default()).expect("one pool");
    count.cells.zip(count.output_sets).expect("no time limit")
}

/// Criterion reports cells per second.
fn bench_cells(
    group: &mut BenchmarkGroup<WallTime>,
    id: BenchmarkId,
    pool: &ThreadPool,
    network: &Network,
) {
    group.throughput(Throughput::Elements(cells(network).0));
    bench(group, id, pool, || cells(network));
}

fn enumeration(criterion: &mut Criterion) {
    let one = threads(1);
    let mut group = group(criterion, "cells");
    for shape @ (m, ..) in [(3, 20, 6), (4, 7, 6), (5, 4, 6), (6, 3, 7)] {
        let network = instance(Family::Tight, shape);
        let plain = Instance::new(&network);
        let expected = cells(&network);
        // The throughput set here holds for the baseline too.
        bench_cells(
            &mut group,
            BenchmarkId::new("poolbench", format!("m{m}")),
            &one,
            &network,
        );
        bench(
            &mut group,
            BenchmarkId::new("textbook", format!("m{m}")),
            &one,
            || assert_eq!(plain.enumerate(), expected),
        );
    }
}

fn hard_enumeration(criterion: &mut Criterion) {
    let one = threads(1);
    let mut group = group(criterion, "cells_by_family");
    for shape @ (m, ..) in [(3, 8, 24), (4, 8, 14), (5, 8, 10), (6, 8, 9)] {
        for family in [Family::Anchored, Family::Lattice] {
            bench_cells(
                &mut group,
                BenchmarkId::new(family.to_string(), format!("m{m}")),
                &one,
                &instance(family, shape),
            );
        }
    }
    group.finish();
    let mut group = self::group(criterion, "cells_by_rank");
    for m in [4, 6, 16, 64, 256] {
        for (n, q) in [(60, 3), (10, 5)].into_iter().filter(|&(_, q)| q < m) {
            let id = BenchmarkId::new(format!("q{q}"), format!("m{m}"));
            bench_cells(&mut group, id, &one, &instance(Family::Anchored, (m, n, q)));
        }
    }
}

fn kernel(criterion: &mut Criterion) {
    let mut group = group(criterion, "lp");
    for shape @ (m, n, _) in [(3, 16, 4), (8, 16, 8)] {
        let network = instance(Family::Anchored, shape);
        let plain = Instance::new(&network);
        // Runs of one to four outputs: most of these LPs have a profitable blend, so they take
        // pivots.
        let sets: Vec<Vec<usize>> = (0..64)
            .map(|index| (0..=index / n).map(|step| (index + step) % n).collect())
            .collect();
        group.throughput(Throughput::Elements(sets.len() as u64));
        pooling::instruments::with_kernel(&network, &sets, |kernel| {
            for (index, set) in sets.iter().enumerate() {
                assert!(
                    (kernel(index) - plain.value(set)).abs() < 1e-5,
                    "the kernel and microlp disagree"
                );
            }
            group.bench_function(BenchmarkId::new("kernel", format!("m{m}")), |b| {
                b.iter(|| (0..sets.len()).map(&mut *kernel).sum::<f64>())
            });
        })
        .expect("one pool");
        group.bench_function(BenchmarkId::new("microlp", format!("m{m}")), |b| {
            b.iter(|| sets.iter().map(|set| plain.value(set)).sum::<f64>())
        });
    }
}

/// Many qualities, a high rank, many outputs, many inputs, and outputs that conflict.
fn scale(criterion: &mut Criterion) {
    let one = threads(1);
    let mut group = group(criterion, "scale");
    let name = |(m, n, q): (usize, usize, usize)| format!("m{m}_n{n}_q{q}");
    for shape in [(3, 6, 400), (10, 5, 12), (2, 100_000, 5)] {
        let network = LazyLock::new(|| instance(Family::Anchored, shape));
        bench(
            &mut group,
            BenchmarkId::new("cells", name(shape)),
            &one,
            || cells(&network),
        );
    }
    let searches = [
        (Family::Anchored, (3, 20_000, 5)),
        (Family::Anchored, (20, 100, 20)),
        (Family::SparseMis, (50, 50, 50)),
    ];
    for (family, shape) in searches {
        let network = LazyLock::new(|| instance(family, shape));
        let id = BenchmarkId::new(format!("search_{family}"), name(shape));
        bench(&mut group, id, &one, || solved(&network, Method::Search));
    }
}

fn pools(criterion: &mut Criterion) {
    let one = threads(1);
    let mut group = group(criterion, "pools");
    let cases = [
        (Family::Multipool, Shape::new(6, 6, 4).pools(4)),
        (Family::TwoInputs, Shape::new(2, 30, 1)),
        (Family::Partition, Shape::new(2, 12, 1)),
    ];
    for (family, shape) in cases {
        let network = generate(family, shape, 1).expect("the shape is valid");
        bench(
            &mut group,
            BenchmarkId::new("spatial", family),
            &one,
            || solved(&network, Method::Spatial),
        );
    }
}

fn parallelism(criterion: &mut Criterion) {
    let mut group = group(criterion, "threads");
    let tight = instance(Family::Tight, (5, 16, 6));
    let cases = [
        (Method::Naive, (3, 18, 4)),
        (Method::Arrangement, (4, 60, 6)),
        (Method::Search, (8, 250, 10)),
    ];
    for (label, pool) in [("one", threads(1)), ("all", threads(0))] {
        bench(&mut group, BenchmarkId::new("cells", label), &pool, || {
            cells(&tight)
        });
        for (method, shape) in cases {
            let network = instance(Family::Anchored, shape);
            bench(
                &mut group,
                BenchmarkId::new(method.to_string(), label),
                &pool,
                || solved(&network, method),
            );
        }
    }
}

fn reading(criterion: &mut Criterion) {
    let mut group = group(criterion, "read");
    for n in [10_000, 100_000] {
        for (name, format) in [
            ("json", poolbench::Format::Json),
            ("csv", poolbench::Format::Csv),
        ] {
            let text = std::cell::LazyCell::new(|| {
                poolbench::export(&instance(Family::Anchored, (3, n, 5)), format).expect("one pool")
            });
            group.throughput(Throughput::Elements(n as u64));
            group.bench_function(BenchmarkId::new(name, n), |b| {
                b.iter(|| Network::parse(name, &text).expect("it was just written"))
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500)).nresamples(10_000);
    targets = scaling::methods, enumeration, hard_enumeration, kernel, engines::compare, scale, pools, parallelism, reading
}
criterion_main!(benches);
