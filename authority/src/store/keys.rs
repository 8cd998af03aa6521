use super::schema::keys;
use super::{Durability, Store};
use crate::Result;
use diesel::prelude::*;

#[derive(Queryable, Insertable)]
#[diesel(table_name = keys)]
pub struct StoredKey {
    pub id: String,
    pub purpose: String,
    pub sealed: Vec<u8>,
    pub created_at: i64,
}

impl Store {
    pub async fn keys(&self) -> Result<Vec<StoredKey>> {
        self.read(|db| Ok(keys::table.load(db)?)).await
    }

    pub async fn insert_keys(&self, rows: Vec<StoredKey>) -> Result<()> {
        self.write(Durability::Synced, move |db| {
            diesel::insert_into(keys::table).values(&rows).execute(db)?;
            Ok(())
        })
        .await
    }
}
