//! HTTP: routes, pages and cookies.

mod assets;
mod chooser;
mod cookies;
mod endpoints;
mod flow_pages;
mod frame_update;
mod help_me_choose;
mod interludes;
mod layout;
mod middleware;
mod problem;
mod scheme_page;
mod submission;

use crate::Authority;
use crate::oidc::{AUTHORIZE_PATH, DISCOVERY_PATH, JWKS_PATH, TOKEN_PATH, USERINFO_PATH};
use actix_web::dev::{HttpServiceFactory, Server};
use actix_web::middleware::from_fn;
use actix_web::web::{self, Data, PathConfig, Payload, get, post, resource};
use actix_web::{App, HttpServer};
use std::net::TcpListener;
use std::time::Duration;

/// How long a client may take to send a request's body.
const BODY_TIMEOUT: Duration = Duration::from_secs(20);

impl Authority {
    /// Serves until the returned server is stopped. Signals are the caller's to handle.
    pub fn serve(&self, listener: TcpListener) -> std::io::Result<Server> {
        let authority = self.clone();
        let server = HttpServer::new(move || App::new().service(authority.service()));
        Ok(server.disable_signals().shutdown_timeout(10).listen(listener)?.run())
    }

    /// Every route, under the issuer's path.
    fn service(&self) -> impl HttpServiceFactory + use<> {
        web::scope(self.issuer().prefix())
            .app_data(Data::new(self.clone()))
            .app_data(PathConfig::default().error_handler(problem::unreadable_path))
            .wrap(from_fn(middleware::secure_and_log))
            .service(resource(["", "/"]).get(problem::front_door))
            .service(resource(DISCOVERY_PATH).get(endpoints::discovery))
            .service(resource(JWKS_PATH).get(endpoints::jwks))
            .service(resource(AUTHORIZE_PATH).get(endpoints::authorize).post(endpoints::authorize))
            .service(resource(TOKEN_PATH).post(endpoints::token))
            .service(resource(USERINFO_PATH).get(endpoints::userinfo).post(endpoints::userinfo))
            .service(
                resource("/flow/{site}/{flow}/{page}")
                    .route(get().to(flow_pages::show))
                    .route(post().to(flow_pages::submit)),
            )
            .service(resource("/static/{fingerprint}/{name}").get(assets::static_file))
            .service(
                resource("/schemes/{id}/{version}/{fingerprint}/{name}").get(assets::scheme_file),
            )
            .default_service(web::to(problem::not_found))
    }
}

/// A request's body, unless it is too large or too slow.
async fn read_body(payload: Payload, limit: usize) -> Option<web::Bytes> {
    tokio::time::timeout(BODY_TIMEOUT, payload.to_bytes_limited(limit)).await.ok()?.ok()?.ok()
}
