use crate::error::ensure;
use crate::key::PrivateKey;
use crate::{PublicKey, Result};
use serde::{Deserialize, Serialize};
use std::fmt;

const TYPE: &str = "cyoa-catalogue+jwt";

pub const CATALOGUE_FILE: &str = "catalogue.jwt";
pub const MAX_CATALOGUE_BYTES: usize = 4 * 1024 * 1024;
/// This many fit even if all are withdrawn, so a full catalogue never holds up a revocation.
pub(crate) const MAX_LISTED: usize = 1000;

/// Everything that one certifier has certified or withdrawn.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SignedCatalogue {
    pub iss: PublicKey,
    pub iat: i64,
    /// Grows with each publication, so that an old catalogue cannot pass for the newest.
    pub serial: i64,
    pub modules: Vec<Listed>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Listed {
    pub certificate: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub withdrawal: Option<Withdrawal>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Withdrawal {
    pub standing: Standing,
    pub reason: String,
}

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Good,
    /// Signs each user in once more, and has them choose again.
    Deprecated,
    /// Signs nobody in.
    Revoked,
}

impl fmt::Display for Withdrawal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let how = if self.standing == Standing::Revoked { "revoked" } else { "deprecated" };
        write!(f, "{how}: {}", self.reason.replace(char::is_control, " "))
    }
}

impl Withdrawal {
    pub fn new(standing: Standing, reason: &str) -> Result<Self> {
        crate::package::check_line("the reason", reason, crate::MAX_REASON_CHARS)?;
        Ok(Self { standing, reason: reason.into() })
    }
}

impl SignedCatalogue {
    pub(crate) fn sign(&self, key: &PrivateKey) -> Result<String> {
        key.sign(TYPE, self)
    }

    pub fn verify(jwt: &str, key: &PublicKey) -> Result<Self> {
        let catalogue: Self = key.verify("catalogue", TYPE, jwt)?;
        ensure!(
            catalogue.modules.len() <= MAX_LISTED,
            "the catalogue lists over {MAX_LISTED} modules"
        );
        Ok(catalogue)
    }

    /// Where a package is published, relative to the catalogue.
    pub fn package_path(digest: &str) -> String {
        format!("packages/{digest}.cyoa")
    }
}
