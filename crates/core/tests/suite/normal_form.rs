//! No way to write a random model's equations changes an answer. The reference is the same model written as flows.

use crate::*;
use denguelab_core::outbreak;
use proptest::prelude::*;

/// Sums, each a list of terms with their signs, and then what divides their product.
#[derive(Clone, Debug)]
struct Rate {
    brackets: Vec<Vec<(bool, String)>>,
    divisor: &'static str,
}

/// From factors such as `1 - e`, whose terms are parted by signs with spaces.
fn rate(factors: &[&str], divisor: &'static str) -> Rate {
    let terms = |factor: &&str| {
        let signed = factor.replace(" - ", " + -");
        signed
            .split(" + ")
            .map(|term| {
                (
                    term.starts_with('-'),
                    term.trim_start_matches('-').to_owned(),
                )
            })
            .collect()
    };
    Rate {
        brackets: factors
            .iter()
            .filter(|factor| !factor.is_empty())
            .map(terms)
            .collect(),
        divisor,
    }
}

fn sum(terms: impl IntoIterator<Item = (bool, String)>) -> String {
    let text: String = terms
        .into_iter()
        .map(|(is_negative, term)| format!(" {} {term}", if is_negative { '-' } else { '+' }))
        .collect();
    if text.is_empty() { "0".into() } else { text }
}

impl Rate {
    fn printed(&self) -> String {
        let bracket = |terms: &Vec<(bool, String)>| {
            if terms.len() > 1 {
                format!("({})", sum(terms.clone()))
            } else {
                let (_, term) = &terms[0];
                term.clone()
            }
        };
        self.brackets
            .iter()
            .map(bracket)
            .collect::<Vec<_>>()
            .join("*")
            + self.divisor
    }

    fn multiplied_out(&self) -> Vec<(bool, String)> {
        let mut terms = vec![(false, "1".to_owned())];
        for bracket in &self.brackets {
            terms = terms
                .iter()
                .flat_map(|(sign, term)| {
                    bracket
                        .iter()
                        .map(move |(other, factor)| (sign != other, format!("{term}*{factor}")))
                })
                .collect();
        }
        terms
            .into_iter()
            .map(|(sign, term)| (sign, term + self.divisor))
            .collect()
    }
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Printed,
    SideBySide,
    MultipliedOut,
    Collected,
    OverOneDivisor,
}

#[derive(Clone, Debug)]
struct Design {
    has: [bool; 10],
    values: [f64; 16],
}

