use crate::{Files, Package, Result};
use include_dir::{Dir, DirEntry, include_dir};

static MODULES: Dir = include_dir!("$CARGO_MANIFEST_DIR/modules");

/// The modules that come with cyoa. They have no standing until someone certifies them.
pub fn example_modules() -> Result<Vec<Package>> {
    MODULES.dirs().map(|module| Package::from_files(files_of(module))).collect()
}

/// An embedded folder's files, by their paths within it.
pub(crate) fn files_of(folder: &Dir) -> Files {
    let (mut files, mut pending) = (Files::new(), folder.entries().iter().collect::<Vec<_>>());
    while let Some(entry) = pending.pop() {
        match entry {
            DirEntry::Dir(inner) => pending.extend(inner.entries()),
            DirEntry::File(file) => {
                let path = file.path().strip_prefix(folder.path()).unwrap_or(file.path());
                files.insert(path.to_string_lossy().replace('\\', "/"), file.contents().into());
            }
        }
    }
    files
}
