//! `cyoa scheme check`, on the starter and on modules with one fault each.

use crate::harness::{faulty_module, sandbox};
use cyoa_scheme_certs::{Report, Verdict, write_starter};
use std::path::Path;
use std::process::Command;

fn check(module: &Path, flags: &[&str]) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cyoa"));
    let output = command.args(["scheme", "check"]).arg(module).args(flags).output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[track_caller]
fn assert_refused(module: &str, check_name: &str, expected: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, faulty_module(module).bytes()).unwrap();
    let (code, json) = check(file.path(), &["--json"]);
    let report: Report = serde_json::from_str(&json).unwrap();
    let finding = report.findings.iter().find(|finding| finding.name == check_name).unwrap();
    let is_named =
        matches!(&finding.verdict, Verdict::Failed { cause, .. } if cause.contains(expected));
    assert!(code == Some(1) && !report.passed() && is_named, "{report}");
}

#[test]
fn the_starter_passes_with_the_same_report_every_time() {
    let folder = tempfile::tempdir().unwrap();
    let report = write_starter(folder.path()).unwrap().check(&sandbox());
    assert!(report.passed(), "{report}");
    assert_eq!(check(folder.path(), &[]), (Some(0), format!("{report}\n")));
}

#[test]
fn the_example_modules_pass() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("scheme-certs/modules");
    for name in ["gridwordx", "pass-go"] {
        let (code, report) = check(&examples.join(name), &[]);
        assert_eq!(code, Some(0), "{report}");
    }
}

macro_rules! refused {
    ($($module:ident: $check:literal, $cause:literal;)+) => {$(
        #[test]
        fn $module() {
            assert_refused(&stringify!($module).replace('_', "-"), $check, $cause);
        }
    )+};
}

refused! {
    endless_loop: "creation", "create: it ran past its time limit";
    long_built_in: "creation", "time limit, so its worker was killed";
    memory_bomb: "creation", "out of memory";
    huge_output: "creation", "output is over the limit of 64 KiB";
    date: "creation", "Date is not defined";
    math_random: "creation", "Math.random is not available";
    constant_encoder: "different entries", "gave only 1 different entries";
    verifier: "different entries", "a stranger's guess was refused";
    overclaimed_space: "claimed bits", "claims 60 bits, but the variety in its entries allows about 23.3";
    entry_in_cue: "no leak", "the cue holds the entry as it is";
    entry_recoded_in_cue: "no leak", "cue.theme determines character 1";
    entry_hashed_in_cue: "no leak", "cue.tag seems to be a function of the entry alone";
    entry_marked_in_view: "no leak", "view.data.looks[].key, where bold = true, is nearly always";
    odd_decoy: "decoys", "at cue.hue, the mean value";
    trusts_input: "limits", "was true, and then enter:";
    fetch: "page", "`fetch`, which reaches the network";
    navigation: "page", "`location`, which navigates";
    parent: "page", "`parent`, which reaches for the parent page";
}
