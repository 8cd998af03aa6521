//! A receipt shows that this site itself accepted a secret for one sign-in, so the authority's
//! signing key alone opens no account.

use crate::{Account, base64url};
use aws_lc_rs::{constant_time, hmac};

/// Time for the authority's last page and for the code to be redeemed.
const LIFETIME_SECONDS: i64 = 10 * 60;

pub struct Receipts(hmac::Key);

impl Receipts {
    pub fn new(key: &[u8; 32]) -> Self {
        Self(hmac::Key::new(hmac::HMAC_SHA256, key))
    }

    pub fn issue(&self, account: &Account, nonce: &str, now: i64) -> String {
        self.sign(account, nonce, now + LIFETIME_SECONDS)
    }

    pub fn is_valid(&self, receipt: &str, account: &Account, nonce: &str, now: i64) -> bool {
        let expires_at = receipt.split_once('.').and_then(|(time, _)| time.parse::<i64>().ok());
        expires_at.filter(|&expires_at| now < expires_at).is_some_and(|expires_at| {
            let expected = self.sign(account, nonce, expires_at);
            constant_time::verify_slices_are_equal(expected.as_bytes(), receipt.as_bytes()).is_ok()
        })
    }

    fn sign(&self, account: &Account, nonce: &str, expires_at: i64) -> String {
        let mut mac = hmac::Context::with_key(&self.0);
        for part in [
            b"cyoa receipt 1".as_slice(),
            account.id.as_bytes(),
            nonce.as_bytes(),
            &account.generation.to_be_bytes(),
            &expires_at.to_be_bytes(),
        ] {
            mac.update(&(part.len() as u64).to_be_bytes());
            mac.update(part);
        }
        format!("{expires_at}.{}", base64url(mac.sign()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_receipt_covers_key_account_nonce_generation_and_expiry() {
        let receipts = Receipts::new(&rand::random());
        let ada = Account::new("a1".into(), "Ada".into(), vec![]);
        let receipt = receipts.issue(&ada, "n", 1000);
        assert!(receipts.is_valid(&receipt, &ada, "n", 1599));
        assert!(!receipts.is_valid(&receipt, &ada, "n", 1600));
        assert!(!receipts.is_valid(&receipt.replace("1600.", "1700."), &ada, "n", 1000));
        assert!(!receipts.is_valid(&receipt, &ada, "m", 1000));
        assert!(!receipts.is_valid(&receipt, &Account { generation: 1, ..ada.clone() }, "n", 1000));
        assert!(!receipts.is_valid(
            &receipt,
            &Account { id: "a".into(), ..ada.clone() },
            "1n",
            1000
        ));
        assert!(!Receipts::new(&rand::random()).is_valid(&receipt, &ada, "n", 1000));
        assert!(!receipts.is_valid("", &ada, "n", 1000));
    }
}
