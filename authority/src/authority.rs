use crate::catalogue::Catalogue;
use crate::enrolment::RETIREMENT;
use crate::keys::Keys;
use crate::site::SiteClient;
use crate::store::{Cache, Store};
use crate::{Clock, Installation, Issuer, Result, guard};
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

const SWEEP_INTERVAL: Duration = Duration::from_secs(60);

#[derive(Clone)]
#[non_exhaustive]
pub struct Config {
    pub issuer: Issuer,
    /// Peers whose `X-Forwarded-For` is believed.
    pub trusted_proxies: Vec<IpAddr>,
    /// How long a site has to answer an assertion.
    pub site_timeout: Duration,
    pub clock: Clock,
}

impl Config {
    pub fn new(issuer: Issuer) -> Self {
        let site_timeout = Duration::from_secs(5);
        Self { issuer, trusted_proxies: Vec::new(), site_timeout, clock: Clock::default() }
    }
}

/// A running authority. Clones share it.
#[derive(Clone)]
pub struct Authority(Arc<Parts>);

struct Parts {
    config: Config,
    installation: Installation,
    cache: Cache,
    catalogue: Arc<Catalogue>,
    site_client: SiteClient,
}

impl Authority {
    /// Call it inside a Tokio runtime, where it also starts its housekeeping.
    pub async fn start(installation: Installation, config: Config) -> Result<Self> {
        let parts = Arc::new(Parts {
            cache: Cache::new(config.clock.clone()),
            catalogue: Arc::new(Catalogue::bundled()),
            site_client: SiteClient::new(config.site_timeout)?,
            installation,
            config,
        });
        let while_alive = Arc::downgrade(&parts);
        let authority = Self(parts);
        authority.keep_house().await;
        tokio::spawn(async move {
            loop {
                tokio::time::sleep(SWEEP_INTERVAL).await;
                let Some(parts) = while_alive.upgrade() else { break };
                Self(parts).keep_house().await;
            }
        });
        Ok(authority)
    }

    async fn keep_house(&self) {
        if let Err(error) = self.sweep().await {
            tracing::error!(%error, "housekeeping failed");
        }
    }

    async fn sweep(&self) -> Result<()> {
        self.cache().sweep();
        guard::sweep(self.store(), self.now()).await?;
        self.store().delete_enrolments_retired_before(self.now() - RETIREMENT).await
    }

    pub fn installation(&self) -> &Installation {
        &self.0.installation
    }

    pub fn issuer(&self) -> &Issuer {
        &self.0.config.issuer
    }

    pub(crate) fn config(&self) -> &Config {
        &self.0.config
    }

    pub(crate) fn now(&self) -> i64 {
        self.0.config.clock.now()
    }

    pub(crate) fn store(&self) -> &Store {
        &self.0.installation.store
    }

    pub(crate) fn keys(&self) -> &Keys {
        &self.0.installation.keys
    }

    pub(crate) fn cache(&self) -> &Cache {
        &self.0.cache
    }

    pub(crate) fn catalogue(&self) -> Arc<Catalogue> {
        self.0.catalogue.clone()
    }

    pub(crate) fn site_client(&self) -> &SiteClient {
        &self.0.site_client
    }
}
