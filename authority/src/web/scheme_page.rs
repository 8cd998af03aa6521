//! The page on which a secret is made, confirmed or entered.

use super::assets::scheme_folder;
use super::flow_pages::Visit;
use super::layout::{Layout, render};
use crate::catalogue::{Catalogue, Listing};
use crate::clock::{DAY, HOUR, MINUTE};
use crate::flow::{Enrol, Flow, Pass, SignIn, Stage};
use crate::guard::Gate;
use crate::{Error, Result, SiteSettings};
use actix_web::HttpResponse;
use actix_web::http::{StatusCode, header};
use askama::Template;
use base64::prelude::{BASE64_STANDARD, Engine};
use cyoa_scheme_certs::Standing;
use cyoa_schemes::{Asset, FieldKind, Manifest, SchemeVersion};
use serde_json::{Map, Value, json};

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Create,
    Confirm,
    SignIn,
}

#[derive(Template)]
#[template(path = "scheme.html")]
struct SchemePage<'a> {
    layout: Layout,
    username: &'a str,
    purpose: Purpose,
    manifest: &'a Manifest,
    folder: String,
    pass: &'a Pass,
    /// The tutorial's coaching, in a practice run.
    coaching: Option<&'a [String]>,
    challenge: Option<String>,
    /// JSON for the frame's host, safe inside a script element.
    frame_update: String,
    /// The account's other enrolments, by position.
    other_ways: Vec<(usize, &'a str)>,
    recovery_url: Option<&'a str>,
    is_preview: bool,
}

#[derive(Template)]
#[template(path = "wait.html")]
struct WaitPage<'a> {
    layout: Layout,
    duration: String,
    recovery_url: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "withdrawn.html")]
struct WithdrawnPage<'a> {
    layout: Layout,
    site: &'a SiteSettings,
    enrolling: bool,
}

#[derive(Template)]
#[template(path = "practised.html")]
struct PractisedPage<'a> {
    layout: Layout,
    manifest: &'a Manifest,
}

#[derive(Template)]
#[template(path = "resubmit.html")]
struct ResubmitPage {
    layout: Layout,
}

impl SchemePage<'_> {
    fn autocomplete(&self, kind: &FieldKind) -> &'static str {
        match (kind, self.purpose) {
            (FieldKind::Password, Purpose::SignIn) => "current-password",
            (FieldKind::Password, _) if self.coaching.is_none() => "new-password",
            _ => "off",
        }
    }
}

fn listing<'a>(catalogue: &'a Catalogue, scheme: &SchemeVersion) -> Result<&'a Listing> {
    catalogue
        .get(scheme)
        .ok_or_else(|| Error::internal(format!("the scheme {scheme} is not installed")))
}

async fn gate(visit: &Visit, sign_in: &SignIn) -> Result<Gate> {
    match sign_in.paid_inputs {
        0 => visit.authority.gate(&visit.site, sign_in.candidate.budgets).await,
        _ => Ok(Gate::Open),
    }
}

pub async fn page(visit: &Visit, flow: &Flow) -> Result<HttpResponse> {
    let catalogue = visit.authority.catalogue();
    let is_revoked = |scheme| catalogue.standing(scheme, &visit.site.settings) == Standing::Revoked;
    let page = match &flow.stage {
        Stage::Withdrawn => return withdrawn_page(visit, flow),
        Stage::SigningIn(sign_in) if is_revoked(&sign_in.pass.scheme) => {
            return withdrawn_page(visit, flow);
        }
        Stage::SigningIn(sign_in) => {
            let challenge = match gate(visit, sign_in).await? {
                Gate::Wait { until } | Gate::Spent { until } => {
                    return wait_page(visit, flow, until);
                }
                Gate::Check(difficulty) => Some(
                    visit.at.check(visit.authority.keys(), flow.revision).challenge(difficulty)?,
                ),
                Gate::Open => None,
            };
            let others =
                sign_in.candidate.enrolments.iter().enumerate().filter(|(index, other)| {
                    *index != sign_in.chosen && !is_revoked(&other.scheme)
                });
            let named = others.filter_map(|(index, other)| {
                Some((index, &*catalogue.get(&other.scheme)?.manifest().name))
            });
            SchemePage {
                challenge,
                other_ways: named.collect(),
                ..run_page(visit, flow, &catalogue, &sign_in.pass, Purpose::SignIn)?
            }
        }
        Stage::Enrolling(enrol) => match &enrol.step {
            Enrol::Making(making) if is_revoked(&making.pass().scheme) => {
                return withdrawn_page(visit, flow);
            }
            Enrol::Making(making) => {
                let tutorial =
                    &listing(&catalogue, &making.pass().scheme)?.scheme.definition().tutorial;
                let (purpose, coaching) = match making.is_confirming() {
                    true => (Purpose::Confirm, &tutorial.enter),
                    false => (Purpose::Create, &tutorial.create),
                };
                SchemePage {
                    coaching: making.practice.then_some(coaching),
                    ..run_page(visit, flow, &catalogue, making.pass(), purpose)?
                }
            }
            Enrol::Practised(scheme) => {
                let manifest = listing(&catalogue, scheme)?.manifest();
                return render(
                    StatusCode::OK,
                    &PractisedPage { layout: visit.layout(flow, "You have got it"), manifest },
                );
            }
            Enrol::Submitting(_) | Enrol::Keeping | Enrol::Choosing => {
                return render(
                    StatusCode::OK,
                    &ResubmitPage { layout: visit.layout(flow, "Nearly there") },
                );
            }
        },
        Stage::Naming => return Err(Error::internal("a flow without a name has no scheme page")),
    };
    render(StatusCode::OK, &page)
}

