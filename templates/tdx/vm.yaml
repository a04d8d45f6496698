# yaml-language-server: $schema=../../schemas/comid.schema.json
# What the quote of an Intel TDX guest must have.
entities:
  - { name: Example Ltd., regid: "https://example.com", roles: [tagCreator, creator] }

triples:
  reference-values:
    - environment:
        class: { vendor: Intel, model: TDX }
      measurements:
        # MRTD covers only the firmware. The kernel and its command line are in the RTMRs, which are not
        # predicted: add RTMR1 and RTMR2 in the same way, as "sha384:<hex>" from a guest that you trust.
        - key: { type: string, value: MRTD }
          value:
            digests:
              - tdx: { firmware: artifacts/OVMF.fd }
