//! `cyoa trust`: the certifiers that an operator trusts.

use crate::storage::Common;
use anyhow::{Result, ensure};
use cyoa_authority::{Clock, Installation, KnownCertifier};
use cyoa_scheme_certs::PublicKey;
use serde_json::{Map, json};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Trust a certifier. Each site then opts in with `cyoa site edit SITE --trust NAME`
    Add {
        /// Your own short name for it
        name: String,
        /// Its public key, which begins ed25519:
        #[arg(long)]
        key: PublicKey,
        /// Subscribe to its catalogue, which is then read every five minutes
        #[arg(long, value_name = "URL")]
        catalogue: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// List the trusted certifiers
    List(Common),
    /// Read every catalogue now
    Refresh(Common),
    /// Stop offering modules on a certifier's word. Their users still sign in
    Remove {
        name: String,
        #[command(flatten)]
        common: Common,
    },
}

pub async fn run(command: Command) -> Result<()> {
    match command {
        Command::Add { name, key, catalogue, common } => {
            let installation = common.storage.open().await?;
            installation.trust_certifier(&name, &key, catalogue.as_deref()).await?;
            refresh(&installation, vec![installation.certifier(&name).await?], common.json).await?;
            if !common.json {
                println!("To offer its modules at a site: cyoa site edit SITE --trust {name}");
            }
            Ok(())
        }
        Command::Refresh(common) => {
            let installation = common.storage.open().await?;
            refresh(&installation, installation.certifiers().await?, common.json).await
        }
        Command::List(common) => list(&common.storage.open().await?, common.json).await,
        Command::Remove { name, common } => {
            let installation = common.storage.open().await?;
            installation.distrust_certifier(&name).await?;
            list(&installation, common.json).await
        }
    }
}

async fn list(installation: &Installation, json: bool) -> Result<()> {
    let certifiers = installation.certifiers().await?;
    if json {
        println!("{:#}", json!(certifiers));
    } else if certifiers.is_empty() {
        println!("No certifier is trusted.");
    }
    for KnownCertifier { name, public_key, catalogue_url, fetched_at, .. } in
        certifiers.iter().filter(|_| !json)
    {
        println!("{name}  {public_key}");
        if let Some(url) = catalogue_url {
            let minutes_ago =
                |at| format!("read {} minutes ago", (Clock::default().now() - at) / 60);
            println!("  {url}, {}", fetched_at.map_or("never read".into(), minutes_ago));
        }
    }
    Ok(())
}

async fn refresh(
    installation: &Installation,
    certifiers: Vec<KnownCertifier>,
    json: bool,
) -> Result<()> {
    let (mut results, mut failures) = (Map::new(), Vec::new());
    for certifier in certifiers {
        let name = &certifier.name;
        match installation.refresh_subscription(&certifier, Clock::default().now()).await {
            Err(error) => failures.push(format!("{name} is trusted, but {error}")),
            Ok(refreshed) if json => drop(results.insert(name.clone(), json!(refreshed))),
            Ok(refreshed) => {
                println!("{name} is trusted.");
                refreshed.installed.iter().for_each(|scheme| println!("  installed {scheme}"));
                refreshed.refused.iter().for_each(|cause| println!("  left out: {cause}"));
            }
        }
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    if json {
        println!("{:#}", json!(results));
    }
    Ok(())
}
