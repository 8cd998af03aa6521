//! The routes that cyoa needs, and signing out.

use super::Site;
use super::page::{Message, Page, out_of_date, redirect, render};
use super::visitor::Visitor;
use crate::unix_now;
use actix_web::web::{Bytes, Data, Form};
use actix_web::{HttpRequest, HttpResponse, http::StatusCode};
use cyoa_relying_party::{Intent, Pending, SignInError};
use serde::Deserialize;

/// The verify URL. The assertion's signature is its only credential.
pub async fn answer(site: Data<Site>, body: Bytes) -> Page {
    let reply = site.cyoa.answer(&body).await;
    let status = StatusCode::from_u16(reply.status)?;
    Ok(HttpResponse::build(status).content_type("application/json").body(reply.body))
}

pub async fn sign_in(visitor: Visitor, request: HttpRequest) -> Page {
    begin(&visitor, &request, Intent::SignIn).await
}

pub async fn register(visitor: Visitor, request: HttpRequest) -> Page {
    begin(&visitor, &request, Intent::Register).await
}

async fn begin(visitor: &Visitor, request: &HttpRequest, intent: Intent) -> Page {
    let site = &visitor.site;
    let (url, pending) = match site.cyoa.begin(intent).await {
        Ok(begun) => begun,
        Err(error) => return explain(visitor, error, request.path()),
    };
    let mut response = redirect(url.as_str());
    for removal in site.cookies.forget_surplus_pending(request) {
        response.cookie(removal);
    }
    Ok(response.cookie(site.cookies.pending(&pending, unix_now())?).finish())
}

pub async fn callback(visitor: Visitor, request: HttpRequest) -> Page {
    let (site, query) = (&visitor.site, request.query_string());
    let state = Pending::state_in(query).unwrap_or_default();
    let mut all_pending = site.cookies.all_pending(&request).into_iter();
    let Some(pending) = all_pending.find(|pending| pending.state() == state) else {
        return explain(&visitor, SignInError::Stale, "/sign-in");
    };
    // Sent only on success: after a failure, Back or reload may still finish this sign-in.
    let forget_pending = site.cookies.forget_pending(&pending);
    let signed_in = match site.cyoa.finish(pending, query).await {
        Ok(signed_in) => signed_in,
        Err(error) => return explain(&visitor, error, "/sign-in"),
    };
    if let Some(earlier) = &visitor.session {
        site.db.end_session(&earlier.token).await?;
    }
    let token = site.db.start_session(&signed_in.account, unix_now()).await?;
    Ok(redirect("/").cookie(site.cookies.session(token)).cookie(forget_pending).finish())
}

fn explain(visitor: &Visitor, error: SignInError, retry_path: &str) -> Page {
    if !matches!(error, SignInError::Cancelled | SignInError::Stale) {
        tracing::warn!(%error, "a sign-in failed");
    }
    let (status, title, text) = match error {
        SignInError::Store(error) => return Err(error.into()),
        SignInError::Unavailable(_) => (
            StatusCode::SERVICE_UNAVAILABLE,
            "Signing in is not available right now",
            "We could not reach the service that signs you in. Please try again in a moment.",
        ),
        _ if visitor.session.is_some() => return Ok(redirect("/").finish()),
        SignInError::Cancelled => return Ok(redirect("/?cancelled=true").finish()),
        SignInError::Stale => (
            StatusCode::BAD_REQUEST,
            "That sign-in has ended",
            "It was used already, took too long, or began in another browser. You can start again.",
        ),
        _ => (
            StatusCode::BAD_REQUEST,
            "We could not sign you in",
            "Something went wrong on the way back to this site. You can start again.",
        ),
    };
    render(status, &Message { visitor, title, text, retry_path: Some(retry_path) })
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct SignOut {
    csrf: String,
}

pub async fn sign_out(visitor: Visitor, form: Form<SignOut>) -> Page {
    match visitor.authorised_by(&form.csrf) {
        Some(session) => {
            visitor.site.db.end_session(&session.token).await?;
            Ok(redirect("/").cookie(visitor.site.cookies.forget_session()).finish())
        }
        None if visitor.session.is_none() => Ok(redirect("/").finish()),
        None => out_of_date(&visitor),
    }
}
