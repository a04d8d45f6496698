# yaml-language-server: $schema=../../schemas/release.schema.json
# Build with: corimkit build -o corim.cbor --set VERSION=1.2.0
version: 1 # of this file's format

variables:
  VERSION: 1.0.0
  # The realm's initial measurement (RIM), in hex. Replace this stand-in with what
  # "corimkit inspect" shows for a token of the realm, or with what the tool that builds it computes.
  RIM: "7265706c6163652d776974682d7468652d7265616c6d732d52494d2d30303031"

corim:
  corim-id: gizmo-cca-realm-${VERSION}
  profile: "tag:arm.com,2025:cca_realm#1.0.0"

comids: [realm.yaml]

sign:
  meta:
    signer: { name: Example Ltd., uri: "https://example.com" }
  # The CoRIM is unsigned until there is a key, here or as --key.
  # Make one with: corimkit key generate -o keys/signer.jwk
  # key: keys/signer.jwk
  # cert: keys/signer.crt
