//! An ordinary text password.

pub(super) mod policy;

use super::definition;
use crate::{
    Definition, Entry, Field, FieldKind, Form, Options, Outcome, Play, Progress, Random, Scheme,
    Setting, Step, Stop, View,
};
use policy::Policy;
use serde::Deserialize;
use serde_json::{Value, json};

pub struct Password(Definition);

#[derive(Deserialize)]
pub(super) struct Typed {
    pub password: String,
}

impl Password {
    pub fn new() -> Self {
        Self(definition!())
    }
}

impl Scheme for Password {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, setting: &Setting, step: Step) -> Outcome {
        let policy = Policy::from(&setting.options);
        let Some(Typed { password }) = step.input()? else {
            let prompt = "Make up a password. A few unrelated words work well.";
            let form = password_form("New password", FieldKind::Password, policy.hint());
            return Progress::show(View::form(prompt, form), ());
        };
        Progress::created(policy.admit(&password, &setting.known_words)?, ())
    }

    fn enter(&self, _cue: &Value, step: Step) -> Outcome {
        enter_password("Type your password.", step)
    }

    fn decoy(&self, _options: &Options, _random: &mut Random) -> Result<Value, Stop> {
        Ok(Value::Null)
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        if play.memory.is_null() {
            *play.memory = json!({"password": format!("aA1!{}", play.random.token::<48>())});
        }
        Ok(play.memory.clone())
    }

    fn bits(&self, options: &Options) -> f64 {
        Policy::from(options).bits()
    }
}

pub(super) fn password_form(label: &str, kind: FieldKind, hint: String) -> Form {
    let field = Field { name: "password".into(), label: label.into(), kind, hint };
    Form { fields: vec![field], ..Form::default() }
}

/// Sign-in applies no policy, so that tightening one locks nobody out.
pub(super) fn enter_password(prompt: &str, step: Step) -> Outcome {
    match step.input()? {
        None => {
            let form = password_form("Password", FieldKind::Password, String::new());
            Progress::show(View::form(prompt, form), ())
        }
        Some(Typed { password }) if password.is_empty() => {
            Stop::refuse("Type your password first.")
        }
        Some(Typed { password }) => Progress::entered(Entry::new(&password)),
    }
}
