import { compress, repeatLine, repeatRun, repeatWord } from "./amplify.js";
import { overwrite, shift } from "./bytes.js";
import { cbor } from "./cbor.js";
import { der } from "./der.js";
import { json, lines, words, xml } from "./text.js";

const image = [overwrite, overwrite, overwrite, overwrite, overwrite, shift];

/** The mutations for each syntax. Those that keep the syntax whole come several times, since they reach further. */
export const mutations = {
  image,
  uswid: image,
  cbor: [cbor, cbor, cbor, cbor, cbor, cbor, overwrite, shift],
  der: [der, der, der, der, overwrite, shift],
  json: [json, json, json, json, json, words, overwrite, shift],
  xml: [xml, xml, xml, xml, xml, words, overwrite, shift],
  text: [words, words, words, lines, lines, overwrite, shift],
};

/** The mutations that make a small file as costly as one of a given size can be. */
export const amplifiers = {
  image: [repeatRun],
  uswid: [repeatRun, compress, compress, compress],
  cbor: [cbor.amplify, cbor.amplify, cbor.amplify, repeatRun],
  der: [der.amplify, der.amplify, der.amplify, repeatRun],
  json: [json.amplify, json.amplify, json.amplify, repeatWord, repeatRun],
  xml: [xml.amplify, xml.amplify, xml.amplify, repeatWord, repeatRun],
  text: [repeatLine, repeatLine, repeatWord, repeatWord, repeatRun],
};
