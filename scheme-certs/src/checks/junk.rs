//! Inputs that no honest page would send.

use super::subject::{Sample, Subject, creation, scheme_random};
use super::{Checked, Fault, passed};
use cyoa_schemes::{Run, Stop, Task};
use serde_json::{Value, json};

/// How many members of a real input are spoiled, one at a time.
const SPOILED_MEMBERS: usize = 3;

pub fn junk() -> Vec<Value> {
    vec![
        json!(null),
        json!(true),
        json!(0),
        json!(-1),
        json!(0.5),
        json!(4_294_967_296_u64),
        json!(1e300),
        json!(""),
        json!("__proto__"),
        json!("\u{0}\u{202e}<b>\u{1f511}"),
        json!("x".repeat(10_000)),
        json!([]),
        json!([null, [], {}]),
        json!(vec![0; 2_000]),
        json!({}),
        json!({"length": 4_000_000_000_u64, "toString": 0}),
    ]
}

/// Junk on its own, and in place of a part of a real input.
fn spoiled(real: &Value) -> Vec<Value> {
    let places: Vec<String> = match real {
        Value::Array(_) => vec!["/0".into()],
        Value::Object(members) => {
            let names = members.keys().take(SPOILED_MEMBERS);
            names.flat_map(|name| [format!("/{name}"), format!("/{name}/0")]).collect()
        }
        _ => Vec::new(),
    };
    let within = |place: &str, junk| {
        let mut input = real.clone();
        *input.pointer_mut(place)? = junk;
        Some(input)
    };
    let parts = places.iter().flat_map(|place| junk().into_iter().filter_map(|j| within(place, j)));
    junk().into_iter().chain(parts).collect()
}

pub fn limits(subject: &Subject, samples: &[Sample]) -> Checked {
    let mut tried = 0;
    for Sample { seed, cue, inputs, memory, .. } in samples.iter().take(1) {
        tried += at_every_step(subject, creation(subject.defaults()), inputs, seed)?;
        let entered = subject.sign_in(cue, memory, seed)?;
        tried += at_every_step(subject, Task::Enter { cue: cue.clone() }, &entered.inputs, seed)?;
    }
    passed(format!("{tried} junk inputs caused no crash and no overrun of time, memory or size"))
}

fn at_every_step(subject: &Subject, task: Task, inputs: &[Value], seed: &str) -> Checked<usize> {
    let (mut random, mut tried) = (scheme_random(seed), 0);
    let mut run = Run::start(subject, task, &mut random)?;
    for (step, real) in (1..).zip(inputs) {
        for input in spoiled(real) {
            let outcome = run.clone().input(subject, &input, &mut scheme_random("junk"));
            if let Err(Stop::Fault(why)) = outcome {
                return Err(Fault(
                    format!("input {step} was {:.60}, and then {why}", input.to_string()),
                    "Check the type and size of every input, and return `refuse` for a bad one.",
                ));
            }
            tried += 1;
        }
        run.input(subject, real, &mut random)?;
    }
    Ok(tried)
}
