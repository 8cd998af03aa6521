//! What every bundled scheme must do.

use crate::{Play, Random, Rehearsal, Run, Setting, Stop, Task, bundled};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use std::collections::HashSet;

fn creation(scheme: &dyn crate::Scheme) -> Task {
    Task::Create(Setting { options: scheme.manifest().default_options(), ..Setting::default() })
}

#[test]
fn golden_vectors_freeze_each_encoder() {
    for scheme in bundled() {
        let vectors = &scheme.definition().vectors;
        assert!(!vectors.is_empty());
        for vector in vectors {
            assert_eq!(vector.check(&*scheme), Ok(()), "{}: {}", scheme.manifest().id, vector.name);
        }
    }
}

#[test]
fn every_remembered_secret_is_text_or_pictures() {
    for scheme in bundled() {
        let manifest = scheme.manifest();
        assert!(manifest.kind.is_some(), "{}: kind", manifest.id);
    }
}

#[test]
fn what_is_created_can_be_entered_again() {
    let (mut random, mut person) = (Random::named("scheme"), Random::named("person"));
    for scheme in bundled() {
        let mut entries = HashSet::new();
        for _ in 0..10 {
            let mut memory = Value::Null;
            let mut play = |task| {
                Rehearsal::play(&*scheme, task, &mut memory, &mut random, &mut person).unwrap()
            };
            let created = play(creation(&*scheme)).finished;
            let entered = play(Task::Enter { cue: created.cue });
            assert_eq!(created.entry, entered.finished.entry, "{}", scheme.manifest().id);
            assert!(entered.inputs.len() <= scheme.manifest().inputs_per_entry.into());
            let mut assets = entered.views.iter().flat_map(|view| &view.assets);
            assert!(assets.all(|path| scheme.asset(path).is_some()));
            entries.insert(created.entry);
        }
        assert_eq!(entries.len(), 10);
    }
}

#[test]
fn each_manifest_states_the_bits_of_its_default_options() {
    for scheme in bundled() {
        let bits = scheme.bits(&scheme.manifest().default_options());
        assert!((bits - scheme.manifest().bits).abs() < 0.05, "{}: {bits}", scheme.manifest().id);
    }
}

fn any_input() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<i64>().prop_map(Value::from),
        (-20..500).prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        any::<String>().prop_map(Value::from),
    ];
    let key = prop::sample::select(vec![
        "password", "action", "picks", "click", "x", "y", "dots", "words",
    ]);
    leaf.prop_recursive(3, 16, 6, move |inner| {
        let members = prop::collection::vec((key.clone(), inner.clone()), 0..3);
        prop_oneof![
            prop::collection::vec(inner, 0..6).prop_map(Value::from),
            members.prop_map(|members| members.into_iter().collect()),
        ]
    })
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_input_is_the_schemes_fault(inputs in prop::collection::vec(any_input(), 1..4)) {
        let mut random = Random::named("inputs");
        for scheme in bundled() {
            let cue = scheme.decoy(&scheme.manifest().default_options(), &mut random).unwrap();
            let entering = Run::start(&*scheme, Task::Enter { cue }, &mut random).unwrap();
            let creating = Run::start(&*scheme, creation(&*scheme), &mut random).unwrap();
            let mut begun = creating.clone();
            let play = Play { creating: true, view: begun.view(), turn: 0, memory: &mut json!(null), random: &mut random };
            let first = scheme.play(play).unwrap();
            begun.input(&*scheme, &first, &mut random).unwrap();
            for mut run in [entering, creating, begun] {
                for input in &inputs {
                    let outcome = run.input(&*scheme, input, &mut random);
                    prop_assert!(!matches!(outcome, Err(Stop::Fault(_))), "{}", scheme.manifest().id);
                }
            }
        }
    }
}
