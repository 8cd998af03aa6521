//! The automatic checks. Every seed is fixed, so the same module always gets the same report.

mod behaviour;
mod chance;
mod decoys;
mod junk;
mod leaks;
mod leaves;
mod page;
mod report;
mod space;
mod subject;
#[cfg(test)]
mod tests;

pub use report::{Finding, Report, Verdict};

use crate::{Files, Package};
use cyoa_schemes::{Sandbox, Scheme, Stop};
use std::time::Duration;
use subject::{Sample, Subject};

/// For the whole run. The call under way when it passes may take its own time limit more.
const DEADLINE: Duration = Duration::from_secs(60);

/// The cause of a failure, and how to mend it.
struct Fault(String, &'static str);

type Checked<T = Verdict> = Result<T, Fault>;

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Refused(reason) => Self(
                format!("an input of the simulated person was refused: {reason}"),
                "Make `play` give well-formed inputs, and refuse only malformed ones.",
            ),
            Stop::Fault(why) => Self(
                why,
                "Make each function of logic.js return promptly, within the limits, without throwing.",
            ),
        }
    }
}

fn require(holds: bool, mend: &'static str, cause: impl FnOnce() -> String) -> Checked<()> {
    if holds { Ok(()) } else { Err(Fault(cause(), mend)) }
}

fn passed(detail: impl Into<String>) -> Checked {
    Ok(Verdict::Passed { detail: detail.into() })
}

impl Package {
    /// Runs the module's logic some thousands of times. It blocks, for a minute at most.
    pub fn check(&self, sandbox: &Sandbox) -> Report {
        check(&self.module(sandbox), self.files(), DEADLINE)
    }
}

/// There is always at least one sample.
type SampleCheck = fn(&Subject, &[Sample]) -> Checked;

const ON_SAMPLES: [(&str, SampleCheck); 8] = [
    ("deterministic", behaviour::deterministic),
    ("re-entry", behaviour::reentry),
    ("different entries", space::different_entries),
    ("claimed bits", space::claimed_bits),
    ("assigned secrets", space::assigned),
    ("no leak", leaks::check),
    ("decoys", decoys::check),
    ("limits", junk::limits),
];

fn check(scheme: &dyn Scheme, files: &Files, deadline: Duration) -> Report {
    let subject = Subject::new(scheme, deadline);
    let mut findings = Vec::new();
    let mut record = |name: &str, checked: Checked| {
        let verdict = checked.unwrap_or_else(|Fault(cause, mend)| Verdict::failed(&cause, mend));
        findings.push(Finding { name: name.into(), verdict });
    };
    record("vectors", behaviour::vectors(&subject));
    match subject.samples() {
        Ok(samples) => {
            record(
                "creation",
                passed(format!("the simulated person made {} secrets", samples.len())),
            );
            for (name, check) in ON_SAMPLES {
                record(name, check(&subject, &samples));
            }
        }
        Err(fault) => {
            record("creation", Err(fault));
            for (name, _) in ON_SAMPLES {
                record(name, Ok(Verdict::NotRun));
            }
        }
    }
    record("page", page::check(scheme.definition(), files));
    Report { scheme: scheme.manifest().scheme_version().to_string(), findings }
}
