# yaml-language-server: $schema=../../schemas/comid.schema.json
# What a realm reports in its attestation token. The platform's values go into a CoRIM of their own.
entities:
  - { name: Example Ltd., regid: "https://example.com", roles: [tagCreator, creator] }

triples:
  reference-values:
    - environment:
        class:
          # A realm is named by its RIM.
          id: { type: bytes, value: "hex:${RIM}" }
      measurements:
        - key: { type: string, value: cca.rim }
          value:
            # The algorithm is the one that the realm was created with.
            digests:
              - [sha-256, "${RIM}"]
        # The extensible measurements are cca.rem0 to cca.rem3. One that is left out may have any value.
        # This is the value of one that the realm has not extended.
        - key: { type: string, value: cca.rem0 }
          value:
            digests:
              - [sha-256, "0000000000000000000000000000000000000000000000000000000000000000"]
        # To tell realms with one RIM apart, add the 64 bytes of the personalization value:
        # - key: { type: string, value: cca.rpv }
        #   value:
        #     raw-value: { type: bytes, value: "hex:…" }
