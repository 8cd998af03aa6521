use super::*;
use crate::pictures::objects::Object;
use crate::{Finished, Run, Task};

const PHRASE: &str = "Places we visited in Europe";
const KEY: &str = "PlacesWeVisitedInEurope";
const FIVE: [&str; 5] = ["castle", "pizza", "tulip", "airplane", "camera"];

struct Maker(Run, Random);

impl Maker {
    fn at_key() -> Self {
        let mut random = Random::named("maker");
        let run = Run::start(&Flexpass::new(), Task::Create(Setting::default()), &mut random);
        let mut maker = Self(run.unwrap(), random);
        maker.send(&json!({"phrase": PHRASE})).unwrap();
        maker
    }

    fn send(&mut self, input: &Value) -> Result<Option<Finished>, String> {
        self.0.input(&Flexpass::new(), input, &mut self.1).map_err(|stop| stop.to_string())
    }

    fn data(&self) -> &Value {
        &self.0.view().data
    }
}

fn make(key: &str, names: [&str; 5]) -> Result<Finished, String> {
    let mut maker = Maker::at_key();
    maker.send(&json!({"key": key}))?;
    let mut picks = Vec::new();
    for name in names {
        maker.send(&json!({"search": name, "picks": picks}))?;
        let tiles =
            maker.data()["chosen"].as_array().unwrap().iter().chain([&maker.data()["tiles"][0]]);
        picks = tiles.map(|tile| tile["alias"].clone()).collect();
    }
    Ok(maker.send(&json!({"picks": picks}))?.unwrap())
}

#[test]
fn a_phrase_gives_a_key_that_may_be_edited_and_two_linked_ways() {
    assert_eq!(Maker::at_key().data()["key"], KEY);
    assert_eq!(text_key::from_phrase(" mum's  élan, 2 go! "), "MumsÉlan2Go");
    let (scheme, made) = (Flexpass::new(), make("places we visited in 2019", FIVE).unwrap());
    let text = made.linked.unwrap();
    assert_eq!(made.entry.expose(), FIVE.join(","));
    assert_eq!(text.entry.expose(), "places we visited in 2019");
    assert_eq!((scheme.way(&made.cue), scheme.way(&text.cue)), (Some("pictures"), Some("text")));
    assert_eq!(scheme.linked_decoy(), Some(text.cue));
}

#[test]
fn each_refusal_gives_its_reason() {
    for (key, names, reason) in [
        ("PlacesWeVisited", FIVE, "needs 16"),
        ("passwordpassword", FIVE, "easy to guess"),
        ("CastlePizzaTulipAirplaneCamera", FIVE, "just the names"),
        ("cameras, tulips and the pizza 1!", FIVE, "just the names"),
        (KEY, ["dog", "pizza", "dog", "tulip", "key"], "five different"),
        (
            KEY,
            ["dog", "pizza", "guide dog", "tulip", "key"],
            "dog and the guide dog look too alike",
        ),
        (KEY, ["crocodile", "turtle", "snake", "sauropod", "key"], "stand out"),
        (KEY, [&"a".repeat(61), "", "", "", ""], "may have 60"),
    ] {
        let refusal = make(key, names).err().unwrap();
        assert!(refusal.contains(reason), "{key} {names:?}: {refusal}");
    }
    assert!(Maker::at_key().send(&json!({"picks": []})).is_err());
}

#[test]
fn searches_are_suggested_from_the_phrase_and_after_a_slip() {
    let mut maker = Maker::at_key();
    maker.send(&json!({"key": KEY})).unwrap();
    assert_eq!(maker.data()["ideas"].as_array().unwrap()[..3], ["places", "visited", "europe"]);
    maker.send(&json!({"search": "girafe", "picks": []})).unwrap();
    assert_eq!(
        (&maker.data()["tiles"], &maker.data()["ideas"][0]),
        (&json!([]), &json!("giraffe"))
    );
}

/// The five that share the most topics, found by growing a group from each picture in turn.
fn most_related(grid: &[&Object]) -> Vec<usize> {
    let closeness =
        |a, b| grid::topics_of(a).iter().filter(|t| grid::topics_of(b).contains(t)).count();
    let table: Vec<Vec<_>> =
        grid.iter().map(|a| grid.iter().map(|b| closeness(a, b)).collect()).collect();
    let grow = |first| {
        let (mut group, mut total) = (vec![first], 0);
        while group.len() < PICKS {
            let outside = (0..grid.len()).filter(|next| !group.contains(next));
            let gain = |next: usize| {
                (group.iter().map(|member| table[*member][next]).sum::<usize>(), next)
            };
            let (gain, next) = outside.map(gain).max().unwrap();
            group.push(next);
            total += gain;
        }
        (total, group)
    };
    (0..grid.len()).map(grow).max().unwrap().1
}

/// In how many grids `most_related` finds none of the five, one of them, and so on.
fn attack(theme: fn(&mut Random) -> Vec<&'static Object>) -> [usize; PICKS + 1] {
    let random = &mut Random::named("themes");
    let mut by_hits = [0; PICKS + 1];
    for _ in 0..200 {
        let picks = theme(random);
        let ids = grid::hiding(&picks, random);
        let grid: Vec<_> = ids.iter().map(|id| objects::get(id).unwrap()).collect();
        assert_eq!(BTreeSet::from_iter(grid.iter().map(|object| object.look)).len(), grid::TILES);
        assert!(picks.iter().all(|pick| ids.contains(&pick.id)));
        let is_pick = |index: &usize| picks.iter().any(|pick| pick.id == grid[*index].id);
        by_hits[most_related(&grid).into_iter().filter(is_pick).count()] += 1;
    }
    by_hits
}

fn all_from_one_search(random: &mut Random) -> Vec<&'static Object> {
    let words = ["farm", "beach", "music", "school", "winter", "pets", "fruit", "holiday", "sport"];
    loop {
        let found = crate::pictures::search::find(words[random.below(words.len())]);
        let picks = random.sample(found, PICKS);
        if grid::admit(&picks).is_ok() {
            return picks;
        }
    }
}

/// docs/schemes.md quotes these figures.
#[test]
fn grids_have_no_look_alikes_and_relatedness_seldom_finds_the_five() {
    for by_hits in [attack(|random| grid::made_up_theme(&[], random)), attack(all_from_one_search)]
    {
        println!("grids by how many of the five were found: {by_hits:?}");
        assert!(by_hits[PICKS] <= 2, "{by_hits:?}");
    }
}
