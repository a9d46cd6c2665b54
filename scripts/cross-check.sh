#!/usr/bin/env bash
# Checks the libraries in build/dist and build/dist-c, and runs what x86-64 Linux can run of them.
# Gradle's cross task supplies NULPAD_CLASS_PATH and NULPAD_JDK.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=scripts/cross-tools.sh
source scripts/cross-tools.sh
prepare_for "${!triples[@]}"
need_packages 'the tools for other platforms' \
  llvm qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross musl-tools mmdebstrap debian-archive-keyring

check_library() {
  local platform=$1 library exported newest
  library=$(echo "build/dist/$platform"/*)
  if [[ $platform == macos-* ]]; then
    exported=$(llvm-objdump --macho --exports-trie "$library" | awk '/^0x/ { print substr($2, 2) }')
  elif [[ $platform == windows-* ]]; then
    exported=$(llvm-readobj --coff-exports "$library" | awk '$1 == "Name:" { print $2 }')
  else
    exported=$(llvm-nm --dynamic --defined-only --just-symbol-name "$library")
    llvm-readelf --dynamic "$library" | grep NODELETE >/dev/null || fail "$platform can be unloaded"
  fi
  # Zig's linker adds symbols of its own, and for macOS leaves Rust's unwinding routine visible.
  diff <(echo JNI_OnLoad) <(grep -v '^_\|^dyld_\|^rust_eh_personality$' <<<"$exported" | sort) ||
    fail "$platform exports other symbols than JNI_OnLoad"
  echo -n "$platform: exports JNI_OnLoad alone"
  if [[ $platform == *-gnu ]]; then
    newest=$(llvm-readelf --version-info "$library" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)
    printf '%s\n' "$newest" "GLIBC_$glibc_floor" | sort -C -V || fail ", but needs $newest"
    echo -n ", and needs $newest"
  fi
  echo
}

scratch=$(mktemp -d)
trap 'rm -rf -- "$scratch"' EXIT
# Tests that give up root work below it.
chmod 711 "$scratch"

# Links a JNI library as docs/jni.md says, with no symbol left undefined. ./dev windows runs one.
check_c_library() {
  local platform=$1 target=${1#*-} options=(-Wl,--gc-sections,-z,defs -lpthread -ldl -lunwind)
  case $platform in
    linux-*-gnu) target=${target/-/-linux-}.$glibc_floor ;;
    linux-*) target=${target/-/-linux-} ;;
    macos-*) target+=-macos options=(-Wl,-dead_strip) ;;
    *) return ;;
  esac
  "$tools/bin/python" -m ziglang cc -target "$target" -shared -o "$scratch/linked" examples/c-jni/*.c \
    -I"build/dist-c/$platform" -I"$NULPAD_JDK/include" -I"$NULPAD_JDK/include/linux" \
    "build/dist-c/$platform/libnulpad.a" "${options[@]}"
  echo "$platform: libnulpad.a links"
}

for platform in $(printf '%s\n' "${!triples[@]}" | sort); do
  check_library "$platform"
  check_c_library "$platform"
done

echo 'linux-x86_64-musl: loading with the musl loader'
musl-gcc -x c -o "$scratch/load" - <<'END'
#include <dlfcn.h>
#include <stdio.h>
int main(int count, char **arguments) { return !dlopen(arguments[1], RTLD_NOW) && puts(dlerror()); }
END
"$scratch/load" build/dist/linux-x86_64-musl/libnulpad_bridge.so

# Debian's packages for aarch64, unpacked for qemu.
system=$PWD/build/arm64
if [[ ! -d $system ]]; then
  mmdebstrap --quiet --variant=extract --arch=arm64 --include=openjdk-17-jre-headless,musl \
    bookworm "$scratch/arm64"
  mv "$scratch/arm64" "$system"
fi

export QEMU_LD_PREFIX=$system
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_{GNU,MUSL}_RUNNER=qemu-aarch64
for platform in linux-aarch64-gnu linux-aarch64-musl linux-x86_64-musl; do
  echo "$platform: Rust tests"
  cargo_for "$platform" test --tests -p nulpad -p nulpad-fs -p nulpad-fuzz |
    grep -v '^\.*$\|^running\|ok. 0 passed'
done

# java_tests PROBE JAVA...
java_tests() {
  local probe=$1
  shift
  "$@" -Xcheck:jni -ea --enable-native-access=ALL-UNNAMED -cp "$NULPAD_CLASS_PATH" \
    -Dtest.project="$PWD" -Dtest.jar="${NULPAD_CLASS_PATH%%:*}" -Dtest.probe="$probe" \
    org.junit.platform.console.ConsoleLauncher execute --disable-banner --disable-ansi-colors \
    --select-package=dev.nulpad --exclude-tag=process --fail-if-no-tests --details=summary \
    >"$scratch/log" 2>&1 || fail "$(cat "$scratch/log")"
  ! grep -E '^(WARNING|Warning)' "$scratch/log" || fail 'The JVM gave a JNI warning'
  grep -E 'tests (successful|aborted|failed)' "$scratch/log"
}

echo 'linux-x86_64-gnu: Java tests'
java_tests "$PWD/build/test-native/libprobe.so" "$NULPAD_JDK/bin/java"

echo 'linux-aarch64-gnu: Java tests under qemu'
aarch64-linux-gnu-gcc -O1 -shared -fPIC -I"$NULPAD_JDK/include" -I"$NULPAD_JDK/include/linux" \
  -o "$scratch/libprobe.so" java/src/test/c/{faults,probe,scopes}.c
# qemu would take /tmp itself from the other system.
java_tests "$scratch/libprobe.so" qemu-aarch64 \
  "$system/usr/lib/jvm/java-17-openjdk-arm64/bin/java" -XX:+UseSerialGC -Dtest.emulated=true \
  -Djava.io.tmpdir="$scratch"
