#!/usr/bin/env bash
# Builds the library for every platform into build/dist, and its licences into build/licenses.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/cross-tools.sh
source scripts/cross-tools.sh

rm -rf build/dist build/licenses
for platform in "${!triples[@]}"; do
  echo "Building for $platform" >&2
  cargo_for "$platform" build --release -p nulpad-bridge
  extension=so
  [[ $platform != macos-* ]] || extension=dylib
  mkdir -p "build/dist/$platform"
  cp "$CARGO_TARGET_DIR/${triples[$platform]}/release/libnulpad_bridge.$extension" "build/dist/$platform"
done

NULPAD_ZIG=$("$tools/bin/python" -c 'import ziglang; print(ziglang.__path__[0])') \
  scripts/licenses.py build/licenses "${triples[@]}"
