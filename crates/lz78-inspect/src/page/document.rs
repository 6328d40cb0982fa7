//! The page's content, style and script as one HTML file.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use super::content::Content;

const BODY: &str = include_str!("../../web/src/body.html");
const STYLE: &str = include_str!("../../web/src/style.css");

/// Each comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("../../web/src/content.js"),
    include_str!("../../web/src/dom.js"),
    include_str!("../../web/src/lines.js"),
    include_str!("../../web/src/layout.js"),
    include_str!("../../web/src/excerpt.js"),
    include_str!("../../web/src/picture.js"),
    include_str!("../../web/src/report.js"),
    include_str!("../../web/src/original.js"),
    include_str!("../../web/src/file.js"),
    include_str!("../../web/src/dictionary.js"),
    include_str!("../../web/src/steps.js"),
    include_str!("../../web/src/address.js"),
    include_str!("../../web/src/controls.js"),
    include_str!("../../web/src/main.js"),
];

pub(super) fn html(content: &Content) -> io::Result<String> {
    // Only `<` can end a script element or start a comment in it, and JSON has it only in strings.
    let content = serde_json::to_string(content)?.replace('<', r"\u003c");
    let script: String = MODULES.iter().map(|module| inline(module)).collect();
    let style = join(STYLE.lines());
    let policy = format!(
        "default-src 'none'; script-src {}; style-src {}; img-src data:; base-uri 'none'; \
         form-action 'none'; require-trusted-types-for 'script'",
        hash(&script),
        hash(&style)
    );
    Ok(format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>decode --html</title>
<link rel="icon" href="data:,">
<style>{style}</style>
</head>
<body>
{BODY}<script id="content" type="application/json">{content}</script>
<script type="module">{script}</script>
</body>
</html>
"#
    ))
}

/// A module as a statement that declares its exports, for a page can import only by a request. An
/// import has to fit one line, and an export to be a function or a class.
fn inline(module: &str) -> String {
    let exports = module.lines().filter_map(|line| line.strip_prefix("export "));
    let names: Vec<_> = exports.filter_map(|rest| rest.split([' ', '(']).nth(1)).collect();
    let lines = module.lines().filter(|line| !line.starts_with("import "));
    let (names, body) =
        (names.join(", "), join(lines.map(|line| line.trim_start_matches("export "))));
    format!("const {{ {names} }} = (() => {{\n{body}return {{ {names} }};\n}})();\n")
}

/// With the line ends that a browser hashes, whichever a checkout has.
fn join<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn hash(source: &str) -> String {
    format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(source)))
}
