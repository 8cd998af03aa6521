use crate::{Finished, Outcome, Progress, Random, Scheme, Setting, Step, Stop, View};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// How many steps Undo can go back.
const MAX_UNDO: usize = 8;

#[derive(Clone, Serialize, Deserialize)]
pub enum Task {
    Create(Setting),
    Enter { cue: Value },
}

impl Task {
    pub(crate) fn step(&self, scheme: &dyn Scheme, step: Step) -> Outcome {
        match self {
            Self::Create(setting) => scheme.create(setting, step),
            Self::Enter { cue } => scheme.enter(cue, step),
        }
    }
}

/// One pass through a scheme's steps. It can hold parts of an entry: store it encrypted.
#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    task: Task,
    current: Position,
    earlier: Vec<Position>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Position {
    view: View,
    state: Value,
}

impl Run {
    pub fn start(scheme: &dyn Scheme, task: Task, random: &mut Random) -> Result<Self, Stop> {
        match task.step(scheme, Step { state: &Value::Null, input: None, random })? {
            Progress::Show { view, state, .. } => {
                Ok(Self { task, current: Position { view, state }, earlier: Vec::new() })
            }
            Progress::Done(_) => Err(Stop::Fault("it gave an entry before any input".into())),
        }
    }

    /// Takes one input. A run that finishes or refuses stays on its last view.
    pub fn input(
        &mut self,
        scheme: &dyn Scheme,
        input: &Value,
        random: &mut Random,
    ) -> Result<Option<Finished>, Stop> {
        let step = Step { state: &self.current.state, input: Some(input), random };
        match self.task.step(scheme, step)? {
            Progress::Done(finished) => Ok(Some(finished)),
            Progress::Show { view, state, undoable } => {
                let previous = std::mem::replace(&mut self.current, Position { view, state });
                if undoable {
                    self.earlier.push(previous);
                    self.earlier.drain(..self.earlier.len().saturating_sub(MAX_UNDO));
                }
                Ok(None)
            }
        }
    }

    pub fn undo(&mut self) {
        if let Some(previous) = self.earlier.pop() {
            self.current = previous;
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    /// Whether an input meant for one run means the same to the other.
    pub fn stands_like(&self, other: &Self) -> bool {
        self.current == other.current
    }

    pub fn task(&self) -> &Task {
        &self.task
    }

    pub fn view(&self) -> &View {
        &self.current.view
    }
}
