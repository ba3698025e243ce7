// Reads packed scenes, one a line, and answers each with the sentences on its nodes' cards.
import process from "node:process";
import { createInterface } from "node:readline";
import { unpack } from "../../pcst/view/player/core/unpack.js";
import { Directory } from "../../pcst/view/player/explore/directory.js";
import { explain } from "../../pcst/view/player/explore/reasons.js";

for await (const line of createInterface({ input: process.stdin })) {
  const scene = await unpack(line);
  const cards = [...scene.graph.ids].map((id) => {
    const { inside, reasons, path } = explain(new Directory(scene), scene.answer, id);
    return { inside, path, text: reasons.map(({ text }) => text).join(" ") };
  });
  console.log(JSON.stringify({ cards, bounds: [...(scene.moats?.eventBound ?? [])] }));
}
