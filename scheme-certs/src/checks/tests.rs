use super::*;
use cyoa_schemes::bundled;
use std::sync::Arc;
use std::thread::spawn;

#[test]
fn every_bundled_scheme_passes() {
    let start =
        |scheme: Arc<dyn Scheme>| spawn(move || check(&*scheme, &Files::new(), Duration::MAX));
    let running: Vec<_> = bundled().into_iter().map(start).collect();
    let reports = running.into_iter().map(|thread| thread.join().unwrap());
    let failed: Vec<_> = reports.filter(|r| !r.passed()).map(|r| r.to_string()).collect();
    assert!(failed.is_empty(), "{}", failed.join("\n\n"));
}

#[test]
fn a_scheme_that_outlasts_the_deadline_fails() {
    let report = check(&*bundled()[0], &Files::new(), Duration::ZERO);
    assert!(!report.passed());
    assert!(report.to_string().contains("FAILED   creation: it is too slow"), "{report}");
}

#[test]
fn a_cause_cannot_steer_a_terminal_or_forge_a_line() {
    let verdict = Verdict::failed("a\u{1b}[2J\npassed\u{202e}é", "");
    assert_eq!(verdict, Verdict::Failed { cause: "a?[2J passed?é".into(), mend: String::new() });
}
