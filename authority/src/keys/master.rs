use super::sealer::Sealer;
use crate::{Error, Result};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 1024;

/// The one key outside the database: 32 bytes as base64url, in a file.
pub struct MasterKey {
    path: PathBuf,
    sealer: Sealer,
}

impl MasterKey {
    pub fn read(path: &Path) -> Result<Self> {
        let refuse = |problem| Error::MasterKey { path: path.into(), problem };
        let mut bytes = Vec::new();
        match File::open(path).and_then(|file| file.take(MAX_FILE_BYTES).read_to_end(&mut bytes)) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(refuse(
                    "is missing. Restore it from your backup: a new one would open no account",
                ));
            }
            other => other.map_err(Error::file(path))?,
        };
        // A key restored through an editor may have gained a byte-order mark, a line end or UTF-16.
        bytes.retain(u8::is_ascii_graphic);
        let key = BASE64_URL_SAFE_NO_PAD.decode(bytes).ok().and_then(|key| Sealer::new(&key).ok());
        let sealer = key.ok_or_else(|| refuse("is not 43 base64url characters"))?;
        Ok(Self { path: path.into(), sealer })
    }

    /// Writes a new key file, whole or not at all, that only its owner can read.
    pub fn create(path: &Path) -> Result<()> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let write = || {
            let mut file = tempfile::NamedTempFile::new_in(folder)?;
            writeln!(file, "{}", BASE64_URL_SAFE_NO_PAD.encode(rand::random::<[u8; 32]>()))?;
            file.as_file().sync_all()?;
            file.persist_noclobber(path)?;
            if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
        };
        write().map_err(Error::file(path))
    }

    pub fn wrap(&self, purpose: &str, key: &[u8]) -> Result<Vec<u8>> {
        self.sealer.seal(purpose.as_bytes(), key)
    }

    pub fn unwrap_key(&self, purpose: &str, sealed: &[u8]) -> Result<Vec<u8>> {
        self.sealer.open(purpose.as_bytes(), sealed).ok_or_else(|| Error::MasterKey {
            path: self.path.clone(),
            problem: "is not the one that this database was made with. Restore the right one",
        })
    }
}
