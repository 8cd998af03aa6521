//! Finds a recoded entry without knowing the code: samples that agree on a value of the cue should
//! not therefore agree on a part of the entry.

use super::{MEND, NEARLY_ALWAYS};
use crate::checks::chance::{VERY_UNLIKELY, binomial_surprise, pairs, rate};
use crate::checks::leaves::{Leaf, characters, words};
use crate::checks::subject::{Sample, Subject};
use crate::checks::{Checked, require};
use std::collections::BTreeMap;

/// How far into an entry, and into a text of the cue, single positions are compared.
const ENTRY_POSITIONS: usize = 24;
const LEAF_POSITIONS: usize = 8;
/// Fewer than this agree too easily where the entry has little variety.
const MIN_PAIRS: usize = 20;

/// One word or character of every sample's entry.
struct Part<'a> {
    name: String,
    values: Vec<Option<&'a str>>,
    /// That two samples agree on it.
    chance: f64,
}

impl<'a> Part<'a> {
    fn new(name: String, values: Vec<Option<&'a str>>) -> Self {
        let mut present: Vec<_> = values.iter().flatten().collect();
        present.sort_unstable();
        let agreeing = present.chunk_by(|a, b| a == b).map(|same| pairs(same.len())).sum();
        Self { name, chance: rate(agreeing, pairs(present.len())), values }
    }

    fn is_fixed_within(&self, alike: &[(usize, usize)]) -> bool {
        let allowed = ((1.0 - NEARLY_ALWAYS) * alike.len() as f64) as usize;
        let (mut trials, mut misses) = (0, 0);
        for (a, b) in alike.iter().filter_map(|&(a, b)| self.values[a].zip(self.values[b])) {
            trials += 1;
            misses += usize::from(a != b);
            if misses > allowed {
                return false;
            }
        }
        trials >= MIN_PAIRS
            && (trials - misses) as f64 >= NEARLY_ALWAYS * trials as f64
            && binomial_surprise(trials - misses, trials, self.chance) > VERY_UNLIKELY
    }
}

fn parts(samples: &[Sample]) -> Vec<Part<'_>> {
    let at = |index: usize| {
        let entries = || samples.iter().map(|sample| sample.entry.as_str());
        let word = entries().map(|entry| words(entry).nth(index)).collect();
        let character = entries().map(|entry| characters(entry).nth(index)).collect();
        [("word", word), ("character", character)]
            .map(|(kind, values)| Part::new(format!("{kind} {}", index + 1), values))
    };
    let can_tell = |part: &Part| part.chance < NEARLY_ALWAYS;
    (0..ENTRY_POSITIONS).flat_map(at).filter(can_tell).collect()
}

/// Pairs of samples that have the same value, each sample with the next such.
fn alike<T: Ord>(values: impl Iterator<Item = (T, usize)>) -> Vec<(usize, usize)> {
    let mut last = BTreeMap::new();
    values.filter_map(|(value, sample)| Some((last.insert(value, sample)?, sample))).collect()
}

pub fn check(subject: &Subject, samples: &[Sample], leaves: &[Vec<Leaf>]) -> Checked<()> {
    let parts = parts(samples);
    let mut columns = BTreeMap::<&str, Vec<_>>::new();
    for (sample, leaves) in leaves.iter().enumerate() {
        for leaf in leaves {
            columns.entry(&leaf.path).or_default().push((leaf.text.as_str(), sample));
        }
    }
    for (path, column) in columns.iter().filter(|(_, column)| column.len() > MIN_PAIRS) {
        subject.in_time()?;
        let byte_at = |index| {
            alike(
                column
                    .iter()
                    .filter_map(|(text, sample)| Some((text.as_bytes().get(index)?, *sample))),
            )
        };
        for alike in
            [alike(column.iter().copied())].into_iter().chain((0..LEAF_POSITIONS).map(byte_at))
        {
            for part in &parts {
                require(!part.is_fixed_within(&alike), MEND, || {
                    format!("{path} determines {} of the entry", part.name)
                })?;
            }
        }
    }
    Ok(())
}
