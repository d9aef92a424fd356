//! The one table of ratios: a line for each row, and a column for each group of inputs.

use super::{figure, table_line};
use crate::figures::Figures;
use crate::peers::Peer;

pub fn summary(measured: &[Figures]) -> String {
    let groups = measured.first().map(Figures::groups).unwrap_or_default();
    let titles: String = groups.iter().map(|group| format!(" {} |", group.title())).collect();
    let lines: String = measured.iter().map(summary_line).collect();
    format!(
        "### Summary\n\nThe figure of domls over that of the other, as geometric means.\n\n\
         | Work | Against |{titles} Worst input |\n|---|---|{}---|\n{lines}",
        "--:|".repeat(groups.len())
    )
}

fn summary_line(figures: &Figures) -> String {
    let row = figures.row;
    let note = if row.is_cost() { " (lower is better)" } else { "" };
    let mut cells = vec![row.rival().map_or("the input once", Peer::name).to_owned()];
    cells.extend(figures.groups().into_iter().map(|group| figure(figures.mean_ratio(group))));
    cells.push(match figures.worst_ratio() {
        _ if figures.domls_was_wrong() => "wrong".to_owned(),
        Some((ratio, input)) => format!("{} ({})", figure(Some(ratio)), input.name),
        None => figure(None),
    });
    table_line(&format!("{}{note}", row.title()), cells)
}
