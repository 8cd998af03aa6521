use super::*;
use crate::catalogue::MAX_LISTED;
use crate::package::tests::files;
use crate::{
    CATALOGUE_FILE, Certificate, Listed, MAX_CATALOGUE_BYTES, MAX_REASON_CHARS, Package,
    ReviewedRatings, SignedCatalogue, Standing, Withdrawal,
};

fn certifier() -> (tempfile::TempDir, Certifier) {
    let folder = tempfile::tempdir().unwrap();
    let certifier = Certifier::create(folder.path(), 100).unwrap();
    (folder, certifier)
}

fn package(logic: &str) -> Package {
    let mut files = files();
    files.insert("logic.js".into(), logic.into());
    Package::from_files(files).unwrap()
}

fn certify(certifier: &Certifier, package: &Package) -> Result<String> {
    let submission = certifier.inbox.receive(package, None, 100)?;
    match certifier.certify(&submission, package.manifest().into(), 100..200)?.decision {
        Decision::Approved { certificate, .. } => Ok(certificate),
        other => panic!("{other:?}"),
    }
}

fn published(certifier: &Certifier) -> String {
    std::fs::read_to_string(certifier.inbox.public_folder().join(CATALOGUE_FILE)).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, cause: &str) {
    let refusal = result.err().unwrap().to_string();
    assert!(refusal.contains(cause), "{refusal}");
}

#[test]
fn a_certificate_admits_its_own_package_while_it_lasts() {
    let ((_a, ours), (_b, theirs), package) = (certifier(), certifier(), package("// logic"));
    let (jwt, trusted) = (certify(&ours, &package).unwrap(), [ours.public_key().clone()]);
    let certificate = Certificate::verify(&jwt, &trusted).unwrap();
    assert_eq!(certificate.admits(package.bytes(), 199).unwrap().digest(), package.digest());
    assert_refused(certificate.admits(package.bytes(), 200), "has expired");
    for index in (0..package.bytes().len()).step_by(97) {
        let mut changed = package.bytes().to_vec();
        changed[index] ^= 1;
        assert_refused(certificate.admits(&changed, 150), "it has been changed");
    }

    let foreign = certify(&theirs, &package).unwrap();
    assert_refused(Certificate::verify(&foreign, &trusted), "not a trusted certifier");
    let forged =
        format!("{}.{}", jwt.rsplit_once('.').unwrap().0, foreign.rsplit_once('.').unwrap().1);
    assert_refused(Certificate::verify(&forged, &trusted), "not signed by the trusted key");
    assert_refused(Certificate::verify(&published(&ours), &trusted), "this is not a certificate");
    assert_refused(
        SignedCatalogue::verify(&published(&theirs), &trusted[0]),
        "not signed by the trusted key",
    );
}

#[test]
fn a_version_is_one_package_and_its_withdrawal_is_final() {
    let ((folder, certifier), first, second) =
        (certifier(), package("// first"), package("// second"));
    let waiting = certifier.inbox.receive(&second, None, 100).unwrap();
    certify(&certifier, &first).unwrap();
    assert_refused(certify(&certifier, &second), "raise the version");
    assert_refused(certifier.inbox.receive(&package("// third"), None, 100), "raise the version");
    assert_refused(certifier.inbox.find("tiny@1"), "any of 2 submissions");
    certifier.refuse(&waiting, "Superseded", 100).unwrap();

    let certified = certifier.inbox.find("tiny@1").unwrap();
    let catalogue =
        || SignedCatalogue::verify(&published(&certifier), certifier.public_key()).unwrap();
    let withdraw =
        |standing| certifier.withdraw(&certified, Withdrawal::new(standing, "Broken")?, 100);
    let before = catalogue();
    withdraw(Standing::Revoked).unwrap();
    assert!(catalogue().serial > before.serial);
    assert_eq!(
        catalogue().modules[0].withdrawal,
        Withdrawal::new(Standing::Revoked, "Broken").ok()
    );
    assert_refused(withdraw(Standing::Deprecated), "cannot be taken back");
    assert_refused(certify(&certifier, &first), "which is final");
    assert_refused(Certifier::create(folder.path(), 100), "already holds a certifier");
}

#[test]
fn a_renewal_starts_from_the_reviewed_ratings() {
    let ((_folder, certifier), package) = (certifier(), package("// logic"));
    let waiting = certifier.inbox.receive(&package, None, 100).unwrap();
    let claimed = certifier.current_ratings(&waiting).unwrap();
    assert_eq!(claimed, package.manifest().into());
    let reviewed = ReviewedRatings { bits: 12.0, ..claimed };
    let approved = certifier.certify(&waiting, reviewed, 100..200).unwrap();
    assert_eq!(certifier.current_ratings(&approved).unwrap(), reviewed);

    let inflated = ReviewedRatings { bits: 21.0, ..claimed };
    let approval = certifier.approve(&approved, inflated, &Default::default(), 100..200);
    assert_refused(approval, "only the 20 bits");
}

#[test]
fn a_full_catalogue_has_room_to_withdraw_every_module() {
    let ((_folder, certifier), package) = (certifier(), package("// logic"));
    let (key, jwt) = (certifier.public_key(), certify(&certifier, &package).unwrap());
    let mut longest = Certificate::verify(&jwt, std::slice::from_ref(key)).unwrap();
    longest.scheme = format!("{}@1000000", "a".repeat(40)).parse().unwrap();
    longest.ratings =
        ReviewedRatings { bits: 10.0 / 7.0, randomness: 100, memorability: 100, speed: 100 };
    (longest.iat, longest.exp) = (i64::MAX, i64::MAX);
    let listed = Listed {
        certificate: longest.sign(&certifier.key).unwrap(),
        withdrawal: Withdrawal::new(Standing::Deprecated, &"🔑".repeat(MAX_REASON_CHARS)).ok(),
    };
    let signed = |count| {
        let modules = vec![listed.clone(); count];
        SignedCatalogue { iss: key.clone(), iat: 0, serial: 0, modules }.sign(&certifier.key)
    };
    assert!(signed(MAX_LISTED).unwrap().len() < MAX_CATALOGUE_BYTES);
    assert_refused(SignedCatalogue::verify(&signed(MAX_LISTED + 1).unwrap(), key), "lists over");
}
