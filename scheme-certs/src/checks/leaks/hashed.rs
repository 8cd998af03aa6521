//! Finds a hash of the entry: a value of the cue that is as varied as the entry, and that the last
//! step of creation worked out, neither drawing it at random nor copying it.

use crate::checks::chance::distinct;
use crate::checks::leaves::{Leaf, leaves, squashed, words};
use crate::checks::subject::{Sample, Subject, creation, scheme_random};
use crate::checks::{Checked, require};
use cyoa_schemes::Run;
use serde_json::json;
use std::collections::BTreeMap;

const REPLAYS: usize = 8;
const MEND: &str = "Keep no hash of the entry: whoever has the cue could test guesses against it. \
                    Draw any other key in the cue straight from `random`.";

pub fn check(subject: &Subject, samples: &[Sample], all: &[Vec<Leaf>]) -> Checked<()> {
    let mut suspects = BTreeMap::<_, usize>::new();
    for (sample, leaves) in samples.iter().zip(all).take(REPLAYS) {
        for path in worked_out(subject, sample, leaves)? {
            *suspects.entry(path).or_default() += 1;
        }
    }
    for (path, _) in suspects.into_iter().filter(|(_, times)| *times > REPLAYS / 2) {
        subject.in_time()?;
        let values = all.iter().flatten().filter(|leaf| leaf.path == path).map(|leaf| &leaf.text);
        require(distinct(values) < samples.len() / 2, MEND, || {
            format!("{path} seems to be a function of the entry alone, such as a hash")
        })?;
    }
    Ok(())
}

/// Plays the creation again, with other randomness for its last step.
fn worked_out(subject: &Subject, sample: &Sample, first: &[Leaf]) -> Checked<Vec<String>> {
    let Some((last, earlier)) = sample.inputs.split_last() else { return Ok(Vec::new()) };
    let mut random = scheme_random(&sample.seed);
    let mut run = Run::start(subject, creation(subject.defaults()), &mut random)?;
    for input in earlier {
        run.input(subject, input, &mut random)?;
    }
    let at_hand = squashed(&json!([run, last]).to_string());
    let Ok(Some(again)) = run.input(subject, last, &mut scheme_random("another ending")) else {
        return Ok(Vec::new());
    };
    let again = json!({"cue": again.cue});
    let unchanged = |leaf: &Leaf| first.iter().any(|f| f.path == leaf.path && f.text == leaf.text);
    let is_copied = |leaf: &Leaf| words(&leaf.text).all(|word| at_hand.contains(word));
    let found = leaves(&again).into_iter().filter(|leaf| unchanged(leaf) && !is_copied(leaf));
    Ok(found.map(|leaf| leaf.path).collect())
}
