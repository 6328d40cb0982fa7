//! Prints Markdown tables, padded so that the columns also line up in a terminal.

/// Prints a table. `header` holds the column titles, separated by `|`.
pub(crate) fn print(header: &str, rows: &[Vec<String>]) {
    let header: Vec<_> = header.split('|').map(|title| title.trim().to_owned()).collect();
    let width = |column: usize| {
        let cells = rows.iter().chain([&header]).map(|row| row[column].chars().count());
        cells.fold(3, usize::max)
    };
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    // The first column holds names and is aligned left. The others are aligned right.
    let mut separator: Vec<_> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
    separator[0] = "-".repeat(widths[0]);

    println!();
    for row in [&header, &separator].into_iter().chain(rows) {
        print!("| {:<1$} |", row[0], widths[0]);
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            print!(" {cell:>width$} |");
        }
        println!();
    }
    println!();
}

/// Formats `1234567` as `1,234,567`.
pub(crate) fn with_commas(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", with_commas(number / 1000), number % 1000),
    }
}

/// The cell for a check: `ok`, or the number of failures.
pub(crate) fn status_cell(failures: usize) -> String {
    if failures == 0 { "ok".into() } else { format!("{failures} FAILED") }
}

/// Builds a row from values of any types that implement `Display`.
macro_rules! row {
    ($($cell:expr),*) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
