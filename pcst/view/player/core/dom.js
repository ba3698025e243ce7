// Elements are built, never parsed, so users' text stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const ICONS = {
  play: "M8 5v14l11-7z",
  pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  previous: "M6 6h2v12H6zM18 6v12l-9-6z",
  next: "M16 6h2v12h-2zM6 6v12l9-6z",
  plus: "M11 5h2v6h6v2h-6v6h-2v-6H5v-2h6z",
  minus: "M5 11h14v2H5z",
  fit: "M4 6h16v12H4zM6 8v8h12V8zM10 10h4v4h-4z",
  close:
    "M6.4 5 12 10.6 17.6 5 19 6.4 13.4 12 19 17.6 17.6 19 12 13.4 6.4 19 5 17.6 10.6 12 5 6.4z",
  answer: "M11 2h2v4h-2zM11 18h2v4h-2zM2 11h4v2H2zM18 11h4v2h-4zM12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8z",
  whole: "M4 4h5v5H4zM15 4h5v5h-5zM4 15h5v5H4zM15 15h5v5h-5zM10 10h4v4h-4z",
  full: "M4 4h6v2H6v4H4zM14 4h6v6h-2V6h-4zM4 14h2v4h4v2H4zM18 14h2v6h-6v-2h4z",
  present: "M3 4h18v12h-8v2h3v2H8v-2h3v-2H3zM5 6v8h14V6z",
};

/**
 * @param {string} name its text, or with an icon its accessible name
 * @param {() => void} action
 * @param {keyof typeof ICONS} [icon]
 */
export function button(name, action, icon) {
  const made = element("button", { type: "button" }, name);
  made.addEventListener("click", action);
  if (icon) setIcon(made, name, icon);
  return made;
}

/**
 * @param {HTMLElement} target
 * @param {string} name
 * @param {keyof typeof ICONS} icon
 */
export function setIcon(target, name, icon) {
  const space = "http://www.w3.org/2000/svg";
  const picture = document.createElementNS(space, "svg");
  const path = picture.appendChild(document.createElementNS(space, "path"));
  picture.setAttribute("viewBox", "0 0 24 24");
  picture.setAttribute("aria-hidden", "true");
  path.setAttribute("d", ICONS[icon]);
  path.setAttribute("fill-rule", "evenodd");
  target.replaceChildren(picture);
  target.classList.add("icon");
  target.setAttribute("aria-label", name);
  target.title = name;
}

/**
 * Change an element's text only if it differs, which spares layout and screen readers.
 * @param {Node} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function download(content, name) {
  const url = URL.createObjectURL(content);
  element("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}

/**
 * Whether something around an element has more to scroll to than a margin.
 * @param {Element} inner
 * @returns {boolean}
 */
export function isInScrollingPage(inner) {
  const outer = inner.parentElement ?? /** @type {ShadowRoot} */ (inner.getRootNode()).host;
  if (!outer) return false;
  const scrolls =
    getComputedStyle(outer).overflowY === "auto" && outer.scrollHeight > outer.clientHeight + 120;
  return scrolls || isInScrollingPage(outer);
}
