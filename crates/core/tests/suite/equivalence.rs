//! A random model gives the same answers however it is written.

use crate::*;
use denguelab_core::notation::{as_flows, equations_as_text};
use proptest::prelude::*;

/// Groups that pass through stages of infection, with or without a vector, movement and waning.
#[derive(Clone, Debug)]
struct Design {
    groups: usize,
    stages: usize,
    rates: [f64; 6],
    contacts: Vec<f64>,
    has: [bool; 4],
}

fn designs() -> impl Strategy<Value = Design> {
    (
        1..4usize,
        1..4usize,
        prop::array::uniform6(0.05..0.9),
        prop::collection::vec(0.1..2.0, 9),
        any::<[bool; 4]>(),
    )
        .prop_map(|(groups, stages, rates, contacts, has)| Design {
            groups,
            stages,
            rates,
            contacts,
            has,
        })
}

impl Design {
    fn parameters(&self) -> String {
        let names = ["beta", "sigma", "gamma", "p", "omega", "travel"];
        names
            .iter()
            .zip(self.rates)
            .map(|(name, value)| format!("param {name} = {value}\n"))
            .collect::<String>()
            + "param mu = 0.02\n"
    }

    /// Lines with `[a]`, `[c]` and `[n]` in them.
    fn lines(&self) -> Vec<String> {
        let [has_vector, has_travel, wanes, has_mild] = self.has;
        let last = self.stages;
        let infectious = if has_vector { "V[c]" } else { "I[c]" };
        let lines = [
            (true, "state S[a] = 90\ninfected E[a, n] = 0\ninfected I[a] = 10\nstate R[a] = 0".into()),
            (has_vector, "state U[a] = 200\ninfected V[a] = 0\n-> U[a] : 20\nU[a] => V[a] : beta*U[a]*I[a]/100".into()),
            (has_vector, "U[a] -> : 0.1*U[a]\nV[a] -> : 0.1*V[a]".into()),
            (true, format!("-> S[a] : 100*mu\nS[a] => E[a, 1] : beta*S[a]*sum(c, contact[a, c]*{infectious})/100")),
            (last > 1, "E[a, n] -> E[a, n + 1] : sigma*E[a, n]".into()),
            (!has_mild, format!("E[a, {last}] -> I[a] : sigma*E[a, {last}]")),
            (has_mild, format!("E[a, {last}] -> I[a] : p*sigma*E[a, {last}]\nE[a, {last}] -> R[a] : (1 - p)*sigma*E[a, {last}]")),
            (true, "I[a] -> R[a] : gamma*I[a]\nS[a] -> : mu*S[a]\nE[a, n] -> : mu*E[a, n]\nI[a] -> : mu*I[a]\nR[a] -> : mu*R[a]".into()),
            (wanes, "R[a] -> S[a] : omega*R[a]".into()),
            (has_travel, "I[a] -> I[c] : travel*I[a]".into()),
        ];
        lines
            .into_iter()
            .filter(|(is_included, _)| *is_included)
            .flat_map(|(_, text): (_, String)| text.lines().map(str::to_owned).collect::<Vec<_>>())
            .collect()
    }

    fn contact(&self, a: usize, c: usize) -> f64 {
        self.contacts[3 * (a - 1) + c - 1]
    }

