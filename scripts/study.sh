#!/usr/bin/env bash
# Regenerates results/ from generators/. Run it on an otherwise idle machine.
#
#   scripts/study.sh          run every experiment afresh, and draw it
#   scripts/study.sh resume   finish an interrupted run
#   scripts/study.sh plots    redraw from the CSV files already in results/
set -euo pipefail
cd "$(dirname "$0")/.."

mode=${1:-all}
if [[ ! $mode =~ ^(all|resume|plots)$ ]]; then
    echo "usage: scripts/study.sh [resume | plots]" >&2
    exit 2
fi
if [[ -z ${POOLBENCH:-} ]]; then
    cargo build --release --locked
    export POOLBENCH=$PWD/target/release/poolbench
fi
# The committed rows should not name anyone's machine.
export POOLBENCH_HOST=${POOLBENCH_HOST:-study}

experiments=(border growth bound methods mis threads pools two-pools peers)
if [[ $mode == all ]]; then
    # A solver that cannot be installed becomes not_applicable rows.
    scripts/peers.py install || true
    for name in "${experiments[@]}"; do
        rm -rf "results/$name"
    done
fi

failed=0
for name in "${experiments[@]}"; do
    if [[ $mode == plots ]]; then
        "$POOLBENCH" report "results/$name" >/dev/null
    else
        "$POOLBENCH" sweep "generators/$name.toml" --out "results/$name" || failed=1
    fi
done
"$POOLBENCH" generate anchored -m 3 -n 6 -q 3 --seed 1 | "$POOLBENCH" draw - --out results/triangle.svg
"$POOLBENCH" draw examples/two-tanks.csv --out results/flows.svg
python3 scripts/study_tables.py results >results/tables.md
exit "$failed"
