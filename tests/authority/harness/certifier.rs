//! A certifier that signs whatever it is told to, in the documented formats, and runs no checks.

use super::{DAY, Site, TestAuthority};
use actix_web::dev::ServerHandle;
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use cyoa_authority::{Clock, Error, Refreshed};
use cyoa_scheme_certs::{Certifier, Package, PublicKey};
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use serde_json::{Value, json};
use std::fs;
use std::net::TcpListener;
use tempfile::TempDir;

pub struct TestCertifier {
    pub name: &'static str,
    pub url: String,
    pub key: PublicKey,
    /// Of the next publication.
    pub serial: i64,
    pub modules: Vec<Value>,
    pub server: ServerHandle,
    folder: TempDir,
}

impl TestCertifier {
    pub fn start(name: &'static str) -> Self {
        let folder = TempDir::new().unwrap();
        let certifier = Certifier::create(folder.path(), 0).unwrap();
        fs::create_dir(folder.path().join("public/packages")).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let serving = certifier.inbox().serve(listener).unwrap();
        let (key, server) = (certifier.public_key().clone(), serving.handle());
        actix_web::rt::spawn(serving);
        Self { name, url, key, serial: 1, modules: Vec::new(), server, folder }
    }

    fn sign(&self, typ: &str, claims: &Value) -> String {
        let key = fs::read_to_string(self.folder.path().join("certifier.key")).unwrap();
        let key = EncodingKey::from_ed_der(&BASE64_URL_SAFE_NO_PAD.decode(key.trim()).unwrap());
        let mut header = Header::new(Algorithm::EdDSA);
        (header.typ, header.kid) = (Some(typ.into()), Some(self.key.to_string()));
        jsonwebtoken::encode(&header, claims, &key).unwrap()
    }

    /// Good for 30 days, unless `changes` to its claims say otherwise.
    pub fn certificate(&self, package: &Package, changes: Value) -> String {
        let now = Clock::default().now();
        let mut claims = json!({
            "iss": self.key, "sub": package.digest(), "iat": now, "exp": now + 30 * DAY,
            "scheme": package.manifest().scheme_version(),
            "ratings": {"bits": 23, "randomness": 100, "memorability": 50, "speed": 65},
        });
        claims.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        self.sign("cyoa-certificate+jwt", &claims)
    }

    /// Lists a certificate, and serves these bytes under this digest.
    pub fn list_raw(&mut self, certificate: &str, digest: &str, bytes: &[u8]) {
        let path = self.folder.path().join(format!("public/packages/{digest}.cyoa"));
        fs::write(path, bytes).unwrap();
        self.modules.push(json!({"certificate": certificate}));
    }

    pub fn list(&mut self, package: &Package, changes: Value) {
        self.list_raw(&self.certificate(package, changes), &package.digest(), package.bytes());
    }

    pub fn publish(&mut self) {
        let claims =
            json!({"iss": self.key, "iat": 0, "serial": self.serial, "modules": self.modules});
        let catalogue = self.sign("cyoa-catalogue+jwt", &claims);
        fs::write(self.folder.path().join("public/catalogue.jwt"), catalogue).unwrap();
        self.serial += 1;
    }

    /// Publishes, and has the authority read the catalogue.
    pub async fn tell(&mut self, authority: &TestAuthority) -> Result<Refreshed, Error> {
        self.publish();
        let installation = authority.installation();
        installation.trust_certifier(self.name, &self.key, Some(&self.url)).await?;
        let known = installation.certifier(self.name).await?;
        installation.refresh_subscription(&known, authority.now()).await
    }

    /// Lists a package, and has a site trust this certifier.
    pub async fn supply(&mut self, package: &Package, authority: &TestAuthority, site: &Site) {
        self.list(package, json!({}));
        assert_eq!(self.tell(authority).await.unwrap().refused, [""; 0]);
        let key = self.key.to_string();
        authority.edit(site, |settings| settings.certifiers.extend([key])).await;
    }

    /// Of the first module that it listed.
    pub async fn withdraw(&mut self, standing: &str, authority: &TestAuthority) {
        self.modules[0]["withdrawal"] = json!({"standing": standing, "reason": "Flawed"});
        self.tell(authority).await.unwrap();
    }
}

/// An authority whose one site offers this package, on one certifier's word.
pub async fn start_offering(package: &Package) -> (TestAuthority, Site, TestCertifier) {
    let ((authority, site), mut certifier) = (super::start().await, TestCertifier::start("lab"));
    certifier.supply(package, &authority, &site).await;
    (authority, site, certifier)
}
