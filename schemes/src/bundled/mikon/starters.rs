//! The drawings that a pool starts with: the subjects of `subjects.txt`, each by another hand.
//!
//! A subject is a list of parts: a tool, a colour and points. `?` marks a part that may be left
//! out, `*` any shape or any points, and `a` and `b` two colours of the hand's choice.

use super::drawing::{Drawing, Item, MIN_SIDE};
use super::look::Look;
use super::vocabulary::{EDGE, KEY_STEP, PEN_STEP, Point, SIZES, VOCABULARY, points};
use crate::Random;
use std::collections::BTreeSet;

const STARTERS: usize = 2048;
const SUBJECTS: &str = include_str!("subjects.txt");
const MIDDLE: i32 = 32;

/// The ways in which the editor can be worked.
#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Dragging,
    /// Draws even the shapes with the pen.
    Freehand,
    Tapping,
    Keys,
}

struct Hand<'a> {
    random: &'a mut Random,
    manner: Manner,
    /// In per cent. A negative width mirrors.
    scale: Point,
    shift: Point,
    shake: i32,
    colours: [usize; 2],
    has_one_pen: bool,
}

/// 2,048 different drawings, which the stream alone decides.
pub fn starters(random: &mut Random) -> Vec<Drawing> {
    let mut drawings = BTreeSet::new();
    while drawings.len() < STARTERS {
        drawings.insert(invent(random));
    }
    drawings.into_iter().collect()
}

pub(super) fn invent(random: &mut Random) -> Drawing {
    loop {
        let subject = SUBJECTS.lines().nth(random.below(SUBJECTS.lines().count()));
        let parts = subject.and_then(|line| line.split_once(": ")).unwrap_or_default().1;
        let mut hand = Hand::new(random);
        let mut items: Vec<_> = parts.split("; ").filter_map(|part| hand.part(part)).collect();
        while between(hand.random, 0, 4) == 0 {
            items.push(hand.afterthought());
        }
        if let Some(drawing) = Drawing::of(&items).ok().filter(|d| !Look::of(d).is_blank()) {
            return drawing;
        }
    }
}

fn between(random: &mut Random, low: i32, high: i32) -> i32 {
    low + i32::from(u16::from_be_bytes(random.bytes())) % (high - low + 1)
}

fn on_grid((x, y): Point) -> Point {
    (x.clamp(0, EDGE), y.clamp(0, EDGE))
}

impl<'a> Hand<'a> {
    fn new(random: &'a mut Random) -> Self {
        let manner = match between(random, 0, 19) {
            0..8 => Manner::Dragging,
            8..15 => Manner::Freehand,
            15..19 => Manner::Tapping,
            _ => Manner::Keys,
        };
        let (size, facing) = (between(random, 68, 100), 2 * between(random, 0, 1) - 1);
        let room = 2 + (100 - size) / 4;
        Self {
            manner,
            scale: (facing * (size + between(random, -8, 8)), size + between(random, -8, 8)),
            shift: (between(random, -room, room), between(random, -room, room)),
            shake: between(random, 1, 3),
            colours: [(); 2].map(|()| random.below(VOCABULARY.colours.len())),
            has_one_pen: manner == Manner::Freehand && between(random, 0, 2) == 0,
            random,
        }
    }

    fn near(&mut self, (x, y): Point, reach: i32) -> Point {
        on_grid((x + between(self.random, -reach, reach), y + between(self.random, -reach, reach)))
    }

    fn aim(&mut self, (x, y): Point) -> Point {
        let place = |value, scale, shift| MIDDLE + (value - MIDDLE) * scale / 100 + shift;
        let target = (place(x, self.scale.0, self.shift.0), place(y, self.scale.1, self.shift.1));
        self.near(target, self.shake)
    }

    fn tap(&self, (x, y): Point) -> Point {
        if self.manner == Manner::Keys { (x - x % KEY_STEP, y - y % KEY_STEP) } else { (x, y) }
    }

