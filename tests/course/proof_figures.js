// Reads packed scenes, one a line, and answers each with what the Proof tab makes of it.
import process from "node:process";
import { createInterface } from "node:readline";
import { Accounts } from "../../pcst/view/player/teaching/proof/accounts.js";
import { MoatState } from "../../pcst/view/player/core/moat_state.js";
import { unpack } from "../../pcst/view/player/core/unpack.js";

for await (const line of createInterface({ input: process.stdin })) {
  const { moats, graph } = await unpack(line);
  const state = new MoatState(moats, graph);
  const accounts = new Accounts(state);
  const between = [...moats.eventAt].map((at, event) => (at + (moats.eventAt[event + 1] ?? 1)) / 2);
  const moments = [...moats.eventAt, ...between, 1].map((at) => {
    state.moveTo(at);
    const { points, total, allowed } = accounts.count();
    const { edges, paid, lost, bound } = accounts.ledger();
    const nodesOf = (cluster) => state.members(cluster);
    return {
      points: points.map((point) => ({ ...point, nodes: nodesOf(point.cluster) })),
      moats: accounts.moats().map((cluster) => [nodesOf(cluster), state.moat(cluster)]),
      shares: edges.map(({ edge, moats }) => [edge, accounts.width(moats)]),
      filled: [...graph.costs.keys()].map((edge) => accounts.width(accounts.payers(edge).flat())),
      spent: accounts.moats().map((cluster) => accounts.width(accounts.within(cluster))),
      ...{ total, allowed, paid, lost, bound },
    };
  });
  console.log(JSON.stringify({ tree: accounts.tree, moments }));
}
