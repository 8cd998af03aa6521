use anyhow::{Result, ensure};
use cyoa_authority::{Installation, Storage};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct StorageArgs {
    /// The authority's folder
    #[arg(long, value_name = "DIR", env = "CYOA_DATA_DIR")]
    data_dir: PathBuf,
    /// Keep the master key here, apart from the database [default: DIR/master.key]
    #[arg(long, value_name = "FILE", env = "CYOA_MASTER_KEY_FILE")]
    master_key_file: Option<PathBuf>,
}

impl StorageArgs {
    pub async fn open_or_set_up(self) -> Result<Installation> {
        let mut storage = Storage::new(self.data_dir);
        if let Some(file) = self.master_key_file {
            storage.master_key_file = file;
        }
        Ok(Installation::open(&storage).await?)
    }

    /// A mistyped folder must not quietly become a second, empty authority.
    pub async fn open(self) -> Result<Installation> {
        let folder = self.data_dir.display();
        ensure!(self.data_dir.is_dir(), "there is no data folder {folder}");
        self.open_or_set_up().await
    }
}
