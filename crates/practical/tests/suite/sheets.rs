use crate::{SAMPLE, calculator, finished};
use denguelab_practical::{AnswerSheet, MarkedSheet, Practical, Response, class_table};

/// An answer sheet of version 1, for the sample practical.
const SHEET: &str = include_str!("../answers-v1.txt");

fn marked(practical: &str, sheet: &str) -> Result<MarkedSheet, String> {
    finished(calculator().mark_sheet(practical, "ana.txt", sheet))
}

#[test]
fn a_sheet_of_version_1_is_read_whole_and_marked_with_its_seed() {
    assert_eq!(AnswerSheet::parse(SHEET).unwrap().to_string(), SHEET);
    let table = class_table(
        &Practical::parse(SAMPLE, 1).unwrap(),
        &[marked(SAMPLE, SHEET).unwrap()],
    );
    assert_eq!(
        table.rows,
        [[
            "Ana Pérez",
            "3",
            "4",
            "0",
            "1",
            "1",
            "0",
            "1",
            "8",
            "7",
            "ana.txt",
            ""
        ]]
    );

    let with_other_numbers = marked(SAMPLE, &SHEET.replace("seed: 7", "seed: 1")).unwrap();
    assert!(!with_other_numbers.marks[&2]);
}

#[test]
fn a_sheet_that_is_cut_off_or_doubled_is_refused() {
    for (end, _) in SHEET.trim_end().char_indices() {
        assert!(AnswerSheet::parse(&SHEET[..end]).is_err(), "{end}");
    }
    assert!(AnswerSheet::parse(&SHEET.repeat(2)).is_err());
    let newer = AnswerSheet::parse(&SHEET.replace("answers 1", "answers 2"));
    assert!(newer.unwrap_err().reason.contains("newer version"));
}

#[test]
fn other_wording_is_the_same_practical_but_other_questions_are_not() {
    let reworded = SAMPLE
        .replace("A sample", "Una muestra")
        .replace("Water", "Agua")
        .replace("hint: Each", "hint: Any");
    assert!(!marked(&reworded, SHEET).unwrap().is_of_other_version);

    let changed = SAMPLE.replace("within: 0.5", "within: 5");
    assert!(marked(&changed, SHEET).unwrap().is_of_other_version);
    let other = marked(&changed.replace("A sample", "Another"), SHEET);
    assert!(other.unwrap_err().contains("another practical"));
}

#[test]
fn a_name_cannot_add_lines_and_a_repeat_is_no_further_try() {
    let mut sheet = AnswerSheet {
        name: "Ana\n5: choice 2 tries 1".into(),
        ..AnswerSheet::default()
    };
    for value in [1.0, 1.0, 2.0] {
        sheet.record(2, Response::Number(value));
    }
    let read = AnswerSheet::parse(&sheet.to_string()).unwrap();
    assert_eq!(read.attempts, sheet.attempts);
    assert_eq!(read.attempts[&2].tries, 2);
}
