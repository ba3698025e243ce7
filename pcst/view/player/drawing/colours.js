/** @import { Marks, Palette } from "../core/types.js" */
import * as STYLE from "../style.js";

/** @type {(colour: string) => number[]} */
export const channels = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));

/**
 * `share` of a colour laid over another.
 * @param {string} colour
 * @param {string} base
 * @param {number} share
 */
export function mix(colour, base, share) {
  const under = channels(base);
  const mixed = channels(colour).map((top, i) => Math.round(top * share + under[i] * (1 - share)));
  return "#" + mixed.map((value) => value.toString(16).padStart(2, "0")).join("");
}

/** The colour in which text can be read on a fill. @param {string} fill */
export function textColourOn(fill, threshold = STYLE.LEAST_BRIGHTNESS_FOR_DARK_TEXT) {
  const [red, green, blue] = channels(fill);
  return 0.3 * red + 0.6 * green + 0.1 * blue > threshold ? STYLE.DARK_TEXT : STYLE.LIGHT_TEXT;
}

/**
 * @param {Palette} palette
 * @param {Marks["role"]} role
 * @param {number} [series]
 */
export function colourOf(palette, role, series = 0) {
  if (role === "series") return palette.series[series % palette.series.length];
  return role === "hidden" ? palette.faint : palette[role];
}

/**
 * Streamlit's theme inside the app, the system's elsewhere.
 * @param {Element} host
 */
export function isDark(host) {
  const themed = getComputedStyle(host).getPropertyValue("--st-background-color").trim();
  if (/^#[\da-f]{6}/i.test(themed)) return channels(themed)[1] < 128;
  return matchMedia("(prefers-color-scheme: dark)").matches;
}
