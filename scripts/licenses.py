#!/usr/bin/env python3
"""Collects the licences of the code that is linked into the jar's libraries and libnulpad.a.

Usage: licenses.py DIRECTORY TARGET...

Writes each part's own licence files to a folder in DIRECTORY, and an index beside them.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

CARGO = os.environ.get("CARGO", "cargo")
RUSTC = os.environ.get("RUSTC", "rustc")
LICENSE_NAME = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def parts_for(crates, *cargo_options):
    """The name, licence and licence files of each (name, version), from Cargo's copy of it."""
    known = json.loads(output_of(CARGO, "metadata", "--quiet", "--format-version=1", *cargo_options))
    packages = {(each["name"], each["version"]): each for each in known["packages"]}
    for name, version in crates:
        package = packages[name, version]
        # Our own crates have no source, and are under the jar's licence.
        if package["source"]:
            files = Path(package["manifest_path"]).parent.iterdir()
            texts = [file for file in files if file.is_file() and LICENSE_NAME.match(file.name)]
            yield f"{name}-{version}", package["license"], texts


def dependencies(target):
    """Macros and build scripts only run in the compiler, and are left out."""
    tree = output_of(CARGO, "tree", "--quiet", "--locked", "--package=nulpad-bridge",
                     "--package=nulpad-jni", "--no-default-features",
                     "--edges=normal,no-proc-macro", "--prefix=none", "--target", target)
    crates = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    return parts_for(crates, "--locked", "--filter-platform", target)


def crates_in_standard_library(target, scratch):
    """Asks what an empty library is linked with. Each archive names the folder of its sources."""
    (scratch / "empty.rs").touch()
    link_command = output_of(RUSTC, scratch / "empty.rs", "--crate-type=cdylib", "--target", target,
                             "--out-dir", scratch, "--print=link-args", "-Awarnings",
                             "-Clinker=true", "-Ctarget-feature=-crt-static")
    for archive in map(Path, re.findall(r'"([^"]+\.rlib)"', link_command)):
        for file in filter(Path.is_file, [archive, archive.with_suffix(".rmeta")]):
            for name, version in re.findall(rb"/rust/deps/([\w-]+)-(\d+\.\d+\.\d+)/src/", file.read_bytes()):
                yield name.decode(), version.decode()


def standard_library(targets, scratch):
    name = "rust-std-" + output_of(RUSTC, "--version").split()[1]
    license = "MIT OR Apache-2.0, and others for some parts"
    documents = Path(output_of(RUSTC, "--print=sysroot").strip(), "share/doc")
    notice = documents / "rust/COPYRIGHT-library.html"
    if not notice.is_file():
        # Debian has one file for all the sources that it builds the library from.
        yield name, license, [documents / "rust-web-src/copyright", Path("/usr/share/common-licenses/Apache-2.0")]
        return
    texts = ("Apache-2.0", "BSD-2-Clause", "LLVM-exception", "MIT", "Unicode-3.0")
    yield name, license, [notice] + [documents / f"rust/licenses/{text}.txt" for text in texts]

    # That notice lacks some crates, such as those for backtraces. A package that depends on them
    # makes Cargo fetch them.
    crates = {crate for target in targets for crate in crates_in_standard_library(target, scratch)}
    if not crates:
        sys.exit("Cannot tell which crates are in Rust's standard library.")
    manifest = scratch / "Cargo.toml"
    manifest.write_text(
        '[package]\nname = "fetch"\nedition = "2024"\n[lib]\npath = "empty.rs"\n[workspace]\n[dependencies]\n'
        + "".join(f'{crate} = {{ version = "={version}", default-features = false }}\n' for crate, version in crates))
    yield from parts_for(crates, "--manifest-path", manifest)


def linker_runtime(zig):
    """Zig links in its own arithmetic routines, LLVM's unwinder and musl's start-up code."""
    yield "zig-compiler-rt", "MIT", [zig / "LICENSE"]
    yield "llvm-libunwind", "Apache-2.0 WITH LLVM-exception", [zig / "lib/libunwind/LICENSE.TXT"]
    yield "musl", "MIT", [zig / "lib/libc/musl/COPYRIGHT"]
    # The DLL has MinGW-w64's start-up code. The licence of GCC's unwinder asks for no notice.
    debian = Path("/usr/share/doc/mingw-w64-common/copyright")
    yield "mingw-w64", "ZPL-2.1, and others for some parts", [debian if debian.is_file() else zig / "lib/libc/mingw/COPYING"]


def main(directory, *targets):
    parts = [part for target in targets for part in dependencies(target)]
    with tempfile.TemporaryDirectory() as scratch:
        parts += standard_library(targets, Path(scratch))
    if "NULPAD_ZIG" in os.environ:
        parts += linker_runtime(Path(os.environ["NULPAD_ZIG"]))
    by_name = {name: (license, texts) for name, license, texts in parts}
    index = "The native libraries hold this code from others. Each folder has the licence texts.\n\n"
    for name, (license, texts) in sorted(by_name.items()):
        if not license or not texts or not all(text.is_file() for text in texts):
            sys.exit(f"Cannot find the licence of {name}, so it cannot be shipped.")
        folder = Path(directory, name)
        folder.mkdir(parents=True)
        for text in texts:
            shutil.copyfile(text, folder / text.name)
        index += f"{name}: {license}\n"
    Path(directory, "README.txt").write_text(index, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
