//! `cyoa scheme`: for authors of modules.

mod check;
mod dev;
mod submit;

use anyhow::{Context, Result};
use cyoa_scheme_certs::Package;
use std::path::PathBuf;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Start a module from a small working example
    New { dir: PathBuf },
    /// Serve a module with a throw-away site, and reload it on every save
    Dev(dev::Args),
    /// Run the automatic checks that a certifier runs
    Check(check::Args),
    /// Make a module's folder into one file
    Pack {
        dir: PathBuf,
        /// [default: ID-VERSION.cyoa]
        #[arg(long, short, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Send a module to a certifier
    Submit {
        #[command(flatten)]
        args: submit::Args,
        /// How the certifier can reach you
        #[arg(long)]
        contact: Option<String>,
    },
    /// Ask a certifier for its decision on a module
    Status(submit::Args),
}

pub async fn run(command: Command) -> Result<()> {
    match command {
        Command::New { dir } => {
            let package = cyoa_scheme_certs::write_starter(&dir)?;
            println!(
                "Made the module {}. Try it with: cyoa scheme dev {}",
                package.manifest().id,
                dir.display()
            );
        }
        Command::Dev(args) => dev::run(args).await?,
        Command::Check(args) => check::run(args)?,
        Command::Submit { args, contact } => submit::submit(args, contact).await?,
        Command::Status(args) => submit::status(args).await?,
        Command::Pack { dir, out } => {
            let package = Package::open(&dir)?;
            let manifest = package.manifest();
            let out =
                out.unwrap_or_else(|| format!("{}-{}.cyoa", manifest.id, manifest.version).into());
            std::fs::write(&out, package.bytes())
                .with_context(|| format!("cannot write {}", out.display()))?;
            println!("{}  {}", package.digest(), out.display());
        }
    }
    Ok(())
}
