import { encode } from "../../cbor/encode.js";
import { toHex } from "../../core/bytes.js";
import { type Context, scratchContext } from "../../schema/context.js";
import { writeItem } from "../../schema/item.js";
import { type Environment, environment } from "./environment.js";

/** A triple: a domain, and the domains that it leads to. */
type Edges = readonly [Environment, readonly Environment[]];

/** Warns of a cycle. The draft forbids cycles in trust dependencies and memberships, but its own example has one. */
export function checkAcyclic(triples: readonly Edges[], relation: string, context: Context): void {
  // Keys that are still to be read from files all look the same, and would make different domains seem equal.
  if (context.deferred.some(({ kind }) => kind === "key")) return;
  const cycle = findCycle(triples);
  if (!cycle) return;
  const steps = [...cycle, cycle[0]].map((index) => `[${index}]`);
  const way = steps.length > 12 ? [...steps.slice(0, 10), "…", steps.at(-1)] : steps;
  context.warning(
    "cycle",
    `the ${relation} form a cycle, through the triples ${way.join(" -> ")}, so verifiers discard them; remove one link`,
    cycle[0],
  );
}

export function hasRepeats(domains: readonly Environment[]): boolean {
  return new Set(domains.map(identifier())).size < domains.length;
}

/** Makes a function that gives equal domains the same text. */
function identifier(): (domain: Environment) => string {
  const scratch = scratchContext();
  return (domain) => toHex(encode(writeItem(environment, 0, domain, scratch)));
}

/** The indexes of the triples along one cycle. It uses no recursion, since a chain may be long. */
function findCycle(triples: readonly Edges[]): number[] | undefined {
  const identity = identifier();
  const links = new Map<string, { to: string; triple: number }[]>();
  for (const [triple, [domain, others]] of triples.entries()) {
    const from = identity(domain);
    const own = links.get(from) ?? [];
    links.set(from, own);
    for (const other of others) own.push({ to: identity(other), triple });
  }

  // Each link is removed when it is followed, so no domain is explored twice.
  for (const start of links.keys()) {
    const [way, followed] = [[start], [] as number[]];
    const onWay = new Set(way);
    while (way.length > 0) {
      const link = links.get(way.at(-1) as string)?.pop();
      if (!link) {
        onWay.delete(way.pop() as string);
        followed.pop();
      } else if (onWay.has(link.to)) return [...followed.slice(way.indexOf(link.to)), link.triple];
      else {
        way.push(link.to);
        onWay.add(link.to);
        followed.push(link.triple);
      }
    }
  }
  return undefined;
}
