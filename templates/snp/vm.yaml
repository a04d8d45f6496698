# yaml-language-server: $schema=../../schemas/comid.schema.json
# What the attestation report of an AMD SEV-SNP guest must have.
entities:
  - { name: Example Ltd., regid: "https://example.com", roles: [tagCreator, creator] }

triples:
  reference-values:
    - environment:
        # Reports that a chip's VCEK signs. For a cloud provider's VLEK, it ends in .3.2.
        class: { id: { type: oid, value: 1.3.6.1.4.1.3704.3.1 } }
      measurements:
        # MEASUREMENT. On EC2 or GCE, write "vmm: ec2" or "vmm: gce" in place of the CPU.
        # With QEMU's kernel-hashes=on, add "kernel", "initrd" and "append".
        - key: { type: uint, value: 641 }
          value:
            digests:
              - snp: { ovmf: artifacts/OVMF.fd, vcpus: "${VCPUS}", vcpu-type: EPYC-Milan }
        # POLICY. This is QEMU's default, which forbids debugging.
        - key: { type: uint, value: 2 }
          value:
            raw-value: { type: bytes, value: "hex:0000000000030000" }