/// The source, the arrow, the destination and the rate.
type Flow = (&'static str, &'static str, &'static str, Rate);

const PARAMETERS: [&str; 16] = [
    "b", "c", "e", "f", "g", "h", "p", "q", "s", "u", "w", "eta", "tau", "psi", "mv", "vt",
];

impl Design {
    fn flows(&self) -> Vec<Flow> {
        let [
            vector,
            latent,
            vaccine,
            fast,
            mild,
            control,
            births,
            waning,
            vertical,
            reduced,
        ] = self.has;
        let infectious = if mild { "I + eta*A" } else { "I" };
        let control = if control { "1 - u" } else { "" };
        let mut flows: Vec<Flow> = Vec::new();
        for (source, leak) in [("S", ""), ("V", "1 - e")]
            .into_iter()
            .take(1 + usize::from(vaccine))
        {
            let infection = |share| {
                rate(
                    &[
                        share,
                        leak,
                        control,
                        "b",
                        if vector { "Iv" } else { infectious },
                        source,
                    ],
                    "/N",
                )
            };
            match (latent, fast, mild) {
                (true, true, _) => flows.extend([
                    (source, "=>", "E", infection("1 - f")),
                    (source, "=>", "I", infection("f")),
                ]),
                (true, false, _) => flows.push((source, "=>", "E", infection(""))),
                (false, _, true) => flows.extend([
                    (source, "=>", "I", infection("q")),
                    (source, "=>", "A", infection("1 - q")),
                ]),
                _ => flows.push((source, "=>", "I", infection(""))),
            }
        }
        let mosquito_infection = |susceptible| rate(&[control, "c", infectious, susceptible], "/N");
        let others = [
            (
                latent,
                (
                    "E",
                    "->",
                    "I",
                    rate(&[if mild { "q" } else { "" }, "s", "E"], ""),
                ),
            ),
            (
                latent && mild,
                ("E", "->", "A", rate(&["1 - q", "s", "E"], "")),
            ),
            (true, ("I", "->", "R", rate(&["1 - h", "g", "I"], ""))),
            (true, ("I", "->", "", rate(&["h", "tau", "I"], "/50"))),
            (mild, ("A", "->", "R", rate(&["g", "A"], ""))),
            (waning, ("R", "->", "S", rate(&["w", "R"], "/50"))),
            (
                vaccine && waning,
                ("S", "->", "V", rate(&["psi", "S"], "/50")),
            ),
            (
                vaccine && waning,
                ("V", "->", "S", rate(&["w", "V"], "/50")),
            ),
            (
                births,
                (
                    "",
                    "->",
                    "S",
                    rate(&[if vaccine { "1 - p" } else { "" }, "mu", "N"], ""),
                ),
            ),
            (
                births && vaccine,
                ("", "->", "V", rate(&["p", "mu", "N"], "")),
            ),
            (
                vector && reduced,
                ("", "=>", "Iv", mosquito_infection("M - Iv")),
            ),
            (
                vector && !reduced,
                ("Sv", "=>", "Iv", mosquito_infection("Sv")),
            ),
            (vector && !reduced, ("", "->", "Sv", rate(&["mv", "M"], ""))),
            (
                vector && !reduced,
                ("Sv", "->", "", rate(&["mv", "Sv"], "")),
            ),
            (
                vector && !reduced && vertical,
                ("Sv", "=>", "Iv", rate(&["vt", "mv", "Iv"], "")),
            ),
            (vector, ("Iv", "->", "", rate(&["mv", "Iv"], ""))),
        ];
        flows.extend(
            others
                .into_iter()
                .filter(|(is_there, _)| *is_there)
                .map(|(_, flow)| flow),
        );
        if births {
            flows.extend(
                people(&flows)
                    .into_iter()
                    .map(|name| (name, "->", "", rate(&["mu", name], ""))),
            );
        }
        flows
    }

    /// The lines that both forms share, for a town of so many times 1,000 people.
    fn values(&self, flows: &[Flow], scale: f64) -> Vec<String> {
        let parameters = PARAMETERS
            .iter()
            .zip(self.values)
            .map(|(name, value)| format!("{name} = {value}"));
        let start = |name: &str| {
            [("S", 600.0), ("V", 395.0), ("I", 5.0), ("Sv", 1500.0)]
                .iter()
                .find(|(compartment, _)| *compartment == name)
                .map_or(0.0, |&(_, count)| count)
        };
        let starts = compartments(flows)
            .into_iter()
            .map(|name| format!("{name}(0) = {}", scale * start(name)));
        let others = [
            "mu = 0.001".into(),
            format!("M = {}", 2000.0 * scale),
            format!("N = {}", people(flows).join(" + ")),
        ];
        parameters.chain(starts).chain(others).collect()
    }

    fn as_flows(&self) -> String {
        let flows = self.flows();
        let lines = flows
            .iter()
            .map(|(from, arrow, to, rate)| format!("{from} {arrow} {to} : {}", rate.printed()));
        let infected: Vec<&str> = compartments(&flows)
            .into_iter()
            .filter(|name| ["E", "I", "A", "Iv"].contains(name))
            .collect();
        let declared = [
            format!("infected {}", infected.join(", ")),
            format!("group \"People\" : {}", people(&flows).join(", ")),
        ];
        lines
            .chain(self.values(&flows, 1.0))
            .chain(declared)
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn as_equations(&self, forms: &[Form], scale: f64) -> Vec<String> {
        let flows = self.flows();
        let equation = |(name, &form): (&str, &Form)| {
            let rates = || {
                flows
                    .iter()
                    .filter(move |(from, _, to, _)| *from == name || *to == name)
                    .map(move |(from, _, _, rate)| (*from == name, rate))
            };
            let printed = || sum(rates().map(|(is_loss, rate)| (is_loss, rate.printed())));
            let terms = || {
                rates().flat_map(|(is_loss, rate)| {
                    rate.multiplied_out()
                        .into_iter()
                        .map(move |(sign, term)| (sign != is_loss, term))
                })
            };
            let side = match form {
                Form::Printed => printed(),
                Form::SideBySide => printed().replace('*', " "),
                Form::MultipliedOut => sum(terms()),
                Form::Collected => {
                    let has_name = |(_, term): &(bool, String)| {
                        term.split(['*', '/']).any(|factor| factor == name)
                    };
                    let per_head = terms().filter(has_name).map(|(sign, term)| {
                        (
                            !sign,
                            with_names(&term, |word| {
                                if word == name {
                                    "1".into()
                                } else {
                                    word.into()
                                }
                            }),
                        )
                    });
                    format!(
                        "{} - ({})*{name}",
                        sum(terms().filter(|term| !has_name(term))),
                        sum(per_head)
                    )
                }
                Form::OverOneDivisor => {
                    let above = |(sign, term): (bool, String)| {
                        (
                            sign,
                            term.strip_suffix("/N")
                                .map_or(format!("N*{term}"), str::to_owned),
                        )
                    };
                    format!("({})/N", sum(terms().map(above)))
                }
            };
            format!("d{name}/dt = {side}")
        };
        compartments(&flows)
            .into_iter()
            .zip(forms)
            .map(equation)
            .chain(self.values(&flows, scale))
            .collect()
    }
}

fn compartments(flows: &[Flow]) -> Vec<&'static str> {
    let all = ["S", "V", "E", "I", "A", "R", "Sv", "Iv"];
    all.into_iter()
        .filter(|name| {
            flows
                .iter()
                .any(|(from, _, to, _)| from == name || to == name)
        })
        .collect()
}

fn people(flows: &[Flow]) -> Vec<&'static str> {
    compartments(flows)
        .into_iter()
        .filter(|name| !name.ends_with('v'))
        .collect()
}

