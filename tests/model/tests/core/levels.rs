//! Checks that the imports in `lz78-core` point one way. A module may import only from earlier
//! levels, and the files of one module may not import each other in a cycle.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// From the first level to the last. Modules on the same level may not import each other.
const LEVELS: [&[&str]; 9] = [
    &["code"],
    &["error"],
    &["buffers"],
    &["dictionary"],
    &["huffman", "lz78", "lzw"],
    &["stream"],
    &["parallel"],
    &["access"],
    &["io"],
];

/// Maps the path of each file, such as `lz78/mod`, to its code without comments and unit tests.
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

fn imports_of_later_levels(sources: &Sources) -> Vec<String> {
    let level = |module: &str| LEVELS.iter().position(|level| level.contains(&module));
    let mut faults = Vec::new();
    for (path, code) in sources {
        let module = path.split('/').next().unwrap();
        let own = level(module).unwrap_or_else(|| panic!("{module} has no level"));
        let depth = path.trim_end_matches("/mod").split('/').count();
        let names = [names_after("crate::", code), names_after(&"super::".repeat(depth), code)];
        // A name that is not in `LEVELS` is a re-export from `lib.rs`. That is refused too, because
        // it hides which module the item comes from.
        let is_upward = |&name: &&str| name != module && level(name).is_none_or(|to| to >= own);
        let upward = names.concat().into_iter().filter(is_upward);
        faults.extend(upward.map(|name| format!("{path} imports {name}")));
    }
    faults
}

/// The files that are part of an import cycle within their folder, or that import such a file.
fn files_in_cycles(sources: &Sources) -> Vec<&str> {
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
    assert_eq!(imports_of_later_levels(&sources), [""; 0]);
    assert_eq!(files_in_cycles(&sources), [""; 0]);
}

#[test]
fn imports_of_later_levels_and_cycles_are_detected() {
    let sources = [
        ("buffers/mod", "use super::stream::Decoder; pub use a::{A, Z};"),
        ("buffers/a", "use crate::{error::Error, io}; use super::b::B;"),
        ("buffers/b", "use super::Z; fn f(_: crate::Trie) {}"),
        ("lzw/c", "use crate::buffers::A; use super::super::lz78::Pair;"),
    ];
    let sources = sources.map(|(path, code)| (path.into(), code.into())).into();
    assert_eq!(
        imports_of_later_levels(&sources),
        [
            "buffers/a imports io",
            "buffers/b imports Trie",
            "buffers/mod imports stream",
            "lzw/c imports lz78"
        ]
    );
    assert_eq!(files_in_cycles(&sources), ["buffers/a", "buffers/b"]);
}
