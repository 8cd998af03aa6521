//! Takes submissions, tells authors their decisions, and serves the published files.

use super::Inbox;
use crate::package::read_bounded;
use crate::{CATALOGUE_FILE, Decision, Error, MAX_PACKAGE_BYTES, Package, Result};
use actix_web::dev::Server;
use actix_web::web::{self, Bytes, Data, Path, PayloadConfig, resource};
use actix_web::{App, HttpRequest, HttpResponse, HttpServer};
use base64::prelude::{BASE64_STANDARD, Engine};
use std::net::TcpListener;
use std::time::{SystemTime, UNIX_EPOCH};

/// Holds the author's contact as base64, which keeps it out of URLs and their logs.
pub(super) const CONTACT_HEADER: &str = "cyoa-contact";
/// With the size of a package, this bounds the memory that uploads take.
const MAX_CONNECTIONS: usize = 32;

impl Inbox {
    /// Runs no module and reads no key. Signals are the caller's to handle.
    pub fn serve(&self, listener: TcpListener) -> std::io::Result<Server> {
        let inbox = Data::new(self.clone());
        let app = move || {
            App::new()
                .app_data(inbox.clone())
                .app_data(PayloadConfig::new(MAX_PACKAGE_BYTES))
                .service(resource("/submissions").post(submit))
                .service(resource("/submissions/{digest}").get(decision))
                .service(resource("/{file:.+}").get(published))
        };
        let server = HttpServer::new(app).workers(1).max_connections(MAX_CONNECTIONS);
        Ok(server.disable_signals().shutdown_timeout(10).listen(listener)?.run())
    }
}

async fn answer(work: impl FnOnce() -> Result<Option<Decision>> + Send + 'static) -> HttpResponse {
    match web::block(work).await {
        Ok(Ok(Some(decision))) => HttpResponse::Ok().json(decision),
        Ok(Ok(None)) => HttpResponse::NotFound().body("this exact package has not been submitted"),
        Ok(Err(Error::Refused(cause))) => HttpResponse::UnprocessableEntity()
            .content_type("text/plain; charset=utf-8")
            .body(cause),
        Ok(Err(error)) => {
            tracing::error!(%error, "a submission could not be read or stored");
            HttpResponse::InternalServerError().finish()
        }
        Err(_) => HttpResponse::InternalServerError().finish(),
    }
}

async fn submit(inbox: Data<Inbox>, request: HttpRequest, body: Bytes) -> HttpResponse {
    let contact =
        request.headers().get(CONTACT_HEADER).and_then(|value| BASE64_STANDARD.decode(value).ok());
    let now =
        SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs().cast_signed());
    answer(move || {
        let contact = contact.as_deref().map(String::from_utf8_lossy);
        Ok(Some(inbox.receive(&Package::from_bytes(&body)?, contact.as_deref(), now)?.decision))
    })
    .await
}

async fn decision(inbox: Data<Inbox>, digest: Path<String>) -> HttpResponse {
    answer(move || Ok(inbox.by_digest(&digest)?.map(|submission| submission.decision))).await
}

async fn published(inbox: Data<Inbox>, file: Path<String>) -> HttpResponse {
    let names_digest = |prefix, suffix| {
        file.strip_prefix(prefix)
            .and_then(|rest| rest.strip_suffix(suffix))
            .is_some_and(Package::is_digest)
    };
    if *file != CATALOGUE_FILE
        && !names_digest("packages/", ".cyoa")
        && !names_digest("certificates/", ".jwt")
    {
        return HttpResponse::NotFound().finish();
    }
    match web::block(move || read_bounded(&inbox.public_folder().join(&*file), MAX_PACKAGE_BYTES))
        .await
    {
        Ok(Ok(bytes)) => HttpResponse::Ok().content_type("application/octet-stream").body(bytes),
        _ => HttpResponse::NotFound().finish(),
    }
}
