use serde::{Deserialize, Serialize};
use std::fmt;

const MAX_CAUSE_CHARS: usize = 500;

/// What the automatic checks found. Causes can quote the module: a page must show them as text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The module's id and version.
    pub scheme: String,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub name: String,
    #[serde(flatten)]
    pub verdict: Verdict,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "verdict", rename_all = "kebab-case")]
pub enum Verdict {
    Passed {
        detail: String,
    },
    Failed {
        cause: String,
        mend: String,
    },
    DoesNotApply {
        reason: String,
    },
    /// An earlier failure left nothing to check.
    NotRun,
}

impl Verdict {
    pub(super) fn failed(cause: &str, mend: &str) -> Self {
        // Beyond ASCII are characters that reorder or hide the text around them.
        let shown = |c: char| match c {
            _ if c.is_whitespace() => ' ',
            _ if c.is_ascii_graphic() || c.is_alphanumeric() => c,
            _ => '?',
        };
        let cause = cause.chars().take(MAX_CAUSE_CHARS).map(shown).collect();
        Self::Failed { cause, mend: mend.into() }
    }
}

impl Report {
    /// What no automatic check can settle.
    pub const FOR_A_REVIEWER: [&str; 8] = [
        "Hidden triggers: logic that behaves differently for a rare input, option or cue.",
        "Obfuscated leaks: an entry that is salted, encrypted or spread over the cue or later views.",
        "Side channels: timing, sizes, or a page that hides what it calls.",
        "Whether the simulated person is honest, and plays as the page lets a real one.",
        "Whether real people choose predictably. Sampling sees only the simulated person.",
        "Whether the ratings and tags are fair, and the page is accessible.",
        "Misleading prompts, such as one that asks for another password.",
        "The licences of the code and pictures.",
    ];

    pub fn passed(&self) -> bool {
        let is_fine = |finding: &Finding| {
            matches!(finding.verdict, Verdict::Passed { .. } | Verdict::DoesNotApply { .. })
        };
        !self.findings.is_empty() && self.findings.iter().all(is_fine)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = if self.passed() { "passed" } else { "failed" };
        writeln!(f, "{} {outcome} the automatic checks.\n", self.scheme)?;
        for Finding { name, verdict } in &self.findings {
            match verdict {
                Verdict::Passed { detail } => writeln!(f, "passed   {name}: {detail}"),
                Verdict::Failed { cause, mend } => {
                    writeln!(f, "FAILED   {name}: {cause}\n         To mend: {mend}")
                }
                Verdict::DoesNotApply { reason } => writeln!(f, "n/a      {name}: {reason}"),
                Verdict::NotRun => writeln!(f, "not run  {name}: mend the failure above first"),
            }?;
        }
        write!(f, "\nOnly a human reviewer can judge:")?;
        Self::FOR_A_REVIEWER.iter().try_for_each(|point| write!(f, "\n- {point}"))
    }
}
