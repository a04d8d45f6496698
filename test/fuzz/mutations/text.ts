import { awkwardTexts, treeMutation } from "./tree.js";

const onText = (change) => (bytes, random) => Buffer.from(change(bytes.toString(), random));

/** Drops, repeats, moves or indents a line. */
export const lines = onText((text, { below, pick }) => {
  const all = text.split("\n");
  const at = below(all.length);
  all.splice(
    at,
    1,
    ...pick([[], [pick(all)], [pick(all), all[at]], [`  ${all[at]}`], [all[at].trimStart()]]),
  );
  return all.join("\n");
});

const marks = [
  ...["&a ", "*a", "<<: *a", "!!binary ", "!x ", "? ", "- ", ": ", "|", ">-", "---", "~", "null", "true"],
  ..."[]{}<>(),;&?=#'\"\t\r",
  ...[
    "[]",
    "{}",
    "<<",
    ">>",
    "h'",
    "_",
    "/*",
    "&#0;",
    "&#x110000;",
    "&x;",
    "]]>",
    "<!--",
    "<?x",
    "<![CDATA[",
  ],
];

/** Puts another word of the text, an awkward one or a mark of some syntax in a word's place, or before it. */
export const words = onText((text, { below, pick }) => {
  const all = text.split(/([\w.+-]+)/);
  const at = below(all.length >> 1) * 2 + 1;
  const word = pick([pick(awkwardTexts), pick(marks), all[below(all.length >> 1) * 2 + 1] ?? ""]);
  all[at] = below(4) ? word : word + all[at];
  return all.join("");
});

const fromJson = (value, key) =>
  typeof value === "object" && value !== null
    ? {
        key,
        list: Array.isArray(value),
        children: Object.entries(value).map(([name, item]) => fromJson(item, name)),
      }
    : { key, raw: JSON.stringify(value) };

function toJson({ raw, list, children }) {
  if (raw) return raw;
  const items = children.map(
    (child) => (list ? "" : `${JSON.stringify(child.key ?? "value")}:`) + toJson(child),
  );
  return list ? `[${items}]` : `{${items}}`;
}

const notations = [
  "",
  "[",
  "0",
  "h''",
  "{}",
  "[]",
  "1(1e400)",
  "<<>>",
  "552(-1)",
  "{0: 0, 0: 1}",
  "undefined",
];

export const json = treeMutation({
  parse: (bytes) => [fromJson(JSON.parse(bytes))],
  print: (nodes) => nodes.map(toJson).join(""),
  samples: [
    ..."null true 0 -0 -1 1.5 1e999 4294967296 18446744073709551615 -18446744073709551617 [] [[]] [null] {} [{}]".split(
      " ",
    ),
    ...[...awkwardTexts, "\ud800", ...notations.map((cbor) => ({ cbor }))].map((value) =>
      JSON.stringify(value),
    ),
  ].map((raw) => ({ raw })),
  wrap: (node, { below }) => ({ list: below(2) === 0, children: [node] }),
  alter(node, { pick, below }) {
    if (node.raw?.startsWith('"') && below(2)) {
      const text = JSON.parse(node.raw);
      node.raw = JSON.stringify(text.slice(0, below(text.length)) + pick(["", ...awkwardTexts]));
    } else node.key = pick([...awkwardTexts, "extensions", "cbor", "type", "value"]);
  },
});

/** Attributes are children too, so they move between elements. */
function fromXml(bytes) {
  const open = [{ children: [] }];
  for (const [raw, end, name, attributes, empty] of String(bytes).matchAll(
    /<(\/?)([\w:.-]+)([^<>]*?)(\/?)>|<?[^<]+/g,
  )) {
    const { children } = open.at(-1);
    if (end) open.pop();
    else if (!name) children.push({ raw });
    else {
      const own = [...attributes.matchAll(/([\w:.-]+)="([^"]*)"/g)];
      children.push({ name, children: own.map(([, attribute, raw]) => ({ attribute, raw })) });
      if (!empty) open.push(children.at(-1));
    }
  }
  return open[0].children;
}

function toXml({ name, raw, children }) {
  if (!name) return raw;
  const attributes = children.map(({ attribute, raw }) => (attribute ? ` ${attribute}="${raw}"` : ""));
  const content = children.filter(({ attribute }) => !attribute).map(toXml);
  return `<${name}${attributes.join("")}>${content.join("")}</${name}>`;
}

const elements =
  "SoftwareIdentity Entity Link Meta Payload Evidence Directory File Process Signature ds:Object x".split(
    " ",
  );
const attributes =
  "Id id xml:id xml:lang xml:base xmlns xmlns:ds URI size date tagVersion href rel role media".split(" ");
const escaped = (text) => text.replace(/[<&\n]/g, (character) => `&#${character.charCodeAt(0)};`);

export const xml = treeMutation({
  parse: fromXml,
  print: (nodes) => nodes.map(toXml).join(""),
  samples: [
    ...["<!--c-->", "<?p i?>", "<![CDATA[x]]>", " ", "text"].map((raw) => ({ raw })),
    ...elements.map((name) => ({ name, children: [] })),
    ...attributes.map((attribute) => ({ attribute, raw: "a" })),
  ],
  wrap: (node, { pick }) => ({ name: pick(elements), children: [node] }),
  alter(node, { pick, below }) {
    if (node.name) {
      if (below(2)) node.name = pick(elements);
      else node.children.push({ attribute: pick(attributes), raw: escaped(pick(awkwardTexts)) });
    } else node.raw = escaped(pick(awkwardTexts));
  },
});
