//! The site's own SQLite database.

mod events;
pub mod notices;
mod schema;
pub mod sessions;
mod store;

use cyoa_relying_party::StoreError;
use diesel::{connection::SimpleConnection, prelude::*};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};
use std::path::Path;
use std::sync::Arc;
use tokio::sync::Mutex;

const MIGRATIONS: EmbeddedMigrations = embed_migrations!();

#[derive(Clone)]
pub struct Db(Arc<Mutex<SqliteConnection>>);

impl Db {
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        let mut connection =
            SqliteConnection::establish(path.to_str().ok_or("path is not UTF-8")?)?;
        // FULL, because an accepted registration must survive a power cut.
        connection.batch_execute(
            "PRAGMA busy_timeout = 3000; PRAGMA journal_mode = WAL;
             PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;",
        )?;
        connection.run_pending_migrations(MIGRATIONS)?;
        Ok(Self(Arc::new(Mutex::new(connection))))
    }

    /// Runs `work` as one transaction, on a thread that may block.
    async fn transaction<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut SqliteConnection) -> QueryResult<T> + Send + 'static,
    ) -> Result<T, StoreError> {
        let mut connection = self.0.clone().lock_owned().await;
        Ok(tokio::task::spawn_blocking(move || connection.immediate_transaction(work)).await??)
    }
}
