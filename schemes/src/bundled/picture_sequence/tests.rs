use super::*;
use crate::{Run, Task};

fn tiles(run: &Run, which: &str) -> Vec<Tile> {
    read(&run.view().data[which]).unwrap()
}

/// The aliases of the tiles that these letters number.
fn picks(tiles: &[Tile], letters: &str) -> Vec<String> {
    letters.bytes().map(|letter| tiles[usize::from(letter - b'a')].alias.clone()).collect()
}

fn creation(random: &mut Random) -> Run {
    Run::start(&PictureSequence::new(), Task::Create(Setting::default()), random).unwrap()
}

#[test]
fn weak_sequences_are_refused_with_the_reason_and_others_look_alike_at_sign_in() {
    let (scheme, random) = (PictureSequence::new(), &mut Random::named("rules"));
    let mut run = creation(random);
    let offered = tiles(&run, "tiles");
    let mut send =
        |letters| run.input(&scheme, &json!({"picks": picks(&offered, letters)}), random);
    for (letters, reason) in [
        ("abcdefg", "8 to 12"),
        ("abcdefghijklm", "8 to 12"),
        ("aaaaaaaa", "five different"),
        ("abcddcba", "five different"),
        ("abcdeabc", "goes round"),
        ("abcdefabcdef", "goes round"),
    ] {
        assert!(send(letters).err().unwrap().to_string().contains(reason), "{letters}");
    }
    for letters in ["abcdeaab", "abcdefgh", "abcdefghijkl"] {
        let cue = send(letters).unwrap().unwrap().cue;
        let mut view = Run::start(&scheme, Task::Enter { cue }, &mut Random::named(""))
            .unwrap()
            .view()
            .clone();
        assert_eq!(
            (view.data["tiles"].take().as_array().unwrap().len(), view.assets.len()),
            (16, 16)
        );
        assert_eq!(view.data, json!({"tiles": null, "fewest": 8, "most": 12}));
    }
}

#[test]
fn another_sixty_are_all_new_and_keep_the_picks_so_far() {
    let (scheme, random) = (PictureSequence::new(), &mut Random::named("more"));
    let mut run = creation(random);
    let first = tiles(&run, "tiles");
    run.input(&scheme, &json!({"action": "more", "picks": picks(&first, "cac")}), random).unwrap();
    let (second, chosen) = (tiles(&run, "tiles"), tiles(&run, "chosen"));
    assert_eq!(assets(first.iter().chain(&second)).len(), 120);

    let all = [picks(&chosen, "abc"), picks(&second, "abcde")].concat();
    let entry = run.input(&scheme, &json!({"picks": all}), random).unwrap().unwrap().entry;
    let story = [2, 0, 2].map(|index| &first[index]).into_iter().chain(&second[..5]);
    assert_eq!(entry.expose(), story.map(|tile| &*tile.picture).collect::<Vec<_>>().join(","));
}

#[test]
fn a_story_of_animals_hides_among_animals_and_a_mixed_one_does_not() {
    let random = &mut Random::named("tastes");
    let is_animal = |id: &&String| objects::get(id).unwrap().category.starts_with("animal");
    let mut animals_among_decoys = |only_animals: bool| -> usize {
        let one_story = |_| {
            let ids = objects::distinct().map(|object| &object.id);
            let story = random.sample(ids.filter(|id| !only_animals || is_animal(id)).cloned(), 8);
            let cue = Cue::hiding(&story, random).unwrap();
            cue.pictures.iter().filter(|id| !story.contains(id)).filter(is_animal).count()
        };
        (0..100).map(one_story).sum()
    };
    // Of 800 decoys. About one distinct picture in six is an animal.
    assert!(animals_among_decoys(true) > 740);
    assert!((90..190).contains(&animals_among_decoys(false)));
}
