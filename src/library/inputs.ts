// The types of what callers may pass. arguments/ turns each into the paths and bytes that the layers below take.
import type { Input } from "../core/input.js";
import type { Json } from "../schema/schema.js";
import type { Template } from "./templates.js";

/** A `Uint8Array`, a `Buffer`, an `ArrayBuffer`, or any other view of one. */
export type Bytes = ArrayBufferView | ArrayBufferLike;

/** A path, bytes, or bytes with a name. Findings use the name, and paths in a template are relative to it. */
export type FileInput = Input | Bytes | { file?: string; bytes: Bytes };

/** A template as a plain object, or its file. Paths in an object are relative to the working folder. */
export type TemplateInput<Shape> = Shape | FileInput;

/** A JSON Web Key, public or private. */
export interface Jwk {
  kty?: string;
  crv?: string;
  alg?: string;
  kid?: string;
  use?: string;
  key_ops?: readonly string[];
  ext?: boolean;
  x?: string;
  y?: string;
  n?: string;
  e?: string;
  d?: string;
  p?: string;
  q?: string;
  dp?: string;
  dq?: string;
  qi?: string;
  x5c?: readonly string[];
}

/** Node's `KeyObject` or WebCrypto's `CryptoKey`, described so that neither platform's types are needed. */
export type PlatformKey = { readonly type: "public" | "private" | "secret" } & (
  | { readonly asymmetricKeyType?: string | undefined; equals(other: never): boolean }
  | { readonly extractable: boolean; readonly algorithm: { readonly name: string } }
);

/** A key's file as JWK, PEM or DER; a JWK or a JWK Set as an object; a `KeyObject`; or a `CryptoKey`. */
export type KeyInput = FileInput | Jwk | { keys: readonly Jwk[] } | PlatformKey;

/** The options that accept objects as well as files, each with the type of those objects. */
export interface ObjectOptions {
  key: KeyInput;
  clientKey: KeyInput;
  tlsKey: KeyInput;
  trustAnchors: readonly KeyInput[];
  anchors: readonly KeyInput[];
  attesterKey: KeyInput;
  attesterAnchors: readonly KeyInput[];
  nonce: Bytes;
  meta: Template.Meta;
  permittedClaims: Template.CotsClaims;
  excludedClaims: Template.CotsClaims;
  authority: readonly Template.Key[];
  corims: readonly (FileInput | { manifest: FileInput; authority: readonly (Json | Template.Key)[] })[];
  kid: Bytes;
}

/** Widens an option's type, so that any `FileInput` is accepted wherever it takes a file. */
export type WithAnyBytes<Value> = Value extends { file: string; bytes: Uint8Array }
  ? FileInput
  : Value extends readonly (infer Item)[]
    ? readonly WithAnyBytes<Item>[]
    : Value extends (data: Uint8Array, algorithm: infer Name) => Uint8Array | Promise<Uint8Array>
      ? (data: Uint8Array & { buffer: ArrayBuffer }, algorithm: Name) => Bytes | Promise<Bytes>
      : Value;

/** Options as a function accepts them: with any form of bytes, and with keys and templates as objects. */
export type Accepted<Options> = {
  [Name in keyof Options]:
    | WithAnyBytes<Options[Name]>
    | (Name extends keyof ObjectOptions ? ObjectOptions[Name] : never);
};
