//! Pictures of single objects.

use crate::{Asset, Stop};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

const SOURCE: &str = include_str!("../../assets/objects.jsonl");
const LOOK_ALIKES: &str = include_str!("../../assets/look-alikes.txt");

#[derive(Deserialize)]
pub struct Object {
    pub id: String,
    pub name: String,
    /// Such as `animal-bird`.
    pub category: String,
    pub keywords: Vec<String>,
    /// Objects that could be mistaken for each other have the same number.
    #[serde(skip)]
    pub look: usize,
    /// No other distinct object looks like it.
    #[serde(default)]
    distinct: bool,
    svg: String,
}

static OBJECTS: LazyLock<BTreeMap<String, Object>> = LazyLock::new(|| {
    let objects = SOURCE.lines().filter_map(|line| serde_json::from_str::<Object>(line).ok());
    let mut objects: BTreeMap<_, _> = objects
        .enumerate()
        .map(|(look, object)| (object.id.clone(), Object { look, ..object }))
        .collect();
    for (number, group) in (objects.len()..).zip(rows(LOOK_ALIKES)) {
        for id in group.split(' ') {
            objects.entry(id.into()).and_modify(|object| object.look = number);
        }
    }
    objects
});

/// The lines of a table that are not comments.
pub(super) fn rows(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter(|line| !line.starts_with('#'))
}

pub fn all() -> impl Iterator<Item = &'static Object> {
    OBJECTS.values()
}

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

    #[test]
    fn look_alikes_are_known_objects_each_in_one_group_with_one_distinct_at_most() {
        let mut seen = std::collections::BTreeSet::new();
        for group in rows(LOOK_ALIKES) {
            let members: Vec<_> = group.split(' ').map(|id| get(id).expect(id)).collect();
            assert!(members.iter().all(|object| seen.insert(&object.id)), "{group}");
            assert!(members.iter().all(|object| object.look == members[0].look), "{group}");
            assert!(members.iter().filter(|object| object.distinct).count() <= 1, "{group}");
        }
    }
}
