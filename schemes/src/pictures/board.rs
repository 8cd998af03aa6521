//! Pictures under aliases that hold for one attempt, so that a captured input is worthless.

use super::objects;
use crate::{Random, Stop};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// From alias to picture. It belongs in a step's state.
#[derive(Default, Serialize, Deserialize)]
pub struct Board {
    aliases: BTreeMap<String, String>,
}

/// What a page is told about one object.
#[derive(Serialize, Deserialize)]
pub struct Tile {
    pub alias: String,
    pub picture: String,
    pub name: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub yours: bool,
}

/// What a page sends back.
#[derive(Serialize, Deserialize)]
pub struct Picks {
    pub picks: Vec<String>,
}

impl Board {
    /// Gives any picture a new alias.
    pub fn alias(&mut self, picture: &str, random: &mut Random) -> String {
        let alias = random.token::<9>();
        self.aliases.insert(alias.clone(), picture.into());
        alias
    }

    pub fn tile(&mut self, picture: &str, random: &mut Random) -> Result<Tile, Stop> {
        let (alias, name) = (self.alias(picture, random), objects::get(picture)?.name.clone());
        Ok(Tile { alias, picture: picture.into(), name, yours: false })
    }

    /// Lays out objects in the order given.
    pub fn tiles<'a>(
        &mut self,
        pictures: impl IntoIterator<Item = &'a String>,
        random: &mut Random,
    ) -> Result<Vec<Tile>, Stop> {
        pictures.into_iter().map(|picture| self.tile(picture, random)).collect()
    }

    /// Lays out objects in a new order under new aliases.
    pub fn deal<'a>(
        &mut self,
        pictures: impl IntoIterator<Item = &'a String>,
        random: &mut Random,
    ) -> Result<Vec<Tile>, Stop> {
        let shuffled = random.sample(pictures, usize::MAX);
        self.tiles(shuffled, random)
    }

    /// The pictures behind these aliases, in the same order.
    pub fn picked(&self, picks: &[String]) -> Result<Vec<String>, Stop> {
        let pictures = picks.iter().map(|alias| self.aliases.get(alias).cloned());
        pictures.collect::<Option<_>>().ok_or_else(Stop::not_understood)
    }

    pub fn into_pictures(self) -> impl Iterator<Item = String> {
        self.aliases.into_values()
    }
}

/// The assets that these tiles need, in an order that says nothing.
pub fn assets<'a>(tiles: impl IntoIterator<Item = &'a Tile>) -> Vec<String> {
    Vec::from_iter(tiles.into_iter().map(|tile| tile.picture.clone()).collect::<BTreeSet<_>>())
}

impl Picks {
    /// What a person sends who wants these pictures, leaving out any that are not on show.
    pub fn of(pictures: &[String], tiles: &[Tile]) -> Self {
        let find = |picture| tiles.iter().find(|tile| &tile.picture == picture);
        Self { picks: pictures.iter().filter_map(find).map(|tile| tile.alias.clone()).collect() }
    }
}
