//! Persuasive Cued Click-Points (Chiasson et al., 2012): one click on each of five scenes.

mod geometry;

use super::definition;
use crate::pictures::scenes::{self, Scenes};
use crate::scheme::read;
use crate::{
    Asset, Definition, Entry, Options, Outcome, Play, Progress, Random, Scheme, Setting, Step,
    Stop, View, keyed_hash,
};
use geometry::{Offsets, Point, Square, Viewport};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const CLICKS: usize = 5;

pub struct ClickPoints {
    definition: Definition,
    scenes: Scenes,
}

/// None of this reaches the browser.
#[derive(Serialize, Deserialize)]
struct Cue {
    path_key: String,
    /// How many scenes the operator had added. Later ones are on nobody's existing path.
    #[serde(default)]
    added_scenes: usize,
    offsets: Vec<Offsets>,
}

#[derive(Serialize, Deserialize)]
struct Creating {
    cue: Cue,
    squares: Vec<Square>,
    viewport: Viewport,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Input {
    Click(Point),
    Shuffle,
}

impl ClickPoints {
    pub fn new(scenes: Scenes) -> Self {
        Self { definition: definition!(with page), scenes }
    }

    fn empty_cue(&self, random: &mut Random) -> Cue {
        Cue {
            path_key: random.token::<32>(),
            added_scenes: self.scenes.added(),
            offsets: Vec::new(),
        }
    }

    fn place(
        &self,
        cue: Cue,
        squares: Vec<Square>,
        random: &mut Random,
    ) -> Result<(View, Creating), Stop> {
        let viewport = Viewport::place(self.scenes.detail(cue.scene_after(&squares))?, random);
        Ok((cue.view(&squares, Some(viewport)), Creating { cue, squares, viewport }))
    }
}

impl Cue {
    /// The scene that these squares lead to. No path shows a scene twice.
    fn scene_after(&self, squares: &[Square]) -> usize {
        let mut unseen: Vec<usize> = (0..scenes::COUNT + self.added_scenes).collect();
        let mut scene = 0;
        for clicks in 0..=squares.len() {
            let so_far = entry(&squares[..clicks]);
            let seed = keyed_hash(self.path_key.as_bytes(), &[so_far.expose().as_bytes()]);
            scene = unseen.remove(Random::new(seed).below(unseen.len()));
        }
        scene
    }

    fn view(&self, squares: &[Square], viewport: Option<Viewport>) -> View {
        let scene = scenes::name(self.scene_after(squares));
        let number = squares.len() + 1;
        let task = match viewport {
            Some(_) => "Choose a spot inside the bright square that you can find again.",
            None => "Find your spot.",
        };
        let data = json!({"scene": scene, "viewport": viewport});
        View::page(format!("Picture {number} of {CLICKS}. {task}"), data, vec![scene])
    }
}

fn entry(squares: &[Square]) -> Entry {
    let squares: Vec<_> = squares.iter().map(|(column, row)| format!("{column},{row}")).collect();
    Entry::new(&squares.join(";"))
}

impl Scheme for ClickPoints {
    fn definition(&self) -> &Definition {
        &self.definition
    }

    fn create(&self, _setting: &Setting, step: Step) -> Outcome {
        let Some(input) = step.input()? else {
            let (view, state) = self.place(self.empty_cue(step.random), Vec::new(), step.random)?;
            return Progress::show(view, state);
        };
        let Creating { mut cue, mut squares, viewport } = step.state()?;
        let Input::Click(point) = input else {
            let (view, state) = self.place(cue, squares, step.random)?;
            return Progress::show(view, state);
        };
        if !viewport.contains(point) {
            return Stop::refuse("Choose a spot inside the bright square, or shuffle to move it.");
        }
        let offsets = Offsets::centred_on(point);
        squares.push(offsets.square_of(point));
        cue.offsets.push(offsets);
        if squares.len() == CLICKS {
            return Progress::created(entry(&squares), cue);
        }
        let (view, state) = self.place(cue, squares, step.random)?;
        Progress::advance(view, state)
    }

    fn enter(&self, cue: &Value, step: Step) -> Outcome {
        let cue: Cue = read(cue)?;
        let point = match step.input()? {
            None => return Progress::show(cue.view(&[], None), json!([])),
            Some(Input::Click(point)) if point.is_on_scene() => point,
            Some(_) => return Err(Stop::not_understood()),
        };
        let mut squares: Vec<Square> = step.state()?;
        let offsets = cue.offsets.get(squares.len());
        let offsets = offsets.ok_or_else(|| Stop::Fault("the cue lacks an offset".into()))?;
        squares.push(offsets.square_of(point));
        if squares.len() == CLICKS {
            return Progress::entered(entry(&squares));
        }
        Progress::advance(cue.view(&squares, None), squares)
    }

    fn decoy(&self, _options: &Options, random: &mut Random) -> Result<Value, Stop> {
        let mut cue = self.empty_cue(random);
        cue.offsets = (0..CLICKS).map(|_| Offsets::centred_on(Point::anywhere(random))).collect();
        Ok(json!(cue))
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        let turn = play.turn.to_string();
        if play.creating {
            let viewport: Viewport = read(&play.view.data["viewport"])?;
            play.memory[&turn] = json!(viewport.any_point(play.random));
        } else if play.memory.is_null() {
            return Ok(json!({"click": Point::anywhere(play.random)}));
        }
        Ok(json!({"click": play.memory[&turn]}))
    }

    fn asset(&self, path: &str) -> Option<Asset<'_>> {
        self.scenes.asset(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Run, Task};
    use std::collections::HashSet;

    #[test]
    fn creation_takes_clicks_inside_the_viewport_only_and_shuffle_moves_it() {
        let (scheme, mut random) = (ClickPoints::new(Scenes::default()), Random::named("viewport"));
        let mut run = Run::start(&scheme, Task::Create(Setting::default()), &mut random).unwrap();
        let before = run.view().data.clone();
        run.input(&scheme, &json!("shuffle"), &mut random).unwrap();
        let after = run.view().data.clone();
        assert_eq!(before["scene"], after["scene"]);
        assert_ne!(before["viewport"], after["viewport"]);
        assert!(!run.can_undo());

        let corner = |side: &str| after["viewport"][side].as_i64().unwrap();
        let mut click = |dx, dy| {
            let input = json!({"click": {"x": corner("left") + dx, "y": corner("top") + dy}});
            run.clone().input(&scheme, &input, &mut random).is_ok()
        };
        assert!(click(0, 0) && click(74, 74));
        assert!(!click(-1, 0) && !click(0, -1) && !click(75, 0) && !click(0, 75));
    }

    #[test]
    fn no_path_shows_a_scene_twice_and_a_wrong_square_leads_elsewhere() {
        let mut random = Random::named("paths");
        let mut diverted = 0;
        for _ in 0..200 {
            let cue = ClickPoints::new(Scenes::default()).empty_cue(&mut random);
            let squares = [(3, 4), (3, 4), (0, -1), (22, 16)];
            let path: HashSet<_> = (0..CLICKS).map(|n| cue.scene_after(&squares[..n])).collect();
            assert_eq!(path.len(), CLICKS);
            diverted += usize::from(cue.scene_after(&[(3, 5)]) != cue.scene_after(&[(3, 4)]));
        }
        assert!(diverted > 190);
    }
}
