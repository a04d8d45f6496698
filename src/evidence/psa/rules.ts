import { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import { quote } from "../../core/printable.js";
import { COSE_SIGN1_TAG, type Document } from "../../formats/document.js";
import type { Context } from "../../schema/context.js";
import type { PsaClaims, PsaForm } from "./token.js";

// The rules of RFC 9783 that give only a warning, since a token that breaks them can still be read and compared.

const CONSEQUENCE = "a verifier may refuse this token, so correct the attester";
/** Where `http://arm.com/psa/2.0.0` has the boot seed. */
const DRAFT_BOOT_SEED_KEY = 2397;
const INDEFINITE = 31;

/** `payload` is the claims map. Claims that could not be read have been reported already. */
export function checkPsaToken(
  document: Document,
  payload: CborReader,
  claims: PsaClaims,
  form: PsaForm,
  context: Context,
): void {
  const warn = (fault: string | undefined, claim?: keyof PsaClaims): void => {
    if (fault) context.warning("deviation", `${fault}; ${CONSEQUENCE}`, claim);
  };
  context.offset = document.reader.offset;
  if (!document.wrappers.includes(COSE_SIGN1_TAG)) warn("the token lacks tag 18, which marks COSE_Sign1");
  if (!form.isLegacy && [document.reader, payload].some(hasIndefiniteLength)) {
    warn("the token has an item of indefinite length, which RFC 9783 does not allow");
  }
  if (context.faults > 0) return;
  context.offset = payload.offset;
  warn(clientIdFault(claims), "psa-client-id");
  warn(bootSeedFault(claims, form), "psa-boot-seed");
  warn(instanceIdFault(claims), "psa-instance-id");
  warn(certificationFault(claims, form), "psa-certification-reference");
}

function hasIndefiniteLength(item: CborReader): boolean {
  if ((item.initial & 0x1f) === INDEFINITE) return true;
  return (
    (item.major === Major.array || item.major === Major.map) && item.children().some(hasIndefiniteLength)
  );
}

function clientIdFault({ "psa-client-id": id }: PsaClaims): string | undefined {
  const isValid = Number(id) !== 0 && id >= -(2 ** 31) && id < 2 ** 31;
  return isValid ? undefined : `the client id is ${id}, but must be a signed 32-bit number other than 0`;
}

function bootSeedFault(claims: PsaClaims, { isLegacy }: PsaForm): string | undefined {
  const size = (claims["psa-boot-seed"] ?? draftBootSeed(claims))?.length;
  if (size === undefined)
    return isLegacy ? "the boot seed is missing, which this profile requires" : undefined;
  const isValid = isLegacy ? size === 32 : size >= 8 && size <= 32;
  return isValid ? undefined : `the boot seed needs ${isLegacy ? "32" : "8 to 32"} bytes, found ${size}`;
}

function draftBootSeed({ extensions = [] }: PsaClaims): Uint8Array | undefined {
  const claim = extensions.find(({ key }) => new CborReader(key.bytes).value() === DRAFT_BOOT_SEED_KEY);
  const value = claim && new CborReader(claim.value.bytes);
  return value?.major === Major.bytes ? value.bytes() : undefined;
}

function instanceIdFault({ "psa-instance-id": id }: PsaClaims): string | undefined {
  return id[0] === 1 ? undefined : "the instance id must start with the byte 01, which marks a random UEID";
}

function certificationFault(claims: PsaClaims, { isLegacy }: PsaForm): string | undefined {
  const reference = claims["psa-certification-reference"];
  // Firmware went over to the longer form before it changed its profile.
  if (reference === undefined || (isLegacy ? /^\d{13}(?:-\d{5})?$/ : /^\d{13}-\d{5}$/).test(reference))
    return;
  const wanted = isLegacy ? "13 digits" : "13 digits, a hyphen and 5 digits";
  return `the certification reference ${quote(reference)} is not ${wanted}`;
}
