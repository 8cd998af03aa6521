//! Object PassTiles (Stobert and Biddle, 2013): find five assigned pictures among the same 48.

use super::definition;
use crate::pictures::board::{Board, Picks, Tile};
use crate::pictures::objects;
use crate::scheme::read;
use crate::{
    Asset, Definition, Entry, Options, Outcome, Play, Progress, Random, Scheme, Setting, Step,
    Stop, View,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const TILES: usize = 48;
const ASSIGNED: usize = 5;

pub struct Passtiles(Definition);

/// A set, so that its order says nothing about which were assigned.
#[derive(Serialize, Deserialize)]
struct Cue {
    pictures: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
struct State {
    #[serde(flatten)]
    board: Board,
    /// Empty, except while creating.
    #[serde(default)]
    assigned: BTreeSet<String>,
}

impl Passtiles {
    pub fn new() -> Self {
        Self(definition!(with page))
    }
}

impl Cue {
    fn draw(random: &mut Random) -> Self {
        let objects = random.sample(objects::distinct(), TILES);
        Self { pictures: objects.iter().map(|object| object.id.clone()).collect() }
    }

    fn deal(&self, prompt: &str, assigned: BTreeSet<String>, random: &mut Random) -> Outcome {
        let mut board = Board::default();
        let mut tiles = board.deal(&self.pictures, random)?;
        for tile in &mut tiles {
            tile.yours = assigned.contains(&tile.picture);
        }
        let data = json!({"tiles": tiles, "wanted": ASSIGNED});
        let view = View::page(prompt, data, self.pictures.iter().cloned().collect());
        Progress::show(view, State { board, assigned })
    }
}

impl State {
    fn picked(&self, picks: &[String]) -> Result<BTreeSet<String>, Stop> {
        let pictures = BTreeSet::from_iter(self.board.picked(picks)?);
        if picks.len() != ASSIGNED || pictures.len() != ASSIGNED {
            return Stop::refuse("Pick five different pictures.");
        }
        Ok(pictures)
    }
}

fn entry(pictures: &BTreeSet<String>) -> Entry {
    Entry::new(&pictures.iter().map(String::as_str).collect::<Vec<_>>().join(","))
}

impl Scheme for Passtiles {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, _setting: &Setting, step: Step) -> Outcome {
        let Some(Picks { picks }) = step.input()? else {
            let cue = Cue::draw(step.random);
            let assigned = step.random.sample(cue.pictures.iter().cloned(), ASSIGNED);
            let prompt = "The five pictures with a star are yours. Pick each one, and remember it.";
            return cue.deal(prompt, assigned.into_iter().collect(), step.random);
        };
        let state: State = step.state()?;
        if state.picked(&picks)? != state.assigned {
            return Stop::refuse("Pick the five pictures with a star.");
        }
        let cue = Cue { pictures: state.board.into_pictures().collect() };
        Progress::created(entry(&state.assigned), cue)
    }

    fn enter(&self, cue: &Value, step: Step) -> Outcome {
        let Some(Picks { picks }) = step.input()? else {
            let prompt = "Pick your five pictures, in any order.";
            return read::<Cue>(cue)?.deal(prompt, BTreeSet::new(), step.random);
        };
        Progress::entered(entry(&step.state::<State>()?.picked(&picks)?))
    }

    fn decoy(&self, _options: &Options, random: &mut Random) -> Result<Value, Stop> {
        Ok(json!(Cue::draw(random)))
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        let tiles: Vec<Tile> = read(&play.view.data["tiles"])?;
        if play.creating {
            *play.memory = tiles.iter().filter(|t| t.yours).map(|t| t.picture.as_str()).collect();
        } else if play.memory.is_null() {
            *play.memory =
                play.random.sample(&tiles, ASSIGNED).iter().map(|t| t.picture.as_str()).collect();
        }
        let remembered: Vec<String> = read(play.memory)?;
        Ok(json!(Picks::of(&remembered, &tiles)))
    }

    fn asset(&self, path: &str) -> Option<Asset<'_>> {
        objects::asset(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Run, Task};

    fn tiles(run: &Run) -> Vec<Tile> {
        read(&run.view().data["tiles"]).unwrap()
    }

    fn picks<'a>(tiles: impl IntoIterator<Item = &'a Tile>) -> Value {
        json!({"picks": tiles.into_iter().map(|tile| &tile.alias).collect::<Vec<_>>()})
    }

    #[test]
    fn the_browser_cannot_choose_its_own_five() {
        let (scheme, mut random) = (Passtiles::new(), Random::named("own five"));
        let mut run = Run::start(&scheme, Task::Create(Setting::default()), &mut random).unwrap();
        let input = picks(tiles(&run).iter().filter(|tile| !tile.yours).take(5));
        let refusal = run.input(&scheme, &input, &mut random).err();
        assert_eq!(refusal, Some(Stop::Refused("Pick the five pictures with a star.".into())));
    }

    #[test]
    fn each_attempt_has_the_same_pictures_in_a_new_order_under_new_aliases() {
        let (scheme, mut random) = (Passtiles::new(), Random::named("attempts"));
        let cue = scheme.decoy(&Options::default(), &mut random).unwrap();
        let first = Run::start(&scheme, Task::Enter { cue: cue.clone() }, &mut random).unwrap();
        let mut second = Run::start(&scheme, Task::Enter { cue }, &mut random).unwrap();
        let order = |run| tiles(run).into_iter().map(|tile| tile.picture).collect::<Vec<_>>();
        assert_eq!(first.view().assets.len(), 48);
        assert_eq!(first.view().assets, second.view().assets);
        assert_ne!(order(&first), order(&second));

        let replayed = second.input(&scheme, &picks(&tiles(&first)[..5]), &mut random);
        assert_eq!(replayed.err(), Some(Stop::not_understood()));
        let one_five_times = picks([&tiles(&second)[0]; 5]);
        assert!(second.input(&scheme, &one_five_times, &mut random).is_err());
    }
}
