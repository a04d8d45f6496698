// Preloaded into the command: sends it the signal in SIGNAL when a file is half written.
const fs = require("node:fs");

const { writeFileSync } = fs;
fs.writeFileSync = (file, bytes) => {
  const half = bytes.length >> 1;
  writeFileSync(file, bytes.subarray(0, half));
  process.kill(process.pid, process.env.SIGNAL);
  writeFileSync(file, bytes.subarray(half));
};
