//! The master key is made once, with a warning, and nothing starts without it.

use crate::harness::*;
use std::fs;

#[test]
fn only_the_first_start_makes_a_key_and_warns() {
    let folder = DataFolder::new();
    drop(folder.serve().unwrap());
    assert!(folder.log().contains("if it is lost, every account is lost"));
    let key = fs::read(folder.path("master.key")).unwrap();
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        assert_eq!(fs::metadata(folder.path("master.key")).unwrap().mode() & 0o777, 0o600);
    }
    drop(folder.serve().unwrap());
    assert!(!folder.log().contains("master key"));
    assert_eq!(fs::read(folder.path("master.key")).unwrap(), key);
}

#[test]
fn a_missing_wrong_or_damaged_key_stops_the_server_and_is_not_replaced() {
    let folder = DataFolder::new();
    drop(folder.serve().unwrap());
    let path = folder.path("master.key");
    let key = fs::read_to_string(&path).unwrap();
    fs::remove_file(&path).unwrap();
    let wrong = "A".repeat(43);
    for (contents, cause) in [
        (None, "is missing"),
        (Some(wrong.as_str()), "is not the one"),
        (Some(&key[..20]), "is not 43"),
        (Some(""), "is not 43"),
    ] {
        contents.inspect(|contents| fs::write(&path, contents).unwrap());
        let log = folder.serve().unwrap_err();
        assert!(log.contains("master.key") && log.contains(cause), "{log}");
        assert_eq!(fs::read_to_string(&path).ok().as_deref(), contents);
    }
    fs::write(&path, format!("\u{feff}{}\r\n", key.trim())).unwrap();
    folder.serve().unwrap();
}
