// Preloaded into the command: sends it the signal in SIGNAL when a file is half written. With WRITE=2, it spares the first.
const fs = require("node:fs");

const { writeFileSync } = fs;
let spared = Number(process.env.WRITE ?? 1) - 1;
fs.writeFileSync = (file, content, options) => {
  const bytes = Buffer.from(content);
  const half = bytes.length >> 1;
  writeFileSync(file, bytes.subarray(0, half), options);
  if (spared-- <= 0) process.kill(process.pid, process.env.SIGNAL);
  writeFileSync(file, bytes.subarray(half), { flag: "a" });
};
