//! The drawings that distractors are taken from.

use super::drawing::Drawing;
use super::look::{ALIKE, Look};
use super::sets::{SET_SIZE, SETS, Sets};
use crate::{Random, Stop};
use std::sync::OnceLock;

/// How many drawings are considered for each set.
const CANDIDATES: usize = 100;
/// A set is made of groups in one manner each, so that no drawing is alone of its kind.
const GROUP: usize = 4;

/// A read-only snapshot. It does not know which drawings were generated.
pub struct Pool(Vec<(Drawing, OnceLock<Look>)>);

struct Candidate<'a> {
    drawing: &'a Drawing,
    look: &'a Look,
    /// Whether it looks too much like one that is taken. It is then a last resort.
    clashes: bool,
}

impl Pool {
    pub fn new(drawings: Vec<Drawing>) -> Self {
        Self(drawings.into_iter().map(|drawing| (drawing, OnceLock::new())).collect())
    }

    /// Four sets for an unknown name, built around pool drawings as real ones are around their own.
    pub fn decoy(&self, random: &mut Random) -> Result<Sets, Stop> {
        self.sets_around(&[], random)
    }

    /// Every pair of a set is held to the same distance, so the own drawing is not the odd one out.
    pub(super) fn sets_around(&self, own: &[Drawing], random: &mut Random) -> Result<Sets, Stop> {
        let own_looks: Vec<_> = own.iter().map(Look::of).collect();
        let others = self.0.iter().filter(|(drawing, _)| !own.contains(drawing));
        let drawn = random.sample(others, SETS * CANDIDATES);
        let mut sets = Vec::new();
        for index in 0..SETS {
            let share = drawn.iter().skip(index).step_by(SETS).map(|(drawing, look)| {
                let look = look.get_or_init(|| Look::of(drawing));
                let clashes = own_looks.iter().any(|own| own.distance(look) < ALIKE);
                Candidate { drawing, look, clashes }
            });
            let first = own.get(index).zip(own_looks.get(index));
            let first = first.map(|(drawing, look)| Candidate { drawing, look, clashes: false });
            let set = fill(first.into_iter().chain(share).collect());
            let mut set = set.ok_or_else(|| Stop::Fault("the pool has too few drawings".into()))?;
            random.shuffle(&mut set);
            sets.push(set);
        }
        Ok(Sets::new(sets))
    }
}

/// Starts with the first candidate.
fn fill(mut rest: Vec<Candidate>) -> Option<Vec<Option<Drawing>>> {
    let mut set: Vec<Candidate> = Vec::new();
    while set.len() < SET_SIZE {
        let leader = set.get(set.len() / GROUP * GROUP).map(|leader| leader.look);
        let cost = |candidate: &Candidate| {
            (candidate.clashes, leader.map_or(0, |leader| leader.gap_in_manner(candidate.look)))
        };
        let next = rest.remove((0..rest.len()).min_by_key(|index| cost(&rest[*index]))?);
        for other in rest.iter_mut().filter(|other| !other.clashes) {
            other.clashes = !other.look.is_unlike(next.look);
        }
        set.push(next);
    }
    Some(set.iter().map(|member| Some(member.drawing.clone())).collect())
}
