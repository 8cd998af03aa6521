//! How a drawing looks from across the room, and in what manner it was made.

use super::drawing::Drawing;
use super::vocabulary::{EDGE, Point};

/// The raster has 11 × 11 cells, one bit each.
const CELLS: i32 = 11;
const CELL: i32 = 6 * EDGE;
const MIN_INKED_CELLS: u32 = 6;

/// Two drawings nearer than this could be taken for each other.
pub const ALIKE: u32 = 25;
/// Any two drawings of one set are at least this far apart.
pub const UNLIKE: u32 = 40;

#[derive(Clone)]
pub struct Look {
    ink: u128,
    /// The three bits of each cell's colour.
    colour: [u128; 3],
    /// Which colours and which shapes it uses, one bit each.
    kit: (u8, u16),
    /// How many lines, shapes, points, colours and inked cells there are.
    pub counts: [u32; 5],
}

fn cell((x, y): Point) -> u128 {
    1 << (y / CELL * CELLS + x / CELL)
}

fn along(line: &[Point]) -> u128 {
    let mut cells = cell(line[0]);
    for pair in line.windows(2) {
        let ((x, y), (dx, dy)) = (pair[0], (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1));
        let steps = 1 + 2 * dx.abs().max(dy.abs()) / CELL;
        for step in 1..=steps {
            cells |= cell((x + dx * step / steps, y + dy * step / steps));
        }
    }
    cells
}

/// The cells of each row from the outline's first to its last.
fn filled(outline: u128) -> u128 {
    let fill = |row: i32| match (outline >> (row * CELLS)) & ((1 << CELLS) - 1) {
        0 => 0,
        bits => ((2u128 << bits.ilog2()) - (1 << bits.trailing_zeros())) << (row * CELLS),
    };
    (0..CELLS).map(fill).sum()
}

impl Look {
    pub fn of(drawing: &Drawing) -> Self {
        let (mut ink, mut colour, mut palette) = (0, [0; 3], 0u8);
        let (mut lines, mut shapes, mut points, mut stamps) = (0, 0, 0, 0);
        for item in drawing.items() {
            let mut path = item.fine_points();
            let cells = if let Some(shape) = item.shape {
                stamps |= 1 << shape;
                shapes += 1;
                path.push(path[0]);
                filled(along(&path))
            } else {
                lines += 1;
                along(&path)
            };
            for (bit, plane) in colour.iter_mut().enumerate() {
                *plane = if item.colour >> bit & 1 == 1 { *plane | cells } else { *plane & !cells };
            }
            ink |= cells;
            palette |= 1 << item.colour;
            points += item.points.len() as u32;
        }
        Self {
            ink,
            colour,
            kit: (palette, stamps),
            counts: [lines, shapes, points, palette.count_ones(), ink.count_ones()],
        }
    }

    pub fn is_blank(&self) -> bool {
        self.ink.count_ones() < MIN_INKED_CELLS
    }

    /// From 0 to 100: the share of inked cells that only one has. Another colour counts half.
    pub fn distance(&self, other: &Self) -> u32 {
        let ([a, b, c], [x, y, z]) = (self.colour, other.colour);
        let recoloured = ((a ^ x) | (b ^ y) | (c ^ z)) & self.ink & other.ink;
        let different = 2 * (self.ink ^ other.ink).count_ones() + recoloured.count_ones();
        50 * different / (self.ink | other.ink).count_ones().max(1)
    }

    /// The raster would miss the same picture in another place, but its kit gives that away.
    pub fn is_unlike(&self, other: &Self) -> bool {
        self.kit != other.kit && self.distance(other) >= UNLIKE
    }

    /// Small for two drawings that are about as busy, and made with the same kinds of tool.
    pub fn gap_in_manner(&self, other: &Self) -> u32 {
        let (own, other) = (&self.counts, &other.counts);
        let gap = |index: usize| own[index].abs_diff(other[index]);
        let lacks = |index: usize| u32::from((own[index] == 0) != (other[index] == 0));
        100 * (lacks(0) + lacks(1)) + 6 * (gap(0) + gap(1)) + gap(2) / 2 + 8 * gap(3) + gap(4) / 2
    }
}
