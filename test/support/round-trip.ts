import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode, Tag } from "cbor2";
import { buildRelease, convert, extractRelease } from "../../dist/index.js";
import { workspace } from "./command.js";

const tagNumbers = [505, 506, 507, 508];

/** The data by cbor2, in which key order and lengths leave no trace, with embedded tags opened. */
export function data(bytes) {
  return opened(decode(Uint8Array.from(bytes), { preferMap: true }));
}

function opened(item) {
  if (item instanceof Tag) {
    const embeds = tagNumbers.includes(item.tag) && item.contents instanceof Uint8Array;
    return { tag: item.tag, contents: embeds ? { embedded: data(item.contents) } : opened(item.contents) };
  }
  if (item instanceof Uint8Array) {
    const embeds = item[0] === 0xd9 && tagNumbers.includes(item[1] * 256 + item[2]);
    return embeds ? { embedded: data(item) } : Buffer.from(item);
  }
  if (item instanceof Map) {
    return {
      map: Object.fromEntries([...item].map(([key, value]) => [`${typeof key} ${key}`, opened(value)])),
    };
  }
  return Array.isArray(item) ? item.map(opened) : item;
}

/** To JSON or YAML and back, with no flag on the way back. */
export async function through(to, bytes, options = {}) {
  const there = await convert(bytes, { ...options, to });
  const back = await convert({ file: `template.${to}`, bytes: there.bytes }, { to: "cbor" });
  return {
    text: String(there.bytes),
    bytes: Buffer.from(back.bytes),
    findings: [...there.findings, ...back.findings],
  };
}

/** Extracts a CoRIM to templates, and builds them. */
export async function rebuilt(t, bytes, options = {}) {
  const folder = workspace(t).path("release");
  mkdirSync(folder);
  const { files, findings, target } = await extractRelease(bytes);
  for (const file of files) writeFileSync(join(folder, file.name), file.bytes);
  const built = await buildRelease(join(folder, "corimkit.yaml"), options);
  return { bytes: Buffer.from(built.bytes), findings, target, names: files.map(({ name }) => name) };
}
