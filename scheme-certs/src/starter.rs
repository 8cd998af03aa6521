//! A small working module for an author to start from.

use crate::error::ensure;
use crate::package::Files;
use crate::{Error, Package, Result};
use cyoa_schemes::{FRAME_TYPES, LOGIC_TYPES};
use include_dir::{Dir, include_dir};
use std::path::Path;

static STARTER: Dir = include_dir!("$CARGO_MANIFEST_DIR/starter");
const STARTER_ID: &str = "shuffled-keypad";

/// Makes an editor check the scripts against the type declarations.
const JSCONFIG: &str = r#"{
  "compilerOptions": {
    "checkJs": true,
    "strict": true,
    "target": "es2023",
    "module": "es2022",
    "moduleDetection": "force",
    "types": []
  }
}
"#;

/// Writes a module, whose id is the folder's name, into a folder that is new or empty.
pub fn write_starter(folder: &Path) -> Result<Package> {
    let is_empty =
        !folder.exists() || folder.read_dir().map_err(Error::file(folder))?.next().is_none();
    ensure!(is_empty, "{} is not empty", folder.display());
    let mut files: Files = STARTER
        .files()
        .map(|file| (file.path().to_string_lossy().into(), file.contents().into()))
        .collect();
    let id = id_for(&std::path::absolute(folder).map_err(Error::file(folder))?);
    if let Some(manifest) = files.get_mut("manifest.json") {
        *manifest = String::from_utf8_lossy(manifest).replace(STARTER_ID, &id).into();
    }
    let package = Package::from_files(files)?;

    let for_the_editor =
        [("jsconfig.json", JSCONFIG), ("logic.d.ts", LOGIC_TYPES), ("frame.d.ts", FRAME_TYPES)];
    let packed = package.files().iter().map(|(name, content)| (name.as_str(), content.as_slice()));
    std::fs::create_dir_all(folder).map_err(Error::file(folder))?;
    for (name, content) in packed.chain(for_the_editor.map(|(name, text)| (name, text.as_bytes())))
    {
        let path = folder.join(name);
        std::fs::write(&path, content).map_err(Error::file(&path))?;
    }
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
