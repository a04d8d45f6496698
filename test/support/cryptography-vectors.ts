import { resolve } from "node:path";
import { root } from "./needs.js";

/** The folder of PyPI's cryptography_vectors, which has NIST's PKITS, and PKCS #7 and #12 files of many writers. */
export const cryptographyVectors = resolve(
  process.env.CRYPTOGRAPHY_VECTORS ?? resolve(root, "node_modules/.cache/cryptography_vectors"),
);
