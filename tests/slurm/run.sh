#!/usr/bin/env bash
# Runs a sweep on a real one-node Slurm, requeues a task in the middle of a run, and compares the results with those of
# one machine. The cluster lives in a network namespace of its own and a temporary folder, and stops with this script.
#
# Usage, as root, with Debian's slurmctld, slurmd, slurm-client, munge and iproute2: tests/slurm/run.sh PATH/TO/spar
set -euo pipefail
[ "${2:-}" = inside ] || exec unshare -n -u "$0" "$(realpath "$1")" inside
spar=$1
home=$(mktemp -d)
daemons=()
export SLURM_CONF=$home/slurm.conf

stop() {
    local status=$?
    [ $status = 0 ] || tail -n 15 "$home"/*.log "$home"/*/*/slurm/*.log || true
    timeout 5 scancel --user="$(id -un)" --signal=KILL --full 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$home"
    exit $status
}
trap stop EXIT

# Repeats a command until it succeeds, for two minutes at most.
await() {
    local deadline=$((SECONDS + 120))
    until "$@"; do
        [ $SECONDS -lt $deadline ] || { echo "gave up waiting for: $*" >&2; return 1; }
        sleep 0.1
    done
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
is_pending() { [ "$(squeue --noheader --jobs="$1" --format=%t)" = PD ]; }

# Name look-ups fail on a machine whose only address is 127.0.0.1.
ip link set lo up
ip address add 127.0.0.2/8 dev lo
hostname localhost
chmod 755 "$home"
mkdir "$home/state" "$home/spool"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
END
mungekey --create --keyfile="$home/munge.key"
munged --foreground --force --socket="$home/munge.socket" --key-file="$home/munge.key" --pid-file="$home/munged.pid" \
    --seed-file="$home/munged.seed" >"$home/munged.log" 2>&1 &
daemons+=($!)
await test -S "$home/munge.socket"
for daemon in slurmctld slurmd; do
    $daemon -D >"$home/$daemon.log" 2>&1 &
    daemons+=($!)
done
await node_is_idle

odd="it's \$HOME 100%j"
mkdir "$home/$odd"
cd "$home/$odd"
sweep=(sweep connect4-4x4 --set episodes=2e6 --set evaluation.every=5e4 --set evaluation.games=10
    --vary 'learner.epsilon=0.1,{from=1, to=0}' --seeds 2)
job=$("$spar" "${sweep[@]}" --out "$odd" --slurm --tasks 3 --json -- --comment="$odd" | sed -n 's/.*"job": "\(.*\)".*/\1/p')
[ "$(squeue --noheader --jobs="$job" --format=%k | sort -u)" = "$odd" ]

# Slurm's SIGTERM must leave a checkpoint and a model. Only a stopped run has both.
first="$odd/epsilon=0.1/seed-1"
await grep -qs '^50000,' "$first/metrics.csv"
scontrol requeue "${job}_1"
await is_pending "${job}_1"
[ -f "$first/checkpoint.spar" ]
[ -f "$first/model.spar" ]
[ ! -f "$first/summary.json" ]
scontrol update JobId="${job}_1" StartTime=now
await queue_is_empty
grep -q 'seed-1 resumes from episode' "$odd/slurm/${job}_1.log"

# A job that Slurm refuses must not cost the runs that it was to replace.
"$spar" "${sweep[@]}" --out "$odd" --slurm --force -- --partition=none 2>refusal && exit 1
grep -qi 'invalid partition' refusal

"$spar" "${sweep[@]}" --out alone --quiet >/dev/null
diff --recursive --exclude=slurm --exclude=summary.json alone "$odd"
echo "A sweep on Slurm, with a requeued task, gave the same files as one machine."
