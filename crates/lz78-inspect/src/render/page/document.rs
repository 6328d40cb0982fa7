//! Combines the page's content, style and script into one HTML file.
//!
//! A Content-Security-Policy allows only this exact script and style, identified by their hashes.
//! Even if text from the file were ever interpreted as HTML, it could not run or make a request.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use super::content::Content;

const BODY: &str = include_str!("../../../web/src/body.html");
const STYLE: &str = include_str!("../../../web/src/style.css");

/// The script's modules. Each must be listed after the modules that it imports.
const MODULES: &[&str] = &[
    include_str!("../../../web/src/content.js"),
    include_str!("../../../web/src/dom.js"),
    include_str!("../../../web/src/virtual-list.js"),
    include_str!("../../../web/src/layout.js"),
    include_str!("../../../web/src/visible-nodes.js"),
    include_str!("../../../web/src/picture.js"),
    include_str!("../../../web/src/summary.js"),
    include_str!("../../../web/src/original.js"),
    include_str!("../../../web/src/file.js"),
    include_str!("../../../web/src/dictionary.js"),
    include_str!("../../../web/src/steps.js"),
    include_str!("../../../web/src/url.js"),
    include_str!("../../../web/src/controls.js"),
    include_str!("../../../web/src/main.js"),
];

pub(super) fn html(content: &Content) -> io::Result<String> {
    // Escape `<`, the only character that can end a script element or start a comment inside one.
    // In JSON it appears only in strings, where this escape is valid.
    let content = serde_json::to_string(content)?.replace('<', r"\u003c");
    let script: String = MODULES.iter().map(|module| inline_module(module)).collect();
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

/// Rewrites a JavaScript module as one statement that declares its exports, because a real `import`
/// would need a separate file. Each import must fit on one line, and each export must be a function
/// or a class.
fn inline_module(module: &str) -> String {
    let exports = module.lines().filter_map(|line| line.strip_prefix("export "));
    let names: Vec<_> = exports.filter_map(|rest| rest.split([' ', '(']).nth(1)).collect();
    let lines = module.lines().filter(|line| !line.starts_with("import "));
    let names = names.join(", ");
    let body = join(lines.map(|line| line.trim_start_matches("export ")));
    format!("const {{ {names} }} = (() => {{\n{body}return {{ {names} }};\n}})();\n")
}

/// Joins `lines` with `\n`. Browsers convert CRLF to LF before hashing, so a checkout with CRLF
/// line endings would otherwise give the wrong hash.
fn join<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn hash(input: &str) -> String {
    format!("'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(input)))
}
