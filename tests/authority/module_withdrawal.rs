//! Deprecation and revocation, and what a stranger learns from them.

use crate::decoys::{appearance, guessing};
use crate::harness::*;
use cyoa_scheme_certs::{Standing, Withdrawal};
use serde_json::json;

/// Needs its cue, so that a decoy without one would show. Its keys stay in order, to be compared.
const WITH_CUE: &str = "
keepCue((_, random) => ({ hue: random.below(360) }));
logic.enter = (step) => {
  step.cue.hue.toFixed();
  return starter.enter({ ...step, random: { shuffle: (keys) => keys } });
};
";

/// Ada's module is deprecated, and she has signed in and is about to confirm a new password.
async fn replacing() -> (TestAuthority, Site, TestCertifier, String, Page) {
    let (authority, site, mut lab) = start_offering(&keypad(1, "")).await;
    let number = site.register_keypad("ada").await;
    lab.withdraw("deprecated", &authority).await;
    let chooser = site.tap_in("ada", &number).await;
    assert!(chooser.text("main").contains("being retired"));
    let (confirming, _) = chooser.make_secret("password").await;
    (authority, site, lab, number, confirming)
}

#[actix_web::test]
async fn a_site_without_update_still_signs_in_and_the_user_is_told_which_secret_to_keep() {
    let (_authority, site, _lab, number, page) = replacing().await;
    site.mock.script(Reply::json(json!({"verdict": "rejected", "reason": "unsupported"})));
    let told = page.type_password(PASSWORD).await;
    assert_eq!(told.text("h1"), "Keep your old secret");
    told.submit(&[]).await.code();
    assert!(site.tap_in("ada", &number).await.text("main").contains("That was right"));
}

#[actix_web::test]
async fn a_lost_update_verdict_costs_nothing() {
    let (_authority, site, _lab, _, page) = replacing().await;
    site.mock.script(Reply::Lost);
    let stuck = page.type_password(PASSWORD).await;
    assert!(stuck.notice().contains("not answering"));
    // Whether she starts again, or tries again.
    site.code_for("ada", &[]).await;
    stuck.submit(&[]).await.code();
    let updates = site.mock.asked("update");
    assert_eq!(updates[0]["add"], updates[1]["add"]);
    assert_eq!(site.mock.state().accounts["ada"].len(), 1);
}

#[actix_web::test]
async fn whoever_chose_drawings_is_not_asked_again_while_they_wait_for_approval() {
    let (authority, site, _lab, number, page) = replacing().await;
    authority.edit(&site, |settings| (settings.floor_bits, settings.schemes) = (16, None)).await;
    let mut pupil = Person::of("mikon");
    let confirming =
        pupil.go_through(page.go_to("choose").await.submit(&[("scheme", "mikon")]).await).await;
    pupil.go_through(confirming).await.code();
    site.tap_in("ada", &number).await.code();
}

#[actix_web::test]
async fn a_secret_that_is_revoked_after_its_entry_cannot_set_a_new_one() {
    let (authority, site, mut lab, _, page) = replacing().await;
    lab.withdraw("revoked", &authority).await;
    let stopped = page.type_password(PASSWORD).await;
    assert_eq!(stopped.text("a.primary"), "Ask Test site for help");
    assert!(site.mock.asked("update").is_empty());
}

#[actix_web::test]
async fn a_revocation_during_registration_leads_back_to_the_chooser() {
    let (authority, site, mut lab) = start_offering(&keypad(1, "")).await;
    let (confirming, number) = site.chooser("ada").await.make_number().await;
    let (page, other_number) = site.chooser("bob").await.make_number().await;
    site.mock.script(Reply::Raw(503, String::new()));
    let resubmitting = page.tap(&other_number).await;
    lab.withdraw("revoked", &authority).await;
    for stopped in [confirming.tap(&number).await, resubmitting.submit(&[]).await] {
        assert_eq!(stopped.text("a.primary"), "Choose another way");
        let (page, secret) = stopped.go_to("choose").await.make_secret("password").await;
        page.enter(&secret).await.code();
    }
}

async fn assert_same_prompt(site: &Site, unknown: &str) {
    let known = appearance(&site.prompt("real.name").await, "real.name");
    assert_eq!(known, appearance(&site.prompt(unknown).await, unknown));
}

#[actix_web::test]
async fn an_unknown_name_looks_like_a_known_one_in_good_and_deprecated_modules() {
    let without_decoy = format!("{WITH_CUE} logic.decoy = () => {{ throw new Error(); }};");
    for (logic, is_deprecated) in [(WITH_CUE, false), (WITH_CUE, true), (&without_decoy, false)] {
        let (authority, site, mut lab) = start_offering(&keypad(1, logic)).await;
        site.register_keypad("real.name").await;
        if is_deprecated {
            lab.withdraw("deprecated", &authority).await;
        }
        assert_same_prompt(&site, "fake.name").await;
        assert_eq!(guessing(&site, "real.name").await, guessing(&site, "fake.name").await);
    }
}

#[actix_web::test]
async fn an_unknown_name_looks_like_a_known_one_through_revocation_and_reinstatement() {
    let package = keypad(1, WITH_CUE);
    let (authority, site, _lab) = start_offering(&package).await;
    site.register_keypad("real.name").await;
    assert_same_prompt(&site, "seen.before").await;
    for withdrawal in [Withdrawal::new(Standing::Revoked, "Flawed").ok(), None] {
        let (scheme, is_revoked) = (package.manifest().scheme_version(), withdrawal.is_some());
        authority.installation().withdraw_module(scheme, withdrawal).await.unwrap();
        assert_eq!(site.prompt("real.name").await.view().is_none(), is_revoked);
        assert_same_prompt(&site, "seen.before").await;
        assert_same_prompt(&site, "seen.since").await;
    }
}
