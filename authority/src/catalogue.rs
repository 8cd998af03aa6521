use crate::SiteSettings;
use cyoa_schemes::{FrameDocument, Manifest, Options, Random, Scheme, SchemeVersion};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Every scheme version that this authority can run.
pub struct Catalogue(BTreeMap<SchemeVersion, Listing>);

pub struct Listing {
    pub scheme: Arc<dyn Scheme>,
    pub frame: Option<FrameDocument>,
    /// Changes with the frame and the icon, so that browsers may cache both for ever.
    pub fingerprint: String,
}

/// A scheme as one site offers it to new users.
pub struct Offer<'a> {
    pub listing: &'a Listing,
    pub options: Options,
}

impl Listing {
    fn new(scheme: Arc<dyn Scheme>) -> Self {
        let definition = scheme.definition();
        let frame = definition.page.as_ref().map(FrameDocument::new);
        let html = frame.as_ref().map_or("", |frame| &frame.html);
        let fingerprint = Random::named(&[html, &definition.icon].concat()).token::<9>();
        Self { scheme, frame, fingerprint }
    }

    pub fn manifest(&self) -> &Manifest {
        self.scheme.manifest()
    }

    /// The site's options where they fit this version, and the defaults otherwise.
    pub fn options(&self, site: &SiteSettings) -> Options {
        let chosen = site.options.get(&self.manifest().id);
        let resolved = chosen.and_then(|chosen| self.manifest().resolve(chosen).ok());
        resolved.unwrap_or_else(|| self.manifest().default_options())
    }
}

impl Catalogue {
    pub fn bundled() -> Self {
        let listings = cyoa_schemes::bundled().into_iter().map(Listing::new);
        Self(listings.map(|listing| (listing.manifest().scheme_version(), listing)).collect())
    }

    pub fn get(&self, scheme: &SchemeVersion) -> Option<&Listing> {
        self.0.get(scheme)
    }

    /// The newest version of each scheme, by id.
    pub fn newest(&self) -> BTreeMap<&str, &Listing> {
        self.0.iter().map(|(scheme, listing)| (scheme.id.as_str(), listing)).collect()
    }

    pub fn offers(&self, site: &SiteSettings) -> Vec<Offer<'_>> {
        let wanted = |id: &str| site.schemes.as_ref().is_none_or(|ids| ids.iter().any(|x| x == id));
        let listings = self.newest().into_iter().filter(|(id, _)| wanted(id));
        listings
            .map(|(_, listing)| Offer { listing, options: listing.options(site) })
            .filter(|offer| offer.listing.scheme.bits(&offer.options) >= site.floor_bits.into())
            .collect()
    }
}
