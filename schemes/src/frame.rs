use crate::Page;
use aws_lc_rs::digest::{SHA256, digest};
use base64::prelude::{BASE64_STANDARD, Engine};

/// Colours, type and controls, shared by the authority's pages and every frame.
pub const BASE_STYLE: &str = include_str!("../frame/base.css");
/// Type declarations for the author of a page.
pub const FRAME_TYPES: &str = include_str!("../frame/frame.d.ts");
const FRAME_STYLE: &str = include_str!("../frame/frame.css");
const RUNTIME: &str = include_str!("../frame/runtime.js");

/// A scheme's page as one self-contained document, with the policy that confines it.
pub struct FrameDocument {
    pub html: String,
    pub content_security_policy: String,
}

impl FrameDocument {
    pub fn new(page: &Page) -> Self {
        // Browsers hash a script after turning its line ends into line feeds.
        let [runtime, script] =
            [RUNTIME, &page.script].map(|text| text.replace("\r\n", "\n").replace('\r', "\n"));
        let [runtime_hash, script_hash] = [&runtime, &script]
            .map(|text| BASE64_STANDARD.encode(digest(&SHA256, text.as_bytes())));
        let style = &page.style;
        Self {
            html: format!(
                "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><title>Your secret</title>\
                 <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
                 <style>{BASE_STYLE}{FRAME_STYLE}{style}</style><body>\
                 <script type=\"module\">{runtime}</script>\
                 <script type=\"module\">{script}</script></body></html>"
            ),
            content_security_policy: format!(
                "sandbox allow-scripts; default-src 'none'; base-uri 'none'; form-action 'none'; \
                 frame-ancestors 'self'; img-src data:; style-src 'unsafe-inline'; \
                 script-src 'sha256-{runtime_hash}' 'sha256-{script_hash}'"
            ),
        }
    }
}
