use crate::{SAMPLE, calculator, finished, number_key, question};
use denguelab_practical::{Html, MAX_BYTES, Mistake, Part, Practical, is_practical};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn drawn_beta(seed: u32) -> f64 {
    let practical = Practical::parse(SAMPLE, seed).unwrap();
    practical.steps[0]
        .scenario()
        .unwrap()
        .link
        .get("beta")
        .unwrap()
        .parse()
        .unwrap()
}

/// The first mistake that reading or computing finds.
fn first_mistake(text: &str) -> Mistake {
    let mistakes = match Practical::parse(text, 1) {
        Ok(practical) => finished(calculator().mistakes(&practical)),
        Err(mistakes) => mistakes,
    };
    mistakes
        .into_iter()
        .next()
        .unwrap_or_else(|| panic!("no mistake in:\n{text}"))
}

#[test]
fn a_seed_draws_what_it_drew_in_version_1() {
    assert_eq!(
        [0, 1, 7, 9999, u32::MAX].map(drawn_beta),
        [0.7, 0.8, 0.4, 0.75, 0.55]
    );
}

#[test]
fn neighbouring_seeds_draw_every_value_about_equally_often() {
    let mut counts = [0; 9];
    for seed in 1..=900 {
        counts[((drawn_beta(seed) - 0.4) / 0.05).round() as usize] += 1;
    }
    assert!(
        counts.iter().all(|count| (70..130).contains(count)),
        "{counts:?}"
    );
}

#[test]
fn line_ends_and_a_byte_order_mark_change_nothing() {
    let expected = Practical::parse(SAMPLE, 3).unwrap();
    for text in [
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace('\n', "\r"),
        format!("\u{feff}{SAMPLE}"),
    ] {
        assert!(is_practical(&text));
        assert_eq!(Practical::parse(&text, 3).unwrap(), expected);
    }
}

#[test]
fn a_link_needs_no_field_name_and_keeps_no_host() {
    for line in [
        "model=basic&b=0.25",
        "https://elsewhere.example/lab/?model=basic&b=0.25&embed=1",
    ] {
        let text = format!("```scenario\n{line}\n```\n```question\nask: R₀?\nanswer: r0 r0\n```");
        let practical = Practical::parse(&text, 1).unwrap();
        assert_eq!(
            practical.steps[0].scenario().unwrap().link.to_string(),
            "?model=basic&b=0.25"
        );
        assert!((number_key(question(&practical, 1)) - 1.195).abs() < 1e-3);
    }
}

#[test]
fn a_mistake_names_its_line_and_its_cause() {
    let cases = [
        ("practical: 1", "practical: 2", "newer version"),
        ("link: model=sir&days=400", "link: model=sire", "sire"),
        (
            "link: model=sir&days=400",
            "link: model=sir&data.source=file",
            "needs a file",
        ),
        (
            "link: model=sir&days=400",
            "link: practical.id=control",
            "another practical",
        ),
        (
            "draw: beta from 0.4 to 0.8 by 0.05",
            "draw: beta from 0.8 to 0.4 by 0.05",
            "must rise",
        ),
        (
            "draw: beta from 0.4 to 0.8 by 0.05",
            "draw: beta from 0 to 1 by 1e-300",
            "must rise",
        ),
        (
            "sliders: beta, gamma",
            "slider: beta",
            "`slider` is not known",
        ),
        (
            "show: chart, labels",
            "show: graph",
            "`graph` is not a part",
        ),
        (
            "result: Recovered = simulate series.attack.last",
            "result: Recovered = simulate series.Z.last",
            "S, I, R",
        ),
        (
            "answer: 1 - 1/[r0 r0]",
            "answer: r0 herd_immunity",
            "immune_share",
        ),
        (
            "answer: 1 - 1/[r0 r0]",
            "answer: 1 - 1/[r0 r0",
            "not closed",
        ),
        (
            "answer: 1 - 1/[r0 r0]",
            "answer: 1 - 1/R0",
            "cannot be calculated",
        ),
        (
            "answer: 1 - 1/[r0 r0]",
            "answer: 1/0",
            "cannot be calculated",
        ),
        (
            "answer: 1 - 1/[r0 r0]",
            "answer: outbreak plateau_day",
            "has no value",
        ),
        ("answer: 1 - 1/[r0 r0]", "answer: S", "cannot be calculated"),
        (
            "answer: 1 - 1/[r0 r0]",
            "answer: unused + t",
            "cannot be calculated",
        ),
        ("within: 0.5", "within: -1", "within: 2%"),
        ("until: r0 r0 = 1.2", "until: r0 r0", "A condition has one"),
        ("solution: beta=0.3", "solution: days=3", "No slider"),
        ("choice: Water", "when: 1 < 2", "must follow"),
    ];
    for (right, wrong, cause) in cases {
        let line = 1 + SAMPLE.lines().position(|line| line == right).unwrap();
        let mistake = first_mistake(&SAMPLE.replace(right, wrong));
        assert!(mistake.reason.contains(cause), "{wrong}: {mistake}");
        assert_eq!(mistake.line, line, "{wrong}: {mistake}");
    }
}

