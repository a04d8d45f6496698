import { toHex } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { type OpenInput, withInput } from "../inputs.js";
import { algorithmOption, badOption, type Hex, hexOption, type Numeral, numberOption } from "../options.js";
import { type Computed, type LaunchRun, once } from "../run.js";
import { rootHash } from "./root-hash.js";
import { MOST_SALT } from "./tree.js";

export interface VerityOptions {
  /** The data, without its hash tree. */
  file: Input;
  /** The salt. For no salt, give `"-"` or empty bytes. */
  salt: Hex;
  /** In bytes; 4096 by default. */
  dataBlockSize?: Numeral;
  /** In bytes; 4096 by default. */
  hashBlockSize?: Numeral;
  /** `sha-256` by default. */
  alg?: string;
}

/** The root hash that `veritysetup format` prints. */
export function measureVerity(options: VerityOptions, run: LaunchRun): Computed {
  const algorithm = algorithmOption(options.alg);
  const salt = saltOption(options.salt);
  const dataBlockSize = blockSizeOption("data-block-size", options.dataBlockSize);
  const hashBlockSize = blockSizeOption("hash-block-size", options.hashBlockSize);
  const digest = once(
    run,
    ["verity", options.file, algorithm, toHex(salt), dataBlockSize, hashBlockSize],
    () =>
      withInput(options.file, run, (data) =>
        rootHash(
          { algorithm, salt, dataBlockSize, hashBlockSize, dataBlocks: blocksIn(data, dataBlockSize) },
          data,
        ),
      ),
  );
  return { algorithm, values: [{ digest }] };
}

function saltOption(given: Hex): Uint8Array {
  const salt = given === "-" ? new Uint8Array() : hexOption("salt", given);
  if (salt.length > MOST_SALT)
    throw badOption(`--salt has ${salt.length} bytes, and may have at most ${MOST_SALT}`);
  return salt;
}

function blockSizeOption(name: string, given: Numeral = 4096): number {
  const size = Number(numberOption(name, given, 512n, 512n << 10n));
  if (size & (size - 1)) throw badOption(`--${name} must be a power of two, such as 4096; found ${size}`);
  return size;
}

function blocksIn({ file, source: { size } }: OpenInput, blockSize: number): number {
  if (size === 0) throw failure("empty", "the file is empty, so it has no hash tree", { file });
  const rest = size % blockSize;
  if (rest === 0) return size / blockSize;
  // veritysetup leaves these bytes out, and the root hash would then say nothing about them.
  const message = `the last ${rest} bytes do not fill a block of ${blockSize}, so dm-verity would not protect them; pad the file to ${size - rest + blockSize} bytes before making its hash tree`;
  throw failure("wrong-length", message, { file, offset: size - rest });
}
