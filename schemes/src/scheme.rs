use crate::mikon::Drawing;
use crate::{Definition, Entry, Manifest, Options, Random, View};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// One way to sign in. Every method depends on its arguments alone.
pub trait Scheme: Send + Sync {
    fn definition(&self) -> &Definition;

    /// One step of making a secret. The last gives the entry and its cue.
    fn create(&self, setting: &Setting, step: Step) -> Outcome;

    /// One step of entering a secret. It gets no options, so no site setting can break an enrolment.
    fn enter(&self, cue: &Value, step: Step) -> Outcome;

    /// A cue for an unknown name, which must look like one that `create` made.
    fn decoy(&self, options: &Options, random: &mut Random) -> Result<Value, Stop>;

    /// The cue of an unknown name's linked enrolment, in a scheme that makes two.
    fn linked_decoy(&self) -> Option<Value> {
        None
    }

    /// What to call each of two linked enrolments, as in "Use text instead".
    fn way(&self, _cue: &Value) -> Option<&'static str> {
        None
    }

    /// A passkey cannot be guessed, so trying one costs no guess. Its views are for the top-level page.
    fn is_passkey(&self) -> bool {
        false
    }

    /// The input that a simulated person gives to a view.
    fn play(&self, play: Play) -> Result<Value, Stop>;

    /// A file that one of this scheme's views names.
    fn asset(&self, _path: &str) -> Option<Asset<'_>> {
        None
    }

    /// Bits of the smallest secret that these options allow.
    fn bits(&self, _options: &Options) -> f64 {
        self.manifest().bits
    }

    fn manifest(&self) -> &Manifest {
        &self.definition().manifest
    }
}

/// Where a secret is being made.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Setting {
    pub options: Options,
    /// Words that a guesser would try first, such as the username.
    pub known_words: Vec<String>,
    /// What a device should call the account.
    pub label: String,
}

pub struct Step<'a> {
    /// What the scheme's last step asked to keep. It never reaches the browser.
    pub state: &'a Value,
    /// What the browser sent, unchecked. `None` asks for the first view.
    pub input: Option<&'a Value>,
    pub random: &'a mut Random,
}

impl Step<'_> {
    pub(crate) fn state<T: DeserializeOwned>(&self) -> Result<T, Stop> {
        read(self.state)
    }

    pub(crate) fn input<T: DeserializeOwned>(&self) -> Result<Option<T>, Stop> {
        self.input.map(T::deserialize).transpose().map_err(|_| Stop::not_understood())
    }
}

pub struct Play<'a> {
    /// Whether the view comes from `create` rather than `enter`.
    pub creating: bool,
    pub view: &'a View,
    /// How many inputs this person has already given in this run.
    pub turn: usize,
    /// What the person remembers. It starts as null, and lasts from creation to entry.
    /// Null at entry means a stranger, who makes a well-formed guess at random.
    pub memory: &'a mut Value,
    pub random: &'a mut Random,
}

pub type Outcome = Result<Progress, Stop>;

pub enum Progress {
    Show {
        view: View,
        state: Value,
        /// Whether Undo should come back to the view before this one.
        undoable: bool,
    },
    Done(Finished),
}

pub struct Finished {
    pub entry: Entry,
    /// Null, except from `create`.
    pub cue: Value,
    /// A second way in to the same secret. The two are enrolled and removed together.
    pub linked: Option<Box<Finished>>,
    pub aside: Aside,
}

/// What a bundled scheme tells the authority beside an entry. It can give the entry away.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Aside {
    /// If the entry proves right, its owner should make a new secret.
    pub is_outworn: bool,
    /// New drawings for the site's pool.
    pub drawn: Vec<Drawing>,
    pub needs_approval: bool,
    pub reported: Option<Drawing>,
}

impl Progress {
    pub(crate) fn show(view: View, state: impl Serialize) -> Outcome {
        Ok(Self::Show { view, state: write(state)?, undoable: false })
    }

    pub(crate) fn advance(view: View, state: impl Serialize) -> Outcome {
        Ok(Self::Show { view, state: write(state)?, undoable: true })
    }

    pub(crate) fn created(entry: Entry, cue: impl Serialize) -> Outcome {
        Ok(Self::Done(Finished { entry, cue: write(cue)?, linked: None, aside: Aside::default() }))
    }

    pub(crate) fn entered(entry: Entry) -> Outcome {
        Self::created(entry, ())
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Stop {
    /// The user's to mend. The view stays, and the reason is shown beside it.
    #[error("refused: {0}")]
    Refused(String),
    /// The scheme's own fault. The text may quote an entry, so a server must not log it.
    #[error("{0}")]
    Fault(String),
}

impl Stop {
    pub(crate) fn refuse<T>(reason: impl Into<String>) -> Result<T, Self> {
        Err(Self::Refused(reason.into()))
    }

    pub(crate) fn not_understood() -> Self {
        Self::Refused("That did not come through properly. Please try again.".into())
    }
}

pub struct Asset<'a> {
    pub media_type: &'static str,
    pub bytes: &'a [u8],
}

/// Reads a cue, a state or a memory that the scheme itself wrote.
pub(crate) fn read<T: DeserializeOwned>(value: &Value) -> Result<T, Stop> {
    T::deserialize(value).map_err(|error| Stop::Fault(error.to_string()))
}

pub(crate) fn write(value: impl Serialize) -> Result<Value, Stop> {
    serde_json::to_value(value).map_err(|error| Stop::Fault(error.to_string()))
}
