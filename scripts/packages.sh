# shellcheck shell=bash
# Installs missing tools on Debian and its relatives, and elsewhere says what to install.

fail() {
  echo "$*" >&2
  exit 1
}

# need_packages DESCRIPTION PACKAGE...
need_packages() {
  local description=$1 package missing=() as_root=()
  shift
  command -v apt-get >/dev/null || fail "Please install $description, and run this again."
  for package; do
    dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  echo "Installing $description from the system's packages: ${missing[*]}" >&2
  [[ $EUID -eq 0 ]] || as_root=(sudo)
  # One unreachable source fails the update, and need not stop the install.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# need_command COMMAND PACKAGE DESCRIPTION. An empty PACKAGE means that Debian's would not do.
need_command() {
  ! command -v "$1" >/dev/null || return 0
  [[ -n $2 ]] || fail "Please install $3, and run this again."
  need_packages "$3" "$2"
}

# want_packages DESCRIPTION PACKAGE... The same, for tools whose tests are skipped without them.
want_packages() {
  if [[ $EUID -eq 0 ]] && command -v apt-get >/dev/null; then
    need_packages "$@"
  fi
}
