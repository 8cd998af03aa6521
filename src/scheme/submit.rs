use anyhow::{Result, ensure};
use cyoa_scheme_certs::{Decision, Package, RemoteCertifier};
use cyoa_schemes::Sandbox;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A module's folder, or its package
    module: PathBuf,
    /// The certifier's address
    #[arg(long, value_name = "URL", value_parser = web_address)]
    to: url::Url,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn web_address(text: &str) -> Result<url::Url, &'static str> {
    let url = url::Url::parse(text).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
    url.ok_or("give the whole address, starting with https:// or http://")
}

pub async fn submit(args: Args, contact: Option<String>) -> Result<()> {
    let package = Package::open(&args.module)?;
    let report = package.check(&Sandbox::in_this_program()?);
    ensure!(report.passed(), "no certifier can approve it yet:\n\n{report}");
    let decision =
        RemoteCertifier::new(args.to.as_str())?.submit(&package, contact.as_deref()).await?;
    print(&package, &decision, args.json);
    Ok(())
}

pub async fn status(args: Args) -> Result<()> {
    let package = Package::open(&args.module)?;
    print(&package, &RemoteCertifier::new(args.to.as_str())?.decision(&package).await?, args.json);
    Ok(())
}

fn print(package: &Package, decision: &Decision, json: bool) {
    match json {
        true => println!("{}", serde_json::json!(decision)),
        false => println!(
            "{} ({:.12}) is {decision}",
            package.manifest().scheme_version(),
            package.digest()
        ),
    }
}
