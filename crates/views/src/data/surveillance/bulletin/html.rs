//! The pieces of a bulletin as HTML. Every text is escaped here.

use denguelab_document::chart::Chart;
use denguelab_document::chart::svg::printed_chart;
use denguelab_document::markup::escape;
use denguelab_document::{PlaceTable, SYMBOL_MARK, Table, Tile};

pub fn element(tag: &str, class: &str, text: &str) -> String {
    let text = escape(&text.replace(['`', SYMBOL_MARK], ""));
    match class {
        "" => format!("<{tag}>{text}</{tag}>"),
        _ => format!("<{tag} class='{class}'>{text}</{tag}>"),
    }
}

pub fn list(class: &str, items: &[String]) -> String {
    let items: String = items.iter().map(|item| element("li", "", item)).collect();
    format!("<ul class='{class}'>{items}</ul>\n")
}

/// `body` is HTML.
pub fn section(title: &str, body: &str) -> String {
    format!("<section>{}{body}</section>\n", element("h2", "", title))
}

pub fn figure(chart: Chart, height: f64) -> String {
    let chart = Chart {
        height: Some(height),
        ..chart
    };
    format!("<figure>{}</figure>\n", printed_chart(&chart))
}

pub fn tiles(tiles: &[Tile]) -> String {
    let tile = |tile: &Tile| {
        let parts = [
            element("dt", "", &tile.title),
            element("dd", "b-figure", &tile.figure),
            element("dd", "b-small", &tile.remark),
        ];
        format!("<div>{}</div>", parts.concat())
    };
    format!("<dl>{}</dl>\n", tiles.iter().map(tile).collect::<String>())
}

fn cells(tag: &str, texts: &[String]) -> String {
    texts.iter().map(|text| element(tag, "", text)).collect()
}

fn table_of(head: &str, rows: &str) -> String {
    format!(
        "<div class='b-table' tabindex='0'><table><thead><tr>{head}</tr></thead>\n<tbody>{rows}</tbody></table></div>\n"
    )
}

pub fn table(table: &Table) -> String {
    let rows: String = table
        .rows
        .iter()
        .map(|row| format!("<tr>{}</tr>\n", cells("td", row)))
        .collect();
    table_of(&cells("th", &table.head), &rows)
}

pub fn place_table(places: &PlaceTable) -> String {
    let mut rows = String::new();
    for (texts, row) in places.table.rows.iter().zip(&places.rows) {
        rows += &format!(
            "<tr class='b-place b-{}'>{}<td>{}</td></tr>\n",
            row.class,
            cells("td", texts),
            row.sparkline
        );
    }
    table_of(
        &(cells("th", &places.table.head) + &element("th", "", &places.chart_heading)),
        &rows,
    )
}
