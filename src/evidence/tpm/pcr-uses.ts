/** From the TCG PC Client Platform Firmware Profile, and for 8 to 15 from the Linux TPM PCR Registry. */
const uses = [
  "the firmware's code",
  "the firmware's settings, such as the boot order",
  "drivers and option ROMs",
  "the settings of drivers and option ROMs",
  "the boot loader, and the programs that it starts",
  "the partition table, and the boot loader's settings",
  "what the platform's maker chooses to measure",
  "the state and the keys of Secure Boot",
  "GRUB's commands and the kernel's command line",
  "the files that GRUB reads, and the initrd",
  "the files that IMA measures",
  "the unified kernel image, and the phases of the boot",
  "the kernel's command line and credentials under systemd",
  "system extensions under systemd",
  "shim's keys",
  "the machine's id and file systems under systemd",
];

/** What usually goes into a PCR. */
export function pcrUse(index: number): string {
  if (index >= 17 && index <= 22) return "a dynamic launch; all ones if there was none";
  return uses[index] ?? `free for ${index === 16 ? "debugging" : "applications"}; any software can reset it`;
}
