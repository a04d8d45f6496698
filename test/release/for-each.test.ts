import t from "tap";
import { buildRelease, createComid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { abc, errorsOf, hex, text } from "../support/samples.js";

/** `${NAME}`, without looking like a slip in a template string. */
const variable = (name) => `\${${name}}`;
const tripleOf = (model, serial, svn) => ({
  environment: { class: { vendor: "v", model } },
  measurements: [{ value: { "serial-number": serial, svn } }],
});
const comidOf = (...triples) => ({ triples: { "reference-values": triples } });
const device = tripleOf(variable("MODEL"), variable("SERIAL_NUMBER"), variable("SVN"));
const space = workspace(t, { "device.json": comidOf(device), "abc.bin": "abc" });

const build = (release, options) => buildRelease(space.write("release.json", release), options);
const writtenOut = async (...triples) => hex((await build({ comids: [comidOf(...triples)] })).bytes);
function fromCsv(csv, template = "device.json", options = {}) {
  space.write("devices.csv", csv);
  return build({ comids: [{ template, "for-each": "devices.csv" }] }, { strict: true, ...options });
}

t.test("a CSV file gives the triples that are written out, however it was saved", async (t) => {
  const expected = await writtenOut(tripleOf('A, "B"; C', "007", 1), tripleOf("Größe", "SN-2", 20));
  const clean = 'MODEL,SERIAL_NUMBER,SVN\n"A, ""B""; C",007,1\nGröße,SN-2,20\n';
  const separated = (by) => clean.replace(/,(?! )/g, by);
  const forms = {
    clean,
    "BOM and CRLF": `\ufeff${clean.replaceAll("\n", "\r\n")}`,
    "CR, and none at the end": clean.trim().replaceAll("\n", "\r"),
    semicolons: separated(";"),
    "sep= line": `sep=;\n${separated(";")}`,
    "UTF-16 with tabs": Buffer.from(`\ufeff${separated("\t")}`, "utf16le"),
    "blanks after commas": separated(" , "),
    "title and empty rows": `Devices, 5" racks;;\n;;\n\n${separated(";").replaceAll("\n", "\n;;\n\n")}`,
    "a title that is a column's name": `Model,,\n${clean}`,
    "other case": clean.replace("MODEL,SERIAL_NUMBER,SVN", "Model,Serial number,svn"),
    "further columns":
      ',SVN,Note,SERIAL_NUMBER,MODEL,\n,1,"two\nlines",007,"A, ""B""; C",\n,20,,SN-2,Größe,\n',
    "zeros kept by a formula": clean.replace("007", '="007"'),
    "two exports joined": clean.replace("Größe", "MODEL,SERIAL_NUMBER,SVN\nGröße"),
  };
  for (const [name, csv] of Object.entries(forms)) t.equal(hex((await fromCsv(csv)).bytes), expected, name);
  const windows = Buffer.from("Geräte\nMODEL;SERIAL_NUMBER;SVN;Büro\nA;1;2;Köln\n", "latin1");
  t.equal(
    hex((await fromCsv(windows)).bytes),
    await writtenOut(tripleOf("A", "1", 2)),
    "a code page outside the values",
  );
});

t.test("a faulty CSV file is refused, with its line", async (t) => {
  const header = "MODEL,SERIAL_NUMBER,SVN\n";
  const cases = [
    [
      "MODEL,SERIAL,SVN\na,b,1",
      {
        code: "variable",
        line: 1,
        message: /no column for ..SERIAL_NUMBER.; this row has "MODEL", "SERIAL"/,
      },
    ],
    ["MODEL,SERIAL_NUMBER,SVN,SVN\na,b,1,2", { code: "duplicate-key", message: /columns 3 and 4/ }],
    [header, { code: "empty" }],
    [`${header}"a\nb",c,1\nd,e,f,1`, { code: "wrong-length", line: 4 }],
    [`${header}a,b,1\n"c,d,2\ne,f,3`, { code: "syntax", line: 3 }],
    [`${header}"a,b,1\n"c,d,2\n`, { code: "syntax", line: 2 }],
    [`${header}a,b,1\n\nTotal`, { code: "variable", message: /devices.csv:4: \w+ is empty/ }],
    [`${header}a,1.23457E+11,1`, { code: "invalid-value", line: 2 }],
    [`${header}a,\x1b[32mb\x1b[0m,1`, { code: "invalid-value", line: 2, message: /control character/ }],
    [Buffer.from(`${header}Größe,b,1`, "latin1"), { code: "text-encoding", line: 2 }],
    [Buffer.from("PK\x03\x04\x14\0\0\0"), { code: "wrong-kind", message: /save the sheet as CSV/ }],
    [
      `${header}a,b,1\nc,d,x\ne,f,3\ng,h,x`,
      {
        file: /device.json$/,
        path: "triples.reference-values[0].measurements[0].value.svn",
        message: /devices.csv:3, \S+devices.csv:5: expected/,
      },
    ],
  ];
  for (const [csv, error] of cases) t.match((await errorsOf(fromCsv(csv)))[0], error);
});

t.test("a value is data: it adds no structure, variable or notation", async (t) => {
  const values = [
    "x}, layer: 5, y: {",
    variable("SECRET"),
    `$${variable("SECRET")}`,
    "null",
    "a\nb: c",
    "*alias",
  ];
  space.write(
    "device.yaml",
    `triples:\n  reference-values:\n    environment:\n      class:\n        vendor: v\n        model: ${variable("M")}\n    measurements: [{value: {name: "${variable("SECRET")}"}}]`,
  );
  const csv = ["M", ...values].map((value) => `"${value}"`).join("\n");
  const { bytes } = await fromCsv(csv, "device.yaml", { set: { SECRET: "s" } });
  const triples = values.map((model) => ({
    environment: { class: { vendor: "v", model } },
    measurements: [{ value: { name: "s" } }],
  }));
  t.match(hex(bytes), hex((await createComid(text(comidOf(...triples)))).bytes));

  const notation = comidOf({
    ...tripleOf("m", "s", 1),
    measurements: [{ value: { extensions: { "-1": `["${variable("M")}"]` } } }],
  });
  t.strictSame(await errorsOf(fromCsv("M\nplain", notation)), []);
  t.match(await errorsOf(fromCsv('M\n"a"", 5, ""b"', notation)), [
    { code: "invalid-value", message: /diagnostic notation/ },
  ]);
});

t.test("ranges and lists are combined, and a triple without their variables is written once", async (t) => {
  const fixed = tripleOf("shared", "0", 0);
  const comids = [{ template: comidOf(device, fixed), "for-each": { SERIAL_NUMBER: "09..10", SVN: [1, 5] } }];
  const { bytes } = await build({ variables: { MODEL: "m" }, comids }, { strict: true });
  t.equal(
    hex(bytes),
    await writtenOut(
      tripleOf("m", "09", 1),
      fixed,
      tripleOf("m", "09", 5),
      tripleOf("m", "10", 1),
      tripleOf("m", "10", 5),
    ),
  );
});

t.test("each of many rows gets the digest of its file", async (t) => {
  const measured = (model, digest) => ({
    environment: { class: { vendor: "v", model } },
    measurements: [{ value: { digests: [digest] } }],
  });
  const template = comidOf(measured(variable("N"), { file: "abc.bin" }));
  const { bytes } = await build({ comids: [{ template, "for-each": { N: "1..150" } }] });
  t.equal(
    hex(bytes),
    await writtenOut(...Array.from({ length: 150 }, (_, index) => measured(`${index + 1}`, `sha256:${abc}`))),
  );
});

t.test("a for-each that cannot be meant is refused", async (t) => {
  const template = comidOf(tripleOf("m", "s", variable("N")));
  const cases = [
    [{ N: "5..1" }, { message: /lower number first/ }],
    [{ N: "1-5" }, { message: /is no range/ }],
    ["1..5", { message: /needs a variable/ }],
    [{ N: "1..2", M: "1..2" }, { message: /no triple of the template uses/ }],
    [{ N: "1..1000001" }, { code: "limit-count" }],
    ["absent.csv", { code: "file-missing", path: "comids[0].for-each" }],
    [
      { N: "1..2" },
      { path: "comids[0].template.tag-identity.id" },
      { ...template, "tag-identity": { id: variable("N") } },
    ],
    [{ N: "1..1000" }, { code: "limit-size" }, comidOf(tripleOf("m".repeat(300_000), "s", variable("N")))],
  ];
  for (const [rows, error, other = template] of cases)
    t.match(await errorsOf(build({ comids: [{ template: other, "for-each": rows }] })), [error]);
  t.match(await errorsOf(build({ coswids: [{ template, "for-each": { N: "1..2" } }] })), [
    { message: /only "comids"/ },
  ]);
});
