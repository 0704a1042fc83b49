//! The page's elements down to its first chart. The controls are inert.

use denguelab_document::chart::svg::themed_plot_elements;
use denguelab_document::chart::{Chart, Frame};
use denguelab_document::figures::lines::{line_label, panel_title, strokes};
use denguelab_document::figures::outbreak::{Part, panel_chart};
use denguelab_document::markup::escape;
use denguelab_document::{format, words};
use denguelab_scenario::page::names::is_symbol;
use denguelab_scenario::page::{Headline, LineKind, Page, Panel};
use denguelab_scenario::{Link, question};
use denguelab_words::{spoken, tr};

const CHART_HEIGHT: f64 = 330.0;

pub fn whole_page(answer: &Page, chart_width: f64, is_dark: bool) -> Option<String> {
    let picture = answer.outbreak.as_ref()?;
    let panel = picture.panels.first()?;
    let chart = panel_chart(picture, panel, &Link::default(), Part::First)?;
    Some(format!(
        "{}{}<main class='layout'>\
         <aside class='side card'><div class='heading'><h2>{}</h2></div><slot></slot></aside>\
         <div class='lead'>{}<section class='card picture first outbreak'>\
         <p class='summary'>{}</p><div class='naming'><h2>{}</h2>{}</div>\
         <div class='charts'><figure><div class='chart'>{}</div></figure></div>\
         {}</section></div></main>",
        header(&answer.sheet.as_ref()?.title),
        navigation(),
        tr!("Parameters"),
        headline(answer.headline.as_ref()?),
        escape(&words::outbreak(
            picture.run(),
            picture.days,
            picture.proportions
        )),
        escape(&panel_title(panel)),
        legend(panel, is_dark),
        plot(&chart, chart_width, is_dark),
        tools(),
    ))
}

fn header(title: &str) -> String {
    let actions = [
        ("practicals", tr!("Practicals")),
        ("about", tr!("About")),
        ("export", tr!("Export")),
        ("share primary", tr!("Share")),
    ];
    let actions = actions.map(|(class, title)| {
        format!("<button class='{class}'><span class='title'>{title}</span></button>")
    });
    format!(
        "<header class='top' inert><h1><img src='icon.svg' alt='' width='28' height='28'><span>Dengue Lab</span></h1>\
         <button class='chooser'><span class='title'>{}</span><span class='chosen'><strong>{}</strong></span></button>\
         <div class='actions'><label class='picker'><span>{}</span>\
         <select><option>{}</option><option>Português</option></select></label>{}</div></header>",
        tr!("Gallery"),
        escape(title),
        tr!("Language"),
        ["English", "Español", "Português"][spoken()],
        actions.concat(),
    )
}

/// The first is the current one.
fn toolbar<'t>(class: &str, titles: impl IntoIterator<Item = &'t str>) -> String {
    let mut buttons = String::new();
    for title in titles {
        let current = if buttons.is_empty() {
            " aria-current='page'"
        } else {
            ""
        };
        buttons += &format!("<button{current}>{}</button>", escape(title));
    }
    format!("<div class='{class}'>{buttons}</div>")
}

fn navigation() -> String {
    let views = [
        tr!("Outbreak"),
        tr!("Threshold"),
        tr!("Long run"),
        tr!("Space"),
        tr!("Data"),
        tr!("Model"),
        tr!("Papers"),
    ];
    let questions = question::listed(&Link::default());
    format!(
        "<nav inert>{}</nav><nav class='asking' inert>{}<p class='offer'><a href='./'>{}</a></p></nav>",
        toolbar("tabs", views),
        toolbar("questions", questions.iter().map(|question| question.title)),
        tr!("New to models? Start with a practical"),
    )
}

fn headline(headline: &Headline) -> String {
    let (verdict, reason) = words::headline(headline);
    format!(
        "<section class='headline card'><div class='numbers'><div class='r0 {}'>\
         <span class='name'><button class='term' tabindex='-1'>R<sub>0</sub></button></span><span class='value'>{}</span></div></div>\
         <div class='meaning'><p class='verdict'>{}</p><p class='reason'>{}</p></div></section>",
        if headline.r0 > 1.0 { "above" } else { "" },
        format::reproduction(headline.r0),
        escape(verdict),
        escape(&reason),
    )
}

fn legend(panel: &Panel, is_dark: bool) -> String {
    let mut entries = String::new();
    for (line, stroke) in panel.lines.iter().zip(strokes(panel)) {
        let mut label = escape(&line_label(line));
        if !matches!(line.kind, LineKind::AllInfected) && is_symbol(&line.id) {
            let (letter, subscript) = format::symbol(&line.id);
            label += &format!("<var>{letter}<sub>{subscript}</sub></var>");
        }
        entries += &format!(
            "<button class='entry' aria-pressed='{}'><span class='swatch' style='--ink:{};--dash:1px;--repeat:1px'></span>{label}</button>",
            line.shown_at_first,
            stroke.ink.css(is_dark),
        );
    }
    format!("<div class='legend' inert>{entries}</div>")
}

fn tools() -> String {
    format!(
        "<div class='tools' inert><button>{}</button><button>{}</button><button>{}</button>\
         <div class='either'><button aria-pressed='true'>{}</button><button>{}</button></div>\
         <button class='quiet onward'>{}</button></div>",
        tr!("Compare values"),
        tr!("Pin this run"),
        tr!("Zoom"),
        tr!("Linear"),
        tr!("Log"),
        tr!("Fit to data"),
    )
}

/// `data-frame` has the size that it was drawn at and the edges of its axes, for stretching it.
fn plot(chart: &Chart, width: f64, is_dark: bool) -> String {
    let frame = Frame::new(chart, width, CHART_HEIGHT);
    let Frame {
        left,
        right,
        top,
        bottom,
        ..
    } = frame;
    format!(
        "<svg role='img' aria-label='{}' data-frame='{width} {left} {right} {CHART_HEIGHT} {top} {bottom}' \
         width='100%' height='100%' style='position:absolute' font-size='12' stroke-linejoin='round'>{}</svg>",
        escape(&chart.title()),
        themed_plot_elements(chart, &frame, is_dark),
    )
}
