//! The frozen list of words, and how a typed or dictated phrase is read against it.

use crate::Stop;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Each line is a word and the id of its picture.
const SOURCE: &str = include_str!("../../../assets/words.txt");
pub const LENGTH: usize = 5;
const MAX_CHARACTERS: usize = 200;

pub struct Word {
    pub text: &'static str,
    pub picture: &'static str,
}

pub static WORDS: LazyLock<Vec<Word>> = LazyLock::new(|| {
    let lines = SOURCE.lines().filter_map(|line| line.split_once(' '));
    lines.map(|(text, picture)| Word { text, picture }).collect()
});

/// Small letters without accents, in the groups that spaces and punctuation leave.
fn groups(typed: &str) -> Vec<Vec<u8>> {
    let plain: String = typed.nfkd().filter(|c| !is_combining_mark(*c)).collect();
    let letter = |c: char| if c.is_ascii() { c.to_ascii_lowercase() as u8 } else { b'?' };
    let groups = plain.split(|c: char| !c.is_alphabetic()).filter(|group| !group.is_empty());
    groups.map(|group| group.chars().map(letter).collect()).collect()
}

/// Whether at most one letter is added, missing, changed, or swapped with its neighbour.
fn within_one_slip(typed: &[u8], word: &[u8]) -> bool {
    match (typed, word) {
        ([a, typed @ ..], [b, word @ ..]) if a == b => within_one_slip(typed, word),
        ([], rest) | (rest, []) => rest.len() <= 1,
        ([a, b, typed @ ..], [c, d, word @ ..]) if (a, b) == (d, c) && typed == word => true,
        ([_, typed_rest @ ..], [_, word_rest @ ..]) => {
            typed_rest == word || typed == word_rest || typed_rest == word_rest
        }
    }
}

/// No two words are within two slips of each other, so at most one fits.
fn recognise(letters: &[u8]) -> Option<&'static str> {
    let mut words = WORDS.iter().map(|word| word.text);
    words.find(|word| within_one_slip(letters, word.as_bytes()))
}

/// One way to cut the first letters into words.
#[derive(Clone, Default)]
struct Reading {
    words: Vec<&'static str>,
    end: usize,
    /// How often it cuts where the user did not, then how many slips it forgives. Less is better.
    doubt: (usize, usize),
}

impl Reading {
    fn continuations(&self, letters: &[u8], gaps: &[usize]) -> Vec<Self> {
        let continued = |end| {
            let piece = &letters[self.end..end];
            let word = recognise(piece)?;
            let cuts = self.doubt.0 + usize::from(!gaps.contains(&end));
            let slips = self.doubt.1 + usize::from(piece != word.as_bytes());
            Some(Self { words: [&self.words[..], &[word]].concat(), end, doubt: (cuts, slips) })
        };
        let longest = WORDS.iter().map(|word| word.text.len() + 1).max().unwrap_or_default();
        (self.end..=letters.len().min(self.end + longest)).filter_map(continued).collect()
    }
}

/// The listed words that were meant. It knows no account, so a refusal says nothing about one.
pub fn phrase(typed: &str) -> Result<Vec<&'static str>, Stop> {
    if typed.chars().count() > MAX_CHARACTERS {
        return Stop::refuse(format!("That is too long. Use at most {MAX_CHARACTERS} characters."));
    }
    let groups = groups(typed);
    let letters = groups.concat();
    let gaps: Vec<_> = (1..=groups.len()).map(|n| groups[..n].iter().map(Vec::len).sum()).collect();
    let mut readings = vec![Reading::default()];
    for known in 0..LENGTH {
        let longer: Vec<_> =
            readings.iter().flat_map(|reading| reading.continuations(&letters, &gaps)).collect();
        if longer.is_empty() {
            let ran_out = readings.iter().any(|reading| reading.end == letters.len());
            return Stop::refuse(shortfall(&groups, known, ran_out));
        }
        readings = longer;
    }
    readings.retain(|reading| reading.end == letters.len());
    let Some(best) = readings.iter().min_by_key(|reading| reading.doubt) else {
        return Stop::refuse(shortfall(&groups, LENGTH, false));
    };
    if readings.iter().any(|other| other.doubt == best.doubt && other.words != best.words) {
        return Stop::refuse("We can read that in two ways. Put a space between the words.");
    }
    Ok(best.words.clone())
}

/// What to say when only the first `known` words could be read.
fn shortfall(groups: &[Vec<u8>], known: usize, ran_out: bool) -> String {
    // The start of a wrong word can pass for a listed one, so the user's own five groups come first.
    let unknown_group = groups.iter().position(|group| recognise(group).is_none());
    let unknown = match unknown_group {
        _ if ran_out => return format!("We need five words, and found {known}."),
        Some(place) if groups.len() == LENGTH => place,
        _ if known == LENGTH => return "That is more than five words.".into(),
        _ => known,
    };
    format!("We do not know word {}. Check its spelling, or say it again slowly.", unknown + 1)
}

#[cfg(test)]
mod tests;
