//! Whether the cue or the first view of sign-in gives the entry away.
//!
//! A recognition scheme must show the secret among others, so each test asks whether a sample says
//! more about its own entry than about another sample's.

mod determined;
mod hashed;

use super::chance::{VERY_UNLIKELY, binomial_surprise, rate};
use super::leaves::{Leaf, leaves, squashed, tokens, words};
use super::subject::{Sample, Subject};
use super::{Checked, passed, require};
use base64::prelude::{BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE_NO_PAD, Engine};
use std::collections::BTreeMap;

const MEND: &str = "Keep the secret out of the cue and the views of sign-in: a cue is stored, and \
                    anyone who types the name sees the view.";
const NEARLY_ALWAYS: f64 = 0.95;

type Spelling = fn(&str) -> String;

const SPELLINGS: [(&str, Spelling); 6] = [
    ("as it is", |entry| entry.into()),
    ("reversed", |entry| entry.chars().rev().collect()),
    ("in base64", |entry| BASE64_STANDARD_NO_PAD.encode(entry)),
    ("in base64", |entry| BASE64_URL_SAFE_NO_PAD.encode(entry)),
    ("in hex", |entry| entry.bytes().map(|byte| format!("{byte:02x}")).collect()),
    ("in hex", |entry| entry.bytes().map(|byte| format!("{byte:02X}")).collect()),
];

/// How often something fitted a sample's own entry, and the next sample's.
#[derive(Default)]
struct Tally {
    trials: usize,
    own: usize,
    other: usize,
}

impl Tally {
    fn add(&mut self, own: bool, other: bool) {
        self.trials += 1;
        self.own += usize::from(own);
        self.other += usize::from(other);
    }

    fn is_beyond_chance(&self) -> bool {
        binomial_surprise(self.own, self.trials, rate(self.other, self.trials)) > VERY_UNLIKELY
    }
}

fn with_next(samples: &[Sample]) -> impl Iterator<Item = (&Sample, &Sample)> {
    samples.iter().zip(samples.iter().cycle().skip(1))
}

pub fn check(subject: &Subject, samples: &[Sample]) -> Checked {
    let leaves: Vec<_> = samples.iter().map(|sample| leaves(&sample.exposed)).collect();
    spelled_out(samples)?;
    marked(subject, samples, &leaves)?;
    determined::check(subject, samples, &leaves)?;
    hashed::check(subject, samples, &leaves)?;
    passed("no copy, marker, recoding or plain hash of the entry is in the cue or first view")
}

fn spelled_out(samples: &[Sample]) -> Checked<()> {
    for (part, name) in [("cue", "the cue"), ("view", "the first view")] {
        let texts: Vec<_> =
            samples.iter().map(|s| squashed(&s.exposed[part].to_string())).collect();
        for (how, spell) in SPELLINGS {
            let mut tally = Tally::default();
            for (text, (own, other)) in texts.iter().zip(with_next(samples)) {
                let holds = |sample: &Sample| text.contains(&squashed(&spell(&sample.entry)));
                tally.add(holds(own), holds(other));
            }
            require(!tally.is_beyond_chance(), MEND, || format!("{name} holds the entry {how}"))?;
        }
    }
    Ok(())
}

fn marked(subject: &Subject, samples: &[Sample], leaves: &[Vec<Leaf>]) -> Checked<()> {
    let mut tallies = BTreeMap::<_, Tally>::new();
    for (leaves, (own, other)) in leaves.iter().zip(with_next(samples)) {
        subject.in_time()?;
        let (own, other) = (tokens(&own.entry), tokens(&other.entry));
        for leaf in leaves {
            let parts: Vec<_> = words(&leaf.text).collect();
            let is_among = |tokens: &[&str]| parts.iter().all(|part| tokens.contains(part));
            let (own, other) = (is_among(&own), is_among(&other));
            let by_marker = leaf.markers().map(|marker| (&leaf.family, Some(marker)));
            for place in by_marker.chain([(&leaf.path, None)]) {
                tallies.entry(place).or_default().add(own, other);
            }
        }
    }
    for ((path, marker), tally) in tallies {
        // With few trials, the baseline is too rough to be trusted.
        let is_regular = tally.trials >= samples.len() / 4;
        let is_telling = tally.own as f64 >= NEARLY_ALWAYS * tally.trials as f64;
        require(!(is_regular && is_telling && tally.is_beyond_chance()), MEND, || {
            let marker = marker.map(|marker| format!(", where {marker},")).unwrap_or_default();
            format!("{path}{marker} is nearly always a part of the entry")
        })?;
    }
    Ok(())
}
