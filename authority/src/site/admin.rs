use super::hash_secret;
use crate::{Clock, Installation, Result, Site, SiteSettings};
use rand::distr::{Alphanumeric, SampleString};

/// What a site needs to call the token endpoint. The secret is shown once, and kept only hashed.
#[non_exhaustive]
pub struct Credentials {
    pub client_id: String,
    pub client_secret: String,
}

/// Letters and digits mean the same form-encoded or not, and never look like a command's flag.
fn alphanumeric(length: usize) -> String {
    Alphanumeric.sample_string(&mut rand::rng(), length)
}

impl Credentials {
    fn generate(client_id: String) -> Self {
        Self { client_id, client_secret: alphanumeric(43) }
    }
}

impl Installation {
    pub async fn add_site(&self, settings: SiteSettings) -> Result<Credentials> {
        settings.validate(&self.catalogue().await?)?;
        let credentials = Credentials::generate(alphanumeric(20).to_lowercase());
        let client_id = credentials.client_id.clone();
        let secret_hash = hash_secret(&credentials.client_secret);
        self.store
            .insert_site(&Site { client_id, settings, removed_at: None, secret_hash })
            .await?;
        Ok(credentials)
    }

    /// All sites by name, removed ones too.
    pub async fn sites(&self) -> Result<Vec<Site>> {
        let mut sites = self.store.sites().await?;
        sites.sort_by(|a, b| a.settings.name.cmp(&b.settings.name));
        Ok(sites)
    }

    pub async fn edit_site(
        &self,
        client_id: &str,
        edit: impl FnOnce(&mut SiteSettings) + Send + 'static,
    ) -> Result<Site> {
        let catalogue = self.catalogue().await?;
        let change = move |site: &mut Site| {
            edit(&mut site.settings);
            site.settings.validate(&catalogue)
        };
        self.store.change_site(client_id, change).await
    }

    /// The old secret stops working at once.
    pub async fn replace_site_secret(&self, client_id: &str) -> Result<Credentials> {
        let credentials = Credentials::generate(client_id.into());
        let secret_hash = hash_secret(&credentials.client_secret);
        let change = move |site: &mut Site| {
            site.secret_hash = secret_hash;
            Ok(())
        };
        self.store.change_site(client_id, change).await?;
        Ok(credentials)
    }

    pub async fn set_site_removed(&self, client_id: &str, removed: bool) -> Result<Site> {
        let change = move |site: &mut Site| {
            site.removed_at = removed.then(|| Clock::default().now());
            Ok(())
        };
        self.store.change_site(client_id, change).await
    }
}
