//! `cyoa drawings`: moderating the drawings of `mikon`.

mod sheet;

use crate::storage::Common;
use anyhow::Result;
use cyoa_authority::Installation;
use serde_json::{Value, json};
use sheet::Sheet;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the drawings that wait for approval
    List(Target),
    /// Write a page of the drawings that wait and those that were reported
    Show {
        #[command(flatten)]
        target: Target,
        /// A new HTML file. It shows people's secrets, so delete it afterwards
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// Let four drawings sign their author in, and add them to the pool
    Approve(Item),
    /// Erase four drawings, so that their author draws again
    Refuse {
        #[command(flatten)]
        item: Item,
        /// A new HTML file for the stand-in pictures that the author needs to get back in
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
    /// List the drawings that users have reported
    Reports(Target),
    /// Take a reported drawing out of the pool and out of every set
    Remove(Item),
    /// Leave a reported drawing in the pool, and clear its reports
    Keep(Item),
    /// Have someone draw again at their next sign-in
    Redraw {
        #[command(flatten)]
        target: Target,
        username: String,
    },
}

#[derive(clap::Args)]
pub struct Target {
    /// The site's name or client id
    site: String,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
pub struct Item {
    #[command(flatten)]
    target: Target,
    /// From `list`, `reports` or `show`
    #[arg(allow_hyphen_values = true)]
    id: String,
}

/// What to print: as JSON, and for a person.
type Said = (Value, String);

pub async fn run(command: Command) -> Result<()> {
    use Command::*;
    let (List(target)
    | Reports(target)
    | Show { target, .. }
    | Redraw { target, .. }
    | Approve(Item { target, .. })
    | Remove(Item { target, .. })
    | Keep(Item { target, .. })
    | Refuse { item: Item { target, .. }, .. }) = &command;
    let installation = &target.common.storage.open().await?;
    let site = &crate::site::find(installation, &target.site, false).await?;
    let (json, text) = match &command {
        List(_) => list(installation, site).await?,
        Reports(_) => reports(installation, site).await?,
        Show { out, .. } => show(installation, site, out).await?,
        Refuse { item, out } => refuse(installation, site, &item.id, out).await?,
        Approve(Item { id, .. }) => {
            installation.approve_drawings(site, id).await?;
            (json!({"approved": id}), "Approved. Their author can sign in with them now.".into())
        }
        Remove(Item { id, .. }) => {
            installation.remove_drawing(site, id).await?;
            (json!({"removed": id}), "Removed. A placeholder stands in its place.".into())
        }
        Keep(Item { id, .. }) => {
            installation.keep_drawing(site, id).await?;
            (json!({"kept": id}), "Kept. Its reports are cleared.".into())
        }
        Redraw { username, .. } => {
            installation.order_redraw(site, username).await?;
            let text = "Ordered. The running server will look the name up, and log a warning if \
                        it has no drawings.";
            (json!({"ordered": username}), text.into())
        }
    };
    println!("{}", if target.common.json { format!("{json:#}") } else { text });
    Ok(())
}

fn lines(lines: impl Iterator<Item = String>, if_none: &str) -> String {
    lines.reduce(|text, line| text + "\n" + &line).unwrap_or_else(|| if_none.into())
}

async fn list(installation: &Installation, site: &str) -> Result<Said> {
    let waiting = installation.waiting_drawings(site).await?;
    let described = waiting.iter().map(|each| format!("{}  {}", each.id, sheet::author(each)));
    Ok((json!(waiting), lines(described, "No drawings are waiting.")))
}

async fn reports(installation: &Installation, site: &str) -> Result<Said> {
    let reported = installation.reported_drawings(site).await?;
    let described = reported.iter().map(|each| format!("{}  reports: {}", each.id, each.reports));
    Ok((json!(reported), lines(described, "No drawing has been reported.")))
}

async fn show(installation: &Installation, site: &str, out: &Path) -> Result<Said> {
    let waiting = installation.waiting_drawings(site).await?;
    let reported = installation.reported_drawings(site).await?;
    Sheet::create(out)?.for_moderator(&waiting, &reported)?;
    let text = format!("Open {} in a browser, and delete it afterwards.", out.display());
    Ok((json!({"sheet": out.to_string_lossy(), "waiting": waiting, "reported": reported}), text))
}

async fn refuse(installation: &Installation, site: &str, id: &str, out: &Path) -> Result<Said> {
    // The stand-ins are given only once, so the file must be known to work first.
    let sheet = Sheet::create(out)?;
    let stand_ins = installation.refuse_drawings(site, id).await?;
    if stand_ins.is_empty() {
        let text = "Refused. Their author signs in as before, and is asked to draw again.";
        return Ok((json!({"refused": id, "sheet": null}), text.into()));
    }
    sheet.for_author(&stand_ins)?;
    let text = format!("Refused. Show {} to their author alone, then delete it.", out.display());
    Ok((json!({"refused": id, "sheet": out.to_string_lossy()}), text))
}
