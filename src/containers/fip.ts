import { toHex, viewOf } from "../core/bytes.js";
import type { Container, ContainerMember } from "./container.js";
import { slice } from "./placed.js";
import { boundedOverlap, bytesAt, InvalidFormat, type Source, within } from "./source.js";

const TOC_HEADER_NAME = 0xaa640001;
const TOC_HEADER_SIZE = 16;
const TOC_ENTRY_SIZE = 40;
const MOST_ENTRIES = 65_536;

/** The UUID of each entry as the file has it, and the option that `fiptool` has for it. */
const entryNames: Record<string, string> = {
  "659227032f74e6448dff579ac1ff0610": "scp-fwu-cfg",
  "60b3eb37c1e5ea419df319eda11f6801": "ap-fwu-cfg",
  "4f511d112be54e49b4c583c2f715840a": "fwu",
  "71408ab218d6874c8b2ec6dccd50f096": "fwu-cert",
  "5ff9ec0b4d223e4da544c39d81c73f0a": "tb-fw",
  "9766fd3d89bee849ae5d78a140608213": "scp-fw",
  "47d4086d4cfe98469b952950cbbd5a00": "soc-fw",
  "05d0e18953dc13478d2b500a4b7a3e38": "tos-fw",
  "0b70c29b2a5a78409f650a5682738288": "tos-fw-extra1",
  "8ea87bb1cfa23f4d85fde7bba50220d9": "tos-fw-extra2",
  d6d0eea7fcead54b97829934f234b6e4: "nt-fw",
  "6c0762a612f24b5692cbba8f633606d9": "rmm-fw",
  "5807e16a845947be8ed5648e8dddab0e": "fw-config",
  "08b8f1d9c9cf9349a9626fbc6b7265cc": "hw-config",
  "6c0458ffaf6b7d4f82edaa27bc69bfd2": "tb-fw-config",
  "9979814b0376fb468c8e8d267f7859e0": "soc-fw-config",
  "26257c1adbc67f478d96c4c4b0248021": "tos-fw-config",
  "28da981593e87e44ac661aaf801550f9": "nt-fw-config",
  "862d1d72f860e411920b8be762160f24": "rot-cert",
  "827ee890f860e411a1b4777a21b4f94c": "trusted-key-cert",
  "024221a1f860e4118d9bf33c0e15a014": "scp-fw-key-cert",
  "8ab8beccf960e4119ad0eb4822d8dcf8": "soc-fw-key-cert",
  "9477d603fb60e41185ddb7105b8cee04": "tos-fw-key-cert",
  "8ad5832afb60e4118aafdf30bbc49859": "nt-fw-key-cert",
  d6e269ea5d63e4118d8c9fbabe9956a5: "tb-fw-cert",
  "44be6f045e63e411b28b73d8eaae9656": "scp-fw-cert",
  e2b20c205e63e4119ce8abccf92bb666: "soc-fw-cert",
  a49f44115e63e41187283f05722af33d: "tos-fw-cert",
  "8ec4c1f35d63e411a7a987ee40b23fa7": "nt-fw-cert",
  "776dfd4486974c3b91ebc13e025a2a6f": "sip-sp-cert",
  ddcbbf4acad611ea87d00242ac130003: "plat-sp-cert",
  "36d83d85761d4daf96f1cd99d6569b00": "cca-cert",
  "52222d31820f494d8bbcea6825d3c35a": "core-swd-cert",
  d43cd9025b9f412e8ac692b6d18be60d: "plat-key-cert",
};

/** The Firmware Image Package of Trusted Firmware-A. */
export const fip: Container<"fip"> = {
  name: "fip",
  description: "a FIP (Firmware Image Package)",
  recognises: (head) => head.length >= 4 && viewOf(head).getUint32(0, true) === TOC_HEADER_NAME,
  members: readEntries,
};

/** An entry is a UUID, an offset, a size and flags. A UUID of zeros ends the table. */
function readEntries(source: Source): ContainerMember[] {
  const members: (ContainerMember & { offset: number })[] = [];
  for (let at = TOC_HEADER_SIZE; ; at += TOC_ENTRY_SIZE) {
    const entry = bytesAt(source, at, TOC_ENTRY_SIZE, "the table of contents");
    const uuid = toHex(entry.subarray(0, 16));
    if (/^0+$/.test(uuid)) break;
    if (members.length === MOST_ENTRIES) throw new InvalidFormat("the table of contents has no end", at);
    const name = entryNames[uuid] ?? uuid.toUpperCase().replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    const [offset, size] = [16, 24].map((field) => Number(viewOf(entry).getBigUint64(field, true))) as [
      number,
      number,
    ];
    within(source, offset, size, `the entry ${name}`, at);
    members.push({
      name,
      offset,
      size,
      order: at,
      isCalled: (other) => other.toLowerCase().replaceAll("-", "") === uuid,
      open: () => ({ source: slice(source, offset, size) }),
    });
  }
  boundedOverlap(
    source,
    members.map(({ size }) => ({ length: size })),
    "the entries",
    TOC_HEADER_SIZE,
  );
  return members;
}
