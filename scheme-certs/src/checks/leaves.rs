//! A cue and its first view, taken apart into plain values.

use serde_json::Value;

/// These bound the memory that a module can make the checks use.
const MAX_LEAVES: usize = 1_000;
const MAX_PATH_CHARS: usize = 100;
const MAX_MARKERS: usize = 6;

pub struct Leaf<'a> {
    /// Such as `view.data.tiles[3].name`.
    pub path: String,
    /// Such as `view.data.tiles[].name`.
    pub family: String,
    pub value: &'a Value,
    pub text: String,
    /// The object that holds it, directly or in a list.
    holder: &'a Value,
}

fn is_leaf(value: &Value) -> bool {
    !value.is_array() && !value.is_object()
}

impl Leaf<'_> {
    /// Its siblings, such as `yours = true`.
    pub fn markers(&self) -> impl Iterator<Item = String> {
        let members = self.holder.as_object().into_iter().flatten();
        let siblings = members.filter(|(_, v)| is_leaf(v) && !std::ptr::eq(*v, self.value));
        siblings.take(MAX_MARKERS).map(|(key, value)| format!("{key:.24} = {:.24}", text(value)))
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// The cue and the view each have their own allowance.
pub fn leaves(exposed: &Value) -> Vec<Leaf<'_>> {
    let part = |name: &str| {
        let mut found = Vec::new();
        collect(&exposed[name], &Value::Null, name.into(), name.into(), &mut found);
        found
    };
    ["cue", "view"].into_iter().flat_map(part).collect()
}

fn collect<'a>(
    value: &'a Value,
    holder: &'a Value,
    path: String,
    family: String,
    found: &mut Vec<Leaf<'a>>,
) {
    if found.len() >= MAX_LEAVES {
        return;
    }
    let under = |path: &str, step: &str| format!("{path:.MAX_PATH_CHARS$}{step:.MAX_PATH_CHARS$}");
    match value {
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                collect(
                    item,
                    holder,
                    under(&path, &format!("[{index}]")),
                    under(&family, "[]"),
                    found,
                );
            }
        }
        Value::Object(members) => {
            for (key, member) in members {
                let step = format!(".{key}");
                collect(member, value, under(&path, &step), under(&family, &step), found);
            }
        }
        _ => found.push(Leaf { path, family, value, text: text(value), holder }),
    }
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

/// Without punctuation, so that `[1,2]` and `"12"` are alike.
pub fn squashed(text: &str) -> String {
    words(text).collect()
}

pub fn characters(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|_| true)
}

/// An entry's words, or its characters if it is one word.
pub fn tokens(entry: &str) -> Vec<&str> {
    if words(entry).nth(1).is_some() { words(entry).collect() } else { characters(entry).collect() }
}
