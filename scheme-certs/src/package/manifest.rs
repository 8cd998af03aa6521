//! The limits on what a module says about itself.

use crate::error::ensure;
use crate::{Error, Result, ReviewedRatings};
use cyoa_schemes::{Manifest, Tutorial, is_bundled};

const MAX_VERSION: u32 = 1_000_000;
const MAX_INPUTS_PER_ENTRY: u8 = 16;
const MAX_OPTIONS: usize = 16;
const MAX_TIPS: usize = 5;

fn is_name(text: &str, joiner: u8) -> bool {
    let is_plain = |b: u8| b.is_ascii_lowercase() || b.is_ascii_digit() || b == joiner;
    text.len() <= 40
        && text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.bytes().all(is_plain)
}

pub(crate) fn is_scheme_id(text: &str) -> bool {
    is_name(text, b'-')
}

pub(crate) fn check_line(what: &str, text: &str, max: usize) -> Result<()> {
    let fits = !text.trim().is_empty() && text.chars().count() <= max;
    ensure!(
        fits && !text.contains(char::is_control),
        "{what} must be one line of 1 to {max} characters"
    );
    Ok(())
}

pub fn check(manifest: &Manifest) -> Result<()> {
    let id = &manifest.id;
    ensure!(
        is_scheme_id(id),
        "manifest.json: id must be up to 40 of a-z, 0-9 and -, starting with a letter"
    );
    ensure!(!is_bundled(id), "manifest.json: {id} is the id of a bundled scheme");
    ensure!(
        (1..=MAX_VERSION).contains(&manifest.version),
        "manifest.json: version must be from 1 to {MAX_VERSION}"
    );
    check_line("manifest.json: name", &manifest.name, 40)?;
    check_line("manifest.json: description", &manifest.description, 160)?;
    ReviewedRatings::from(manifest)
        .check()
        .map_err(|error| Error::Refused(format!("manifest.json: {error}")))?;
    let tags = &manifest.tags;
    ensure!(
        (0..tags.len()).all(|index| !tags[..index].contains(&tags[index])),
        "manifest.json: a tag is given twice"
    );
    ensure!(
        (1..=MAX_INPUTS_PER_ENTRY).contains(&manifest.inputs_per_entry),
        "manifest.json: inputs_per_entry must be from 1 to {MAX_INPUTS_PER_ENTRY}"
    );
    ensure!(
        manifest.options.len() <= MAX_OPTIONS,
        "manifest.json: there are over {MAX_OPTIONS} options"
    );
    for (name, option) in &manifest.options {
        ensure!(
            is_name(name, b'_'),
            "manifest.json: the option {name:?} must be named with a-z, 0-9 and _"
        );
        check_line(&format!("manifest.json: the description of {name}"), &option.description, 160)?;
        let misfit = |wanted| {
            Error::Refused(format!("manifest.json: the default of {name} must be {wanted}"))
        };
        option.check(&option.default).map_err(misfit)?;
    }
    Ok(())
}

pub fn check_tutorial(tutorial: &Tutorial) -> Result<()> {
    for (name, tips) in [("create", &tutorial.create), ("enter", &tutorial.enter)] {
        ensure!(
            (1..=MAX_TIPS).contains(&tips.len()),
            "tutorial.json: {name} must have 1 to {MAX_TIPS} tips"
        );
        tips.iter().try_for_each(|tip| check_line("tutorial.json: each tip", tip, 200))?;
    }
    Ok(())
}
