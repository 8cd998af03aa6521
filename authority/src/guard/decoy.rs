//! The made-up enrolments that an unknown name shows.

use crate::clock::DAY;
use crate::enrolment::Enrolment;
use crate::keys::Hash;
use crate::{Authority, Error, Result, Site};
use cyoa_schemes::{Random, SchemeVersion, keyed_hash};

type Mix = Vec<(Vec<SchemeVersion>, i64)>;

impl Authority {
    pub(super) async fn decoy(&self, site: &Site, name: Hash) -> Result<Vec<Enrolment>> {
        let (enrolments, to_remember) = match self.store().decoy(name).await? {
            Some((sealed, used_at)) => (
                self.keys().unseal(&name, &sealed)?,
                (used_at < self.now() - DAY).then_some(sealed),
            ),
            None => {
                let drawn = self.draw_decoy(site, name).await?;
                let sealed = self.keys().seal(&name, &drawn)?;
                (drawn, Some(sealed))
            }
        };
        // A known name causes no write, so waiting for this one would give the decoy away.
        if let Some(sealed) = to_remember {
            let (store, now) = (self.store().clone(), self.now());
            tokio::spawn(async move {
                if let Err(error) = store.remember_decoy(name, sealed, now).await {
                    tracing::error!(%error, "could not remember a decoy");
                }
            });
        }
        Ok(enrolments)
    }

    /// Decided by the name, so parallel first requests agree, as does a redraw once forgotten.
    async fn draw_decoy(&self, site: &Site, name: Hash) -> Result<Vec<Enrolment>> {
        // The name's hash is a key in the database, so it cannot be the seed itself.
        let seed = keyed_hash(&self.keys().hash(&["decoy"]), &[&name]);
        let (catalogue, settings) = (self.catalogue(), site.settings.clone());
        let mut mix = self.store().scheme_mix(&site.client_id).await?;
        if mix.is_empty() {
            let offers = catalogue.offers(&settings, self.now());
            mix = offers.iter().map(|o| (vec![o.listing.manifest().scheme_version()], 1)).collect();
        }
        let draw = move || {
            let mut random = Random::new(seed);
            let make = |scheme: SchemeVersion| {
                // A revoked scheme's code is not run: its decoys, like its accounts, show no cue.
                let cues = match catalogue.usable(&scheme, &settings) {
                    Some(listing) => {
                        let cue =
                            listing.scheme.decoy(&listing.options(&settings), &mut random).ok()?;
                        [cue].into_iter().chain(listing.scheme.linked_decoy()).collect()
                    }
                    None => vec![serde_json::Value::Null],
                };
                Some(Enrolment::group(&scheme, cues, &mut random))
            };
            Some(pick(mix, seed)?.into_iter().map(make).collect::<Option<Vec<_>>>()?.concat())
        };
        let drawn: Option<_> = tokio::task::spawn_blocking(draw).await?;
        drawn.ok_or_else(|| Error::internal("no scheme of this site could make a decoy"))
    }
}

/// Weighted rendezvous hashing: when the mix drifts, as few names as possible change sides.
fn pick(mix: Mix, seed: Hash) -> Option<Vec<SchemeVersion>> {
    let score = |(schemes, accounts): &(Vec<SchemeVersion>, i64)| {
        let names: Vec<_> = schemes.iter().map(ToString::to_string).collect();
        let draw = Random::new(keyed_hash(&seed, &[names.join(" ").as_bytes()])).bytes();
        let uniform = (f64::from(u32::from_be_bytes(draw)) + 0.5) / 2f64.powi(32);
        uniform.ln() / *accounts as f64
    };
    mix.into_iter().max_by(|a, b| score(a).total_cmp(&score(b))).map(|(schemes, _)| schemes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decoys_follow_the_mix_of_schemes_and_of_how_many_an_account_has() {
        let schemes = |ids: &[&str]| -> Vec<_> {
            ids.iter().map(|id| SchemeVersion { id: (*id).into(), version: 1 }).collect()
        };
        let mix = vec![(schemes(&["a"]), 70), (schemes(&["b"]), 20), (schemes(&["a", "b"]), 10)];
        let mut random = Random::named("names");
        let draws: Vec<_> = (0..4000).filter_map(|_| pick(mix.clone(), random.bytes())).collect();
        for (schemes, percent) in mix {
            let drawn = draws.iter().filter(|drawn| **drawn == schemes).count() as i64;
            assert!((drawn - percent * 40).abs() < 100, "{schemes:?}: {drawn}");
        }
    }
}
