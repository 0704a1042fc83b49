//! F, V and the next-generation matrix FV⁻¹ (van den Driessche and Watmough, 2002).

use crate::parts::aside;
use crate::parts::labels::marked_symbol;
use denguelab_core::Model;
use denguelab_document::format::number;
use denguelab_document::{Block, Card, Table, Width};
use denguelab_scenario::R0Answer;
use denguelab_words::{say, tr};

/// The most infected compartments whose matrices are printed.
const MAX_PRINTED_SIZE: usize = 40;
/// Past this many, the matrices are folded away behind the part that matters.
const MAX_UNFOLDED_SIZE: usize = 12;

pub fn card(model: &Model, answer: &R0Answer) -> Card {
    let names = model
        .infected()
        .into_iter()
        .map(|column| marked_symbol(&model.column(column).name))
        .collect();
    let matrices = Matrices { answer, names };
    let size = matrices.names.len();

    let mut blocks = vec![Block::Aside(explanation(answer))];
    if size <= MAX_UNFOLDED_SIZE {
        blocks.push(matrices.all_tables());
    } else {
        blocks.extend(matrices.reduced_blocks());
        blocks.push(matrices.folded_tables());
    }
    Card::new(
        "matrices",
        tr!("The next-generation matrix"),
        Width::Full,
        blocks,
    )
}

fn explanation(answer: &R0Answer) -> String {
    let entries = tr!(
        "Each entry is the effect of the compartment in its column on the compartment in its row."
    );
    let spectral_radius = if answer.next_generation.is_none() {
        tr!("FV⁻¹ does not exist: even without new infections, infection does not die out.")
    } else if answer.seasonal {
        tr!(
            "These are averaged over the seasons, so the largest eigenvalue of FV⁻¹ is the averaged R₀."
        )
    } else {
        tr!("R₀ is the largest eigenvalue of FV⁻¹.")
    };
    format!("{entries} {spectral_radius}")
}

struct Matrices<'a> {
    answer: &'a R0Answer,
    /// The infected compartments, which label the rows and the columns.
    names: Vec<String>,
}

impl Matrices<'_> {
    /// The submatrix of the rows and columns in `indices`.
    fn table(&self, name: &str, caption: &str, matrix: &[Vec<f64>], indices: &[usize]) -> Table {
        let mut head = vec![String::new()];
        let mut rows = Vec::new();
        for &row in indices {
            head.push(self.names[row].clone());
            let mut cells = vec![self.names[row].clone()];
            cells.extend(indices.iter().map(|&column| number(matrix[row][column], 3)));
            rows.push(cells);
        }
        Table {
            name: name.into(),
            caption: caption.into(),
            head,
            rows,
            is_matrix: true,
            ..Table::default()
        }
    }

    fn next_generation_table(&self, indices: &[usize]) -> Option<Table> {
        let matrix = self.answer.next_generation.as_ref()?;
        let caption = tr!("new infections from one individual");
        Some(self.table("FV⁻¹", caption, matrix, indices))
    }

    fn all_tables(&self) -> Block {
        let all: Vec<usize> = (0..self.names.len()).collect();
        let mut tables = vec![
            self.table("F", tr!("new infections per day"), &self.answer.f, &all),
            self.table("V", tr!("all other flows, per day"), &self.answer.v, &all),
        ];
        tables.extend(self.next_generation_table(&all));
        Block::Tables(tables)
    }

    fn folded_tables(&self) -> Block {
        if self.names.len() <= MAX_PRINTED_SIZE {
            return Block::Folded(
                tr!("The whole matrices").into(),
                false,
                vec![self.all_tables()],
            );
        }
        let text = say!(
            "With {} infected compartments the matrices are too large to print. The command `denguelab r0` gives them.",
            self.names.len()
        );
        Block::Aside(text)
    }

    /// FV⁻¹ on the states at infection only, which has the same spectral radius (Diekmann,
    /// Heesterbeek and Roberts, 2010). Empty if that is too large as well.
    fn reduced_blocks(&self) -> Vec<Block> {
        let states_at_infection: Vec<usize> = (0..self.names.len())
            .filter(|&row| self.answer.f[row].iter().any(|&rate| rate != 0.0))
            .collect();
        if !(1..=MAX_UNFOLDED_SIZE).contains(&states_at_infection.len()) {
            return Vec::new();
        }
        let Some(table) = self.next_generation_table(&states_at_infection) else {
            return Vec::new();
        };
        let text = tr!(
            "Only the compartments that receive new infections are shown. This does not change the eigenvalue."
        );
        vec![Block::Tables(vec![table]), aside(text)]
    }
}
