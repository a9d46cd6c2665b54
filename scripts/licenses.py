#!/usr/bin/env python3
"""Collects the licences of the code that is linked into the library.

Usage: licenses.py DIRECTORY TARGET...

Writes each part's own licence files to a folder in DIRECTORY, and an index beside them.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

LICENSE_NAME = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def cargo(*arguments):
    return output_of(os.environ.get("CARGO", "cargo"), *arguments, "--quiet", "--locked")


def linked_crates(target):
    """Macros and build scripts only run in the compiler, and are left out."""
    tree = cargo("tree", "--package=nulpad-bridge", "--edges=normal,no-proc-macro",
                 "--prefix=none", "--target", target)
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    known = json.loads(cargo("metadata", "--format-version=1", "--filter-platform", target))
    packages = {(each["name"], each["version"]): each for each in known["packages"]}
    for name, version in linked:
        package = packages[name, version]
        # Our own crates have no source, and are under the jar's licence.
        if package["source"]:
            files = Path(package["manifest_path"]).parent.iterdir()
            texts = [file for file in files if file.is_file() and LICENSE_NAME.match(file.name)]
            yield f"{name}-{version}", package["license"], texts


def standard_library():
    """Rust's notice covers the crates that its library is built from."""
    rustc = os.environ.get("RUSTC", "rustc")
    documents = Path(output_of(rustc, "--print=sysroot").strip(), "share/doc")
    notice = documents / "rust/COPYRIGHT-library.html"
    if notice.is_file():
        names = ("Apache-2.0", "BSD-2-Clause", "LLVM-exception", "MIT", "Unicode-3.0")
        texts = [notice] + [documents / f"rust/licenses/{name}.txt" for name in names]
    else:
        texts = [documents / "rust-web-src/copyright", Path("/usr/share/common-licenses/Apache-2.0")]
    version = output_of(rustc, "--version").split()[1]
    return f"rust-std-{version}", "MIT OR Apache-2.0, and others for some parts", texts


def linker_runtime(zig):
    """Zig links in its own arithmetic routines, LLVM's unwinder and musl's start-up code."""
    yield "zig-compiler-rt", "MIT", [zig / "LICENSE"]
    yield "llvm-libunwind", "Apache-2.0 WITH LLVM-exception", [zig / "lib/libunwind/LICENSE.TXT"]
    yield "musl", "MIT", [zig / "lib/libc/musl/COPYRIGHT"]


def main(directory, *targets):
    parts = [crate for target in targets for crate in linked_crates(target)] + [standard_library()]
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
