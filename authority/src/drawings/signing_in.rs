//! What moderation changes about signing in.

use crate::enrolment::{Enrolment, Siblings};
use crate::{Authority, Installation, Result, Site};
use cyoa_schemes::mikon::{Mikon, Sets};

/// For one account, in the lifetime of a counter.
const MAX_REPORTS: i64 = 3;

impl Installation {
    /// The enrolments as they may be shown: without those that wait, were refused or have been
    /// taken over from, and with placeholders for removed drawings. Decoys go through it too.
    pub(crate) async fn moderated(
        &self,
        site: &str,
        mut enrolments: Vec<Enrolment>,
    ) -> Result<Vec<Enrolment>> {
        let drawn = enrolments.iter().filter(|each| each.scheme.id == Mikon::ID);
        let ids: Vec<_> = drawn.map(|each| each.id.clone()).collect();
        if ids.is_empty() {
            return Ok(enrolments);
        }
        let reviews = self.store.reviews(ids).await?;
        let (mut waiting, mut leftovers) = (Vec::new(), Vec::new());
        for review in &reviews {
            match review.waiting {
                Some(_) => waiting.push(&review.enrolment),
                None if review.refused => leftovers.push(review.enrolment.clone()),
                None => leftovers.extend(serde_json::from_str::<Vec<String>>(&review.replaces)?),
            }
        }
        let is_left_over = |each: &mut Enrolment| leftovers.contains(&each.id);
        let leftovers: Vec<_> =
            enrolments.extract_if(.., is_left_over).map(|each| each.id).collect();
        enrolments.retain(|each| !waiting.contains(&&each.id));

        for enrolment in &mut enrolments {
            enrolment.siblings =
                Siblings { leftovers: leftovers.clone(), is_any_waiting: !waiting.is_empty() };
            if enrolment.scheme.id != Mikon::ID {
                continue;
            }
            let mut sets: Sets = serde_json::from_value(enrolment.cue.take())?;
            sets.redraw = reviews.iter().any(|r| r.redraw && r.enrolment == enrolment.id);
            self.take_out_removed(site, &mut sets).await?;
            enrolment.cue = serde_json::to_value(sets)?;
        }
        Ok(enrolments)
    }

    async fn take_out_removed(&self, site: &str, sets: &mut Sets) -> Result<()> {
        let ids = sets.drawings().map(|drawing| self.drawing_id(site, drawing)).collect();
        let mut removed = self.store.drawings(site, ids).await?;
        removed.retain(|row| row.sealed.is_none());
        sets.take_out(|drawing| removed.iter().any(|row| row.id == self.drawing_id(site, drawing)));
        Ok(())
    }
}

impl Authority {
    /// A report counts only with a right entry, and does nothing but tell the moderator.
    pub(crate) async fn take_reports(
        &self,
        site: &Site,
        account: &str,
        used: &[Enrolment],
    ) -> Result<()> {
        let site = &site.client_id;
        for drawing in used.iter().filter_map(|used| used.aside.reported.as_ref()) {
            let reporter = self.keys().hash(&["reports", site, account]);
            if self.cache().count(reporter, 1).await? <= MAX_REPORTS {
                let id = self.installation().drawing_id(site, drawing);
                self.store().report_drawing(site, id).await?;
            }
        }
        Ok(())
    }
}
