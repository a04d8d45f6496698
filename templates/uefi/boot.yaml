# yaml-language-server: $schema=../../schemas/comid.schema.json
# The programs that UEFI starts. It logs the Authenticode digest of each, and extends PCR 4 with it.
entities:
  - { name: Example Ltd., regid: "https://example.com", roles: [tagCreator, creator] }

triples:
  reference-values:
    - environment:
        class: { vendor: Example Ltd., model: Gizmo }
      measurements:
        # Name the files that you ship: signing may pad a file, which changes its digest.
        # For another PCR bank than SHA-256, add "alg: sha-384".
        - key: { type: string, value: bootloader }
          value:
            digests:
              - { file: artifacts/bootloader.efi, as: authenticode }
        - key: { type: string, value: kernel }
          value:
            digests:
              - { file: artifacts/kernel.efi, as: authenticode }
