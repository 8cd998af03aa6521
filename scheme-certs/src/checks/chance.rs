//! How unlikely a count is by chance. Each figure is a Chernoff bound on -ln(probability).

use std::collections::HashSet;
use std::hash::Hash;

/// For a test that is made once: under one in a million.
pub const UNLIKELY: f64 = 14.0;
/// For a test that is made on thousands of values: under one in ten thousand million.
pub const VERY_UNLIKELY: f64 = 23.0;

fn divergence(seen: f64, expected: f64) -> f64 {
    if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 }
}

/// Of at least `count` rare events, where `mean` are expected.
pub fn poisson_surprise(count: usize, mean: f64) -> f64 {
    let count = count as f64;
    if count > mean { divergence(count, mean) - count + mean } else { 0.0 }
}

/// Of at least `hits` in `trials`, where each has this `chance`.
pub fn binomial_surprise(hits: usize, trials: usize, chance: f64) -> f64 {
    let (hits, trials) = (hits as f64, trials as f64);
    let expected = trials * chance;
    if hits <= expected {
        return 0.0;
    }
    divergence(hits, expected) + divergence(trials - hits, trials - expected)
}

/// A rate from a count. It is never zero, because a sample cannot show that.
pub fn rate(hits: usize, trials: usize) -> f64 {
    (hits + 1) as f64 / (trials + 1) as f64
}

pub fn pairs(count: usize) -> usize {
    count * count.saturating_sub(1) / 2
}

pub fn distinct<T: Eq + Hash>(items: impl IntoIterator<Item = T>) -> usize {
    items.into_iter().collect::<HashSet<_>>().len()
}
