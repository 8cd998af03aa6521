//! k-means with k = 2, on a tally of ratios in hundredths.

use cyoa_schemes::SchemeKind;
use std::ops::RangeInclusive;

/// About 3.7 standard deviations beyond each published centre. It also bounds the table's rows.
const STORED_HUNDREDTHS: RangeInclusive<i32> = 40..=160;
const MIN_RATIOS: i64 = 30;
/// A cluster with under one in this many of the ratios is a handful of strays, not a group.
const SMALLEST_SHARE: i64 = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Centres {
    pub low: f64,
    pub high: f64,
}

pub fn storable(ratio: f64) -> Option<i32> {
    Some((ratio * 100.0).round() as i32).filter(|ratio| STORED_HUNDREDTHS.contains(ratio))
}

impl Centres {
    /// Belk et al.'s verbal and imager groups.
    pub const PUBLISHED: Self = Self { low: 0.77, high: 1.20 };

    pub fn of(tally: &[(i32, i64)]) -> Self {
        Self::learn(tally).unwrap_or(Self::PUBLISHED)
    }

    pub fn nearest(self, ratio: f64) -> SchemeKind {
        if ratio < self.low.midpoint(self.high) { SchemeKind::Text } else { SchemeKind::Pictures }
    }

    fn learn(tally: &[(i32, i64)]) -> Option<Self> {
        let ratios = || tally.iter().map(|&(ratio, tests)| (f64::from(ratio) / 100.0, tests));
        let extreme = |pick| ratios().map(|(ratio, _)| ratio).reduce(pick);
        let [low, high] = [f64::min as fn(f64, f64) -> f64, f64::max].map(extreme);
        let mut centres = Self { low: low?, high: high? };
        // The border moves one way only, past at least one row in each round but the last.
        for _ in 0..=tally.len() {
            let cluster = |kind| {
                let members = ratios().filter(|(ratio, _)| centres.nearest(*ratio) == kind);
                let (sum, size) = members.fold((0.0, 0), |(sum, size), (ratio, tests)| {
                    (sum + ratio * tests as f64, size + tests)
                });
                (size > 0).then(|| (sum / size as f64, size))
            };
            let (low, lows) = cluster(SchemeKind::Text)?;
            let (high, highs) = cluster(SchemeKind::Pictures)?;
            if centres == (Self { low, high }) {
                let total = lows + highs;
                let is_sound = total >= MIN_RATIOS && lows.min(highs) * SMALLEST_SHARE >= total;
                return is_sound.then_some(centres);
            }
            centres = Self { low, high };
        }
        None
    }
}
