//! The names that earlier releases exported still work in the ways that programs use them.

#![allow(deprecated, reason = "the old names are what is tested")]

use crate::{SIR, instance, model};
use denguelab_core::control::Spell;
use denguelab_core::{Reproduction, simulate};

#[test]
fn variants_can_be_imported_through_an_old_name() {
    use denguelab_core::formula::{FactorKind, Meaning::Stay};
    use denguelab_core::long_run::{AttractorKind, Fate::Chaos, Stability, Verdict::Saddle};

    assert_eq!(Chaos, AttractorKind::Chaos);
    assert_eq!(Saddle, Stability::Saddle);
    assert_eq!(Stay { at: 0 }, FactorKind::Stay { at: 0 });
}

#[test]
fn old_types_and_constructors_give_the_same_answers() {
    let model = model(SIR);
    let instance = instance(&model, &[]);
    let mut reproduction = Reproduction::noting(&instance, &mut Vec::new()).unwrap();
    assert_eq!(reproduction.r0().unwrap(), 2.0);
    let spells: Vec<Spell> = simulate(&instance, &[0.0, 1.0]).unwrap().spells;
    assert!(spells.is_empty());
}
