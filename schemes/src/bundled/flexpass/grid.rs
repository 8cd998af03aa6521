//! The 49 pictures that five are hidden among: theirs and related ones, and a second, made-up theme.

use crate::pictures::objects::{self, Object};
use crate::pictures::search;
use crate::{Random, Stop};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

pub const PICKS: usize = 5;
pub const TILES: usize = 49;
const OWN_THEME: usize = 25;
/// A topic that this many picks share needs `COVER` other pictures to hide them in.
const TELLING: usize = 4;
const COVER: usize = 8;

type Picture = &'static Object;
type Topic = &'static [Picture];

static TOPICS: LazyLock<Vec<Vec<Picture>>> = LazyLock::new(search::topics);

static TOPICS_OF: LazyLock<BTreeMap<&str, Vec<usize>>> = LazyLock::new(|| {
    let mut topics_of = BTreeMap::<_, Vec<_>>::new();
    for (number, topic) in TOPICS.iter().enumerate() {
        for object in topic {
            topics_of.entry(object.id.as_str()).or_default().push(number);
        }
    }
    topics_of
});

static ALL: LazyLock<Vec<Picture>> = LazyLock::new(|| objects::all().collect());

pub fn topics_of(object: &Object) -> &'static [usize] {
    TOPICS_OF.get(object.id.as_str()).map_or(&[], Vec::as_slice)
}

/// Each topic of one pick, with how many of the picks are in it.
fn shared(pick: &Object, picks: &[Picture]) -> Vec<(Topic, usize)> {
    let sharing = |topic| picks.iter().filter(|other| topics_of(other).contains(topic)).count();
    topics_of(pick).iter().map(|topic| (TOPICS[*topic].as_slice(), sharing(topic))).collect()
}

/// Those that look like nothing taken.
fn free<'a>(topic: Topic, taken: &'a [Picture]) -> impl Iterator<Item = Picture> + 'a {
    topic.iter().copied().filter(|object| taken.iter().all(|other| other.look != object.look))
}

pub fn admit(picks: &[Picture]) -> Result<(), Stop> {
    for (index, pick) in picks.iter().enumerate() {
        if let Some(twin) = picks[..index].iter().find(|other| other.look == pick.look) {
            let (one, other) = (&twin.name, &pick.name);
            return Stop::refuse(format!("The {one} and the {other} look too alike. Change one."));
        }
    }
    let stands_out = |(topic, sharing): (Topic, usize)| {
        sharing >= TELLING && BTreeSet::from_iter(free(topic, picks).map(|o| o.look)).len() < COVER
    };
    if picks.iter().flat_map(|pick| shared(pick, picks)).any(stands_out) {
        return Stop::refuse(
            "These go together so well that they would stand out. Swap two of them for something different.",
        );
    }
    Ok(())
}

/// Where to find company for a pick: first where the picks are oddly close, then in a broad topic.
/// In a narrow topic of its own, the pick would be the plain centre of its company.
fn company(pick: &Object, picks: &[Picture], random: &mut Random) -> Vec<Topic> {
    let mut topics = shared(pick, picks);
    random.shuffle(&mut topics);
    let oddness = |(topic, sharing): &(Topic, usize)| {
        (*sharing - 1) as f64 * (ALL.len() as f64 / topic.len() as f64).ln()
    };
    topics.sort_by_key(|(topic, _)| topic.len() < COVER);
    topics.sort_by(|a, b| oddness(b).total_cmp(&oddness(a)));
    topics.into_iter().map(|(topic, _)| topic).chain([ALL.as_slice()]).collect()
}

/// Adds the picks, and then company for each in turn, until the grid has this size.
fn add_theme(grid: &mut Vec<Picture>, picks: &[Picture], size: usize, random: &mut Random) {
    grid.extend(picks);
    let companies: Vec<_> = picks.iter().map(|pick| company(pick, picks, random)).collect();
    for topics in companies.iter().cycle().take(size - grid.len()) {
        let next = topics.iter().find_map(|topic| random.sample(free(topic, grid), 1).pop());
        grid.extend(next);
    }
}

/// Five that a person might pick, who stays with one search or wanders to related or new ones.
pub fn made_up_theme(taken: &[Picture], random: &mut Random) -> Vec<Picture> {
    loop {
        let restlessness = random.below(PICKS);
        let (mut all, mut topic) = (taken.to_vec(), ALL.as_slice());
        while all.len() < taken.len() + PICKS {
            let Some(pick) = random.sample(free(topic, &all), 1).pop() else {
                topic = ALL.as_slice();
                continue;
            };
            all.push(pick);
            if topic.len() == ALL.len() || random.below(PICKS) < restlessness {
                let related =
                    random.sample(topics_of(pick), 1).pop().filter(|_| random.below(4) > 0);
                topic = related.map_or(ALL.as_slice(), |number| &TOPICS[*number]);
            }
        }
        let picks = all.split_off(taken.len());
        if admit(&picks).is_ok() {
            return picks;
        }
    }
}

pub fn hiding(picks: &[Picture], random: &mut Random) -> BTreeSet<String> {
    let mut grid = Vec::new();
    add_theme(&mut grid, picks, OWN_THEME, random);
    let unrelated = made_up_theme(&grid, random);
    add_theme(&mut grid, &unrelated, TILES, random);
    grid.into_iter().map(|object| object.id.clone()).collect()
}
