/// What the chooser shows. Each figure is from 0 to 100.
#[derive(Clone, Copy, Debug)]
pub struct Ratings {
    pub strength: f64,
    pub randomness: f64,
    pub memorability: f64,
    pub speed: f64,
}

impl Ratings {
    pub fn new(bits: f64, randomness: u8, memorability: u8, speed: u8) -> Self {
        Self {
            strength: strength(bits),
            randomness: randomness.into(),
            memorability: memorability.into(),
            speed: speed.into(),
        }
    }

    pub fn security(&self) -> f64 {
        self.strength.midpoint(self.randomness)
    }

    pub fn usability(&self) -> f64 {
        self.memorability.midpoint(self.speed)
    }
}

/// 20 bits rate 0 and 60 bits rate 100, to one decimal place.
fn strength(bits: f64) -> f64 {
    (((bits - 20.0) * 2.5).clamp(0.0, 100.0) * 10.0).round() / 10.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strength_is_linear_between_its_bounds() {
        assert_eq!(strength(6.0 * 36f64.log2()), 27.5);
        assert_eq!([16.0, 20.0, 40.0, 60.0, 128.0].map(strength), [0.0, 0.0, 50.0, 100.0, 100.0]);
    }
}
