//! Five assigned words, for screen readers, dictation and dyslexia.

mod words;

use super::definition;
use crate::pictures::objects;
use crate::scheme::read;
use crate::{
    Asset, Definition, Entry, Field, FieldKind, Form, Options, Outcome, Play, Progress, Random,
    Scheme, Setting, Step, Stop, View,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use words::{LENGTH, WORDS};

pub struct WordPhrase(Definition);

#[derive(Serialize, Deserialize)]
struct Card {
    word: String,
    picture: String,
}

#[derive(Deserialize)]
struct Pressed {
    action: Action,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Action {
    Shuffle,
    Keep,
}

#[derive(Deserialize)]
struct Typed {
    words: String,
}

impl WordPhrase {
    pub fn new() -> Self {
        Self(definition!(with page))
    }
}

fn deal(random: &mut Random) -> Vec<Card> {
    let words = random.sample(WORDS.iter(), LENGTH).into_iter();
    words.map(|word| Card { word: word.text.into(), picture: word.picture.into() }).collect()
}

fn joined(cards: &[Card]) -> String {
    cards.iter().map(|card| card.word.as_str()).collect::<Vec<_>>().join(" ")
}

impl Scheme for WordPhrase {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, _setting: &Setting, step: Step) -> Outcome {
        if let Some(Pressed { action: Action::Keep }) = step.input()? {
            return Progress::created(Entry::new(&step.state::<String>()?), ());
        }
        let cards = deal(step.random);
        let prompt = "These five words are yours. Learn them in order, or shuffle for five others.";
        let pictures = cards.iter().map(|card| card.picture.clone()).collect();
        Progress::show(View::page(prompt, json!({"cards": cards}), pictures), joined(&cards))
    }

    fn enter(&self, _cue: &Value, step: Step) -> Outcome {
        let Some(Typed { words }) = step.input()? else {
            // Not masked: phones turn dictation off in a password field, and readers do not speak it.
            let field = Field {
                name: "words".into(),
                label: "Your five words".into(),
                kind: FieldKind::Text,
                hint: "Capitals, spaces and one slip in each word do not matter.".into(),
            };
            let form = Form { fields: vec![field], ..Form::default() };
            return Progress::show(View::form("Type or dictate your words, in order.", form), ());
        };
        Progress::entered(Entry::new(&words::phrase(&words)?.join(" ")))
    }

    fn decoy(&self, _options: &Options, _random: &mut Random) -> Result<Value, Stop> {
        Ok(Value::Null)
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        if play.creating {
            *play.memory = joined(&read::<Vec<Card>>(&play.view.data["cards"])?).into();
            return Ok(json!({"action": if play.turn == 0 { "shuffle" } else { "keep" }}));
        } else if play.memory.is_null() {
            *play.memory = joined(&deal(play.random)).into();
        }
        Ok(json!({"words": play.memory}))
    }

    fn asset(&self, path: &str) -> Option<Asset<'_>> {
        objects::asset(path)
    }

    fn bits(&self, _options: &Options) -> f64 {
        (0..LENGTH).map(|dealt| ((WORDS.len() - dealt) as f64).log2()).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Run, Task};

    #[test]
    fn there_are_at_least_36_bits() {
        assert!(WordPhrase::new().bits(&Options::default()) >= 36.0);
    }

    #[test]
    fn the_secret_is_the_latest_deal_whatever_the_browser_sends() {
        let (scheme, mut random) = (WordPhrase::new(), Random::named("deals"));
        let mut run = Run::start(&scheme, Task::Create(Setting::default()), &mut random).unwrap();
        let shown = |run: &Run| joined(&read::<Vec<Card>>(&run.view().data["cards"]).unwrap());
        let first = shown(&run);
        run.input(&scheme, &json!({"action": "shuffle"}), &mut random).unwrap();
        assert_ne!(shown(&run), first);
        let finished = run.input(&scheme, &json!({"action": "keep", "words": first}), &mut random);
        assert_eq!(finished.unwrap().unwrap().entry.expose(), shown(&run));
    }
}
