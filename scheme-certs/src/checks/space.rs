//! Whether there are as many secrets as the manifest claims.

use super::chance::{UNLIKELY, distinct, pairs, poisson_surprise};
use super::junk::junk;
use super::leaves::tokens;
use super::subject::{Sample, Subject, scheme_random};
use super::{Checked, Fault, passed, require};
use cyoa_schemes::{Run, Scheme, Stop, Task};
use serde_json::Value;
use std::collections::BTreeMap;

const STRANGERS: usize = 100;
const SAME_PERSON: usize = 30;
/// Junk may be a lucky guess once, so it must fit this many owners.
const OWNERS: usize = 3;
/// Variety is an estimate.
const SLACK_BITS: f64 = 1.0;

const MEND_SPACE: &str =
    "Put all of the secret into the entry, make `play` use the whole space, or lower `bits`.";

fn few_repeats(what: &str, entries: &[&str], bits: f64, mend: &'static str) -> Checked<()> {
    let (count, different) = (entries.len(), distinct(entries));
    let surprise = poisson_surprise(count - different, pairs(count) as f64 / bits.exp2());
    require(surprise < UNLIKELY, mend, || {
        format!("{count} {what} gave only {different} different entries, too few for {bits} bits")
    })
}

pub fn different_entries(subject: &Subject, samples: &[Sample]) -> Checked {
    let (owner, bits) = (&samples[0], subject.manifest().bits);
    let guess = |index| match subject.sign_in(&owner.cue, &Value::Null, &format!("guess {index}")) {
        Err(Stop::Refused(reason)) => Err(Fault(
            format!("a stranger's guess was refused, so the scheme can tell it is wrong: {reason}"),
            "Return an entry for every well-formed guess. Only the site may know the right one.",
        )),
        outcome => Ok(outcome?.finished.entry),
    };
    let guesses = (0..STRANGERS).map(guess).collect::<Checked<Vec<_>>>()?;
    let guesses: Vec<_> = guesses.iter().map(|entry| entry.expose()).collect();
    few_repeats("guesses by strangers", &guesses, bits, MEND_SPACE)?;
    let hits = guesses.iter().filter(|guess| **guess == owner.entry).count();
    let mend = "Make the entry depend on all of the input.";
    require(poisson_surprise(hits, STRANGERS as f64 / bits.exp2()) < UNLIKELY, mend, || {
        format!("{hits} of {STRANGERS} guesses by strangers gave the owner's entry")
    })?;
    for input in junk() {
        require(
            !samples.iter().take(OWNERS).all(|owner| opens(subject, owner, &input)),
            mend,
            || format!("the input {:.60} gives the owner's entry", input.to_string()),
        )?;
    }
    passed(format!("{STRANGERS} strangers' guesses differed from each other and from the owner's"))
}

/// A crash is for the check of limits to report.
fn opens(subject: &Subject, owner: &Sample, input: &Value) -> bool {
    let (task, random) = (Task::Enter { cue: owner.cue.clone() }, &mut scheme_random("junk"));
    let Ok(mut run) = Run::start(subject, task, random) else { return false };
    let steps = 0..subject.manifest().inputs_per_entry;
    let finished = steps.map_while(|_| run.input(subject, input, random).ok()).flatten().next();
    finished.is_some_and(|finished| finished.entry.expose() == owner.entry)
}

pub fn claimed_bits(subject: &Subject, samples: &[Sample]) -> Checked {
    let bits = subject.manifest().bits;
    let entries: Vec<_> = samples.iter().map(|sample| sample.entry.as_str()).collect();
    few_repeats("new secrets", &entries, bits, MEND_SPACE)?;
    let by_byte = most_bits(entries.iter().map(|entry| entry.as_bytes().to_vec()).collect());
    let most = by_byte.min(most_bits(entries.iter().map(|entry| tokens(entry)).collect()));
    require(bits <= most + SLACK_BITS, MEND_SPACE, || {
        format!("it claims {bits} bits, but the variety in its entries allows about {most:.1}")
    })?;
    let repeats_show = (pairs(entries.len()) as f64).log2();
    passed(format!(
        "nothing in {} secrets contradicts {bits} bits. Sampling cannot prove the claim: repeats \
         expose only a space under about {repeats_show:.0} bits, and variety gives only a ceiling",
        entries.len()
    ))
}

/// The bits that the entries would have if their positions were independent and uniform.
fn most_bits<T: Ord>(entries: Vec<Vec<T>>) -> f64 {
    let bits_at = |position| {
        let mut counts = BTreeMap::new();
        for entry in &entries {
            *counts.entry(entry.get(position)).or_insert(0) += 1;
        }
        let seen = |times| counts.values().filter(|count| **count == times).count();
        if seen(1) > entries.len() / 4 {
            return f64::INFINITY;
        }
        // Chao's estimate of the values that were never seen.
        (counts.len() as f64 + pairs(seen(1)) as f64 / (seen(2) + 1) as f64).log2()
    };
    (0..entries.iter().map(Vec::len).max().unwrap_or(0)).map(bits_at).sum()
}

pub fn assigned(subject: &Subject, _: &[Sample]) -> Checked {
    let manifest = subject.manifest();
    if manifest.randomness < 100 {
        let reason = "the manifest does not claim that secrets are assigned".into();
        return Ok(super::Verdict::DoesNotApply { reason });
    }
    let make = |index| subject.make(subject.defaults(), &format!("assigned {index}"), "the same");
    let made = (0..SAME_PERSON).map(make).collect::<Checked<Vec<_>>>()?;
    let entries: Vec<_> = made.iter().map(|(made, _)| made.finished.entry.expose()).collect();
    let mend = "Draw the secret from `random` in `create`, or lower `randomness`.";
    few_repeats("secrets assigned to one person", &entries, manifest.bits, mend)?;
    passed("the secret varies with the scheme's randomness while the person's is fixed")
}
