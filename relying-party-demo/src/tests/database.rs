use crate::data_dir::prepare;
use crate::db::{Db, sessions};
use cyoa_relying_party::{Account, Enrolment, Store};
use tempfile::TempDir;

fn open(dir: &TempDir) -> Db {
    Db::open(&prepare(dir.path()).unwrap().database).unwrap()
}

fn account(id: &str) -> Account {
    let enrolment = Enrolment::new(format!("e-{id}"), "password".into(), "hash".into());
    Account::new(id.into(), "Ada".into(), vec![enrolment])
}

#[actix_web::test]
async fn accounts_are_unique_by_name_change_by_generation_and_survive_a_restart() {
    let dir = TempDir::new().unwrap();
    let (db, other) = (open(&dir), account("a2"));
    assert!(db.create_account("ada", &account("a1")).await.unwrap());
    assert!(!db.create_account("ada", &other).await.unwrap());
    assert!(db.replace_enrolments("a1", 0, &other.enrolments).await.unwrap());
    assert!(!db.replace_enrolments("a1", 0, &[]).await.unwrap());
    drop(db);
    let ada = open(&dir).account_by_name("ada").await.unwrap().unwrap();
    assert_eq!((ada.id.as_str(), ada.generation, ada.enrolments), ("a1", 1, other.enrolments));
}

#[actix_web::test]
async fn counters_add_up_in_parallel_and_are_swept_once_expired() {
    let dir = TempDir::new().unwrap();
    let db = open(&dir);
    let additions = (0..5).map(|_| db.add_to_counter("live", 1, i64::MAX));
    let mut sums = futures_util::future::try_join_all(additions).await.unwrap();
    sums.sort();
    assert_eq!(sums, [1, 2, 3, 4, 5]);
    assert_eq!(db.add_to_counter("live", -1, i64::MAX).await.unwrap(), 4);
    db.add_to_counter("expired", 1, 0).await.unwrap();
    assert_eq!(db.add_to_counter("expired", 1, 0).await.unwrap(), 1);
}

#[actix_web::test]
async fn a_session_ends_with_time_with_too_many_newer_ones_or_with_a_change_of_secret() {
    let dir = TempDir::new().unwrap();
    let (db, ada) = (open(&dir), account("a1"));
    let is_live = async |token: &str, now| db.member(token, now).await.unwrap().is_some();
    db.create_account("ada", &ada).await.unwrap();
    let first = db.start_session(&ada, 0).await.unwrap();
    assert!(is_live(&first, sessions::LIFETIME_SECONDS - 1).await);
    assert!(!is_live(&first, sessions::LIFETIME_SECONDS).await);
    let second = db.start_session(&ada, 0).await.unwrap();
    for _ in 1..sessions::MAX_PER_ACCOUNT {
        db.start_session(&ada, 0).await.unwrap();
    }
    assert!(!is_live(&first, 0).await && is_live(&second, 0).await);
    db.replace_enrolments("a1", 0, &ada.enrolments).await.unwrap();
    assert!(!is_live(&second, 0).await);
}

#[cfg(unix)]
#[test]
fn the_files_are_private_and_the_receipt_key_is_kept() {
    use std::os::unix::fs::PermissionsExt;
    let dir = TempDir::new().unwrap();
    let key = prepare(dir.path()).unwrap().receipt_key;
    assert_eq!(prepare(dir.path()).unwrap().receipt_key, key);
    for name in ["receipt.key", "board.sqlite"] {
        assert_eq!(dir.path().join(name).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
    std::fs::write(dir.path().join("receipt.key"), "short").unwrap();
    assert!(prepare(dir.path()).is_err());
}
