import { extname } from "node:path";
import type { KeyFormat } from "../release/sign/key-files.js";

/** A key is written as a JWK, unless its file's name asks for PEM or DER. */
export function keyFormatOf(file: string): KeyFormat {
  const extension = extname(file).toLowerCase();
  return extension === ".pem" ? "pem" : extension === ".der" ? "der" : "jwk";
}
