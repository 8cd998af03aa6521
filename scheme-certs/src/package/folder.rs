//! A module as a folder, read as its author's editor and system left it.

use super::{Files, MAX_FILES, layout, read_bounded};
use crate::error::ensure;
use crate::{Error, Result};
use cyoa_schemes::{FRAME_TYPES, LOGIC_TYPES};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::path::Path;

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

pub fn write(folder: &Path, files: &Files) -> Result<()> {
    let is_empty =
        !folder.exists() || folder.read_dir().map_err(Error::file(folder))?.next().is_none();
    ensure!(is_empty, "{} is not empty", folder.display());
    let for_the_editor =
        [("jsconfig.json", JSCONFIG), ("logic.d.ts", LOGIC_TYPES), ("frame.d.ts", FRAME_TYPES)];
    let packed = files.iter().map(|(name, content)| (name.as_str(), content.as_slice()));
    for (name, content) in packed.chain(for_the_editor.map(|(name, text)| (name, text.as_bytes())))
    {
        let path = folder.join(name);
        let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        made.and_then(|()| std::fs::write(&path, content)).map_err(Error::file(&path))?;
    }
    Ok(())
}

/// Takes the files that belong in a package, and leaves notes, types and the like alone.
pub fn read(folder: &Path) -> Result<Files> {
    let mut files = Files::new();
    let mut pending = vec![(folder.to_owned(), String::new())];
    while let Some((here, prefix)) = pending.pop() {
        for item in here.read_dir().map_err(Error::file(&here))? {
            let item = item.map_err(Error::file(&here))?;
            let name = item.file_name().to_string_lossy().into_owned();
            let path = match prefix.as_str() {
                "" => layout::top_level_name(&name).map(String::from),
                _ if name.starts_with('.') || ["Thumbs.db", "desktop.ini"].contains(&&*name) => {
                    None
                }
                _ => Some(format!("{prefix}{name}")),
            };
            let Some(path) = path else { continue };
            layout::check_path(&path)?;
            let kind = item.file_type().map_err(Error::file(&item.path()))?;
            ensure!(
                files.len() + pending.len() < MAX_FILES,
                "the module has over {MAX_FILES} files"
            );
            if kind.is_dir() {
                pending.push((item.path(), format!("{path}/")));
                continue;
            }
            // A link could put a private file into a public package.
            ensure!(kind.is_file(), "{path} is a link or a special file");
            let content = read_bounded(&item.path(), layout::MAX_FILE_BYTES)?;
            let content = if layout::is_text(&path) {
                decode(&path, &content)?.into_bytes()
            } else {
                content
            };
            ensure!(
                files.insert(path.clone(), content).is_none(),
                "{path} is there twice, in different letter case"
            );
        }
    }
    Ok(files)
}

/// To UTF-8 with line feeds, so that one module has one digest on every system.
pub(crate) fn decode(path: &str, bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=127, ..] => (UTF_16BE, 0),
        [1..=127, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let line = || text.split('\u{fffd}').next().unwrap_or_default().split('\n').count();
    ensure!(!is_malformed, "{path}, line {}: this is not UTF-8; save the file as UTF-8", line());
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
