// Veraison's provisioning API, as both the client and the sandbox speak it.

export const SUBMIT_PATH = "/endorsement-provisioning/v1/submit";
export const SESSION_PATH = "/endorsement-provisioning/v1/session/";
export const DISCOVERY_PATH = "/.well-known/veraison/provisioning";

export const SESSION_TYPE = "application/vnd.veraison.provisioning-session+json";
export const DISCOVERY_TYPE = "application/vnd.veraison.discovery+json";
export const PROBLEM_TYPE = "application/problem+json";

export const SIGNED_TYPE = "application/rim+cose";

/** A member that the sandbox adds to the discovery document, since media types do not tell all generations apart. */
export const TARGET_MEMBER = "corimkit-target";
