//! `cyoa site`.

use crate::harness::*;
use serde_json::json;

const URLS: [&str; 4] = ["--redirect-uri", CALLBACK, "--verify-url", "https://site.test/cyoa"];

fn add(folder: &DataFolder, name: &str) -> Printed {
    folder.run(&[&["site", "add", name, "--json"], &URLS[..]].concat())
}

fn list(folder: &DataFolder) -> Vec<serde_json::Value> {
    folder.run(&["site", "list", "--json"]).json().as_array().unwrap().clone()
}

#[test]
fn a_site_is_added_edited_removed_and_restored() {
    let folder = DataFolder::new();
    let added = add(&folder, "Board").json();
    let edit = ["site", "edit", "Board", "--name", "Forum", "--classroom", "--schemes", "password"];
    assert!(folder.run(&edit).succeeded);
    let sites = list(&folder);
    let shown =
        ["client_id", "name", "classroom", "schemes", "redirect_uris"].map(|m| &sites[0][m]);
    assert_eq!(json!(shown), json!([added["client_id"], "Forum", true, ["password"], [CALLBACK]]));
    assert!(!json!(sites).to_string().contains(added["client_secret"].as_str().unwrap()));
    assert!(folder.run(&["site", "remove", "Forum"]).succeeded);
    assert!(list(&folder).is_empty());
    assert!(folder.run(&["site", "restore", added["client_id"].as_str().unwrap()]).succeeded);
    assert_eq!(list(&folder), sites);
}

#[test]
fn a_bad_argument_is_named_and_changes_nothing() {
    let folder = DataFolder::new();
    for name in ["Board", "Twin", "Twin"] {
        add(&folder, name).json();
    }
    let before = list(&folder);
    for (flag, value, cause) in [
        ("--name", " ", "1 to 80 characters"),
        ("--redirect-uri", "http://site.test/", "must use https"),
        ("--redirect-uri", "https://site.test/#x", "fragment"),
        ("--verify-url", "site.test", "verify URL is not a full URL"),
        ("--recovery-url", "javascript:alert(1)", "recovery URL"),
        ("--schemes", "telepathy", "no scheme \"telepathy\""),
        ("--floor-bits", "200", "200 bits"),
        ("--id-token-alg", "none", "RS256 or ES256"),
        ("--option", "password.colour=1", "colour"),
        ("--option", "password.min_length=-1", "min_length"),
    ] {
        folder.run(&["site", "edit", "Board", flag, value]).assert_refused(cause);
    }
    folder.run(&["site", "add", "Bare"]).assert_refused("--redirect-uri");
    add(&folder, "two\nlines").assert_refused("one line");
    folder.run(&["site", "remove", "Nobody"]).assert_refused("no site \"Nobody\"");
    folder.run(&["site", "remove", "Twin"]).assert_refused("several sites");
    folder.run(&["site", "restore", "Board"]).assert_refused("no removed site");
    assert_eq!(list(&folder), before);
}

#[test]
fn of_the_site_commands_only_a_good_add_sets_up_an_empty_folder() {
    let folder = DataFolder::new();
    assert!(list(&folder).is_empty());
    folder.run(&["site", "remove", "Board"]).assert_refused("--data-dir");
    add(&folder, " ").assert_refused("1 to 80 characters");
    assert!(!folder.path("master.key").exists());
}

#[test]
fn commands_at_once_on_an_empty_folder_set_it_up_once() {
    let folder = &DataFolder::new();
    let printed = std::thread::scope(|scope| {
        let names = ["a", "b", "c", "d", "e", "f"];
        names.map(|name| scope.spawn(move || add(folder, name))).map(|run| run.join().unwrap())
    });
    assert!(printed.iter().all(|run| run.succeeded), "{printed:?}");
    assert_eq!(printed.iter().filter(|run| run.err.contains("First start")).count(), 1);
    assert_eq!(list(folder).len(), 6);
}

#[actix_web::test]
async fn changes_reach_a_running_authority_at_once() {
    let folder = DataFolder::new();
    let serving = folder.serve().unwrap();
    let mut site = folder.add_site(&serving, &[]);
    site.register("ada", "password").await;
    let code = site.code_for("ada", &[]).await;
    let renewed = folder.run(&["site", "edit", &site.id, "--new-secret", "--json"]).json();
    assert_eq!(site.redeem(&code, &[]).await.0, 401);
    site.secret = renewed["client_secret"].as_str().unwrap().into();
    assert_eq!(site.redeem(&code, &[]).await.0, 200);

    let under_way = site.prompt("ada").await;
    folder.run(&["site", "remove", &site.id]);
    assert_eq!(site.begin(&[]).await.status, 400);
    assert_eq!(under_way.type_password(PASSWORD).await.status, 400);
    folder.run(&["site", "restore", &site.id]);
    site.code_for("ada", &[]).await;
}
