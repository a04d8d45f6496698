/** Turns diagnostic notation into CBOR, or throws a NotationError. */
export type DiagnosticCompiler = (notation: string) => Uint8Array;

export class NotationError extends Error {
  constructor(
    readonly code: "syntax" | "limit-depth" | "limit-count",
    message: string,
    readonly index: number,
  ) {
    super(message);
  }
}
