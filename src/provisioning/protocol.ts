// Veraison's provisioning API, as both the client and the sandbox speak it.

export const SUBMIT_PATH = "/endorsement-provisioning/v1/submit";
export const DISCOVERY_PATH = "/.well-known/veraison/provisioning";

export const SESSION_TYPE = "application/vnd.veraison.provisioning-session+json";
export const DISCOVERY_TYPE = "application/vnd.veraison.discovery+json";
export const PROBLEM_TYPE = "application/problem+json";
