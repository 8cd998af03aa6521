use super::server::CONTACT_HEADER;
use crate::error::ensure;
use crate::{Decision, Error, Package, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use reqwest::{Client, RequestBuilder};
use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(60);
const MAX_ANSWER_BYTES: usize = 16 * 1024;

/// A certifier's server, as an author reaches it.
pub struct RemoteCertifier {
    client: Client,
    submissions: String,
}

fn unreachable(error: reqwest::Error) -> Error {
    let causes =
        std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    Error::Refused(format!("the certifier cannot be reached: {}", causes.last().unwrap_or(&error)))
}

impl RemoteCertifier {
    pub fn new(url: &str) -> Result<Self> {
        let client = Client::builder().redirect(reqwest::redirect::Policy::none()).timeout(TIMEOUT);
        let submissions = format!("{}/submissions", url.trim_end_matches('/'));
        Ok(Self { client: client.build().map_err(unreachable)?, submissions })
    }

    pub async fn submit(&self, package: &Package, contact: Option<&str>) -> Result<Decision> {
        let mut request = self.client.post(&self.submissions).body(package.bytes().to_vec());
        if let Some(contact) = contact {
            request = request.header(CONTACT_HEADER, BASE64_STANDARD.encode(contact));
        }
        ask(request).await
    }

    pub async fn decision(&self, package: &Package) -> Result<Decision> {
        ask(self.client.get(format!("{}/{}", self.submissions, package.digest()))).await
    }
}

async fn ask(request: RequestBuilder) -> Result<Decision> {
    let mut response = request.send().await.map_err(unreachable)?;
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(unreachable)? {
        body.extend(chunk);
        ensure!(body.len() <= MAX_ANSWER_BYTES, "the certifier's answer is over 16 KiB");
    }
    let said: String =
        String::from_utf8_lossy(&body).chars().filter(|c| !c.is_control()).take(300).collect();
    ensure!(
        response.status().is_success(),
        "the certifier answered {}: {said}",
        response.status().as_u16()
    );
    serde_json::from_slice(&body)
        .map_err(|_| Error::Refused("that address is not a certifier's".into()))
}
