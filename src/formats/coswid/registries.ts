// The values of IANA's registries for CoSWID that rules ask for by name.

export const roles = {
  tagCreator: 1,
  softwareCreator: 2,
  aggregator: 3,
  distributor: 4,
  licensor: 5,
  maintainer: 6,
};

export const relations = {
  ancestor: 1,
  component: 2,
  feature: 3,
  installationmedia: 4,
  packageinstaller: 5,
  parent: 6,
  patches: 7,
  requires: 8,
  "see-also": 9,
  supersedes: 10,
  supplemental: 11,
};

/** What python-uswid, goswid and fwupd mean by two of the numbers for private use. */
export const uswidRelations = { license: -2, compiler: -1 };

export function uswidRelationName(rel: unknown): string | undefined {
  return Object.entries(uswidRelations).find(([, number]) => number === rel)?.[0];
}
