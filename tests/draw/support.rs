//! Small graphs, and an SVG document taken apart.

use quick_xml::events::Event;
use unprune::draw::Picture;
use unprune::io::Point;
use unprune::{Graph, GraphBuilder};

/// Names that would be markup, escapes or terminal commands if they were not kept as text.
pub const AWKWARD_NAMES: [&str; 7] = [
    "<script>&amp;",
    "\" [color=red]",
    "back\\",
    "\\N",
    "two\nlines",
    "two\\nlines",
    "\u{1B}\u{202E}",
];

/// The path through nodes with these names; each edge weighs its number.
pub fn chain(names: &[&str]) -> Graph {
    Graph::from_edges(names.windows(2).zip(1..).map(|(pair, n)| (pair[0], pair[1], n))).unwrap()
}

/// A path of two-way edges through numbered nodes.
pub fn two_way_chain(nodes: usize) -> Graph {
    let mut builder = GraphBuilder::numbered(nodes).unwrap();
    for node in 1..nodes {
        builder.add_link(unprune::NodeId::new(node - 1), unprune::NodeId::new(node), 1).unwrap();
    }
    builder.build()
}

/// A lattice with an edge each way between neighbours, whose nodes are numbered by row.
pub fn lattice(width: usize, height: usize) -> Graph {
    let mut builder = GraphBuilder::numbered(width * height).unwrap();
    for node in 0..width * height {
        let left = (node % width > 0).then(|| node - 1);
        for other in left.into_iter().chain(node.checked_sub(width)) {
            let [a, b] = [other, node].map(unprune::NodeId::new);
            builder.add_edge(a, b, 1).unwrap();
            builder.add_edge(b, a, 1).unwrap();
        }
    }
    builder.build()
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The drawing and the legend of a picture that has no title.
pub struct Svg {
    pub drawing: Part,
    pub legend: Part,
}

#[derive(Default)]
pub struct Part {
    /// The class and the path data of each shape.
    shapes: Vec<(String, String)>,
    texts: Vec<(String, Point)>,
}

impl Svg {
    /// Fails unless the document is well-formed, with finite numbers and only plain elements.
    pub fn of(picture: &Picture) -> Self {
        let document = picture.to_svg().unwrap();
        assert!(!document.contains("NaN") && !document.contains("inf"));
        assert!(!document.contains(|c: char| c.is_control() && c != '\n'));
        let mut reader = quick_xml::Reader::from_str(&document);
        let (mut parts, mut class) = (Vec::<Part>::new(), String::new());
        loop {
            let tag = match reader.read_event().unwrap() {
                Event::Start(tag) | Event::Empty(tag) => tag,
                Event::Eof => break,
                _ => continue,
            };
            let get = |name| Some(tag.try_get_attribute(name).unwrap()?.value.into_owned());
            match (tag.name().into_inner(), parts.last_mut()) {
                ("svg" | "title" | "rect", _) => {}
                ("g", _) if get("transform").is_some() => parts.push(Part::default()),
                ("g", _) => class = get("class").unwrap(),
                ("path", Some(part)) => {
                    let data = get("d").unwrap();
                    part.shapes.extend(data.split('M').skip(1).map(|d| (class.clone(), d.into())));
                }
                ("text", Some(part)) => {
                    let at = ["x", "y"].map(|name| get(name).unwrap().parse().unwrap());
                    let text = reader.read_text(tag.name()).unwrap().into_inner();
                    part.texts.push((quick_xml::escape::unescape(&text).unwrap().into(), at));
                }
                (other, _) => panic!("unexpected <{other}>"),
            }
        }
        let [drawing, legend] = parts.try_into().ok().unwrap();
        Self { drawing, legend }
    }
}

impl Part {
    pub fn count(&self, class: &str) -> usize {
        self.shapes.iter().filter(|(own, _)| own == class).count()
    }

    /// The points of each line of a class.
    pub fn lines(&self, class: &str) -> Vec<Vec<Point>> {
        let point = |text: &str| {
            let (x, y) = text.trim_end_matches('Z').split_once(' ').unwrap();
            [x.parse().unwrap(), y.parse().unwrap()]
        };
        let shapes = self.shapes.iter().filter(|(own, _)| own == class);
        shapes.map(|(_, data)| data.split('L').map(point).collect()).collect()
    }

    pub fn texts(&self) -> Vec<&str> {
        self.texts.iter().map(|(text, _)| text.as_str()).collect()
    }

    pub fn place_of(&self, text: &str) -> Point {
        self.texts.iter().find(|(own, _)| own == text).unwrap().1
    }
}
