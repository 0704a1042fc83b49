use crate::*;
use denguelab_scenario::{NumberError, Scenario, limits, parse_number, write_number};
use proptest::prelude::*;

fn refusal(link: &Link) -> String {
    Scenario::open(link)
        .unwrap_err()
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(" | ")
}

fn with_text(query: &str, text: &str) -> String {
    let mut link = Link::parse(query);
    link.set_text(text);
    link.to_string()
}

#[test]
fn numbers_may_be_written_in_the_usual_ways() {
    for text in [
        "0.5",
        "5e-1",
        "5E-1",
        "1/2",
        "0,5",
        "0,500",
        " .5 ",
        "+0.5",
        "1,5/3",
        "0.05e 1",
        "−1/−2",
    ] {
        assert_eq!(parse_number(text), Ok(0.5), "{text}");
    }
    for text in [
        "10,000",
        "1,234",
        "-999,999",
        "1,000,000",
        "1,234.5",
        "1/1,000",
    ] {
        assert_eq!(
            parse_number(text),
            Err(NumberError::AmbiguousComma),
            "{text}"
        );
    }
    for text in [
        "abc", "inf", "NaN", "1 000", "1/2/3", "0x10", "5e", "1.2.3", "1.000,5", "%50", "1/",
    ] {
        assert_eq!(parse_number(text), Err(NumberError::NotANumber), "{text}");
    }
}

#[test]
fn whole_addresses_and_bare_queries_mean_the_same() {
    let links = [
        "model=sir&beta=1",
        "?model=sir&beta=1&",
        " https://example.org/a=b/index.html?beta=1&model=sir#section ",
        "model=sir&amp;set.beta=1e0",
        "model=sir&beta=1&beta=1&link=1&lang=pt-BR&embed=0",
        "model=sir&beta=1&utm_source=mail&utm_source=x&fbclid=x&gclid=y",
    ];
    for link in links {
        assert_eq!(ask("r0", link)["r0"], 4.0, "{link}");
    }
    assert_eq!(
        ask("r0", "https://example.org/lab/"),
        ask("r0", "model=basic")
    );
}

#[test]
fn a_name_that_is_also_a_key_is_set_with_a_prefix() {
    let answer = ask(
        "simulate",
        &with_text(
            "set.days=4&days=2&step=2&ref=10",
            "param days = 1\nparam ref = 0\nstate X = days + ref",
        ),
    );
    assert_eq!(answer["t"], serde_json::json!([0.0, 2.0]));
    assert_eq!(answer["series"]["X"][0], 14.0);
}

#[test]
fn the_length_of_a_run_comes_from_the_link_the_preset_the_model_or_a_year() {
    let days = |link: &str| Scenario::open(&Link::parse(link)).unwrap().days();
    assert_eq!(days("days=9&model=olarte&preset=fig-4"), 9.0);
    assert_eq!(days("model=olarte&preset=fig-4"), 36500.0);
    assert_eq!(days("model=olarte"), 3650.0);
    assert_eq!(days(&with_text("", "state X = 1")), 365.0);
}

#[test]
fn a_faulty_link_is_refused_with_its_key_and_value() {
    let links = [
        "model=hawk",
        "model=dengue",
        "model=sir&preset=flaten",
        "model=sir&bta=1&gamma=fast&S=10,000&I=1/0&R=1e999",
        "model=sir&beta=",
        "model=sir&bet",
        "model=sir&beta=0.%3",
        "model=sir&beta=1&beta=2",
        "model=sir&beta=1&set.beta=2",
        "model=sir&N=5&dyas=4",
        "link=2&anything=else",
        "days=0&step=-1",
        "days=1e7",
        "view=tresholds&lang=fr&embed=yes",
        "vary.nam=b&vary.name=x&vary.from=2&vary.to=1",
        "chart.from=400&chart.hide=I,nobody",
        "pin.1=b%3Dx&pin.2=pin.1%3D",
        "model=sir&model.edited=1",
        "%1B[31m=`x`",
    ];
    insta::assert_snapshot!(
        links
            .map(|link| format!("{link}\n    {}\n", refusal(&Link::parse(link))))
            .concat()
    );
}

#[test]
fn a_model_cut_off_anywhere_is_noticed() {
    let address = with_text("model=sir", "state X = 1\nX -> : X/3");
    for end in address.find("model.edited").unwrap() + 1..address.len() {
        assert!(
            Scenario::open(&Link::parse(&address[..end])).is_err(),
            "{}",
            &address[..end]
        );
    }
}

#[test]
fn a_text_that_inflates_past_the_limit_is_refused() {
    let link = Link::parse(&with_text("", &" ".repeat(4 * limits::MODEL_BYTES)));
    assert!(refusal(&link).contains("longer than the limit of 250,000 bytes"));
}

/// Links as release 0.1 wrote them. They must open, with these results, in every later release.
#[test]
fn stored_links_of_version_1_open() {
    for line in include_str!("../links-v1.txt").lines() {
        let (r0, link) = line.split_once(' ').unwrap();
        assert_close(&ask("r0", link)["r0"], r0.parse().unwrap(), 1e-6, link);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_number_survives_a_link_exactly(value in prop::num::f64::NORMAL) {
        let mut link = Link::default();
        link.set("x", Some(&write_number(value)));
        prop_assert_eq!(parse_number(Link::parse(&link.to_string()).get("x").unwrap()), Ok(value));
    }

    #[test]
    fn any_text_survives_a_link(value in ".*", text in ".*") {
        let mut link = Link::default();
        link.set("key", Some(&value));
        link.set_text(&text);
        let reopened = Link::parse(&format!("https://example.org/{link}"));
        prop_assert_eq!((reopened.get("key"), reopened.text()), (Some(&value[..]), Ok(Some(text))));
    }
}

#[test]
fn a_scenario_file_of_version_1_opens_and_a_damaged_one_does_not() {
    let file = "denguelab-scenario 1\n?model=sir&beta=1;\n";
    let link = Link::parse("model=sir&beta=1");
    assert_eq!(link.to_file(), file);
    assert_eq!(
        Link::from_file(&format!("\u{feff}{}", file.replace('\n', "\r\n"))),
        Some(Ok(link))
    );
    for (text, fault) in [
        (&file[..30], "cut off"),
        ("denguelab-scenario 2\n?;", "newer"),
    ] {
        assert!(
            Link::from_file(text)
                .unwrap()
                .unwrap_err()
                .text
                .contains(fault)
        );
    }
    assert_eq!(Link::from_file("state S = 1"), None);
}
