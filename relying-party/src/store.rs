use crate::{AccountEvent, StoreError};
use std::fmt;

/// The site's storage. Implement each method as an `async fn`.
///
/// Every change must be atomic, and durable before the method returns.
pub trait Store: Send + Sync + 'static {
    /// The account that was created under exactly this canonical name.
    fn account_by_name(
        &self,
        canonical_name: &str,
    ) -> impl Future<Output = Result<Option<Account>, StoreError>> + Send;

    fn account_by_id(
        &self,
        id: &str,
    ) -> impl Future<Output = Result<Option<Account>, StoreError>> + Send;

    /// Stores a new account with its enrolments. Gives `false`, and changes nothing, if the
    /// canonical name is taken.
    fn create_account(
        &self,
        canonical_name: &str,
        account: &Account,
    ) -> impl Future<Output = Result<bool, StoreError>> + Send;

    /// If the account's generation is still `generation`, makes these its only enrolments and adds
    /// one to the generation. Otherwise gives `false` and changes nothing.
    fn replace_enrolments(
        &self,
        id: &str,
        generation: i64,
        enrolments: &[Enrolment],
    ) -> impl Future<Output = Result<bool, StoreError>> + Send;

    /// Adds `amount`, which may be negative, to a counter that starts at zero, and gives the sum.
    ///
    /// Keys are ASCII: the account's id and at most 64 bytes more. Keep the counter until
    /// `expires_at` (Unix seconds), and delete it at any time after that.
    fn add_to_counter(
        &self,
        key: &str,
        amount: i64,
        expires_at: i64,
    ) -> impl Future<Output = Result<i64, StoreError>> + Send;

    /// Takes news for the account's owner, which may come more than once. Gives `false`, as it does
    /// by default, if the site has no use for it.
    fn notify(
        &self,
        _account: &Account,
        _event: AccountEvent,
    ) -> impl Future<Output = Result<bool, StoreError>> + Send {
        async { Ok(false) }
    }
}

/// What the site holds for one person.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Account {
    /// Opaque. Never changes and is never reused.
    pub id: String,
    /// As the user spelled it.
    pub name: String,
    /// Unverified, and there only if the site asks for one.
    pub email: Option<String>,
    pub enrolments: Vec<Enrolment>,
    /// Counts changes of enrolments. A change voids earlier receipts.
    pub generation: i64,
    /// The site sets this to keep the account from signing in.
    pub disabled: bool,
}

impl Account {
    /// An enabled account at generation 0, with no e-mail address.
    pub fn new(id: String, name: String, enrolments: Vec<Enrolment>) -> Self {
        Self { id, name, email: None, enrolments, generation: 0, disabled: false }
    }

    pub(crate) fn enrolment(&self, id: &str) -> Option<&Enrolment> {
        self.enrolments.iter().find(|enrolment| enrolment.id == id)
    }
}

/// The site's half of an enrolment.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enrolment {
    pub id: String,
    pub scheme: String,
    /// Argon2id of the encoded secret, as a PHC string.
    pub hash: String,
}

impl Enrolment {
    pub fn new(id: String, scheme: String, hash: String) -> Self {
        Self { id, scheme, hash }
    }
}

impl fmt::Debug for Enrolment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Enrolment")
            .field("id", &self.id)
            .field("scheme", &self.scheme)
            .finish_non_exhaustive()
    }
}
