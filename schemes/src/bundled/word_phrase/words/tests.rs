use super::*;
use crate::Random;
use crate::pictures::objects;
use std::collections::HashMap;

/// The word itself, and every text one slip away from it.
fn slips(word: &str) -> Vec<String> {
    let mut slips = vec![word.to_owned()];
    for place in 0..=word.len() {
        let (before, after) = word.split_at(place);
        slips.extend(('a'..='z').map(|letter| format!("{before}{letter}{after}")));
        if let Some(rest) = after.get(1..) {
            slips.push(format!("{before}{rest}"));
            slips.extend(('a'..='z').map(|letter| format!("{before}{letter}{rest}")));
        }
        if let Some(rest) = after.get(2..) {
            slips.push(format!("{before}{}{}{rest}", &after[1..2], &after[..1]));
        }
    }
    slips
}

#[test]
fn the_list_is_frozen_and_every_word_has_a_picture() {
    assert_eq!(
        (WORDS.len(), Random::named(SOURCE).token::<12>().as_str()),
        (174, "HqALnPaz33AFev6h")
    );
    assert!(WORDS.iter().all(|word| objects::get(word.picture).is_ok()));
}

#[test]
fn any_two_words_are_at_least_three_slips_apart() {
    // Two words within two slips would meet at a text that is within one slip of both.
    let mut owners = HashMap::new();
    for word in WORDS.iter().map(|word| word.text) {
        for slip in slips(word) {
            assert_eq!(*owners.entry(slip).or_insert(word), word);
        }
    }
}

#[test]
fn no_word_is_part_of_another_so_spaces_are_not_needed() {
    for word in WORDS.iter() {
        let holders = WORDS.iter().filter(|other| other.text.contains(word.text));
        assert_eq!(holders.count(), 1, "{}", word.text);
    }
}

#[test]
fn every_single_slip_of_every_word_resolves_to_it() {
    for word in WORDS.iter().map(|word| word.text) {
        for slip in slips(word) {
            assert_eq!(recognise(slip.as_bytes()), Some(word), "{slip}");
        }
        assert_ne!(recognise(format!("q{word}q").as_bytes()), Some(word));
    }
}

#[test]
fn a_slip_in_each_word_is_forgiven_with_or_without_spaces() {
    let mut random = Random::named("slips");
    for _ in 0..200 {
        let meant = random.sample(WORDS.iter().map(|word| word.text), LENGTH);
        let typed: Vec<_> = meant.iter().flat_map(|word| random.sample(slips(word), 1)).collect();
        for gap in [" ", "", ",  "] {
            assert_eq!(phrase(&typed.join(gap)).as_ref(), Ok(&meant), "{typed:?}");
        }
    }
}

#[test]
fn a_refusal_says_what_to_mend_and_quotes_nothing() {
    let unknown =
        |n| format!("We do not know word {n}. Check its spelling, or say it again slowly.");
    for (typed, reason) in [
        (" ", "We need five words, and found 0.".into()),
        ("tiger rocket pizza", "We need five words, and found 3.".into()),
        ("tiger rocket pizza drum zebra tent", "That is more than five words.".into()),
        ("tiger rocket wardrobe drum zebra", unknown(3)),
        ("tigerrocketwardrobedrumzebra", unknown(3)),
        ("tiger drumstick rocket pizza zebra", unknown(2)),
        ("tiger rocket pizza zebra drumstick", unknown(5)),
        ("тигр rocket pizza drum zebra", unknown(1)),
        (&"a".repeat(201), "That is too long. Use at most 200 characters.".into()),
    ] {
        assert_eq!(phrase(typed), Stop::refuse(reason), "{typed}");
    }
}