    fn part(&mut self, part: &str) -> Option<Item> {
        if part.starts_with('?') && between(self.random, 0, 1) == 0 {
            return None;
        }
        let mut words = part.trim_start_matches('?').split(' ');
        let shape = match words.next()? {
            "*" => Some(self.random.below(VOCABULARY.shapes.len())),
            tool => VOCABULARY.shapes.iter().position(|shape| shape.name == tool),
        };
        let colour = match words.next()? {
            name if name == "a" || self.has_one_pen => self.colours[0],
            name if name == "b" || between(self.random, 0, 7) == 0 => self.colours[1],
            name => VOCABULARY.colours.iter().position(|colour| colour.name == name)?,
        };
        let mut targets = points(words);
        if targets.is_empty() {
            let turns = between(self.random, 3, 8);
            targets = (0..turns).map(|_| self.near((MIDDLE, MIDDLE), 28)).collect();
        }
        let points = targets.into_iter().map(|target| self.aim(target)).collect();
        Some(self.draw(Item { shape, colour, points }))
    }

    /// A stray line or a small stamp, anywhere.
    fn afterthought(&mut self) -> Item {
        let from = self.near((MIDDLE, MIDDLE), 28);
        let shape = Some(self.random.below(2 * VOCABULARY.shapes.len()));
        let item = Item {
            shape: shape.filter(|shape| *shape < VOCABULARY.shapes.len()),
            colour: self.random.below(VOCABULARY.colours.len()),
            points: vec![from, self.near(from, 16)],
        };
        self.draw(item)
    }

    fn draw(&mut self, mut item: Item) -> Item {
        let by_taps = matches!(self.manner, Manner::Tapping | Manner::Keys);
        if item.shape.is_none() {
            item.points = match by_taps {
                true => item.points.iter().map(|point| self.tap(*point)).collect(),
                false => self.pen(&item.points),
            };
            item.points.dedup();
            return item;
        }
        let ((x, y), (other_x, other_y)) = (item.points[0], item.points[1]);
        let (width, height) =
            ((x - other_x).abs().max(MIN_SIDE), (y - other_y).abs().max(MIN_SIDE));
        let (left, top) = (x.min(other_x), y.min(other_y));
        item.points = vec![(left, top), on_grid((left + width, top + height))];
        let side = SIZES.into_iter().min_by_key(|side| (2 * side - width - height).abs());
        if let Some(side) = side.filter(|_| by_taps) {
            let ((x, y), half) = (self.tap((left + width / 2, top + height / 2)), side / 2);
            item.points = vec![on_grid((x - half, y - half)), on_grid((x + half, y + half))];
        } else if self.manner == Manner::Freehand && between(self.random, 0, 7) > 0 {
            let mut outline: Vec<_> =
                item.fine_points().iter().map(|(x, y)| (x / EDGE, y / EDGE)).collect();
            outline.push(self.near(outline[0], 2));
            (item.shape, item.points) = (None, self.pen(&outline));
        }
        item
    }

    /// Follows a path with a slow drift, keeping points as the editor does.
    fn pen(&mut self, path: &[Point]) -> Vec<Point> {
        let (mut kept, mut last, mut drift, mut stride) =
            (vec![path[0]], path[0], (0, 0), PEN_STEP);
        for pair in path.windows(2) {
            let ((x, y), (dx, dy)) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
            let steps = dx.abs().max(dy.abs());
            for step in 1..=steps {
                let here =
                    on_grid((x + dx * step / steps + drift.0, y + dy * step / steps + drift.1));
                if (here.0 - last.0).abs().max((here.1 - last.1).abs()) >= stride {
                    kept.push(here);
                    last = here;
                    let mut wander = |by: i32| (by + between(self.random, -3, 3) / 3).clamp(-2, 2);
                    drift = (wander(drift.0), wander(drift.1));
                    stride = PEN_STEP + between(self.random, 0, self.shake - 1);
                }
            }
        }
        kept
    }
}
