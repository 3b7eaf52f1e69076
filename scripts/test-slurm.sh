#!/usr/bin/env bash
# Tests slurm-sweep.sh on a one-node Slurm that this script starts on 127.0.0.1 and stops again.
# It needs root and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts=$PWD/scripts
if [[ -z ${POOLBENCH:-} ]]; then
    cargo build --release --locked
    export POOLBENCH=$PWD/target/release/poolbench
fi

work=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"
mkdir state spool

export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<EOF
ClusterName=poolbench
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
MpiDefault=none
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=node NodeHostname=$(hostname -s) NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
EOF

# Waits up to 30 s for a command to succeed, and shows the daemons' logs if it never does.
await() {
    for _ in {1..60}; do
        "$@" >/dev/null 2>&1 && return
        sleep 0.5
    done
    tail ./*.log >&2
    return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }

mungekey --create --keyfile munge.key
munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" 2>munge.log &
daemons+=($!)
await test -S munge.socket
slurmctld -D 2>slurmctld.log >&2 &
daemons+=($!)
slurmd -D -N node 2>slurmd.log >&2 &
daemons+=($!)
await node_is_idle

cat >experiment.toml <<EOF
family = "anchored"
m = [2, 3]
n = [4, 8, 12, 36, 38]
q = 3
seeds = 2
methods = ["naive", "arrangement", "search"]
time_limit = 1
EOF
timeout 300 sbatch --wait --array=0-2 "$scripts/slurm-sweep.sh" experiment.toml sharded
"$POOLBENCH" merge sharded/shard-* --out merged >/dev/null
"$POOLBENCH" sweep experiment.toml --out single >/dev/null

python3 - <<'EOF'
import csv

def rows(folder):
    with open(f"{folder}/runs.csv", newline="") as file:
        return [row | {"seconds": "", "cpu_seconds": "", "host": ""} for row in csv.DictReader(file)]

merged, single = rows("merged"), rows("single")
assert {row["status"] for row in single} == {"optimal", "time_limit", "skipped"}
assert len(single) == 60 and merged == single, "the merged shards differ from the single sweep"
print("Three Slurm shards equal one sweep in all 60 rows, but for timings and host.")
EOF
