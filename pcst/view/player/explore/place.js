// A viewer's place as the part of an address after "#", such as at=0.42&node=UBC&of=1k3f9.

/**
 * @typedef {object} Place what differs from how the player opens
 * @property {number} [at] the playhead
 * @property {number[]} [view] the camera's x, y, zoom and closeness
 * @property {string} [node] the selected one's name
 * @property {string} [panel] the open tab
 */

/** A short mark of what is shown, so that no place is taken to another graph. @param {unknown} value */
export function fingerprint(value) {
  let hash = 0;
  for (const letter of JSON.stringify(value))
    hash = (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0;
  return (hash >>> 0).toString(36);
}

/**
 * @param {Place} place
 * @param {string} of the fingerprint
 */
export function writePlace({ at, view, node, panel }, of) {
  const parts = {
    at: at === undefined ? at : short(at),
    view: view?.map((value) => Number(value.toPrecision(8))).join("_"),
    node,
    panel,
  };
  const given = Object.entries(parts).flatMap(([key, value]) =>
    value === undefined ? [] : [[key, value]],
  );
  return given.length ? String(new URLSearchParams([...given, ["of", of]])) : "";
}

/**
 * @param {string} hash
 * @param {string} of
 * @returns {Place | null} null if it is the place in something else; what is unreadable is left out
 */
export function readPlace(hash, of) {
  const given = new URLSearchParams(hash.slice(1));
  if (given.get("of") !== of) return null;
  const at = parseFloat(given.get("at") ?? "");
  const view = (given.get("view") ?? "").split("_").map(Number);
  const sound =
    view.length === 4 && view.every(Number.isFinite) && view[2] > 0 && view[3] >= 0 && view[3] <= 1;
  return {
    ...(at >= 0 && at <= 1 ? { at: Math.fround(at) } : {}),
    ...(sound ? { view } : {}),
    ...Object.fromEntries([...given].filter(([key]) => key === "node" || key === "panel")),
  };
}

/** The parts of a hash that tell a place, and those that others put there. @param {string} hash */
export function split(hash) {
  const parts = hash.slice(1).split("&");
  /** @type {(wanted: boolean) => string} */
  const pick = (wanted) =>
    parts.filter((part) => /^(at|view|node|panel|of)=/.test(part) === wanted).join("&");
  return { own: pick(true), others: pick(false) };
}

/** An event's place must come back exactly; between events four digits will do. @param {number} at */
function short(at) {
  const digits = [4, 5, 6, 7, 8, 9].find(
    (each) => Math.fround(Number(at.toPrecision(each))) === at,
  );
  return String(Number(at.toPrecision(digits ?? 4)));
}
