# yaml-language-server: $schema=../../schemas/comid.schema.json
# The public key that one device signs its attestation tokens with.
entities:
  - { name: Example Ltd., regid: "https://example.com", roles: [tagCreator, creator] }

triples:
  attester-verification-keys:
    - environment:
        class:
          # The same implementation id as in reference-values.yaml.
          id: { type: bytes, value: cmVwbGFjZS13aXRoLWltcGxlbWVudGF0aW9uLWlkLTE= }
        # Replace this stand-in with the instance id: the byte 0x01 and 32 more, in base64 or as "hex:…".
        instance: { type: ueid, value: AXJlcGxhY2Utd2l0aC10aGUtaW5zdGFuY2UtaWQtMDAx }
      verification-keys:
        # Replace this stand-in with the device's own key, as PEM, DER or JWK.
        - { file: artifacts/attestation.pub.pem }
