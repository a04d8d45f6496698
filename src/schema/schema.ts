import type { Parser } from "./context.js";

export type { Json, Parser, Schema } from "./context.js";
export { formatPath, type Step } from "./path.js";

export type Infer<S> = S extends Parser<infer T> ? T : never;
