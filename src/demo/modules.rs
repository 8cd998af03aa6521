//! Takes the example modules through the same steps as anyone's: submit, approve, subscribe.

use crate::certifier::DAY;
use anyhow::{Result, anyhow, ensure};
use cyoa_authority::{Clock, Installation};
use cyoa_scheme_certs::{Certificate, Certifier, Decision, Package, example_modules};
use cyoa_schemes::Sandbox;
use std::path::Path;

const NAME: &str = "demo";

/// Makes the certifier on first start, and renews its certificates on later ones.
pub fn certify(folder: &Path, sandbox: &Sandbox) -> Result<Certifier> {
    let now = Clock::default().now();
    let certifier = if Certifier::exists(folder) {
        Certifier::open(folder)?
    } else {
        Certifier::create(folder, now)?
    };
    let review = |package: &Package| {
        let submission = certifier.inbox().receive(package, None, now)?;
        let is_due = match &submission.decision {
            Decision::Waiting => true,
            Decision::Approved { certificate, withdrawal: None } => {
                Certificate::verify(certificate, &[certifier.public_key().clone()])?.exp
                    < now + 30 * DAY
            }
            _ => false,
        };
        if is_due {
            println!("Checking and certifying the module {}…", submission.scheme);
            certifier.approve(
                &submission,
                certifier.current_ratings(&submission)?,
                sandbox,
                now..now + 365 * DAY,
            )?;
        }
        anyhow::Ok(())
    };
    let packages = example_modules()?;
    std::thread::scope(|scope| {
        let reviews: Vec<_> =
            packages.iter().map(|package| scope.spawn(|| review(package))).collect();
        reviews
            .into_iter()
            .try_for_each(|review| review.join().map_err(|_| anyhow!("a review stopped early"))?)
    })?;
    Ok(certifier)
}

pub async fn subscribe(
    installation: &Installation,
    certifier: &Certifier,
    url: &str,
) -> Result<()> {
    installation.trust_certifier(NAME, certifier.public_key(), Some(url)).await?;
    let known = installation.certifier(NAME).await?;
    let refused = installation.refresh_subscription(&known, Clock::default().now()).await?.refused;
    ensure!(refused.is_empty(), "{}", refused.join("\n"));
    Ok(())
}
