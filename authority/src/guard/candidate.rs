use super::{Budget, Budgets, KnownBrowser};
use crate::enrolment::Enrolment;
use crate::{Authority, Result, Site};
use cyoa_protocol::LookupAnswer;
use serde::{Deserialize, Serialize};

/// Whoever a typed name stands for. Past this point nothing treats a decoy differently.
#[derive(Clone, Serialize, Deserialize)]
pub struct Candidate {
    /// `None` for a decoy.
    pub account: Option<String>,
    /// Never empty. The first is offered first.
    pub enrolments: Vec<Enrolment>,
    pub budgets: Budgets,
}

impl Authority {
    pub(crate) async fn candidate(
        &self,
        site: &Site,
        typed: &str,
        answer: LookupAnswer,
        browser: &KnownBrowser,
    ) -> Result<Candidate> {
        let (keys, client_id) = (self.keys(), site.client_id.as_str());
        let name = keys.hash(&["name", client_id, answer.name.as_deref().unwrap_or(typed)]);
        let mut ids = answer.enrolments.filter(|_| answer.account.is_some()).unwrap_or_default();
        ids.sort();
        ids.dedup();
        let live = self.installation().live_enrolments(client_id, &ids).await?;
        let mut enrolments = self.installation().moderated(client_id, live).await?;

        // A real account's budget follows the account, whichever of its names was typed.
        let strangers = match &answer.account {
            Some(account) => {
                Budget { key: keys.hash(&["budget", client_id, account]), for_decoy: false }
            }
            None => Budget { key: name, for_decoy: true },
        };
        if enrolments.is_empty() {
            let budgets = Budgets { strangers, known_browsers: None };
            let decoy = self.decoy(site, name).await?;
            return Ok(Candidate {
                account: None,
                enrolments: self.installation().moderated(client_id, decoy).await?,
                budgets,
            });
        }

        // Decoys are in the order of their schemes too.
        enrolments.sort_by_cached_key(|enrolment| {
            (
                browser.recency(keys, &enrolment.id).unwrap_or(usize::MAX),
                enrolment.scheme.clone(),
                enrolment.is_linked,
            )
        });
        // Keyed by the enrolments, so that a reset also starts this budget afresh.
        let known_browsers = browser.recency(keys, &enrolments[0].id).map(|_| Budget {
            key: keys.hash(&["known budget", client_id, &ids.join(" ")]),
            for_decoy: false,
        });
        Ok(Candidate {
            account: answer.account,
            enrolments,
            budgets: Budgets { strangers, known_browsers },
        })
    }
}
