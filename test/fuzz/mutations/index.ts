import { overwrite, shift } from "./bytes.js";
import { cbor } from "./cbor.js";
import { der } from "./der.js";
import { json, lines, words, xml } from "./text.js";

/** The mutations for each syntax. Those that keep the syntax whole come several times, since they reach further. */
export const mutations = {
  image: [overwrite, overwrite, overwrite, overwrite, overwrite, shift],
  cbor: [cbor, cbor, cbor, cbor, cbor, cbor, overwrite, shift],
  der: [der, der, der, der, overwrite, shift],
  json: [json, json, json, json, json, words, overwrite, shift],
  xml: [xml, xml, xml, xml, xml, words, overwrite, shift],
  text: [words, words, words, lines, lines, overwrite, shift],
};
