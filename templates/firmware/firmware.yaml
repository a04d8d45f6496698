# yaml-language-server: $schema=../../schemas/comid.schema.json
# A CoMID: what a verifier should expect a device to measure. Its id is derived from its content.
entities:
  - { name: Example Ltd., regid: "https://example.com", roles: [tagCreator, creator] }

triples:
  reference-values:
    - environment:
        class: { vendor: Example Ltd., model: Gizmo }
      measurements:
        - key: { type: string, value: bootloader }
          value:
            version: { value: "${VERSION}", scheme: semver }
            digests:
              - { file: artifacts/bootloader.bin }
        - key: { type: string, value: application }
          value:
            version: { value: "${VERSION}", scheme: semver }
            svn: { type: min-value, value: 1 }
            flags: { is-debug: false }
            digests:
              - { file: artifacts/application.bin }
