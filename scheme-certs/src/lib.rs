//! From a folder of JavaScript to a certified scheme: packages, checks, certificates, catalogues.

mod checks;
mod error;
mod package;
mod starter;

pub use checks::{Finding, Report, Verdict};
pub use error::Error;
pub use package::{Files, MAX_PACKAGE_BYTES, Package};
pub use starter::write_starter;

type Result<T, E = Error> = std::result::Result<T, E>;
