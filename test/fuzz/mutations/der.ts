import { itemsIn, tlv } from "../../support/der.js";
import { overwrite } from "./bytes.js";
import { treeMutation } from "./tree.js";

const [OCTET_STRING, SEQUENCE, CONSTRUCTED] = [0x04, 0x30, 0x20];

function read(item) {
  const content = item.subarray(2 + (item[1] < 128 ? 0 : item[1] - 128));
  // An extension's value is DER inside an OCTET STRING.
  const embeds = item[0] === OCTET_STRING && content[0] === SEQUENCE && content[1] === content.length - 2;
  return item[0] & CONSTRUCTED || embeds
    ? { tag: item[0], children: itemsIn(item).map(read) }
    : { tag: item[0], content };
}

const write = ({ tag, content, children }) =>
  tlv(tag, content && !children ? content : Buffer.concat(children.map(write)));

export const der = treeMutation({
  parse: (bytes) => [read(bytes)],
  print: (nodes) => Buffer.concat(nodes.map(write)),
  samples:
    "01ff 01 02 0200 02ff 027fffffffffffffffff 03 0309ff 04 05 06 0680 062a 0cff 1e00 17 173939 18 30 31 80 a0"
      .split(" ")
      .map((hex) => Buffer.from(hex, "hex"))
      .map((bytes) => ({ tag: bytes[0], content: bytes.subarray(1) })),
  wrap: (node, { pick }) => ({ tag: pick([SEQUENCE, 0x31, 0xa0, 0x24]), children: [node] }),
  alter(node, random) {
    if (node.content && random.below(3)) node.content = overwrite(Buffer.from(node.content), random);
    else node.tag = random.pick([2, 3, 4, 6, 12, 0x17, 0x18, 0x30, 0x31, 0x80, 0x82, 0x87, 0xa0, 0xa1, 0xa4]);
  },
});
