//! A site's side of cyoa, for any web framework on Tokio.
//!
//! Implement [`Store`], make one [`RelyingParty`], and call it from three routes:
//! [`answer`](RelyingParty::answer) at the verify URL, [`begin`](RelyingParty::begin) behind the
//! "Sign in" link and [`finish`](RelyingParty::finish) at the redirect URI.
//! `docs/adding-cyoa-to-a-site.md` is the manual.

mod accounts;
mod assertion;
mod authority;
mod config;
mod error;
mod http;
mod sign_in;
mod store;
#[cfg(test)]
mod tests;

pub use config::{Policy, Registration};
pub use cyoa_protocol::{AccountEvent, MAX_MESSAGE_BYTES};
pub use error::{ConfigError, SignInError, StoreError};
pub use sign_in::{Intent, Pending, SignedIn};
pub use store::{Account, Enrolment, Store};

use accounts::Accounts;
use authority::Authority;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use error::AnswerError;
use std::time::{SystemTime, UNIX_EPOCH};
use url::Url;

/// How far the authority's clock may be from ours.
const LEEWAY_SECONDS: i64 = 30;

/// One site. Make one for the whole process: it owns the hashing pool and the cached keys.
pub struct RelyingParty<S> {
    authority: Authority,
    accounts: Accounts<S>,
}

/// What to send back from the verify URL, as `application/json`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reply {
    pub status: u16,
    pub body: String,
}

impl<S: Store> RelyingParty<S> {
    /// Makes no request, so the site starts while the authority is down.
    ///
    /// `receipt_key` is random, secret, and the same on every node of the site.
    pub fn new(
        registration: Registration,
        receipt_key: &[u8; 32],
        policy: Policy,
        store: S,
    ) -> Result<Self, ConfigError> {
        policy.check()?;
        Ok(Self {
            authority: Authority::new(registration)?,
            accounts: Accounts::new(store, receipt_key, &policy),
        })
    }

    /// Answers the body of a `POST` to the verify URL. Read at most [`MAX_MESSAGE_BYTES`] of it.
    pub async fn answer(&self, body: &[u8]) -> Reply {
        self.answer_at(body, unix_now()).await
    }

    /// Starts a sign-in. Redirect the browser to the URL, and keep the [`Pending`] where only that
    /// browser can bring it back: in its session, or in an `HttpOnly` cookie.
    pub async fn begin(&self, intent: Intent) -> Result<(Url, Pending), SignInError> {
        sign_in::begin(&self.authority, intent, unix_now()).await
    }

    /// Ends a sign-in, given the callback's query string without its `?`.
    pub async fn finish(&self, pending: Pending, query: &str) -> Result<SignedIn, SignInError> {
        sign_in::finish(&self.authority, &self.accounts, pending, query, unix_now()).await
    }

    async fn answer_at(&self, body: &[u8], now: i64) -> Reply {
        let answer = async {
            let question = assertion::verify(&self.authority, self.accounts.store(), body, now);
            let answer = self.accounts.answer(question.await?, now).await?;
            serde_json::to_string(&answer).map_err(|error| AnswerError::Internal(error.into()))
        };
        match answer.await {
            Ok(body) => Reply { status: 200, body },
            Err(error) => {
                tracing::warn!(%error, "could not answer an assertion");
                let (status, code) = error.status_and_code();
                Reply { status, body: serde_json::json!({ "error": code }).to_string() }
            }
        }
    }
}

fn unix_now() -> i64 {
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    i64::try_from(elapsed.as_secs()).unwrap_or(i64::MAX)
}

fn base64url(bytes: impl AsRef<[u8]>) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}
