//! The cue, and signing in with it.

use super::drawing::Drawing;
use super::vocabulary::VOCABULARY;
use crate::pictures::board::Board;
use crate::{Aside, Entry, Finished, Outcome, Progress, Random, Stop, View};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

pub const SETS: usize = 4;
pub const SET_SIZE: usize = 16;

/// Four sets of 16 in an order drawn at enrolment. The entry is one position in each.
#[derive(Serialize, Deserialize)]
pub struct Sets {
    /// `None` where a drawing has been taken out of the pool.
    sets: Vec<Vec<Option<Drawing>>>,
    /// A moderator has ordered new drawings.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub redraw: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Tile {
    pub alias: String,
    pub drawing: Option<Drawing>,
    /// Tells the placeholders of one set apart, the same way each time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub placeholder: Option<usize>,
}

#[derive(Deserialize)]
pub(super) struct Picks {
    picks: [String; SETS],
    report: Option<String>,
}

pub(super) fn entry(positions: &[usize]) -> Entry {
    Entry::new(&positions.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
}

impl Sets {
    pub(super) fn new(sets: Vec<Vec<Option<Drawing>>>) -> Self {
        Self { sets, redraw: false }
    }

    pub fn drawings(&self) -> impl Iterator<Item = &Drawing> {
        self.sets.iter().flatten().flatten()
    }

    /// Leaves placeholders, which can be picked in their stead.
    pub fn take_out(&mut self, is_removed: impl Fn(&Drawing) -> bool) {
        for place in self.sets.iter_mut().flatten() {
            place.take_if(|drawing| is_removed(drawing));
        }
    }

    /// Where one drawing of each set stands.
    pub fn positions(&self, own: &[Drawing]) -> Vec<usize> {
        let find = |(set, own): (&Vec<Option<Drawing>>, _)| {
            set.iter().position(|drawing| drawing.as_ref() == Some(own))
        };
        self.sets.iter().zip(own).filter_map(find).collect()
    }

    /// The drawings at one position of each set, without placeholders.
    pub fn at(&self, positions: &[usize]) -> Vec<Drawing> {
        positions
            .iter()
            .enumerate()
            .filter_map(|(set, position)| self.get(set, *position))
            .collect()
    }

    fn get(&self, set: usize, position: usize) -> Option<Drawing> {
        self.sets.get(set)?.get(position)?.clone()
    }

    pub(super) fn deal(&self, random: &mut Random) -> Outcome {
        let (mut board, mut shown) = (Board::default(), Vec::new());
        for (index, set) in self.sets.iter().enumerate() {
            let (mut tiles, mut placeholders) = (Vec::new(), 1..);
            for (position, drawing) in set.iter().cloned().enumerate() {
                let alias = board.alias(&(index * SET_SIZE + position).to_string(), random);
                let placeholder = if drawing.is_none() { placeholders.next() } else { None };
                tiles.push(Tile { alias, drawing, placeholder });
            }
            random.shuffle(&mut tiles);
            shown.push(tiles);
        }
        let data = json!({"sets": shown, "vocabulary": *VOCABULARY});
        let view = View::page("Pick your own drawing in each of the four sets.", data, Vec::new());
        Progress::show(view, board)
    }

    pub(super) fn answer(&self, board: &Board, Picks { picks, report }: &Picks) -> Outcome {
        let place = |alias| {
            let number = board.picked(std::slice::from_ref(alias))?.concat().parse::<usize>();
            number.map(|n| (n / SET_SIZE, n % SET_SIZE)).map_err(|_| Stop::not_understood())
        };
        let mut positions = Vec::new();
        for (wanted, alias) in picks.iter().enumerate() {
            match place(alias)? {
                (set, position) if set == wanted => positions.push(position),
                _ => return Stop::refuse("Pick one drawing in each set."),
            }
        }
        let reported = report.as_ref().map(place).transpose()?;
        let aside = Aside {
            reported: reported.and_then(|(set, position)| self.get(set, position)),
            is_outworn: self.redraw || self.at(&positions).len() < SETS,
            ..Aside::default()
        };
        Ok(Progress::Done(Finished {
            entry: entry(&positions),
            cue: Value::Null,
            linked: None,
            aside,
        }))
    }
}
