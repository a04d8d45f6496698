# yaml-language-server: $schema=../../schemas/coswid.schema.json
# A CoSWID: the files of the release, each with its size and hash. Its id is derived from its content.
software-name: Gizmo firmware
software-version: "${VERSION}"
version-scheme: semver

entity:
  - { entity-name: Example Ltd., reg-id: "https://example.com", role: [tagCreator, softwareCreator] }

payload:
  from: artifacts
  exclude: ["*.map"]
