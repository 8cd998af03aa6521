//! A site's answers are trusted no further than the protocol allows.

use crate::harness::*;
use serde_json::{Value, json};

fn acceptance(account: Value) -> Value {
    json!({"verdict": "accepted", "account": account})
}

/// Each spoils an answer that would otherwise be good.
fn faults(good: Value) -> Vec<Reply> {
    vec![
        Reply::Redirect,
        Reply::Raw(500, good.to_string()),
        Reply::Raw(503, good.to_string()),
        Reply::Raw(201, good.to_string()),
        Reply::Raw(200, good.to_string() + &" ".repeat(64 * 1024)),
        Reply::Raw(200, good.to_string().replace('}', "")),
        Reply::json(json!([good])),
        Reply::json(json!({})),
    ]
}

#[track_caller]
fn assert_told_to_try_again(page: &Page) {
    assert_eq!(page.left_for, None);
    assert_eq!(page.notice(), "Test site is not answering just now. Please try again in a moment.");
}

#[actix_web::test]
async fn a_bad_answer_to_lookup_shows_no_scheme() {
    let (authority, site) = start().await;
    let too_many = json!({"account": "a", "enrolments": vec!["e"; 17]});
    for fault in faults(json!({"account": null})).into_iter().chain([Reply::json(too_many)]) {
        site.mock.script(fault);
        assert_told_to_try_again(&site.prompt("ada").await);
    }
    authority.set_down(&site, true).await;
    assert_told_to_try_again(&site.prompt("ada").await);
}

#[actix_web::test]
async fn a_bad_verdict_signs_nobody_in_and_the_user_can_try_again() {
    let (_authority, site) = start().await;
    site.register("ada", "password").await;
    let mut long_receipt = acceptance(json!("id-ada"));
    long_receipt["receipt"] = json!("r".repeat(1025));
    let wrong = [acceptance(json!("id-eve")), acceptance(Value::Null), long_receipt];
    for fault in faults(acceptance(json!("id-ada"))).into_iter().chain(wrong.map(Reply::json)) {
        let page = site.prompt("ada").await;
        site.mock.script(fault);
        let page = page.type_password(PASSWORD).await;
        assert_told_to_try_again(&page);
        page.type_password(PASSWORD).await.code();
    }
    for account in [json!("id-ada"), Value::Null] {
        let page = site.prompt("nobody").await;
        site.mock.script(Reply::json(acceptance(account)));
        assert_told_to_try_again(&page.guess_wrong().await);
    }
}

#[actix_web::test]
async fn a_bad_verdict_registers_nobody_and_keeps_the_secret() {
    let (_authority, site) = start().await;
    let chooser = site.chooser_in(&Browser::default(), "ada").await;
    let (mut page, _) = chooser.make_secret("password").await;
    let wrong = [json!(""), json!("a".repeat(201)), Value::Null].map(acceptance).map(Reply::json);
    for fault in faults(acceptance(json!("id-ada"))).into_iter().chain(wrong) {
        site.mock.script(fault);
        page = page.type_password(PASSWORD).await;
        assert_told_to_try_again(&page);
    }
    page.submit(&[]).await.code();
}

#[actix_web::test]
async fn hostile_text_stays_text() {
    const HOSTILE: &str = "\"'></title></script><img id=injected src=x>&amp;";
    let (authority, site) = start().await;
    authority.edit(&site, |settings| settings.name = HOSTILE.into()).await;
    let hinted = site.begin(&[("login_hint", HOSTILE)]).await;
    assert_eq!(hinted.attribute("#username", "value").unwrap(), HOSTILE);
    let mut pages = vec![hinted, site.chooser_in(&Browser::default(), HOSTILE).await];
    for scheme in ["password", "passtiles"] {
        let name = format!("{HOSTILE}{scheme}");
        site.register(&name, scheme).await;
        let page = site.prompt(&name).await;
        let message = format!("{HOSTILE}{}", "é".repeat(400));
        let verdict = json!({"verdict": "rejected", "reason": "wrong_secret", "message": message});
        site.mock.script(Reply::json(verdict));
        let page = page.guess_wrong().await;
        assert_eq!(page.notice(), message.chars().take(300).collect::<String>());
        assert_eq!(page.text("h1"), format!("Hello, {name}"));
        pages.push(page);
    }
    for page in pages {
        assert_eq!(page.text("header"), HOSTILE);
        assert_eq!(page.attribute("#injected", "src"), None);
    }
}