#[test]
fn a_question_that_cannot_be_marked_is_a_mistake() {
    let cases = [
        ("right: Mosquitoes", "choice: Mosquitoes", "the number is 0"),
        ("when: r0 r0 < 1", "when: r0 r0 < 9", "the number is 2"),
        (
            "until: r0 r0 = 1.2",
            "until: r0 r0 > 1",
            "before any slider",
        ),
        ("solution: beta=0.3", "solution: beta=0.9", "does not meet"),
        (
            "```question\nask: What carries",
            "```questoin\nask: What carries",
            "fenced block",
        ),
    ];
    for (right, wrong, cause) in cases {
        let mistake = first_mistake(&SAMPLE.replace(right, wrong));
        assert!(mistake.reason.contains(cause), "{wrong}: {mistake}");
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let question = "```question\nask: a\nanswer: 1\n```\n";
    let cases = [
        ("a".repeat(MAX_BYTES + 1), "at most 200,000 bytes"),
        ("## a\n".repeat(51), "at most 50 steps"),
        (question.repeat(201), "at most 200 questions"),
        (">".repeat(100_000), "at most 20 deep"),
        (
            format!("```question\nask: {}a\nanswer: 1\n```", "> ".repeat(50_000)),
            "at most 20 deep",
        ),
    ];
    for (text, limit) in cases {
        assert!(first_mistake(&text).reason.contains(limit), "{limit}");
    }
}

/// Whether every tag is one of text or a plain link, with no attribute that could run or fetch.
fn is_inert(html: &Html) -> bool {
    let plain_tags = "p em strong code pre ul ol li blockquote h1 h2 h3 h4 h5 h6 table thead tbody tr th td a hr br";
    html.as_str().split('<').skip(1).all(|rest| {
        let (tag, _) = rest.split_once('>').unwrap();
        let (name, attributes) = tag
            .trim_matches('/')
            .trim()
            .split_once(' ')
            .unwrap_or((tag.trim_matches('/').trim(), ""));
        let is_link = ["href=\"https://", "href=\"http://", "href=\"?"]
            .iter()
            .any(|start| attributes.starts_with(start))
            && attributes.matches('"').count() == 6;
        let is_layout =
            attributes.starts_with("start=") || attributes.starts_with("style=\"text-align");
        plain_tags.split(' ').any(|plain| plain == name)
            && (attributes.is_empty() || is_link || is_layout)
    })
}

const HOSTILE_PIECES: [&str; 22] = [
    "<script>alert(1)</script>",
    "<img src=x onerror=alert(1)>",
    "![a](https://elsewhere.example/a.png)",
    "[a](javascript:alert(1))",
    "[a](JaVaScRiPt&colon;alert(1))",
    "[a](data:text/html,x)",
    "[a](<https://a.example/\" onclick=\"x>)",
    "<javascript:alert(1)>",
    "[a]: javascript:alert(1)\n\n[a]",
    "<style>*{background:url(//a.example)}</style>",
    "<!--",
    "<iframe",
    "```\" onclick=\"x\n",
    "| a |\n|:-|\n| b |\n",
    "\n",
    "\n\n",
    "> ",
    "3. ",
    "*",
    "`",
    "[",
    "](?model=sir)",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn prose_can_neither_run_nor_fetch(pieces in prop::collection::vec(prop::sample::select(&HOSTILE_PIECES[..]), 1..8)) {
        let html = Html::from_markdown(&pieces.concat());
        prop_assert!(is_inert(&html), "{}", html.as_str());
    }

    #[test]
    fn a_damaged_practical_is_read_or_has_mistakes_on_its_lines(
        start in 0..SAMPLE.chars().count(),
        length in 0..40usize,
        insertion in prop::sample::select(&HOSTILE_PIECES[..]),
    ) {
        let before = SAMPLE.chars().take(start);
        let text: String = before.chain(insertion.chars()).chain(SAMPLE.chars().skip(start + length)).collect();
        match Practical::parse(&text, 1) {
            Ok(practical) => {
                for part in practical.steps.iter().flat_map(|step| &step.parts) {
                    match part {
                        Part::Prose(html) => prop_assert!(is_inert(html)),
                        Part::Question(question) => prop_assert!(is_inert(&question.text)),
                        Part::Scenario(scenario) => prop_assert!(scenario.embed_link().to_string().starts_with('?')),
                    }
                }
            }
            Err(mistakes) => {
                prop_assert!(mistakes.iter().all(|mistake| (1..=text.lines().count()).contains(&mistake.line)));
            }
        }
    }
}
