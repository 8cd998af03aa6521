//! The colours and shapes of the editor. Drawings name them by position, so they may not change.

use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

pub type Point = (i32, i32);

/// Coordinates run from 0 to this.
pub const EDGE: i32 = 63;
/// The sides of a shape that is placed with one tap.
pub const SIZES: [i32; 3] = [10, 22, 40];
/// How far the pen moves before the editor keeps another point.
pub const PEN_STEP: i32 = 3;
/// How far an arrow key moves the editor's cursor.
pub const KEY_STEP: i32 = 4;

#[derive(Serialize, Deserialize)]
pub struct Vocabulary {
    pub colours: Vec<Colour>,
    pub shapes: Vec<Shape>,
}

#[derive(Serialize, Deserialize)]
pub struct Colour {
    pub name: String,
    pub paint: String,
}

#[derive(Serialize, Deserialize)]
pub struct Shape {
    pub name: String,
    /// A polygon that fills the grid, as `x,y x,y …`.
    outline: String,
}

#[expect(clippy::expect_used, reason = "the file is compiled in, and every test parses it")]
pub static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    serde_json::from_str(include_str!("vocabulary.json")).expect("the vocabulary is valid")
});

static OUTLINES: LazyLock<Vec<Vec<Point>>> = LazyLock::new(|| {
    VOCABULARY.shapes.iter().map(|shape| points(shape.outline.split(' '))).collect()
});

/// Those of the words that are `x,y`.
pub fn points<'a>(words: impl Iterator<Item = &'a str>) -> Vec<Point> {
    let point = |word: &str| {
        let (x, y) = word.split_once(',')?;
        x.parse().ok().zip(y.parse().ok())
    };
    words.filter_map(point).collect()
}

/// A shape stretched between two corners, in units of 1/[`EDGE`] of the grid's.
pub fn fine_outline(shape: usize, (left, top): Point, (right, bottom): Point) -> Vec<Point> {
    let place =
        |&(x, y): &Point| (left * EDGE + x * (right - left), top * EDGE + y * (bottom - top));
    OUTLINES[shape].iter().map(place).collect()
}
