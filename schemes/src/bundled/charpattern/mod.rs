//! CharPattern (Bicakci and Satiev): four suggested dots among 35, drawn or typed.

use super::definition;
use super::dots::{Drawn, places, spell};
use crate::{
    Definition, Entry, Options, Outcome, Play, Progress, Random, Scheme, Setting, Step, Stop, View,
};
use serde::Deserialize;
use serde_json::{Value, json};

/// Seven rows of five.
const LABELS: &str = "0123456789abcdefghijklmnopqrstuvwxy";
const LENGTH: usize = 4;

pub struct Charpattern(Definition);

#[derive(Deserialize)]
#[serde(untagged)]
enum Answer {
    Traced(Drawn),
    Pressed { action: Action },
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Action {
    Shuffle,
}

impl Charpattern {
    pub fn new() -> Self {
        Self(definition!(with page))
    }
}

/// The one spelling of a pattern that keeps the rules.
fn pattern(dots: &str) -> Result<String, Stop> {
    let places = places(dots, LABELS.as_bytes())?;
    if places.len() != LENGTH {
        return Stop::refuse("A pattern has four dots.");
    }
    Ok(spell(&places, LABELS.as_bytes()))
}

fn draw(random: &mut Random) -> String {
    random.sample(LABELS.chars(), LENGTH).into_iter().collect()
}

fn view(prompt: &str, suggested: Option<&str>) -> View {
    let data = json!({"labels": LABELS, "wanted": LENGTH, "suggested": suggested});
    View::page(prompt, data, Vec::new())
}

impl Scheme for Charpattern {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, _setting: &Setting, step: Step) -> Outcome {
        match step.input()? {
            None | Some(Answer::Pressed { action: Action::Shuffle }) => {
                let suggested = draw(step.random);
                let prompt = "These four dots are yours. Tap them in order, type them, \
                              or draw and stop for a moment on each.";
                Progress::show(view(prompt, Some(&suggested)), &suggested)
            }
            Some(Answer::Traced(Drawn { dots })) => {
                let suggested: String = step.state()?;
                if pattern(&dots)? != suggested {
                    return Stop::refuse("Follow the four numbered dots, or shuffle for others.");
                }
                Progress::created(Entry::new(&suggested), ())
            }
        }
    }

    fn enter(&self, _cue: &Value, step: Step) -> Outcome {
        let Some(Drawn { dots }) = step.input()? else {
            let prompt = "Tap your four dots, type them, or draw and stop for a moment on each.";
            return Progress::show(view(prompt, None), ());
        };
        Progress::entered(Entry::new(&pattern(&dots)?))
    }

    fn decoy(&self, _options: &Options, _random: &mut Random) -> Result<Value, Stop> {
        Ok(Value::Null)
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        if play.creating && play.turn == 0 {
            return Ok(json!({"action": "shuffle"}));
        } else if play.creating {
            *play.memory = play.view.data["suggested"].clone();
        } else if play.memory.is_null() {
            *play.memory = draw(play.random).into();
        }
        Ok(json!({"dots": play.memory}))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Run, Task};

    #[test]
    fn the_rule_allows_exactly_1_256_640_patterns() {
        // `z` is no dot. Each allowed text is its own spelling, so no two are the same secret.
        let characters = b"0123456789abcdefghijklmnopqrstuvwxyz";
        let mut allowed = 0;
        for number in 0..36_usize.pow(4) {
            let dots = [1, 36, 1296, 46656].map(|unit| characters[number / unit % 36]);
            let dots = str::from_utf8(&dots).unwrap();
            if let Ok(spelling) = pattern(dots) {
                assert_eq!(spelling, dots);
                allowed += 1;
            }
        }
        assert_eq!(allowed, 1_256_640);
        assert!((f64::from(allowed).log2() - Charpattern::new().manifest().bits).abs() < 0.05);
    }

    #[test]
    fn a_broken_rule_is_named() {
        for (dots, reason) in [
            ("", "A pattern has four dots."),
            ("cfw", "A pattern has four dots."),
            ("cfwb0", "A pattern has four dots."),
            ("cfwC", "Use each dot only once."),
            ("cfwé", "One of those is not a dot on the grid."),
        ] {
            assert_eq!(pattern(dots), Stop::refuse(reason));
        }
    }

    #[test]
    fn only_the_latest_suggestion_can_be_made() {
        let (scheme, mut random) = (Charpattern::new(), Random::named("suggestions"));
        let mut run = Run::start(&scheme, Task::Create(Setting::default()), &mut random).unwrap();
        let traced = |run: &Run| json!({"dots": run.view().data["suggested"]});
        let first = traced(&run);
        run.input(&scheme, &json!({"action": "shuffle"}), &mut random).unwrap();
        for other in [first, json!({"dots": "0123"})] {
            assert!(matches!(run.input(&scheme, &other, &mut random), Err(Stop::Refused(_))));
        }
        let latest = traced(&run);
        let finished = run.input(&scheme, &latest, &mut random).unwrap().unwrap();
        assert_eq!(finished.entry.expose(), latest["dots"]);
    }
}
