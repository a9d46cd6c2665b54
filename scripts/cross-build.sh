#!/usr/bin/env bash
# Builds for every platform: the jar's library into build/dist, libnulpad.a into build/dist-c, and
# the licences of the code in them into build/licenses.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/cross-tools.sh
source scripts/cross-tools.sh

prepare_for "${!triples[@]}"
rm -rf build/dist build/dist-c build/licenses
for platform in "${!triples[@]}"; do
  build_for "$platform" build/dist build/dist-c
done

NULPAD_ZIG=$("$tools/bin/python" -c 'import ziglang; print(ziglang.__path__[0])') \
  scripts/licenses.py build/licenses "${triples[@]}"
