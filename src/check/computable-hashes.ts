import { createHash, getHashes } from "node:crypto";
import { type FindHash, isSameHashName } from "../manifest/files/other-hashes.js";

export const findComputableHash: FindHash = (name) => {
  const hash = getHashes().find((own) => isSameHashName(own, name));
  try {
    return hash ? { hash, size: createHash(hash).digest().length } : undefined;
  } catch {
    // OpenSSL lists functions that its configuration has switched off.
    return undefined;
  }
};
