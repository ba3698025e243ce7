// What each part of a picture is told about the moment to draw.
/** @import { Painter } from "./canvas_painter.js" */
/** @import { Spotlight } from "./choices.js" */
/** @import { MoatState } from "../core/moat_state.js" */
/** @import { Marks, Switches } from "../core/types.js" */
/** @import { View } from "../core/view.js" */

/**
 * @typedef {object} Moment
 * @property {number} at
 * @property {MoatState | null} state
 * @property {Marks[]} marks the scene's, and any that the viewer adds
 * @property {boolean} splits
 * @property {boolean} moving
 * @property {Partial<Switches>} labels
 * @property {Spotlight | null} spotlight
 *
 * @typedef {(painter: Painter, view: View, moment: Moment) => void} Layer
 */
export {};
