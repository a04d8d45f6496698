import { concat } from "./bytes.js";

export function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array<ArrayBuffer>> {
  return new Blob([Uint8Array.from(bytes)]).stream();
}

/** All that a stream gives. Nothing, if that is more than `most` bytes; the rest is then not read. */
export async function readUpTo(
  stream: ReadableStream<Uint8Array>,
  most: number,
): Promise<Uint8Array | undefined> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > most) return void (await reader.cancel());
    chunks.push(next.value);
  }
  return concat(chunks);
}
