/**
 * Turn module sources into blob URLs that import each other, so the player needs no server.
 * @param {Record<string, string>} sources by path
 * @param {string} entry
 * @returns {string} the entry's URL
 */
export function link(sources, entry) {
  /** @type {Record<string, string>} */
  const urls = {};
  /** @type {(path: string, from: string) => string} */
  const resolve = (path, from) => new URL(path, `file:///${from}`).pathname.slice(1);
  /** @type {(name: string) => string} */
  const urlOf = (name) => {
    if (!urls[name]) {
      const source = sources[name].replace(
        /^(import .*|\}) from "(\.[\w./]+)";$/gm,
        (_, head, imported) => `${head} from "${urlOf(resolve(imported, name))}";`,
      );
      urls[name] = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    }
    return urls[name];
  };
  return urlOf(entry);
}
