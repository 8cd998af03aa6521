//! A drawing as validated vector data, in its one spelling.
//!
//! Items are joined by dots. Each is base64url digits: its tool (0 for a line, then the shapes),
//! its colour, and the x and y of each point. A shape has its top left and bottom right corners.

use super::vocabulary::{EDGE, Point, VOCABULARY, fine_outline};
use serde::{Deserialize, Serialize};

pub const MAX_ITEMS: usize = 16;
pub const MAX_POINTS: usize = 240;
pub const MIN_SIDE: i32 = 2;
const MAX_BYTES: usize = 3 * MAX_ITEMS + 2 * MAX_POINTS;
const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

const TOO_MUCH: &str = "That drawing has too much in it. Press Undo to take something out.";
const MALFORMED: &str = "That drawing did not come through properly. Please try again.";
pub const BLANK: &str = "Draw a bit more, so that you will know it again.";

/// One small picture. It is part of a secret, so it cannot be printed by accident.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Drawing(String);

#[derive(Clone)]
pub(super) struct Item {
    /// `None` for a line.
    pub shape: Option<usize>,
    pub colour: usize,
    pub points: Vec<Point>,
}

impl Item {
    fn parse(text: &str) -> Option<Self> {
        let digit = |byte| DIGITS.iter().position(|digit| *digit == byte);
        let digits: Vec<_> = text.bytes().map(digit).collect::<Option<_>>()?;
        let (&[tool, colour], coordinates) = digits.split_first_chunk()?;
        let (pairs, []) = coordinates.as_chunks() else { return None };
        let points: Vec<_> = pairs.iter().map(|&[x, y]| (x as i32, y as i32)).collect();
        let shape = tool.checked_sub(1);
        let fits = match (shape, &points[..]) {
            (None, [_, ..]) => points.windows(2).all(|pair| pair[0] != pair[1]),
            (Some(shape), [(left, top), (right, bottom)]) => {
                shape < VOCABULARY.shapes.len() && (right - left).min(bottom - top) >= MIN_SIDE
            }
            _ => false,
        };
        (fits && colour < VOCABULARY.colours.len()).then_some(Self { shape, colour, points })
    }

    fn spell(&self) -> String {
        let coordinates = self.points.iter().flat_map(|&(x, y)| [x, y]);
        let digits = [self.shape.map_or(0, |shape| shape + 1), self.colour].into_iter();
        let digits = digits.chain(coordinates.map(|value| value.clamp(0, EDGE) as usize));
        digits.map(|digit| char::from(DIGITS[digit])).collect()
    }

    /// The line, or the shape's outline, in units of 1/[`EDGE`] of the grid's.
    pub fn fine_points(&self) -> Vec<Point> {
        match self.shape {
            Some(shape) => fine_outline(shape, self.points[0], self.points[1]),
            None => self.points.iter().map(|(x, y)| (x * EDGE, y * EDGE)).collect(),
        }
    }

    fn svg(&self) -> String {
        let paint = &VOCABULARY.colours[self.colour].paint;
        let points: Vec<_> = self.fine_points().iter().map(|(x, y)| format!("{x},{y}")).collect();
        let path = format!("M{} {}", points[0], points.join(" "));
        match self.shape {
            Some(_) => format!(r#"<path d="{path}" fill="{paint}"/>"#),
            None => format!(r#"<path d="{path}" stroke="{paint}"/>"#),
        }
    }
}

impl TryFrom<String> for Drawing {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.is_empty() {
            return Err(BLANK);
        }
        if text.len() > MAX_BYTES {
            return Err(TOO_MUCH);
        }
        let items: Vec<_> =
            text.split('.').map(Item::parse).collect::<Option<_>>().ok_or(MALFORMED)?;
        let points: usize = items.iter().map(|item| item.points.len()).sum();
        if items.len() > MAX_ITEMS || points > MAX_POINTS { Err(TOO_MUCH) } else { Ok(Self(text)) }
    }
}

impl Drawing {
    pub(super) fn of(items: &[Item]) -> Result<Self, &'static str> {
        items.iter().map(Item::spell).collect::<Vec<_>>().join(".").try_into()
    }

    pub(super) fn items(&self) -> Vec<Item> {
        self.0.split('.').filter_map(Item::parse).collect()
    }

    pub fn expose(&self) -> &str {
        &self.0
    }

    /// An `svg` element made of numbers and the vocabulary's colours, with none of a user's text.
    pub fn svg(&self) -> String {
        let (margin, side, pen) = (2 * EDGE, (EDGE + 4) * EDGE, 3 * EDGE);
        let paths: String = self.items().iter().map(Item::svg).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-{margin} -{margin} {side} {side}\" \
             fill=\"none\" stroke-width=\"{pen}\" stroke-linecap=\"round\" \
             stroke-linejoin=\"round\">{paths}</svg>"
        )
    }
}
