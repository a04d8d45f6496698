import { failure, type Place } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import type { Series } from "./entry.js";
import { MOST_ROWS, type Rows, type TripleVariables, tooManyRows } from "./rows.js";

/** A row for each combination of the values. The last variable changes fastest. */
export function rowsOfRanges(
  ranges: ReadonlyMap<string, Series>,
  wanted: TripleVariables,
  place: Place,
): Rows {
  const [names, lists] = [[...ranges.keys()], [...ranges.values()]];
  const count = lists.reduce((product, { length }) => product * length, 1);
  if (count > MOST_ROWS) throw tooManyRows(place);
  const unused = names.find((name) => !wanted.names.includes(name));
  if (unused !== undefined) {
    const message = `no triple of the template uses ${quote(`\${${unused}}`)}, so its rows would be the same; check its spelling`;
    throw failure("variable", message, place);
  }
  const values = (row: number): string[] => {
    let stride = count;
    return lists.map((list) => {
      stride /= list.length;
      return list.at(Math.floor(row / stride) % list.length) as string;
    });
  };
  const label = (row: number): string =>
    values(row)
      .map((value, index) => `${names[index]}=${value}`)
      .join(" ");
  return { names, count, values, label };
}
