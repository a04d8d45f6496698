import { latin1Text, utf8Bytes, utf8Text } from "../../core/bytes.js";
import { quote } from "../../core/printable.js";
import type { Certificate } from "./certificate.js";
import { ExtensionId, extensionOf, partsOf } from "./certificate-parts.js";
import {
  childrenOf,
  type DerItem,
  derItem,
  derSequence,
  expectDer,
  MalformedDer,
  oidOf,
} from "./der-item.js";
import { type Name, nameOf } from "./names.js";

// RFC 5280, section 4.2.1.10

/** The choices of GeneralName, by their tags. */
const Form = { other: 0xa0, email: 0x81, dns: 0x82, directory: 0xa4, uri: 0x86, ip: 0x87 } as const;
/** X.400 addresses, EDI parties and registered ids. */
const forms: readonly number[] = [...Object.values(Form), 0xa3, 0xa5, 0x88];
const HOST = /^[\w-]+(?:\.[\w-]+)*$/;
const [COMMON_NAME, EMAIL_ADDRESS, UTF8_MAILBOX] = ["2.5.4.3", "1.2.840.113549.1.9.1", "1.3.6.1.5.5.7.8.9"];

interface GeneralName {
  readonly form: number;
  readonly content: Uint8Array;
  readonly name?: Name;
}

type Folding = "parts" | "plainParts";

function generalName({ tag, content }: DerItem): GeneralName {
  // OpenSSL also reads a name in BER's pieces, whose tag no constraint would match here.
  if (!forms.includes(tag)) throw new MalformedDer();
  if (tag === Form.directory) return { form: tag, content, name: nameOf(derItem(content)) };
  const [type, value] = tag === Form.other ? derSequence(content) : [];
  const mailbox = type && oidOf(type) === UTF8_MAILBOX;
  return mailbox
    ? { form: Form.email, content: derItem(expectDer(value).content).content }
    : { form: tag, content };
}

function namesOf(certificate: Certificate, isSigner: boolean): GeneralName[] {
  const { subject } = partsOf(certificate);
  const alternatives = extensionOf(certificate, ExtensionId.subjectAltName);
  const names = alternatives ? childrenOf(alternatives).map(generalName) : [];
  // As OpenSSL does, a signer's common name counts as a host's where it looks like one and there is no other.
  const hostByName = isSigner && !names.some(({ form }) => form === Form.dns);
  for (const { type, text = "" } of subject.attributes) {
    const isHost = type === COMMON_NAME && hostByName && /^[\w-]+(?:\.[\w-]+)+(?:$|\0)/.test(text);
    if (isHost || type === EMAIL_ADDRESS)
      names.push({ form: isHost ? Form.dns : Form.email, content: utf8Bytes(text) });
  }
  return subject.parts.length > 0
    ? [{ form: Form.directory, content: new Uint8Array(), name: subject }, ...names]
    : names;
}

/** Why a certificate is outside the constraints, if it is. `constraints` is the content of NameConstraints. */
export function breachOf(
  constraints: Uint8Array,
  certificate: Certificate,
  isSigner: boolean,
): string | undefined {
  const lists = derSequence(constraints);
  if (lists.some(({ tag }) => tag !== 0xa0 && tag !== 0xa1)) throw new MalformedDer();
  const [permitted = [], excluded = []] = [0xa0, 0xa1].map((tag) =>
    lists.filter((list) => list.tag === tag).flatMap(({ content }) => derSequence(content).map(subtreeBase)),
  );
  for (const name of namesOf(certificate, isSigner)) {
    const verdicts = (bases: readonly GeneralName[], parts: Folding): (boolean | undefined)[] =>
      bases.filter(({ form }) => form === name.form).map((base) => isWithin(name, base, parts));
    const [allowed, barred] = [verdicts(permitted, "plainParts"), verdicts(excluded, "parts")];
    if (barred.includes(true)) return `${describe(name)} is excluded`;
    const isAllowed = allowed.length === 0 || allowed.includes(true);
    if ([...(isAllowed ? [] : allowed), ...barred].includes(undefined))
      return `${describe(name)} cannot be judged`;
    if (!isAllowed) return `${describe(name)} is not permitted`;
  }
  return undefined;
}

/** The base of a GeneralSubtree. RFC 5280 allows it no minimum or maximum. */
function subtreeBase(subtree: DerItem): GeneralName {
  const [base, ...distances] = childrenOf(subtree);
  if (distances.some(({ tag, content }) => tag !== 0x80 || content.some(Boolean))) throw new MalformedDer();
  return generalName(expectDer(base));
}

function describe({ form, content }: GeneralName): string {
  if (form === Form.directory) return "its distinguished name";
  if (form === Form.ip) return "its IP address";
  const isText = form === Form.email || form === Form.dns || form === Form.uri;
  return isText ? `its name ${quote(utf8Text(content))}` : "one of its alternative names";
}

/** Whether a name is within a subtree. Returns nothing if that cannot be judged. */
function isWithin(name: GeneralName, base: GeneralName, parts: Folding): boolean | undefined {
  const [text = "", pattern = ""] = [name, base].map(({ content }) => latin1Text(content));
  switch (name.form) {
    case Form.directory:
      return base.name?.[parts].every((part, index) => name.name?.[parts][index] === part);
    case Form.dns:
      return pattern === "" || hostWithin(text.replace(/^\*\./, "_."), pattern, true);
    case Form.uri: {
      const host = /^[a-z][a-z\d+.-]*:\/\/(?:[^@/?#\\]*@)?([^:/?#]*)(?::\d*)?(?:[/?#]|$)/i.exec(text)?.[1];
      // The RFC refuses a URI whose host is an IP address.
      return hostWithin(host && /^[\d.]+$/.test(host) ? undefined : host, pattern, false);
    }
    case Form.email: {
      const [[, user, host] = [], [, baseUser, baseHost = pattern] = []] = [text, pattern].map(
        (address) => /^(.*)@([^@]*)$/s.exec(address) ?? [],
      );
      const within = hostWithin(host, baseHost, false);
      return within && (!baseUser || baseUser === user);
    }
    case Form.ip:
      return addressWithin(name.content, base.content);
    default:
      return undefined;
  }
}

/** A base that starts with a dot stands for the hosts below it, and any other for itself. */
function hostWithin(host: string | undefined, base: string, withSubdomains: boolean): boolean | undefined {
  // A base such as *.example.com matches nothing, and would exclude nothing that its CA meant it to.
  if (host === undefined || !HOST.test(host) || !HOST.test(base.replace(/^\./, ""))) return undefined;
  const [name, domain] = [host.toLowerCase(), base.toLowerCase()];
  if (domain.startsWith(".")) return name.endsWith(domain);
  return name === domain || (withSubdomains && name.endsWith(`.${domain}`));
}

function addressWithin(address: Uint8Array, range: Uint8Array): boolean | undefined {
  if (![4, 16].includes(address.length) || ![8, 32].includes(range.length)) return undefined;
  if (range.length !== address.length * 2) return false;
  return address.every(
    (octet, index) => ((octet ^ (range[index] as number)) & (range[index + address.length] as number)) === 0,
  );
}
