//! `cyoa module`: the modules that an operator has installed.

use crate::storage::Common;
use anyhow::Result;
use cyoa_authority::{Clock, Installation};
use cyoa_scheme_certs::{
    MAX_PACKAGE_BYTES, Package, Standing, Withdrawal, read_bounded, read_text,
};
use cyoa_schemes::{Sandbox, SchemeVersion};
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Install a module from a file
    Install {
        /// A package, or with no certificate also a module's folder
        file: PathBuf,
        /// From a trusted certifier. Without one you vouch for the module yourself,
        /// and each site opts in with `cyoa site edit SITE --enable ID`
        #[arg(long, value_name = "FILE")]
        certificate: Option<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// List the modules, and how many enrolments depend on each
    List(Common),
    /// Have a module's users choose again at their next sign-in
    Deprecate(Target),
    /// Stop a module at once, and send its users to their sites' recovery
    Revoke(Target),
    /// Take back your own deprecation or revocation
    Reinstate(Target),
}

#[derive(clap::Args)]
pub struct Target {
    #[arg(value_name = "ID@VERSION")]
    scheme: SchemeVersion,
    /// A note for other operators
    #[arg(long, default_value = "no reason given")]
    reason: String,
    #[command(flatten)]
    common: Common,
}

pub async fn run(command: Command) -> Result<()> {
    match command {
        Command::Install { file, certificate, common } => {
            let installation = common.storage.open().await?;
            let scheme = match certificate {
                None => {
                    installation
                        .install_self_certified(Package::open(&file)?, Sandbox::in_this_program()?)
                        .await?
                }
                Some(certificate) => {
                    let (package, certificate) =
                        (read_bounded(&file, MAX_PACKAGE_BYTES)?, read_text(&certificate)?);
                    installation
                        .install_certified(&package, &certificate, Clock::default().now())
                        .await?
                }
            };
            list(&installation, Some(scheme), common.json).await
        }
        Command::List(common) => list(&common.storage.open().await?, None, common.json).await,
        Command::Deprecate(target) => withdraw(target, Some(Standing::Deprecated)).await,
        Command::Revoke(target) => withdraw(target, Some(Standing::Revoked)).await,
        Command::Reinstate(target) => withdraw(target, None).await,
    }
}

async fn withdraw(
    Target { scheme, reason, common }: Target,
    standing: Option<Standing>,
) -> Result<()> {
    let installation = common.storage.open().await?;
    let withdrawal = standing.map(|standing| Withdrawal::new(standing, &reason)).transpose()?;
    installation.withdraw_module(scheme.clone(), withdrawal).await?;
    list(&installation, Some(scheme), common.json).await
}

async fn list(installation: &Installation, only: Option<SchemeVersion>, json: bool) -> Result<()> {
    let mut modules = installation.modules().await?;
    modules.retain(|module| only.as_ref().is_none_or(|only| module.scheme == *only));
    if json {
        println!("{:#}", serde_json::json!(modules));
    } else if modules.is_empty() {
        println!("No module is installed.");
    }
    for module in modules.iter().filter(|_| !json) {
        let (certifiers, count) = (module.certified_by.join(", "), module.enrolments);
        println!(
            "{}  {:.12}  certified by {certifiers}; enrolments: {count}",
            module.scheme, module.digest
        );
        module.withdrawals.iter().for_each(|(who, withdrawal)| println!("  {who}: {withdrawal}"));
    }
    Ok(())
}
