//! Android's lock pattern: four to nine of nine dots, freely chosen.

use super::definition;
use super::dots::{Drawn, places, spell};
use crate::{
    Definition, Entry, Options, Outcome, Play, Progress, Random, Scheme, Setting, Step, Stop, View,
};
use serde_json::{Value, json};

/// Three rows of three.
const LABELS: &str = "123456789";
const SIDE: usize = 3;
const FEWEST: usize = 4;

pub struct LockPattern(Definition);

impl LockPattern {
    pub fn new() -> Self {
        Self(definition!(with page))
    }
}

/// The dot halfway between two others, if there is one.
fn crossed(from: usize, to: usize) -> Option<usize> {
    let (rows, columns) = (from / SIDE + to / SIDE, from % SIDE + to % SIDE);
    (rows.is_multiple_of(2) && columns.is_multiple_of(2)).then_some((from + to) / 2)
}

/// The one spelling of a pattern that keeps the rules, with the dots that it crosses put in.
fn pattern(dots: &str) -> Result<String, Stop> {
    let mut taken: Vec<usize> = Vec::with_capacity(LABELS.len());
    for place in places(dots, LABELS.as_bytes())? {
        if taken.contains(&place) {
            return Stop::refuse("Use each dot only once. A dot that the line crosses is used.");
        }
        let on_the_way = taken.last().and_then(|last| crossed(*last, place));
        taken.extend(on_the_way.filter(|dot| !taken.contains(dot)));
        taken.push(place);
    }
    if taken.len() < FEWEST {
        return Stop::refuse("Join at least four dots.");
    }
    Ok(spell(&taken, LABELS.as_bytes()))
}

fn step_with(prompt: &str, creating: bool, step: &Step) -> Outcome {
    let Some(Drawn { dots }) = step.input()? else {
        let data = json!({"labels": LABELS, "fewest": FEWEST, "creating": creating});
        return Progress::show(View::page(prompt, data, Vec::new()), ());
    };
    Progress::entered(Entry::new(&pattern(&dots)?))
}

fn any_pattern(random: &mut Random) -> String {
    loop {
        // Most patterns are long: nine in ten have seven dots or more.
        let length = LABELS.len() - random.below(3);
        let dots: String = random.sample(LABELS.chars(), length).into_iter().collect();
        if pattern(&dots).as_ref() == Ok(&dots) {
            return dots;
        }
    }
}

impl Scheme for LockPattern {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, _setting: &Setting, step: Step) -> Outcome {
        step_with("Make up a pattern of four dots or more. Draw it, or tap each dot.", true, &step)
    }

    fn enter(&self, _cue: &Value, step: Step) -> Outcome {
        step_with("Draw your pattern, or tap its dots in order.", false, &step)
    }

    fn decoy(&self, _options: &Options, _random: &mut Random) -> Result<Value, Stop> {
        Ok(Value::Null)
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        if play.creating || play.memory.is_null() {
            *play.memory = any_pattern(play.random).into();
        }
        Ok(json!({"dots": play.memory}))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

    /// Tries every order of different dots that starts with `dots`.
    fn collect(dots: &mut String, found: &mut HashSet<String>) {
        found.extend(pattern(dots));
        for label in LABELS.chars() {
            if !dots.contains(label) {
                dots.push(label);
                collect(dots, found);
                dots.pop();
            }
        }
    }

    #[test]
    fn the_rule_allows_exactly_389_112_patterns() {
        let mut found = HashSet::new();
        collect(&mut String::new(), &mut found);
        assert_eq!(found.len(), 389_112);
        assert!(((found.len() as f64).log2() - LockPattern::new().manifest().bits).abs() < 0.05);
    }

    #[test]
    fn a_broken_rule_is_named() {
        for (dots, reason) in [
            ("13", "Join at least four dots."),
            ("12541", "Use each dot only once."),
            ("1325", "Use each dot only once. A dot that the line crosses is used."),
            ("0123", "One of those is not a dot on the grid."),
        ] {
            assert_eq!(pattern(dots), Stop::refuse(reason));
        }
    }
}
