//! What the frame's host is given: a view with its assets, since the frame can fetch nothing.

use crate::catalogue::Listing;
use crate::flow::Pass;
use base64::prelude::{BASE64_STANDARD, Engine};
use cyoa_schemes::Asset;
use serde_json::{Map, Value, json};

pub fn frame_update(listing: &Listing, pass: &Pass, notice: Option<String>) -> Value {
    let view = pass.run.view();
    let inline = |path: &String| {
        let Asset { media_type, bytes } = listing.scheme.asset(path)?;
        let asset = match std::str::from_utf8(bytes) {
            Ok(text) => json!({"type": media_type, "text": text}),
            Err(_) => json!({"type": media_type, "base64": BASE64_STANDARD.encode(bytes)}),
        };
        Some((path.clone(), asset))
    };
    json!({
        "turn": pass.turn,
        "prompt": view.prompt,
        "data": view.data,
        "assets": view.assets.iter().filter_map(inline).collect::<Map<_, _>>(),
        "canUndo": pass.run.can_undo(),
        "notice": notice,
    })
}
