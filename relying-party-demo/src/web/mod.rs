mod board;
mod cookies;
mod page;
mod sign_in;
mod visitor;
mod who_holds_what;

pub use cookies::Cookies;

use crate::{CALLBACK_PATH, Neighbour, Peek, Theme, VERIFY_PATH, db::Db};
use actix_web::middleware::DefaultHeaders;
use actix_web::web::{self, Data, FormConfig, PayloadConfig, ServiceConfig};
use actix_web::{HttpResponse, http::header};
use cyoa_relying_party::{MAX_MESSAGE_BYTES, RelyingParty};

const MAX_FORM_BYTES: usize = 16 * 1024;

pub struct Site {
    pub theme: &'static Theme,
    pub neighbour: Option<Neighbour>,
    pub db: Db,
    pub cyoa: RelyingParty<Db>,
    pub cookies: Cookies,
    pub peek: Peek,
}

pub fn routes(app: &mut ServiceConfig) {
    app.app_data(FormConfig::default().limit(MAX_FORM_BYTES))
        .app_data(PayloadConfig::new(MAX_MESSAGE_BYTES))
        .route("/", web::get().to(board::show))
        .route("/", web::post().to(board::post))
        .route("/delete", web::post().to(board::delete))
        .route("/who-holds-what", web::get().to(who_holds_what::show))
        .route("/sign-in", web::get().to(sign_in::sign_in))
        .route("/register", web::get().to(sign_in::register))
        .route("/sign-out", web::post().to(sign_in::sign_out))
        .route(CALLBACK_PATH, web::get().to(sign_in::callback))
        .route(VERIFY_PATH, web::post().to(sign_in::answer))
        .route("/style.css", web::get().to(|| asset("text/css", include_str!("style.css"))))
        .route(
            "/icon.svg",
            web::get().to(|site: Data<Site>| asset("image/svg+xml", site.theme.icon)),
        )
        .default_service(web::to(page::not_found));
}

pub fn security_headers() -> DefaultHeaders {
    let policy = "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; \
                  base-uri 'none'; frame-ancestors 'none'";
    DefaultHeaders::new()
        .add((header::CONTENT_SECURITY_POLICY, policy))
        .add((header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .add((header::REFERRER_POLICY, "no-referrer"))
        .add((header::CACHE_CONTROL, "no-store"))
}

async fn asset(content_type: &'static str, body: &'static str) -> HttpResponse {
    HttpResponse::Ok()
        .content_type(content_type)
        .insert_header((header::CACHE_CONTROL, "max-age=300"))
        .body(body)
}
