//! Modules that are the starter with a few lines laid over it.

use cyoa_scheme_certs::{Package, write_starter};
use cyoa_schemes::Sandbox;
use serde_json::{Map, Value};
use std::path::Path;

/// An overlay replaces members of `logic`, and finds the originals in `starter`.
const BEFORE: &str = "
const starter = { create, enter, decoy, play };
const logic = { ...starter };
function keepCue(cueOf) {
  logic.create = (step) => {
    const result = create(step);
    return result.entry ? { ...result, cue: cueOf(result.entry, step.random) } : result;
  };
  logic.decoy = ({ random }) => cueOf(randomNumber(random), random);
}
";
const AFTER: &str = "
const { create: a, enter: b, decoy: c, play: d } = logic;
export { a as create, b as enter, c as decoy, d as play };
";

pub fn sandbox() -> Sandbox {
    Sandbox::new(env!("CARGO_BIN_EXE_cyoa"))
}

/// The starter under the id `name`, with whichever of these are in tests/modules: NAME.js over its
/// logic, NAME.page.js after its page, and NAME.json over its manifest.
pub fn faulty_module(name: &str) -> Package {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/modules");
    let [logic, page, manifest] = ["js", "page.js", "json"]
        .map(|ending| std::fs::read_to_string(folder.join(format!("{name}.{ending}"))).ok());
    assert!(logic.is_some() || page.is_some() || manifest.is_some(), "no module {name}");
    let manifest = manifest.as_deref().unwrap_or("{}");
    overlaid(name, &logic.unwrap_or_default(), &page.unwrap_or_default(), manifest)
}

pub fn overlaid(id: &str, logic: &str, page: &str, manifest: &str) -> Package {
    let scratch = tempfile::tempdir().unwrap();
    let mut files = write_starter(&scratch.path().join(id)).unwrap().files().clone();
    let mut edit = |path: &str, change: &dyn Fn(&str) -> String| {
        let changed = change(std::str::from_utf8(&files[path]).unwrap());
        files.insert(path.into(), changed.into());
    };
    edit("logic.js", &|old| {
        [&old.replace("export function", "function"), BEFORE, logic, AFTER].concat()
    });
    edit("page.js", &|old| [old, page].concat());
    edit("manifest.json", &|old| {
        let members = |json| serde_json::from_str::<Map<String, Value>>(json).unwrap();
        Value::from_iter(members(old).into_iter().chain(members(manifest))).to_string()
    });
    Package::from_files(files).unwrap()
}
