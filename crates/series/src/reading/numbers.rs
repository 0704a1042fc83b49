//! Numbers with either decimal mark, and with or without separators between the thousands.

/// The values that a cell has if the point is the decimal mark, and if the comma is.
pub fn readings(cell: &str) -> [Option<f64>; 2] {
    if !cell.is_empty() && cell.len() < 16 && cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return [Some(
            cell.bytes()
                .fold(0.0, |sum, digit| 10.0 * sum + f64::from(digit - b'0')),
        ); 2];
    }
    if cell.contains(|character| FULL_WIDTH.contains(&character)) {
        return readings(&cell.chars().map(half_width).collect::<String>());
    }
    let cell = cell.trim_end_matches(['*', '†', '%', ' ']);
    let (sign, size) = match cell
        .strip_prefix(['-', '−', '–'])
        .or_else(|| cell.strip_suffix('-'))
    {
        Some(size) => (-1.0, size),
        None => (1.0, cell.strip_prefix('+').unwrap_or(cell)),
    };
    if size.len() > 400 || !size.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',') {
        return [None; 2];
    }
    [('.', ','), (',', '.')].map(|(decimal, thousands)| {
        unsigned(size, decimal, thousands).map(|size| sign * size + 0.0)
    })
}

/// The forms of ASCII's characters that Chinese and Japanese text uses.
const FULL_WIDTH: std::ops::RangeInclusive<char> = '！'..='～';

fn half_width(character: char) -> char {
    let offset = FULL_WIDTH.clone().position(|wide| wide == character);
    offset.map_or(character, |offset| char::from(b'!' + offset as u8))
}

/// Whether a value is one that stands for none: a run of nines below zero, such as −9999 or −99.9.
pub fn is_mark(value: f64) -> bool {
    value <= -99.0 && value.to_string().chars().all(|digit| "-.9".contains(digit))
}

pub fn is_number(cell: &str) -> bool {
    readings(cell) != [None; 2]
}

fn unsigned(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let (whole, rest) = text.split_at(text.find([decimal, 'e', 'E']).unwrap_or(text.len()));
    let is_separator =
        |c: char| [thousands, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'].contains(&c);
    let value = if whole.contains(is_separator) {
        let lengths: Vec<usize> = whole.split(is_separator).map(str::len).collect();
        // India groups by two above the first thousand.
        let is_grouped = |by: usize| {
            (1..=by).contains(&lengths[0])
                && lengths[1..lengths.len() - 1]
                    .iter()
                    .all(|&length| length == by)
        };
        let is_sound = !whole.starts_with('0')
            && !rest.starts_with(['e', 'E'])
            && lengths.last() == Some(&3)
            && (is_grouped(3) || (thousands == ',' && is_grouped(2)));
        (whole.replace(is_separator, "") + &rest.replace(decimal, "."))
            .parse()
            .ok()
            .filter(|_| is_sound)
    } else if decimal == '.' {
        text.parse().ok()
    } else {
        text.replace(',', ".")
            .parse()
            .ok()
            .filter(|_| !rest.contains('.'))
    };
    value.filter(|value: &f64| value.is_finite())
}

/// What some cells show of their decimal mark.
#[derive(Default)]
pub struct Evidence<'t> {
    /// The first cell that can be read only with a point, and only with a comma, each with its line.
    pub only: [Option<(u32, &'t str)>; 2],
    /// The first cell that reads differently with each.
    pub doubtful: Option<(u32, &'t str)>,
    /// How many cells do.
    pub doubts: usize,
    /// The cells that have no mark at all, and whether such a one has four digits or more.
    pub plain: usize,
    pub has_ungrouped: bool,
}

impl<'t> Evidence<'t> {
    pub fn add(&mut self, line: u32, cell: &'t str) {
        let first = match readings(cell) {
            [Some(_), None] => &mut self.only[0],
            [None, Some(_)] => &mut self.only[1],
            [Some(a), Some(b)] if a != b => {
                self.doubts += 1;
                &mut self.doubtful
            }
            [Some(plain), _] => {
                self.plain += 1;
                self.has_ungrouped |=
                    plain >= 1000.0 && cell.bytes().all(|byte| byte.is_ascii_digit());
                return;
            }
            _ => return,
        };
        first.get_or_insert((line, cell));
    }

    /// 0 for the point and 1 for the comma, if the cells allow only one.
    pub fn mark(&self) -> Option<usize> {
        (0..2).find(|&mark| self.only[mark].is_some() && self.only[1 - mark].is_none())
    }
}
