# shellcheck shell=bash
# The toolchain for other platforms: Zig links, and each target's standard library comes from
# rustup. Where rustup cannot add targets, or NULPAD_STD=source, Debian's Rust builds it instead.

# shellcheck source=scripts/packages.sh
source scripts/packages.sh

declare -A triples=(
  [linux-x86_64-gnu]=x86_64-unknown-linux-gnu
  [linux-aarch64-gnu]=aarch64-unknown-linux-gnu
  [linux-x86_64-musl]=x86_64-unknown-linux-musl
  [linux-aarch64-musl]=aarch64-unknown-linux-musl
  [macos-x86_64]=x86_64-apple-darwin
  [macos-aarch64]=aarch64-apple-darwin
)
glibc_floor=2.17

tools=$PWD/build/tools
if [[ ! -x $tools/bin/cargo-zigbuild ]]; then
  need_command python3 python3 'Python 3'
  python3 -c 'import ensurepip' 2>/dev/null || need_packages "Python's venv" python3-venv
  echo "Installing Zig and cargo-zigbuild in $tools" >&2
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet ziglang==0.14.1 cargo-zigbuild==0.24.1
fi
export PATH=$tools/bin:$PATH CARGO_TARGET_DIR=$PWD/target/cross

std_options=()
if [[ ${NULPAD_STD:-} == source ]] || ! rustup --quiet target add "${triples[@]}" 2>/dev/null; then
  need_packages "Rust with its library's sources" rustc-web cargo-web rust-web-src
  export CARGO=/usr/bin/cargo RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc RUSTC_BOOTSTRAP=1
  export PATH=$tools/bin:/usr/bin:$PATH
  std_options=(-Zbuild-std)
fi

# cargo_for PLATFORM SUBCOMMAND ARGUMENT...
cargo_for() {
  local target=${triples[$1]} subcommand=$2
  local flags="--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=/cargo"
  local strip=symbols
  case $1 in
    *-gnu) target+=.$glibc_floor ;;
    *-musl) flags+=$'\x1f-Ctarget-feature=-crt-static' ;;
    # Stripping for macOS needs a tool that Debian's Rust lacks.
    macos-*) strip=none ;;
  esac
  shift 2
  CARGO_ENCODED_RUSTFLAGS=$flags CARGO_PROFILE_RELEASE_STRIP=$strip \
    cargo-zigbuild "$subcommand" --quiet --locked "${std_options[@]}" --target "$target" "$@"
}
