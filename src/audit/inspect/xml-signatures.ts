export function xmlSignaturesOf(_: unknown): undefined { return undefined; }
