use crate::enrolment::Enrolment;
use crate::guard::{Budgets, Candidate, Charge, Gate};
use crate::site::{Accepted, Judgement, Unavailable};
use cyoa_protocol::{Question, Verify};
use cyoa_schemes::SchemeKind;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Page {
    SignIn,
    Register,
    Choose,
    HelpMeChoose,
    Scheme,
}

impl Page {
    pub fn slug(self) -> &'static str {
        match self {
            Self::SignIn => "sign-in",
            Self::Register => "register",
            Self::Choose => "choose",
            Self::HelpMeChoose => "help-me-choose",
            Self::Scheme => "scheme",
        }
    }
}

/// What the user submitted.
pub enum Action {
    SignInAs {
        username: String,
    },
    RegisterAs {
        username: String,
        email: String,
    },
    Choose {
        scheme: String,
        practice: bool,
    },
    FinishStyleTest {
        answers: String,
    },
    /// `turn` names the view that the user was looking at.
    Move {
        turn: String,
        kind: Move,
    },
    Resubmit,
    Cancel,
}

pub enum Move {
    Input {
        input: Value,
        check_passed: bool,
    },
    Undo,
    StartOver,
    /// From confirmation back to the view that shows the secret.
    Remind,
    /// From confirmation back to the start of creation.
    Remake,
    /// To another of the account's enrolments.
    Switch(usize),
}

pub enum Event {
    Acted(Action),
    FoundCandidate(Result<Candidate, Unavailable>),
    NameChecked {
        taken: Result<bool, Unavailable>,
    },
    Charged {
        charge: Result<Charge, Gate>,
        input: Value,
    },
    Refunded,
    Suggested(SchemeKind),
    Judged(Result<Judgement, Unavailable>),
    /// The authority could not perform the last effect.
    Trouble,
}

pub enum Effect {
    Show(Page),
    FindCandidate {
        username: String,
    },
    CheckName {
        username: String,
    },
    Charge {
        budgets: Budgets,
        check_passed: bool,
        input: Value,
    },
    /// The charge is given back if the site provably never saw the guess.
    Verify {
        question: Verify,
        charge: Option<Charge>,
    },
    Refund(Vec<Charge>),
    /// The ratio is stored if it counts.
    Suggest {
        ratio: f64,
        counts: bool,
    },
    /// A `register` or an `update`, with the enrolments that it adds and those the account had.
    Enrol {
        question: Question,
        new: Vec<Enrolment>,
        before: Vec<Enrolment>,
    },
    Finish {
        accepted: Accepted,
        used: Vec<Enrolment>,
        refunds: Vec<Charge>,
    },
    Cancel,
}
