//! SVG. A small graph is drawn as a [`diagram`] and a large one as a [`map`]; both put the same
//! [`symbols`] on a [`canvas`], and so does the [`legend`].

mod canvas;
mod diagram;
mod labels;
mod legend;
mod map;
mod symbols;

use super::geometry::Vector;
use super::layout::Layout;
use super::marks::colour;
use super::{DrawError, Picture, text};
use canvas::Canvas;

const MARGIN: f64 = 24.0;
const TITLE_SIZE: f64 = 18.0;

pub(super) fn render(picture: &Picture) -> Result<String, DrawError> {
    let layout = Layout::new(picture)?;
    let guessed = layout.guessed;
    let (drawing, style) = if diagram::suits(picture.graph) {
        diagram::draw(picture, layout)
    } else {
        map::draw(picture, layout)
    };
    let mut parts = Vec::new();
    if let Some(title) = &picture.title {
        let mut canvas = Canvas::default();
        canvas.text_from(Vector::default(), title, TITLE_SIZE);
        parts.push(canvas);
    }
    parts.extend([drawing, legend::draw(picture, style, guessed)]);
    Ok(document(picture.title.as_deref().unwrap_or("Graph"), &parts))
}

/// The parts one below the other, each centred.
fn document(title: &str, parts: &[Canvas]) -> String {
    let widest = parts.iter().map(|part| part.frame().size().x).fold(0.0, f64::max);
    let width = (widest + 2.0 * MARGIN).ceil();
    let (mut body, mut height) = (String::new(), MARGIN);
    for part in parts {
        let (low, size) = (part.frame().low, part.frame().size());
        let Vector { x, y } = Vector::new((width - size.x) / 2.0, height) - low;
        body += &format!("<g transform=\"translate({x:.0} {y:.0})\">\n");
        part.write(&mut body);
        body += "</g>\n";
        height += (size.y + MARGIN).ceil();
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"sans-serif\" \
         stroke-linejoin=\"round\">\n<title>{}</title>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n{body}</svg>\n",
        text::xml(title),
        colour::PAPER,
    )
}