    fn indexed(&self) -> String {
        let row = |a: usize| {
            (1..=self.groups)
                .map(|c| self.contact(a, c).to_string())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let matrix = (1..=self.groups).map(row).collect::<Vec<_>>().join("; ");
        let indexes = format!(
            "index a, c = 1..{}\nindex n = 1..{}",
            self.groups, self.stages
        );
        format!(
            "{indexes}\n{}param contact[a, c] = {matrix}\n{}",
            self.parameters(),
            self.lines().join("\n")
        )
    }

    /// Written out by substitution in the text.
    fn plain(&self) -> String {
        let mut lines: Vec<String> = Vec::new();
        for line in self.lines() {
            let ways = (1..=self.groups).flat_map(|a| {
                (1..=self.stages).flat_map(move |n| (1..=self.groups).map(move |c| (a, n, c)))
            });
            for (a, n, c) in ways {
                if (line.contains("n + 1") && n == self.stages)
                    || (line.contains("-> I[c]") && a == c)
                {
                    continue;
                }
                let mut expanded = line.clone();
                for name in ["I", "V"] {
                    let terms: Vec<String> = (1..=self.groups)
                        .map(|c| format!("{}*{name}_{c}", self.contact(a, c)))
                        .collect();
                    expanded = expanded.replace(
                        &format!("sum(c, contact[a, c]*{name}[c])"),
                        &format!("({})", terms.join(" + ")),
                    );
                }
                let expanded = expanded
                    .replace("n + 1]", &format!("{}]", n + 1))
                    .replace("n]", &format!("{n}]"))
                    .replace("[c]", &format!("_{c}"));
                let expanded = expanded
                    .replace("[a, ", &format!("_{a}_"))
                    .replace("[a", &format!("_{a}"))
                    .replace(']', "");
                if !lines.contains(&expanded) {
                    lines.push(expanded);
                }
            }
        }
        self.parameters() + &lines.join("\n")
    }
}

/// Each compartment on day 30, then R₀.
fn answers(text: &str) -> Vec<f64> {
    run(text, &[30.0])
        .columns
        .iter()
        .map(|column| column[0])
        .chain([r0_of(&model(text), &[])])
        .collect()
}

fn assert_same(text: &str, expected: &[f64]) {
    let found = answers(text);
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * b.abs() + 1e-9;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{found:?} {expected:?}\n{text}"
    );
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn with_or_without_indexes(design in designs()) {
        assert_same(&design.indexed(), &answers(&design.plain()));
    }

    #[test]
    fn as_flows_or_as_the_equations_that_are_printed_for_them(design in designs()) {
        let flows = model(&design.plain());
        let expected = answers(&design.plain());
        let starts = flows.columns().zip(instance(&flows, &[]).initial().to_vec());
        let starts: String = starts.map(|(column, value)| format!("{}(0) = {value}\n", column.name)).collect();
        let equations = design.parameters() + &equations_as_text(&flows) + &starts;
        assert_same(&equations, &expected);
        prop_assert_eq!(model(&equations).infected(), flows.infected());
        assert_same(&as_flows(&model(&equations)), &expected);
    }
}

/// Sums and products of three states and three parameters, one of which follows from the others.
fn rates() -> impl Strategy<Value = String> {
    let leaves = prop::sample::select(vec!["x", "y", "z", "a", "b", "c", "N", "0.5", "1", "2"])
        .prop_map(String::from);
    leaves.prop_recursive(4, 24, 2, |inner| {
        let forms = prop::sample::select(vec![
            "(@ + #)",
            "(@ - #)",
            "@*#",
            "@*#",
            "-@",
            "@/(2 + #^2)",
            "min(@, #)",
        ]);
        (inner.clone(), inner, forms)
            .prop_map(|(a, b, form)| format!("({})", form.replace('@', &a).replace('#', &b)))
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn whatever_is_paired_the_flows_add_up_to_the_equations(terms in prop::array::uniform4(rates())) {
        let [p, q, r, s] = terms;
        let sides = [format!("{p} - {q} - {r}"), format!("a*{q} - {p} + {s}"), format!("{r} + (1 - a)*{q} - c*y")];
        let common = "a = 0.3\nb = 0.45\nc = a + b\nN = x + y + z\ninfected y = 0.2\nstate x = 0.7\nstate z = 0.4\noutput all = N\n";
        let write = |form: &str| ["x", "y", "z"].iter().zip(&sides).fold(common.to_owned(), |text, (name, side)| text + &form.replace('@', name) + side + "\n");
        let [found, expected] = ["@' = ", "-> @ : "].map(|form| {
            let model = model(&(write(form) + "-> z : 1e-3*z"));
            simulate(&instance(&model, &[("c", 0.2)]), &[0.05]).map(|run| run.columns.concat())
        });
        for (found, expected) in found.unwrap().into_iter().zip(expected.unwrap()) {
            prop_assert!((found - expected).abs() < 1e-7, "{found} {expected}");
        }
    }
}
