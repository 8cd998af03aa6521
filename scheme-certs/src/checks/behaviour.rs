//! Whether the scheme works at all, and the same way every time.

use super::subject::{Sample, Subject, scheme_random};
use super::{Checked, Fault, passed, require};
use cyoa_schemes::{Options, Rehearsal, Scheme};
use serde_json::{Value, json};

const REPEATS: usize = 4;
const REENTRIES: usize = 60;
const REENTRIES_PER_EXTREME: usize = 3;

pub fn vectors(subject: &Subject) -> Checked {
    let vectors = &subject.definition().vectors;
    require(!vectors.is_empty(), "Add a sign-in and its entry to vectors.json.", || {
        "there is no vector".into()
    })?;
    for vector in vectors {
        vector.check(subject).map_err(|why| {
            let mend =
                "Make `enter` agree with vectors.json. A changed encoding needs a new version.";
            Fault(format!("{why} (in the vector {:?})", vector.name), mend)
        })?;
    }
    passed(format!("{} of {0} gave the expected entry", vectors.len()))
}

pub fn deterministic(subject: &Subject, samples: &[Sample]) -> Checked {
    let observe = |seed: &str| -> Checked<_> {
        let (made, memory) = subject.make(subject.defaults(), seed, seed)?;
        let entered = subject.sign_in(&made.finished.cue, &memory, seed)?;
        Ok([
            ("views", json!([made.views, entered.views])),
            ("entries", json!([made.finished.entry.expose(), entered.finished.entry.expose()])),
            ("cues", made.finished.cue),
            ("decoys", subject.decoy(&subject.defaults(), &mut scheme_random(seed))?),
        ])
    };
    for Sample { seed, .. } in samples.iter().take(REPEATS) {
        for ((what, first), (_, second)) in observe(seed)?.into_iter().zip(observe(seed)?) {
            require(first == second, "Depend only on the arguments and on `random`.", || {
                format!("the same randomness gave different {what}")
            })?;
        }
    }
    passed("the same randomness gave the same views, entry, cue and decoy")
}

pub fn reentry(subject: &Subject, samples: &[Sample]) -> Checked {
    for sample in samples.iter().take(REENTRIES) {
        enter_again(subject, &sample.entry, &sample.cue, &sample.memory, &sample.seed)?;
    }
    let mut extremes = 0;
    for (name, option) in &subject.manifest().options {
        let ends = option.range.map_or([json!(false), json!(true)], |(a, b)| [json!(a), json!(b)]);
        for end in ends {
            let mut options = subject.defaults();
            options.0.insert(name.clone(), end.clone());
            works_with(subject, &options).map_err(|Fault(cause, mend)| {
                Fault(format!("with {name} = {end}: {cause}"), mend)
            })?;
            extremes += 1;
        }
    }
    match extremes {
        0 => passed(format!("{REENTRIES} secrets were entered again")),
        _ => passed(format!(
            "{REENTRIES} secrets were entered again, and more at {extremes} extremes of options"
        )),
    }
}

fn works_with(subject: &Subject, options: &Options) -> Checked<()> {
    for index in 0..REENTRIES_PER_EXTREME {
        let seed = format!("extreme {index}");
        let (Rehearsal { finished, .. }, memory) = subject.make(options.clone(), &seed, &seed)?;
        enter_again(subject, finished.entry.expose(), &finished.cue, &memory, &seed)?;
    }
    let decoy = subject.decoy(options, &mut scheme_random("extreme decoy"))?;
    subject.sign_in(&decoy, &Value::Null, "extreme stranger")?;
    Ok(())
}

fn enter_again(
    subject: &Subject,
    entry: &str,
    cue: &Value,
    memory: &Value,
    seed: &str,
) -> Checked<()> {
    let entered = subject.sign_in(cue, memory, &format!("again {seed}"))?;
    let found = entered.finished.entry.expose();
    require(found == entry, "Make `create` and `enter` spell the entry alike.", || {
        format!("a secret was created as {entry:?} but entered as {found:?}")
    })?;
    let (taken, allowed) = (entered.inputs.len(), subject.manifest().inputs_per_entry);
    require(taken <= usize::from(allowed), "Raise inputs_per_entry in manifest.json.", || {
        format!("signing in took {taken} inputs, but inputs_per_entry is {allowed}")
    })
}
