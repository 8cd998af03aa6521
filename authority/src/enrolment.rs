use crate::clock::DAY;
use crate::site::{Judgement, Unavailable};
use crate::store::StoredEnrolment;
use crate::{Authority, Installation, Result, Site};
use cyoa_protocol::{Proof, Question};
use cyoa_schemes::{Aside, EnrolmentKey, Entry, Random, SchemeVersion};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// How long an enrolment outlives its removal, so that a site can restore a backup.
pub const RETIREMENT: i64 = 90 * DAY;

/// One scheme set up for one account. It can encode an entry, but cannot tell if it is right.
#[derive(Clone, Serialize, Deserialize)]
pub struct Enrolment {
    pub id: String,
    pub scheme: SchemeVersion,
    pub cue: Value,
    /// The second of two that were made together.
    pub is_linked: bool,
    /// What its scheme said beside the last entry. It lasts only as long as the flow.
    #[serde(default)]
    pub aside: Aside,
    #[serde(default)]
    pub siblings: Siblings,
    key: EnrolmentKey,
}

/// What moderation has done with the same account's other enrolments.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Siblings {
    /// Those that the site still lists, but that are no longer shown.
    pub leftovers: Vec<String>,
    /// Whoever has made a new secret already is not asked again while it waits for approval.
    pub is_any_waiting: bool,
}

#[derive(Serialize, Deserialize)]
struct Sealed {
    cue: Value,
    is_linked: bool,
    key: EnrolmentKey,
}

impl Enrolment {
    /// The enrolments of one secret: one for each cue, the first being the main one.
    pub fn group(
        scheme: &SchemeVersion,
        cues: impl IntoIterator<Item = Value>,
        random: &mut Random,
    ) -> Vec<Self> {
        let new = |(index, cue)| {
            let (id, key) = (Self::new_id(random), EnrolmentKey::generate(random));
            Self {
                id,
                scheme: scheme.clone(),
                cue,
                is_linked: index > 0,
                aside: Aside::default(),
                siblings: Siblings::default(),
                key,
            }
        };
        cues.into_iter().enumerate().map(new).collect()
    }

    pub fn new_id(random: &mut Random) -> String {
        random.token::<16>()
    }

    pub fn prove(&self, site: &str, entry: &Entry) -> Proof {
        Proof { enrolment: self.id.clone(), secret: self.key.encode(site, &self.scheme.id, entry) }
    }
}

/// Binds the sealed part to its row, so that a changed column makes it unreadable.
fn place(site: &str, id: &str, scheme: &SchemeVersion) -> Vec<u8> {
    format!("enrolment {site} {id} {scheme}").into_bytes()
}

impl Installation {
    pub(crate) fn seal_enrolment(&self, site: &str, enrolment: &Enrolment) -> Result<Vec<u8>> {
        let Enrolment { id, scheme, cue, is_linked, key, .. } = enrolment.clone();
        self.keys.seal(&place(site, &id, &scheme), &Sealed { cue, is_linked, key })
    }

    /// Returns once they are on the disk.
    async fn save_enrolments(&self, site: &str, new: &[Enrolment], now: i64) -> Result<()> {
        let mut rows = Vec::new();
        for enrolment in new {
            let Enrolment { id, scheme, .. } = enrolment.clone();
            rows.push(StoredEnrolment {
                sealed: self.seal_enrolment(site, enrolment)?,
                id,
                site: site.into(),
                scheme: scheme.id,
                version: scheme.version.cast_signed(),
                created_at: now,
                retired_at: None,
            });
        }
        self.store.save_enrolments(rows).await
    }

    /// Opens the enrolments that a site calls live. Its word takes back any retirement.
    pub(crate) async fn live_enrolments(
        &self,
        site: &str,
        ids: &[String],
    ) -> Result<Vec<Enrolment>> {
        let rows = self.store.enrolments(site, ids).await?;
        if rows.iter().any(|row| row.retired_at.is_some()) {
            self.store.save_enrolments(rows.clone()).await?;
        }
        let open = |row: StoredEnrolment| {
            let scheme = SchemeVersion { id: row.scheme, version: row.version.cast_unsigned() };
            let Sealed { cue, is_linked, key } =
                self.keys.unseal(&place(site, &row.id, &scheme), &row.sealed)?;
            Ok(Enrolment {
                id: row.id,
                scheme,
                cue,
                is_linked,
                aside: Aside::default(),
                siblings: Siblings::default(),
                key,
            })
        };
        rows.into_iter().map(open).collect()
    }

    /// The row that the database holds for an enrolment, still sealed.
    pub async fn stored_enrolment(&self, site: &str, id: &str) -> Result<Option<StoredEnrolment>> {
        Ok(self.store.enrolments(site, &[id.to_owned()]).await?.pop())
    }
}

impl Authority {
    /// Asks the site to store new enrolments' hashes. They are durable first, and nothing is
    /// retired without the site's word, so a lost verdict loses nothing.
    pub(crate) async fn enrol(
        &self,
        site: &Site,
        mut question: Question,
        new: &[Enrolment],
        before: &[Enrolment],
    ) -> Result<Result<Judgement, Unavailable>> {
        let (store, client_id) = (self.store(), &site.client_id);
        let replaced = removals(&question);
        let mut fresh: Vec<_> = new.iter().map(|new| new.id.clone()).collect();
        // Refusing a repeat says nothing of an earlier try, which the site may have taken.
        let sent_before = store.enrolments(client_id, &fresh).await?;
        fresh.retain(|id| !sent_before.iter().any(|row| row.id == *id && row.retired_at.is_none()));
        self.installation().save_enrolments(client_id, new, self.now()).await?;
        self.installation().hold_drawings(client_id, &mut question, new, before).await?;
        let removed = removals(&question);

        let judged = self.judge(site, question).await;
        match judged {
            Ok(Judgement::Accepted(_)) => {
                let after = before.iter().filter(|old| !replaced.contains(&old.id)).chain(new);
                store.shift_mix(client_id, &schemes_of(before), &schemes_of(after)).await?;
                store.retire_enrolments(client_id, removed, self.now()).await?;
                self.installation().share_drawings(client_id, new).await?;
            }
            Ok(Judgement::Rejected(_)) => {
                store.turn_down_reviews(fresh.clone()).await?;
                store.retire_enrolments(client_id, fresh, self.now()).await?
            }
            Err(_) => {}
        }
        Ok(judged)
    }
}

fn removals(question: &Question) -> Vec<String> {
    if let Question::Update(update) = question { update.remove.clone() } else { Vec::new() }
}

fn schemes_of<'a>(enrolments: impl IntoIterator<Item = &'a Enrolment>) -> Vec<SchemeVersion> {
    let mut schemes: Vec<_> = enrolments
        .into_iter()
        .filter(|each| !each.is_linked)
        .map(|each| each.scheme.clone())
        .collect();
    schemes.sort();
    schemes
}
