//! The words of headings and dates in English, Spanish and Portuguese.
//!
//! Each list is of words in small letters without accents. One that ends in `*` stands for all that start so.

pub const CASES: &str = "case cases caso casos count counts conteo contagem dengue confirm* notifica* notified reported probab* provave* suspect* sospech* suspeit* positiv* infect* ncases totalcases";
/// Cases in Indonesian and Chinese.
pub const CASES_IN_OTHER_LANGUAGES: &str = "kasus 病例 病例数 病例數";
/// The plain word for cases.
pub const PLAIN_CASES: &str = "cases casos";
/// What a column of counts is called when it does not say of what.
pub const AMOUNT: &str =
    "value values valor valores n cantidad quantidade qtd qtde freq* incidence incidencia";
pub const TOTAL: &str = "total totals totales totais totalcases subtotal sum suma soma";
/// What may stand beside [`TOTAL`] in the heading of a column of grand totals.
pub const GRAND: &str = "grand general geral";
/// What may stand beside [`TOTAL`] in the label of a row of totals.
const WITH_TOTAL: &str =
    "grand general geral gral de do del of cases casos nacional national ano year anual annual all";
pub const ESTIMATE: &str = "est estim* min max lower upper pred* forecast mean median media";
pub const CUMULATIVE: &str = "cum cumul* accum* acum* ytd";
/// Numbers that are not cases, though their heading may name them.
pub const NOT_CASES: &str = "death* dead died defunc* muert* obito* fallec* morte* cfr letal* rate tasa taxa pct percent* porcent* per pop popul* pobl* temp* precip* rain* lluvia* chuva* humid* humed* umid* lat latitud* lon long longitud* lng";
pub const IDENTIFIER: &str = "id code codigo cod ubigeo ibge geocod* index idx unnamed row item";
pub const PERSON: &str = "age edad idade sex sexo gender genero patient paciente";
pub const PLACE: &str = "place location locality country pais state estado uf region regiao provinc* department* departamento district* distrito municip* city ciudad cidade county entidad localidad* lugar local town adm";
/// Columns that divide the rows of one place, besides those of [`DISEASE`] and [`PERSON`].
pub const NOT_PLACE: &str = "serotyp* serotipo* sorotipo* type tipo class* clasific* status definition outcome indicator indicador variable group grupo faixa";
pub const POPULATION: &str = "pop population poblacion populacao habitantes inhabitants";
pub const DISEASE: &str = "disease enfermedad doenca agravo evento padecimiento diagnos* condition";
/// What the cells of a column say when rows of several lengths are mixed.
pub const RESOLUTION: &str = "day daily week weekly month monthly year yearly annual dia diario semana semanal mes mensual mensal ano anual";

pub const DATE: &str = "date dates fecha data dt fec timestamp datetime time day dia";
pub const ONSET: &str = "onset sintoma* symptom* sin sint start ini inicio begin*";
/// Dates that only an individual has.
pub const PATIENT_DATE: &str = "onset sintoma* symptom* sin sint notific*";
/// Dates that are not those of the cases.
pub const OTHER_DATE: &str = "end fin fim last birth dob nasc* nac nacimiento version versao updat* actualiz* atualiz* death obito def";
/// What a heading says of a date that closes its row's span.
pub const ENDING: &str =
    "end ends ending ended enddate weekending fin final fim termin* hasta ate through";
pub const YEAR: &str = "year years yr yyyy ano anos anio anyo epiyear isoyear";
pub const MONTH: &str = "month months mon mes meses yearmonth yyyymm";
pub const WEEK: &str = "week* wk semana* sem se ew epiweek isoweek yearweek mmwrweek yyyyww";
pub const DAY: &str = "day days dia dias";
pub const TIME: &str = "t time tiempo tempo period periodo";

const MONTHS: [&str; 12] = [
    "january enero janeiro",
    "february febrero fevereiro",
    "march marzo marco",
    "april abril",
    "may mayo maio",
    "june junio junho",
    "july julio julho",
    "august agosto",
    "september septiembre setiembre setembro",
    "october octubre outubro",
    "november noviembre novembro",
    "december diciembre dezembro",
];

