/** Makes a FIT image of files, each given by its node's name. Every image gets a hash node for each algorithm. */
export function makeFit(space, name, files, algorithms, ...flags) {
  const hashes = algorithms.map((algo, index) => `hash-${index + 1} { algo = "${algo}"; };`).join(" ");
  const images = Object.entries(files).map(
    ([
      node,
      file,
    ]) => `${node} { description = "${node}"; data = /incbin/("${file}"); type = "firmware"; arch = "riscv";
      compression = "none"; load = <0x80200000>; ${hashes} };`,
  );
  space.write(
    "image.its",
    `/dts-v1/; / { description = "test"; images { ${images.join("\n")} };
      configurations { default = "c"; c { firmware = "${Object.keys(files)[0]}"; }; }; };`,
  );
  space.prepare(["mkimage", ...flags, "-f", "image.its", name]);
  return space.path(name);
}