fn run_page<'a>(
    visit: &'a Visit,
    flow: &'a Flow,
    catalogue: &'a Catalogue,
    pass: &'a Pass,
    purpose: Purpose,
) -> Result<SchemePage<'a>> {
    let listing = listing(catalogue, &pass.scheme)?;
    let title = match purpose {
        Purpose::Create => "Make your secret".into(),
        Purpose::Confirm => "Once more, from memory".into(),
        Purpose::SignIn => format!("Hello, {}", flow.username),
    };
    let frame_update = match pass.run.view().form {
        Some(_) => String::new(),
        None => frame_update(listing, pass, None).to_string().replace('<', "\\u003c"),
    };
    Ok(SchemePage {
        layout: visit.layout(flow, title),
        username: &flow.username,
        purpose,
        manifest: listing.manifest(),
        folder: scheme_folder(&visit.authority, listing),
        pass,
        coaching: None,
        challenge: None,
        frame_update,
        other_ways: Vec::new(),
        is_preview: listing.is_preview(),
        recovery_url: visit.site.settings.recovery_url.as_deref(),
    })
}

/// The next view for a frame that is showing this pass, unless the page around it must change.
pub async fn update(visit: &Visit, flow: &Flow, shown_pass: &str) -> Result<Option<Value>> {
    let pass = match &flow.stage {
        Stage::SigningIn(sign_in) if gate(visit, sign_in).await? == Gate::Open => &sign_in.pass,
        Stage::Enrolling(enrol) if let Enrol::Making(making) = &enrol.step => making.pass(),
        _ => return Ok(None),
    };
    let is_revoked = visit.authority.catalogue().standing(&pass.scheme, &visit.site.settings)
        == Standing::Revoked;
    if pass.id != shown_pass || pass.run.view().form.is_some() || is_revoked {
        return Ok(None);
    }
    let notice = flow.notice(visit.page).map(|notice| notice.text(&visit.site.settings.name));
    Ok(Some(frame_update(listing(&visit.authority.catalogue(), &pass.scheme)?, pass, notice)))
}

fn frame_update(listing: &Listing, pass: &Pass, notice: Option<String>) -> Value {
    let view = pass.run.view();
    let inline = |path: &String| {
        let Asset { media_type, bytes } = listing.scheme.asset(path)?;
        let asset = match std::str::from_utf8(bytes) {
            Ok(text) => json!({"type": media_type, "text": text}),
            Err(_) => json!({"type": media_type, "base64": BASE64_STANDARD.encode(bytes)}),
        };
        Some((path.clone(), asset))
    };
    json!({
        "turn": pass.turn,
        "prompt": view.prompt,
        "data": view.data,
        "assets": view.assets.iter().filter_map(inline).collect::<Map<_, _>>(),
        "canUndo": pass.run.can_undo(),
        "notice": notice,
    })
}

fn withdrawn_page(visit: &Visit, flow: &Flow) -> Result<HttpResponse> {
    let layout =
        Layout { notice: None, ..visit.layout(flow, "This way of signing in has been withdrawn") };
    let enrolling = matches!(flow.stage, Stage::Enrolling(_));
    render(StatusCode::OK, &WithdrawnPage { layout, site: &visit.site.settings, enrolling })
}

fn wait_page(visit: &Visit, flow: &Flow, until: i64) -> Result<HttpResponse> {
    let seconds = (until - visit.authority.now()).max(1);
    let page = WaitPage {
        layout: visit.layout(flow, "Too many wrong tries"),
        duration: in_words(seconds),
        recovery_url: visit.site.settings.recovery_url.as_deref(),
    };
    let mut response = render(StatusCode::TOO_MANY_REQUESTS, &page)?;
    response.headers_mut().insert(header::RETRY_AFTER, seconds.into());
    Ok(response)
}

/// Rounded up, so that whoever waits that long gets in.
fn in_words(seconds: i64) -> String {
    let units = [(DAY, "day"), (HOUR, "hour"), (MINUTE, "minute")];
    let (length, unit) =
        units.into_iter().find(|(length, _)| seconds >= 2 * length).unwrap_or((1, "second"));
    match (seconds + length - 1) / length {
        1 => format!("1 {unit}"),
        count => format!("{count} {unit}s"),
    }
}
