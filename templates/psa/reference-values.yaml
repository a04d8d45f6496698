# yaml-language-server: $schema=../../schemas/comid.schema.json
# The software components that the platform reports in its attestation token.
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
            name: BL
            version: { value: "${VERSION}" }
            # The profile wants the algorithm as text. The target veraison-2608 writes its number.
            digests:
              - [sha-256, { file: artifacts/bl2.bin }]
            # Replace this stand-in with the signer id: the hash of the key that signs this image.
            cryptokeys:
              - { type: bytes, value: cmVwbGFjZS13aXRoLXRoZS1zaWduZXIta2V5LWhhc2g= }
        - key: { type: string, value: psa.software-component }
          value:
            name: PRoT
            version: { value: "${VERSION}" }
            digests:
              - [sha-256, { file: artifacts/secure.bin }]
            # Replace this stand-in with the signer id: the hash of the key that signs this image.
            cryptokeys:
              - { type: bytes, value: cmVwbGFjZS13aXRoLXRoZS1zaWduZXIta2V5LWhhc2g= }
