/** Every node, with the list that it is in. A node is any object, perhaps with `children`. */
function placesIn(list, places = []) {
  for (const node of list) {
    places.push({ node, list });
    if (node.children) placesIn(node.children, places);
  }
  return places;
}

/**
 * A mutation that keeps the syntax whole and changes the structure, which is what gets past a parser to the code
 * behind it. A syntax has `parse` and `print`, for a list of nodes; `samples` of awkward nodes; `wrap`, which puts a
 * node one level down; and `alter`, which changes a node's own label or value. Its `amplify` makes a file of a given size.
 */
export function treeMutation({ parse, print, samples, wrap, alter }) {
  const mutation = (change) => (bytes, random, _seed, size) => {
    let top = [];
    try {
      top = parse(bytes);
    } catch {
      // An earlier mutation broke the syntax.
      return bytes;
    }
    const places = placesIn(top);
    if (places.length === 0) return bytes;
    change({ ...random.pick(places), places, top, room: size - bytes.length }, random);
    return Buffer.from(print(top));
  };

  function mutate({ node, list, places }, random) {
    const { below, pick } = random;
    const at = list.indexOf(node);
    const other = () => structuredClone(pick(places).node);
    // What is in a map keeps its key, so that the declaration reads the new value.
    const replace = (next) => list.splice(at, 1, { ...next, key: node.key });
    const nested = (levels) =>
      levels === 0 ? { ...node, key: undefined } : wrap(nested(levels - 1), random);
    pick([
      () => replace(pick(samples)),
      () => replace(pick(samples)),
      () => replace(other()),
      () => replace(nested(pick([1, 1, 1, 2, 110 + below(20)]))),
      () => replace(node.children?.[0] ?? other()),
      () => alter(node, random),
      () => alter(node, random),
      () => Object.assign(node, { key: other().key ?? node.key }),
      () => list.splice(at, 1),
      () => list.splice(at, 0, ...Array(pick([1, 1, 1, 17])).fill(node)),
      () => list.splice(below(list.length + 1), 0, other()),
      () => list.push(...list.splice(at, 1)),
      () => node.children?.splice(0),
    ])();
  }

  /** Fills the room with copies of one node, or of a small one in its place. */
  function amplify({ node, list, top, room }, { pick }) {
    const copy = pick([node, node, { ...pick(samples), key: node.key }]);
    const [before, at] = [Buffer.byteLength(print(top)), list.indexOf(node)];
    list.splice(at, 0, copy);
    const each = Math.max(1, Buffer.byteLength(print(top)) - before);
    // Some room is left for the lengths around it, which grow too.
    for (let left = room - 200 - 2 * each; left > 0; left -= each) list.push(copy);
  }

  return Object.assign(mutation(mutate), { amplify: mutation(amplify) });
}

/** Text that a reader may take for something else: a member of Object, a number, a time, a pattern, markup. */
export const awkwardTexts = [
  ...["", " ", "__proto__", "constructor", "toString", "length", "0", "-1", "1e999", "NaN", "1.10"],
  ...[
    "18446744073709551616",
    "9999-99-99",
    "+275760-09-13T00:00:00Z",
    "0000-00-00T00:00:60Z",
    "sha-256;",
    "sha256:",
  ],
  ...["%", "%zz", "a:", "http://[", "swid:%", "swidpath://[", "#", "$&", "${", "(", "*", "\\", "<a>", "=1"],
  ...["\0", "\n", "\u001b[2J", "\u202e", "\ud83d\ude00", "\uffff", "1.2.3.4", "2.999.1", "a".repeat(70_000)],
];
