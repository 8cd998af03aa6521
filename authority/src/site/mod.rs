//! Sites: their settings, their administration, and the calls to their verify URLs.

mod admin;
mod client;
mod settings;

pub use admin::Credentials;
pub use client::{Accepted, Judgement, Unavailable};
pub use settings::SiteSettings;

use aws_lc_rs::constant_time::verify_slices_are_equal;
use aws_lc_rs::digest::{SHA256, digest};

/// A relying party.
#[derive(Clone)]
#[non_exhaustive]
pub struct Site {
    pub client_id: String,
    pub settings: SiteSettings,
    /// A removed site signs nobody in, but keeps its enrolments and can be restored.
    pub removed_at: Option<i64>,
    pub(crate) secret_hash: Vec<u8>,
}

impl Site {
    pub(crate) fn has_secret(&self, secret: &str) -> bool {
        verify_slices_are_equal(&self.secret_hash, &hash_secret(secret)).is_ok()
    }
}

/// Client secrets are long and random, so a fast hash is enough.
fn hash_secret(secret: &str) -> Vec<u8> {
    digest(&SHA256, secret.as_bytes()).as_ref().to_vec()
}
