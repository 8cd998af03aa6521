//! A grid of pictures does not mark the right ones, and what is sent from it works only once.

use crate::harness::*;
use cyoa_schemes::{Random, Rehearsal, Run, Setting, Task};
use serde_json::Value;
use std::collections::BTreeSet;

/// The schemes whose sign-in is one view of tiles, each an object with an `alias`.
const GRIDS: [&str; 4] = ["passtiles", "picture-sequence", "flexpass", "mikon"];

fn people() -> [Person; GRIDS.len()] {
    GRIDS.map(Person::of)
}

/// Takes the tiles out of a view's data, in order: each one's alias, and all else about it.
fn take_tiles(data: &mut Value) -> Vec<(String, String)> {
    if let Some(Value::String(alias)) = data.as_object_mut().and_then(|tile| tile.remove("alias")) {
        return vec![(alias, data.take().to_string())];
    }
    match data {
        Value::Array(items) => items.iter_mut().flat_map(take_tiles).collect(),
        Value::Object(members) => members.values_mut().flat_map(take_tiles).collect(),
        _ => Vec::new(),
    }
}

/// How far the right tiles' count in each class is from chance, at worst, in standard deviations.
fn worst_deviation(tiles: &[(bool, usize)]) -> f64 {
    let right = tiles.iter().filter(|(is_right, _)| *is_right).count() as f64;
    let deviation = |class: usize| {
        let members = || tiles.iter().filter(move |tile| tile.1 == class);
        let share = members().count() as f64 / tiles.len() as f64;
        let found = members().filter(|(is_right, _)| *is_right).count() as f64;
        (found - right * share).abs() / (right * share * (1.0 - share)).sqrt().max(1.0)
    };
    BTreeSet::from_iter(tiles.iter().map(|tile| tile.1))
        .into_iter()
        .map(deviation)
        .fold(0.0, f64::max)
}

#[test]
fn neither_position_nor_alias_goes_with_being_right() {
    for mut person in people() {
        let (scheme, random) = (person.scheme.clone(), &mut Random::named("attempts"));
        let task = Task::Create(Setting::default());
        let made = Rehearsal::play(&*scheme, task, &mut person.memory, random, &mut person.random);
        let cue = made.unwrap().finished.cue;
        let mut seen = Vec::new();
        for _ in 0..400 {
            let run = Run::start(&*scheme, Task::Enter { cue: cue.clone() }, random).unwrap();
            let input = person.answer(run.view(), false, 0).to_string();
            let tiles = take_tiles(&mut run.view().data.clone());
            for (position, (alias, _)) in tiles.iter().enumerate() {
                let rank = tiles.iter().filter(|(other, _)| other < alias).count();
                let [first, last] = [0, alias.len() - 1].map(|at| alias.as_bytes()[at].into());
                seen.push((input.contains(alias), [position, rank, first, last, alias.len()]));
            }
        }
        assert!(seen.iter().any(|(is_right, _)| *is_right));
        let features = ["position", "rank of alias", "first letter", "last letter", "length"];
        for (index, feature) in features.iter().enumerate() {
            let classes: Vec<_> = seen.iter().map(|(right, all)| (*right, all[index])).collect();
            let deviation = worst_deviation(&classes);
            assert!(deviation < 4.5, "{}: {feature}: {deviation}", person.id());
        }
    }
}

/// The page and its URL without the tiles, the assets and the tokens of one flow.
fn surroundings(page: &Page) -> String {
    let mut view = page.view().unwrap();
    take_tiles(&mut view["data"]);
    view["assets"].take();
    let rest = page.body.replace(&page.text("script#first-view"), &view.to_string());
    let mut tokens = page.select("input[type=hidden][value]", |i| i.attr("value").unwrap().into());
    tokens.push(page.url.path().rsplit('/').nth(1).unwrap().to_owned());
    tokens.iter().fold(format!("{} {rest}", page.url), |seen, token| seen.replace(token, "TOKEN"))
}

#[actix_web::test]
async fn each_page_has_the_same_tiles_in_a_new_order_and_nothing_else_tells_the_right_ones() {
    let authority = TestAuthority::start().await;
    let site = authority.add_open_site().await;
    for mut person in people() {
        person.register(&site, &person.id()).await;
        let (mut sets, mut orders, mut rests) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let mut aliases = BTreeSet::new();
        for _ in 0..10 {
            let page = site.prompt(&person.id()).await;
            let tiles = take_tiles(&mut page.view().unwrap()["data"]);
            assert!(tiles.iter().all(|(alias, _)| aliases.insert(alias.clone())));
            let order: Vec<_> = tiles.into_iter().map(|(_, tile)| tile).collect();
            let fields = |tile: &String| {
                let tile: serde_json::Map<_, _> = serde_json::from_str(tile).unwrap();
                Vec::from_iter(tile.into_iter().map(|(field, _)| field))
            };
            assert_eq!(BTreeSet::from_iter(order.iter().map(fields)).len(), 1);
            sets.insert(BTreeSet::from_iter(order.clone()));
            orders.insert(order);

            // As sent, since parsing would sort them.
            let sent_at = |id: &String| page.body.find(&format!("\"{id}\":{{")).unwrap();
            assert!(page.pictures().iter().map(sent_at).is_sorted());
            rests.insert((page.pictures(), surroundings(&page)));
        }
        assert_eq!((sets.len(), orders.len(), rests.len()), (1, 10, 1), "{}", person.id());

        // Another secret is surrounded in the same way, so the surroundings cannot tell either.
        let (name, other_site) = (person.id(), authority.add_open_site().await);
        person.memory = Value::Null;
        person.register(&other_site, &name).await;
        let other = other_site.prompt(&name).await;
        let (pictures, rest) = rests.first().unwrap();
        assert!(pictures.is_empty() || other.pictures() != *pictures);
        let as_first = surroundings(&other).replace(&other_site.id, &site.id);
        assert_eq!(&as_first, rest);
    }
}

#[actix_web::test]
async fn a_captured_submission_fails_in_the_same_flow_and_in_a_new_one() {
    let authority = TestAuthority::start().await;
    let site = authority.add_open_site().await;
    for mut person in people() {
        person.register(&site, &person.id()).await;
        let page = site.prompt(&person.id()).await;
        let captured = person.answer_page(&page, 0);

        // In the same flow, both word for word and with the new page's own tokens.
        let next = page.submit(&[("_do", "start-over")]).await;
        assert_eq!(page.send(captured.clone()).await.returned("code"), None);
        assert!(next.send(captured).await.notice().contains("did not come through"));

        let captured = person.answer_page(&next, 0);
        let code = next.send(captured.clone()).await.code();
        assert_eq!(site.redeem(&code, &[]).await.0, 200);
        let verified = site.mock.asked("verify").len();
        assert_eq!(next.send(captured.clone()).await.returned("code"), None);

        let fresh = site.prompt(&person.id()).await;
        assert!(fresh.send(captured).await.notice().contains("did not come through"));
        assert_eq!(site.mock.asked("verify").len(), verified);
    }
}
