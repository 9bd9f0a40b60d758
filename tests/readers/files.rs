//! What holds for every format.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use unprune::io::{self, Format, Moves, ReadOptions};

use crate::support::*;

const SAMPLES: [(Format, &str, &str); 7] = [
    (Format::EdgeList, "from,to,cost\n\"é\",b,2.5\nb,b,1\n", "é>b:2.5 b>b:1"),
    (Format::Dimacs, "c é\np sp 2 1\na 1 2 3\n", "1>2:3"),
    (
        Format::GraphMl,
        "<?xml version='1.0' encoding='UTF-8'?>\n<graphml>\n<key id='weight' for='edge'/>\n\
         <graph edgedefault='directed'><node id='é'/>\n<edge source='é' target='é'>\
         <data key='weight'>&#52;</data></edge></graph></graphml>\n",
        "é>é:4",
    ),
    (Format::Dot, "// é\ndigraph {\né -> {\"b\" <c>} [weight=2]\n}\n", "é>b:2 é>c:2"),
    (Format::Hcp, "NAME : é\nDIMENSION : 2\nEDGE_DATA_SECTION\n1 2\n-1\nEOF\n", "1>2:1 2>1:1"),
    (Format::Tntp, "<NUMBER OF NODES> 2\n<FIRST THRU NODE> 2\n~ é\n1 2 9 4 ;\n", "1>2:4"),
    (Format::Grid, "type octile\nheight 1\nwidth 3\nmap\n..@\n", "0,0>1,0:1 1,0>0,0:1"),
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_is_detected_by_content_in_every_wrapping() {
    for (format, text, expected) in SAMPLES {
        let (front, back) = text.as_bytes().split_at(9);
        for bytes in [
            text.into(),
            format!("\u{FEFF}\n{}\n \n", text.replace('\n', " \r\n")).into_bytes(),
            text.trim_end().replace('\n', "\r").into_bytes(),
            text.chars().map(|c| c as u8).collect(),
            utf16(text, u16::to_be_bytes),
            gzip(&utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)),
            [gzip(front), gzip(back)].concat(),
        ] {
            let file = io::read_from(&bytes[..], "misnamed.txt", &ReadOptions::default()).unwrap();
            assert_eq!((file.format, &*edges(&file)), (format, expected));
        }
        assert_eq!(format.to_string().to_uppercase().parse(), Ok(format));
    }
}

#[test]
fn damaged_files_are_read_or_refused_without_a_panic() {
    let mut random = fastrand::Rng::with_seed(5);
    for (format, text, _) in SAMPLES {
        for _ in 0..400 {
            let mut bytes = Vec::from(text);
            for _ in 0..random.usize(1..4) {
                let (place, other) = (random.usize(..bytes.len()), random.usize(..bytes.len()));
                match random.u8(..3) {
                    0 => drop(bytes.remove(place)),
                    1 => bytes.insert(place, bytes[other]),
                    _ => bytes[place] = random.u8(..),
                }
            }
            let forced = random.bool().then_some(format);
            let limited = options(|o| (o.format, o.size_limit) = (forced, Some(50)));
            match io::read_from(&bytes[..], "file", &limited) {
                Ok(file) => assert!(file.graph.node_count().max(file.graph.edge_count()) <= 50),
                Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
            }
        }
    }
}

#[test]
fn the_size_limit_holds_for_every_format() {
    for (_, text, _) in SAMPLES {
        assert_refused_with(text, &options(|o| o.size_limit = Some(0)), "more than the limit of 0");
    }
}

#[test]
fn a_cut_gzip_file_and_a_bomb_are_refused() {
    let packed = gzip(b"a,b\nb,c\n");
    assert_refused(&packed[..packed.len() - 4], "damaged or cut short");
    let comment = format!("c{}\n", "x".repeat(1 << 20));
    let bomb = [gzip(b"p sp 0 0\n"), gzip(comment.as_bytes()).repeat(100)].concat();
    assert_refused(bomb, "unpacks beyond the limit");
}

#[test]
fn other_kinds_of_file_are_named_rather_than_misread() {
    assert_refused("PK\x03\x04 a b", "save the sheet as CSV");
    assert_refused("%%MatrixMarket matrix\n3 3 1\n1 2 1\n", "Matrix Market");
    assert_refused("graph [\n node [\n id 1\n", "GML");
    assert_refused("{\"a\": 1, \"b\": 2}", "JSON");
    assert_refused("<?xml version='1.0'?><gexf/>", "not GraphML");
}

#[test]
fn nodes_may_be_named_like_the_keywords_of_other_formats() {
    assert_reads("p q 1\nc p 2\n", "p>q:1 c>p:2");
    assert_reads("graph,digraph\n", "graph>digraph:1");
}

#[test]
fn an_option_that_does_nothing_gets_a_warning() {
    let file = read_with("a b\n", &options(|o| o.moves = Moves::Eight));
    assert_eq!(file.warnings, ["file: --moves has no effect on the edgelist format"]);
}

#[test]
fn a_missing_file_is_named() {
    let error = io::read("no/such.csv", &ReadOptions::default()).unwrap_err();
    assert_eq!((error.file(), error.line()), ("no/such.csv", None));
}

#[test]
fn zeros_after_gzip_data_are_padding_and_other_bytes_are_not() {
    for count in [1, 512, 100_000] {
        assert_reads([gzip(b"a,b\n"), gzip(b"b,c\n"), vec![0; count]].concat(), "a>b:1 b>c:1");
    }
    assert_refused([gzip(b"a,b\n"), b"\0\0b,c\n".into()].concat(), "damaged");
}
