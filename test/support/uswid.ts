/** A container as python-uswid describes it. `rest` is what the version adds to the header: flags, compression, format. */
export function uswid(version, rest, payload) {
  const head = Buffer.from("53424f4dd6ba2eaca3e67a52aaee3baf00000000000000", "hex");
  head.writeUInt8(version, 16);
  head.writeUInt16LE(23 + rest.length, 17);
  head.writeUInt32LE(payload.length, 19);
  return Buffer.concat([head, Buffer.from(rest), payload]);
}

/** A PE32+ program with these sections, each a name and up to 512 bytes. Its headers have room for 17. */
export function efiProgram(sections) {
  const program = Buffer.alloc(1024 + 512 * sections.length);
  program.write("MZ");
  program.writeUInt32LE(64, 0x3c);
  program.write("PE", 64);
  for (const [at, value] of [
    [68, 0x8664],
    [70, sections.length],
    [84, 240],
    [86, 0x22],
    [88, 0x20b],
    [156, 10],
  ])
    program.writeUInt16LE(value, at);
  for (const [at, value] of [
    [104, 4096],
    [120, 4096],
    [124, 512],
    [144, 4096 * (sections.length + 1)],
    [148, 1024],
    [196, 16],
  ])
    program.writeUInt32LE(value, at);
  for (const [index, [name, content]] of sections.entries()) {
    const [header, offset] = [328 + 40 * index, 1024 + 512 * index];
    program.write(name, header);
    for (const [at, value] of [
      [8, content.length],
      [12, 4096 * (index + 1)],
      [16, 512],
      [20, offset],
      [36, 0x40000040],
    ])
      program.writeUInt32LE(value, header + at);
    program.set(Buffer.from(content), offset);
  }
  return program;
}

export const uswidIni = `# The loader
[uSWID]
tag-id = swid:gcc
tag-version = 3
software-name = loader
software-version: 1.10
version-scheme = multipartnumeric
summary = 100%% free
edition = aabb
colloquial-version = 00112233445566778899aabbccddeeff00112233

[uSWID-Entity:TagCreator]
name = Kestrel Works
regid = kestrel.example
extra-roles = Licensor,Maintainer

[uSWID-Link]
href = https://spdx.org/licenses/MIT.html

[uSWID-Link:2]
rel = installation-media
href = swid:gcc

[uSWID-Payload]
name = a
size = 3
hash = ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad

[uSWID-Payload:2]
name = b
hash = ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad
`;
