//! Turns a picture of ours into PNG. The font is embedded, so it looks the same on every system.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{FontdbResolver, Options, Resolvers, Tree, fontdb};

use base::files::destination::PNG_SOFTWARE;
use base::files::drawing::size_of_svg;
use base::source::{Diagnostic, Error, limits};

/// Pixels of a PNG for one of the SVG: two stay sharp in print, and one is for a large picture.
const SCALES: [usize; 2] = [2, 1];
/// At a scale of 1, which is 96 to the inch.
const PIXELS_PER_METRE: usize = 3780;
/// pandoc shrinks a wide picture to the page, but lets a taller one than this run off it.
const PAGE_CENTIMETRES: u32 = 20;

/// `svg` is a whole file, as `Svg::file` gives it. `hint` says how to get a smaller picture.
pub(super) fn of_svg(svg: &str, hint: &str) -> Result<Vec<u8>, Error> {
    let (width, height) = size_of_svg(svg).ok_or_else(|| failed("it has no size"))?;
    let fits = |scale: &usize| {
        let (width, height) = (width * scale, height * scale);
        width.max(height) <= limits::PNG_SIDE && width * height <= limits::PNG_PIXELS
    };
    let scale = SCALES.into_iter().find(fits).ok_or_else(|| {
        let message = format!(
            "the picture is {width} by {height} pixels, and a PNG has at most {} a side and {} in all",
            limits::PNG_SIDE,
            limits::PNG_PIXELS
        );
        Diagnostic::new("limit", message).hint(format!("{hint}; SVG has no such limit"))
    })?;

    let fonts = FontdbResolver::new(|| {
        let mut fonts = fontdb::Database::new();
        for font in [dejavu::sans_mono::regular(), dejavu::sans_mono::bold()] {
            fonts.load_font_data(font.to_vec());
        }
        fonts
    });
    let resolvers = Resolvers {
        font: &fonts,
        ..Resolvers::default()
    };
    let tree = Tree::from_str(svg, &Options::default(), &resolvers).map_err(failed)?;
    let pixels = Pixmap::new((width * scale) as u32, (height * scale) as u32);
    let mut pixels = pixels.ok_or_else(|| failed("it is empty"))?;
    let enlarged = Transform::from_scale(scale as f32, scale as f32);
    resvg::render(&tree, enlarged, &mut pixels.as_mut());
    encode(&pixels, scale).map_err(failed)
}

/// The file states its resolution, so that a word processor shows it at the size of the SVG.
fn encode(pixels: &Pixmap, scale: usize) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixels.width(), pixels.height());
    let fitting = pixels.height() * 100 / PAGE_CENTIMETRES;
    let density = fitting.max((PIXELS_PER_METRE * scale) as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: density,
        yppu: density,
        unit: png::Unit::Meter,
    }));
    encoder.add_text_chunk("Software".into(), PNG_SOFTWARE.into())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.data())?;
    writer.finish()?;
    Ok(file)
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::new("no-picture", format!("cannot draw the picture: {cause}"))
}
