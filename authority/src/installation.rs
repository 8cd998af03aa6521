use crate::keys::{Keys, MasterKey};
use crate::store::Store;
use crate::{Clock, Error, Result};
use std::fs::{DirBuilder, File};
use std::path::{Path, PathBuf};

/// Where an authority keeps what must last.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Storage {
    pub data_dir: PathBuf,
    pub master_key_file: PathBuf,
}

impl Storage {
    pub fn new(data_dir: impl Into<PathBuf>) -> Self {
        let data_dir = data_dir.into();
        Self { master_key_file: data_dir.join("master.key"), data_dir }
    }

    pub fn database_file(&self) -> PathBuf {
        self.data_dir.join("authority.sqlite")
    }
}

/// An open database with its keys. Commands use one beside a running server.
pub struct Installation {
    pub(crate) store: Store,
    pub(crate) keys: Keys,
}

impl Installation {
    /// Sets up an empty data folder. Never makes a master key for a database that already has one.
    pub async fn open(storage: &Storage) -> Result<Self> {
        let _only_opener = lock_folder(&storage.data_dir)?;
        let store = Store::open(&storage.database_file())?;
        let key_file = &storage.master_key_file;
        if store.keys().await?.is_empty() {
            if !key_file.exists() {
                MasterKey::create(key_file)?;
            }
            Keys::create(&store, &MasterKey::read(key_file)?, Clock::default().now()).await?;
            tracing::warn!(
                "First start. Back up the master key {} now, apart from the database: \
                 if it is lost, every account is lost.",
                key_file.display()
            );
        }
        let keys = Keys::open(&store.keys().await?, &MasterKey::read(key_file)?)?;
        Ok(Self { store, keys })
    }
}

/// Two processes that start on one empty folder must not both set it up.
fn lock_folder(folder: &Path) -> Result<File> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder).map_err(Error::file(folder))?;
    let path = folder.join("setup.lock");
    File::create(&path).and_then(|file| file.lock().map(|()| file)).map_err(Error::file(&path))
}
