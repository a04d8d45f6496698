import type { CborReader } from "../cbor/reader.js";
import type { Position } from "../core/findings.js";
import { Report } from "../core/report.js";
import { Context, type ContextOptions } from "./context.js";
import type { Schema, Step } from "./schema.js";

interface Item {
  readonly offset: number;
  children?: Map<Step, Item>;
}

/**
 * Finds values in CBOR by their path, for rules that run on a finished model. A model keeps no offsets,
 * so the first finding pays for a second reading.
 */
export function cborLocator(
  schema: Schema<unknown>,
  reader: CborReader,
  options: ContextOptions,
): (path: readonly Step[]) => Position {
  const start = reader.fork();
  const outside = options.path?.length ?? 0;
  let root: Item | undefined;

  function survey(): Item {
    const open: Item[] = [{ offset: start.offset }];
    const onItem = (path: readonly Step[], offset: number): void => {
      const parent = open[path.length - 1] as Item;
      open[path.length] = { offset };
      parent.children ??= new Map();
      parent.children.set(path.at(-1) as Step, open[path.length] as Item);
    };
    schema.read(
      start,
      new Context({ ...options, report: new Report(), path: [], locate: undefined, onlyTo: "check", onItem }),
    );
    return open[0] as Item;
  }

  return (path) => {
    root ??= survey();
    let item = root;
    for (const step of path.slice(outside)) {
      const inner = item.children?.get(step);
      if (!inner) break;
      item = inner;
    }
    return { offset: item.offset };
  };
}
