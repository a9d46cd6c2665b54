#!/usr/bin/env bash
# Times the example plugins against their peers, and prints Markdown tables.
# Usage: run.sh NULPAD_JAR [TURNS [FILES]], with Gradle 9 and Maven 3.9 on the path.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(dirname "$(dirname "$here")")
jar=$(realpath "$1")
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml")
# Kept between runs, for what Maven downloads.
repository=$root/build/plugins/repository
mkdir -p "$repository"
work=$(mktemp -d "$root/build/plugins/run.XXXXXX")

# A daemon registry of its own keeps this run apart from other daemons.
gradle=(gradle "-Dorg.gradle.daemon.registry.base=$work/daemons" "-Dmaven.repo.local=$repository"
  -Dorg.gradle.jvmargs=-Xmx2g --daemon --console=plain --configuration-cache --watch-fs)
maven=(mvn --batch-mode "-Dmaven.repo.local=$repository")
trap '"${gradle[@]}" --stop >/dev/null; rm -rf -- "$work"' EXIT

cp -R "$root/examples/gradle-plugin" "$root/examples/maven-plugin" "$here/gradle" "$here/maven" "$work"
cp "$jar" "$work/nulpad.jar"
cd "$work"
{
  "${maven[@]}" --quiet --file maven-plugin install:install-file -Dfile="$work/nulpad.jar" \
    -DgroupId=dev.nulpad -DartifactId=nulpad -Dversion="$version" -Dpackaging=jar install
  "${gradle[@]}" --quiet --project-dir gradle-plugin jar
  javac -d classes "$here"/src/*.java
} >&2
java -cp classes PluginBench "${2:-4}" "${3:-50000}" "${gradle[@]}" -- "${maven[@]}"
