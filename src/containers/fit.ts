import { latin1Text, toHex, utf8Text, viewOf } from "../core/bytes.js";
import { quote } from "../core/printable.js";
import type { Checksum, ChecksumName, Container, ContainerMember, Note } from "./container.js";
import { aligned, FDT_MAGIC, readDeviceTree, type TreeNode } from "./fit/device-tree.js";
import { slice } from "./placed.js";
import {
  boundedOverlap,
  bytesAt,
  type Extent,
  InvalidFormat,
  type Source,
  unlessInvalid,
  untilNul,
  within,
} from "./source.js";

/** The values of `algo` in a hash node. */
const algorithms = new Map<string, ChecksumName>([
  ["crc16-ccitt", "crc16"],
  ["crc32", "crc32"],
  ["md5", "md5"],
  ["sha1", "sha-1"],
  ["sha256", "sha-256"],
  ["sha384", "sha-384"],
  ["sha512", "sha-512"],
]);
const LONGEST_VALUE = 256;

/** U-Boot's Flattened Image Tree: a device tree with the node /images. */
export const fit: Container<"fit"> = {
  name: "fit",
  description: "a FIT image",
  recognises(head, source) {
    if (head.length < 4 || viewOf(head).getUint32(0) !== FDT_MAGIC) return false;
    const tree = source && unlessInvalid(() => readDeviceTree(source));
    return tree ? imagesOf(tree.root).length > 0 : latin1Text(head).includes("\0\0\0\x01images\0");
  },
  members: readImages,
};

function imagesOf(root: TreeNode): TreeNode[] {
  return root.children.filter(({ name }) => name === "images");
}

function readImages(source: Source): ContainerMember[] {
  const { root, totalSize } = readDeviceTree(source);
  const members = imagesOf(root)
    .flatMap(({ children }) => children)
    .flatMap((node): ContainerMember[] => {
      const data = dataOf(source, node, totalSize);
      // binman leaves nodes that only describe what is stored elsewhere.
      if (!data) return [];
      const open: ContainerMember["open"] = (note) => ({
        source: slice(source, data.offset, data.length),
        checksums: node.children
          .filter(({ name }) => name.startsWith("hash"))
          .flatMap((hash) => checksumOf(source, hash, note)),
      });
      const address = numberOf(source, node, "load");
      return [{ name: node.name, offset: data.offset, size: data.length, address, order: node.at, open }];
    });
  boundedOverlap(
    source,
    members.map(({ size }) => ({ length: size })),
    "the images",
    root.at,
  );
  return members;
}

/** Where an image's data is. As in U-Boot, `data-position` wins over `data-offset`, and both win over `data`. */
function dataOf(source: Source, node: TreeNode, totalSize: number): Required<Extent> | undefined {
  const [position, offset, size] = ["data-position", "data-offset", "data-size"].map((name) =>
    numberOf(source, node, name),
  );
  if (position === undefined && offset === undefined) return node.properties.get("data");
  const what = `the image ${quote(node.name)}`;
  if (size === undefined) throw new InvalidFormat(`${what} has external data and no data-size`, node.at);
  const start = position === undefined ? aligned(totalSize) + Number(offset) : Number(position);
  return within(source, start, Number(size), what, node.at);
}

function bytesOf(source: Source, { properties }: TreeNode, name: string): Uint8Array | undefined {
  const value = properties.get(name);
  if (value && value.length > LONGEST_VALUE)
    throw new InvalidFormat(`the property ${name} has ${value.length} bytes`, value.offset);
  return value && bytesAt(source, value.offset, value.length, "a property");
}

/** Reads a property that is a number of 32 or 64 bits. */
function numberOf(source: Source, node: TreeNode, name: string): bigint | undefined {
  const bytes = bytesOf(source, node, name);
  if (!bytes) return undefined;
  if (bytes.length === 4 || bytes.length === 8) return BigInt(`0x${toHex(bytes)}`);
  throw new InvalidFormat(`the property ${name} of ${quote(node.name)} is no number`, node.at);
}

function checksumOf(source: Source, node: TreeNode, note: Note): Checksum[] {
  const algo = utf8Text(untilNul(bytesOf(source, node, "algo") ?? new Uint8Array()));
  const [algorithm, value] = [algorithms.get(algo), bytesOf(source, node, "value")];
  const what = `its node ${quote(node.name)}`;
  if (algorithm && value) return [{ algorithm, value: toHex(value), what: `${what} (${algo})`, at: node.at }];
  const cause = value ? `has the unknown algorithm ${quote(algo)}` : "has no value";
  note({
    code: "unchecked",
    severity: "notice",
    message: `an image was not compared with ${what}, which ${cause}`,
    offset: node.at,
  });
  return [];
}
