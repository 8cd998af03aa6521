use anyhow::{Result, ensure};
use cyoa_authority::{Installation, Storage};
use std::path::PathBuf;

/// What every command on an authority's data takes.
#[derive(clap::Args)]
pub struct Common {
    #[command(flatten)]
    pub storage: StorageArgs,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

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
    pub async fn open_or_set_up(&self) -> Result<Installation> {
        let mut storage = Storage::new(&self.data_dir);
        if let Some(file) = self.master_key_file.clone() {
            storage.master_key_file = file;
        }
        Ok(Installation::open(&storage).await?)
    }

    pub fn is_set_up(&self) -> bool {
        Storage::new(&self.data_dir).database_file().exists()
    }

    pub fn awaits_set_up(&self) -> bool {
        self.data_dir.is_dir() && !self.is_set_up()
    }

    /// A mistyped folder must not quietly become a second, empty authority.
    pub async fn open(&self) -> Result<Installation> {
        let folder = self.data_dir.display();
        ensure!(self.data_dir.is_dir(), "there is no data folder {folder}");
        ensure!(self.is_set_up(), "{folder} holds no authority; check --data-dir");
        self.open_or_set_up().await
    }
}
