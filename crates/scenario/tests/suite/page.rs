use denguelab_scenario::Link;
use denguelab_scenario::page::{Page, page};

fn open(link: &str) -> Page {
    page(&Link::parse(link))
}

#[test]
fn a_slider_whose_default_follows_another_moves_with_it() {
    let page = open("model=katri&v_H=2&g=0.5");
    let setting = |name: &str| {
        page.settings[page
            .sheet
            .as_ref()
            .unwrap()
            .controls
            .iter()
            .position(|control| control.name == name)
            .unwrap()]
    };
    assert_eq!((setting("u_H").value, setting("u_H").default), (2.0, 2.0));
    assert_eq!((setting("g").value, setting("g").default), (0.5, 0.25));
}

#[test]
fn a_failed_run_keeps_the_sliders() {
    let page = open("L_m=0");
    assert!(
        page.outbreak.is_none()
            && page
                .settings
                .iter()
                .all(|setting| setting.value.is_finite())
    );
    assert!(
        page.messages[0]
            .text
            .contains("a division by zero in `m*population/L_m`"),
        "{:?}",
        page.messages
    );
}

#[test]
fn a_pinned_run_is_the_run_of_its_own_link() {
    let mut link = Link::parse("model=sir&gamma=0.1");
    for beta in ["0.3", "0.9"] {
        let pinned = Link::parse(&format!("model=sir&beta={beta}&view=outbreak"));
        link.set("pin.1", Some(&pinned.pin()));
        let runs = page(&link).outbreak.unwrap().runs;
        assert_eq!(&runs[1].run, page(&pinned).outbreak.unwrap().run());
        assert_eq!(
            [&runs[0].name, &runs[1].name],
            ["β = 0.5, γ = 0.1", &format!("β = {beta}, γ = 0.25")]
        );
    }
}

#[test]
fn measures_are_drawn_together_alone_and_not_at_all() {
    let runs = |link: &str| open(link).outbreak.unwrap().runs;
    let both = runs("measure.1=spraying&measure.2=vaccination");
    let names: Vec<&str> = both.iter().map(|run| run.name.as_str()).collect();
    assert_eq!(
        names,
        [
            "Spraying + Vaccination",
            "Spraying",
            "Vaccination",
            "No measures"
        ]
    );
    for (run_index, link) in [
        (1, "measure.1=spraying"),
        (2, "measure.1=vaccination"),
        (3, ""),
    ] {
        assert_eq!(
            both[run_index].run.total_cases,
            runs(link)[0].run.total_cases
        );
    }
}

#[test]
fn a_comparison_needs_both_of_its_keys_and_survives_a_value_that_fails() {
    assert!(
        open("compare.name=b").refusal[0]
            .text
            .contains("compare.values")
    );
    let page = open("compare.name=L_m&compare.values=0_20");
    assert_eq!(page.outbreak.unwrap().runs.len(), 2);
    assert!(
        page.messages[0]
            .text
            .starts_with("One of the compared runs cannot be drawn."),
        "{:?}",
        page.messages
    );
}

#[test]
fn the_plain_page_is_the_whole_one_where_it_serves() {
    use denguelab_scenario::page::{is_plain, page, plain_page};
    let models = denguelab_scenario::catalogue::entries()
        .iter()
        .map(|entry| format!("model={}&days=30", entry.id));
    for link in models
        .chain(["model=none".into(), "b=x".into(), "pin.1=b%3D0.2".into()])
        .map(|query| Link::parse(&query))
    {
        assert_eq!(
            format!("{:?}", plain_page(&link)),
            format!("{:?}", page(&link))
        );
    }
    for query in [
        "model.edited=1",
        "#text=x",
        "model=climate&weather.T=TAVG",
        "model=climate&weather.curve.T=TAVG",
    ] {
        assert!(!is_plain(&Link::parse(query)), "{query}");
    }
}
