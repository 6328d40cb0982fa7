//! Imports in `lz78-core` point one way: down the levels, and in no circle within one.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// Lowest first. The modules of one level do not know each other.
const LEVELS: [&[&str]; 9] = [
    &["code"],
    &["error"],
    &["bits"],
    &["dictionary"],
    &["huffman", "lz78", "lzw"],
    &["stream"],
    &["parallel"],
    &["access"],
    &["io"],
];

/// The code of each file, without comments and unit tests, by its path: `lz78/mod`.
type Sources = BTreeMap<String, String>;

fn read_sources(folder: &Path, prefix: &str, sources: &mut Sources) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = format!("{prefix}{}", path.file_stem().unwrap().display());
        if path.is_dir() {
            read_sources(&path, &format!("{name}/"), sources);
        } else if name != "lib" {
            let text = fs::read_to_string(path).unwrap();
            let lines = text.lines().take_while(|&line| line != "#[cfg(test)]");
            sources.insert(name, lines.filter_map(|line| line.split("//").next()).collect());
        }
    }
}

/// The first name of each path that follows `root`: `a` and `c` for `root{a::b, c}`.
fn names_after<'a>(root: &str, code: &'a str) -> Vec<&'a str> {
    let name = |path: &'a str| path.trim().split(|c: char| c != '_' && !c.is_alphanumeric()).next();
    let paths = code.split(root).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(name).filter(|name| !name.is_empty()).collect()
}

fn upward_imports(sources: &Sources) -> Vec<String> {
    let level = |module: &str| LEVELS.iter().position(|level| level.contains(&module));
    let mut faults = Vec::new();
    for (path, code) in sources {
        let module = path.split('/').next().unwrap();
        let own = level(module).unwrap_or_else(|| panic!("{module} has no level"));
        let depth = path.trim_end_matches("/mod").split('/').count();
        let names = [names_after("crate::", code), names_after(&"super::".repeat(depth), code)];
        // A name that is no level is a re-export, which would hide where it comes from.
        let is_upward = |&name: &&str| name != module && level(name).is_none_or(|to| to >= own);
        let upward = names.concat().into_iter().filter(is_upward);
        faults.extend(upward.map(|name| format!("{path} imports {name}")));
    }
    faults
}

/// The files that are in a circle of imports within their folder, or lead into one.
fn circular(sources: &Sources) -> Vec<&str> {
    let imports = |path: &str, other: &str| {
        let Some((folder, _)) = path.rsplit_once('/') else { return false };
        let Some(sibling) = other.strip_prefix(&format!("{folder}/")) else { return false };
        let parent = sources.get(&format!("{folder}/mod")).map_or("", String::as_str);
        let exported = names_after(&format!("use {sibling}::"), parent);
        let names = names_after("super::", &sources[path]);
        names.iter().any(|name| *name == sibling || exported.contains(name))
    };
    let mut left: Vec<_> = sources.keys().map(String::as_str).collect();
    while let Some(leaf) = left.iter().position(|path| !left.iter().any(|to| imports(path, to))) {
        left.remove(leaf);
    }
    left
}

#[test]
fn imports_point_down() {
    let mut sources = Sources::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../crates/lz78-core/src");
    read_sources(&root, "", &mut sources);
    assert!(sources.contains_key("dictionary/trie"));
    assert_eq!(upward_imports(&sources), [""; 0]);
    assert_eq!(circular(&sources), [""; 0]);
}

#[test]
fn every_way_up_or_round_is_seen() {
    let sources = [
        ("bits/mod", "use super::stream::Decoder; pub use a::{A, Z};"),
        ("bits/a", "use crate::{error::Error, io}; use super::b::B;"),
        ("bits/b", "use super::Z; fn f(_: crate::Trie) {}"),
        ("lzw/c", "use crate::bits::A; use super::super::lz78::Pair;"),
    ];
    let sources = sources.map(|(path, code)| (path.into(), code.into())).into();
    assert_eq!(
        upward_imports(&sources),
        [
            "bits/a imports io",
            "bits/b imports Trie",
            "bits/mod imports stream",
            "lzw/c imports lz78"
        ]
    );
    assert_eq!(circular(&sources), ["bits/a", "bits/b"]);
}
