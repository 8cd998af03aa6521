//! What one step of a module costs, from the caller's side: `cargo bench --bench module_step`.

use anyhow::{Context, Result};
use cyoa_scheme_certs::Package;
use cyoa_schemes::{Random, Rehearsal, Run, Sandbox, Scheme, Setting, Task};
use serde_json::Value;
use std::time::Instant;

const ROUNDS: usize = 2000;

fn main() -> Result<()> {
    let sandbox = Sandbox::new(env!("CARGO_BIN_EXE_cyoa"));
    for folder in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/scheme-certs/modules"))? {
        let module = Package::open(&folder?.path())?.module(&sandbox);
        let (mut random, mut person) = (Random::named("scheme"), Random::named("person"));
        let mut memory = Value::Null;
        let mut play = |task| Rehearsal::play(&module, task, &mut memory, &mut random, &mut person);
        let setting =
            Setting { options: module.manifest().default_options(), ..Setting::default() };
        let task = Task::Enter { cue: play(Task::Create(setting))?.finished.cue };
        let input = play(task.clone())?.inputs.into_iter().next().context("no input")?;

        let (mut first_views, mut inputs) = (Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let started = Instant::now();
            let mut run = Run::start(&module, task.clone(), &mut random)?;
            let shown = Instant::now();
            run.input(&module, &input, &mut random)?;
            first_views.push(shown - started);
            inputs.push(shown.elapsed());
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
