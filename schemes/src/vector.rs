use crate::{EnrolmentKey, Progress, Random, Scheme, Step, View};
use serde::Deserialize;
use serde_json::Value;

/// The site that every vector's secret is encoded for, under the key 0, 1, … 31.
const SITE: &str = "vector-site";

/// A frozen sign-in: with this cue, these inputs must always give this entry.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vector {
    pub name: String,
    #[serde(default)]
    cue: Value,
    /// Replaces the first step's state, so that the inputs need not follow its shuffle.
    state: Option<Value>,
    inputs: Vec<Value>,
    /// The assets of each view, where the path through them is part of what is frozen.
    assets: Option<Vec<Vec<String>>>,
    entry: String,
    secret: Option<String>,
}

impl Vector {
    /// On failure, says what differed.
    pub fn check(&self, scheme: &dyn Scheme) -> Result<(), String> {
        let mut random = Random::named(&self.name);
        let mut step = |state: &Value, input| {
            let step = Step { state, input, random: &mut random };
            scheme.enter(&self.cue, step).map_err(|stop| stop.to_string())
        };
        let mut progress = step(&Value::Null, None)?;
        let mut first_state = self.state.as_ref();
        let mut shown = Vec::new();
        for input in &self.inputs {
            let Progress::Show { view: View { assets, .. }, state, .. } = progress else {
                return Err("it finished before the last input".into());
            };
            shown.push(assets);
            progress = step(first_state.take().unwrap_or(&state), Some(input))?;
        }
        let Progress::Done(finished) = progress else {
            return Err("it had not finished after the last input".into());
        };
        let key = EnrolmentKey(std::array::from_fn(|index| index as u8));
        let secret = key.encode(SITE, &scheme.manifest().id, &finished.entry);
        same("assets", &shown, self.assets.as_ref())?;
        same("entry", finished.entry.expose(), Some(&self.entry))?;
        same("secret", secret.expose(), self.secret.as_deref())
    }
}

fn same<T>(what: &str, found: &T, expected: Option<&T>) -> Result<(), String>
where
    T: PartialEq + std::fmt::Debug + ?Sized,
{
    match expected {
        Some(expected) if expected != found => {
            Err(format!("expected the {what} {expected:?}, found {found:?}"))
        }
        _ => Ok(()),
    }
}
