//! `cyoa scenes add`, beside a running authority.

use crate::harness::{Browser, DataFolder, Page, Secret};
use base64::prelude::{BASE64_STANDARD, Engine};
use image::codecs::jpeg::JpegEncoder;
use image::{GrayImage, ImageEncoder, Luma};
use serde_json::json;

/// Black and white squares, but for a plain grey left half where `is_half_plain`.
fn chequers(width: u32, height: u32, side: u32, is_half_plain: bool) -> GrayImage {
    GrayImage::from_fn(width, height, |x, y| match is_half_plain && x < width / 2 {
        true => Luma([128]),
        false => Luma([255 * ((x / side + y / side) % 2) as u8]),
    })
}

/// The scenes that a secret's clicks lead through, and the page after the last.
async fn walk(mut page: Page, secret: &Secret) -> (Vec<String>, Page) {
    let Secret::Clicks(clicks) = secret else { panic!("not click-points") };
    let mut scenes = Vec::new();
    for click in clicks {
        scenes.extend(page.pictures());
        page = page.send(click.clone()).await;
    }
    (scenes, page)
}

#[actix_web::test]
async fn added_scenes_serve_new_secrets_and_change_no_existing_path() {
    let (folder, photos) = (DataFolder::new(), tempfile::tempdir().unwrap());
    let serving = folder.serve().unwrap();
    let site = folder.add_site(&serving, &[]);
    let (_, secret) = site.register("ada", "click-points").await;
    let (before, _) = walk(site.prompt("ada").await, &secret).await;
    let decoy = site.prompt("nobody").await.pictures();

    // As a phone saves them: on their side, with a tag that says so and where they were taken.
    let exif = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0MY HOUSE";
    for side in 5..11 {
        let mut encoder = JpegEncoder::new(
            std::fs::File::create(photos.path().join(format!("IMG {side}.JPG"))).unwrap(),
        );
        encoder.set_exif_metadata(exif.to_vec()).unwrap();
        chequers(340, 460, side, true).write_with_encoder(encoder).unwrap();
    }
    std::fs::write(photos.path().join("notes.txt"), "not a photograph").unwrap();
    let add = |path: &std::path::Path| {
        folder.run(&["scenes", "add", path.to_str().unwrap(), "--json"]).json()
    };
    assert_eq!(add(photos.path()), json!({"added": 6, "already_there": 0}));
    assert_eq!(add(&photos.path().join("IMG 5.JPG")), json!({"added": 0, "already_there": 1}));

    let (after, signed_in) = walk(site.prompt("ada").await, &secret).await;
    signed_in.code();
    assert_eq!((after, site.prompt("nobody").await.pictures()), (before, decoy));

    // One start in ten is on a new scene, so 250 all miss about once in 10^11 runs.
    let mut page = site
        .chooser_in(&Browser::default(), "bob")
        .await
        .submit(&[("scheme", "click-points")])
        .await;
    for _ in 0..250 {
        if page.pictures()[0].ends_with(".jpg") {
            break;
        }
        page = page.submit(&[("_do", "start-over")]).await;
    }
    let view = page.view().unwrap();
    let jpeg = BASE64_STANDARD
        .decode(view["assets"][&page.pictures()[0]]["base64"].as_str().unwrap())
        .unwrap();
    assert!(!jpeg.windows(8).any(|bytes| bytes == b"MY HOUSE"));
    let scene = image::load_from_memory(&jpeg).unwrap().into_luma8();
    assert_eq!(scene.dimensions(), (634, 465));
    assert!(
        (0..634).all(|x| scene[(x, 100)][0].abs_diff(128) < 4),
        "upright, the plain half is on top"
    );
    assert!(view["data"]["viewport"]["top"].as_u64().unwrap() > 100);
}

#[test]
fn unfit_photographs_are_each_named_and_nothing_is_added() {
    let (folder, photos) = (DataFolder::new(), tempfile::tempdir().unwrap());
    drop(folder.serve().unwrap());
    let path = |name: &str| photos.path().join(name);
    chequers(460, 340, 5, false).save(path("good.png")).unwrap();
    chequers(200, 340, 5, false).save(path("small.png")).unwrap();
    chequers(460, 340, 1000, false).save(path("plain.png")).unwrap();
    std::fs::write(path("cut.png"), &std::fs::read(path("good.png")).unwrap()[..200]).unwrap();
    std::fs::write(path("phone.heic"), b"\0\0\0\x18ftypheic").unwrap();

    let refused = folder.run(&["scenes", "add", photos.path().to_str().unwrap()]);
    for cause in [
        "small.png: it has 200 × 340 pixels",
        "plain.png: too little",
        "cut.png: it is damaged",
        "phone.heic: it is not a JPEG",
    ] {
        refused.assert_refused(cause);
    }
    assert_eq!(
        folder.run(&["scenes", "add", path("good.png").to_str().unwrap(), "--json"]).json()["added"],
        1
    );
}
