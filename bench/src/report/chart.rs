//! The geometric means as an SVG bar chart, a panel for each row that all peers run alike.

use super::figure;
use crate::figures::Figures;
use crate::inputs::Group;
use crate::peers::Peer;
use crate::rows::Row;

const WIDTH: usize = 640;
const LINE: usize = 20;
const BAR_START: f64 = 90.0;
const LONGEST_BAR: f64 = 490.0;

pub fn svg(measured: &[Figures]) -> String {
    let (mut body, mut y) = (String::new(), 0);
    for figures in measured {
        let Some(group) = charted_group(figures) else { continue };
        let better = if figures.row.is_cost() { "less" } else { "more" };
        y += LINE * 3 / 2;
        let (title, unit) = (figures.row.title().replace('`', ""), figures.row.unit());
        let inputs = group.title().to_lowercase();
        body += &format!(
            "<text x='10' y='{y}'><tspan font-weight='bold'>{title}</tspan> \
             ({inputs}; {unit}; {better} is better)</text>\n"
        );
        let bars: Vec<_> = figures
            .peers
            .iter()
            .filter_map(|&peer| Some((peer, figures.mean(peer, group)?)))
            .collect();
        let largest = bars.iter().map(|&(_, mean)| mean).fold(0.0, f64::max);
        for (peer, mean) in bars {
            y += LINE;
            body += &bar(peer, mean, LONGEST_BAR * mean / largest, y);
        }
    }
    let height = y + LINE;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         font-family='sans-serif' font-size='13'>\n\
         <rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
    )
}

/// The round trip is drawn for the messages, and the other rows for the first group measured.
fn charted_group(figures: &Figures) -> Option<Group> {
    let groups = figures.groups();
    match figures.row {
        Row::RoundTrip if groups.contains(&Group::Messages) => Some(Group::Messages),
        row if row.is_for_all_peers() => groups.first().copied(),
        _ => None,
    }
}

fn bar(peer: Peer, value: f64, length: f64, baseline: usize) -> String {
    let colour = if peer == Peer::Domls { "#1565c0" } else { "#b0b7bf" };
    format!(
        "<text x='10' y='{baseline}'>{name}</text>\
         <rect x='{BAR_START}' y='{top}' width='{length:.1}' height='15' fill='{colour}'/>\
         <text x='{end:.1}' y='{baseline}'>{label}</text>\n",
        name = peer.name(),
        top = baseline - 12,
        end = BAR_START + length + 6.0,
        label = figure(Some(value)),
    )
}
