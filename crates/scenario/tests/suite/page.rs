use denguelab_scenario::Link;
use denguelab_scenario::page::{Page, page};

fn open(link: &str) -> Page {
    page(&Link::parse(link))
}

#[test]
fn a_slider_whose_default_follows_another_moves_with_it() {
    let page = open("model=katri&v_H=2&g=0.5");
    let setting = |name: &str| {
        page.settings[page.sheet.as_ref().unwrap().controls.iter().position(|control| control.name == name).unwrap()]
    };
    assert_eq!((setting("u_H").value, setting("u_H").default), (2.0, 2.0));
    assert_eq!((setting("g").value, setting("g").default), (0.5, 0.25));
}

#[test]
fn a_failed_run_keeps_the_sliders() {
    let page = open("L_m=0");
    assert!(page.outbreak.is_none() && page.settings.iter().all(|setting| setting.value.is_finite()));
    assert!(page.messages[0].text.contains("a division by zero in `m*population/L_m`"), "{:?}", page.messages);
}

#[test]
fn a_pinned_run_is_the_run_of_its_own_link() {
    let mut link = Link::parse("model=sir&gamma=0.1");
    for beta in ["0.3", "0.9"] {
        let pinned = Link::parse(&format!("model=sir&beta={beta}&view=outbreak"));
        link.set("pin.1", Some(&pinned.pin()));
        let pin = page(&link).outbreak.unwrap().pins.remove(0);
        assert_eq!(pin.run, Some(page(&pinned).outbreak.unwrap().run));
        assert_eq!(pin.differences, [format!("beta = {beta}"), "gamma = 0.25".into()]);
    }
}
