//! One row's table: the figure of each peer on each input.

use super::{figure, table_line};
use crate::figures::{Cell, Figures};

pub fn details(figures: &Figures) -> String {
    let (row, peers) = (figures.row, &figures.peers);
    let ratio_title = row.rival().map(|rival| format!("domls / {}", rival.name()));
    let ratio_cell = |ratio| row.rival().map(|_| figure(ratio));
    let titles: Vec<_> = peers.iter().map(|peer| peer.name().into()).chain(ratio_title).collect();
    let rule = format!("|---|{}\n", "--:|".repeat(titles.len()));
    let mut table = table_line("Input", titles) + &rule;
    for group in figures.groups() {
        for line in figures.lines_of(group) {
            let cells = line.cells.iter().map(cell_text);
            table += &table_line(&line.input.name, cells.chain(ratio_cell(figures.ratio(line))));
        }
        let title = format!("**{}, geometric mean**", group.title());
        let means = peers.iter().map(|&peer| figure(figures.mean(peer, group)));
        table += &table_line(&title, means.chain(ratio_cell(figures.mean_ratio(group))));
    }
    format!("### {} ({})\n\n{table}", row.title(), row.unit())
}

fn cell_text(cell: &Cell) -> String {
    match cell {
        Some(Ok(value)) => figure(Some(*value)),
        Some(Err(_)) => "wrong".to_owned(),
        None => figure(None),
    }
}
