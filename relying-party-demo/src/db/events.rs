//! What the authority has said about an account, kept until its owner next looks.

use super::Db;
use super::schema::events;
use cyoa_relying_party::{AccountEvent, StoreError};
use diesel::prelude::*;

impl Db {
    /// Gives `false` for an event that this site has no words for.
    pub async fn keep_event(
        &self,
        account_id: &str,
        event: AccountEvent,
    ) -> Result<bool, StoreError> {
        let message = match event {
            AccountEvent::DrawingsApproved => "A grown-up has said yes to your drawings.",
            AccountEvent::DrawingsRefused => "A grown-up could not accept your earlier drawings.",
            AccountEvent::RedrawOrdered => "A grown-up asked you to draw new sign-in pictures.",
            _ => return Ok(false),
        };
        let row = (events::account_id.eq(account_id.to_owned()), events::message.eq(message));
        self.transaction(move |db| diesel::replace_into(events::table).values(row).execute(db))
            .await?;
        Ok(true)
    }

    pub async fn take_event(&self, account_id: &str) -> Result<Option<String>, StoreError> {
        let take = diesel::delete(events::table.find(account_id.to_owned()));
        self.transaction(move |db| take.returning(events::message).get_result(db).optional()).await
    }
}
