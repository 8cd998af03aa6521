//! The scheme under check, and the runs that the checks ask of it.

use super::Checked;
use cyoa_schemes::{
    Definition, Options, Outcome, Play, Random, Rehearsal, Run, Scheme, Setting, Step, Stop, Task,
};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

const SAMPLES: usize = 300;

/// A scheme whose every call fails once the deadline has passed.
pub struct Subject<'a> {
    scheme: &'a dyn Scheme,
    started: Instant,
    deadline: Duration,
}

/// One secret, as the simulated person made it.
pub struct Sample {
    /// Names the randomness that made it.
    pub seed: String,
    pub entry: String,
    pub cue: Value,
    pub inputs: Vec<Value>,
    pub memory: Value,
    /// What is known without the secret: the cue and the first view of sign-in.
    pub exposed: Value,
}

pub fn scheme_random(seed: &str) -> Random {
    Random::named(&format!("scheme {seed}"))
}

fn person_random(seed: &str) -> Random {
    Random::named(&format!("person {seed}"))
}

pub fn creation(options: Options) -> Task {
    Task::Create(Setting { options, ..Setting::default() })
}

impl<'a> Subject<'a> {
    pub fn new(scheme: &'a dyn Scheme, deadline: Duration) -> Self {
        Self { scheme, started: Instant::now(), deadline }
    }

    pub fn in_time(&self) -> Result<(), Stop> {
        if self.started.elapsed() < self.deadline {
            return Ok(());
        }
        let seconds = self.deadline.as_secs();
        Err(Stop::Fault(format!("it is too slow: the checks must end within {seconds} seconds")))
    }

    pub fn defaults(&self) -> Options {
        self.manifest().default_options()
    }

    /// A creation, and what the person remembers of it.
    pub fn make(&self, options: Options, seed: &str, person: &str) -> Checked<(Rehearsal, Value)> {
        let (mut random, mut person) = (scheme_random(seed), person_random(person));
        let mut memory = Value::Null;
        let made = Rehearsal::play(self, creation(options), &mut memory, &mut random, &mut person)?;
        Ok((made, memory))
    }

    /// With null for a memory, the person is a stranger.
    pub fn sign_in(&self, cue: &Value, memory: &Value, seed: &str) -> Result<Rehearsal, Stop> {
        let (mut random, mut person) = (scheme_random(seed), person_random(seed));
        let task = Task::Enter { cue: cue.clone() };
        Rehearsal::play(self, task, &mut memory.clone(), &mut random, &mut person)
    }

    pub fn exposed(&self, cue: &Value, seed: &str) -> Checked<Value> {
        let mut random = scheme_random(&format!("first view {seed}"));
        let run = Run::start(self, Task::Enter { cue: cue.clone() }, &mut random)?;
        Ok(json!({"cue": cue, "view": run.view()}))
    }

    pub fn samples(&self) -> Checked<Vec<Sample>> {
        let sample = |index| {
            let seed = format!("sample {index}");
            let (Rehearsal { finished, inputs, .. }, memory) =
                self.make(self.defaults(), &seed, &seed)?;
            let exposed = self.exposed(&finished.cue, &seed)?;
            let entry = finished.entry.expose().into();
            Ok(Sample { seed, entry, cue: finished.cue, inputs, memory, exposed })
        };
        (0..SAMPLES).map(sample).collect()
    }
}

impl Scheme for Subject<'_> {
    fn definition(&self) -> &Definition {
        self.scheme.definition()
    }

    fn create(&self, setting: &Setting, step: Step) -> Outcome {
        self.in_time().and_then(|()| self.scheme.create(setting, step))
    }

    fn enter(&self, cue: &Value, step: Step) -> Outcome {
        self.in_time().and_then(|()| self.scheme.enter(cue, step))
    }

    fn decoy(&self, options: &Options, random: &mut Random) -> Result<Value, Stop> {
        self.in_time().and_then(|()| self.scheme.decoy(options, random))
    }

    fn play(&self, play: Play) -> Result<Value, Stop> {
        self.in_time().and_then(|()| self.scheme.play(play))
    }
}
