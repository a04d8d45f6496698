# yaml-language-server: $schema=../../schemas/release.schema.json
# Build with: corimkit build -o corim.cbor --set VERSION=1.2.0
version: 1 # of this file's format

variables:
  VERSION: 1.0.0

corim:
  corim-id: gizmo-tdx-${VERSION}

comids: [vm.yaml]

sign:
  meta:
    signer: { name: Example Ltd., uri: "https://example.com" }
  # The CoRIM is unsigned until there is a key, here or as --key.
  # Make one with: corimkit key generate -o keys/signer.jwk
  # key: keys/signer.jwk
  # cert: keys/signer.crt
