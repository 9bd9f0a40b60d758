//! The command line.

use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::{Args, Parser, Subcommand, ValueHint};
use unprune::io::{
    self, DecimalMark, Delimiter, Encoding, Format, GraphFile, Moves, ReadError, ReadOptions,
};

use crate::files::Inputs;
use crate::output;
use crate::plan::{PLAN_EXAMPLES, Plan};

const EXAMPLES: &str = "\
Examples:
  unprune info town.csv
  unprune shell town.csv
  unprune run town.csv town.script
  unprune plan town.csv --from Depot --to Hospital --visit Bakery

Exit status: 0 it ran, 1 `plan` found no route, 2 bad usage or input.";

const RUN_EXAMPLES: &str = "\
Examples:
  unprune run town.csv town.script
  echo 'reach Depot Hospital' | unprune run town.csv --json
  echo help | unprune run town.csv        lists the commands of a script";

/// Put constraints on a graph, see what they force, and take any of them back.
#[derive(Parser)]
#[command(name = "unprune", bin_name = "unprune", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Task,
}

#[derive(Subcommand)]
pub enum Task {
    /// Run a script of commands on a graph
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Type commands at a prompt
    #[command(
        after_help = "Examples:\n  unprune shell town.csv\n  unprune shell town.csv saved.script"
    )]
    Shell(Shell),
    /// Post and retract constraints on a map, in the browser
    #[cfg(feature = "view")]
    #[command(after_help = crate::view::VIEW_EXAMPLES)]
    View(crate::view::View),
    /// Find the cheapest simple path through some nodes
    #[command(after_help = PLAN_EXAMPLES)]
    Plan(Plan),
    /// Say how a graph file is read
    #[command(after_help = "Example:\n  unprune info roads.graphml --weight travel_time")]
    Info(Info),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(unprune completions bash)")]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

impl Task {
    pub fn is_json(&self) -> bool {
        matches!(
            self,
            Self::Run(Run { json: true, .. })
                | Self::Plan(Plan { json: true, .. })
                | Self::Info(Info { json: true, .. })
        )
    }
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub graph: GraphSource,
    /// The commands; standard input if it is missing or -
    #[arg(value_hint = ValueHint::FilePath)]
    pub script: Option<PathBuf>,
    /// Reply to each command with one line of JSON
    #[arg(long)]
    pub json: bool,
    /// Go on after a bad line
    #[arg(long)]
    pub keep_going: bool,
    #[command(flatten)]
    pub history: History,
}

#[derive(Args)]
pub struct Shell {
    #[command(flatten)]
    pub graph: GraphSource,
    /// Commands to run first, such as those that `save` wrote
    #[arg(value_hint = ValueHint::FilePath)]
    pub script: Option<PathBuf>,
    #[command(flatten)]
    pub history: History,
}

#[derive(Args)]
pub struct Info {
    #[command(flatten)]
    pub graph: GraphSource,
    /// Reply with one line of JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct History {
    /// How many steps can be undone
    #[arg(long = "history", value_name = "N", default_value_t = 100_000)]
    pub steps: usize,
}

const READING: &str = "Reading the graph";

#[derive(Args)]
pub struct GraphSource {
    /// The graph file, plain or gzipped
    #[arg(value_name = "GRAPH", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
    /// edgelist, dimacs, graphml, dot, hcp, tntp or grid [default: detected]
    #[arg(long, help_heading = READING)]
    format: Option<Format>,
    /// The column or attribute with the weights, by name or number, or none
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    weight: Option<String>,
    /// Let every edge go both ways
    #[arg(long, help_heading = READING)]
    undirected: bool,
    /// Read an undirected edge as one two-way edge, not a pair; rows of an edge list are then undirected
    #[arg(long, help_heading = READING)]
    two_way: bool,
    /// As --two-way, and an edge and its way back become one if they weigh the same
    #[arg(long, help_heading = READING)]
    merge_pairs: bool,
    /// The column or attribute that says which way each edge goes, such as oneway
    #[arg(long, value_name = "COLUMN", conflicts_with = "undirected", help_heading = READING)]
    direction: Option<String>,
    /// The column or attribute with the weight of the way back, or none; a negative weight is then no edge
    #[arg(long, value_name = "COLUMN", conflicts_with = "undirected", help_heading = READING)]
    reverse_weight: Option<String>,
    /// The attribute that names the nodes, in place of their ids
    #[arg(long, value_name = "ATTRIBUTE", help_heading = READING)]
    names: Option<String>,
    /// A table of node attributes: a header, then a node and its values on each row
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = READING)]
    nodes: Option<PathBuf>,
    /// A file of node positions, for pictures
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = READING)]
    coords: Option<PathBuf>,
    /// The moves from a cell of a grid
    #[arg(long, value_name = "4|8", default_value = "4", help_heading = READING)]
    moves: Moves,
    /// The encoding of the graph and the script, such as shift_jis [default: detected]
    #[arg(long, help_heading = READING)]
    pub encoding: Option<Encoding>,
    /// comma, semicolon, tab, pipe or space [default: detected]
    #[arg(long, help_heading = READING)]
    delimiter: Option<Delimiter>,
    /// The decimal mark of an edge list [default: detected]
    #[arg(long, value_name = "point|comma", help_heading = READING)]
    decimal: Option<DecimalMark>,
    /// Whether an edge list has a header row [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = READING)]
    header: Option<bool>,
    /// The columns with the ends of each edge, by name or number
    #[arg(long, value_name = "FROM,TO", help_heading = READING)]
    columns: Option<String>,
}

impl GraphSource {
    /// The files that [`Self::read`] reads.
    pub fn inputs(&self) -> Inputs {
        Inputs::default()
            .with("the graph", Some(&self.path))
            .with("the table of nodes", self.nodes.as_deref())
            .with("the table of positions", self.coords.as_deref())
    }

    /// Reads the graph, and passes its warnings on.
    pub fn read(&self) -> Result<GraphFile, ReadError> {
        self.read_with(ReadOptions::default())
    }

    /// The same, starting from `options` for what has no flag.
    pub fn read_with(&self, mut options: ReadOptions) -> Result<GraphFile, ReadError> {
        options.format = self.format;
        options.weight = self.weight.clone();
        options.undirected = self.undirected;
        options.two_way = self.two_way;
        options.merge_pairs = self.merge_pairs;
        options.direction = self.direction.clone();
        options.reverse_weight = self.reverse_weight.clone();
        options.names = self.names.clone();
        options.nodes = self.nodes.clone();
        options.coords = self.coords.clone();
        options.moves = self.moves;
        options.encoding = self.encoding;
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.header = self.header;
        options.columns = self.columns.clone();
        let file = io::read(&self.path, &options)?;
        file.warnings.iter().for_each(|warning| output::warning(warning));
        Ok(file)
    }
}
