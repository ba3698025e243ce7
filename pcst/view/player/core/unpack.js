/** @import { Scene } from "./types.js" */

const ARRAYS = { u8: Uint8Array, i32: Int32Array, f32: Float32Array, f64: Float64Array };

/**
 * Read what view/packing.py wrote.
 * @param {string} packed
 * @returns {Promise<Scene>}
 */
export async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const buffer = await new Response(stream).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  /** @type {Scene} */
  const scene = JSON.parse(
    new TextDecoder().decode(new Uint8Array(buffer, 8, length)),
    (_, item) =>
      item?.$
        ? new ARRAYS[/** @type {keyof typeof ARRAYS} */ (item.$)](
            buffer,
            8 + length + item.at,
            item.length,
          )
        : item,
  );
  const { graph } = scene;
  if (graph.grid) {
    const [rows] = graph.grid;
    graph.ids = new Int32Array(graph.prizes.length).map((_, node) => node);
    graph.positions = new Float64Array(2 * graph.ids.length).map(
      (_, i) => 0.5 + (i & 1 ? (i >> 1) % rows : Math.floor((i >> 1) / rows)),
    );
  }
  return scene;
}
