//! A cookie that shows which enrolments this browser has signed in with.
//!
//! Nothing is stored for it. A reset replaces an account's enrolments, which voids their tags.

use crate::keys::Keys;
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};

/// Enough for a class that shares one computer.
const MAX_TAGS: usize = 40;

/// Tags, most recent first.
#[derive(Clone, Default)]
pub struct KnownBrowser(Vec<String>);

fn tag(keys: &Keys, enrolment: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(&keys.hash(&["known browser", enrolment])[..15])
}

impl KnownBrowser {
    pub fn from_cookie(value: &str) -> Self {
        let well_formed =
            |tag: &&str| tag.len() == 20 && BASE64_URL_SAFE_NO_PAD.decode(tag).is_ok();
        Self(value.split('.').filter(well_formed).take(MAX_TAGS).map(String::from).collect())
    }

    pub fn to_cookie(&self) -> String {
        self.0.join(".")
    }

    /// How many other enrolments it has used since this one, if it has used this one.
    pub fn recency(&self, keys: &Keys, enrolment: &str) -> Option<usize> {
        let wanted = tag(keys, enrolment);
        self.0.iter().position(|held| {
            aws_lc_rs::constant_time::verify_slices_are_equal(held.as_bytes(), wanted.as_bytes())
                .is_ok()
        })
    }

    pub fn remember(&mut self, keys: &Keys, enrolment: &str) {
        let new = tag(keys, enrolment);
        self.0.retain(|held| *held != new);
        self.0.insert(0, new);
        self.0.truncate(MAX_TAGS);
    }
}
