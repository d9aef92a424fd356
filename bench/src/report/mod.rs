//! The figures as Markdown tables and as a chart.

mod chart;
mod details;
mod summary;

pub use chart::svg;
pub use details::details;
pub use summary::summary;

/// About three significant digits.
fn figure(value: Option<f64>) -> String {
    match value {
        Some(value @ 100.0..) => format!("{value:.0}"),
        Some(value @ 10.0..) => format!("{value:.1}"),
        Some(value) => format!("{value:.2}"),
        None => "-".to_owned(),
    }
}

/// A line of a Markdown table.
fn table_line(first: &str, rest: impl IntoIterator<Item = String>) -> String {
    let rest: String = rest.into_iter().map(|cell| format!(" {cell} |")).collect();
    format!("| {first} |{rest}\n")
}
