//! Whose word offers a module, where, and for how long.

use crate::harness::*;
use serde_json::json;

#[actix_web::test]
async fn trust_is_per_site_and_another_sites_certifier_cannot_revoke() {
    let package = keypad(1, "");
    let (authority, ours, _lab) = start_offering(&package).await;
    let (theirs, mut rival) = (authority.add_site().await, TestCertifier::start("rival"));
    assert_eq!((ours.offered_keypad().await, theirs.offered_keypad().await), (Some(1), None));
    let forced = theirs.chooser("eve").await.submit(&[("scheme", KEYPAD)]).await;
    assert!(forced.view().is_none());

    rival.supply(&package, &authority, &theirs).await;
    rival.supply(&keypad(2, ""), &authority, &theirs).await;
    assert_eq!((ours.offered_keypad().await, theirs.offered_keypad().await), (Some(1), Some(2)));
    let number = ours.register_keypad("ada").await;
    rival.withdraw("revoked", &authority).await;
    ours.tap_in("ada", &number).await.code();
    assert_eq!(ours.offered_keypad().await, Some(1));

    let key = rival.key.to_string();
    authority.edit(&ours, |settings| settings.certifiers.extend([key])).await;
    assert!(ours.prompt("ada").await.text("h1").contains("withdrawn"));
}

#[actix_web::test]
async fn a_lapse_stops_new_enrolments_and_never_sign_ins() {
    for lapse in ["expired", "unreachable", "unlisted", "distrusted", "removed", "disabled"] {
        let (authority, site, mut lab) = start_offering(&keypad(1, "")).await;
        let number = site.register_keypad("ada").await;
        match lapse {
            "expired" => {
                authority.advance(31 * DAY);
                lab.tell(&authority).await.unwrap();
            }
            "unreachable" => {
                lab.server.stop(false).await;
                authority.advance(7 * DAY - 1);
                let error = lab.tell(&authority).await.err().unwrap().to_string();
                assert!(error.contains("cannot be fetched"), "{error}");
                assert_eq!(site.offered_keypad().await, Some(1));
                authority.advance(1);
            }
            "unlisted" => {
                lab.modules.clear();
                lab.tell(&authority).await.unwrap();
            }
            "distrusted" => authority.edit(&site, |site| site.certifiers.clear()).await,
            "removed" => authority.installation().distrust_certifier("lab").await.unwrap(),
            _ => authority.edit(&site, |site| site.switches.extend([(KEYPAD.into(), false)])).await,
        }
        assert_eq!(site.offered_keypad().await, None, "{lapse}");
        assert!(site.tap_in("ada", &number).await.returned("code").is_some(), "{lapse}");
    }
}

#[actix_web::test]
async fn neither_an_older_catalogue_nor_a_newer_one_undoes_a_revocation() {
    let (authority, site, mut lab) = start_offering(&keypad(1, "")).await;
    let before = lab.modules.clone();
    lab.withdraw("revoked", &authority).await;
    (lab.modules, lab.serial) = (before, 1);
    lab.list(&keypad(2, ""), json!({}));
    let error = lab.tell(&authority).await.err().unwrap().to_string();
    assert!(error.contains("older than one already seen"), "{error}");
    // Nor is the serial forgotten with the certifier.
    authority.installation().distrust_certifier("lab").await.unwrap();
    lab.serial = 1;
    assert!(lab.tell(&authority).await.is_err());
    assert_eq!(site.offered_keypad().await, None);

    lab.modules.pop();
    lab.serial = 3;
    lab.tell(&authority).await.unwrap();
    assert_eq!(site.offered_keypad().await, None);
}

#[actix_web::test]
async fn reviewed_ratings_are_shown_and_count_against_the_floor() {
    let package = keypad(1, "");
    let (authority, site, mut lab) = start_offering(&package).await;
    lab.modules.clear();
    let ratings = json!({"bits": 22, "randomness": 71, "memorability": 13, "speed": 17});
    lab.list(&package, json!({"ratings": ratings}));
    lab.tell(&authority).await.unwrap();
    let cards = site.chooser("ada").await.select(".card", |card| card.text().collect::<String>());
    let card = cards.iter().find(|card| card.contains("Shuffled keypad")).unwrap();
    for mark in ["Strength: 5.", "Randomness: 71.", "Memorability: 13.", "Speed: 17."] {
        assert!(card.contains(mark), "{card}");
    }
    // The manifest claims 23.2.
    authority.edit(&site, |settings| settings.floor_bits = 23).await;
    assert_eq!(site.offered_keypad().await, None);
}

#[actix_web::test]
async fn a_subscription_survives_a_restart_and_is_followed_unasked() {
    let (mut authority, site, mut lab) = start_offering(&keypad(1, "")).await;
    let number = site.register_keypad("ada").await;
    lab.list(&keypad(2, ""), json!({}));
    lab.publish();
    authority.restart().await;
    site.tap_in("ada", &number).await.code();
    let followed = async { while site.offered_keypad().await != Some(2) {} };
    tokio::time::timeout(std::time::Duration::from_secs(60), followed).await.unwrap();
}

#[actix_web::test]
async fn an_operator_installs_switches_and_withdraws_a_module_of_their_own() {
    let folder = DataFolder::new();
    let serving = folder.serve().unwrap();
    let (site, other) = (folder.add_site(&serving, &[]), folder.add_site(&serving, &[]));
    let run = |args: &[&str]| folder.run(&[args, &["--json"]].concat()).json();
    let file = folder.path("module.cyoa").display().to_string();
    std::fs::write(&file, faulty_module("date").bytes()).unwrap();
    folder.run(&["module", "install", &file]).assert_refused("fails the automatic checks");
    std::fs::write(&file, keypad(1, "").bytes()).unwrap();
    assert_eq!(run(&["module", "install", &file])[0]["certified_by"], json!(["operator"]));
    assert_eq!(site.offered_keypad().await, None);

    run(&["site", "edit", &site.id, "--enable", KEYPAD]);
    assert_eq!((site.offered_keypad().await, other.offered_keypad().await), (Some(1), None));
    let number = site.register_keypad("ada").await;
    assert_eq!(run(&["module", "revoke", "keypad@1"])[0]["enrolments"], 1);
    assert!(site.prompt("ada").await.text("h1").contains("withdrawn"));
    assert_eq!(site.offered_keypad().await, None);
    run(&["module", "reinstate", "keypad@1"]);
    assert_eq!(site.offered_keypad().await, Some(1));

    run(&["site", "edit", &site.id, "--disable", KEYPAD]);
    assert_eq!(site.offered_keypad().await, None);
    site.tap_in("ada", &number).await.code();
    folder.run(&["module", "revoke", "keypad@2"]).assert_refused("is not installed");
    folder.run(&["site", "edit", &site.id, "--trust", "lab"]).assert_refused("no certifier named");
}
