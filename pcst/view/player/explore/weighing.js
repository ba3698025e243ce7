// What a branch or a path costs and collects, weighed as the solver weighed it: with hub penalties,
// with the multiplier that gave a size, or against what is left of a budget.
/** @import { Answer, Scene } from "../core/types.js" */
import { number, signed } from "../core/numbers.js";

/** @typedef {{cost: number, prize: number}} Account */

const MISSED = "The algorithm missed this.";
const ROUNDING = 1e-9;

/** A negative prize or score counts as a cost. @type {(prizes: number[], cost: number) => Account} */
export const accountOf = (prizes, cost) => ({
  cost: prizes.reduce((total, each) => total - Math.min(each, 0), cost),
  prize: prizes.reduce((total, each) => total + Math.max(each, 0), 0),
});

/** @type {(scene: Scene, answer: Answer, subject: string, account: Account) => string} */
export function figuresOf({ graph }, { multiplier }, subject, { cost, prize }) {
  const hubs = graph.hasHubPenalty ? " with hub penalties" : "";
  const scaled = multiplier !== 1 && prize > 0;
  if (graph.problem === "mwcs") {
    const counts = `, which counts as ${signed(multiplier * prize - cost)} since positive scores are multiplied by ${number(multiplier)}`;
    return `${subject} weighs ${signed(prize - cost)}${hubs}${scaled ? counts : ""}.`;
  }
  const costs = `${subject} costs ${number(cost)}${hubs}`;
  if (!prize) return graph.prizes.some(Boolean) ? `${costs} and collects no prize.` : `${costs}.`;
  const counts = `, which counts as ${number(multiplier * prize)} since prizes are multiplied by ${number(multiplier)}`;
  return `${costs} and collects ${number(prize)}${scaled ? counts : ""}.`;
}

/**
 * The figures of something that the answer lacks, and what adding it would do.
 * @type {(scene: Scene, answer: Answer, subject: string, account: Account, verb: string) => string}
 */
export function weighAddition(scene, answer, subject, account, verb) {
  const figures = figuresOf(scene, answer, subject, account);
  const left = answer.budgetLeft;
  if (!account.prize && account.cost >= 0) return figures;
  if (left === null) return `${figures} ${balance(answer, account, 1, verb, MISSED)}`;
  if (account.cost >= left - ROUNDING * (account.cost + left))
    return `${figures} Only ${number(left)} of the budget is left.`;
  return `${figures} It would fit into the ${number(left)} that is left of the budget. ${MISSED}`;
}

/**
 * The figures of a part that the answer could do without, and what cutting it would do.
 * @type {(scene: Scene, answer: Answer, subject: string, account: Account) => string}
 */
export function weighCut(scene, answer, subject, account) {
  const figures = figuresOf(scene, answer, subject, account);
  const pruning = scene.moats?.pruning ?? "strong";
  const whyKept =
    pruning === "strong"
      ? MISSED
      : `The pruning “${pruning}” does not weigh prizes against costs, as “strong” does.`;
  if (answer.budgetLeft === null || !account.prize)
    return `${figures} ${balance(answer, account, -1, "Cutting", whyKept)}`;
  const asked = " A budget asks for the most prize, whether or not it covers its cost.";
  return figures + (account.cost > account.prize ? asked : "");
}

/**
 * Where the change would gain, the card must say why the answer is as it is.
 * @type {(answer: Answer, account: Account, sign: number, verb: string, why: string) => string}
 */
function balance({ multiplier, isFitted }, { cost, prize }, sign, verb, why) {
  const gain = sign * (multiplier * prize - cost);
  if (Math.abs(gain) <= ROUNDING * Math.abs(cost)) return "That breaks even.";
  if (gain < 0) return `${verb} it would lose ${number(-gain)}.`;
  const reason = isFitted ? "But the answer was fitted to the size, which comes first." : why;
  return `${verb} it would gain ${number(gain)}. ${reason}`;
}
