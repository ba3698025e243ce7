// The sizes and tints of every picture, for the player and for view/stills/. The colours are in
// view/palette.py. view/style.py reads this file, so values are numbers, strings or arrays of them.
// Lengths are in pixels. A tint is the share of a colour that is laid over the background.

// Nodes. `unit` is the radius of an ordinary node, and `spacing` the side of the square that each
// node would have if all were spread evenly.
export const FEW_NODES = 30; // Up to here, prizes are written, and short names go inside the nodes.
export const LEAST_SPACING_FOR_NAMES = 45;
export const GAP_PER_UNIT = 2.6;
export const SPACING_PER_UNIT = [22, 11];
export const UNIT_RANGE = [1.6, 8];
export const NAMED_UNIT_RANGE = [8, 12];
export const RADIUS_BY_PRIZE = [0.45, 0.85]; // In units: without a prize, and what the largest adds.
export const NAMED_RADIUS_BY_PRIZE = [0.85, 0.35];
export const DIAMOND_STRETCH = 1.3;
export const NODE_TINT = 0.6;
export const NAMED_NODE_TINT = 0.35;
export const MOST_DOTS = 3000; // Among more nodes, only those with a prize or a mark are drawn.
export const MOST_DOTS_ON_MAPS = 120;
export const RING_WIDTH = 1.8;
export const FORCED_WIDTH = 2.5;

// Edges.
export const LINE_RANGE = [1.4, 3.4];
export const SMALL_ANSWER_NODES = 300; // A smaller answer gets wider lines, to stand out on a map.
export const SMALL_ANSWER_LINE = 2.2;
export const EDGE_OPACITY_RANGE = [0.05, 0.5];
export const MOST_NODES_WITH_ARROWS = 300;
export const MOST_NODES_WITH_MARKED_ARROWS = 1500;
export const LEAST_PIXEL_SIZE_FOR_EDGES = 7;
/** @type {[string, number][]} */
export const WIDTH_BY_ROLE = [
  ["tree", 1.5],
  ["added", 1.3],
  ["removed", 1.1],
  ["muted", 0.6],
];

// Moats. Nested ones alternate between the two tints of a pair.
export const MOST_NODES_WITH_DISCS = 3000;
export const MOAT_TINTS = [0.33, 0.2];
export const FINISHED_RIM_TINT = 0.55;
export const DEAD_MOAT_TINT = 0.3;
export const DEAD_MOAT_OPACITY = 0.85;
export const FADE_AFTER_GROWTH = 0.55;
export const MOST_EDGES_IN_BANDS = 150; // With more, an edge shows what is paid but not by which moat.
export const PAID_BAND_TINTS = [0.8, 0.5];
export const PAID_TINT = 0.85;
export const DEAD_PAID_TINT = 0.6;
export const MOST_GAUGES = 120;

// Grids of pixels. These opacities are in 256ths, since the player blends in whole numbers.
export const PRIZE_OPACITY = 230;
export const PRIZE_OPACITY_UNDER_ANSWER = 100;
export const ACTIVE_PIXEL_OPACITY = 225;
export const DEAD_PIXEL_OPACITY = 190;
export const MARKED_PIXEL_OPACITY = 215;
export const CLOSE_PIXEL_OPACITY = 150; // Close up, pixels are paler, so that edges show on them.
export const PIXEL_FADE_AFTER_GROWTH = 150;
export const DEAD_PIXEL_TINT = 0.55;
export const CELL_OPACITY_RANGE = [12, 125]; // From the cheapest cell of a cost raster to the dearest.
export const MOST_CELLS_AS_LINES = 0.1; // From afar, marks on a larger share of the cells are a tint.
export const MOAT_OPACITY_ON_CELLS = 135;
export const LARGEST_UNIT_ON_CELLS = 4.5; // Larger sites would hide the short ways between them.
export const LINE_RANGE_ON_CELLS = [1.8, 3];

// Maps.
export const LONGEST_SCALE_BAR = 120;
export const SCALE_BAR_INSET = 10;
export const GAP_MARK_RADIUS = 7;
export const BARRIER_WIDTH = 1.5;

// Labels.
export const TEXT_SIZE = 12;
export const LINE_HEIGHT = 1.1;
export const TAG_SIZE = 0.9;
export const TAG_TINT = 0.7;
export const LONGEST_LINE = 26; // In characters.
export const LABEL_CELL = 3; // A finer grid packs labels closer, and takes longer.
export const FEW_EDGES = 24; // Up to here, costs are written.
export const MOST_NODES_ALL_NAMED = 70;
export const MOST_EDGES_AVOIDED = 250;
export const MOST_LABEL_TRIES = 500;
export const AREA_PER_LABEL = 7000;
export const AREA_PER_NODE_ALL_NAMED = 4000;
export const LEADING_NODES = 3; // These get their label even if a leader line must point at them.
export const LEADER_LENGTHS = [0, 14, 28, 44, 64, 90, 120];
export const MOST_COVERED = 0.45; // The share of a label that edges may cross.
export const MOST_COVERED_ON_MAPS = 0.06; // There, the course of the lines is the answer.
export const PLACES_ALONG_EDGE = [0.5, 0.36, 0.64];
export const DARK_TEXT = "#11161d";
export const LIGHT_TEXT = "#ffffff";
export const LEAST_BRIGHTNESS_FOR_DARK_TEXT = 140;

// TikZ.
export const POINTS_PER_PIXEL = 0.75;
export const WIDEST_POINTS = 340;
export const FARTHEST_FOR_TEX = 8000; // TeX cannot count much further.
export const MOST_CELLS_ACROSS = 100;
export const TEX_GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
export const TEX_MATH_SIGNS = "<>|";
export const TEX_ESCAPED_SIGNS = "#$%&_{}";
export const TEX_OTHER_SIGNS = [
  ["ο", "o"],
  ["\\", "$\\backslash$"],
  ["^", "\\^{}"],
  ["~", "\\~{}"],
  ["–", "--"],
  ["−", "$-$"],
  ["→", "$\\to$"],
];
