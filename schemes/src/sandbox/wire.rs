//! What a worker and its parent say, as one line of JSON each. The first line is the logic.

use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Serialize, Deserialize)]
pub struct Call {
    pub function: String,
    pub arguments: Value,
    pub seed: [u8; 32],
}

/// What the function returned, or why it did not.
pub type Reply = Result<Value, String>;

pub fn line(message: &impl Serialize) -> std::io::Result<Vec<u8>> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    Ok(line)
}
