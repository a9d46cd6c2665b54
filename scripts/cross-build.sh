#!/usr/bin/env bash
# Builds the library for every platform into build/dist.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/cross-tools.sh
source scripts/cross-tools.sh

for platform in "${!triples[@]}"; do
  echo "Building for $platform" >&2
  cargo_for "$platform" build --release -p nulpad-bridge
  extension=so
  [[ $platform != macos-* ]] || extension=dylib
  mkdir -p "build/dist/$platform"
  cp "$CARGO_TARGET_DIR/${triples[$platform]}/release/libnulpad_bridge.$extension" "build/dist/$platform"
done
