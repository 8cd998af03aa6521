//! What a site offers, and on what terms.

use crate::harness::*;
use std::collections::BTreeSet;

async fn offered(site: &Site) -> BTreeSet<String> {
    let chooser = site.chooser_in(&Browser::default(), "newcomer").await;
    chooser
        .select("[name=scheme]", |button| button.attr("value").unwrap().into())
        .into_iter()
        .collect()
}

#[actix_web::test]
async fn the_floor_and_the_list_decide_what_new_users_get_and_lock_nobody_out() {
    let (authority, site) = start().await;
    let (_, pictures) = site.register("ada", "passtiles").await;
    let by_default = offered(&site).await;
    authority.edit(&site, |settings| settings.floor_bits = 16).await;
    assert_eq!(Vec::from_iter(&offered(&site).await - &by_default), ["lock-pattern", "mikon"]);
    authority.edit(&site, |settings| settings.floor_bits = 40).await;
    assert_eq!(
        Vec::from_iter(offered(&site).await),
        ["click-points", "password", "persuasive-text"]
    );
    authority
        .edit(&site, |settings| {
            settings.schemes = Some(vec!["password".into(), "passtiles".into()])
        })
        .await;
    assert_eq!(Vec::from_iter(offered(&site).await), ["password"]);

    let chooser = site.chooser_in(&Browser::default(), "bob").await;
    assert_eq!(chooser.submit(&[("scheme", "passtiles")]).await.text("h1"), chooser.text("h1"));
    site.prompt("ada").await.enter(&pictures).await.code();
}

#[actix_web::test]
async fn a_sites_password_policy_is_shown_rated_and_enforced_on_new_passwords_only() {
    let folder = DataFolder::new();
    let serving = folder.serve().unwrap();
    let options =
        ["min_length=6", "require_lowercase=true", "require_digit=true", "min_guess_bits=0"];
    let flags = options.map(|option| format!("--option=password.{option}"));
    let site = folder.add_site(&serving, &flags.each_ref().map(String::as_str));

    let chooser = site.chooser_in(&Browser::default(), "ada").await;
    assert!(chooser.text(".card:has([value=password])").contains("Strength: 27.5."));
    let page = chooser.submit(&[("scheme", "password")]).await;
    assert_eq!(page.text(".hint"), "At least 6 characters, with a small letter and a digit.");
    assert_eq!(page.type_password("abcdef").await.notice(), "It needs a digit.");
    page.type_password("abc123").await.type_password("abc123").await.code();

    folder.run(&["site", "edit", &site.id, "--option", "password.min_length=", "--json"]).json();
    let page =
        site.chooser_in(&Browser::default(), "bob").await.submit(&[("scheme", "password")]).await;
    assert!(page.type_password("abc123").await.notice().contains("needs 15"));
    site.prompt("ada").await.type_password("abc123").await.code();
}

#[actix_web::test]
async fn closing_registration_stops_one_that_is_under_way() {
    let (authority, site) = start().await;
    let (page, secret) =
        site.chooser_in(&Browser::default(), "ada").await.make_secret("password").await;
    authority.edit(&site, |settings| settings.open_registration = false).await;
    assert!(page.enter(&secret).await.notice().contains("not taking new accounts"));
    assert_eq!(site.mock.asked("register").len(), 0);
}
