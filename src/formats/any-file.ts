import { loadDiagnosticCompiler, NotationError } from "../cbor/diagnostic.js";
import { CborReader } from "../cbor/reader.js";
import { fromBase64 } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import type { Content } from "../core/input.js";
import { limits } from "../core/limits.js";
import { asText, positionsIn } from "../core/text.js";
import { describeNode, isMapping } from "../schema/syntax/node.js";
import { type ParsedFile, placeIn } from "../schema/syntax/source.js";
import { cborIn, describeCbor } from "./document.js";
import { wrongKind } from "./kinds.js";
import { describeOtherFile } from "./other-file.js";
import { kindsOfTemplate, openText, type TemplateKind } from "./template.js";

export type AnyFile =
  { readonly cbor: CborReader } | { readonly source: ParsedFile; readonly kind?: TemplateKind };

/**
 * Opens CBOR (binary, armoured or in diagnostic notation), JSON or YAML. `needed` names the expected file in an error.
 */
export async function openAnyFile(content: Content, needed: string): Promise<AnyFile> {
  const cbor = cborIn(content);
  if (cbor) return { cbor };
  // Text that is clearly diagnostic notation is tried first, since failing to parse it as YAML is slow.
  const plain = startsAsNotation(content) ? await fromNotation(content) : undefined;
  if (plain) return plain;
  let source: ParsedFile;
  try {
    source = await openText(content, needed);
  } catch (error) {
    const compiled = await fromNotation(content);
    if (compiled) return compiled;
    throw error;
  }
  if (isMapping(source.root) && "rim" in source.root) {
    throw failure("wrong-kind", faultOfReply(source.root.rim, needed), placeIn(source, ["rim"]));
  }
  const [kind] = kindsOfTemplate(source.root);
  const compiled = kind ? undefined : await fromNotation(content);
  if (compiled) return compiled;
  if (isMapping(source.root) || Array.isArray(source.root)) return { source, kind };
  const found =
    /^[\w+/=\s-]{40,}$/.test(source.text) && !/\w \w/.test(source.text)
      ? "text like base64 or hex, but damaged, cut short or no CBOR"
      : "plain text";
  throw wrongKind(found, needed, { file: content.file });
}

function faultOfReply(rim: unknown, needed: string): string {
  const bytes = typeof rim === "string" ? fromBase64(rim) : undefined;
  if (typeof rim === "string" && !bytes) {
    return 'what this reply has under "rim" is damaged, cut short or no CBOR in base64; fetch it again';
  }
  const found = bytes ? describeOtherFile(bytes) : describeNode(rim);
  return `what this reply has under "rim" is ${found}; ${needed} in base64 is needed there`;
}

/** Neither JSON nor YAML starts with a tag, or with a number as a key in braces. */
function startsAsNotation({ bytes }: Content): boolean {
  const text = bytes.length <= limits.notation ? asText(bytes) : undefined;
  return text !== undefined && notationStart.test(text.slice(0, 4096));
}

const notationStart = /^(?:\s|#.*\n|\/[^/]*\/)*(?:\d+\(|\{(?:\s|\/[^/]*\/)*\d+\s*:)/;

async function fromNotation({ file, bytes }: Content): Promise<AnyFile | undefined> {
  const text = asText(bytes.subarray(0, limits.notation + 2));
  if (!text || !/^\s*[/#{[\d]/.test(text)) return undefined;
  const isNotation = notationStart.test(text.slice(0, 4096));
  if (bytes.length > limits.notation) {
    if (!isNotation) return undefined;
    const message = "this diagnostic notation is larger than the limit of 1 MiB; give the file as CBOR";
    throw failure("limit-size", message, { file });
  }
  const compile = await loadDiagnosticCompiler(text.length);
  let compiled: Uint8Array;
  try {
    compiled = compile(text);
  } catch (error) {
    if (!(error instanceof NotationError)) throw error;
    if (error.code === "syntax" || !isNotation) return undefined;
    throw failure(error.code, error.message, { file, ...positionsIn(text)(error.index) });
  }
  // All JSON is valid diagnostic notation, so the result counts only if it is a kind of document that corimkit knows.
  const found = describeCbor({ file, bytes: compiled });
  return found && found !== "CBOR" ? { cbor: new CborReader(compiled) } : undefined;
}
