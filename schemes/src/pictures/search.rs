//! Finds objects by word. No secret depends on it, so it may be improved.

use super::objects::{self, Object};
use super::words::{distance, meaningful, stems};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

const SYNONYMS: &str = include_str!("../../assets/synonyms.txt");

// What a match is worth, by where the word was found. One by another form of the word is worth half.
const WHOLE_NAME: usize = 100;
const IN_NAME: usize = 12;
const SYNONYM: usize = 8;
const KEYWORD: usize = 6;
const CATEGORY: usize = 4;

/// From a word to the ids that it finds, with the worth of each.
type Index = BTreeMap<String, BTreeMap<&'static str, usize>>;

static WORDS: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index::new();
    for object in objects::all() {
        let keywords = object.keywords.join(" ");
        for (text, worth) in
            [(&object.name, IN_NAME), (&keywords, KEYWORD), (&object.category, CATEGORY)]
        {
            for word in meaningful(text) {
                note(&mut index, word, &object.id, worth);
            }
        }
    }
    for (words, ids) in synonyms() {
        for word in words.split(' ') {
            for id in ids.split(' ') {
                note(&mut index, word.into(), id, SYNONYM);
            }
        }
    }
    index
});

/// So that "ski" finds the skis.
static STEMS: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index::new();
    for (word, found) in WORDS.iter() {
        for stem in stems(word) {
            for (id, worth) in found {
                note(&mut index, stem.clone(), id, *worth);
            }
        }
    }
    index
});

fn synonyms() -> impl Iterator<Item = (&'static str, &'static str)> {
    objects::rows(SYNONYMS).filter_map(|row| row.split_once(": "))
}

fn note(index: &mut Index, word: String, id: &'static str, worth: usize) {
    let best = index.entry(word).or_default().entry(id).or_default();
    *best = worth.max(*best);
}

fn matches(word: &str) -> BTreeMap<&'static str, usize> {
    let stems = stems(word);
    let by_form = stems.iter().filter_map(|stem| WORDS.get(stem)).chain(STEMS.get(word));
    let mut found = WORDS.get(word).cloned().unwrap_or_default();
    for (id, worth) in by_form.flatten() {
        let best = found.entry(id).or_default();
        *best = (worth / 2).max(*best);
    }
    found
}

/// The objects that match any word of the query, the best first.
pub fn find(query: &str) -> Vec<&'static Object> {
    let mut worths = BTreeMap::<_, usize>::new();
    for (id, worth) in meaningful(query).iter().flat_map(|word| matches(word)) {
        *worths.entry(id).or_default() += worth;
    }
    let query = query.trim().to_lowercase();
    let names = [stems(&query), vec![query]].concat();
    let rank = |(id, worth): (&str, usize)| {
        let object = objects::get(id).ok()?;
        let is_named = names.iter().any(|name| name.eq_ignore_ascii_case(&object.name));
        Some((Reverse(worth + usize::from(is_named) * WHOLE_NAME), object))
    };
    let mut ranked: Vec<_> = worths.into_iter().filter_map(rank).collect();
    ranked.sort_by_key(|(worth, object)| (*worth, object.name.len()));
    ranked.into_iter().map(|(_, object)| object).collect()
}

/// The words of a phrase that find something.
pub fn useful_words(phrase: &str) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let is_useful = |word: &String| seen.insert(word.clone()) && !matches(word).is_empty();
    meaningful(phrase).into_iter().filter(is_useful).collect()
}

/// Words that find something and are spelled nearly like the query's first, the nearest first.
pub fn near_words(query: &str) -> Vec<String> {
    let Some(word) = meaningful(query).into_iter().next() else { return Vec::new() };
    let allowed = if word.len() > 5 { 2 } else { 1 };
    let mut near: Vec<_> = WORDS
        .keys()
        .filter(|known| known.len().abs_diff(word.len()) <= allowed)
        .map(|known| (distance(&word, known), known))
        .filter(|(distance, _)| *distance <= allowed)
        .collect();
    near.sort();
    near.into_iter().map(|(_, known)| known.clone()).collect()
}

/// Each different set of several objects that one word finds, or that one category holds.
pub fn topics() -> Vec<Vec<&'static Object>> {
    let mut categories = BTreeMap::<_, Vec<_>>::new();
    for object in objects::all() {
        categories.entry(&object.category).or_default().push(object.id.as_str());
    }
    let by_word = WORDS.values().map(|found| found.keys().copied().collect());
    let sets: BTreeSet<Vec<&str>> = by_word.chain(categories.into_values()).collect();
    let objects = |ids: &Vec<&str>| ids.iter().filter_map(|id| objects::get(id).ok()).collect();
    sets.iter().filter(|ids| ids.len() > 1).map(objects).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ids(query: &str) -> Vec<&'static str> {
        find(query).into_iter().map(|object| object.id.as_str()).collect()
    }

    #[test]
    fn every_object_comes_first_for_its_own_name() {
        for object in objects::all() {
            assert_eq!(ids(&object.name).first(), Some(&object.id.as_str()));
        }
    }

    #[test]
    fn every_synonym_leads_to_objects() {
        assert_eq!(synonyms().count(), objects::rows(SYNONYMS).count());
        for id in synonyms().flat_map(|(_, ids)| ids.split(' ')) {
            assert!(objects::get(id).is_ok(), "{id}");
        }
    }

    #[test]
    fn forms_and_synonyms_find_the_picture_among_the_first_few() {
        for (query, id) in [
            ("Dogs", "dog"),
            ("foxes", "fox"),
            ("butterflies", "butterfly"),
            ("wolves", "wolf"),
            ("knives", "kitchen-knife"),
            ("mice", "mouse"),
            ("geese", "goose"),
            ("cherry", "cherries"),
            ("drumming", "drum"),
            ("baked", "bread"),
            ("skating", "ice-skate"),
            ("sang", "guitar"),
            ("torch", "flashlight"),
            ("aubergines", "eggplant"),
            ("ladybug", "lady-beetle"),
            ("my puppies", "dog"),
            ("the red apple", "red-apple"),
        ] {
            assert!(
                ids(query).iter().take(8).any(|found| *found == id),
                "{query}: {:?}",
                ids(query)
            );
        }
    }

    #[test]
    fn a_phrase_suggests_searches_and_a_slip_suggests_a_spelling() {
        assert_eq!(useful_words("Zzyzx, we visited Europe, Europe!"), ["visited", "europe"]);
        assert!(ids("elefant").is_empty() && ids("the of").is_empty() && ids("雨ing").is_empty());
        assert!(near_words("elefant").contains(&"elephant".into()));
    }
}