/// What stands for no value, besides nothing at all.
const MISSING: [&str; 21] = [
    "na", "n/a", "n.a.", "nan", "null", "none", "nil", "-", "--", "–", "—", ".", "..", "...", "…",
    "?", "s/d", "sd", "nd", "n/d", "#n/a",
];

pub fn is_missing(cell: &str) -> bool {
    cell.is_empty()
        || (cell.len() <= 4
            && !cell.as_bytes()[0].is_ascii_digit()
            && MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word)))
}

/// Whether a cell of rain says that too little fell to be measured.
pub fn is_trace(cell: &str) -> bool {
    let is_below_gauge = cell
        .strip_prefix('<')
        .is_some_and(|amount| amount.trim_start().starts_with('0'));
    is_below_gauge
        || ["t", "tr", "trace", "traza", "ip"]
            .iter()
            .any(|word| cell.eq_ignore_ascii_case(word))
}

/// A small letter without its accent, or `None` for an accent that stands apart.
pub fn fold_letter(letter: char) -> Option<char> {
    if letter.is_ascii() {
        return Some(letter.to_ascii_lowercase());
    }
    Some(match letter.to_lowercase().next()? {
        'à'..='å' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ñ' => 'n',
        'ò'..='ö' => 'o',
        'ù'..='ü' => 'u',
        '\u{a0}' => ' ',
        '\u{300}'..='\u{36f}' => return None,
        other => other,
    })
}

/// Trims text and folds its case and accents, so that two spellings of one name are equal.
pub fn fold(text: &str) -> String {
    text.trim().chars().filter_map(fold_letter).collect()
}

/// Whether a folded word is in one of this module's lists.
pub fn is_in(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| match entry.strip_suffix('*') {
        Some(prefix) => word.starts_with(prefix),
        None => word == entry,
    })
}

/// The month, from 1, that a folded word names or abbreviates to three letters or more.
pub fn month(word: &str) -> Option<u8> {
    if word.len() < 3 {
        return None;
    }
    let is_named = |names: &&str| names.split(' ').any(|name| name.starts_with(word));
    let index = MONTHS.iter().position(is_named)?;
    Some(index as u8 + 1)
}

/// The runs of digits in a text, with some empty ones between them.
pub fn digit_runs(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_ascii_digit())
}

pub fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|character: char| character.is_ascii_digit())
}

/// The folded words of a heading. `dengueCases_2` has two.
#[derive(Clone, Debug, Default)]
pub struct Words {
    words: Vec<String>,
}

impl Words {
    pub fn of(text: &str) -> Self {
        let mut folded = String::new();
        let mut follows_lowercase = false;
        for character in text.chars().take(300) {
            if follows_lowercase && character.is_uppercase() {
                folded.push(' ');
            }
            if character == '%' {
                folded.push_str(" pct ");
            }
            if let Some(letter) = fold_letter(character) {
                folded.push(letter);
            }
            follows_lowercase = character.is_lowercase();
        }
        let words = folded
            .split(|character: char| !character.is_alphabetic())
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect();
        Self { words }
    }

    /// Whether there is more than a single letter, such as `x`, which names nothing.
    pub fn are_descriptive(&self) -> bool {
        self.words.iter().any(|word| word.len() > 1)
    }

    /// Whether any word is in the list.
    pub fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_in(word, list))
    }

    /// Whether any word is in any of the lists.
    pub fn has_any(&self, lists: &[&str]) -> bool {
        lists.iter().any(|list| self.has(list))
    }

    /// Whether there are words, and each is in one of the lists.
    pub fn are_all(&self, lists: &[&str]) -> bool {
        let is_listed = |word: &String| lists.iter().any(|list| is_in(word, list));
        !self.words.is_empty() && self.words.iter().all(is_listed)
    }
}

/// Whether a cell labels a row of totals.
pub fn is_total(cell: &str) -> bool {
    let words = Words::of(cell);
    words.has(TOTAL) && words.are_all(&[TOTAL, WITH_TOTAL])
}

/// Whether a cell names a length of time, such as `weekly`.
pub fn is_resolution(cell: &str) -> bool {
    Words::of(cell).are_all(&[RESOLUTION])
}
