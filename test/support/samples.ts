import { parseEDN } from "cbor-edn";

/** CBOR from diagnostic notation, by a library that the product's encoder and reader do not use. */
export const cbor = (notation) => Buffer.from(parseEDN(notation, {}));
export const hex = (bytes) => Buffer.from(bytes).toString("hex");
export const text = (content, file = "template") => ({
  file,
  bytes: Buffer.from(typeof content === "string" ? content : JSON.stringify(content, null, 2)),
});

/** SHA-256 of "abc", from FIPS 180-2. */
export const abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
export const abcBase64 = Buffer.from(abc, "hex").toString("base64");

export const comidTemplate = (
  measurement = { value: { digests: [`sha256:${abc}`] } },
  environment = { class: { vendor: "v" } },
) => ({
  "tag-identity": { id: "x" },
  triples: { "reference-values": [{ environment, measurements: [measurement] }] },
});

export const comidNotation = (measurement = `{1: {2: [[1, h'${abc}']]}}`, environment = '{0: {1: "v"}}') =>
  `{1: {0: "x"}, 4: {0: [[${environment}, [${measurement}]]]}}`;

export const coswidTemplate = {
  "software-name": "n",
  "software-version": "1",
  entity: { "entity-name": "e", role: "tagCreator" },
};

export const corimNotation = (more = "", comid = comidNotation()) =>
  `501({0: "id", 1: [506(<<${comid}>>)]${more}})`;

export const meta = text({ signer: { name: "ACME" } }, "meta.json");

/** The errors that a call fails with; none if it succeeds. */
export async function errorsOf(call) {
  try {
    await call;
    return [];
  } catch (error) {
    if (!Array.isArray(error.findings)) throw error;
    return error.findings.filter(({ severity }) => severity === "error");
  }
}

export const codesOf = async (call) => (await errorsOf(call)).map(({ code }) => code);
