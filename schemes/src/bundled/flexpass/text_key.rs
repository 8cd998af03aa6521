//! The way in by text.

use crate::bundled::password::policy::Policy;
use crate::pictures::objects::Object;
use crate::pictures::words::{meaningful, stems};
use crate::{Options, Stop};

const MIN_LENGTH: usize = 16;
/// As for a password, and well above the pictures' bits.
const MIN_GUESS_BITS: usize = 26;
/// How many characters must be left without the pictures' names.
const MIN_OWN: usize = 6;

pub fn policy() -> Policy {
    let options = [("min_length", MIN_LENGTH), ("min_guess_bits", MIN_GUESS_BITS)];
    Policy::from(&Options(options.map(|(name, value)| (name.into(), value.into())).into()))
}

/// "Places we visited" gives `PlacesWeVisited`.
pub fn from_phrase(phrase: &str) -> String {
    let capitalised = |word: &str| {
        let mut letters = word.chars().filter(|c| !c.is_ascii_punctuation() && *c != '’');
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
    };
    phrase.split_whitespace().map(capitalised).collect()
}

/// Anyone can see the grid, so a key that can be read off it is no secret.
pub fn refuse_mere_names(key: &str, picks: &[&Object]) -> Result<(), Stop> {
    let mut names: Vec<_> = picks.iter().flat_map(|pick| meaningful(&pick.name)).collect();
    names.extend(names.iter().flat_map(|name| stems(name)).collect::<Vec<_>>());
    names.extend(names.iter().map(|name| format!("{name}s")).collect::<Vec<_>>());
    names.extend(["and", "the", "with"].map(String::from));
    names.sort_by_key(|name| std::cmp::Reverse(name.len()));
    let rest = names.iter().fold(key.to_lowercase(), |rest, name| rest.replace(name, " "));
    if rest.chars().filter(|c| c.is_alphanumeric()).count() < MIN_OWN {
        return Stop::refuse(
            "Your text key is just the names of your pictures, so they would give it away. \
             Pick other pictures, or start over with a longer phrase.",
        );
    }
    Ok(())
}
