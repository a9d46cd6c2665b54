# shellcheck shell=bash
# Current releases of the build tools, from conda-forge, in build/tools. Debian's are years older.
# Also the old JDKs that Debian no longer has.

current_tools=$root/build/tools/current
bazel_tools=$root/build/tools/bazel
# Bazel's own classes, sandbox and built-in module.
bazel_files=$bazel_tools/unpacked

# install_from_conda DIRECTORY PACKAGE... A file records the packages once all are there.
install_from_conda() {
  local directory=$1
  shift
  [[ $(cat "$directory/installed" 2>/dev/null) != "$*" ]] || return 0
  need_command micromamba '' micromamba
  echo "Installing $* in $directory" >&2
  rm -rf -- "$directory"
  micromamba create --quiet --yes --prefix "$directory" --override-channels --channel conda-forge "$@" >&2
  # As Debian's JDKs do, trust the authorities that the system trusts, such as a company's own.
  local authorities=/etc/ssl/certs/java/cacerts
  [[ ! -f $authorities ]] ||
    find "$directory" -path '*/lib/security/cacerts' -exec ln -sf "$authorities" {} \;
  echo "$*" >"$directory/installed"
}

# The directory with all of conda's programs would hide some of the system's.
put_first_on_path() {
  PATH=$(dirname "$(realpath "$1")"):$PATH
}

# The options reach every Gradle that a test starts too.
use_current_tools() {
  install_from_conda "$current_tools" gradle=9.3.1 maven=3.9.16 openjdk=21
  export JAVA_HOME=$current_tools/lib/jvm
  put_first_on_path "$JAVA_HOME/bin/java"
  put_first_on_path "$current_tools/bin/gradle"
  put_first_on_path "$current_tools/bin/mvn"
  export GRADLE_OPTS="-Dorg.gradle.configuration-cache=true -Dorg.gradle.warning.mode=fail ${GRADLE_OPTS:-}"
}

use_old_javas() {
  local homes=$root/build/tools/java
  install_from_conda "$homes-8" openjdk=8
  install_from_conda "$homes-11" openjdk=11
  export NULPAD_OLD_JAVAS=$homes-8/bin/java:$homes-11/bin/java
}

install_bazel() {
  install_from_conda "$bazel_tools" bazel=9.0.0 openjdk=21
  ln -sfn "$(dirname "$bazel_tools"/share/bazel/install/*/A-server.jar)" "$bazel_files"
}
