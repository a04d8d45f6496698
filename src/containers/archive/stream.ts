import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from "pako";
import { InvalidFormat, type Source } from "../source.js";

const PIECE = 64 * 1024;
/** zlib's `windowBits` also chooses the wrapper. */
const windowBits = { gzip: 31, deflate: -15 };

/** Bytes whose total length is not known in advance. */
export interface Stream {
  /** Whether reading an earlier offset means decompressing from the start again. */
  readonly sequential: boolean;
  /** Returns the number of bytes read, which is less than `target` holds only at the end. */
  read(target: Uint8Array, offset: number): number;
}

export function plainStream(source: Source): Stream {
  return {
    sequential: false,
    read(target, offset) {
      const count = Math.max(0, Math.min(target.length, source.size - offset));
      if (count > 0) source.readInto(target.subarray(0, count), offset);
      return count;
    },
  };
}

/**
 * Decompresses on demand. `origin` is where `packed` starts in its file. gzip's checksum is checked at the end of the
 * data.
 */
export function inflatingStream(packed: Source, wrapper: keyof typeof windowBits, origin = 0): Stream {
  let inflate = inflater(packed, wrapper, origin);
  let position = 0;
  let skipped: Uint8Array | undefined;
  return {
    sequential: true,
    read(target, offset) {
      if (offset < position) [inflate, position] = [inflater(packed, wrapper, origin), 0];
      while (position < offset) {
        skipped ??= new Uint8Array(PIECE);
        const count = inflate(skipped.subarray(0, Math.min(PIECE, offset - position)));
        if (count === 0) return 0;
        position += count;
      }
      const count = inflate(target);
      position += count;
      return count;
    },
  };
}

function inflater(
  packed: Source,
  wrapper: keyof typeof windowBits,
  origin: number,
): (target: Uint8Array) => number {
  const stream = new ZStream();
  zlibInflateInit2(stream, windowBits[wrapper]);
  stream.input = new Uint8Array(Math.min(PIECE, packed.size));
  let taken = 0;
  let ended = false;

  function hasInput(): boolean {
    if (stream.avail_in > 0) return true;
    const count = Math.min(PIECE, packed.size - taken);
    packed.readInto(stream.input.subarray(0, count), taken);
    [stream.next_in, stream.avail_in] = [0, count];
    taken += count;
    return count > 0;
  }

  /** Moves to the next gzip member, if there is one. gzip files may be concatenated, and padded with zeros. */
  function hasNextMember(): boolean {
    for (; wrapper === "gzip" && hasInput(); stream.next_in++, stream.avail_in--) {
      if (stream.input[stream.next_in] !== 0) return zlibInflateReset(stream) === Z_OK;
    }
    return false;
  }

  return (target) => {
    [stream.output, stream.next_out, stream.avail_out] = [
      target as Uint8Array<ArrayBuffer>,
      0,
      target.length,
    ];
    while (stream.avail_out > 0 && !ended) {
      hasInput();
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (status === Z_STREAM_END) ended = !hasNextMember();
      else if (status !== Z_OK) {
        const cause = status === Z_BUF_ERROR ? "ends early" : `is damaged (${stream.msg})`;
        throw new InvalidFormat(`the compressed data ${cause}`, origin + taken - stream.avail_in);
      }
    }
    return target.length - stream.avail_out;
  };
}
