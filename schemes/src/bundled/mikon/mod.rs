//! Mikon (Renaud): draw four small pictures, and find each among 15 others.

mod drawing;
mod look;
mod pool;
mod sets;
mod starters;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use drawing::Drawing;
pub use pool::Pool;
pub use sets::Sets;
pub use starters::starters;

use super::definition;
use crate::scheme::{read, write};
use crate::{
    Aside, Definition, Finished, Options, Outcome, Play, Progress, Random, Scheme, Setting, Step,
    Stop, View,
};
use look::{ALIKE, Look};
use serde::Deserialize;
use serde_json::{Value, json};
use sets::{SETS, Tile};
use std::sync::{Arc, LazyLock};
use vocabulary::VOCABULARY;

/// For tests and checks. Anyone can compute it, and so spot the one drawing that is not from it:
/// an authority gives each site a pool of its own.
static PUBLIC_POOL: LazyLock<Pool> =
    LazyLock::new(|| Pool::new(starters(&mut Random::named("mikon"))));

pub struct Mikon {
    definition: Definition,
    pool: Option<Arc<Pool>>,
}

#[derive(Deserialize)]
struct Drawn {
    drawing: String,
}

impl Mikon {
    pub const ID: &str = "mikon";

    pub(super) fn new() -> Self {
        Self { definition: definition!(with page), pool: None }
    }

    pub fn with_pool(pool: Arc<Pool>) -> Self {
        Self { pool: Some(pool), ..Self::new() }
    }

    fn pool(&self) -> &Pool {
        self.pool.as_deref().unwrap_or_else(|| &PUBLIC_POOL)
    }
}

fn editor(done: &[Drawing], needs_approval: bool) -> View {
    let mut prompt = format!("Draw picture {} of {SETS}.", done.len() + 1);
    prompt += " Other people will see it too, so keep it kind and leave your name out.";
    if needs_approval {
        prompt += " A grown-up must look at your pictures before you can sign in with them.";
    }
    let rules = json!({
        "edge": vocabulary::EDGE,
        "sizes": vocabulary::SIZES,
        "penStep": vocabulary::PEN_STEP,
        "keyStep": vocabulary::KEY_STEP,
        "minSide": drawing::MIN_SIDE,
        "maxItems": drawing::MAX_ITEMS,
        "maxPoints": drawing::MAX_POINTS,
    });
    let data =
        json!({"done": done.len(), "wanted": SETS, "rules": rules, "vocabulary": *VOCABULARY});
    View::page(prompt, data, Vec::new())
}

fn admit(text: String, earlier: &[Drawing]) -> Result<Drawing, &'static str> {
    let drawing = Drawing::try_from(text)?;
    let look = Look::of(&drawing);
    if look.is_blank() {
        return Err(drawing::BLANK);
    }
    if earlier.iter().any(|earlier| Look::of(earlier).distance(&look) < ALIKE) {
        return Err("That looks like one you have drawn already. Make it more different.");
    }
    Ok(drawing)
}

impl Scheme for Mikon {
    fn definition(&self) -> &Definition {
        &self.definition
    }

    fn create(&self, setting: &Setting, step: Step) -> Outcome {
        let needs_approval = setting.options.is_on("approval");
        let Some(Drawn { drawing }) = step.input()? else {
            return Progress::show(editor(&[], needs_approval), json!([]));
        };
        let mut drawn: Vec<Drawing> = step.state()?;
        drawn.push(admit(drawing, &drawn).or_else(Stop::refuse)?);
        if drawn.len() < SETS {
            return Progress::advance(editor(&drawn, needs_approval), drawn);
        }
        let sets = self.pool().sets_around(&drawn, step.random)?;
        let entry = sets::entry(&sets.positions(&drawn));
        let aside = Aside { drawn, needs_approval, ..Aside::default() };
        Ok(Progress::Done(Finished { entry, cue: write(sets)?, linked: None, aside }))
    }

    fn enter(&self, cue: &Value, step: Step) -> Outcome {
        match step.input()? {
            None => read::<Sets>(cue)?.deal(step.random),
            Some(picks) => read::<Sets>(cue)?.answer(&step.state()?, &picks),
        }
    }

    fn decoy(&self, _options: &Options, random: &mut Random) -> Result<Value, Stop> {
        write(self.pool().decoy(random)?)
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        let mut own = read::<Option<Vec<Drawing>>>(play.memory)?.unwrap_or_default();
        if play.creating {
            let drawing = loop {
                if let Ok(drawing) = admit(starters::invent(play.random).expose().into(), &own) {
                    break drawing;
                }
            };
            let input = json!({"drawing": drawing});
            own.push(drawing);
            *play.memory = write(own)?;
            return Ok(input);
        }
        let sets: Vec<Vec<Tile>> = read(&play.view.data["sets"])?;
        let picks = sets.iter().enumerate().filter_map(|(index, set)| {
            let known = own
                .get(index)
                .and_then(|own| set.iter().find(|tile| tile.drawing.as_ref() == Some(own)));
            Some(&known.or_else(|| set.get(play.random.below(set.len())))?.alias)
        });
        Ok(json!({"picks": picks.collect::<Vec<_>>()}))
    }
}
