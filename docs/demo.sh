#!/usr/bin/env bash
# The main job on the command line, against the simulated plant.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

# The simulator ends when this script does, and its first line names its modem's port.
coproc fieldloom-sim --until-eof
read -r channels <&"${COPROC[0]}"
port=$(grep -o '/dev/pts/[0-9]*' <<<"$channels")

run() {
  printf '\n$ fieldloom-cli %s\n' "$*"
  fieldloom-cli "$@"
}

run new plant.fieldloom
run add plant.fieldloom hart-serial Modem "port=$port"
run scan plant.fieldloom Modem --adopt
run upload plant.fieldloom PT-101
run get plant.fieldloom PT-101 pv loop_current --online
run set plant.fieldloom PT-101 upper_range=16
run tree plant.fieldloom
run download plant.fieldloom PT-101 --yes
run audit plant.fieldloom | grep -E '^(\$|Time|$)|upper_range'
