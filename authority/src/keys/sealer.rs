use crate::{Error, Result};
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use chacha20poly1305::{XChaCha20Poly1305, XNonce};

const FORMAT: u8 = 1;
/// Long enough to draw at random for ever.
const NONCE_BYTES: usize = 24;

/// Authenticated encryption. A sealed value is the format byte, the nonce, then the ciphertext.
pub struct Sealer(XChaCha20Poly1305);

impl Sealer {
    pub fn new(key: &[u8]) -> Result<Self> {
        XChaCha20Poly1305::new_from_slice(key).map(Self).map_err(Error::internal)
    }

    pub fn seal(&self, place: &[u8], plain: &[u8]) -> Result<Vec<u8>> {
        let nonce: [u8; NONCE_BYTES] = rand::random();
        let sealed = self.0.encrypt(&XNonce::from(nonce), Payload { msg: plain, aad: place });
        Ok([&[FORMAT][..], &nonce, &sealed.map_err(Error::internal)?].concat())
    }

    pub fn open(&self, place: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
        let (nonce, msg) = sealed.strip_prefix(&[FORMAT])?.split_first_chunk::<NONCE_BYTES>()?;
        self.0.decrypt(&XNonce::from(*nonce), Payload { msg, aad: place }).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sealed_value_opens_only_whole_in_its_place_under_its_key() {
        let sealer = Sealer::new(&[1; 32]).unwrap();
        let sealed = sealer.seal(b"here", b"cue").unwrap();
        assert_eq!(sealer.open(b"here", &sealed).unwrap(), b"cue");
        assert_eq!(sealer.open(b"there", &sealed), None);
        assert_eq!(Sealer::new(&[2; 32]).unwrap().open(b"here", &sealed), None);
        for index in 0..sealed.len() {
            let mut damaged = sealed.clone();
            damaged[index] ^= 1;
            assert_eq!(sealer.open(b"here", &damaged), None);
            assert_eq!(sealer.open(b"here", &sealed[..index]), None);
        }
    }
}
