/** Coordinates sorted by their look, so that each look is one call to the painter. */
export class Batches {
  constructor() {
    /** @type {Map<string, number[]>} */
    this.byLook = new Map();
  }

  /** The list for a look, to push coordinates onto. @param {string} look */
  of(look) {
    let list = this.byLook.get(look);
    if (!list) this.byLook.set(look, (list = []));
    return list;
  }

  /** @param {(coordinates: number[], look: string) => void} draw */
  each(draw) {
    this.byLook.forEach(draw);
  }
}
