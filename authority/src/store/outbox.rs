use super::schema::outbox;
use super::{Durability, Store};
use crate::Result;
use diesel::prelude::*;

#[derive(Queryable, Insertable)]
#[diesel(table_name = outbox)]
pub struct StoredErrand {
    pub id: String,
    pub site: String,
    pub sealed: Vec<u8>,
    pub tries: i32,
    pub due_at: i64,
}

impl Store {
    pub async fn add_errand(&self, errand: StoredErrand) -> Result<()> {
        self.write(Durability::Synced, move |db| {
            diesel::insert_into(outbox::table).values(errand).execute(db)?;
            Ok(())
        })
        .await
    }

    pub async fn due_errands(&self, now: i64, limit: i64) -> Result<Vec<StoredErrand>> {
        let due = outbox::table.filter(outbox::due_at.le(now)).order(outbox::due_at).limit(limit);
        self.read(move |db| Ok(due.load(db)?)).await
    }

    /// Counts a try and sets the time of the next. Of all who race for a try, one gets it.
    pub async fn claim_errand(&self, errand: &StoredErrand, next_at: i64) -> Result<bool> {
        let row = outbox::table.find(errand.id.clone()).filter(outbox::tries.eq(errand.tries));
        let claimed = (outbox::tries.eq(errand.tries + 1), outbox::due_at.eq(next_at));
        self.write(Durability::Lazy, move |db| {
            Ok(diesel::update(row).set(claimed).execute(db)? == 1)
        })
        .await
    }

    pub async fn delete_errand(&self, id: String) -> Result<()> {
        self.write(Durability::Lazy, move |db| {
            diesel::delete(outbox::table.find(id)).execute(db)?;
            Ok(())
        })
        .await
    }
}
