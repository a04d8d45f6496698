import type { Statement, StatementSubject } from "../../manifest/statements/statement.js";
import { groupBy } from "../grouping.js";
import { bothSides, type Sides } from "./sides.js";

/**
 * Files are paired by path, across tags. The exception is a path that occurs in several products, or several versions
 * of one, that both manifests have. Returns a function that names the product for such a file, and gives "" otherwise.
 */
export function productsOfItems(sides: Sides<readonly Statement[]>): (statement: Statement) => string {
  const products = lastingProducts(sides);
  if (new Set(products.values()).size < 2) return () => "";
  const contested = new Set<string>();
  for (const side of sides) {
    const owned = groupBy(side, (statement) =>
      products.has(statement.subject) ? itemOf(statement) : undefined,
    );
    for (const [item, statements] of owned) {
      if (new Set(statements.map(({ subject }) => products.get(subject))).size > 1) contested.add(item);
    }
  }
  return (statement) => (contested.has(itemOf(statement)) && products.get(statement.subject)) || "";
}

function itemOf({ kind, key, name }: Statement): string {
  return `${kind} ${key ?? name}`;
}

/** Names the software that both manifests have. The name includes the version if both have several of the same. */
function lastingProducts(sides: Sides<readonly Statement[]>): Map<StatementSubject, string> {
  const [olds, news] = bothSides(sides, (side) =>
    groupBy(
      side.filter(({ kind }) => kind === "software").map(({ subject }) => subject),
      ({ text }) => text,
    ),
  );
  const versionOf = ({ fields }: StatementSubject): string | undefined => fields["software-version"]?.[0];
  const products = new Map<StatementSubject, string>();
  for (const [name, before] of olds) {
    const [after = [], known] = [news.get(name), new Set(before.map(versionOf))];
    const lasting = new Set(after.map(versionOf).filter((version) => known.has(version)));
    for (const subject of after.length > 0 ? before.concat(after) : []) {
      const version = lasting.size > 1 && lasting.has(versionOf(subject)) ? versionOf(subject) : undefined;
      products.set(subject, JSON.stringify([name, version]));
    }
  }
  return products;
}
