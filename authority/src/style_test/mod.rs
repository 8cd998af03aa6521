//! "Help me choose": a timed test that suggests text or pictures. See `docs/help-me-choose.md`.

mod clusters;
mod items;
mod score;
#[cfg(test)]
mod tests;

pub use items::{ITEMS, Item, Question};
pub use score::ratio;

use crate::{Authority, Result};
use clusters::Centres;
use cyoa_schemes::SchemeKind;
use serde::{Deserialize, Serialize};

/// What a flow remembers of the test. The ratio itself is not part of it.
#[derive(Default, Serialize, Deserialize)]
pub struct StyleTest {
    pub advice: Option<Advice>,
    /// Only a flow's first ratio is stored.
    pub has_counted: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Advice {
    Suggest(SchemeKind),
    TooFewAnswers,
}

impl Authority {
    /// Places a ratio among the earlier ones, which it then joins if it `counts`.
    pub(crate) async fn suggest(&self, ratio: f64, counts: bool) -> Result<SchemeKind> {
        let centres = Centres::of(&self.store().style_ratios().await?);
        if counts && let Some(hundredths) = clusters::storable(ratio) {
            self.store().count_style_ratio(hundredths).await?;
        }
        Ok(centres.nearest(ratio))
    }
}
