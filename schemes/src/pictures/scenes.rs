//! Detailed photographs and paintings, and where in each there is something to click on.

use crate::{Asset, Stop};
use include_dir::{Dir, include_dir};
use std::sync::OnceLock;

/// Every scene has this logical size, whatever its file and the screen.
pub const WIDTH: usize = 451;
pub const HEIGHT: usize = 331;
pub const COUNT: usize = 56;

/// Detail is judged in square cells of this many logical pixels.
const CELL: usize = 15;
/// The mean step in brightness between neighbours, of 255, that sky and bare walls stay under.
const BUSY_CONTRAST: usize = 7;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/scenes");

/// The bundled scenes, then the operator's own.
#[derive(Default)]
pub struct Scenes {
    added: Vec<(Vec<u8>, OnceLock<Option<Detail>>)>,
}

pub fn name(scene: usize) -> String {
    format!("{:03}.{}", scene + 1, if scene < COUNT { "webp" } else { "jpg" })
}

impl Scenes {
    pub fn new(added: Vec<Vec<u8>>) -> Self {
        Self { added: added.into_iter().map(|jpeg| (jpeg, OnceLock::new())).collect() }
    }

    pub fn added(&self) -> usize {
        self.added.len()
    }

    pub fn asset(&self, name: &str) -> Option<Asset<'_>> {
        if let Some(number) = name.strip_suffix(".jpg") {
            let (bytes, _) =
                self.added.get(number.parse::<usize>().ok()?.checked_sub(COUNT + 1)?)?;
            return Some(Asset { media_type: "image/jpeg", bytes });
        }
        let file = FILES.get_file(name).filter(|_| name.ends_with(".webp"))?;
        Some(Asset { media_type: "image/webp", bytes: file.contents() })
    }

    pub fn detail(&self, scene: usize) -> Result<&Detail, Stop> {
        static MEASURED: [OnceLock<Option<Detail>>; COUNT] = [const { OnceLock::new() }; COUNT];
        let measured = MEASURED.get(scene).or_else(|| Some(&self.added.get(scene - COUNT)?.1));
        let measure = || Detail::measure(self.asset(&name(scene))?.bytes);
        let detail = measured.and_then(|cell| cell.get_or_init(measure).as_ref());
        detail.ok_or_else(|| Stop::Fault(format!("scene {scene} cannot be read")))
    }
}

/// Which cells of a scene hold detail, row by row.
pub struct Detail(Vec<Vec<bool>>);

impl Detail {
    pub(super) fn measure(file: &[u8]) -> Option<Self> {
        let picture = image::load_from_memory(file).ok()?.into_luma8();
        let (width, height) = (picture.width() as usize, picture.height() as usize);
        let pixels = picture.as_raw().as_slice();
        let at = |x: usize, y: usize| pixels[y * height / HEIGHT * width + x * width / WIDTH];
        let is_busy = |column: usize, row: usize| {
            let mut contrast = 0;
            for y in row * CELL..(row + 1) * CELL {
                for x in column * CELL..(column + 1) * CELL {
                    let here = at(x, y);
                    contrast +=
                        usize::from(here.abs_diff(at(x + 1, y)).max(here.abs_diff(at(x, y + 1))));
                }
            }
            contrast >= BUSY_CONTRAST * CELL * CELL
        };
        let row = |row| (0..WIDTH / CELL).map(|column| is_busy(column, row)).collect();
        Some(Self((0..HEIGHT / CELL).map(row).collect()))
    }

    /// With less than a fifth of it busy, a guesser would have few places to try.
    pub(super) fn is_enough_for_a_scene(&self) -> bool {
        let cells = self.0.iter().flatten();
        cells.clone().filter(|busy| **busy).count() * 5 >= cells.count()
    }

    /// The share of a square that holds detail, from 0 to 1.
    pub fn share(&self, left: usize, top: usize, side: usize) -> f64 {
        let (first_column, first_row) = ((left + CELL / 2) / CELL, (top + CELL / 2) / CELL);
        let cells = side / CELL;
        let rows = self.0.iter().skip(first_row).take(cells);
        let busy = rows.flat_map(|row| row.iter().skip(first_column).take(cells)).filter(|b| **b);
        busy.count() as f64 / (cells * cells) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Random, keyed_hash};

    #[test]
    fn the_scenes_are_frozen() {
        let scenes = Scenes::default();
        let files: Vec<_> =
            (0..COUNT).map(|scene| scenes.asset(&name(scene)).unwrap().bytes).collect();
        assert_eq!(Random::new(keyed_hash(b"", &files)).token::<12>(), "aW4fgnCU172Upvyq");
    }

    #[test]
    fn sky_holds_no_detail_and_masonry_does() {
        let scenes = Scenes::default();
        let amphitheatre = scenes.detail(3).unwrap();
        assert_eq!(amphitheatre.share(20, 10, 75), 0.0);
        assert!(amphitheatre.share(190, 160, 75) > 0.5);
    }
}