fn with_names(text: &str, rename: impl Fn(&str) -> String) -> String {
    let letters: Vec<char> = text.chars().collect();
    let words = letters
        .chunk_by(|a, b| a.is_alphabetic() == b.is_alphabetic())
        .map(String::from_iter);
    words
        .map(|word| {
            if word.starts_with(char::is_alphabetic) {
                rename(&word)
            } else {
                word
            }
        })
        .collect()
}

/// A name that says nothing, and sorts in another order.
fn disguised(word: &str, seed: u64) -> String {
    match word.strip_prefix('d') {
        Some("t") => word.into(),
        Some(name) => format!("d{}", disguised(name, seed)),
        None => format!(
            "x{}",
            word.bytes()
                .fold(seed, |hash, byte| (hash ^ u64::from(byte))
                    .wrapping_mul(0x100_0000_01b3))
                >> 20
        ),
    }
}

/// R₀, the number on day 0, the person-to-person number, the cases, the peak and the transmission parameter's effect.
fn answers(text: &str, scale: f64) -> [f64; 6] {
    let model = model(text);
    let instance = instance(&model, &[]);
    assert!(
        instance.notes().iter().all(|note| !note.is_warning()),
        "{:?}\n{text}",
        instance.notes()
    );
    let mut numbers = Reproduction::new(&instance).unwrap();
    let run = outbreak(&instance, 60.0, (0.0, 60.0)).unwrap();
    let first = denguelab_core::Input::Parameter(model.transmission_parameters()[0]);
    let doubled = instance.with(first, 2.0 * instance.value(first)).unwrap();
    [
        numbers.r0().unwrap(),
        numbers.at_start().unwrap(),
        numbers.person_to_person().unwrap(),
        run.total_cases.unwrap() / scale,
        run.peak.unwrap().value / scale,
        Reproduction::new(&doubled).unwrap().r0().unwrap(),
    ]
}

fn forms() -> impl Strategy<Value = Vec<Form>> {
    let all = vec![
        Form::Printed,
        Form::SideBySide,
        Form::MultipliedOut,
        Form::Collected,
        Form::OverOneDivisor,
    ];
    prop::collection::vec(prop::sample::select(all), 8)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn collecting_multiplying_out_shuffling_renaming_and_rescaling_change_no_answer(
        has in any::<[bool; 10]>(),
        values in prop::array::uniform16(0.1..0.6f64),
        forms in forms(),
        order in Just(Vec::from_iter(0..40)).prop_shuffle(),
        names in any::<u64>(),
        scale in prop::sample::select(vec![1.0, 4e-4, 3e3]),
    ) {
        let design = Design { has, values: values.map(|value| (1e3 * value).round() / 1e3) };
        let mut lines: Vec<(usize, String)> = order.into_iter().zip(design.as_equations(&forms, scale)).collect();
        lines.sort();
        let plain = lines.into_iter().map(|(_, line)| line).collect::<Vec<_>>().join("\n");
        let found = answers(&with_names(&plain, |word| disguised(word, names)), scale);
        let expected = answers(&design.as_flows(), 1.0);
        let agrees = found.iter().zip(expected).all(|(&found, expected)| found == expected || (found / expected - 1.0).abs() < 1e-6);
        prop_assert!(agrees, "{found:?} {expected:?}\n{plain}");
    }
}

