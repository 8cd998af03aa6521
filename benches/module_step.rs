//! What one step of a module costs, from the caller's side: `cargo bench --bench module_step`.

use anyhow::Result;
use cyoa_scheme_certs::example_modules;
use cyoa_schemes::{Play, Random, Rehearsal, Run, Sandbox, Scheme, Setting, Task};
use serde_json::Value;
use std::time::Instant;

const ROUNDS: usize = 2000;

fn main() -> Result<()> {
    let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_cyoa"));
    for package in example_modules()? {
        let module = package.module(&sandbox);
        let (mut random, mut person) = (Random::named("scheme"), Random::named("person"));
        let mut memory = Value::Null;
        let mut play = |task| Rehearsal::play(&module, task, &mut memory, &mut random, &mut person);
        let setting =
            Setting { options: module.manifest().default_options(), ..Setting::default() };
        let task = Task::Enter { cue: play(Task::Create(setting))?.finished.cue };

        let (mut first_views, mut inputs) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let started = Instant::now();
            let mut run = Run::start(&module, task.clone(), &mut random)?;
            first_views.push(started.elapsed());

            let (view, memory) = (run.view(), &mut memory);
            let input = module.play(Play {
                creating: false,
                view,
                turn: 0,
                memory,
                random: &mut person,
            })?;
            let started = Instant::now();
            run.input(&module, &input, &mut random)?;
            inputs.push(started.elapsed());
        }
        for (step, mut times) in [("first view", first_views), ("input", inputs)] {
            times.sort();
            let (median, slow) = (times[ROUNDS / 2], times[ROUNDS * 99 / 100]);
            println!(
                "{:<12} {step:<11} median {median:.2?}, 99th percentile {slow:.2?}",
                module.manifest().id
            );
        }
    }
    Ok(())
}
