//! Holds what a module returns to the API's shape and limits.

use super::ModuleSource;
use crate::{Entry, Finished, Form, Outcome, Progress, Stop, View};
use serde::Deserialize;
use serde_json::Value;

const KIB: usize = 1024;
const MAX_VIEW: usize = 32 * KIB;
const MAX_STATE: usize = 8 * KIB;
const MAX_CUE: usize = 8 * KIB;
const MAX_ENTRY: usize = 4 * KIB;
const MAX_VIEW_ASSETS: usize = 1024 * KIB;
const MAX_TEXT_CHARS: usize = 300;
const MAX_CONTROLS: usize = 8;
/// These values are stored inside others, and the whole must stay readable.
const MAX_DEPTH: usize = 32;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Returned {
    view: Option<View>,
    #[serde(default)]
    state: Value,
    #[serde(default)]
    undoable: bool,
    refuse: Option<String>,
    entry: Option<String>,
    #[serde(default)]
    cue: Value,
}

fn ensure(holds: bool, problem: impl FnOnce() -> String) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(Stop::Fault(problem())) }
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(members) => 1 + members.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

fn bounded(what: &str, value: &Value, limit: usize) -> Result<(), Stop> {
    ensure(value.to_string().len() <= limit, || {
        format!("its {what} is over the limit of {} KiB", limit / KIB)
    })?;
    ensure(depth(value) <= MAX_DEPTH, || format!("its {what} is nested over {MAX_DEPTH} deep"))
}

fn short(what: &str, text: &str) -> Result<(), Stop> {
    let fits = (1..=MAX_TEXT_CHARS).contains(&text.chars().count());
    ensure(fits, || format!("its {what} must have 1 to {MAX_TEXT_CHARS} characters"))
}

pub fn bounded_input(input: &Value) -> Result<Value, Stop> {
    if depth(input) <= MAX_DEPTH { Ok(input.clone()) } else { Err(Stop::not_understood()) }
}

pub fn cue(cue: Value) -> Result<Value, Stop> {
    bounded("cue", &cue, MAX_CUE).map(|()| cue)
}

pub fn read(value: Value, source: &ModuleSource) -> Outcome {
    let wanted = "it must return an object with one of view, refuse and entry";
    ensure(value.is_object(), || wanted.into())?;
    bounded("view", &value["view"], MAX_VIEW)?;
    let returned = Returned::deserialize(value)
        .map_err(|error| Stop::Fault(format!("it returned {error}")))?;
    match (returned.view, returned.refuse, returned.entry) {
        (Some(view), None, None) => {
            check_view(&view, source)?;
            bounded("state", &returned.state, MAX_STATE)?;
            Ok(Progress::Show { view, state: returned.state, undoable: returned.undoable })
        }
        (None, Some(reason), None) => short("refusal", &reason).and(Stop::refuse(reason)),
        (None, None, Some(entry)) => {
            ensure((1..=MAX_ENTRY).contains(&entry.len()), || {
                "its entry must have 1 byte to 4 KiB".into()
            })?;
            Ok(Progress::Done(Finished {
                entry: Entry::new(&entry),
                cue: cue(returned.cue)?,
                linked: None,
                aside: Default::default(),
            }))
        }
        _ => Err(Stop::Fault(wanted.into())),
    }
}

fn check_view(view: &View, source: &ModuleSource) -> Result<(), Stop> {
    short("prompt", &view.prompt)?;
    let mut total = 0;
    for path in &view.assets {
        let asset = source
            .assets
            .get(path)
            .ok_or_else(|| Stop::Fault(format!("it has no asset {path:?}")))?;
        total += asset.1.len();
    }
    ensure(total <= MAX_VIEW_ASSETS, || {
        "the assets of one view are over the limit of 1 MiB".into()
    })?;
    match &view.form {
        Some(form) => check_form(form),
        None => {
            ensure(source.definition.page.is_some(), || "a view needs a form, or a page.js".into())
        }
    }
}

/// A form is part of the authority's own page, so its names must not reach the page's own fields.
fn check_form(form: &Form) -> Result<(), Stop> {
    let count = form.fields.len() + form.buttons.len();
    ensure(count <= MAX_CONTROLS, || format!("a form may have {MAX_CONTROLS} fields and buttons"))?;
    for field in &form.fields {
        let is_plain = (1..=32).contains(&field.name.len())
            && field.name.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit());
        ensure(is_plain && field.name != "action", || {
            "a field's name is 1 to 32 of a-z and 0-9, and not `action`".into()
        })?;
        short("label", &field.label)?;
    }
    form.buttons.iter().try_for_each(|button| short("label", &button.label))
}
