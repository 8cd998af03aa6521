use crate::keyed_hash;
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};

/// The only randomness that a scheme gets: a stream that its seed alone decides.
///
/// Click-points paths and test vectors depend on the stream, so it may not change.
pub struct Random {
    seed: [u8; 32],
    blocks: u64,
    block: [u8; 32],
    used: usize,
}

impl Random {
    pub fn new(seed: [u8; 32]) -> Self {
        Self { seed, blocks: 0, block: [0; 32], used: 32 }
    }

    /// A repeatable stream for tests and checks.
    pub fn named(name: &str) -> Self {
        Self::new(keyed_hash(b"", &[name.as_bytes()]))
    }

    pub fn bytes<const N: usize>(&mut self) -> [u8; N] {
        std::array::from_fn(|_| {
            if self.used == self.block.len() {
                self.block = keyed_hash(&self.seed, &[&self.blocks.to_be_bytes()]);
                self.blocks += 1;
                self.used = 0;
            }
            self.used += 1;
            self.block[self.used - 1]
        })
    }

    /// `N` random bytes as base64url.
    pub fn token<const N: usize>(&mut self) -> String {
        BASE64_URL_SAFE_NO_PAD.encode(self.bytes::<N>())
    }

    /// A number in `0..bound`, or 0 for an empty range. The bias is at most `bound` in 2^64.
    pub fn below(&mut self, bound: usize) -> usize {
        (u64::from_be_bytes(self.bytes()) % bound.max(1) as u64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Up to `count` different items, in random order.
    pub fn sample<T>(&mut self, items: impl IntoIterator<Item = T>, count: usize) -> Vec<T> {
        let mut rest: Vec<T> = items.into_iter().collect();
        (0..count.min(rest.len())).map(|_| rest.swap_remove(self.below(rest.len()))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashMap;

    #[test]
    fn shuffles_and_samples_give_every_order_equally_often() {
        let mut random = Random::named("orders");
        let mut counts = HashMap::new();
        for _ in 0..3000 {
            let mut shuffled = vec![0, 1, 2];
            random.shuffle(&mut shuffled);
            *counts.entry(shuffled).or_insert(0) += 1;
            *counts.entry(random.sample(0..3, 2)).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 12);
        assert!(counts.values().all(|count| (420..580).contains(count)), "{counts:?}");
    }
}
