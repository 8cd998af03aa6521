//! The protocol's limits on values, checked before anything is hashed or stored.

use cyoa_protocol::{EncodedSecret, MAX_ENROLMENTS, NewEnrolment, Proof, Question};
use std::collections::HashSet;

const MAX_USERNAME_CHARS: usize = 256;
const MAX_ACCOUNT_BYTES: usize = 200;
const MAX_ID_BYTES: usize = 64;
const MAX_SCHEME_BYTES: usize = 128;
const MAX_EMAIL_BYTES: usize = 254;
const SECRET_BYTES: usize = 43;

type Checked = Result<(), &'static str>;

pub fn check(question: &Question) -> Checked {
    match question {
        Question::Lookup(lookup) => {
            let length = lookup.username.as_ref().map_or(0, |name| name.chars().count());
            require(length <= MAX_USERNAME_CHARS, "the username is too long")
        }
        Question::Verify(verify) => {
            verify.account.as_deref().map_or(Ok(()), check_account)?;
            check_proofs(&verify.proofs)
        }
        Question::Register(register) => {
            let email = register.email.as_deref();
            require(email.is_none_or(|text| is_text(text, MAX_EMAIL_BYTES)), "bad e-mail address")?;
            require(!register.add.is_empty(), "there is no enrolment to add")?;
            check_changes(&register.add, &[])
        }
        Question::Update(update) => {
            check_account(&update.account)?;
            check_proofs(&update.proofs)?;
            check_changes(&update.add, &update.remove)
        }
        Question::Notify(notify) => check_account(&notify.account),
        _ => Ok(()),
    }
}

fn check_account(id: &str) -> Checked {
    require(is_text(id, MAX_ACCOUNT_BYTES), "bad account id")
}

fn check_proofs(proofs: &[Proof]) -> Checked {
    require(proofs.len() <= MAX_ENROLMENTS, "too many proofs")?;
    proofs.iter().try_for_each(|proof| check_secret(&proof.secret))
}

fn check_changes(add: &[NewEnrolment], remove: &[String]) -> Checked {
    require(add.len().max(remove.len()) <= MAX_ENROLMENTS, "too many enrolments")?;
    let mut seen = HashSet::new();
    for id in add.iter().map(|new| &new.enrolment).chain(remove) {
        let is_url_safe = id.bytes().all(|byte| is_base64url(byte) || b".~".contains(&byte));
        require(is_url_safe && is_text(id, MAX_ID_BYTES), "bad enrolment id")?;
        require(seen.insert(id), "an enrolment is named twice")?;
    }
    add.iter().try_for_each(|new| {
        require(is_text(&new.scheme, MAX_SCHEME_BYTES), "bad scheme id")?;
        check_secret(&new.secret)
    })
}

fn check_secret(secret: &EncodedSecret) -> Checked {
    let text = secret.expose();
    require(text.len() == SECRET_BYTES && text.bytes().all(is_base64url), "bad encoded secret")
}

fn is_base64url(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"-_".contains(&byte)
}

fn is_text(text: &str, max_bytes: usize) -> bool {
    (1..=max_bytes).contains(&text.len()) && !text.contains(char::is_control)
}

fn require(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise) }
}
