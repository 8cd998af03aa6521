use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;
use std::fmt;

/// What a scheme says about itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub id: String,
    pub version: u32,
    pub name: String,
    pub description: String,
    /// Bits of the smallest allowed secret, with the default options.
    pub bits: f64,
    /// 100 for an assigned secret, 0 for free choice.
    pub randomness: u8,
    /// An estimate, 0 to 100.
    pub memorability: u8,
    /// An estimate, 0 to 100.
    pub speed: u8,
    pub tags: Vec<Tag>,
    /// For "Help me choose". Absent if the scheme is neither, as a passkey is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<SchemeKind>,
    /// How many inputs one guess may take at sign-in. Any more are charged as another guess.
    #[serde(default = "one")]
    pub inputs_per_entry: u8,
    /// Whether the last view of creation shows the secret, and so is worth going back to.
    #[serde(default)]
    pub can_remind: bool,
    #[serde(default)]
    pub options: BTreeMap<String, OptionSpec>,
}

fn one() -> u8 {
    1
}

impl Manifest {
    pub fn scheme_version(&self) -> SchemeVersion {
        SchemeVersion { id: self.id.clone(), version: self.version }
    }

    /// A site's choices over the defaults, or why they do not fit.
    pub fn resolve(&self, chosen: &Options) -> Result<Options, String> {
        let mut options = self.default_options();
        for (name, value) in &chosen.0 {
            let spec = self.options.get(name).ok_or_else(|| {
                let known: Vec<_> = self.options.keys().map(String::as_str).collect();
                format!("{} has no option {name:?}; it has [{}]", self.id, known.join(", "))
            })?;
            spec.check(value).map_err(|wanted| format!("{}.{name} must be {wanted}", self.id))?;
            options.0.insert(name.clone(), value.clone());
        }
        Ok(options)
    }

    pub fn default_options(&self) -> Options {
        Options(self.options.iter().map(|(name, o)| (name.clone(), o.default.clone())).collect())
    }
}

/// What an enrolment is tied to for life.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SchemeVersion {
    pub id: String,
    pub version: u32,
}

impl fmt::Display for SchemeVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{}", self.id, self.version)
    }
}

impl std::str::FromStr for SchemeVersion {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts =
            text.split_once('@').and_then(|(id, version)| Some((id.into(), version.parse().ok()?)));
        parts
            .map(|(id, version)| Self { id, version })
            .ok_or("write it as ID@VERSION, such as pass-go@1")
    }
}

/// What a scheme has its user remember.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SchemeKind {
    Text,
    Pictures,
}

/// Whom a scheme suits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tag {
    Touch,
    Keyboard,
    ScreenReader,
    NoReading,
}

/// A setting that a site may change: a whole number if it has a range, otherwise a switch.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OptionSpec {
    pub description: String,
    pub default: Value,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<(u32, u32)>,
}

impl OptionSpec {
    /// On failure, says what is wanted.
    pub fn check(&self, value: &Value) -> Result<(), String> {
        match (self.range, value.as_u64()) {
            (None, _) if value.is_boolean() => Ok(()),
            (None, _) => Err("true or false".into()),
            (Some((min, max)), Some(n)) if (min.into()..=max.into()).contains(&n) => Ok(()),
            (Some((min, max)), _) => Err(format!("a whole number from {min} to {max}")),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Options(pub BTreeMap<String, Value>);

impl Options {
    pub(crate) fn number(&self, name: &str) -> usize {
        self.0.get(name).and_then(Value::as_u64).unwrap_or_default() as usize
    }

    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.0.get(name).and_then(Value::as_bool).unwrap_or_default()
    }
}
