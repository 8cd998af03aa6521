//! The `cyoa` command: arguments and wiring.

mod demo;
mod serve;
mod site;
mod storage;

use clap::{Parser, Subcommand};
use std::process::ExitCode;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// An authentication authority that lets each person choose how to sign in.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// error, warn, info or debug [default: info for serve, otherwise warn]
    #[arg(long, global = true, value_name = "LEVEL")]
    log: Option<Level>,
}

#[derive(Subcommand)]
enum Command {
    /// Run an authority and a small site that uses it
    Demo(demo::Args),
    /// Run the authority
    Serve(serve::Args),
    /// Manage the sites that may use the authority
    #[command(subcommand)]
    Site(site::Command),
}

fn start_logging(level: Level) {
    // Below warnings, libraries log URLs and headers.
    let targets = Targets::new().with_default(level.min(Level::WARN)).with_target("cyoa", level);
    let lines = tracing_subscriber::fmt::layer().with_target(false).with_writer(std::io::stderr);
    tracing_subscriber::registry().with(lines).with(targets).init();
}

#[actix_web::main]
async fn main() -> ExitCode {
    let Cli { command, log } = Cli::parse();
    let default_level =
        if matches!(command, Command::Serve(_)) { Level::INFO } else { Level::WARN };
    start_logging(log.unwrap_or(default_level));
    let result = match command {
        Command::Demo(args) => demo::run(args).await,
        Command::Serve(args) => serve::run(args).await,
        Command::Site(command) => site::run(command).await,
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
