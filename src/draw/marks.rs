//! What a picture says about each node and edge, and the colours that go with it.

/// From Okabe and Ito's palette for colour-blind readers, with greys.
pub(super) mod colour {
    pub(in crate::draw) const OPEN: &str = "#8a929b";
    pub(in crate::draw) const IN: &str = "#005a8f";
    pub(in crate::draw) const OUT: &str = "#d55e00";
    pub(in crate::draw) const CUT: &str = "#a8327d";
    pub(in crate::draw) const WAYPOINT: &str = "#00795a";
    pub(in crate::draw) const ROUTE: &str = "#f7d046";
    pub(in crate::draw) const ROUTE_LINE: &str = "#a67c00";
    pub(in crate::draw) const INK: &str = "#1c2126";
    pub(in crate::draw) const PAPER: &str = "#ffffff";
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum State {
    #[default]
    Open,
    In,
    Out,
}

impl State {
    pub(super) fn colour(self) -> &'static str {
        match self {
            Self::Open => colour::OPEN,
            Self::In => colour::IN,
            Self::Out => colour::OUT,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct NodeMarks {
    pub(super) state: State,
    pub(super) is_waypoint: bool,
    pub(super) is_cut: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct EdgeMarks {
    pub(super) state: State,
    pub(super) is_bridge: bool,
    pub(super) is_on_route: bool,
}

impl EdgeMarks {
    /// Whether the edge is drawn on something wider than its own line.
    pub(super) fn has_band(self) -> bool {
        self.is_bridge || self.is_on_route
    }
}
