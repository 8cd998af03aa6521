//! Responses that several routes share.

use super::visitor::Visitor;
use actix_web::http::{StatusCode, header};
use actix_web::{HttpResponse, HttpResponseBuilder, ResponseError};
use askama::Template;
use cyoa_relying_party::StoreError;
use std::fmt;

pub type Page = Result<HttpResponse, Failure>;

/// The site's own fault. The detail goes to the log, never to the browser.
#[derive(Debug)]
pub struct Failure(StoreError);

impl<E: Into<StoreError>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl ResponseError for Failure {
    fn error_response(&self) -> HttpResponse {
        tracing::error!(error = %self, "the site could not serve a page");
        HttpResponse::InternalServerError()
            .content_type("text/plain; charset=utf-8")
            .body("Something went wrong on our side. Please try again.")
    }
}

/// A page that says one thing and offers a way on.
#[derive(Template)]
#[template(path = "message.html")]
pub struct Message<'a> {
    pub visitor: &'a Visitor,
    pub title: &'a str,
    pub text: &'a str,
    pub retry_path: Option<&'a str>,
}

pub fn render(status: StatusCode, page: &impl Template) -> Page {
    Ok(HttpResponse::build(status).content_type("text/html; charset=utf-8").body(page.render()?))
}

pub fn redirect(location: &str) -> HttpResponseBuilder {
    let mut response = HttpResponse::SeeOther();
    response.insert_header((header::LOCATION, location));
    response
}

pub fn out_of_date(visitor: &Visitor) -> Page {
    let title = "Nothing was changed";
    let text = "That page was out of date, perhaps because you signed in or out in another tab.";
    render(StatusCode::FORBIDDEN, &Message { visitor, title, text, retry_path: None })
}

pub async fn not_found(visitor: Visitor) -> Page {
    let (title, text) = ("Page not found", "There is nothing at this address.");
    render(StatusCode::NOT_FOUND, &Message { visitor: &visitor, title, text, retry_path: None })
}
