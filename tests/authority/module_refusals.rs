//! Bad packages and certificates, by each way that they can arrive.

use crate::harness::*;
use cyoa_scheme_certs::Package;
use serde_json::json;
use std::fs;

/// The package with a field of its first tar header overwritten, and the checksum made to fit.
fn with_header_field(package: &Package, offset: usize, field: &[u8]) -> Vec<u8> {
    let mut bytes = package.bytes().to_vec();
    bytes[offset..offset + field.len()].copy_from_slice(field);
    bytes[148..156].fill(b' ');
    let sum: u32 = bytes[..512].iter().copied().map(u32::from).sum();
    bytes[148..156].copy_from_slice(format!("{sum:07o}\0").as_bytes());
    bytes
}

fn bad_archives(package: &Package) -> [(Vec<u8>, &'static str); 3] {
    [
        (with_header_field(package, 0, b"../../icon.svg\0"), "climbs out"),
        (with_header_field(package, 124, b"77777777777\0"), "larger than the whole archive"),
        (b"\x1f\x8b\x08\0".to_vec(), "could unpack to any size"),
    ]
}

/// Each is a certificate, the digest that it names, the bytes that come with it, and the cause.
fn bad_deliveries(lab: &TestCertifier) -> Vec<(String, String, Vec<u8>, &'static str)> {
    let package = keypad(1, "");
    let (good, mut changed) = (package.bytes().to_vec(), package.bytes().to_vec());
    changed[600] ^= 1;
    let certificate = |changes| lab.certificate(&package, changes);
    let foreign = TestCertifier::start("stranger").certificate(&package, json!({}));
    let other_version = json!({"scheme": keypad(2, "").manifest().scheme_version()});
    let mut deliveries = vec![
        (certificate(json!({})), package.digest(), changed, "it has been changed"),
        (foreign, package.digest(), good.clone(), "not a trusted certifier"),
        (certificate(json!({"exp": 1})), package.digest(), good.clone(), "has expired"),
        (certificate(other_version), package.digest(), good, "is not keypad@2"),
    ];
    for (bytes, cause) in bad_archives(&package) {
        let digest = Package::digest_of(&bytes);
        deliveries.push((certificate(json!({"sub": digest})), digest, bytes, cause));
    }
    deliveries
}

#[actix_web::test]
async fn install_refuses_each_with_its_cause() {
    let (folder, lab) = (DataFolder::new(), TestCertifier::start("lab"));
    let _serving = folder.serve().unwrap();
    folder.run(&["trust", "add", "lab", "--key", &lab.key.to_string(), "--json"]).json();
    let [file, jwt] = ["m.cyoa", "m.jwt"].map(|name| folder.path(name).display().to_string());
    let install = |bytes: &[u8], certificate: &str| {
        fs::write(&file, bytes).and(fs::write(&jwt, certificate)).unwrap();
        folder.run(&["module", "install", &file, "--certificate", &jwt, "--json"])
    };
    for (certificate, _, bytes, cause) in bad_deliveries(&lab) {
        install(&bytes, &certificate).assert_refused(cause);
    }
    let (package, rival) = (keypad(1, ""), keypad(1, "// other"));
    for (bytes, cause) in bad_archives(&package) {
        fs::write(&file, bytes).unwrap();
        folder.run(&["module", "install", &file]).assert_refused(cause);
    }
    assert_eq!(folder.run(&["module", "list", "--json"]).json(), json!([]));

    let installed = install(package.bytes(), &lab.certificate(&package, json!({}))).json();
    assert_eq!(installed[0]["certified_by"], json!(["lab"]));
    install(rival.bytes(), &lab.certificate(&rival, json!({}))).assert_refused("other content");
}

#[actix_web::test]
async fn a_catalogue_leaves_each_out_with_its_cause_and_installs_the_rest() {
    let (authority, mut lab) = (TestAuthority::start().await, TestCertifier::start("lab"));
    for (version, (certificate, digest, bytes, cause)) in (10..).zip(bad_deliveries(&lab)) {
        let good = keypad(version, "");
        lab.modules.clear();
        lab.list_raw(&certificate, &digest, &bytes);
        lab.list(&good, json!({}));
        let refreshed = lab.tell(&authority).await.unwrap();
        assert!(refreshed.refused.concat().contains(cause), "{:?}", refreshed.refused);
        assert_eq!(refreshed.installed, [good.manifest().scheme_version()]);
    }
    let impostor = TestCertifier::start("impostor");
    lab.url = impostor.url.clone();
    let error = lab.tell(&authority).await.err().unwrap().to_string();
    assert!(error.contains("not signed by the trusted key"), "{error}");
}

#[actix_web::test]
async fn a_certifier_refuses_a_bad_archive_and_serves_only_what_it_has_published() {
    let (lab, package) = (TestCertifier::start("lab"), keypad(1, ""));
    let submit = |bytes| http().post(format!("{}/submissions", lab.url)).body(bytes).send();
    for (bytes, cause) in bad_archives(&package) {
        let response = submit(bytes).await.unwrap();
        assert_eq!(response.status(), 422);
        assert!(response.text().await.unwrap().contains(cause), "{cause}");
    }
    assert_eq!(submit(package.bytes().into()).await.unwrap().status(), 200);
    let waiting = format!("packages/{}.cyoa", package.digest());
    for private in ["certifier.key", "..%2Fcertifier.key", &waiting] {
        let response = http().get(format!("{}/{private}", lab.url)).send().await.unwrap();
        assert_eq!(response.status(), 404, "{private}");
    }
}
