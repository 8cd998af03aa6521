//! FlexPass: one memory gives a text key and five pictures, and either signs in.

mod grid;
mod making;
#[cfg(test)]
mod tests;
mod text_key;

use super::definition;
use super::password::enter_password;
use crate::pictures::board::{Board, Picks, Tile, assets};
use crate::pictures::objects;
use crate::scheme::read;
use crate::{
    Asset, Definition, Entry, Options, Outcome, Play, Progress, Random, Scheme, Setting, Step,
    Stop, View,
};
use grid::PICKS;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeSet;

pub struct Flexpass(Definition);

#[derive(Serialize, Deserialize)]
#[serde(tag = "way", rename_all = "kebab-case")]
enum Cue {
    Pictures { pictures: BTreeSet<String> },
    Text,
}

/// What a simulated person remembers.
#[derive(Serialize, Deserialize)]
struct Memory {
    key: String,
    pictures: Vec<String>,
}

impl Flexpass {
    pub fn new() -> Self {
        Self(definition!(with page))
    }
}

fn five(pictures: Vec<String>) -> Result<Vec<String>, Stop> {
    if pictures.len() != PICKS || BTreeSet::from_iter(&pictures).len() != PICKS {
        return Stop::refuse("Pick five different pictures.");
    }
    Ok(pictures)
}

fn entry(pictures: &[String]) -> Entry {
    Entry::new(&pictures.join(","))
}

impl Scheme for Flexpass {
    fn definition(&self) -> &Definition {
        &self.0
    }

    fn create(&self, setting: &Setting, step: Step) -> Outcome {
        making::step(setting, step)
    }

    fn enter(&self, cue: &Value, step: Step) -> Outcome {
        let Cue::Pictures { pictures } = read(cue)? else {
            return enter_password("Type your text key. It is your password here.", step);
        };
        let Some(Picks { picks }) = step.input()? else {
            let mut board = Board::default();
            let tiles = board.deal(&pictures, step.random)?;
            let data = json!({"tiles": tiles, "wanted": PICKS});
            let view = View::page("Pick your five pictures, in order.", data, assets(&tiles));
            return Progress::show(view, board);
        };
        Progress::entered(entry(&five(step.state::<Board>()?.picked(&picks)?)?))
    }

    fn decoy(&self, _options: &Options, random: &mut Random) -> Result<Value, Stop> {
        let picks = grid::made_up_theme(&[], random);
        Ok(json!(Cue::Pictures { pictures: grid::hiding(&picks, random) }))
    }

    fn linked_decoy(&self) -> Option<Value> {
        Some(json!(Cue::Text))
    }

    fn way(&self, cue: &Value) -> Option<&'static str> {
        Some(match read(cue).ok()? {
            Cue::Pictures { .. } => "pictures",
            Cue::Text => "text",
        })
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        let data = &play.view.data;
        let tiles = |which| read::<Option<Vec<Tile>>>(&data[which]).map(Option::unwrap_or_default);
        let mut on_show = tiles("tiles")?;
        if play.memory.is_null() {
            let pictures = if play.creating {
                grid::made_up_theme(&[], play.random).iter().map(|pick| pick.id.clone()).collect()
            } else {
                play.random.sample(on_show.iter().map(|tile| tile.picture.clone()), PICKS)
            };
            *play.memory = json!(Memory { key: play.random.token::<15>(), pictures });
        }
        let Memory { key, pictures } = read(play.memory)?;
        on_show.extend(tiles("chosen")?);
        let is_missing = |id: &&String| on_show.iter().all(|tile| tile.picture != **id);
        let Picks { picks } = Picks::of(&pictures, &on_show);
        Ok(match (data["stage"].as_str(), pictures.iter().find(is_missing)) {
            _ if play.view.form.is_some() => json!({"password": key}),
            (Some("phrase"), _) => json!({"phrase": key}),
            (Some("key"), _) => json!({"key": key}),
            (Some("search"), Some(id)) => json!({"search": objects::get(id)?.name, "picks": picks}),
            _ => json!({"picks": picks}),
        })
    }

    fn asset(&self, path: &str) -> Option<Asset<'_>> {
        objects::asset(path)
    }
}
