mod modules;

use crate::serve::{listen, until_signal};
use anyhow::Result;
use cyoa_authority::{Authority, Config, Credentials, Installation, SiteSettings, Storage};
use cyoa_relying_party_demo::{self as board, AuthorityRecord, Peek};
use cyoa_schemes::Sandbox;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Args {
    /// Where both parties keep their data
    #[arg(long, value_name = "DIR", default_value = "cyoa-demo")]
    data_dir: PathBuf,
    /// The authority's port; 0 picks a free one
    #[arg(long, default_value_t = 8400)]
    port: u16,
    /// The site's port; 0 picks a free one
    #[arg(long, default_value_t = 8401)]
    site_port: u16,
}

pub async fn run(args: Args) -> Result<()> {
    // Two host names keep the parties' cookies apart, as they would be in production.
    let (authority_listener, issuer) = listen_as("localhost", args.port)?;
    let (site_listener, base_url) = listen_as("127.0.0.1", args.site_port)?;

    let installation = Installation::open(&Storage::new(args.data_dir.join("authority"))).await?;
    let mut config = Config::new(issuer.parse()?);
    config.sandbox = Sandbox::in_this_program()?;

    let certifier = modules::certify(&args.data_dir.join("certifier"), &config.sandbox)?;
    let (certifier_listener, certifier_url) = listen_as("127.0.0.1", 0)?;
    actix_web::rt::spawn(certifier.inbox().serve(certifier_listener)?);
    modules::subscribe(&installation, &certifier, &certifier_url).await?;

    let Credentials { client_id, client_secret, .. } =
        register_site(&installation, &base_url).await?;
    let key = certifier.public_key().to_string();
    installation.edit_site(&client_id, |site| site.certifiers.extend([key])).await?;
    let authority = Authority::start(installation, config).await?;
    let site_config = board::Config {
        data_dir: args.data_dir.join("notice-board"),
        base_url: base_url.clone(),
        issuer: issuer.clone(),
        peek: peek(authority.clone(), client_id.clone()),
        client_id,
        client_secret,
    };
    let servers =
        vec![authority.serve(authority_listener)?, board::serve(site_config, site_listener)?];
    println!("\nOpen {base_url} and choose \"Create account\".\n");
    println!(
        "The authority is at {issuer}. Data is kept in {}. Ctrl-C stops both.",
        args.data_dir.display()
    );
    println!("The demo's certifier takes submissions at {certifier_url}");
    until_signal(servers).await
}

fn listen_as(host: &str, port: u16) -> Result<(TcpListener, String)> {
    let listener = listen((Ipv4Addr::LOCALHOST, port).into())?;
    let url = format!("http://{host}:{}", listener.local_addr()?.port());
    Ok((listener, url))
}

/// Accounts are tied to the client id, so that stays. The port may differ, and the secret is new.
async fn register_site(installation: &Installation, base_url: &str) -> Result<Credentials> {
    let (callback, verify) = (
        format!("{base_url}{}", board::CALLBACK_PATH),
        format!("{base_url}{}", board::VERIFY_PATH),
    );
    let sites = installation.sites().await?;
    let Some(site) = sites.iter().find(|site| site.settings.name == board::NAME) else {
        return Ok(installation
            .add_site(SiteSettings::new(board::NAME, &callback, &verify))
            .await?);
    };
    let move_site = move |site: &mut SiteSettings| {
        (site.redirect_uris, site.verify_url) = (vec![callback], verify)
    };
    installation.edit_site(&site.client_id, move_site).await?;
    Ok(installation.replace_site_secret(&site.client_id).await?)
}

/// Lets the site's "Who holds what" page show the authority's row, which no real site could see.
fn peek(authority: Authority, client_id: String) -> Peek {
    Arc::new(move |enrolment| {
        let (authority, client_id) = (authority.clone(), client_id.clone());
        Box::pin(async move {
            let row =
                authority.installation().stored_enrolment(&client_id, &enrolment).await.ok()??;
            Some(AuthorityRecord {
                scheme: row.scheme,
                version: row.version.cast_unsigned(),
                sealed: row.sealed,
            })
        })
    })
}
