use super::process::Process;
use super::wire::Call;
use super::{Sandbox, TIME_LIMIT, outcome};
use crate::{Asset, Definition, Options, Outcome, Play, Random, Scheme, Setting, Step, Stop};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// Each waiting call holds a thread, so a stuck module may hold only this many.
const MAX_WAITING: usize = 16;

/// A module's files, parsed.
#[derive(Clone)]
pub struct ModuleSource {
    pub definition: Definition,
    pub logic: String,
    /// Media type and content, by path within `assets/`.
    pub assets: BTreeMap<String, (&'static str, Vec<u8>)>,
}

/// A scheme whose logic runs in a worker, which starts on first use and is replaced when it dies.
pub struct Module {
    source: ModuleSource,
    sandbox: Sandbox,
    process: Mutex<Option<Process>>,
    waiting: AtomicUsize,
}

impl Module {
    pub fn new(source: ModuleSource, sandbox: Sandbox) -> Self {
        Self { source, sandbox, process: Mutex::default(), waiting: AtomicUsize::new(0) }
    }

    fn call(&self, function: &str, arguments: Value, random: &mut Random) -> Result<Value, Stop> {
        // A seed of its own, so that the module learns nothing of what else the stream has given.
        let call = Call { function: function.into(), arguments, seed: random.bytes() };
        let has_room = self.waiting.fetch_add(1, Ordering::Relaxed) < MAX_WAITING;
        let reply = if has_room { self.call_in_turn(call) } else { Err("it is too busy".into()) };
        self.waiting.fetch_sub(1, Ordering::Relaxed);
        reply.map_err(|why| Stop::Fault(format!("{function}: {why}")))
    }

    fn call_in_turn(&self, call: Call) -> Result<Value, String> {
        let queued = Instant::now();
        let mut slot = self.process.lock().unwrap_or_else(PoisonError::into_inner);
        if queued.elapsed() > 2 * TIME_LIMIT {
            return Err("it is too busy".into());
        }
        let running = slot.take().and_then(|mut process| process.is_alive().then_some(process));
        let process = running.map_or_else(|| Process::start(&self.sandbox, &self.source.logic), Ok);
        let process = process.map_err(|error| format!("its worker could not start: {error}"))?;
        let reply = process.call(call)?;
        *slot = Some(process);
        reply
    }

    fn step(&self, function: &str, mut arguments: Value, step: Step) -> Outcome {
        arguments["state"] = step.state.clone();
        if let Some(input) = step.input {
            arguments["input"] = outcome::bounded_input(input)?;
        }
        outcome::read(self.call(function, arguments, step.random)?, &self.source).map_err(|stop| {
            match stop {
                Stop::Fault(why) => Stop::Fault(format!("{function}: {why}")),
                refusal => refusal,
            }
        })
    }
}

impl Scheme for Module {
    fn definition(&self) -> &Definition {
        &self.source.definition
    }

    /// A module sees its users' entries, so it is not told their names.
    fn create(&self, setting: &Setting, step: Step) -> Outcome {
        self.step("create", json!({"options": setting.options}), step)
    }

    fn enter(&self, cue: &Value, step: Step) -> Outcome {
        self.step("enter", json!({"cue": cue}), step)
    }

    fn decoy(&self, options: &Options, random: &mut Random) -> Result<Value, Stop> {
        outcome::cue(self.call("decoy", json!({"options": options}), random)?)
    }

    fn play(&self, Play { creating, view, turn, memory, random }: Play) -> Result<Value, Stop> {
        let arguments = json!({"creating": creating, "view": view, "turn": turn, "memory": memory});
        let mut played = self.call("play", arguments, random)?;
        if let Some(remembered) = played.get_mut("memory") {
            *memory = remembered.take();
        }
        played
            .get_mut("input")
            .map(Value::take)
            .ok_or_else(|| Stop::Fault("play: it returned no input".into()))
    }

    fn asset(&self, path: &str) -> Option<Asset<'_>> {
        self.source.assets.get(path).map(|(media_type, bytes)| Asset { media_type, bytes })
    }
}
