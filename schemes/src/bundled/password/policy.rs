//! What a new password must be. The defaults follow NIST SP 800-63B-4, section 3.1.1.2.

use crate::{Entry, Options, Stop};
use zxcvbn::zxcvbn;

const MAX_LENGTH: usize = 256;
/// zxcvbn reads no further than this.
const JUDGED_LENGTH: usize = 100;

struct Class {
    option: &'static str,
    wanted: &'static str,
    size: u32,
    holds: fn(char) -> bool,
}

static CLASSES: [Class; 4] = [
    Class {
        option: "require_lowercase",
        wanted: "a small letter",
        size: 26,
        holds: char::is_lowercase,
    },
    Class {
        option: "require_uppercase",
        wanted: "a capital letter",
        size: 26,
        holds: char::is_uppercase,
    },
    Class { option: "require_digit", wanted: "a digit", size: 10, holds: char::is_numeric },
    Class {
        option: "require_symbol",
        wanted: "a symbol",
        size: 33,
        holds: |c| !c.is_alphanumeric(),
    },
];

pub struct Policy {
    min_length: usize,
    required: Vec<&'static Class>,
    /// Refuse what would be found within this many bits of guesses.
    min_guess_bits: usize,
}

impl From<&Options> for Policy {
    fn from(options: &Options) -> Self {
        Self {
            min_length: options.number("min_length"),
            required: CLASSES.iter().filter(|class| options.is_on(class.option)).collect(),
            min_guess_bits: options.number("min_guess_bits"),
        }
    }
}

impl Policy {
    /// The space of the shortest password, in the classes that must appear or else small letters.
    pub fn bits(&self) -> f64 {
        let alphabet = self.required.iter().map(|class| class.size).reduce(|a, b| a + b);
        self.min_length as f64 * f64::from(alphabet.unwrap_or(26)).log2()
    }

    pub fn hint(&self) -> String {
        let wanted: Vec<_> = self.required.iter().map(|class| class.wanted).collect();
        match wanted.split_last() {
            None => format!("At least {} characters. Spaces are fine.", self.min_length),
            Some((only, [])) => format!("At least {} characters, with {only}.", self.min_length),
            Some((last, rest)) => {
                format!(
                    "At least {} characters, with {} and {last}.",
                    self.min_length,
                    rest.join(", ")
                )
            }
        }
    }

    pub fn admit(&self, password: &str, known_words: &[String]) -> Result<Entry, Stop> {
        let entry = Entry::new(password);
        let text = entry.expose();
        let length = text.chars().count();
        if length < self.min_length {
            let min = self.min_length;
            return Stop::refuse(format!(
                "That is too short: it has {length} characters and needs {min}."
            ));
        }
        if length > MAX_LENGTH {
            return Stop::refuse(format!(
                "That is too long: it has {length} characters and may have {MAX_LENGTH}."
            ));
        }
        if let Some(missing) = self.required.iter().find(|class| !text.chars().any(class.holds)) {
            return Stop::refuse(format!("It needs {}.", missing.wanted));
        }
        self.refuse_guessable(text, known_words)?;
        Ok(entry)
    }

    fn refuse_guessable(&self, text: &str, known_words: &[String]) -> Result<(), Stop> {
        let judged: String = text.chars().take(JUDGED_LENGTH).collect();
        let known_words: Vec<&str> = known_words.iter().map(String::as_str).collect();
        let estimate = zxcvbn(&judged, &known_words);
        if (estimate.guesses() as f64).log2() >= self.min_guess_bits as f64 {
            return Ok(());
        }
        let lowercase = judged.to_lowercase();
        let warning = estimate.feedback().and_then(|feedback| feedback.warning());
        let why = if known_words.iter().any(|word| lowercase.contains(&word.to_lowercase())) {
            "It uses your name or the site's name.".into()
        } else {
            warning.map_or("It is made of common words or patterns.".into(), |w| w.to_string())
        };
        Stop::refuse(format!("That would be easy to guess. {why}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bundled::password::Password;
    use crate::{Ratings, Scheme};
    use serde_json::{Value, json};

    fn options(chosen: Value) -> Options {
        Password::new().manifest().resolve(&serde_json::from_value(chosen).unwrap()).unwrap()
    }

    fn refusal(chosen: Value, password: &str) -> Option<String> {
        let known = ["wolfgang.amadeus".to_owned()];
        Policy::from(&options(chosen)).admit(password, &known).err().map(|stop| stop.to_string())
    }

    #[test]
    fn the_default_policy_takes_any_long_unguessable_text() {
        let longest = crate::Random::named("long").token::<192>();
        for password in ["otter plum radio tent", "雨の日に赤い自転車で橋を渡る猫", &longest]
        {
            assert_eq!(refusal(json!({}), password), None);
        }
        assert!(refusal(json!({}), &format!("{longest}x")).unwrap().contains("too long"));
    }

    #[test]
    fn each_refusal_gives_its_reason() {
        for (password, reason) in [
            ("otter plum rad", "has 14 characters and needs 15"),
            ("e\u{301}e\u{301}e\u{301}e\u{301}xqzjkvw", "has 11 characters"),
            ("aaaaaaaaaaaaaaaaaaaa", "Repeats"),
            ("passwordpassword", "easy to guess"),
            ("Wolfgang.Amadeus1", "your name"),
        ] {
            let refusal = refusal(json!({}), password).unwrap();
            assert!(refusal.contains(reason), "{password}: {refusal}");
        }
    }

    #[test]
    fn six_characters_with_a_letter_and_a_digit_rate_27_5() {
        let chosen = json!({
            "min_length": 6, "require_lowercase": true, "require_digit": true, "min_guess_bits": 0
        });
        assert_eq!(
            Ratings::new(Password::new().bits(&options(chosen.clone())), 0, 0, 0).strength,
            27.5
        );
        assert_eq!(refusal(chosen.clone(), "abc123"), None);
        assert!(refusal(chosen, "abcdef").unwrap().contains("needs a digit"));
    }
}
