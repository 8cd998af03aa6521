use super::clusters::{Centres, storable};
use super::{ITEMS, Item, Question, ratio};
use cyoa_schemes::{Random, SchemeKind};
use serde_json::{Value, json};
use std::collections::{BTreeMap, HashSet};

/// `answer` gives, for an item and its number, whether the answer is right and its time.
fn answers(answer: impl Fn(usize, &Item) -> (bool, u32)) -> Vec<Value> {
    let answer = |(number, item): (usize, &Item)| {
        let (is_right, milliseconds) = answer(number, item);
        json!({"item": number, "says": item.is_true == is_right, "milliseconds": milliseconds})
    };
    ITEMS.iter().enumerate().map(answer).collect()
}

fn score(answers: &[Value]) -> Result<Option<f64>, &'static str> {
    ratio(&json!(answers).to_string())
}

fn usual_time(item: &Item) -> u32 {
    if item.question == Question::Kind { 1500 } else { 2000 }
}

#[test]
fn the_items_are_balanced_and_all_different() {
    for question in [Question::Kind, Question::Colour] {
        for is_true in [true, false] {
            let alike = |item: &&Item| item.question == question && item.is_true == is_true;
            assert_eq!(ITEMS.iter().filter(alike).count(), 12);
        }
    }
    assert_eq!(ITEMS.iter().map(|item| item.things).collect::<HashSet<_>>().len(), 48);
}

#[test]
fn wrong_hasty_and_idle_answers_do_not_move_the_ratio() {
    let answers = answers(|number, item| match number {
        0 | 30 => (false, 4000),
        1 => (true, 100),
        2 => (true, 9000),
        31 => (true, u32::MAX),
        _ => (true, usual_time(item)),
    });
    assert_eq!(score(&answers), Ok(Some(0.75)));
}

#[test]
fn too_few_valid_answers_give_no_ratio() {
    let with_wrong = |wrong| answers(|number, item| (number >= wrong, usual_time(item)));
    assert_eq!(score(&with_wrong(8)), Ok(Some(0.75)));
    for (case, answers) in [
        ("nine wrong of one question", with_wrong(9)),
        ("all wrong", with_wrong(48)),
        ("idle", answers(|_, _| (true, 20_001))),
        ("hasty", answers(|_, _| (true, 0))),
        ("always True", answers(|_, item| (item.is_true, 1000))),
        ("abandoned", with_wrong(0)[..47].to_vec()),
        ("not begun", Vec::new()),
    ] {
        assert_eq!(score(&answers), Ok(None), "{case}");
    }
}

#[test]
fn malformed_answers_are_refused() {
    for first in [
        json!({"item": 1, "says": true, "milliseconds": 900}),
        json!({"item": 48, "says": true, "milliseconds": 900}),
        json!({"item": 0, "says": true, "milliseconds": -1}),
        json!({"item": 0, "says": "yes", "milliseconds": 900}),
        json!({"item": 0, "says": true}),
    ] {
        let mut answers = answers(|_, _| (true, 900));
        answers[0] = first;
        assert!(score(&answers).is_err(), "{}", answers[0]);
    }
    assert!(ratio("").is_err());
}

/// The published groups, `times` as large.
fn sample(seed: usize, times: usize) -> Vec<f64> {
    let mut random = Random::named(&format!("ratios {seed}"));
    let mut uniform = || (random.below(1 << 30) + 1) as f64 / f64::from(1 << 30);
    let mut normal = || (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
    let groups = [(0.77, 0.10, 70), (1.20, 0.11, 83)].into_iter();
    let people = groups.flat_map(|(mean, sd, size)| std::iter::repeat_n((mean, sd), size * times));
    people.map(|(mean, sd)| mean + sd * normal()).collect()
}

fn centres(ratios: impl IntoIterator<Item = f64>) -> Centres {
    let mut tally = BTreeMap::new();
    for hundredths in ratios.into_iter().filter_map(storable) {
        *tally.entry(hundredths).or_insert(0) += 1;
    }
    Centres::of(&Vec::from_iter(tally))
}

/// The fallback does not count as finding them.
fn finds_published(found: Centres, within: f64) -> bool {
    let is_near = (found.low - 0.77).abs() < within && (found.high - 1.20).abs() < within;
    is_near && found != Centres::PUBLISHED
}

#[test]
fn clustering_finds_the_published_centres() {
    let hits = |times| {
        (0..200).filter(|seed| finds_published(centres(sample(*seed, times)), 0.03)).count()
    };
    // With 153 people, 0.03 is only 2.5 standard errors, so a few samples must miss.
    let (as_published, larger) = (hits(1), hits(4));
    println!("of 200 samples: {as_published} with 153 ratios, {larger} with 612");
    assert!(as_published >= 185);
    assert_eq!(larger, 200);
}

#[test]
fn a_sites_own_centres_replace_the_published_ones_at_thirty_ratios() {
    let own = Centres::of(&[(100, 15), (150, 15)]);
    assert_eq!(own, Centres { low: 1.0, high: 1.5 });
    assert_eq!((own.nearest(1.2), own.nearest(1.3)), (SchemeKind::Text, SchemeKind::Pictures));
    for tally in [&[][..], &[(100, 15), (150, 14)], &[(100, 500)], &[(80, 99), (160, 9)]] {
        assert_eq!(Centres::of(tally), Centres::PUBLISHED, "{tally:?}");
    }
}

#[test]
fn junk_does_not_capture_a_cluster() {
    for junk in [0.0125, 0.4, 1.6, 80.0] {
        for seed in 0..20 {
            let found = centres(sample(seed, 1).into_iter().chain([junk; 10]));
            assert!(finds_published(found, 0.1), "{junk}: {found:?}");
        }
    }
}
