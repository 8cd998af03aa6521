//! A picture sequence (Belk et al., 2014): pick 8 to 12 pictures in order, from the same 16.

mod taste;
#[cfg(test)]
mod tests;

use super::definition;
use crate::pictures::board::{Board, Picks, Tile, assets};
use crate::pictures::objects::{self, Object};
use crate::scheme::read;
use crate::{
    Asset, Definition, Entry, Options, Outcome, Play, Progress, Random, Scheme, Setting, Step,
    Stop, View,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use taste::Taste;

const OFFERED: usize = 60;
const SHOWN: usize = 16;
const FEWEST: usize = 8;
const MOST: usize = 12;
const FEWEST_DIFFERENT: usize = 5;
/// A sequence that ends by repeating this much of its start is only going round again.
const ECHO: usize = 3;

pub struct PictureSequence(Definition);

/// A set of a fixed size, so that it tells neither the order nor the length.
#[derive(Serialize, Deserialize)]
struct Cue {
    pictures: BTreeSet<String>,
}

#[derive(Deserialize)]
struct Choice {
    picks: Vec<String>,
    action: Option<Action>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Action {
    More,
}

impl PictureSequence {
    pub fn new() -> Self {
        Self(definition!(with page))
    }
}

impl Cue {
    fn hiding(sequence: &[String], random: &mut Random) -> Result<Self, Stop> {
        let different = BTreeSet::from_iter(sequence).into_iter();
        let own = different.map(|id| objects::get(id)).collect::<Result<Vec<_>, _>>()?;
        let others = objects::distinct().filter(|object| !sequence.contains(&object.id)).collect();
        let decoys = Taste::behind(&own, random).pick(SHOWN - own.len(), others, random);
        Ok(Self { pictures: own.iter().chain(&decoys).map(|object| object.id.clone()).collect() })
    }
}

/// Sixty pictures that were not in the last offer, beside the picks so far.
fn offer(chosen: &[String], last: &BTreeSet<String>, random: &mut Random) -> Outcome {
    let fresh = objects::distinct().map(|object| &object.id).filter(|id| !last.contains(*id));
    let offered = random.sample(fresh, OFFERED);
    let mut board = Board::default();
    let (tiles, chosen) = (board.tiles(offered, random)?, board.tiles(chosen, random)?);
    let data = json!({"tiles": tiles, "chosen": chosen, "fewest": FEWEST, "most": MOST});
    let prompt = "Pick 8 to 12 pictures that tell a story. The order counts, and you can use a picture again.";
    Progress::show(View::page(prompt, data, assets(tiles.iter().chain(&chosen))), board)
}

fn check_length(sequence: &[String]) -> Result<(), Stop> {
    match sequence.len() {
        FEWEST..=MOST => Ok(()),
        _ => Stop::refuse("Pick 8 to 12 pictures."),
    }
}

fn admit(sequence: &[String]) -> Result<(), Stop> {
    check_length(sequence)?;
    if BTreeSet::from_iter(sequence).len() < FEWEST_DIFFERENT {
        return Stop::refuse("That would be easy to guess. Use at least five different pictures.");
    }
    if (1..=sequence.len() - ECHO).any(|period| sequence.starts_with(&sequence[period..])) {
        return Stop::refuse(
            "That would be easy to guess: it goes round again. Change the ending.",
        );
    }
    Ok(())
}

/// What a simulated person would choose.
fn made_up(offered: Vec<&Object>, random: &mut Random) -> Vec<String> {
    let length = FEWEST + random.below(MOST - FEWEST + 1);
    let different = FEWEST_DIFFERENT + random.below(length - FEWEST_DIFFERENT + 1);
    let cast = Taste::behind(&[], random).pick(different, offered, random);
    let part = |index| cast[if index < different { index } else { random.below(different) }];
    let mut sequence: Vec<_> = (0..length).map(part).map(|object| object.id.clone()).collect();
    loop {
        random.shuffle(&mut sequence);
        if admit(&sequence).is_ok() {
            return sequence;
        }
    }
}

impl Scheme for PictureSequence {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, _setting: &Setting, step: Step) -> Outcome {
        let Some(Choice { picks, action }) = step.input()? else {
            return offer(&[], &BTreeSet::new(), step.random);
        };
        let board: Board = step.state()?;
        let sequence = board.picked(&picks)?;
        if action.is_some() && sequence.len() <= MOST {
            return offer(&sequence, &board.into_pictures().collect(), step.random);
        }
        admit(&sequence)?;
        Progress::created(Entry::new(&sequence.join(",")), Cue::hiding(&sequence, step.random)?)
    }

    fn enter(&self, cue: &Value, step: Step) -> Outcome {
        let Some(Picks { picks }) = step.input()? else {
            let mut board = Board::default();
            let tiles = board.deal(&read::<Cue>(cue)?.pictures, step.random)?;
            let data = json!({"tiles": tiles, "fewest": FEWEST, "most": MOST});
            let prompt = "Pick the pictures of your story, in order.";
            return Progress::show(View::page(prompt, data, assets(&tiles)), board);
        };
        let sequence = step.state::<Board>()?.picked(&picks)?;
        check_length(&sequence)?;
        Progress::entered(Entry::new(&sequence.join(",")))
    }

    fn decoy(&self, _options: &Options, random: &mut Random) -> Result<Value, Stop> {
        let offered = random.sample(objects::distinct(), OFFERED);
        Ok(json!(Cue::hiding(&made_up(offered, random), random)?))
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        let tiles: Vec<Tile> = read(&play.view.data["tiles"])?;
        if play.creating {
            let offered = tiles.iter().map(|tile| objects::get(&tile.picture));
            *play.memory = json!(made_up(offered.collect::<Result<_, _>>()?, play.random));
        } else if play.memory.is_null() {
            let length = FEWEST + play.random.below(MOST - FEWEST + 1);
            let guess = (0..length).filter_map(|_| tiles.get(play.random.below(SHOWN)));
            *play.memory = guess.map(|tile| tile.picture.as_str()).collect();
        }
        Ok(json!(Picks::of(&read::<Vec<String>>(play.memory)?, &tiles)))
    }

    fn asset(&self, path: &str) -> Option<Asset<'_>> {
        objects::asset(path)
    }
}
