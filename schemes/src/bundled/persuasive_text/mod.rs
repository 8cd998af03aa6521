//! Persuasive Text Passwords (Forget, Chiasson, van Oorschot and Biddle, 2008): the user's own
//! password, with random characters put in at random places.

use super::definition;
use super::password::policy::Policy;
use super::password::{Typed, enter_password, password_form};
use crate::{
    Button, Definition, Entry, FieldKind, Form, Options, Outcome, Play, Progress, Random, Scheme,
    Setting, Span, Step, Stop, View,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use unicode_segmentation::UnicodeSegmentation;

const INSERTED: usize = 2;
/// Printable ASCII, without what is misread (0 O o, 1 l I |), or what keyboards turn into accents,
/// curly quotes and dashes.
const ALPHABET: &[u8] = b"abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789!#$%&()*+/=?@";

pub struct PersuasiveText(Definition);

/// The user's password in whole letters, with the inserted characters marked.
#[derive(Serialize, Deserialize)]
struct Improved(Vec<Span>);

#[derive(Deserialize)]
struct Pressed {
    action: Option<String>,
}

impl PersuasiveText {
    pub fn new() -> Self {
        Self(definition!())
    }
}

impl Improved {
    fn draw(password: &str, random: &mut Random) -> Self {
        let letter = |text: &str| Span { text: text.into(), marked: false };
        let mut spans: Vec<Span> = password.graphemes(true).map(letter).collect();
        for _ in 0..INSERTED {
            let text = char::from(ALPHABET[random.below(ALPHABET.len())]).into();
            spans.insert(random.below(spans.len() + 1), Span { text, marked: true });
        }
        Self(spans)
    }

    fn view(&self) -> View {
        let shuffle = Button { action: "shuffle".into(), label: "Shuffle".into() };
        View::form(
            "We added two characters. This is your password now: learn it, or shuffle for two others.",
            Form { display: self.0.clone(), buttons: vec![shuffle], ..Form::default() },
        )
    }
}

fn joined<'a>(spans: impl IntoIterator<Item = &'a Span>) -> String {
    spans.into_iter().map(|span| span.text.as_str()).collect()
}

impl Scheme for PersuasiveText {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, setting: &Setting, step: Step) -> Outcome {
        if let Some(Improved(spans)) = step.state()? {
            let Some(Pressed { action: Some(_) }) = step.input()? else {
                return Progress::created(Entry::new(&joined(&spans)), ());
            };
            let own = joined(spans.iter().filter(|span| !span.marked));
            let improved = Improved::draw(&own, step.random);
            return Progress::show(improved.view(), improved);
        }
        let policy = Policy::from(&setting.options);
        let Some(Typed { password }) = step.input()? else {
            let prompt =
                "Start with a password of your own. The next page shows it, made stronger.";
            let form = password_form("Starting password", FieldKind::Draft, policy.hint());
            return Progress::show(View::form(prompt, form), ());
        };
        let own = policy.admit(&password, &setting.known_words)?;
        let improved = Improved::draw(own.expose(), step.random);
        Progress::advance(improved.view(), improved)
    }

    fn enter(&self, _cue: &Value, step: Step) -> Outcome {
        enter_password("Type your password, with its two added characters.", step)
    }

    fn decoy(&self, _options: &Options, _random: &mut Random) -> Result<Value, Stop> {
        Ok(Value::Null)
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        Ok(match (play.creating, play.turn) {
            (true, 0) => json!({"password": play.random.token::<48>()}),
            (true, 1) => json!({"action": "shuffle"}),
            (true, _) => {
                let shown = play.view.form.iter().flat_map(|form| &form.display);
                *play.memory = json!({"password": joined(shown)});
                json!({})
            }
            (false, _) if play.memory.is_null() => json!({"password": play.random.token::<12>()}),
            (false, _) => play.memory.clone(),
        })
    }

    fn bits(&self, options: &Options) -> f64 {
        Policy::from(options).bits() + INSERTED as f64 * (ALPHABET.len() as f64).log2()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Run, Task};
    use std::collections::HashSet;

    #[test]
    fn shuffle_redraws_two_characters_and_keeps_the_users_own() {
        let (scheme, mut random) = (PersuasiveText::new(), Random::named("shuffle"));
        let setting =
            Setting { options: scheme.manifest().default_options(), ..Setting::default() };
        let mut run = Run::start(&scheme, Task::Create(setting), &mut random).unwrap();
        let own = "tea 👩‍🚀 kiwi";
        run.input(&scheme, &json!({"password": own}), &mut random).unwrap();
        let mut places = HashSet::new();
        for _ in 0..100 {
            run.input(&scheme, &json!({"action": "shuffle"}), &mut random).unwrap();
            let shown = &run.view().form.as_ref().unwrap().display;
            assert_eq!(joined(shown.iter().filter(|span| !span.marked)), own);
            assert_eq!(shown.iter().filter(|span| span.marked).count(), 2);
            assert!(joined(shown).contains("👩‍🚀"));
            places.extend((0..shown.len()).filter(|index| shown[*index].marked));
        }
        assert_eq!(places.len(), 12);

        let shown = joined(&run.view().form.as_ref().unwrap().display);
        let finished = run.input(&scheme, &json!({"password": "mine"}), &mut random);
        assert_eq!(finished.unwrap().unwrap().entry.expose(), shown);
    }
}
