/** A container as python-uswid describes it. `rest` is what the version adds to the header: flags, compression, format. */
export function uswid(version, rest, payload) {
  const head = Buffer.from("53424f4dd6ba2eaca3e67a52aaee3baf00000000000000", "hex");
  head.writeUInt8(version, 16);
  head.writeUInt16LE(23 + rest.length, 17);
  head.writeUInt32LE(payload.length, 19);
  return Buffer.concat([head, Buffer.from(rest), payload]);
}
