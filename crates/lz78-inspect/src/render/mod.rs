//! Shows the steps of a file to a person: as a text table, a Graphviz graph or a web page.

mod drawing;
mod dump;
mod graph;
mod page;

pub use dump::dump;
pub use graph::graph;
pub use page::Page;
