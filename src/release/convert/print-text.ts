import { printableJson } from "../../core/printable.js";
import { progress } from "../../core/progress.js";
import type { Json } from "../../schema/schema.js";

export async function printText(value: Json, as: "json" | "yaml"): Promise<Uint8Array> {
  progress.step("Converting to", as);
  if (as === "json") return Buffer.from(`${printableJson(value)}\n`);
  return Buffer.from((await import("../../schema/syntax/print-yaml.js")).printYaml(value));
}