#[test]
fn a_difference_of_rates_is_one_flow_and_a_crowded_death_is_another() {
    let common = "\nb = 0.5, c = 0.2, u = 0.5, g = 0.1, k = 0.3, h = 0.05\nS(0) = 0.99, I(0) = 0.01\ninfected I";
    for (equations, expected) in [
        ("S' = -b*S*I + c*u*S*I\nI' = b*S*I - c*u*S*I - g*I", 4.0),
        (
            "S' = -b*S*I + c*S*I^2/(h + I)\nI' = b*S*I - c*S*I^2/(h + I) - g*I",
            5.0,
        ),
        ("S' = -S*(1 - exp(-b*I))\nI' = S - S*exp(-b*I) - g*I", 5.0),
        (
            "S' = k*N - b*S*I - k*N*S\nI' = b*S*I - g*I - k*N*I\nN = S + I",
            1.25,
        ),
        (
            "S' = -b*S*I\nI' = b*S*I - (g + (k - g)*h/(I + h))*I",
            0.5 / 0.3,
        ),
        ("S' = -b*S*I\nI' = b*S*I - g*I + u*g*I", 10.0),
        ("S' = 0\nI' = b*I - b*I^2 - c*u*I + c*u*I^2 - g*I", 4.0),
        ("S' = 0\nI' = r*I - b*I^2\nr = b - g", 5.0),
        (
            "S' = -b*S*I/N\nI' = b*(N - I - R)*I/N - g*I\nR' = g*I\nN = S + I + R",
            5.0,
        ),
        ("S' = -b*S*I\nI' = b*S*I - g*I + u*g*I\n=> I", 5.5),
        (
            "S' = -b*S*I\nI' = b*S*I - g*I + k*(I + J - 2*I)\nJ' = k*(I + J - 2*J) - g*J\ninfected J",
            0.5 * 0.4 / 0.07,
        ),
        ("S' = 0\nI' = u*g*I - u*g*I^2 - g*I", 0.5),
        (
            "S' = -b*S*I\nI' = b*S*I - (0.5 - 0.04*T + 0.001*T^2)*I\nT = 20",
            5.0,
        ),
        (
            "S' = -b*S*I\nI' = b*S*I - g*I + h*cos(2*pi*t/365)*I\nperiod 365",
            5.0,
        ),
    ] {
        let r0 = r0_of(&model(&format!("{equations}{common}")), &[]);
        assert!((r0 / expected - 1.0).abs() < 1e-6, "{r0} for {equations}");
    }
}

#[test]
fn nested_definitions_do_not_expand_exponentially() {
    let nested: String = (1..=40)
        .map(|level| format!("n{level} = n{0}^2/(1 + n{0}) + n{0}\n", level - 1))
        .collect();
    let model = model(&format!(
        "x' = -n40/1e12\nn0 = x + y + 1\n{nested}y' = x\ninfected x"
    ));
    assert!(denguelab_core::notation::as_flows(&model).len() < 1_000_000);
}

#[test]
fn sums_too_long_to_multiply_out_are_kept_with_a_warning() {
    let product: Vec<String> = (0..40).map(|index| format!("(1 - u[{index}])")).collect();
    let text = format!(
        "index k = 0..39\nu[k] = 0.01\nS' = -{0}*S*I\nI' = {0}*S*I - I/2\nS(0) = 1",
        product.join("*")
    );
    let model = model(&text);
    assert_close(r0_of(&model, &[]), 2.0 * 0.99f64.powi(40), 1e-12);
    assert!(
        instance(&model, &[])
            .notes()
            .contains(&denguelab_core::Note::BracketsKept)
    );
}
