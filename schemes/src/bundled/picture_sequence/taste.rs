//! A model of what people like, so that decoys can be what the same person might have picked.
//!
//! Among decoys drawn evenly, a story of eight animals would be plain to see.

use crate::Random;
use crate::pictures::objects::{self, Object};

/// The beginnings of the categories that one liking covers.
const LIKINGS: [&[&str]; 7] = [
    &["animal"],
    &["food", "drink"],
    &["plant", "sky"],
    &["transport", "place"],
    &["sport", "game", "event", "award"],
    &["music", "sound", "arts"],
    &["clothing"],
];
/// How many times likelier a liked picture is to be picked. A third of people have no liking.
const STRENGTHS: [f64; 3] = [1.0, 8.0, 300.0];

#[derive(Clone, Copy)]
pub struct Taste {
    liking: &'static [&'static str],
    strength: f64,
}

/// A position, with a chance in proportion to its weight.
fn weighted(weights: &[f64], random: &mut Random) -> usize {
    const STEPS: usize = 1 << 30;
    let mut left = weights.iter().sum::<f64>() * random.below(STEPS) as f64 / STEPS as f64;
    let passed = weights.iter().take_while(|weight| {
        left -= **weight;
        left >= 0.0
    });
    passed.count().min(weights.len().saturating_sub(1))
}

impl Taste {
    /// Draws a taste by how well it explains these picks. With none, it is anybody's.
    pub fn behind(picks: &[&Object], random: &mut Random) -> Self {
        let with = |liking| STRENGTHS.map(|strength| Self { liking, strength });
        let tastes: Vec<_> = LIKINGS.into_iter().flat_map(with).collect();
        let likelihoods: Vec<_> = tastes.iter().map(|taste| taste.likelihood(picks)).collect();
        tastes[weighted(&likelihoods, random)]
    }

    fn weight(&self, object: &Object) -> f64 {
        let is_liked = self.liking.iter().any(|start| object.category.starts_with(start));
        if is_liked { self.strength } else { 1.0 }
    }

    fn likelihood(&self, picks: &[&Object]) -> f64 {
        if picks.is_empty() {
            return 1.0;
        }
        let total: f64 = objects::distinct().map(|object| self.weight(object)).sum();
        picks.iter().map(|pick| self.weight(pick) / total).product()
    }

    pub fn pick<'a>(
        &self,
        count: usize,
        mut free: Vec<&'a Object>,
        random: &mut Random,
    ) -> Vec<&'a Object> {
        let mut weights: Vec<_> = free.iter().map(|object| self.weight(object)).collect();
        let next = |_| {
            let position = weighted(&weights, random);
            weights.swap_remove(position);
            free.swap_remove(position)
        };
        (0..count).map(next).collect()
    }
}
