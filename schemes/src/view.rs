use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What the user sees at one step: a plain form, or data for the scheme's own page.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct View {
    /// What to do now, in a sentence or two.
    pub prompt: String,
    /// With a form the view is part of the authority's page, so password managers work.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub form: Option<Form>,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub data: Value,
    /// The files that the page needs. It has no network, so they travel with the view.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assets: Vec<String>,
}

impl View {
    pub(crate) fn form(prompt: impl Into<String>, form: Form) -> Self {
        Self { prompt: prompt.into(), form: Some(form), ..Self::default() }
    }

    pub(crate) fn page(prompt: impl Into<String>, data: Value, assets: Vec<String>) -> Self {
        Self { prompt: prompt.into(), form: None, data, assets }
    }
}

/// Its input is an object of the fields' texts, with `action` where a button was pressed.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Form {
    /// Text to be learned, shown large.
    pub display: Vec<Span>,
    pub fields: Vec<Field>,
    /// Buttons beside Continue.
    pub buttons: Vec<Button>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Span {
    pub text: String,
    #[serde(default)]
    pub marked: bool,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Field {
    pub name: String,
    pub label: String,
    pub kind: FieldKind,
    #[serde(default)]
    pub hint: String,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FieldKind {
    /// Masked, and offered to password managers.
    Password,
    /// Masked, but not the final secret, so not worth saving.
    Draft,
    Text,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Button {
    pub action: String,
    pub label: String,
}
