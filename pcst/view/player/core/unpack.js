/** @import { Moats, Scene } from "./types.js" */

const ARRAYS = { u8: Uint8Array, i32: Int32Array, f32: Float32Array, f64: Float64Array };

/**
 * Read what view/scenes/packing.py wrote, and work out what it left out.
 * @param {string} packed
 * @returns {Promise<Scene>}
 */
export async function unpack(packed) {
  const scene = await decode(packed);
  const { graph, moats } = scene;
  if (graph.grid) {
    const [rows] = graph.grid;
    graph.ids = new Int32Array(graph.prizes.length).map((_, node) => node);
    const { cells, cellHeight } = graph.raster ?? { cells: graph.ids, cellHeight: 1 };
    graph.positions = new Float64Array(2 * cells.length).map((_, i) =>
      i & 1 ? (0.5 + (cells[i >> 1] % rows)) * cellHeight : 0.5 + Math.floor(cells[i >> 1] / rows),
    );
  }
  if (moats) addUpClusters(moats);
  return scene;
}

/** The other half of view/scenes/encoding.py. @param {string} packed */
export async function decode(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const buffer = await new Response(stream).arrayBuffer();
  const length = new DataView(buffer).getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 8, length)), (_, item) => {
    if (!item?.$) return item;
    const Kind = ARRAYS[/** @type {keyof typeof ARRAYS} */ (item.$)];
    const array = new Kind(buffer, 8 + length + item.at, item.length);
    if ("stride" in item) unfilter(array, item.stride);
    return array;
  });
}

/**
 * Put planes of bytes together again, in place, and add up differences.
 * @param {Uint8Array | Int32Array | Float32Array | Float64Array} array
 * @param {number} stride
 */
function unfilter({ buffer, byteOffset, byteLength, length, BYTES_PER_ELEMENT: size }, stride) {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  const planes = bytes.slice();
  for (let plane = 0; plane < size; plane++) {
    for (let i = 0; i < length; i++) bytes[i * size + plane] = planes[plane * length + i];
  }
  const words = new Int32Array(buffer, byteOffset, stride ? length : 0);
  for (let i = stride; i < words.length; i++) words[i] += words[i - stride];
}

/** @param {Moats & {nodePrizes: Float64Array, lifetime: Float64Array}} moats */
export function addUpClusters(moats) {
  const { nodeCount, parts, born, lifetime } = moats;
  const parent = new Int32Array(born.length).fill(-1);
  const size = new Int32Array(born.length).fill(1);
  const seat = new Int32Array(born.length).map((_, cluster) => cluster);
  const prize = new Float64Array(born.length);
  prize.set(moats.nodePrizes);
  for (let cluster = nodeCount; cluster < born.length; cluster++) {
    const heavy = parts[2 * (cluster - nodeCount)],
      light = parts[2 * (cluster - nodeCount) + 1];
    parent[heavy] = parent[light] = cluster;
    size[cluster] = size[heavy] + size[light];
    prize[cluster] = prize[heavy] + prize[light];
    seat[cluster] = seat[heavy];
  }
  const stopped = born.map((time, cluster) => time + lifetime[cluster]);
  Object.assign(moats, { parent, size, seat, prize, stopped });
}
