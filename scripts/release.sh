# shellcheck shell=bash
# Signs a release's files, and lays them out as a Maven repository. Nothing is uploaded.

# Sets release_url, release_git and release_key. A mistake shows before the long build.
read_release_options() {
  release_url='' release_git='' release_key=''
  while [[ $# -gt 0 ]]; do
    [[ $1 =~ ^--(url|git|key)$ ]] || fail "Unknown option $1. A release takes --url, --git and --key."
    [[ $# -gt 1 ]] || fail "$1 needs a value."
    printf -v "release_${1#--}" %s "$2"
    shift 2
  done
  [[ $release_url =~ ^https?://[^[:space:]]+$ ]] ||
    fail "A release needs --url with the project's web page, starting with https:// or http://."
  [[ $release_git =~ ^[a-z+]+://[^[:space:]]+$ ]] ||
    fail 'A release needs --git with the URL to clone it from, such as one starting with https:// or ssh://.'
  [[ -n $release_key ]] || fail 'A release needs --key with the ID of the GnuPG key that signs it.'
  need_command gpg gnupg GnuPG
  gpg --list-secret-keys -- "$release_key" >/dev/null 2>&1 ||
    fail "GnuPG has no secret key $release_key. See gpg --list-secret-keys."
}

write_checksums() {
  local algorithm
  for algorithm in md5 sha1 sha256 sha512; do
    "${algorithm}sum" <"$1" | cut -d ' ' -f 1 | tr -d '\n' >"$1.$algorithm"
  done
}

# stage_release ROOT VERSION. The destination appears only when it is complete.
stage_release() {
  local project=$1 built=$1/build destination=$1/build/release version=$2 file folder
  local partial=$destination.part
  local artifact=$partial/repository/dev/nulpad/nulpad
  rm -rf -- "$destination" "$partial"
  mkdir -p "$artifact/$version"
  cp "$built/release-files"/* "$artifact/$version"
  for folder in "$built/dist-c"/*; do
    jar --create --no-manifest --file "$artifact/$version/nulpad-$version-c-${folder##*/}.zip" \
      -C "$folder" . -C "$project" LICENSE -C "$built" licenses
  done
  for file in "$artifact/$version"/*; do
    gpg --quiet --armor --local-user "$release_key" --detach-sign "$file" || fail "Could not sign $file."
    write_checksums "$file"
  done
  # Maven Central takes a zip of the files, and keeps the list of versions itself.
  jar --create --no-manifest --file "$partial/nulpad-$version-bundle.zip" -C "$partial/repository" dev
  cat >"$artifact/maven-metadata.xml" <<END
<?xml version="1.0" encoding="UTF-8"?>
<metadata>
  <groupId>dev.nulpad</groupId>
  <artifactId>nulpad</artifactId>
  <versioning>
    <latest>$version</latest>
    <release>$version</release>
    <versions>
      <version>$version</version>
    </versions>
  </versioning>
</metadata>
END
  write_checksums "$artifact/maven-metadata.xml"
  mv "$partial" "$destination"
  echo "$destination/repository"
}
