mod classifier;

use super::drawing::{BLANK, MAX_ITEMS, MAX_POINTS};
use super::look::UNLIKE;
use super::sets::SET_SIZE;
use super::*;
use crate::pictures::board::Board;
use crate::{Rehearsal, Run, Task};
use std::collections::{BTreeSet, HashSet};

fn enrol(random: &mut Random) -> (Finished, Vec<Drawing>) {
    let (task, mut person) = (Task::Create(Setting::default()), Random::new(random.bytes()));
    let made = Rehearsal::play(&Mikon::new(), task, &mut json!(null), random, &mut person);
    let finished = made.unwrap().finished;
    let own = finished.aside.drawn.clone();
    (finished, own)
}

fn sign_in(cue: &Value, random: &mut Random) -> (Run, Vec<Vec<Tile>>) {
    let run = Run::start(&Mikon::new(), Task::Enter { cue: cue.clone() }, random).unwrap();
    let tiles = read(&run.view().data["sets"]).unwrap();
    (run, tiles)
}

fn refusal(run: &mut Run, input: Value) -> String {
    match run.input(&Mikon::new(), &input, &mut Random::named("refusal")) {
        Err(Stop::Refused(reason)) => reason,
        _ => panic!("{:.80} was not refused", input.to_string()),
    }
}

fn creating() -> Run {
    Run::start(&Mikon::new(), Task::Create(Setting::default()), &mut Random::named("")).unwrap()
}

#[test]
fn the_starters_are_frozen_and_another_seed_gives_others() {
    let texts = |drawings: &[Drawing]| -> BTreeSet<String> {
        drawings.iter().map(|drawing| drawing.expose().into()).collect()
    };
    let [first, second] = ["mikon", "other"].map(|seed| texts(&starters(&mut Random::named(seed))));
    assert_eq!(first.len(), 2048);
    assert!(first.intersection(&second).count() < 10);
    assert_eq!(
        Random::named(&json!([first, *VOCABULARY]).to_string()).token::<12>(),
        "KcuIRTUvuGuvKk-K"
    );
}

#[test]
fn hostile_and_blank_drawings_are_refused() {
    let line = |points: usize| format!("AA{}", "AA__".repeat(points / 2));
    let circles = |count| vec!["BAAA__"; count].join(".");
    for fits in [line(MAX_POINTS), circles(MAX_ITEMS)] {
        assert!(admit(fits, &[]).is_ok());
    }
    let nested = (0..100).fold(json!(0), |inner, _| json!([inner]));
    let cases = [
        (json!("<svg onload=alert(1)>"), "did not come through"),
        (json!("AANaN,NaN"), "did not come through"),
        (json!("BA__AA"), "did not come through"),
        (json!("BIAA__"), "did not come through"),
        (json!("MAAA__"), "did not come through"),
        (json!("AAAAAA__"), "did not come through"),
        (json!("BAAA__."), "did not come through"),
        (nested, "did not come through"),
        (json!(f64::NAN), "did not come through"),
        (json!(line(1_000_000)), "too much"),
        (json!(line(MAX_POINTS + 2)), "too much"),
        (json!(circles(MAX_ITEMS + 1)), "too much"),
        (json!(""), BLANK),
        (json!("AAgg"), BLANK),
    ];
    for (drawing, cause) in cases {
        let reason = refusal(&mut creating(), json!({"drawing": drawing}));
        assert!(reason.contains(cause), "{:.40}: {reason}", drawing.to_string());
    }
}

#[test]
fn a_near_copy_of_an_earlier_drawing_is_refused() {
    let mut run = creating();
    run.input(&Mikon::new(), &json!({"drawing": "BBKK00"}), &mut Random::named("")).unwrap();
    assert!(refusal(&mut run, json!({"drawing": "BBLL11"})).contains("drawn already"));
}

