//! `cyoa scenes`: an operator's own photographs for click-points.

use crate::storage::Common;
use anyhow::{Context, Result, anyhow, ensure};
use cyoa_scheme_certs::read_bounded;
use cyoa_schemes::{MAX_PHOTOGRAPH_BYTES, Scene};
use serde_json::json;
use std::path::{Path, PathBuf};

/// In a folder, these are taken for photographs. The last four only so that their refusal is heard.
const EXTENSIONS: [&str; 8] = ["jpg", "jpeg", "png", "webp", "heic", "avif", "tif", "tiff"];

#[derive(clap::Subcommand)]
pub enum Command {
    /// Add photographs, all or none. New secrets may use them, so they can never be removed
    Add {
        /// JPEG, PNG or WebP files, or folders of them
        #[arg(required = true)]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
}

pub async fn run(Command::Add { paths, common }: Command) -> Result<()> {
    let installation = common.storage.open().await?;
    let (mut scenes, mut problems) = (Vec::new(), Vec::new());
    for path in paths {
        for file in
            photographs_in(&path).with_context(|| format!("cannot read {}", path.display()))?
        {
            match read_scene(&file) {
                Ok(scene) => scenes.push(scene),
                Err(problem) => problems.push(problem.to_string()),
            }
        }
    }
    ensure!(problems.is_empty(), "nothing was added:\n{}", problems.join("\n"));
    let given = scenes.len();
    let added = installation.add_scenes(scenes).await?;
    match common.json {
        true => println!("{}", json!({"added": added, "already_there": given - added})),
        false => println!("Scenes added: {added}. Already there: {}.", given - added),
    }
    Ok(())
}

fn read_scene(file: &Path) -> Result<Scene> {
    Scene::from_photograph(&read_bounded(file, MAX_PHOTOGRAPH_BYTES)?)
        .map_err(|problem| anyhow!("{}: {problem}", file.display()))
}

fn photographs_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut files = path.read_dir()?.map(|item| Ok(item?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| {
        let is_hidden =
            file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        !is_hidden
            && file.extension().is_some_and(|found| {
                EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known))
            })
    });
    ensure!(!files.is_empty(), "it holds no JPEG, PNG or WebP file");
    files.sort();
    Ok(files)
}
