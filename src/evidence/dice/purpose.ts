import { ANY_EXTENDED_KEY_USAGE, type PathPurpose } from "../../signing/x509/purposes.js";

/** The extensions of TCG's DICE Attestation Architecture. */
export const DiceExtension = {
  tcbInfo: "2.23.133.5.4.1",
  /** The same, for devices whose first id was already taken by RIoT's composite identity. */
  tcbInfoAlias: "2.23.133.5.4.1.1",
  ueid: "2.23.133.5.4.4",
  multiTcbInfo: "2.23.133.5.4.5",
  multiTcbInfoComp: "2.23.133.5.4.8",
  conceptualMessageWrapper: "2.23.133.5.4.9",
} as const;

/** For the certificates by which a device proves what it is and what it runs. */
export const devicePurpose: PathPurpose = {
  keyPurposes: [
    // From tcg-dice-kp-identityInit to tcg-dice-kp-eca, the embedded CA.
    ...[6, 7, 8, 9, 10, 11, 12].map((arc) => `2.23.133.5.4.100.${arc}`),
    "1.3.6.1.4.1.412.274.3", // an SPDM responder
    "1.3.6.1.5.5.7.3.2", // a TLS client, as RIoT and SPDM have it
    ANY_EXTENDED_KEY_USAGE,
  ],
  lack: "a purpose of DICE or SPDM; use the device's attestation certificate",
  extensions: [
    DiceExtension.tcbInfo,
    DiceExtension.tcbInfoAlias,
    DiceExtension.ueid,
    DiceExtension.multiTcbInfo,
  ],
};
