// The shapes that view/packing.py sends. Names ending in "At" are places of the playhead, 0 to 1.

/**
 * @typedef {object} Graph the nodes and edges that are shown
 * @property {string} name
 * @property {string} problem
 * @property {[number, number] | null} grid rows and columns, where nodes are pixels
 * @property {Int32Array} ids each node's index in the whole graph
 * @property {Float64Array} positions x, y by turns
 * @property {string[] | null} labels
 * @property {Int32Array} ends two an edge
 * @property {Float64Array} costs
 * @property {Float64Array} prizes
 * @property {Float64Array | null} nodeCosts
 * @property {number} root
 * @property {Int32Array} terminals
 * @property {boolean} directed
 * @property {number | null} lengthPerCost
 * @property {string[]} nodeTips
 * @property {string[]} edgeTips
 *
 * @typedef {"tree" | "tight" | "active" | "cut" | "added" | "removed" | "muted"} Ink
 *
 * @typedef {object} Marks
 * @property {"nodes" | "edges" | "arcs"} target
 * @property {Ink | "hidden" | "series"} role
 * @property {string} legend
 * @property {Int32Array} items
 * @property {Float32Array} start
 * @property {Float32Array} end
 * @property {Float32Array} weight
 * @property {Uint8Array} series
 *
 * @typedef {object} Moats by cluster, but for costs, parts, events and splits
 * @property {number} nodeCount
 * @property {number} root
 * @property {Float64Array} costs
 * @property {Int32Array} parent
 * @property {Float64Array} born
 * @property {Float64Array} stopped
 * @property {Float32Array} bornAt
 * @property {Float32Array} diedAt
 * @property {Int32Array} size
 * @property {Float64Array} prize
 * @property {Float64Array} surplus
 * @property {Int32Array} seat
 * @property {Uint8Array} series
 * @property {Uint8Array} stripe
 * @property {Int32Array} parts two a merge, the heavier first
 * @property {Float32Array} eventAt
 * @property {Float64Array} eventTime
 * @property {Float64Array} eventBound
 * @property {number} growthEndsAt
 * @property {number} objective
 * @property {Float64Array} splitTimes
 * @property {Int32Array} splitEdges
 * @property {Float32Array} splitShares
 *
 * @typedef {object} Scene
 * @property {string} title
 * @property {string} note
 * @property {string} summary
 * @property {Graph} graph
 * @property {Int32Array | null} focus
 * @property {[number, string][]} captions
 * @property {[number, string][]} edgeCaptions
 * @property {Uint8Array | null} backdrop
 * @property {Marks[]} marks
 * @property {string[]} pseudocode
 * @property {{at: Float32Array, sentence: string[], line: number[], role: Marks["role"][]}} steps
 * @property {Moats | null} moats
 *
 * @typedef {Record<Ink | "background" | "ink" | "quiet" | "faint", string> & {series: string[]}} Palette
 *
 * @typedef {object} Cue a lesson's words at one moment
 * @property {number} at
 * @property {string} text
 *
 * @typedef {object} Sketch the graph in the editor; a null cost follows the edge's length
 * @property {{label: string, x: number, y: number, prize: number}[]} nodes
 * @property {{u: number, v: number, cost: number | null}[]} edges
 * @property {number | null} root
 *
 * @typedef {object} Options
 * @property {string} [height] CSS
 * @property {number} [start] where the playhead begins
 * @property {number} [columns] of scenes
 * @property {boolean} [splits] show the split points from the start
 * @property {string} [panel] the name of the tab that is open at first
 * @property {Cue[]} [cues] makes it a lesson
 * @property {string} [onward] the label of a lesson's last button
 * @property {{objective: number, nodes: number[], edges: number[]}} [optimum] for building a tree
 * @property {Sketch} [sketch] makes it the editor
 * @property {number} [revision] of the sketch; a new one replaces what the editor holds
 *
 * @typedef {object} Data
 * @property {string[]} scenes
 * @property {Record<"light" | "dark", Palette>} palettes
 * @property {Options} options
 *
 * @typedef {{kind: "node" | "edge" | "cluster", index: number}} Hit
 */
export {};