#[test]
fn there_are_65536_entries_and_one_is_right() {
    let mut random = Random::named("space");
    let (made, _) = enrol(&mut random);
    let sets: Sets = read(&made.cue).unwrap();
    let Ok(Progress::Show { view, state, .. }) = sets.deal(&mut random) else { panic!() };
    let (board, tiles): (Board, Vec<Vec<Tile>>) =
        (read(&state).unwrap(), read(&view.data["sets"]).unwrap());
    let mut entries = HashSet::new();
    for number in 0..tiles.iter().map(Vec::len).product() {
        let picks = [0, 1, 2, 3].map(|set| &tiles[set][number >> (4 * set) & 15].alias);
        let picks = read(&json!({"picks": picks})).unwrap();
        let Ok(Progress::Done(finished)) = sets.answer(&board, &picks) else { panic!() };
        entries.insert(finished.entry);
    }
    assert_eq!(entries.len(), 65_536);
    assert!(entries.contains(&made.entry));
}

#[test]
fn every_page_has_the_same_sets_with_nothing_to_mark_the_own_drawing() {
    let mut random = Random::named("pages");
    let (made, own) = enrol(&mut random);
    let (mut contents, mut aliases, mut places) = (HashSet::new(), HashSet::new(), [0; SET_SIZE]);
    for _ in 0..200 {
        let (run, sets) = sign_in(&made.cue, &mut random);
        for (set, own) in sets.iter().zip(&own) {
            places[set.iter().position(|tile| tile.drawing.as_ref() == Some(own)).unwrap()] += 1;
            contents.insert(set.iter().map(|tile| tile.drawing.clone()).collect::<BTreeSet<_>>());
            assert!(
                set.iter().all(|tile| tile.alias.len() == 12 && aliases.insert(tile.alias.clone()))
            );
        }
        let sent: Vec<Vec<serde_json::Map<_, _>>> = read(&run.view().data["sets"]).unwrap();
        assert!(sent.iter().flatten().all(|tile| tile.keys().eq(["alias", "drawing"])));
    }
    assert_eq!(contents.len(), SETS);
    assert_eq!(contents.iter().flatten().collect::<HashSet<_>>().len(), 64);
    assert!(places.iter().all(|times| (25..80).contains(times)), "{places:?}");
}

#[test]
fn a_replay_or_two_picks_from_one_set_are_refused() {
    let mut random = Random::named("replay");
    let (made, _) = enrol(&mut random);
    let ((_, captured), (mut run, sets)) =
        (sign_in(&made.cue, &mut random), sign_in(&made.cue, &mut random));
    let replay: Vec<_> = captured.iter().map(|set| &set[0].alias).collect();
    assert!(refusal(&mut run, json!({"picks": replay})).contains("did not come through"));
    let one_set: Vec<_> = sets[0][..4].iter().map(|tile| &tile.alias).collect();
    assert!(refusal(&mut run, json!({"picks": one_set})).contains("in each set"));
}

#[test]
fn distractors_look_unlike_the_own_drawing_without_making_it_the_odd_one() {
    let mut random = Random::named("odd one");
    let (mut farthest, mut nearest, mut alone) = (0, 0, 0);
    for _ in 0..100 {
        let (made, own) = enrol(&mut random);
        let sets: Sets = read(&made.cue).unwrap();
        let looks: Vec<_> = sets.drawings().map(Look::of).collect();
        for (set, own) in looks.chunks(SET_SIZE).zip(sets.positions(&own)) {
            let others = |one| (0..SET_SIZE).filter(move |other| *other != one);
            let distances =
                |one: usize| others(one).map(move |other| set[one].distance(&set[other]));
            assert!((0..SET_SIZE).flat_map(distances).all(|distance| distance >= UNLIKE));
            let total = |one: &usize| distances(*one).sum::<u32>();
            farthest += usize::from((0..SET_SIZE).max_by_key(total) == Some(own));
            nearest += usize::from((0..SET_SIZE).min_by_key(total) == Some(own));
            let tools = |one: usize| [0, 1].map(|kind| set[one].counts[kind] > 0);
            alone += usize::from(others(own).all(|other| tools(other) != tools(own)));
        }
    }
    // Chance is 25 of 400.
    assert!(farthest < 45 && nearest < 45, "{farthest} {nearest}");
    assert_eq!(alone, 0);
}
