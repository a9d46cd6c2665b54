//! Modules use each other in one direction only, here and in the bridge.
//!
//! The test reads every `crate::` and `super::` path in the sources. A path from
//! `tree/walk/scan.rs` to `pool` says that `tree` uses `pool`. One to `tree::cursor` says that
//! `tree::walk` uses `tree::cursor`. So circles are found among the top-level modules, and within
//! each folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The text of each module, by a path such as `crate::tree::walk`.
type Sources = BTreeMap<String, String>;

fn read_sources(directory: &Path, module: &str, sources: &mut Sources) {
    for entry in fs::read_dir(directory).unwrap() {
        let path = entry.unwrap().path();
        let name = match path.file_stem().unwrap().to_str().unwrap() {
            "lib" | "mod" => module.to_owned(),
            stem => format!("{module}::{stem}"),
        };
        if path.is_dir() {
            read_sources(&path, &name, sources);
        } else {
            sources.insert(name, fs::read_to_string(path).unwrap());
        }
    }
}

/// Every path in the code, with `a::{b, c}` expanded to `a::b` and `a::c`.
fn paths_in(text: &str) -> Vec<String> {
    let code: Vec<_> = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let (mut paths, mut prefixes) = (Vec::new(), vec![String::new()]);
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    for piece in code.join("\n").split_inclusive(|letter| !is_in_path(letter)) {
        let word = piece.trim_end_matches(|letter| !is_in_path(letter));
        let path = format!("{}{word}", prefixes.last().unwrap());
        if piece.ends_with("::{") {
            prefixes.push(path);
        } else if !word.is_empty() {
            paths.push(path);
        }
        if piece.ends_with('}') && prefixes.len() > 1 {
            prefixes.pop();
        }
    }
    paths
}

/// Pairs of sibling modules, of which the first uses the second.
fn dependencies(sources: &Sources) -> BTreeSet<(String, String)> {
    let mut pairs = BTreeSet::new();
    for (module, text) in sources {
        let from: Vec<_> = module.split("::").collect();
        for path in paths_in(text) {
            let names: Vec<_> = path.split("::").collect();
            let to = match names.iter().take_while(|&&name| name == "super").count() {
                0 if names[0] == "crate" => names,
                0 => continue,
                ups => [&from[..from.len() - ups], &names[ups..]].concat(),
            };
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            if shared == from.len() || shared == to.len() {
                continue;
            }
            let used = to[..=shared].join("::");
            if sources.contains_key(&used) {
                pairs.insert((from[..=shared].join("::"), used));
            } else {
                // A name that the parent only re-exports would hide which sibling it is from.
                let parent = &sources[&to[..shared].join("::")];
                let ending = format!("::{}", to[shared]);
                let is_reexport = paths_in(parent).iter().any(|path| path.ends_with(&ending));
                assert!(!is_reexport, "{module} should import {path} from its own module");
            }
        }
    }
    pairs
}

/// The dependencies that lie on a circle, or between two circles.
fn circles(sources: &Sources) -> Vec<String> {
    let mut pairs = dependencies(sources);
    assert!(!pairs.is_empty(), "no dependency was found");
    loop {
        let before = pairs.clone();
        pairs.retain(|(user, used)| {
            before.iter().any(|other| other.1 == *user)
                && before.iter().any(|other| other.0 == *used)
        });
        if pairs == before {
            return pairs.iter().map(|(user, used)| format!("{user} -> {used}")).collect();
        }
    }
}

fn sources_of(package: &str) -> Sources {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(package).join("src");
    let mut sources = Sources::new();
    read_sources(&directory, "crate", &mut sources);
    sources
}

fn circles_with(module: &str, line: &str) -> Vec<String> {
    let mut sources = sources_of("nulpad-fs");
    sources.get_mut(module).unwrap().push_str(line);
    circles(&sources)
}

#[test]
fn no_modules_use_each_other_in_a_circle() {
    assert_eq!(circles(&sources_of("nulpad-fs")), [""; 0]);
    assert_eq!(circles(&sources_of("nulpad-bridge")), [""; 0]);
}

#[test]
fn a_circle_between_top_level_modules_is_found() {
    let found = circles_with("crate::pool::worker", "use crate::{base::Error, tree::Failure};");
    assert_eq!(found, ["crate::pool -> crate::tree", "crate::tree -> crate::pool"]);
}

#[test]
fn a_circle_within_a_folder_is_found() {
    let found = circles_with("crate::pool::thread", "fn f(_: super::growth::Load) {}");
    let (growth, thread) = ("crate::pool::growth", "crate::pool::thread");
    assert_eq!(found, [format!("{growth} -> {thread}"), format!("{thread} -> {growth}")]);
}

#[test]
#[should_panic(expected = "should import super::Worker from its own module")]
fn a_reexport_cannot_hide_a_circle() {
    circles_with("crate::pool::thread", "use super::Worker;");
}
