use crate::{Manifest, Vector};
use serde::{Deserialize, Serialize};

/// Everything about a scheme that is not its logic.
#[derive(Clone)]
pub struct Definition {
    pub manifest: Manifest,
    pub tutorial: Tutorial,
    /// An SVG picture for the chooser.
    pub icon: String,
    /// Absent where every view is a form.
    pub page: Option<Page>,
    pub vectors: Vec<Vector>,
}

/// The coaching shown beside a practice run of the real scheme.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tutorial {
    pub create: Vec<String>,
    pub enter: Vec<String>,
}

/// What draws a scheme's views inside the sandboxed frame.
#[derive(Clone)]
pub struct Page {
    pub script: String,
    pub style: String,
}
