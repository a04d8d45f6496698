# yaml-language-server: $schema=../../schemas/comid.schema.json
# What MCUboot reports of an image. All but the name is read from the signed file: .bin, .hex, .srec or .uf2.
entities:
  - { name: Example Ltd., regid: "https://example.com", roles: [tagCreator, creator] }

triples:
  reference-values:
    - environment:
        class:
          # Replace this stand-in with the implementation id: 32 bytes, in base64 or as "hex:…".
          id: { type: bytes, value: cmVwbGFjZS13aXRoLWltcGxlbWVudGF0aW9uLWlkLTE= }
      measurements:
        - key: { type: string, value: psa.software-component }
          value:
            # What imgtool was given as --boot-record.
            name: NSPE
            version: { file: artifacts/app.signed.bin }
            # The profile wants the algorithm as text. An image that is signed with P-384 has sha-384.
            digests:
              - [sha-256, { file: artifacts/app.signed.bin, as: mcuboot }]
            cryptokeys:
              - signer-id: { file: artifacts/app.signed.bin }
            # The PSA profile has no SVN. Without it, this takes the image's security counter:
            # svn: { file: artifacts/app.signed.bin }
