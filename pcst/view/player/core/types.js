// The shapes that view/scenes/packing.py sends. Names ending in "At" are places of the playhead, 0 to 1.

/**
 * @typedef {object} Graph the nodes and edges that are shown
 * @property {string} name
 * @property {string} problem
 * @property {number} nodeCount of the whole graph
 * @property {number | null} firstId where the file numbers its nodes in order
 * @property {[number, number] | null} grid rows and columns, where nodes are pixels
 * @property {Raster | null} raster where those pixels are the cells of a cost raster
 * @property {MapFacts | null} map
 * @property {{points: Float64Array, starts: Int32Array} | null} bends between the ends of each edge
 * @property {Int32Array} ids each node's index in the whole graph
 * @property {Float64Array} positions x, y by turns
 * @property {boolean} placed the positions are the file's own
 * @property {number} gap how near nodes come to each other
 * @property {Int32Array} byImportance the nodes, in the order in which they get labels
 * @property {Float32Array | null} thinning by edge: a factor on its width
 * @property {string[] | null} labels on a raster, only of the sites, which are the first nodes
 * @property {Int32Array} ends two an edge
 * @property {Float64Array} costs
 * @property {Float64Array} prizes
 * @property {Float64Array | null} nodeCosts
 * @property {Float64Array | null} edgePrizes
 * @property {number | null} treeCost the price of each tree of a forest
 * @property {Int32Array | null} sources where trees may start, as nodes of the whole graph
 * @property {boolean} hasHubPenalty the costs include one
 * @property {number} root
 * @property {Int32Array} terminals with the paired nodes
 * @property {number[][]} pairs of a Steiner forest, as nodes of the whole graph
 * @property {[number, string][]} pairTags written beside paired nodes
 * @property {boolean} directed
 * @property {number | null} lengthPerCost
 * @property {string[]} nodeTips
 * @property {string[]} edgeTips
 *
 * @typedef {object} MapFacts
 * @property {number} scale the length of one step of the world
 * @property {string} unit
 * @property {Float64Array} nearMisses x, y by turns
 * @property {Float64Array} crossings
 * @property {Float64Array} barriers two points for each straight line
 *
 * @typedef {object} Raster by node; cells of NoData are no nodes
 * @property {Int32Array} cells counted column by column
 * @property {Float64Array} costs
 * @property {Uint8Array} shades
 * @property {number} cellHeight a cell is 1 wide
 *
 * @typedef {"tree" | "tight" | "active" | "cut" | "added" | "removed" | "muted" | "faded"} Ink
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
 * @typedef {object} Rings around nodes
 * @property {string} legend
 * @property {Ink} role
 * @property {Int32Array} places
 * @property {Float32Array} start
 * @property {number} end
 * @property {number} radius in the world; 0 for a ring that fits its node
 * @property {boolean} dashed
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
 * @property {Float32Array | null} paidAt when it has reached the cap
 * @property {number | null} cap the price of a tree
 * @property {boolean} isPlain there is no cap, and the run is on the user's own prizes
 * @property {number} multiplier of the prizes in this run
 * @property {Int32Array} size
 * @property {Float64Array} prize
 * @property {Float64Array} surplus
 * @property {Int32Array} seat
 * @property {Uint8Array} series
 * @property {Uint8Array} stripe
 * @property {Int32Array} parts two a merge, the heavier first
 * @property {Int32Array} mergeEdges by merge: its edge among the shown ones, or -1
 * @property {string} pruning
 * @property {Float32Array} eventAt
 * @property {Float64Array} eventTime
 * @property {Float64Array} eventBound empty where the moats prove none
 * @property {number} growthEndsAt
 * @property {number} pruningEndsAt
 * @property {number} objective
 * @property {Float64Array} splitTimes
 * @property {Int32Array} splitEdges
 * @property {Float32Array} splitShares
 *
 * @typedef {object} Answer `toward`, the steps and `removedAt` go by node of the whole graph
 * @property {Int32Array} nodes
 * @property {Int32Array} edges
 * @property {Int32Array | null} toward the next node on the cheapest path to the answer, or -1
 * @property {Float64Array | null} stepCosts of the edge to it
 * @property {Float64Array | null} stepPrizes the prize of that edge
 * @property {boolean | null} isCheapest no path costs less than those of `toward`
 * @property {number} multiplier of the prizes, to give the size that was asked for
 * @property {number | null} budgetLeft
 * @property {boolean} isFitted it was cut to a size
 * @property {Float32Array} removedAt -1 for never
 *
 * @typedef {object} Undrawn all nodes of a graph of which a part is shown
 * @property {string[]} labels
 * @property {Float64Array} prizes
 * @property {Float64Array | null} nodeCosts
 * @property {Float64Array | null} positions
 *
 * @typedef {{x: number, y: number, width: number, height: number, margin: number}} Frame
 *
 * @typedef {object} Scene
 * @property {string} title
 * @property {string} note
 * @property {string} summary
 * @property {Graph} graph
 * @property {Undrawn | null} undrawn
 * @property {Answer | null} answer
 * @property {Frame} whole
 * @property {Frame | null} close around a small answer
 * @property {number} closeFromAt
 * @property {[number, boolean][]} forced in or out
 * @property {[number, string][]} meets the groups that a node stands for
 * @property {{title: string, target: string, values: Float64Array, isShare: boolean}[]} columns
 * @property {[number, string][]} captions
 * @property {[number, string][]} edgeCaptions
 * @property {Uint8Array | null} backdrop
 * @property {Marks[]} marks
 * @property {Rings[]} rings
 * @property {string[]} pseudocode
 * @property {{at: Float32Array, sentence: string[], line: number[], role: Marks["role"][]}} steps
 * @property {Moats | null} moats
 * @property {Record<string, any>} attachments for plugins
 *
 * @typedef {Record<Ink | "background" | "ink" | "quiet" | "faint" | "prize", string> & {series: string[]}} Palette
 *
 * @typedef {{names: boolean, prizes: boolean, costs: boolean}} Switches which labels are written
 *
 * @typedef {object} Action a `NodeAction` of ui/widgets/player.py
 * @property {string} label
 * @property {"always" | "in" | "out" | "forced" | "terminal" | "not terminal"} offered
 * @property {string} amount the label of its number field, if it has one
 *
 * @typedef {object} Options plugins may have more
 * @property {string} [height] CSS
 * @property {number} [start] where the playhead begins
 * @property {number} [columns] of scenes
 * @property {boolean} [splits] show the split points from the start
 * @property {boolean} [explore] false keeps the answer out of the table and the cards
 * @property {boolean} [table] list the first scene's answer; by default only if it is alone
 * @property {Partial<Switches>} [labels] those left out follow the room that there is
 * @property {Action[]} [actions] offered for the selected node
 * @property {string | boolean} [address] this player's name in the address; false stays out of it
 *
 * @typedef {object} Data
 * @property {string[]} scenes
 * @property {Record<"light" | "dark", Palette>} palettes
 * @property {Options} options
 *
 * @typedef {object} Panel
 * @property {HTMLElement} element
 * @property {(palette: Palette) => void} draw
 * @property {() => void} [open]
 * @property {() => void} [close]
 *
 * @typedef {object} Parts what a plugin adds to the player
 * @property {Panel[]} [top] above the tabs, in the pseudocode's place
 * @property {Record<string, Panel>} [tabs]
 * @property {string[]} [only] the tabs to offer, in this order
 * @property {HTMLElement[]} [tools] beside the zoom buttons
 * @property {HTMLElement[]} [bar] above the pictures
 *
 * @typedef {object} Plugin what `plugin(player)` of a folder's plugin.js returns, once a player
 * @property {(options: Options, before: Options) => boolean | undefined} [keeps] whether the
 *   camera and the playhead stay for new scenes
 * @property {(options: Options) => Parts | undefined} [show] called when the stages are new
 * @property {() => void} [ready] called when they and the panels have been drawn once
 * @property {(event: KeyboardEvent) => boolean} [key] true if it took the key
 * @property {() => boolean} [busy] true holds new scenes back
 * @property {() => void} [draw] after each frame
 * @property {() => void} [destroy]
 *
 * @typedef {{kind: "node" | "edge" | "cluster", index: number}} Hit
 */
export {};
