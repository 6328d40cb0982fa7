//! Tables that line up in a terminal and are Markdown as they stand.

/// Prints `rows` under `header`, whose titles are separated by `|`.
pub(crate) fn print(header: &str, rows: &[Vec<String>]) {
    let header: Vec<_> = header.split('|').map(|title| title.trim().to_owned()).collect();
    let width = |column: usize| {
        let cells = rows.iter().chain([&header]).map(|row| row[column].chars().count());
        cells.fold(3, usize::max)
    };
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    // The first column is a name and the others are figures.
    let mut rule: Vec<_> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);

    println!();
    for row in [&header, &rule].into_iter().chain(rows) {
        print!("| {:<1$} |", row[0], widths[0]);
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            print!(" {cell:>width$} |");
        }
        println!();
    }
    println!();
}

/// `1234567` as `1,234,567`.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A table cell for a check that went wrong `failed` times.
pub(crate) fn verdict(failed: usize) -> String {
    if failed == 0 { "ok".into() } else { format!("{failed} FAILED") }
}

/// A row of cells of any printable types.
macro_rules! row {
    ($($cell:expr),*) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;
