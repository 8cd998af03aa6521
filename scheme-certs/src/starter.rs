//! A small working module for an author to start from.

use crate::examples::files_of;
use crate::{Error, Package, Result};
use include_dir::{Dir, include_dir};
use std::path::Path;

static STARTER: Dir = include_dir!("$CARGO_MANIFEST_DIR/starter");
const STARTER_ID: &str = "shuffled-keypad";

/// Writes a module, whose id is the folder's name, into a folder that is new or empty.
pub fn write_starter(folder: &Path) -> Result<Package> {
    let mut files = files_of(&STARTER);
    let id = id_for(&std::path::absolute(folder).map_err(Error::file(folder))?);
    if let Some(manifest) = files.get_mut("manifest.json") {
        *manifest = String::from_utf8_lossy(manifest).replace(STARTER_ID, &id).into();
    }
    let package = Package::from_files(files)?;
    package.unpack(folder)?;
    Ok(package)
}

fn id_for(folder: &Path) -> String {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let words: Vec<_> =
        name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let id: String =
        words.join("-").chars().skip_while(|c| !c.is_ascii_lowercase()).take(40).collect();
    if id.is_empty() { STARTER_ID.into() } else { id }
}
