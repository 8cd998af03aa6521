//! Centered discretization (Chiasson et al., 2008), and the viewport of creation.

use crate::Random;
use crate::pictures::scenes::{Detail, HEIGHT, WIDTH};
use serde::{Deserialize, Serialize};

/// Half the side of the tolerance square: nine whole pixels either way of the click.
const RADIUS: f64 = 9.5;
const VIEWPORT_SIDE: usize = 75;
/// The share of a viewport that should hold detail.
const ENOUGH_DETAIL: f64 = 0.4;
const PLACEMENT_TRIES: usize = 200;

/// A pixel of the logical scene.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Point {
    x: usize,
    y: usize,
}

impl Point {
    pub fn anywhere(random: &mut Random) -> Self {
        Self { x: random.below(WIDTH), y: random.below(HEIGHT) }
    }

    pub fn is_on_scene(self) -> bool {
        self.x < WIDTH && self.y < HEIGHT
    }
}

/// A column and row of the grid. Either is -1 for a click near the left or top edge.
pub type Square = (i32, i32);

/// How far the grid is shifted on each axis, so that the original click is mid-square.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Offsets(f64, f64);

impl Offsets {
    pub fn centred_on(point: Point) -> Self {
        let offset = |position: usize| (position as f64 - RADIUS).rem_euclid(2.0 * RADIUS);
        Self(offset(point.x), offset(point.y))
    }

    pub fn square_of(self, point: Point) -> Square {
        let index = |position: usize, offset: f64| {
            ((position as f64 - offset) / (2.0 * RADIUS)).floor() as i32
        };
        (index(point.x, self.0), index(point.y, self.1))
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Viewport {
    left: usize,
    top: usize,
    side: usize,
}

impl Viewport {
    /// Anywhere with enough detail, or failing that the best place tried.
    pub fn place(detail: &Detail, random: &mut Random) -> Self {
        let mut draw = || {
            let side = VIEWPORT_SIDE;
            let (left, top) = (random.below(WIDTH - side + 1), random.below(HEIGHT - side + 1));
            (detail.share(left, top, side), Self { left, top, side })
        };
        let mut best = draw();
        for _ in 1..PLACEMENT_TRIES {
            if best.0 >= ENOUGH_DETAIL {
                break;
            }
            best = std::cmp::max_by(best, draw(), |a, b| a.0.total_cmp(&b.0));
        }
        best.1
    }

    pub fn contains(self, point: Point) -> bool {
        (self.left..self.left + self.side).contains(&point.x)
            && (self.top..self.top + self.side).contains(&point.y)
    }

    pub fn any_point(self, random: &mut Random) -> Point {
        Point { x: self.left + random.below(self.side), y: self.top + random.below(self.side) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pictures::scenes::{COUNT, Scenes};

    fn accepts(original: Point, attempt: Point) -> bool {
        let offsets = Offsets::centred_on(original);
        offsets.square_of(original) == offsets.square_of(attempt)
    }

    #[test]
    fn exactly_nine_pixels_either_way_are_accepted_round_every_position() {
        for original in 0..WIDTH {
            for attempt in 0..WIDTH {
                let accepted = accepts(Point { x: original, y: 0 }, Point { x: attempt, y: 0 });
                assert_eq!(accepted, original.abs_diff(attempt) <= 9, "x {original} {attempt}");
            }
        }
        for original in 0..HEIGHT {
            for attempt in 0..HEIGHT {
                let accepted = accepts(Point { x: 0, y: original }, Point { x: 0, y: attempt });
                assert_eq!(accepted, original.abs_diff(attempt) <= 9, "y {original} {attempt}");
            }
        }
    }

    #[test]
    fn a_click_at_the_edge_falls_in_square_minus_one() {
        let point = Point { x: 9, y: 10 };
        assert_eq!(Offsets::centred_on(point).square_of(point), (-1, 0));
    }

    #[test]
    fn every_scene_offers_the_viewport_many_places_with_detail() {
        let (scenes, mut random) = (Scenes::default(), Random::named("places"));
        for scene in 0..COUNT {
            let detail = scenes.detail(scene).unwrap();
            let places = (0..=WIDTH - 75).step_by(15).flat_map(|left| {
                (0..=HEIGHT - 75).step_by(15).map(move |top| detail.share(left, top, 75))
            });
            let shares: Vec<f64> = places.collect();
            let usable = shares.iter().filter(|share| **share >= ENOUGH_DETAIL).count();
            assert!(usable * 4 >= shares.len(), "scene {scene}: {usable} of {}", shares.len());

            let viewport = Viewport::place(detail, &mut random);
            assert!(detail.share(viewport.left, viewport.top, 75) >= ENOUGH_DETAIL);
        }
    }
}
