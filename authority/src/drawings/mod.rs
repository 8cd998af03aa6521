//! The authority's side of `mikon`: each site's pool, moderation, and telling the site.
//! `docs/mikon.md` is the manual.

mod enrolling;
mod moderation;
mod outbox;
mod pool;
mod signing_in;

pub use moderation::{ReportedDrawing, WaitingDrawings};
pub use outbox::OUTBOX_INTERVAL;

use crate::catalogue::Listing;
use std::collections::HashMap;
use tokio::sync::Mutex;

/// What a running authority keeps in memory about drawings.
#[derive(Default)]
pub struct Drawings {
    /// By site: a revision of its pool, and the scheme that draws on it.
    schemes: Mutex<HashMap<String, (i64, Listing)>>,
    /// Held by whoever is emptying the outbox.
    courier: Mutex<()>,
}
