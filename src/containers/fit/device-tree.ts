import { utf8Text } from "../../core/bytes.js";
import { limits } from "../../core/limits.js";
import { bytesAt, type Extent, InvalidFormat, type Source, untilNul, viewAt, within } from "../source.js";

export const FDT_MAGIC = 0xd00dfeed;
const HEADER_SIZE = 40;
const [FDT_BEGIN_NODE, FDT_END_NODE, FDT_PROP, FDT_NOP, FDT_END] = [1, 2, 3, 4, 9];
const LONGEST_NAME = 256;
const MOST_TOKENS = 1 << 20;

/** A node of the tree. Its properties are only ranges of the file, since one value may be a whole kernel. */
export interface TreeNode {
  readonly name: string;
  readonly at: number;
  readonly properties: Map<string, Required<Extent>>;
  readonly children: TreeNode[];
}

export const aligned = (offset: number): number => Math.ceil(offset / 4) * 4;

/** Reads the structure block of a flattened device tree. */
export function readDeviceTree(source: Source): { root: TreeNode; totalSize: number } {
  const header = viewAt(source, 0, HEADER_SIZE, "the device tree's header");
  const totalSize = within(source, 0, header.getUint32(4), "the device tree", 4).length;
  const tree: Source = { ...source, size: totalSize };
  const stringsAt = header.getUint32(12);
  const nameAt = (offset: number, at: number): Uint8Array => {
    const field = bytesAt(
      tree,
      offset,
      Math.max(1, Math.min(LONGEST_NAME, totalSize - offset)),
      "a name",
      at,
    );
    if (!field.includes(0)) throw new InvalidFormat("a name in the device tree has no end", at);
    return untilNul(field);
  };

  const top: TreeNode = { name: "", at: 0, properties: new Map(), children: [] };
  const open = [top];
  for (let at = header.getUint32(8), count = 0; count < MOST_TOKENS; count++) {
    const token = viewAt(tree, at, 4, "the device tree's structure").getUint32(0);
    const parent = open.at(-1) as TreeNode;
    let next = at + 4;
    if (token === FDT_END && parent === top && top.children.length === 1) {
      return { root: top.children[0] as TreeNode, totalSize };
    }
    if (token === FDT_BEGIN_NODE && open.length <= limits.depth) {
      const name = nameAt(next, at);
      const node: TreeNode = { name: utf8Text(name), at, properties: new Map(), children: [] };
      parent.children.push(node);
      open.push(node);
      next += name.length + 1;
    } else if (token === FDT_PROP && parent !== top) {
      const fields = viewAt(tree, next, 8, "a property");
      const name = utf8Text(nameAt(stringsAt + fields.getUint32(4), at));
      if (parent.properties.has(name)) throw new InvalidFormat("a node has one property twice", at);
      const value = within(tree, next + 8, fields.getUint32(0), "a property", at);
      parent.properties.set(name, value);
      next = value.offset + value.length;
    } else if (token === FDT_END_NODE && parent !== top) open.pop();
    else if (token !== FDT_NOP)
      throw new InvalidFormat(`the device tree cannot have the token ${token} here`, at);
    at = aligned(next);
  }
  throw new InvalidFormat(`the device tree has more than ${MOST_TOKENS} nodes and properties`, 0);
}
