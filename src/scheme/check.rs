//! `cyoa scheme check`.

use anyhow::{Result, ensure};
use cyoa_scheme_certs::Package;
use cyoa_schemes::Sandbox;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A module's folder, or a packed file
    #[arg(value_name = "DIR|FILE")]
    module: PathBuf,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Args { module, json }: Args) -> Result<()> {
    let report = Package::open(&module)?.check(&Sandbox::in_this_program()?);
    println!("{}", if json { serde_json::to_string_pretty(&report)? } else { report.to_string() });
    ensure!(report.passed(), "{} failed the automatic checks", report.scheme);
    Ok(())
}
