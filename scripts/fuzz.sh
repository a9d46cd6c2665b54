#!/usr/bin/env bash
# Fuzzes each target for a number of seconds, all at once, with coverage guidance and
# AddressSanitizer. Corpora, logs and any failing input stay in build/fuzz.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/packages.sh
source scripts/packages.sh
need_command c++ build-essential 'a C++ compiler'

seconds=${1:-600}
[[ $seconds =~ ^[1-9][0-9]*$ ]] || { echo 'Usage: ./dev fuzz [SECONDS]' >&2; exit 2; }
host=$(rustc --print host-tuple)
flags='--cfg fuzzing -Zsanitizer=address -Cpasses=sancov-module -Cdebug-assertions'
for option in level=4 inline-8bit-counters pc-table trace-compares; do
  flags+=" -Cllvm-args=-sanitizer-coverage-$option"
done

# Stable toolchains ship the sanitizer's runtime, but keep its flag behind RUSTC_BOOTSTRAP.
RUSTC_BOOTSTRAP=1 RUSTFLAGS=$flags CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_STRIP=none \
  cargo build --quiet --locked --release -p nulpad-fuzz --features libfuzzer \
  --target "$host" --target-dir target/fuzz

targets=(encode decode decode_utf8 listing)
pids=()
for target in "${targets[@]}"; do
  mkdir -p "build/fuzz/$target"
  "target/fuzz/$host/release/$target" "build/fuzz/$target" -max_total_time="$seconds" \
    -max_len=2048 -artifact_prefix="build/fuzz/$target-" >"build/fuzz/$target.log" 2>&1 &
  pids+=($!)
done

status=0
for index in "${!targets[@]}"; do
  log="build/fuzz/${targets[index]}.log"
  if wait "${pids[index]}"; then
    echo "${targets[index]}: $(tail -n 1 "$log")"
  else
    echo "${targets[index]}: FAILED, see $log"
    status=1
  fi
done
exit "$status"
