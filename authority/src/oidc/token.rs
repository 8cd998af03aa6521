//! The token endpoint (OpenID Connect Core, section 3.1.3).

use super::grant::Grant;
use super::{OAuthError, Params};
use crate::store::Shelf;
use crate::{Authority, Result, Site};
use aws_lc_rs::digest::{SHA256, digest};
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};
use cyoa_protocol::{RECEIPT_CLAIM, SCHEMES_CLAIM};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use std::collections::BTreeSet;

const TOKEN_LIFETIME: i64 = Shelf::AccessTokens.lifetime();

impl Authority {
    /// `basic` is what follows `Basic` in the Authorization header.
    pub(crate) async fn token(
        &self,
        params: &Params,
        basic: Option<&str>,
    ) -> Result<Value, OAuthError> {
        params.refuse_repeats()?;
        let site = self.authenticate_client(params, basic).await?;
        if params.require("grant_type")? != "authorization_code" {
            return Err(OAuthError::new(
                "unsupported_grant_type",
                "grant_type must be authorization_code",
            ));
        }
        let (code, redirect_uri) = (params.require("code")?, params.require("redirect_uri")?);
        let (grant, access_token) = self.redeem_code(&site, code).await?;
        if redirect_uri != grant.request.redirect_uri {
            return Err(OAuthError::invalid_grant("redirect_uri differs from the request's"));
        }
        check_verifier(grant.request.code_challenge.as_deref(), params.get("code_verifier"))?;
        Ok(json!({
            "token_type": "Bearer",
            "expires_in": TOKEN_LIFETIME,
            "scope": grant.request.scopes.join(" "),
            "access_token": access_token,
            "id_token": self.id_token(&site, grant)?,
        }))
    }

    /// RFC 6749, section 2.3.1.
    async fn authenticate_client(
        &self,
        params: &Params,
        basic: Option<&str>,
    ) -> Result<Site, OAuthError> {
        let refused =
            || OAuthError::new("invalid_client", "the client id or secret is missing or wrong");
        let (id, secret) = match (basic, params.get("client_id"), params.get("client_secret")) {
            (Some(_), _, Some(_)) => {
                return Err(OAuthError::invalid_request("use one way to authenticate"));
            }
            (Some(basic), named, None) => {
                let credentials = decode_basic(basic);
                credentials
                    .filter(|(id, _)| named.is_none_or(|named| named == id))
                    .ok_or_else(refused)?
            }
            (None, Some(id), Some(secret)) => (id.into(), secret.into()),
            (None, ..) => return Err(refused()),
        };
        self.store().site(&id).await?.filter(|site| site.has_secret(&secret)).ok_or_else(refused)
    }

    fn id_token(&self, site: &Site, grant: Grant) -> Result<String> {
        let protocol = [
            ("iss", json!(self.issuer().as_str())),
            ("aud", json!(site.client_id)),
            ("iat", json!(self.now())),
            ("exp", json!(self.now() + TOKEN_LIFETIME)),
            ("auth_time", json!(grant.auth_time)),
            ("nonce", json!(grant.request.nonce)),
            (
                "amr",
                json!(grant.schemes.iter().map(|scheme| method(scheme)).collect::<BTreeSet<_>>()),
            ),
            (SCHEMES_CLAIM, json!(grant.schemes)),
            (RECEIPT_CLAIM, json!(grant.receipt)),
        ];
        let mut claims = grant.claims;
        claims
            .extend(protocol.into_iter().filter(|(_, v)| !v.is_null()).map(|(k, v)| (k.into(), v)));
        self.keys().signing(site.settings.id_token_algorithm).sign("JWT", &claims)
    }
}

/// For `amr`: proof of possession of a key, or a remembered secret of any kind.
fn method(scheme: &str) -> &'static str {
    if scheme == "passkey" { "pop" } else { "pwd" }
}

/// Some clients form-encode the two parts and some do not. Ours hold no `+` or `%`, so both work.
fn decode_basic(encoded: &str) -> Option<(String, String)> {
    let text = String::from_utf8(BASE64_STANDARD.decode(encoded).ok()?).ok()?;
    let (id, secret) = text.split_once(':')?;
    let decode = |part| percent_decode_str(part).decode_utf8().ok().map(String::from);
    Some((decode(id)?, decode(secret)?))
}

/// RFC 7636, section 4.6. A verifier without a challenge is a downgrade (RFC 9700, section 4.8).
fn check_verifier(challenge: Option<&str>, verifier: Option<&str>) -> Result<(), OAuthError> {
    if verifier.is_some_and(|verifier| !(43..=128).contains(&verifier.len())) {
        return Err(OAuthError::invalid_grant("code_verifier must have 43 to 128 characters"));
    }
    let hashed =
        verifier.map(|text| BASE64_URL_SAFE_NO_PAD.encode(digest(&SHA256, text.as_bytes())));
    match hashed.as_deref() == challenge {
        true => Ok(()),
        false => Err(OAuthError::invalid_grant("code_verifier does not match the request")),
    }
}
