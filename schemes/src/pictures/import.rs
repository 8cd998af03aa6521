//! From an operator's photograph to a scene.

use super::scenes::{Detail, HEIGHT, WIDTH};
use image::codecs::jpeg::JpegEncoder;
use image::imageops::{FilterType, overlay};
use image::{
    DynamicImage, ImageDecoder, ImageError, ImageReader, ImageResult, Limits, Rgba, RgbaImage,
};
use std::io::Cursor;

pub const MAX_PHOTOGRAPH_BYTES: usize = 40 * 1024 * 1024;
const MAX_PIXELS: u64 = 64_000_000;
/// The size of the bundled scenes' files.
const STORED: (u32, u32) = (634, 465);
const JPEG_QUALITY: u8 = 80;

/// A photograph that is fit to be a scene, as a JPEG file without the original's metadata.
pub struct Scene(Vec<u8>);

impl Scene {
    /// Turns it upright and crops it to the middle. On failure, says what is wrong with it.
    pub fn from_photograph(file: &[u8]) -> Result<Self, String> {
        let photograph = decode(file).map_err(|error| match error {
            ImageError::Unsupported(_) => {
                "it is not a JPEG, PNG or WebP picture; export it as JPEG".into()
            }
            ImageError::Limits(_) => "it is over the limit of 64 million pixels".into(),
            error => format!("it is damaged: {error}"),
        })?;
        let (width, height) = (photograph.width() as usize, photograph.height() as usize);
        if width < WIDTH || height < HEIGHT {
            return Err(format!("it has {width} × {height} pixels, and needs {WIDTH} × {HEIGHT}"));
        }
        let cropped = photograph.resize_to_fill(STORED.0, STORED.1, FilterType::CatmullRom);
        let mut on_white = RgbaImage::from_pixel(STORED.0, STORED.1, Rgba([255; 4]));
        overlay(&mut on_white, &cropped.into_rgba8(), 0, 0);
        let mut jpeg = Vec::new();
        let opaque = DynamicImage::from(DynamicImage::from(on_white).into_rgb8());
        opaque
            .write_with_encoder(JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY))
            .map_err(|error| error.to_string())?;
        match Detail::measure(&jpeg).is_some_and(|detail| detail.is_enough_for_a_scene()) {
            true => Ok(Self(jpeg)),
            false => Err("too little of it has detail to click on".into()),
        }
    }

    pub fn into_jpeg(self) -> Vec<u8> {
        self.0
    }
}

fn decode(file: &[u8]) -> ImageResult<DynamicImage> {
    let mut decoder = ImageReader::new(Cursor::new(file)).with_guessed_format()?.into_decoder()?;
    let (width, height) = decoder.dimensions();
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(MAX_PIXELS);
    limits.reserve(u64::from(width) * u64::from(height))?;
    let orientation = decoder.orientation()?;
    let mut photograph = DynamicImage::from_decoder(decoder)?;
    photograph.apply_orientation(orientation);
    Ok(photograph)
}
