//! Pictures of single objects.

use crate::{Asset, Stop};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

const SOURCE: &str = include_str!("../../assets/objects.jsonl");

#[derive(Deserialize)]
pub struct Object {
    pub id: String,
    pub name: String,
    /// No other distinct object looks like it.
    #[serde(default)]
    distinct: bool,
    svg: String,
}

static OBJECTS: LazyLock<BTreeMap<String, Object>> = LazyLock::new(|| {
    let objects = SOURCE.lines().filter_map(|line| serde_json::from_str::<Object>(line).ok());
    objects.map(|object| (object.id.clone(), object)).collect()
});

/// The objects that may stand together in a grid.
pub fn distinct() -> impl Iterator<Item = &'static Object> {
    OBJECTS.values().filter(|object| object.distinct)
}

pub fn get(id: &str) -> Result<&'static Object, Stop> {
    OBJECTS.get(id).ok_or_else(|| Stop::Fault("the cue names an unknown picture".into()))
}

pub fn asset(id: &str) -> Option<Asset<'static>> {
    OBJECTS
        .get(id)
        .map(|object| Asset { media_type: "image/svg+xml", bytes: object.svg.as_bytes() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    #[test]
    fn the_objects_are_frozen() {
        assert_eq!((OBJECTS.len(), distinct().count()), (789, 356));
        assert_eq!(Random::named(SOURCE).token::<12>(), "OmNfgujZ82DeyHHG");
    }
}
