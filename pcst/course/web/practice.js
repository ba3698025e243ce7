// Exercises that check themselves. Each part appears when the one before it has been answered.

/**
 * @typedef {object} Part as course/exercises/exercise.py has it
 * @property {string} prompt
 * @property {string} working
 * @property {[text: string, right: boolean, reason: string][]} options
 * @property {boolean} several
 * @property {[label: string, value: number, slips: [number, string][]] | null} amount
 */

/**
 * Put the first part into each exercise below `root`.
 * @param {ParentNode} root
 */
export function practise(root) {
  for (const exercise of root.querySelectorAll("[data-parts]")) {
    /** @type {Part[]} */
    const parts = JSON.parse(atob(exercise.getAttribute("data-parts") ?? ""));
    const ask = () => {
      const part = parts.shift();
      const worked = exercise.querySelector("template")?.content ?? "";
      if (part) exercise.querySelector(".parts")?.append(formOf(part, ask));
      else exercise.append(worked);
    };
    ask();
  }
}

/**
 * A number as students write it: 3.5, 3,5, 7/2, 3 1/2 or 3½. NaN for anything else.
 * @param {string} text
 */
export function readAmount(text) {
  const plain = text.replace(",", ".").replace("½", " 1/2").trim();
  if (/^(\d+\.?\d*|\.\d+)$/.test(plain)) return Number(plain);
  const [, whole = 0, above, below] = /^(?:(\d+)\s+)?(\d+)\s*\/\s*([1-9]\d*)$/.exec(plain) ?? [];
  return Number(whole) + Number(above) / Number(below);
}

/**
 * @param {Part} part
 * @param {number[]} chosen places among the options
 * @param {number} value
 */
export function verdictOn({ options, several, amount, working }, chosen, value) {
  const mistaken = options.filter(([, right], place) =>
    chosen.includes(place) ? !right : several && right,
  );
  const remarks = mistaken.map(([, , reason]) => reason);
  const misses = !mistaken.length && amount !== null && value !== amount[1];
  if (misses) {
    const slip = amount[2].find(([likely]) => likely === value)?.[1];
    const half = several
      ? "The choice is right, but not the number."
      : "The event is right, but not its time.";
    remarks.push(options.length ? half : "", slip ?? "");
  }
  const right = !mistaken.length && !misses;
  const lead = right ? "Right." : "Not quite.";
  const text = [lead, ...remarks, right ? "" : "The answer:", working].filter(Boolean).join(" ");
  return { right, text };
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} properties
 * @param {...(Node | string)} children
 */
function make(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties).append(...children);
  return made;
}

/**
 * @param {Part} part
 * @param {() => void} answered
 */
function formOf(part, answered) {
  const { options, several, amount, prompt } = part;
  const boxes = several ? options.map(() => make("input", { type: "checkbox" })) : [];
  const menu = make(
    "select",
    { ariaLabel: prompt },
    ...["Choose…", ...options.map(([text]) => text)].map((text) => new Option(text)),
  );
  const field = make("input", { type: "text", inputMode: "decimal", size: 4, autocomplete: "off" });
  const check = make("button", {}, "Check");
  const fields = make(
    "fieldset",
    {},
    make("legend", {}, prompt),
    ...boxes.map((box, place) => make("label", {}, box, options[place][0])),
    ...(options.length && !several ? [menu] : []),
    ...(amount ? [make("label", {}, amount[0], field)] : []),
    check,
  );
  const verdict = make("p", { className: "verdict", role: "status", tabIndex: -1 });
  const form = make("form", {}, fields, verdict);
  form.addEventListener("keydown", (event) => event.stopPropagation()); // Streamlit's shortcuts
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const value = readAmount(field.value);
    const ticked = [...boxes.keys()].filter((place) => boxes[place].checked);
    const chosen = menu.selectedIndex > 0 ? [menu.selectedIndex - 1] : ticked;
    if (options.length && !chosen.length) verdict.textContent = "Choose an answer first.";
    else if (amount && Number.isNaN(value)) verdict.textContent = "Give a number, such as 3.5.";
    else {
      const { right, text } = verdictOn(part, chosen, value);
      Object.assign(verdict, { textContent: text }).dataset.right = String(right);
      fields.disabled = check.hidden = true;
      verdict.focus({ preventScroll: true });
      answered();
    }
  });
  return form;
}
