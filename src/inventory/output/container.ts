/** A uSWID container with a header of version 1, which has no compression. */
export function writeUswid(tags: readonly Uint8Array[]): Uint8Array {
  const payload = Buffer.concat(tags);
  const header = Buffer.from("53424f4dd6ba2eaca3e67a52aaee3baf01170000000000", "hex");
  header.writeUInt32LE(payload.length, 19);
  return Buffer.concat([header, payload]);
}
