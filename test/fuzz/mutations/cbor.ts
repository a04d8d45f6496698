import { CborReader } from "../../../src/cbor/reader.js";
import { scan } from "../../../src/cbor/scan.js";
import { awkwardTexts, treeMutation } from "./tree.js";

const [BYTES, TEXT, ARRAY, MAP, TAG] = [2, 3, 4, 5, 6];

function head(major, argument) {
  if (argument < 24) return Buffer.of(major * 32 + argument);
  const size = argument < 0x100 ? 0 : argument < 0x10000 ? 1 : 2;
  const bytes = Buffer.alloc(1 + (1 << size), major * 32 + 24 + size);
  bytes.writeUIntBE(argument % 2 ** 32, 1, 1 << size);
  return bytes;
}

/** A byte string that holds CBOR is a node like any other, so its length stays right. */
function read(reader) {
  const { major } = reader;
  if (major === TAG) return { major, tag: reader.enter(), children: [read(reader)] };
  if (major === ARRAY || major === MAP) {
    const children = [];
    for (let left = reader.enter(); reader.more(left); left--) {
      const key = major === MAP ? reader.encoded().bytes : undefined;
      children.push({ ...read(reader), key });
    }
    return { major, children };
  }
  if (major !== BYTES && major !== TEXT) return { raw: reader.encoded().bytes };
  const inner = reader.embedded();
  const embeds = major === BYTES && inner.major >= ARRAY && inner.major <= TAG && !scan(inner).fatal;
  return embeds ? { major, children: [read(inner)] } : { major, content: inner.source };
}

function write({ raw, major, tag, content, children = [], indefinite }) {
  if (raw) return raw;
  const parts = children.flatMap((child) => [
    ...(major === MAP ? [child.key ?? head(0, 0)] : []),
    write(child),
  ]);
  const body = content ?? Buffer.concat(parts);
  const own = head(major, tag ?? (major <= TEXT ? body.length : children.length));
  if (!indefinite || major === TAG) return Buffer.concat([own, body]);
  return Buffer.concat([Buffer.of(major * 32 + 31), ...(major <= TEXT ? [own] : []), body, Buffer.of(0xff)]);
}

const tags = [0, 1, 2, 18, 24, 32, 37, 98, 111, 500, 501, 502, 505, 506, 507, 508, 571, 600, 601, 602, 55799];
const tagFrom = ({ below, pick }) => (below(2) ? pick(tags) : 550 + below(16));

const samples = [
  ..."00 01 07 20 26 1bffffffffffffffff 3bffffffffffffffff 1b0020000000000000 f4 f5 f6 f7 f0 f97e00 f97c00 f93c00"
    .concat(
      " fb7fefffffffffffff 40 4100 41a0 41ff 80 8180 81a0 820140 82f6f6 a0 a10000 a1f6f6 a1a0a0 9fff 5fff",
    )
    .concat(
      " c11b7fffffffffffffff c13b7fffffffffffffff c1f97e00 c060 c240 d82060 d82540 d86f40 d86f4180 d901fa40",
    )
    .split(" ")
    .map((hex) => ({ raw: Buffer.from(hex, "hex") })),
  ...awkwardTexts.map((text) => ({ major: TEXT, content: Buffer.from(text) })),
];

export const cbor = treeMutation({
  parse(bytes) {
    const reader = new CborReader(bytes);
    return scan(reader).fatal ? [] : [read(reader)];
  },
  print: (nodes) => Buffer.concat(nodes.map(write)),
  samples,
  wrap(node, random) {
    const major = random.pick([BYTES, ARRAY, MAP, TAG]);
    return { major, tag: major === TAG ? tagFrom(random) : undefined, children: [node] };
  },
  alter(node, random) {
    const { below, pick } = random;
    if (node.key && below(2)) node.key = below(3) ? head(0, below(pick([16, 60]))) : write(pick(samples));
    else if (node.major === TAG) node.tag = tagFrom(random);
    else if (node.raw) node.raw = head(below(2), below(pick([16, 300])));
    else if (node.content && below(2)) node.content = node.content.subarray(below(node.content.length));
    else node.indefinite = true;
  },
});
