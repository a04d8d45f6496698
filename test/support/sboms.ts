import { abc } from "./samples.js";

/** SHA-1 of "abc", from FIPS 180-2. */
export const abcSha1 = "a9993e364706816aba3e25717850c26c9cd0d89d";

// One product in each of the three forms: gizmo has two files and needs zlib, of which only the archive's hash is known.

export const cycloneDx = {
  bomFormat: "CycloneDX",
  specVersion: "1.5",
  metadata: {
    authors: [{ name: "Build team" }],
    component: {
      "bom-ref": "a",
      type: "application",
      name: "gizmo",
      version: "1.10",
      supplier: { name: "ACME" },
      licenses: [{ expression: "MIT OR Apache-2.0" }],
    },
  },
  components: [
    { type: "file", name: "a.bin", hashes: [{ alg: "SHA-1", content: abcSha1 }] },
    {
      type: "file",
      name: "bin/run",
      hashes: [
        { alg: "SHA-1", content: abcSha1 },
        { alg: "SHA-256", content: abc.toUpperCase() },
      ],
    },
    {
      "bom-ref": "b",
      type: "library",
      name: "zlib",
      version: "1.3",
      purl: "pkg:generic/zlib@1.3",
      licenses: [{ license: { id: "Zlib" } }],
      hashes: [{ alg: "SHA-256", content: abc }],
      copyright: "The authors",
    },
  ],
  dependencies: [{ ref: "a", dependsOn: ["b"] }],
};

const sha1 = { algorithm: "SHA1", checksumValue: abcSha1 };
const sha256 = { algorithm: "SHA256", checksumValue: abc };

export const spdx = {
  SPDXID: "SPDXRef-DOCUMENT",
  creationInfo: { creators: ["Organization: Build team ()"] },
  documentDescribes: ["SPDXRef-a"],
  packages: [
    {
      SPDXID: "SPDXRef-b",
      name: "zlib",
      versionInfo: "1.3",
      supplier: "NOASSERTION",
      licenseConcluded: "NOASSERTION",
      licenseDeclared: "Zlib",
      checksums: [sha256],
      copyrightText: "The authors",
      externalRefs: [
        {
          referenceCategory: "PACKAGE-MANAGER",
          referenceType: "purl",
          referenceLocator: "pkg:generic/zlib@1.3",
        },
      ],
    },
    {
      SPDXID: "SPDXRef-a",
      name: "gizmo",
      versionInfo: "1.10",
      supplier: "Organization: ACME",
      licenseConcluded: "MIT OR Apache-2.0",
      hasFiles: ["SPDXRef-1"],
    },
  ],
  files: [
    { SPDXID: "SPDXRef-1", fileName: "./a.bin", checksums: [sha1] },
    { SPDXID: "SPDXRef-2", fileName: "./bin/run", checksums: [sha1, sha256] },
  ],
  relationships: [
    { spdxElementId: "SPDXRef-b", relationshipType: "DEPENDENCY_OF", relatedSpdxElement: "SPDXRef-a" },
  ],
  spdxVersion: "SPDX-2.2",
};

export const tagValue = `# Made for the tests
SPDXVersion: SPDX-2.3
SPDXID: SPDXRef-DOCUMENT
Creator: Organization: Build team

PackageName: gizmo
SPDXID: SPDXRef-a
PackageVersion: 1.10
PackageSupplier: Organization: ACME
PackageLicenseConcluded: MIT OR Apache-2.0

FileName: ./a.bin
SPDXID: SPDXRef-1
FileChecksum: SHA1: ${abcSha1}

FileName: ./bin/run
SPDXID: SPDXRef-2
FileChecksum: SHA1: ${abcSha1}
FileChecksum: SHA256: ${abc}

PackageName: zlib
SPDXID: SPDXRef-b
PackageVersion: 1.3
PackageLicenseDeclared: Zlib
PackageChecksum: SHA256: ${abc}
PackageCopyrightText: <text>The authors
PackageName: only text</text>
ExternalRef: PACKAGE-MANAGER purl pkg:generic/zlib@1.3

Relationship: SPDXRef-a DEPENDS_ON SPDXRef-b
`;

export const sboms = {
  "gizmo.cdx.json": JSON.stringify(cycloneDx, null, 2),
  "gizmo.spdx.json": JSON.stringify(spdx, null, 2),
  "gizmo.spdx": tagValue,
};
