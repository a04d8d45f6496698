import { failure } from "../../core/findings.js";
import { nearest } from "../../core/nearest.js";
import { quote } from "../../core/printable.js";
import type { Checksum, ContainerMember, Note } from "../container.js";
import { bufferSource, bytesAt, headOf, InvalidFormat, type Source } from "../source.js";
import { descriptionOf, type Opened } from "./opened.js";

const MOST_LISTED = 50;
/**
 * A compressed member up to this size is unpacked into memory. A larger one is unpacked again for each backward seek.
 */
const MOST_IN_MEMORY = 32 * 1024 * 1024;
const MOST_RESTARTS = 64;

export function membersOf(opened: Opened, note: Note): ContainerMember[] {
  const members = opened.members(note);
  if (members) return members;
  const kinds = "only FIT, FIP, PE, tar, gzipped tar and zip files have members";
  throw failure("wrong-kind", `this is ${descriptionOf(opened)}, and ${kinds}; measure the file itself`);
}

export function memberNamed(opened: Opened, name: string): ContainerMember {
  // Warnings about the other members do not concern this one, so they are dropped.
  const members = membersOf(opened, () => {});
  const exact = members.filter((member) => member.name === name);
  const [member, second] = exact.length > 0 ? exact : members.filter((other) => other.isCalled?.(name));
  if (second) {
    throw failure(
      "duplicate-key",
      `more than one member is called ${quote(name)}; choose its bytes with offset and length`,
      { offset: second.offset },
    );
  }
  if (member) return member;
  const names = members.map((other) => other.name);
  const more =
    names.length > MOST_LISTED
      ? ` and ${names.length - MOST_LISTED} more, which fingerprint --members lists`
      : "";
  const list =
    names.length > 0 ? `it has ${names.slice(0, MOST_LISTED).map(quote).join(", ")}${more}` : "it has none";
  const near = names.length > MOST_LISTED ? nearest(name, names.slice(0, 10_000), 2) : undefined;
  throw failure(
    "file-missing",
    `there is no member ${quote(name)} to measure; ${list}${near ? `; did you mean ${quote(near)}?` : ""}`,
  );
}

/** Does a step for each member, in the order that reads fastest and only once for the hard links to one file. */
export function eachMember<T>(
  members: readonly ContainerMember[],
  step: (member: ContainerMember) => T,
): T[] {
  const results = new Map<ContainerMember["open"], T>();
  for (const member of members.toSorted((a, b) => a.order - b.order)) {
    if (!results.has(member.open)) results.set(member.open, step(member));
  }
  return members.map((member) => results.get(member.open) as T);
}

/** Gives random access to a compressed member, which is needed to follow the offsets in its headers. */
export function seekable(source: Source): Source {
  const { size, sequential } = source;
  if (!sequential) return source;
  if (size <= MOST_IN_MEMORY) return bufferSource(bytesAt(source, 0, size, "the member"));
  const head = headOf(source);
  let [position, restarts] = [head.length, 0];
  return {
    size,
    readInto(target, offset) {
      const known = head.subarray(offset, offset + target.length);
      target.set(known);
      if (known.length === target.length) return;
      if (offset + known.length < position && ++restarts > MOST_RESTARTS) {
        throw failure(
          "limit-size",
          "it is too large to be read out of order while it is compressed; unpack it, and measure the file",
        );
      }
      source.readInto(target.subarray(known.length), offset + known.length);
      position = offset + target.length;
    },
  };
}

/** `computed` has a digest for each checksum. */
export function compareChecksums(
  { name }: ContainerMember,
  checksums: readonly Checksum[],
  computed: readonly string[],
): void {
  for (const [index, { value, what, at }] of checksums.entries()) {
    if (value === computed[index]) continue;
    throw new InvalidFormat(
      `the member ${quote(name)} hashes to ${computed[index]}, and ${what} says ${value}`,
      at,
    );
  }
}
