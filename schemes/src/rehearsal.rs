use crate::{Finished, Play, Random, Run, Scheme, Stop, Task, View};
use serde_json::Value;

const MAX_TURNS: usize = 64;

/// A whole run, as played by the scheme's simulated person.
pub struct Rehearsal {
    pub finished: Finished,
    /// The view that each accepted input answered.
    pub views: Vec<View>,
    pub inputs: Vec<Value>,
}

impl Rehearsal {
    /// The scheme's randomness and the person's are apart, so that either can be held fixed.
    pub fn play(
        scheme: &dyn Scheme,
        task: Task,
        memory: &mut Value,
        scheme_random: &mut Random,
        person_random: &mut Random,
    ) -> Result<Self, Stop> {
        let creating = matches!(task, Task::Create(_));
        let mut run = Run::start(scheme, task, scheme_random)?;
        let (mut views, mut inputs) = (Vec::new(), Vec::new());
        for turn in 0..MAX_TURNS {
            let view = run.view().clone();
            let play = Play { creating, view: &view, turn, memory, random: person_random };
            let input = scheme.play(play)?;
            let finished = run.input(scheme, &input, scheme_random)?;
            views.push(view);
            inputs.push(input);
            if let Some(finished) = finished {
                return Ok(Self { finished, views, inputs });
            }
        }
        Err(Stop::Fault(format!("it did not finish within {MAX_TURNS} inputs")))
    }
}
