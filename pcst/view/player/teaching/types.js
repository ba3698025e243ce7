// The shapes that course/script.py sends.

/**
 * @typedef {object} Highlight what to light up in one scene
 * @property {number[]} [nodes]
 * @property {number[]} [edges]
 * @property {number[]} [moats] by cluster
 * @property {number[][]} [sets] of nodes, each to be outlined
 * @property {("active" | "dead" | "moats" | "tree" | "lost")[]} [live] depend on the moment or the run
 *
 * @typedef {object} Step
 * @property {string} title
 * @property {string} html
 * @property {number} at
 * @property {boolean} plays on to `at`, rather than jumping there
 * @property {string} show a tab, or a view of the Proof tab
 * @property {string} light a key of the lesson's `highlights`
 * @property {[number, string][]} notes written beside edges
 *
 * @typedef {object} Lesson
 * @property {string} name
 * @property {Step[]} steps
 * @property {string[]} tabs
 * @property {Record<string, Highlight[]>} highlights one a scene
 * @property {string} onward the label of the last button, if anything follows
 *
 * @typedef {{objective: number, nodes: number[], edges: number[]}} Optimum
 *
 * @typedef {object} Sweep the trees for the multipliers 0, step, 2 × step and so on
 * @property {number} step
 * @property {number[]} sizes
 * @property {number} wanted the size k
 *
 * @typedef {{lesson?: Lesson, optimum?: Optimum, sweep?: Sweep}} TeachingOptions
 */
export {};
