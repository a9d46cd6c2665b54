# shellcheck shell=bash
# The toolchain for other platforms: Zig links, or MinGW-w64 for Windows, and each target's standard
# library comes from rustup. Where rustup cannot add targets, or NULPAD_STD=source, Debian's Rust
# builds it instead.

# shellcheck source=scripts/packages.sh
source scripts/packages.sh

declare -A triples=(
  [linux-x86_64-gnu]=x86_64-unknown-linux-gnu
  [linux-aarch64-gnu]=aarch64-unknown-linux-gnu
  [linux-x86_64-musl]=x86_64-unknown-linux-musl
  [linux-aarch64-musl]=aarch64-unknown-linux-musl
  [macos-x86_64]=x86_64-apple-darwin
  [macos-aarch64]=aarch64-apple-darwin
  [windows-x86_64]=x86_64-pc-windows-gnu
)
glibc_floor=2.17

tools=$PWD/build/tools
export PATH=$tools/bin:$PATH CARGO_TARGET_DIR=$PWD/target/cross

need_zig() {
  [[ ! -x $tools/bin/cargo-zigbuild ]] || return 0
  need_command python3 python3 'Python 3'
  python3 -c 'import ensurepip' 2>/dev/null || need_packages "Python's venv" python3-venv
  echo "Installing Zig and cargo-zigbuild in $tools" >&2
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet ziglang==0.14.1 cargo-zigbuild==0.24.1
}

# prepare_for PLATFORM... Installs what cargo_for needs.
prepare_for() {
  local platform targets=()
  for platform; do
    targets+=("${triples[$platform]}")
    case $platform in
      windows-*) need_command x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64-win32 MinGW-w64 ;;
      *) need_zig ;;
    esac
  done
  std_options=()
  if [[ ${NULPAD_STD:-} == source ]] || ! rustup --quiet target add "${targets[@]}" 2>/dev/null; then
    need_packages "Rust with its library's sources" rustc-web cargo-web rust-web-src
    export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1
    export PATH=$tools/bin:/usr/bin:$PATH
    std_options=(-Zbuild-std)
  fi
}

# cargo_for PLATFORM SUBCOMMAND ARGUMENT...
cargo_for() {
  local target=${triples[$1]} subcommand=$2
  local flags="--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=/cargo"
  local cargo=cargo-zigbuild strip=symbols
  case $1 in
    *-gnu) target+=.$glibc_floor ;;
    *-musl) flags+=$'\x1f-Ctarget-feature=-crt-static' ;;
    # Stripping for macOS needs a tool that Debian's Rust lacks.
    macos-*) strip=none ;;
    # Without a time in it, the DLL is reproducible.
    windows-*) cargo=cargo flags+=$'\x1f-Clink-arg=-Wl,--no-insert-timestamp' ;;
  esac
  shift 2
  CARGO_ENCODED_RUSTFLAGS=$flags CARGO_PROFILE_RELEASE_STRIP=$strip \
    "$cargo" "$subcommand" --quiet --locked "${std_options[@]}" --target "$target" "$@"
}

# build_for PLATFORM JAR_LIBRARIES C_LIBRARIES. Puts the jar's library below the first directory,
# and libnulpad.a with its header below the second, each in a folder named as the platform.
build_for() {
  local built=$CARGO_TARGET_DIR/${triples[$1]}/release library=libnulpad_bridge.so
  case $1 in
    macos-*) library=libnulpad_bridge.dylib ;;
    windows-*) library=nulpad_bridge.dll ;;
  esac
  echo "Building for $1" >&2
  cargo_for "$1" build --release -p nulpad-bridge
  cargo_for "$1" rustc --release -p nulpad-jni --no-default-features --features c-api --crate-type staticlib
  mkdir -p "$2/$1" "$3/$1"
  cp "$built/$library" "$2/$1"
  cp "$built/libnulpad_jni.a" "$3/$1/libnulpad.a"
  cp rust/nulpad-jni/include/nulpad.h "$3/$1"
}
