//! Drawings as a page to open or print.

use anyhow::{Context, Result};
use askama::Template;
use cyoa_authority::{ReportedDrawing, WaitingDrawings};
use cyoa_schemes::mikon::Drawing;
use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(Template)]
#[template(path = "drawings.html")]
struct Page<'a> {
    title: &'a str,
    advice: &'a str,
    rows: Vec<(String, &'a [Drawing])>,
}

/// A new file that only its owner can read. It is deleted again if nothing is written.
pub struct Sheet {
    file: File,
    path: PathBuf,
}

/// Quoted, so that a name cannot steer a terminal.
pub fn author(waiting: &WaitingDrawings) -> String {
    let kind = if waiting.is_redraw { "a redraw by the account" } else { "by" };
    format!("{kind} {:?}", waiting.author)
}

impl Sheet {
    pub fn create(path: &Path) -> Result<Self> {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let file = options.write(true).create_new(true).open(path);
        let file = file.with_context(|| format!("cannot create {}", path.display()))?;
        Ok(Self { file, path: path.into() })
    }

    pub fn for_moderator(
        self,
        waiting: &[WaitingDrawings],
        reported: &[ReportedDrawing],
    ) -> Result<()> {
        let waiting = waiting
            .iter()
            .map(|each| (format!("Waiting: {} {}", each.id, author(each)), &each.drawings[..]));
        let reported = reported.iter().map(|each| {
            (
                format!("Reported: {} ({})", each.id, each.reports),
                std::slice::from_ref(&each.drawing),
            )
        });
        self.write(&Page {
            title: "Drawings to look at",
            advice: "These sign people in. Show them to nobody, and delete this file afterwards.",
            rows: waiting.chain(reported).collect(),
        })
    }

    pub fn for_author(self, stand_ins: &[Drawing]) -> Result<()> {
        self.write(&Page {
            title: "Please draw new pictures",
            advice: "Sign in by picking these four, one in each set. Then you can draw again.",
            rows: vec![("Keep them secret".into(), stand_ins)],
        })
    }

    fn write(mut self, page: &Page) -> Result<()> {
        let written = self.file.write_all(page.render()?.as_bytes());
        written.with_context(|| format!("cannot write {}", self.path.display()))
    }
}

impl Drop for Sheet {
    fn drop(&mut self) {
        if self.file.metadata().is_ok_and(|file| file.len() == 0) {
            // At worst an empty file stays.
            let _ = std::fs::remove_file(&self.path);
        }
    }
}
